"""Leaders: the rows of dots that carry the eye from a title to its page number, or mark a blank."""

import numpy as np

from persian_ocr.raster.components import Components
from persian_ocr.raster.geometry import Array, Box, Mask
from persian_ocr.raster.grouping import connected, near_pairs

# Lengths are in type sizes, unless a comment says otherwise.
_DOT = (0.045, 0.36)  # across
_WIDEST_STEP = 1.15  # between dots
_EVEN = 0.25  # of a step: the most that the next one differs by
_LEVEL = 0.07  # between the heights of neighbouring dots
_BAND = 0.3  # the height of the bands in which dots are sorted
_DOTS, _SHORTEST = 6, 2  # evenly spaced dots, and a leader's length: an ellipsis has less of both
_CLEAR = (0.5, 0.25)  # above and below a leader, where a letter's dots would have their letter
_MOST_ZEROS = 15  # dots: a shorter row may be the zeros of a round sum, and is left to be read
_INKED = 0.04  # the most of that space that is


def _even_runs(xs: Array, ys: Array, size: float) -> list[Array]:
    """The dots of each run. It is sought twice, in case it lies on the border of two bands."""
    found = []
    for shift in (0, 0.5):
        order = np.lexsort((xs, np.floor(ys / (_BAND * size) + shift)))
        steps, rises = np.diff(xs[order]), np.abs(np.diff(ys[order]))
        near = (steps > 0) & (steps < _WIDEST_STEP * size) & (rises < _LEVEL * size + 0.5)
        even = near[1:] & near[:-1] & (np.abs(np.diff(steps)) < _EVEN * steps[1:] + 1)
        edges = np.flatnonzero(np.diff(even, prepend=False, append=False)).reshape(-1, 2)
        found += [order[start : end + 2] for start, end in edges if end + 2 - start >= _DOTS]
    return found


def _is_clear(box: Box, ink: Mask, size: float) -> bool:
    above = Box(box.left, box.top - round(_CLEAR[0] * size), box.right, box.top)
    below = Box(box.left, box.bottom, box.right, box.bottom + round(_CLEAR[1] * size))
    return all(
        ink[own.within(ink.shape).slices].sum() <= _INKED * own.area for own in (above, below)
    )


def find_leaders(ink: Mask, components: Components, size: float) -> tuple[list[Box], Array]:
    """Their boxes, and for each component whether it is one of their dots."""
    sides, taken = components.boxes[:, 2:].max(1), np.zeros(len(components.mass), bool)
    dots = np.flatnonzero((sides > _DOT[0] * size) & (sides < _DOT[1] * size))
    places = components.boxes[dots]
    xs, ys = (places[:, :2] + places[:, 2:] / 2).T

    def around(own: Array | list[int]) -> Box:
        return Box.around(np.vstack([places[own, :2], places[own, :2] + places[own, 2:]]))

    seeds = [run for run in _even_runs(xs, ys, size) if _is_clear(around(run), ink, size)]
    if not seeds:
        return [], taken
    # Worn dots break a run up, so each takes in all the dots that lie in line with it.
    sure, heights = np.concatenate(seeds), np.array([ys[run].mean() for run in seeds])
    level = np.flatnonzero(np.abs(ys[:, None] - heights).min(1) < _BAND * size)
    reach = [around([n]).grown(_WIDEST_STEP * size / 2, 0) for n in level.tolist()]
    links = [
        (i, j)
        for i, j in near_pairs(reach)
        if abs(ys[level[i]] - ys[level[j]]) < _LEVEL * size + 0.5
    ]
    rows = [level[group] for group in connected(len(level), links)]
    rows = [
        row
        for row in rows
        if len(row) > _MOST_ZEROS
        and np.isin(row, sure).any()
        and around(row).width > _SHORTEST * size
    ]
    for row in rows:
        taken[dots[row]] = True
    return [around(row) for row in rows], taken
