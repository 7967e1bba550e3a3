"""The list of the words of Persian, Arabic and English."""

import math
from collections import Counter
from pathlib import Path

import numpy as np
import wordfreq

from persian_ocr.text import lexicon
from scripts.training.data import corpus
from scripts.training.data.word_lists import word_list
from scripts.training.run import Run

CONTINUES, WEIGHTS = False, dict.fromkeys(corpus.TEXTS, 1.0)
_FILE = "words.npz"
# Words taken from each frequency list; rarer entries are often typos.
_LISTED = {"fa": 50_000, "ar": 90_000, "en": 30_000}
_LEAST = 2  # fewest occurrences in the texts for a word to be included


def build(run: Run) -> int:
    shares: dict[str, float] = {}
    for language, count in _LISTED.items():
        frequencies = wordfreq.get_frequency_dict(language)
        for word in word_list(language, run.count(count)):
            bare = lexicon.bare(word)
            shares[bare] = max(shares.get(bare, 0), frequencies.get(word, 1e-7))
    for language in corpus.TEXTS:
        paths = corpus.text_files(run.data / "text", language)
        words = " ".join(line for path in paths for line in corpus.paragraphs(path)).split()
        for word, count in Counter(map(lexicon.bare, words)).items():
            if count >= _LEAST and not word.isascii():
                shares[word] = max(shares.get(word, 0), count / len(words))
    table = {lexicon.key(word): math.log10(share) + 9 for word, share in shares.items() if word}
    keys = sorted(table)
    np.savez(
        run.out / _FILE,
        allow_pickle=False,
        keys=np.array(keys, np.uint32),
        commonness=np.rint([table[key] * lexicon.SCALE for key in keys]).astype(np.uint8),
    )
    return 0


def errors(run: Run, folder: Path) -> dict[str, float]:
    """Returns the percentage of held-out running words that the lexicon lacks."""
    with np.load(folder / _FILE) as stored:
        keys, lacking = stored["keys"], {}
    for language in corpus.TEXTS:
        paths = corpus.text_files(run.data / "text", language)
        words = " ".join(line for path in paths for line in corpus.paragraphs(path, True)).split()
        wanted = [lexicon.key(word) for word in map(lexicon.bare, words) if word]
        lacking[language] = round(100 * float(1 - np.isin(wanted, keys).mean()), 2)
    return lacking
