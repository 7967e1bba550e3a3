"""The exported data on the validation lines, through Tesseract: errors, confusions, confidence."""

from collections import Counter
from itertools import pairwise
from pathlib import Path

import numpy as np
from rapidfuzz.distance import Levenshtein

from persian_ocr.recognise import packed
from persian_ocr.recognise.engines import open_engine
from persian_ocr.recognise.raw_line import Found
from scripts.training.recogniser.alphabet import MARKS
from scripts.training.recogniser.dataset import Sample
from scripts.training.recogniser.train import error_rates

_BANDS = (0, 0.5, 0.7, 0.85, 0.95, 1.01)


def _confusions(samples: list[Sample], readings: list[str]) -> Counter[str]:
    found: Counter[str] = Counter()
    for sample, reading in zip(samples, readings, strict=True):
        for step in Levenshtein.opcodes(sample.label, reading):
            if step.tag != "equal":
                found[
                    f"{sample.label[step.src_start : step.src_end]!r} -> {reading[step.dest_start : step.dest_end]!r}"
                ] += 1
    return found


def _calibration(samples: list[Sample], results: list[list[Found]]) -> None:
    unmarked = str.maketrans("", "", MARKS)
    words = [
        (
            word.confidence,
            word.text.translate(unmarked) not in sample.label.translate(unmarked).split(),
        )
        for sample, line in zip(samples, results, strict=True)
        for word in line
    ]
    confidence, wrong = np.array(words).T
    for low, high in pairwise(_BANDS):
        band = (confidence >= low) & (confidence < high)
        print(
            f"confidence {low:.2f} to {min(high, 1):.2f}: {band.sum():5} "
            f"words, {wrong[band].sum() / max(band.sum(), 1):.1%} wrong"
        )


def evaluate(samples: list[Sample], folder: Path, name: str) -> None:
    raws = packed.read(open_engine("auto", folder, name), [sample.image for sample in samples])
    results = [raw.words for raw in raws]
    readings = [" ".join(word.text for word in line) for line in results]
    print("character error through Tesseract:", error_rates(samples, readings))
    print(
        "commonest confusions:",
        *(f"{name} {count}" for name, count in _confusions(samples, readings).most_common(40)),
        sep="\n  ",
    )
    _calibration(samples, results)
