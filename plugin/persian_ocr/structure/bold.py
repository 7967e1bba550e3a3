"""Marks the words whose strokes are clearly thicker than most in the same script as bold.

Stroke width also depends on a word's letters, most of all in a short word. So each word's evidence
is weighted by its ink, and a line's words are decided together, with a penalty for each change.
"""

from dataclasses import replace

import numpy as np

from persian_ocr.lines.text_line import TextLine
from persian_ocr.raster.geometry import Array
from persian_ocr.raster.quantiles import weighted_quantile

_BOLDER = 0.17  # log of the ratio of stroke widths: half-way from a plain face to its bold
# A word this much thicker is bold whatever its letters, and is left out of the regression.
_SURELY = 0.25
_RIDGE = 0.3  # the ridge penalty, in words, which pulls each letter's effect towards zero
_USUAL = 0.4  # the quantile of the words' widths that is taken as the plain weight
_WITH_SIZE = 0.8  # strokes grow by this power of the type size, as blur widens small ones
_CHANGE = 0.05  # the penalty for a change of weight, in the units of `_BOLDER`
_FULL_WORD = 6  # type sizes of perimeter from which a word has full weight
_ENOUGH = 8  # Latin words needed to measure a separate plain weight for them
_NO_LETTERS = 0.05  # the weight of a word that has no letters
_COUNTED = 0.5  # the least weight of a Latin word that counts towards `_ENOUGH`


def _strokes(line: TextLine) -> Array:
    """For each word: the log of its strokes' width, and the length of its edge in type sizes."""
    area, edge = (np.append(0, sums.cumsum()) for sums in (line.shape.areas, line.shape.perimeters))
    spans = np.array([(word.box.left, word.box.right) for word in line.words]) - line.extent.left
    left, right = spans.clip(0, len(area) - 1).T
    areas, edges = (np.maximum(sums[right] - sums[left], 1) for sums in (area, edge))
    return np.column_stack([np.log(areas / edges / line.size**_WITH_SIZE), edges / line.size])


def _by_letters(texts: list[str], widths: Array, weights: Array) -> Array:
    """How much of each word's width its letters explain, by ridge regression over the plain words."""
    columns = {sign: n for n, sign in enumerate(sorted(set("".join(texts))))}
    shares = np.zeros((len(texts), len(columns)))
    for row, text in zip(shares, texts, strict=True):
        np.add.at(row, [columns[sign] for sign in text], 1 / len(text))
    weighted = shares.T * weights * (widths < _SURELY)
    effects = np.linalg.solve(weighted @ shares + _RIDGE * np.eye(len(columns)), weighted @ widths)
    return np.asarray(shares @ effects)


def settled(evidence: list[float], change: float) -> list[bool]:
    """A yes or no for each word that maximises the evidence, less `change` for each switch
    (Viterbi).
    """
    plain: tuple[float, list[bool]] = (0, [])
    bold: tuple[float, list[bool]] = (-change / 2, [])
    for gain in evidence:
        from_plain, from_bold = (
            max(plain, (bold[0] - change, bold[1])),
            max(bold, (plain[0] - change, plain[1])),
        )
        plain, bold = (
            (from_plain[0], [*from_plain[1], False]),
            (from_bold[0] + gain, [*from_bold[1], True]),
        )
    return max(plain, (bold[0] - change / 2, bold[1]))[1]


def with_bold_words(lines: list[TextLine]) -> list[TextLine]:
    read = [line for line in lines if line.words]
    if not read:
        return lines
    widths, edges = np.vstack([_strokes(line) for line in read]).T
    texts = [word.text for line in read for word in line.words]
    latin = np.array([text.isascii() for text in texts])
    # Digits, bullets and stops are thick or thin by their own design, and follow their neighbours.
    weights = (edges / _FULL_WORD).clip(0, 1) * [
        1 if any(map(str.isalpha, text)) else _NO_LETTERS for text in texts
    ]
    usual = np.full(len(texts), weighted_quantile(widths, weights, _USUAL))
    if (weights[latin] > _COUNTED).sum() >= _ENOUGH:
        usual[latin] = weighted_quantile(widths[latin], weights[latin], _USUAL)
    else:
        usual[latin] += _BOLDER / 2
    widths = widths - usual
    widths -= _by_letters(texts, widths, weights)
    evidence, marked = iter(((widths - _BOLDER).clip(-_BOLDER, _BOLDER) * weights).tolist()), {}
    for line in read:
        if any(bold := settled([next(evidence) for _ in line.words], _CHANGE)):
            words = tuple(
                replace(word, bold=heavy) for word, heavy in zip(line.words, bold, strict=True)
            )
            marked[line] = replace(line, words=words)
    return [marked.get(line, line) for line in lines]
