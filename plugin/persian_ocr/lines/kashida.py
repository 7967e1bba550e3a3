"""Rejoins lines at letters that are stretched (kashida) so far that they look like a rule.

A kashida lies on a baseline and runs into a letter at both ends. A rule ends in nothing or in
another rule, and an underline has letters all along it.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from persian_ocr.detect.line_path import LinePath, tilt_between
from persian_ocr.lines.rules import Rule
from persian_ocr.raster.components import find_components
from persian_ocr.raster.geometry import Box, Mask
from persian_ocr.raster.grouping import near_pairs
from persian_ocr.raster.quantiles import median

# Lengths are in type sizes.
# The most between the stroke and the baseline, which is rough in a short fragment.
_ON_BASELINE = 0.35
_NEAR = 1.5  # from the stroke's end to a line that it belongs to
_FARTHEST = 8  # half the length of the longest kashida
_WINDOW = (12, 1.5)  # how far the joined letters may extend beyond the stroke, across and down
_TOOTH = 0.13  # the height of the lowest letter above the middle of the stroke
_UNDER = 0.05  # from that middle down to the baseline
_END = 1  # a letter must rise within this distance of each end of the joined letters
_LEVEL = 10  # degrees: only lines that are tilted less are joined


def _stretched_word(stroke: Box, ink: Mask, size: float) -> Box | None:
    """The box of the letters that the stroke joins; None if it is no kashida."""
    window = stroke.grown(*(reach * size for reach in _WINDOW))
    area = window.within(ink.shape)
    components, bar = find_components(ink[area.slices]), stroke.moved(-area.left, -area.top)
    on_stroke = np.zeros(components.shape, np.uint8)
    on_stroke[bar.slices] = 1
    xs, ys = components.pixels(
        np.arange(len(components.mass)) == components.overlap(on_stroke).argmax()
    ).T
    if not len(xs):
        return None
    word = Box.around(np.column_stack([xs, ys])).moved(area.left, area.top)
    raised = xs[ys < median(ys) - _TOOTH * size]
    enclosed = word.grown(2).share_in(window) == 1
    ends = len(raised) and max(raised.min() - xs.min(), xs.max() - raised.max()) < _END * size
    return word if enclosed and ends else None


def _bridges(paths: list[LinePath], ink: Mask) -> Iterator[Box]:
    """Ink that runs on unbroken from one line's end to the next line on that baseline."""
    bands = [Box.around(path.band(_ON_BASELINE, _ON_BASELINE / 2)) for path in paths]
    reaches = [band.grown(_FARTHEST * p.size, 0) for band, p in zip(bands, paths, strict=True)]
    gaps: dict[int, Box] = {}  # the narrowest to the right of each line
    for pair in near_pairs(reaches):
        first, second = sorted(pair, key=lambda n: bands[n].left)
        left, right = bands[first], bands[second]
        top, bottom = max(left.top, right.top), min(left.bottom, right.bottom)
        nearer = first not in gaps or right.left < gaps[first].right
        if right.left > left.right and bottom > top and nearer:
            gaps[first] = Box(left.right, top, right.left, bottom)
    for gap in (gap.within(ink.shape) for gap in gaps.values()):
        if gap.area and ink[gap.slices].any(0).all():
            yield Box.of(ink[gap.slices]).moved(gap.left, gap.top)


def _reach(path: LinePath) -> tuple[float, float, float, float]:
    """The left, right, top and bottom of the area in which a stroke may belong to this line."""
    box, y = Box.around(path.baseline), float(path.middle[1])
    across, down = (
        _NEAR * path.size,
        _ON_BASELINE * path.size * (tilt_between(path.tilt, 0) < _LEVEL),
    )
    return box.left - across, box.right + across, y - down, y + down


def across_kashidas(paths: list[LinePath], rules: list[Rule], ink: Mask) -> list[LinePath]:
    """The paths, joined or extended wherever a kashida runs between them or on from one."""
    # In one array, as a page of texture has thousands of paths and of strokes.
    reaches = np.array([_reach(path) for path in paths]).reshape(-1, 4)
    for stroke in [*(rule.box for rule in rules if rule.level), *_bridges(paths, ink)]:
        y, (lefts, rights, tops, bottoms) = stroke.centre[1], reaches.T
        is_near = (lefts < stroke.right) & (stroke.left < rights) & (tops < y) & (y < bottoms)
        near = [paths[n] for n in np.flatnonzero(is_near)]
        main = max(near, key=lambda path: (not path.doubtful, path.size), default=None)
        if main and (word := _stretched_word(stroke, ink, main.size)):
            whole = Box.union([word, *(Box.around(path.baseline) for path in near)])
            baseline = np.array([(whole.left, y), (whole.right, y)]) + (0, _UNDER * main.size)
            joined = replace(main, baseline=baseline, doubtful=False)
            paths = [*(path for path in paths if path not in near), joined]
            reaches = np.vstack([reaches[~is_near], _reach(joined)])
    return paths
