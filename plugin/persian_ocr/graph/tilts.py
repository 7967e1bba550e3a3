"""Separates the lines that are level with the page from clippings and labels at other angles."""

import numpy as np

from persian_ocr.detect.line_path import tilt_between
from persian_ocr.lines.text_line import TextLine
from persian_ocr.raster.grouping import connected, near_pairs
from persian_ocr.raster.quantiles import weighted_quantile

# Lengths are in type sizes, unless a comment says otherwise.
_SAME_TILT = 2.0  # degrees within which two tilts are the same; twice this for short lines
_LONG = 12  # a line this long has a tilt that is accurate to that
_ALONE = 12  # degrees: the tolerance for an isolated word, which a superscript can tilt this much
_CLOSE_TILT = 1  # degrees off the median: such lines are averaged into a block's tilt
_NEIGHBOUR = (0.8, 1.7)  # across and down, to the lines that may share a line's tilt
_CLIPPING_LINES = 4  # fewer at a tilt of their own are a stamp or a label


def usual_tilt(lines: list[TextLine]) -> float:
    """The mean tilt. Long lines count for far more, as the error of a tilt falls with the length."""
    first = max(lines, key=lambda line: line.extent.width).path.tilt
    tilts = np.array([(line.path.tilt - first + 180) % 360 - 180 for line in lines])
    weights = np.array([float(line.extent.width) ** 2 for line in lines])
    near = np.abs(tilts - weighted_quantile(tilts, weights)) < _CLOSE_TILT
    return first + float(tilts[near] @ weights[near] / weights[near].sum())


def by_tilt(lines: list[TextLine]) -> tuple[list[TextLine], list[list[TextLine]]]:
    """The lines that lie with the page, and each group that lies at an angle of its own."""
    if all(tilt_between(line.path.tilt, 0) <= _SAME_TILT for line in lines):
        return lines, []
    boxes = [line.box.grown(*(reach * line.size for reach in _NEIGHBOUR)) for line in lines]
    slack = [_SAME_TILT * (1 if line.extent.width > _LONG * line.size else 2) for line in lines]
    links = [
        (i, j)
        for i, j in near_pairs(boxes)
        if tilt_between(lines[i].path.tilt, lines[j].path.tilt) < max(slack[i], slack[j])
    ]
    groups = connected(len(lines), links)
    for n in (
        group[0] for group in groups if len(group) == 1 and lines[group[0]].length < _LONG / 2
    ):
        slack[n] = _ALONE
    tilted = [
        group
        for group in groups
        if tilt_between(usual_tilt([lines[n] for n in group]), 0) > min(slack[n] for n in group)
    ]
    if sum(len(group) >= _CLIPPING_LINES for group in tilted) >= 2:  # some clippings lie level
        tilted += [g for g in groups if len(g) >= _CLIPPING_LINES and g not in tilted]
    level = [lines[n] for group in groups if group not in tilted for n in group]
    return level, [[lines[n] for n in group] for group in tilted]
