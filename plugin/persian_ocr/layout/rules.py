"""Printed rules: long, thin, straight ink that is not part of a line of text.

Openings find those that lie along the levelled page, even where letters touch them. A stretched
letter (kashida) is just as long and thin, but lies on a baseline. A Hough transform, in steps of a tenth
of a degree, finds rules at any other angle.
"""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from persian_ocr.blots import find_blots, patches
from persian_ocr.geometry import Box, Mask, Points, doubled, fill, halved
from persian_ocr.layout.thread import Thread

_ACROSS, _DOWN = 3.0, 2.2  # type sizes: the shortest rules
_SLANTED = 6.0  # type sizes: the shortest at other angles
_THICKEST = 0.45  # type sizes


@dataclass(frozen=True, eq=False)
class Rule:
    box: Box
    outline: Points
    level: bool = False
    upright: bool = False


def _around(points: Points, margin: float = 2) -> Points:
    centre, (width, height), angle = cv2.minAreaRect(points.astype(np.float32))
    return cv2.boxPoints((centre, (width + margin, height + margin), angle)) + margin / 2


def _slanted(half: Mask, letters: Mask, removed: Mask, size: float) -> list[Rule]:
    """Among long, sparse components. Their pixels are added to `removed`."""
    blots = find_blots(half & ~letters)
    least, lengths = round(_SLANTED * size / 2), np.hypot(*blots.boxes[:, 2:].T)
    rules = []
    for points in blots.each((lengths > least) & (blots.mass < lengths * _THICKEST * size / 2)):
        x, y, width, height = cv2.boundingRect(points)
        area, own = Box(x, y, x + width, y + height), np.zeros((height, width), np.uint8)
        own[points[:, 1] - y, points[:, 0] - x] = 1
        found = cv2.HoughLinesP(
            own, 1, np.radians(0.1), least // 2, minLineLength=least, maxLineGap=2
        )
        if found is not None:
            strokes = np.zeros_like(own)
            cv2.polylines(strokes, list(found.reshape(-1, 2, 2)), False, (1,), 3)
            removed[area.slices] |= strokes
            for ys, xs in patches(strokes):
                outline = _around(2 * np.column_stack([xs + x, ys + y]))
                rules.append(Rule(Box.around(outline), outline))
    return rules


def find_rules(ink: Mask, threads: list[Thread], size: float) -> tuple[list[Rule], Mask]:
    """The rules, and the ink without them."""
    half = halved(ink)
    baselines, tall = np.zeros_like(half), np.zeros_like(half)
    for thread in threads:
        if not thread.doubtful:
            fill(baselines, thread.band(0.42, 0.12, 0.2) / 2)
            if thread.size > 1.5 * size:
                fill(tall, thread.band(1.0, 0.5, 0.2) / 2)
    rules, removed = [], np.zeros_like(half)
    for upright, length, letters in ((False, _ACROSS, baselines | tall), (True, _DOWN, tall)):
        run, slack = np.ones((1, round(length * size / 2) | 1), np.uint8), np.ones((3, 1), np.uint8)
        # A pixel of slack lets a rule wander, as rules on real paper do.
        wide = cv2.dilate(half, slack.T if upright else slack)
        runs = cv2.morphologyEx(wide, cv2.MORPH_OPEN, run.T if upright else run, borderValue=(0,))
        for ys, xs in patches(runs):
            removing = ys, xs
            ys, xs = ys[half[removing] > 0], xs[half[removing] > 0]
            if not len(ys):
                continue
            points = 2 * np.column_stack([xs, ys])
            box = Box.around(points).moved(1, 1).grown(3).within(ink.shape)
            extent = box.height if upright else box.width
            if 4 * len(xs) / extent < _THICKEST * size + 2 and letters[ys, xs].mean() < 0.5:
                rules.append(
                    Rule(
                        box,
                        _around(points) if min(box.width, box.height) > size / 2 else box.corners,
                        not upright,
                        upright,
                    )
                )
                removed[removing] = 1
    slanted = _slanted(half & ~removed, baselines | tall, removed, size)
    if not rules and not slanted:
        return [], ink
    # Its ragged edges go with it, or they would pass for dots.
    removed |= cv2.dilate(removed, np.ones((3, 3), np.uint8)) & ~baselines
    return _joined(rules, size) + slanted, ink & doubled(~removed, ink.shape)


def _joined(rules: list[Rule], size: float) -> list[Rule]:
    """Pieces of one broken rule, and the strands of a double one, as one."""
    result: list[Rule] = []
    for rule in sorted(rules, key=lambda r: r.box.top if r.upright else r.box.left):
        for n, other in enumerate(result):
            gaps = -rule.box.x_overlap(other.box), -rule.box.y_overlap(other.box)
            along, across = gaps[::-1] if rule.upright else gaps
            if other.upright == rule.upright and along < 0.6 * size and across < 0.25 * size:
                box = Box.union([rule.box, other.box])
                result[n] = replace(
                    rule, box=box, outline=_around(np.vstack([rule.outline, other.outline]), 0)
                )
                break
        else:
            result.append(rule)
    return result
