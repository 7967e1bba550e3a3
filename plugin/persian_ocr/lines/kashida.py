"""Letters stretched so far (kashida) that the network sees separate words, and a rule between them.

A kashida lies on a baseline and runs into a letter at both ends. A rule ends in nothing or in
another rule, and an underline has letters all along it.
"""

from dataclasses import replace

import numpy as np

from persian_ocr.detect.line_path import LinePath, tilt_between
from persian_ocr.lines.rules import Rule
from persian_ocr.raster.components import find_components
from persian_ocr.raster.geometry import Box, Mask
from persian_ocr.raster.quantiles import median

# Lengths are in type sizes.
_ON_BASELINE = 0.35  # between the stroke and the baseline, which is unsure in a scrap of a line
_NEAR = 1.5  # from the stroke's end to a line that it belongs to
_WINDOW = (4, 1.5)  # beyond and above the stroke: the joined letters end within this
_TOOTH = 0.13  # above the middle of the stroke: the lowest letter
_UNDER = 0.05  # from that middle down to the baseline
_END = 1  # of the joined letters, at each end, in which one must rise
_LEVEL = 10  # degrees


def _stretched_word(rule: Rule, ink: Mask, size: float) -> Box | None:
    """The box of the letters that the stroke joins; None if it is no kashida."""
    window = rule.box.grown(*(reach * size for reach in _WINDOW))
    area = window.within(ink.shape)
    components, own = find_components(ink[area.slices]), rule.box.moved(-area.left, -area.top)
    on_stroke = np.zeros(components.shape, np.uint8)
    on_stroke[own.slices] = 1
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


def across_kashidas(paths: list[LinePath], rules: list[Rule], ink: Mask) -> list[LinePath]:
    """The paths, with those that a kashida joins or leads on from made whole."""
    for rule in (rule for rule in rules if rule.level):
        y = rule.box.centre[1]
        near = [
            path
            for path in paths
            if tilt_between(path.tilt, 0) < _LEVEL
            and abs(path.middle[1] - y) < _ON_BASELINE * path.size
            and Box.around(path.baseline).x_overlap(rule.box) > -_NEAR * path.size
        ]
        main = max(near, key=lambda path: (not path.doubtful, path.size), default=None)
        if main and (word := _stretched_word(rule, ink, main.size)):
            whole = Box.union([word, *(Box.around(path.baseline) for path in near)])
            baseline = np.array([(whole.left, y), (whole.right, y)]) + (0, _UNDER * main.size)
            joined = replace(main, baseline=baseline, doubtful=False)
            paths = [*(path for path in paths if path not in near), joined]
    return paths
