"""Regions for all the ink that is neither text nor figure, so that nothing vanishes.

Only lone specks, smaller than a full stop, are left out.
"""

from dataclasses import replace

import cv2
import numpy as np

from persian_ocr.blots import find_blots, patches
from persian_ocr.geometry import Box, Mask, Points, fill, tilted_rectangle
from persian_ocr.layout.figures import unclaimed
from persian_ocr.layout.grouping import connected, near_pairs
from persian_ocr.layout.parts import Block, Segmentation
from persian_ocr.layout.rules import Rule
from persian_ocr.layout.survey import View
from persian_ocr.page import Kind

SPECK = 0.16  # type sizes across
_CELL = 1 / 6  # type sizes: the side of a cell of the grid on which ink is gathered
_MOST_BLOTS = 40  # beyond this, blots are gathered over wider distances


def _ruling(rules: list[Rule], texts: list[Box], size: float) -> list[Block]:
    """Rules that close round text are one frame."""
    blocks = []
    for group in connected(len(rules), near_pairs([rule.box.grown(0.5 * size) for rule in rules])):
        own = [rules[n] for n in group]
        box, upright = Box.union(rule.box for rule in own), sum(rule.upright for rule in own)
        if (
            upright >= 2
            and sum(rule.level for rule in own) >= 2
            and any(text.share_in(box) > 0.9 for text in texts)
        ):
            blocks.append(Block(Kind.FRAME, box.corners))
        else:
            blocks += [Block(Kind.RULE, rule.outline) for rule in own]
    return blocks


def _rest(found: Segmentation, blocks: list[Block], view: View, step: float) -> Mask:
    """On a coarse grid, the ink that no block or rule holds."""
    strips = [strip for block in blocks for strip in block.strips]
    rest = unclaimed(found.ink.mask, strips)
    shape = (int(rest.shape[0] / step) + 1, int(rest.shape[1] / step) + 1)
    held = np.zeros(shape, np.uint8)
    for outline in [rule.outline for rule in found.rules] + [
        b.outline for b in blocks if b.kind is not Kind.TEXT
    ]:
        fill(held, outline / step - 0.5)
    solid = cv2.resize(found.ink.solid, shape[::-1], interpolation=cv2.INTER_NEAREST)
    solid = cv2.morphologyEx(solid, cv2.MORPH_OPEN, np.ones((3, 3), np.uint8))
    blots = find_blots(rest)
    xs, ys = (blots.pixels(blots.boxes[:, 2:].max(1) > SPECK * view.size) / step).astype(int).T
    solid[ys, xs] = 1
    return solid & ~held


def _edge_of(points: Points, view: View) -> tuple[Points, Points]:
    """For each point, the nearest side of the scan, and the distance to it in type sizes."""
    xs, ys = view.to_source(points).T
    distances = np.array([xs, ys, view.source_shape[1] - xs, view.source_shape[0] - ys])
    return distances.argmin(0), distances.min(0) / np.hypot(
        view.to_source.a, view.to_source.d
    ) / view.size


def _classed(points: Points, texts: list[Box], view: View, step: float) -> list[Block]:
    box, size = Box.around(points).grown(step), view.size
    sides, distances = _edge_of(points, view)
    if distances.min() < 0.5:
        parts = (
            [points[(sides == side) & (distances > -0.5)] for side in range(4)]
            if min(box.width, box.height) > 8 * size
            else [points]
        )
        return [Block(Kind.NOISE, _around(part, step)) for part in parts if len(part)]
    if any(text.share_in(box) > 0.9 for text in texts):
        return [Block(Kind.FRAME, box.corners)]
    thin, long = sorted(cv2.minAreaRect(points.astype(np.float32))[1])
    if long > 2.5 * size and thin < 0.45 * size:
        return [Block(Kind.RULE, _around(points, step))]
    return [Block(Kind.NOISE if long < 0.6 * size else Kind.UNKNOWN, box.corners)]


def _around(points: Points, margin: float) -> Points:
    centre, (width, height), angle = cv2.minAreaRect(points.astype(np.float32))
    return cv2.boxPoints((centre, (width + 2 * margin, height + 2 * margin), angle))


def with_rim(block: Block, ink: Mask, size: float) -> Block:
    """A figure holds the whole of each cell that its edge runs through, so it must cover their ink."""
    if block.kind not in (Kind.PICTURE, Kind.DRAWING):
        return block
    reach = _around(block.outline, size * _CELL)
    box = Box.around(reach).within(ink.shape)
    if not box.area:
        return block
    rim, corner = np.zeros_like(ink[box.slices]), (box.left, box.top)
    fill(rim, reach - corner)
    fill(rim, block.outline - corner, 0)
    if (inked := cv2.findNonZero(rim & ink[box.slices])) is None:
        return block
    points = np.vstack([block.outline, inked.reshape(-1, 2) + 0.5 + corner])
    return replace(block, outline=tilted_rectangle(points, block.tilt))


def leftovers(found: Segmentation, blocks: list[Block], view: View) -> list[Block]:
    size, step = view.size, view.size * _CELL
    texts = [strip.body() for block in blocks for strip in block.strips]
    figures = [block.box.grown(size / 2) for block in blocks if block.kind is not Kind.TEXT]
    rules = [
        rule for rule in found.rules if not any(rule.box.share_in(box) > 0.95 for box in figures)
    ]
    extra, rest = _ruling(rules, texts, size), _rest(found, blocks, view, step)
    for reach in (5, 13, 41, 121):
        gathered = cv2.dilate(rest, np.ones((reach, reach), np.uint8))
        if cv2.connectedComponents(gathered)[0] <= _MOST_BLOTS:
            break
    for ys, xs in patches(gathered):
        own = rest[ys, xs] > 0
        found_here = _classed((np.column_stack([xs[own], ys[own]]) + 0.5) * step, texts, view, step)
        extra += [Block(Kind.NOISE, b.outline) if reach > 13 else b for b in found_here]
    return [
        block
        for block in extra
        if Box.around(view.to_source(block.outline)).within(view.source_shape).area
    ]
