"""The confidence model: the probability that a word is right.

It is fitted on half the words of the recognisers' held-out lines, plus more lines in the same
faces, and validated on the other half. Vowel marks, spacing and punctuation are ignored.
"""

import json
import re
from collections import defaultdict
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path

import numpy as np

from persian_ocr.lines.text_line import ReadWord
from persian_ocr.raster.geometry import Array, Box
from persian_ocr.recognise import packed, trust
from persian_ocr.recognise.model import open_model
from persian_ocr.recognise.our_data import read_pictures
from persian_ocr.text import lexicon, signs, spelling
from persian_ocr.text.direction import is_left_to_right, reading_order
from scripts.training.models.recogniser.dataset import Lines, Sample
from scripts.training.run import Run

CONTINUES, WEIGHTS = True, {"word": 1.0, "other": 1.0}
_FILE = "trust.json"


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


@cache
def _rows(
    run: Run, lines_of: Callable[[Lines], list[Sample]] = Lines.validation
) -> dict[str, Array]:
    """For each of the two models: a row for each word, with its inputs and whether it is right."""
    rows = defaultdict(list)
    for script, name in (("naskh", packed.NASKH), ("nastaliq", packed.NASTALIQ)):
        samples = [s for s in lines_of(Lines(run, script)) if s.source != "pen"]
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
    return {kind: np.array(of_kind, float) for kind, of_kind in rows.items()}


def _loss(rows: Array, weights: Array) -> float:
    """Returns the log loss on the validation words, in nats per word."""
    logits, right = rows[1::2, :-1] @ weights, rows[1::2, -1]
    return float(np.logaddexp(0, logits * (1 - 2 * right)).mean())


def build(run: Run) -> int:
    more = _rows(run, Lines.calibration)
    fitted = {
        kind: np.vstack([rows[::2], *more.get(kind, ())]) for kind, rows in _rows(run).items()
    }
    weights = {kind: _fitted(rows[:, :-1], rows[:, -1]) for kind, rows in fitted.items()}
    if not run.fresh:
        # A few thousand words give a noisy fit. Each of the two models becomes the new fit, stays the
        # shipped one, or takes their mean, whichever is best on the validation words.
        shipped = json.loads((run.shipped / _FILE).read_text())
        for kind, new in weights.items():
            old = np.array(shipped[kind])
            weights[kind] = min((new, (new + old) / 2, old), key=partial(_loss, _rows(run)[kind]))
    rounded = {kind: own.round(3).tolist() for kind, own in weights.items()}
    (run.out / _FILE).write_text(json.dumps(rounded) + "\n")
    return 0


def errors(run: Run, folder: Path) -> dict[str, float]:
    weights = json.loads((folder / _FILE).read_text())
    return {kind: round(_loss(rows, weights[kind]), 4) for kind, rows in _rows(run).items()}
