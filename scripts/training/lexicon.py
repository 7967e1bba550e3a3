"""python -m scripts.training.lexicon DATA: list the words of Persian, Arabic and English."""

import math
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import wordfreq

from persian_ocr.text import lexicon
from scripts.training import corpus
from scripts.training.word_lists import word_list

TARGET = Path(__file__).parents[2] / "plugin/persian_ocr/text/words.npz"
_LISTED = {"fa": 50_000, "ar": 90_000, "en": 30_000}  # further down, the lists are full of slips
_LEAST = 2  # times that a word must stand in the texts


def main(data: Path) -> None:
    shares: dict[str, float] = {}
    for language, count in _LISTED.items():
        frequencies = wordfreq.get_frequency_dict(language)
        for word in word_list(language, count):
            bare = lexicon.bare(word)
            shares[bare] = max(shares.get(bare, 0), frequencies.get(word, 1e-7))
    for language in corpus.TEXTS:
        paths = corpus.text_files(data / "text", language)
        words = " ".join(line for path in paths for line in corpus.paragraphs(path)).split()
        for word, count in Counter(map(lexicon.bare, words)).items():
            if count >= _LEAST and not word.isascii():
                shares[word] = max(shares.get(word, 0), count / len(words))
    table = {lexicon.key(word): math.log10(share) + 9 for word, share in shares.items() if word}
    keys = sorted(table)
    np.savez(
        TARGET,
        allow_pickle=False,
        keys=np.array(keys, np.uint32),
        commonness=np.rint([table[key] * lexicon.SCALE for key in keys]).astype(np.uint8),
    )
    print(len(keys), "words")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
