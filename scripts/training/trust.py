"""python -m scripts.training.trust DATA WORK: fit the confidence of words, on the recogniser's held-out lines.

Run it after the recogniser, with the same WORK. Vowel marks, spacing and punctuation do not count.
"""

import json
import re
import sys
from collections import defaultdict
from itertools import pairwise
from pathlib import Path

import numpy as np

from persian_ocr.lines.text_line import ReadWord
from persian_ocr.raster.geometry import Array, Box
from persian_ocr.recognise import packed, trust
from persian_ocr.recognise.model import open_model
from persian_ocr.recognise.our_data import read_pictures
from persian_ocr.text import lexicon, signs, spelling
from persian_ocr.text.direction import is_left_to_right, reading_order
from scripts.training.recogniser.dataset import Lines

TARGET = Path(trust.__file__).with_name("trust.json")
_BANDS = (0, 0.5, 0.7, 0.9, 0.97, 1.01)


def _logical(drawn: str) -> str:
    plain = signs.plain(drawn)
    return "".join(sign for _, sign in reading_order(plain, is_left_to_right(plain)))


def _compared(text: str) -> str:
    return "".join(
        lexicon.bare(part) or part
        for part in re.findall(r"\d+|[^\W\d]+", spelling.without_vowels(text))
    )


def _fitted(inputs: Array, right: Array) -> Array:
    """Logistic regression, by Newton's method."""
    weights = np.zeros(inputs.shape[1])
    for _ in range(20):
        chance = 1 / (1 + np.exp(-inputs @ weights))
        curvature = (inputs.T * chance * (1 - chance)) @ inputs + np.eye(len(weights))
        weights += np.linalg.solve(curvature, inputs.T @ (right - chance) - weights)
    return weights


def main(data: Path, work: Path) -> None:
    rows = defaultdict(list)
    for script, name in (("naskh", packed.NASKH), ("nastaliq", packed.NASTALIQ)):
        samples = [s for s in Lines(script, data, work / script).validation() if s.source != "pen"]
        for sample, found in zip(
            samples, read_pictures(open_model(None), name, [s.image for s in samples]), strict=True
        ):
            texts = [(_logical(word.text), word.confidence) for word in found]
            words = tuple(
                ReadWord(text, Box(0, 0, 1, 1), confidence)
                for text, confidence in texts
                if _compared(text)
            )
            truth = "".join(_compared(_logical(word)) for word in sample.label.split()[::-1])
            language = spelling.detect(sample.label[::-1])
            for word, (kind, values) in zip(words, trust.features(words, language), strict=True):
                rows[kind].append([*values, _compared(word.text) in truth])
    weights = {}
    for kind, of_kind in rows.items():
        inputs, right = np.array(of_kind)[:, :-1], np.array(of_kind)[:, -1]
        weights[kind] = _fitted(inputs, right).round(3).tolist()
        chance = 1 / (1 + np.exp(-inputs @ weights[kind]))
        for low, high in pairwise(_BANDS):
            band = right[(chance >= low) & (chance < high)]
            print(
                f"{kind}, {low} to {min(high, 1)}: {len(band)} words, {1 - band.sum() / max(len(band), 1):.1%} wrong"
            )
    TARGET.write_text(json.dumps(weights) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
