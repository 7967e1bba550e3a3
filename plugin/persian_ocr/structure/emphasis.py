"""Marks words as bold, italic or underlined.

Italics are recognised by the slant of their stems, so a word with none follows its neighbours. An
underline is one long thin stroke under the baseline; shorter pieces at the same depth continue it
between descenders.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

import cv2
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from persian_ocr.lines.text_line import TextLine
from persian_ocr.raster.geometry import Array, Mask, Transform, sampled
from persian_ocr.raster.quantiles import weighted_quantile
from persian_ocr.structure.bold import settled, with_bold_words

# Lengths are in type sizes.
_SURE = 0.8  # confidence: a line that reads worse may be no type at all
_HEIGHTS = np.linspace(0.15, 0.58, 6)  # above the baseline: a stem has ink at all of them
_STEMMED = re.compile("[اآأإلطظbdhklBD-FHI-LPRTU]")  # other letters and digits lean by design
# The slants that are tried, as the horizontal shift per unit of height.
_SLANTS = np.linspace(-0.45, 0.45, 13)
_LEANS = 0.09  # the difference from the page's usual slant that is half-way to an italic's
_FULL_WORD = 0.13  # the stem width, summed over all slants, from which a word has full weight
_UPRIGHT = 0.008  # the evidence against italics that any word starts with
_CHANGE = 0.06  # the penalty for a change of slant between two words
_LEAST = 0.12  # the least total evidence for a run of italics
_DEPTH = (0.11, 0.5)  # under the baseline: an underline reaches to somewhere between these
_LONG = 1.1  # an underline has one stroke this long, which no letter has under the baseline
_PIECE = 0.35  # the least length of a further piece of it
_THICKEST = 0.14  # the greatest thickness of an underline
_OVERHANG = 0.8  # beyond the words: a stroke that goes further is a rule or a blank to fill in
_COVERED = 0.2  # the share of a word that such pieces must cover
_IN_STROKE = 0.5  # share of an underline's length that a row of pixels must fill to be part of it
_ABOVE_STROKE = 3  # px above an underline, where a letter's bowl would join a piece of it


def _rows(line: TextLine, ink: Mask, depths: Array) -> tuple[Mask, Array]:
    """Samples the ink at `depths` under a line's baseline; also returns each word's span of
    columns.
    """
    beyond = round(2 * _OVERHANG * line.size)
    xs = np.arange(line.extent.left - beyond, line.extent.right + beyond)
    # Whole coordinates are the centres of pixels. A point on the edge of two takes the later.
    course = (line.path.bend(np.column_stack([xs + 0.5, 0 * xs])).T - 0.499).astype(np.float32)
    steps = Transform.turn(-line.path.tilt)(np.column_stack([0 * depths, depths])).T.astype(
        np.float32
    )
    columns, rows = (along + down[:, None] for along, down in zip(course, steps, strict=True))
    spans = np.array([(word.box.left, word.box.right) for word in line.words]) - xs[0]
    return sampled(ink, columns, rows), spans.clip(0, len(xs))


def _sums(values: Array, spans: Array) -> Array:
    return np.asarray(np.diff(np.append(0, values.cumsum())[spans])[:, 0])


def _slants(line: TextLine, ink: Mask) -> Array:
    """For each word: the mean slant of its stems, and the weight of that measurement."""
    rows, spans = _rows(line, ink, -_HEIGHTS * line.size)
    shifts = np.rint(_SLANTS[:, None] * (_HEIGHTS - _HEIGHTS.mean()) * line.size).astype(int)
    margin = int(shifts.max())
    windows = sliding_window_view(np.pad(rows, ((0, 0), (margin, margin))), rows.shape[1], 1)
    stems = np.minimum.reduce(windows[np.arange(len(_HEIGHTS))[:, None], shifts.T + margin])
    sums = np.array([np.ones_like(_SLANTS), _SLANTS]) @ stems.astype(float)
    counts, slants = (_sums(row, spans) for row in sums)
    letters = [bool(_STEMMED.search(word.text)) for word in line.words]
    weights = (counts / (_FULL_WORD * line.size)).clip(0, 1) * letters
    return np.column_stack([slants / counts.clip(1), weights])


def _italic(lines: list[TextLine], ink: Mask) -> Iterator[list[bool]]:
    """Latin type is upright. Arabic type has a slant of its own, from which italics lean either way."""
    measured = [_slants(line, ink) for line in lines]
    latin = [np.array([word.text.isascii() for word in line.words]) for line in lines]
    slants, weights = np.vstack(measured).T
    weights = weights * ~np.concatenate(latin)
    usual = weighted_quantile(slants, weights) if weights.any() else 0
    for own, is_latin in zip(measured, latin, strict=True):
        found, leans = [False] * len(own), own[:, 0] - usual * ~is_latin
        for side in (1, -1):
            evidence = (side * leans - _LEANS).clip(
                -_LEANS, _LEANS * (side > 0 or ~is_latin)
            ) * own[:, 1]
            evidence -= _UPRIGHT
            if evidence.clip(0).sum() > _LEAST:
                chosen = settled(evidence.tolist(), _CHANGE)
                found = (
                    chosen
                    if evidence[chosen].sum() > _LEAST and sum(chosen) > sum(found)
                    else found
                )
        yield found


def _underlined(line: TextLine, ink: Mask) -> list[bool]:
    size, none = line.size, [False] * len(line.words)
    depths = np.arange(-round(_THICKEST * size), round(_DEPTH[1] * size)) + 0.5
    strip, spans = _rows(line, ink, depths)

    def opened(height: float, width: float) -> Mask:
        kernel = np.ones((round(height * size) | 1, round(width * size) | 1), np.uint8)
        return np.asarray(cv2.morphologyEx(strip, cv2.MORPH_OPEN, kernel, borderValue=0))

    if not (long := opened(0, _LONG))[depths > _DEPTH[0] * size].any():
        return none
    thin = 1 - opened(_THICKEST + 2 / size, 0)
    long &= thin & (depths > _DEPTH[0] * size)[:, None]
    row = int(long.sum(1).argmax())
    if long[row].sum() < _LONG * size / 2:
        return none
    # A piece lies at the long stroke's depths, give or take a pixel.
    stroke = np.flatnonzero(long[:, long[row] > 0].mean(1) > _IN_STROKE)
    level = opened(0, _PIECE) & thin
    pieces = level[max(stroke[0] - 1, 0) : row + 1].any(0) & (
        level[stroke].sum(0) >= len(stroke) - 1
    )
    pieces &= ~strip[stroke[-1] + 2 :][:1].any(0)
    # The flat bottom of a letter's bowl is joined to the baseline at both ends, while a piece of an
    # underline is not.
    parts = cv2.connectedComponents(strip[max(stroke[0] - _ABOVE_STROKE, 0) :], connectivity=4)[1]
    for start, end in np.flatnonzero(np.diff(np.pad(pieces, 1))).reshape(-1, 2).tolist():
        own = parts[min(stroke[0], _ABOVE_STROKE) :][: len(stroke), start:end].max()
        if (parts[0, :start] == own).any() and (parts[0, end - 1 :] == own).any():
            pieces[start:end] = long[row, start:end]
    covered = _sums(pieces, spans) > _COVERED * np.diff(spans)[:, 0]
    chosen = covered & (_sums(long[row], spans) > 0)
    for _ in line.words:  # pieces count where they lead on from the long stroke, word by word
        chosen |= covered & (np.convolve(chosen, (1, 1, 1))[1:-1] > 0)
    beyond = long[row].copy()
    for left, right in (spans[chosen] + np.array([-1, 1]) * round(_OVERHANG * size)).clip(0):
        beyond[left:right] = 0
    return none if beyond.any() else list(map(bool, chosen))


def with_emphasis(lines: list[TextLine], ink: Mask) -> list[TextLine]:
    """`ink` is the page's, with its rules."""

    lines = with_bold_words(lines)
    sure, marked = [line for line in lines if line.confidence > _SURE], {}
    for line, italic in zip(sure, _italic(sure, ink) if sure else (), strict=True):
        if any(underlined := _underlined(line, ink)) or any(italic):
            marks = zip(line.words, italic, underlined, strict=True)
            marked[line] = replace(
                line, words=tuple(replace(w, italic=a, underlined=b) for w, a, b in marks)
            )
    return [marked.get(line, line) for line in lines]
