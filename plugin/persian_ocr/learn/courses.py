"""The two ways to learn: supervised, from lines with their text; and by self-training on confident
readings.
"""

import math
from itertools import groupby

import numpy as np
from rapidfuzz.distance import Levenshtein

from persian_ocr.learn.batches import Piece, into_words
from persian_ocr.learn.fit import Course
from persian_ocr.learn.network import Recogniser
from persian_ocr.raster.geometry import Pixels
from persian_ocr.recognise.decode import Sign, decode
from persian_ocr.recognise.weights import BLANK
from persian_ocr.text import letters

_MOST = 250  # lines that are read and cut for one round
_CHOICE = 0.003  # probability: a less likely sign is not offered to the letter model
_TRUSTED = (0.55, 0.85)  # the share of the words that is learned from, at the start and at the end
_SELF_RATE = 6e-4


def error(labels: list[str], readings: list[str]) -> float:
    """Character error, in percent."""
    wrong = sum(Levenshtein.distance(a, b) for a, b in zip(labels, readings, strict=True))
    return 100 * wrong / max(sum(map(len, labels)), 1)


def oddness(readings: list[str], language: str) -> float:
    """The letter model's cost of the readings, in bits a letter. They are in visual order."""
    text = " ".join(reading[::-1] for reading in readings) + " "
    return letters.model(language).cost(text) / max(len(letters.encoded(text)), 1) / math.log(2)


def from_text(lines: list[Piece], held_out: list[Piece], squeeze: float) -> Course:
    words, turn = [[line] for line in lines], 0

    def cut(model: Recogniser, done: float) -> list[list[Piece]]:
        nonlocal turn
        if done < 0.35 or len(lines) > _MOST:  # by then a few lines are known by heart
            for n in range(turn, turn + min(_MOST, len(lines))):
                line = lines[n % len(lines)]
                words[n % len(lines)] = into_words(line, model.path(line.picture))
            turn += _MOST
        return words

    def figure(model: Recogniser) -> float:
        return error(
            [piece.label for piece in held_out], [model.read(piece.picture) for piece in held_out]
        )

    return Course(cut, figure, squeeze)


def _decoded(model: Recogniser, picture: Pixels, language: str) -> list[Sign]:
    steps = [
        [
            ("" if n == BLANK else model.signs[n], float(row[n]))
            for n in np.flatnonzero(row > _CHOICE)
        ]
        for row in model.probabilities(picture)
    ]
    return decode(steps, language)


def _rated_words(model: Recogniser, picture: Pixels, language: str) -> list[tuple[float, Piece]]:
    """Decodes a line with the letter model, and returns each word with its mean score per sign."""
    signs = _decoded(model, picture, language)
    line = Piece(picture, "".join(sign.text for sign in signs))
    scores, rated, at = [*(sign.score for sign in signs), 0], [], 0
    for word in (
        into_words(line, [(sign.text, sign.step) for sign in signs]) if line.label.strip() else []
    ):
        end = min(at + len(word.label) + 1, len(signs))
        rated.append(
            (
                (scores[at] - scores[end]) / (len(word.label) + 1),
                Piece(word.picture, word.label.strip()),
            )
        )
        at = end
    return rated


def from_scans(
    lines: list[Pixels], held_out: list[Pixels], language: str, squeeze: float
) -> Course:
    turn = 0

    def surest(model: Recogniser, done: float) -> list[list[Piece]]:
        nonlocal turn
        chosen = [lines[n % len(lines)] for n in range(turn, turn + min(_MOST, len(lines)))]
        rated, turn = [_rated_words(model, line, language) for line in chosen], turn + _MOST
        share = _TRUSTED[0] + (_TRUSTED[1] - _TRUSTED[0]) * done
        least = np.quantile([score for line in rated for score, _ in line] or [0], 1 - share)
        runs = (
            groupby(line, lambda pair: pair[0] >= least and bool(pair[1].label)) for line in rated
        )
        return [[word for _, word in run] for line in runs for sure, run in line if sure]

    def figure(model: Recogniser) -> float:
        return oddness([model.read(picture) for picture in held_out], language)

    return Course(surest, figure, squeeze, _SELF_RATE)
