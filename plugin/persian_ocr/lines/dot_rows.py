"""Rows of dots: a leader, the blank of a form, or the zeros of a round sum. Only reading tells which.

The layout network leaves such rows out of its lines. Here each is given to the line that it stands
in, so that the recogniser sees it.
"""

from dataclasses import dataclass, replace

import numpy as np

from persian_ocr.detect.line_path import LinePath
from persian_ocr.raster.components import Components
from persian_ocr.raster.geometry import Array, Box, Mask
from persian_ocr.raster.grouping import connected, near_pairs

# Lengths are in type sizes, unless a comment says otherwise.
_DOT = (0.045, 0.36)  # the smallest and the largest diameter of a dot
_WIDEST_STEP = 1.15  # the largest distance between two dots of a row
_EVEN = 0.25  # the most by which two successive steps differ, as a share of one
_LEVEL = 0.07  # the most by which neighbouring dots differ in height
_BAND = 0.3  # the height of the bands in which dots are sorted
_DOTS = 5  # the fewest evenly spaced dots in a row; the network keeps fewer in their line anyway
# The space above and below a leader that must be blank; a letter's dots have a letter there.
_CLEAR = (0.5, 0.25)
_INKED = 0.04  # the largest share of that space that may be inked
_ON_LINE = (-0.55, 0.3)  # down from a baseline to the middle of the dots that stand on it
_REACH = 1.3  # from the last dot to the line that it belongs to
# For the digit before a sum's zeros: the widest gap to them, and its least and most height.
_DIGIT = (0.7, 0.3, 1.3)
_ROUNDING = 0.5  # px: a dot's centre is known no better than this


@dataclass(frozen=True)
class DotRow:
    box: Box
    dots: Array  # the labels of its components


def _even_runs(xs: Array, ys: Array, size: float) -> list[Array]:
    """The indices of each run of evenly spaced dots.

    The search is repeated with the bands shifted, in case a run lies on the border of two.
    """
    found = []
    for shift in (0, 0.5):
        order = np.lexsort((xs, np.floor(ys / (_BAND * size) + shift)))
        steps, rises = np.diff(xs[order]), np.abs(np.diff(ys[order]))
        near = (steps > 0) & (steps < _WIDEST_STEP * size) & (rises < _LEVEL * size + _ROUNDING)
        even = near[1:] & near[:-1] & (np.abs(np.diff(steps)) < _EVEN * steps[1:] + 1)
        edges = np.flatnonzero(np.diff(even, prepend=False, append=False)).reshape(-1, 2)
        found += [order[start : end + 2] for start, end in edges if end + 2 - start >= _DOTS]
    return found


def _is_clear(box: Box, ink: Mask, size: float) -> bool:
    above = Box(box.left, box.top - round(_CLEAR[0] * size), box.right, box.top)
    below = Box(box.left, box.bottom, box.right, box.bottom + round(_CLEAR[1] * size))
    return all(
        ink[side.within(ink.shape).slices].sum() <= _INKED * side.area for side in (above, below)
    )


def find_dot_rows(ink: Mask, components: Components, size: float) -> list[DotRow]:
    sides = components.boxes[:, 2:].max(1)
    dots = np.flatnonzero((sides > _DOT[0] * size) & (sides < _DOT[1] * size))
    places = components.boxes[dots]
    xs, ys = (places[:, :2] + places[:, 2:] / 2).T

    def around(chosen: Array | list[int]) -> Box:
        return Box.around(np.vstack([places[chosen, :2], places[chosen, :2] + places[chosen, 2:]]))

    seeds = [run for run in _even_runs(xs, ys, size) if _is_clear(around(run), ink, size)]
    if not seeds:
        return []
    # Worn dots break a run up, so each takes in all the dots that lie in line with it.
    sure, heights = np.concatenate(seeds), np.array([ys[run].mean() for run in seeds])
    level = np.flatnonzero(np.abs(ys[:, None] - heights).min(1) < _BAND * size)
    reach = [around([n]).grown(_WIDEST_STEP * size / 2, 0) for n in level.tolist()]
    links = [
        (i, j)
        for i, j in near_pairs(reach)
        if abs(ys[level[i]] - ys[level[j]]) < _LEVEL * size + _ROUNDING
    ]
    rows = [level[group] for group in connected(len(level), links)]
    return [DotRow(around(row), dots[row]) for row in rows if np.isin(row, sure).any()]


def _touches(path: LinePath, row: Box) -> bool:
    (left, top), (right, bottom) = path.straighten(row.corners[[0, 2]])
    gap = max(left - path.span[1], path.span[0] - right)
    return bool(
        gap < _REACH * path.size and _ON_LINE[0] < (top + bottom) / 2 / path.size < _ON_LINE[1]
    )


def _first_digit(row: Box, components: Components, size: float) -> LinePath | None:
    """A line for the digit before a sum's zeros, where the network saw none."""
    lefts, tops, widths, heights = components.boxes.T
    gaps = row.left - lefts - widths
    tall = (heights > _DIGIT[1] * size) & (heights < _DIGIT[2] * size) & (widths < size)
    level = (tops < row.top) & (tops + heights > row.centre[1])
    near = np.flatnonzero(tall & level & (gaps > -2) & (gaps < _DIGIT[0] * size))
    if not len(near):
        return None
    n = near[0]
    return LinePath.straight(0, lefts[n], row.left, tops[n] + heights[n], size, doubtful=True)


def with_dot_rows(
    paths: list[LinePath], rows: list[DotRow], components: Components, size: float
) -> tuple[list[LinePath], list[DotRow]]:
    """Extends each path through the rows of dots that it touches; also returns the other rows."""
    loose = []
    for row in rows:
        near = [path for path in paths if _touches(path, row.box)]
        if not near and not (digit := _first_digit(row.box, components, size)):
            loose.append(row)
            continue
        main = max(near, key=lambda path: path.length) if near else digit
        assert main
        ends = np.vstack([row.box.corners, main.baseline, *(path.baseline for path in near)])
        along = main.straighten(ends)[:, 0]
        whole = main.part(along.min(), along.max())
        # A short title's tilt is too rough to extend along a long leader.
        if len(near) > 1 and row.box.width > main.length:
            points = ends[4:]
            whole = replace(main, baseline=points[[along[4:].argmin(), along[4:].argmax()]])
        doubtful = all(path.doubtful for path in near)
        paths = [
            *(p for p in paths if p not in near),
            replace(whole, dotted=True, doubtful=doubtful),
        ]
    return paths, loose
