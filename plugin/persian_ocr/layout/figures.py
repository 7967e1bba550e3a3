"""Pictures, drawings and tables: the network says roughly where, and the ink says exactly."""

import math
from dataclasses import replace
from itertools import pairwise

import cv2
import numpy as np

from persian_ocr.averages import quantile
from persian_ocr.blots import Blots, find_blots, patches
from persian_ocr.clean.lighting import reduced
from persian_ocr.geometry import Array, Box, Mask, Points, fill, pooled, tilted_rectangle
from persian_ocr.layout.grouping import connected, near_pairs, runs
from persian_ocr.layout.ink import Ink
from persian_ocr.layout.parts import Block
from persian_ocr.layout.rules import Rule
from persian_ocr.layout.strip import Strip
from persian_ocr.layout.survey import Survey, View
from persian_ocr.layout.tracing import nearest_tilt, sure_of_tilt
from persian_ocr.page import Kind

_SMALLEST = 2.2  # type sizes on a side
SLACK = 0.8  # type sizes by which the network may miss an edge


def unclaimed(ink: Mask, strips: list[Strip]) -> Mask:
    """Strokes that no line owns."""
    rest = ink.copy()
    for xs, ys in (strip.ink.T for strip in strips):
        rest.ravel()[ys.astype(np.intp) * rest.shape[1] + xs] = 0
    return rest


def outside(rules: list[Rule], figures: list[Box], margin: float) -> list[Rule]:
    """Without those that are only strokes of a figure."""
    return [r for r in rules if not any(r.box.share_in(box.grown(margin)) > 0.8 for box in figures)]


def without_pictures(ink: Mask, found: Survey) -> Mask:
    """The grain of a picture would pass for the dots of a line on it or beside it."""
    pictures = (found.areas[0] > 0.5).view(np.uint8)
    if not pictures.any():
        return ink
    pictures = cv2.dilate(pictures, np.ones((3, 3), np.uint8))
    pictures = cv2.resize(
        pictures, None, fx=found.area_step, fy=found.area_step, interpolation=cv2.INTER_NEAREST
    )
    for thread in found.threads:
        fill(pictures, thread.band(0.85, 0.45, 0.25), 0)
    return ink & ~pictures[: ink.shape[0], : ink.shape[1]]


def grid_corners(ys: Array, xs: Array, step: float) -> Points:
    """The outer corners of some grid cells."""
    hull = cv2.convexHull(np.column_stack([xs, ys]).astype(np.int32)).reshape(-1, 1, 2)
    return (hull + np.array([(0, 0), (1, 0), (1, 1), (0, 1)])).reshape(-1, 2) * step


def merged(blocks: list[Block], size: float) -> list[Block]:
    """Overlapping figures as one, of the largest one's kind; near ones too, if both are drawn."""
    boxes = [block.box for block in blocks]

    def one(i: int, j: int) -> bool:
        drawn = (
            blocks[i].kind is blocks[j].kind is Kind.DRAWING
            and min(boxes[i].x_overlap(boxes[j]), boxes[i].y_overlap(boxes[j])) > -0.3 * size
        )
        return drawn or max(boxes[i].share_in(boxes[j]), boxes[j].share_in(boxes[i])) > 0.25

    groups = connected(
        len(blocks), [pair for pair in near_pairs([b.grown(size) for b in boxes]) if one(*pair)]
    )
    if len(groups) == len(blocks):
        return blocks
    mains = [blocks[max(group, key=lambda n: boxes[n].area)] for group in groups]
    outlines = [np.vstack([blocks[n].outline for n in group]) for group in groups]
    return merged(
        [
            replace(main, outline=tilted_rectangle(points, main.tilt))
            for main, points in zip(mains, outlines, strict=True)
        ],
        size,
    )


def _drawn_extent(ys: Array, xs: Array, blots: Blots) -> tuple[Array, Array]:
    """The cells of every blot that lies largely in the patch."""
    patch = np.zeros(blots.shape, np.uint8)
    patch[ys, xs] = 1
    inside, mass = blots.overlap(patch), blots.mass
    belongs = inside > 0.3 * mass
    belongs &= (mass > 2) | (inside == mass) & (mass[belongs].max(initial=0) < 20)
    columns, rows = blots.pixels(belongs).T
    return rows, columns


def _is_surround(block: Block, view: View, strips: list[Strip]) -> bool:
    """Whether it is the desk or the scanner's lid: at the scan's edge, clear of the text, and plain."""
    height, width = view.source_shape
    placed, box = Box.around(view.to_source(block.outline)), block.box.within(view.gray.shape)
    if not box.area or np.ptp(view.gray[box.slices]) < 25:  # bare paper
        return True
    if placed.share_in(Box(0, 0, width, height).grown(-view.size / 2)) == 1:
        return False
    if strips and box.share_in(Box.union(strip.box for strip in strips)) > 0.2:
        return False
    tones = reduced(view.gray[box.slices], 3 / view.size)
    return bool(
        (cv2.morphologyEx(tones, cv2.MORPH_GRADIENT, np.ones((3, 3), np.uint8)) > 20).mean() < 0.25
    )


def darker_than_paper(box: Box, view: View) -> Mask:
    """Than that round about the box."""
    around = view.gray[box.grown(view.size).within(view.gray.shape).slices]
    return view.gray[box.slices] < math.ceil(0.75 * quantile(around[::4, ::4], 0.92))


def _classed(block: Block, view: View) -> Block:
    """What is dark nearly all over is a picture, however regular its pattern."""
    dense = (
        block.kind is Kind.DRAWING
        and darker_than_paper(block.box.within(view.gray.shape), view).mean() > 0.6
    )
    return replace(block, kind=Kind.PICTURE) if dense else block


def _parted(block: Block, view: View, strips: list[Strip]) -> list[Block]:
    """Two figures side by side, where bare paper parts them in line with a gutter of the text."""
    box, size = block.box.within(view.gray.shape), view.size
    if block.tilt or box.width < 10 * size:
        return [block]
    near = [
        body
        for strip in strips
        if (body := strip.body()).y_overlap(box) > -6 * size and body.x_overlap(box) > 0
    ]
    columns = [
        Box.union(near[n] for n in group) for group in runs([(b.left, b.right) for b in near])
    ]
    dark = darker_than_paper(box, view)
    bare = np.flatnonzero(dark.mean(0) < 0.004) + box.left
    cuts = [
        x
        for a, b in pairwise(columns)
        for x in bare[(bare > a.right) & (bare < b.left)][:1]
        if box.left + 4 * size < x < box.right - 4 * size
    ]
    if not cuts:
        return [block]
    parts = []
    for left, right in pairwise([box.left, *cuts, box.right]):
        own = dark[:, left - box.left : right - box.left].copy()
        own[:, : round(size / 2)] &= own[:, : round(size / 2)].mean(0) < 0.9  # a column rule
        if (inked := Box.of(own)).area:
            parts.append(replace(block, outline=inked.moved(left, box.top).grown(size / 6).corners))
    return parts


def find_figures(found: Survey, ink: Ink, strips: list[Strip]) -> list[Block]:
    size, step, (picture, drawing, _) = found.view.size, found.area_step, found.areas
    mask = cv2.morphologyEx(
        (picture + drawing > 0.5).view(np.uint8), cv2.MORPH_OPEN, np.ones((3, 3), np.uint8)
    )
    if not mask.any():
        return []
    rest = pooled(unclaimed(ink.mask, strips), mask.shape)
    rest |= cv2.resize(ink.solid, mask.shape[::-1], interpolation=cv2.INTER_NEAREST)
    blots = find_blots(rest)
    sure, blocks = sure_of_tilt([strip.thread for strip in strips]), []
    for ys, xs in patches(mask, int((_SMALLEST * size / step) ** 2)):
        kind = Kind.PICTURE if picture[ys, xs].sum() > drawing[ys, xs].sum() else Kind.DRAWING
        rows, columns = _drawn_extent(ys, xs, blots)
        if kind is Kind.PICTURE:
            # Pale parts of a picture hold no ink, and its dark parts may run into a frame.
            reach = Box.around(np.column_stack([xs, ys])).grown(3 * SLACK * size / step)
            near = (
                (columns >= reach.left)
                & (columns <= reach.right)
                & (rows >= reach.top)
                & (rows <= reach.bottom)
            )
            rows, columns = np.concatenate([ys, rows[near]]), np.concatenate([xs, columns[near]])
        if len(rows):
            points = grid_corners(rows, columns, step)
            tilt = nearest_tilt(points.mean(0), sure)
            tilt = tilt if 0.5 < abs(tilt) < 45 else 0
            blocks.append(Block(kind, tilted_rectangle(points, tilt), tilt))
    blocks = [b for b in blocks if not _is_surround(b, found.view, strips)]
    return [
        _classed(b, found.view)
        for whole in merged(blocks, size)
        for b in _parted(whole, found.view, strips)
        if min(b.box.width, b.box.height) > _SMALLEST * size * 0.7
    ]
