"""Printed rules: long, thin, straight ink that is not part of a line of text.

Openings find those that lie along the levelled page, even where letters touch them. A stretched
letter (kashida) is just as long and thin, but lies on a baseline. Rules at other angles are whole
components, and `leftovers` finds them.
"""

from dataclasses import dataclass

import cv2
import numpy as np

from persian_ocr.geometry import Box, Mask, Points, fill
from persian_ocr.layout.thread import Thread
from persian_ocr.layout.tracing import patches

_ACROSS, _DOWN = 3.0, 2.2  # type sizes: the shortest rules
_THICKEST = 0.45  # type sizes


@dataclass(frozen=True, eq=False)
class Rule:
    box: Box
    upright: bool
    outline: Points


def find_rules(ink: Mask, threads: list[Thread], size: float) -> tuple[list[Rule], Mask]:
    """The rules, and the ink without them."""
    half = cv2.dilate(ink, np.ones((2, 2), np.uint8), anchor=(0, 0))[::2, ::2].copy()
    baselines, tall = np.zeros_like(half), np.zeros_like(half)
    for thread in threads:
        if not thread.doubtful:
            fill(baselines, thread.band(0.42, 0.12, 0.2) / 2)
            if thread.size > 1.5 * size:
                fill(tall, thread.band(1.0, 0.5, 0.2) / 2)
    rules, removed = [], np.zeros_like(half)
    for upright, length, letters in ((False, _ACROSS, baselines | tall), (True, _DOWN, tall)):
        run, slack = np.ones((1, round(length * size / 2) | 1), np.uint8), np.ones((2, 1), np.uint8)
        # A pixel of slack lets a rule wander, as rules on real paper do.
        wide = cv2.dilate(half, slack.T if upright else slack)
        runs = cv2.morphologyEx(wide, cv2.MORPH_OPEN, run.T if upright else run, borderValue=(0,))
        for ys, xs in patches(runs):
            points = 2 * np.column_stack([xs, ys])
            box = Box.around([points.min(0), points.max(0) + 2]).within(ink.shape)
            extent = box.height if upright else box.width
            if 4 * len(xs) / extent < _THICKEST * size + 4 and letters[ys, xs].mean() < 0.5:
                rules.append(Rule(box, upright, cv2.boxPoints(cv2.minAreaRect(points.astype(np.int32))) + 1 if min(box.width, box.height) > size / 2 else box.corners))
                removed[ys, xs] = 1
    if not rules:
        return [], ink
    full = cv2.resize(removed, None, fx=2, fy=2, interpolation=cv2.INTER_NEAREST)[: ink.shape[0], : ink.shape[1]]
    return _joined(rules, size), ink & ~full


def _joined(rules: list[Rule], size: float) -> list[Rule]:
    """Pieces of one broken rule, and the strands of a double one, as one."""
    result: list[Rule] = []
    for rule in sorted(rules, key=lambda r: r.box.top if r.upright else r.box.left):
        for n, other in enumerate(result):
            gaps = -rule.box.x_overlap(other.box), -rule.box.y_overlap(other.box)
            along, across = gaps[::-1] if rule.upright else gaps
            if other.upright == rule.upright and along < 0.6 * size and across < 0.25 * size:
                box = Box.union([rule.box, other.box])
                result[n] = Rule(box, rule.upright, box.corners)
                break
        else:
            result.append(rule)
    return result
