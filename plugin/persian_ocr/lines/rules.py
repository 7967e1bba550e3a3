"""Printed rules: long, thin, straight ink that is not part of a line of text.

Openings find those that lie along the levelled page, even where letters touch them. A stretched
letter (kashida) is just as long and thin, but lies on a baseline. A Hough transform, in steps of a tenth
of a degree, finds rules at any other angle.
"""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from persian_ocr.detect.line_path import LinePath
from persian_ocr.raster.components import find_components, patches
from persian_ocr.raster.geometry import NEIGHBOURS, Box, Mask, Pixels, Points, doubled, fill, halved
from persian_ocr.raster.grouping import connected, near_pairs

_ACROSS = 3.0  # type sizes: the shortest horizontal rule
_DOWN = 2.2  # type sizes: the shortest vertical rule
_SLANTED = 6.0  # type sizes: the shortest at other angles
_THICKEST = 0.45  # type sizes: a thicker bar is a background for light text
_BASELINE_BAND = (0.42, 0.12, 0.2)  # type sizes above, below and beyond a line: where kashidas lie
_TALL = 1.5  # times the body size: the strokes of larger type are as long as rules
_WHOLE_BAND = (1.0, 0.5, 0.2)  # type sizes round such a line, which hold all its strokes
_BREAK = 0.6  # type sizes along a rule: a gap that wear leaves
_PALE = 236  # grey level: the palest rule
_DOUBLE = 0.25  # type sizes between the strands of a double rule
_HOUGH_STEP, _HOUGH_GAP = 0.1, 2  # degrees between tried angles; px of gap allowed in a rule
_SLANTED_WIDTH = 3  # px at half scale that are erased along a slanted rule
_MARGIN = 3  # px round a rule's box, for its ragged edge and the rounding at half scale
_MOSTLY = 0.5  # share of a stroke on text lines, from which it is a part of their letters


@dataclass(frozen=True, eq=False)
class Rule:
    box: Box
    outline: Points
    level: bool = False
    upright: bool = False


def _around(points: Points, margin: float = 2) -> Points:
    """The smallest rectangle round the points, at any angle."""
    centre, (width, height), angle = cv2.minAreaRect(points.astype(np.float32))
    return cv2.boxPoints((centre, (width + margin, height + margin), angle)) + margin / 2


def _slanted(half: Mask, letters: Mask, removed: Mask, size: float) -> list[Rule]:
    """Finds slanted rules among the long, sparse components, and adds their pixels to `removed`."""
    components = find_components(half & ~letters)
    least, lengths = round(_SLANTED * size / 2), np.hypot(*components.boxes[:, 2:].T)
    rules = []
    for points in components.each(
        (lengths > least) & (components.mass < lengths * _THICKEST * size / 2)
    ):
        x, y, width, height = cv2.boundingRect(points)
        area, stroke = Box(x, y, x + width, y + height), np.zeros((height, width), np.uint8)
        stroke[points[:, 1] - y, points[:, 0] - x] = 1
        found = cv2.HoughLinesP(
            stroke,
            1,
            np.radians(_HOUGH_STEP),
            least // 2,
            minLineLength=least,
            maxLineGap=_HOUGH_GAP,
        )
        if found is not None:
            strokes = np.zeros_like(stroke)
            cv2.polylines(strokes, list(found.reshape(-1, 2, 2)), False, (1,), _SLANTED_WIDTH)
            removed[area.slices] |= strokes
            for ys, xs in patches(strokes):
                outline = _around(2 * np.column_stack([xs + x, ys + y]))
                rules.append(Rule(Box.around(outline), outline))
    return rules


def _straight_runs(half: Mask, length: float, upright: bool) -> Mask:
    """The half-scale ink that runs straight for at least `length` full-scale pixels."""
    run, slack = np.ones((1, round(length / 2) | 1), np.uint8), np.ones((3, 1), np.uint8)
    # A pixel of slack lets a rule wander, as rules on real paper do.
    wide = cv2.dilate(half, slack.T if upright else slack)
    return cv2.morphologyEx(wide, cv2.MORPH_OPEN, run.T if upright else run, borderValue=(0,))


def _lettered(paths: list[LinePath], half: Mask, size: float) -> tuple[Mask, Mask]:
    """At half scale: the bands along the baselines, and the whole of each line of large type."""
    baselines, tall = np.zeros_like(half), np.zeros_like(half)
    for path in paths:
        if not path.doubtful:
            fill(baselines, path.band(*_BASELINE_BAND) / 2)
            if path.size > _TALL * size:
                fill(tall, path.band(*_WHOLE_BAND) / 2)
    return baselines, tall


def find_rules(ink: Mask, paths: list[LinePath], size: float) -> tuple[list[Rule], Mask]:
    """The rules, and the ink without them."""
    half = halved(ink)
    baselines, tall = _lettered(paths, half, size)
    rules, removed = [], np.zeros_like(half)
    for upright, length, letters in ((False, _ACROSS, baselines | tall), (True, _DOWN, tall)):
        for run in patches(_straight_runs(half, length * size, upright)):
            ys, xs = (values[half[run] > 0] for values in run)
            if not len(ys):
                continue
            points = 2 * np.column_stack([xs, ys])
            box = Box.around(points).moved(1, 1).grown(_MARGIN).within(ink.shape)
            thickness = 4 * len(xs) / (box.height if upright else box.width)
            if thickness < _THICKEST * size + 2 and letters[ys, xs].mean() < _MOSTLY:
                askew = min(box.width, box.height) > size / 2
                outline = _around(points) if askew else box.corners
                rules.append(Rule(box, outline, not upright, upright))
                removed[run] = 1
    slanted = _slanted(half & ~removed, baselines | tall, removed, size)
    if not rules and not slanted:
        return [], ink
    # A rule's ragged edges are removed with it, or they would be taken for dots.
    removed |= cv2.dilate(removed, NEIGHBOURS) & ~baselines
    return _joined(rules, size) + slanted, ink & doubled(~removed, ink.shape)


def faint_grids(flat: Pixels, ink: Mask, size: float) -> list[Rule]:
    """Rules too pale to be ink, if they form a grid. A crease or show-through forms none."""
    pale = halved((flat < _PALE).view(np.uint8)) & ~cv2.dilate(halved(ink), NEIGHBOURS)
    rules = []
    for upright, length in ((True, _DOWN), (False, _ACROSS)):
        for ys, xs in patches(_straight_runs(pale, length * size, upright)):
            box = Box.around(2 * np.column_stack([xs, ys])).grown(1).within(ink.shape)
            if min(box.width, box.height) < _THICKEST * size:
                rules.append(Rule(box, box.corners, not upright, upright))
        if len(rules) < 2:
            return []
    rules = _joined(rules, size)
    groups = connected(len(rules), near_pairs([rule.box.grown(_DOUBLE * size) for rule in rules]))
    grids = [[rules[n] for n in group] for group in groups]
    return [
        rule
        for grid in grids
        if 2 <= sum(piece.upright for piece in grid) <= len(grid) - 2
        for rule in grid
    ]


def _joined(rules: list[Rule], size: float) -> list[Rule]:
    """Merges the pieces of a broken rule, and the strands of a double one."""
    result: list[Rule] = []
    for rule in sorted(rules, key=lambda r: r.box.top if r.upright else r.box.left):
        for n, other in enumerate(result):
            gaps = -rule.box.x_overlap(other.box), -rule.box.y_overlap(other.box)
            along, across = gaps[::-1] if rule.upright else gaps
            if other.upright == rule.upright and along < _BREAK * size and across < _DOUBLE * size:
                box = Box.union([rule.box, other.box])
                result[n] = replace(
                    rule, box=box, outline=_around(np.vstack([rule.outline, other.outline]), 0)
                )
                break
        else:
            result.append(rule)
    return result
