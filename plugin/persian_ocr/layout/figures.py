"""Pictures, drawings and tables: the network says roughly where, and the ink says exactly."""

from dataclasses import replace

import cv2
import numpy as np

from persian_ocr.clean.lighting import reduced
from persian_ocr.geometry import Array, Box, Mask, Points, fill, pooled, tilted_rectangle
from persian_ocr.layout.grouping import connected, near_pairs, runs
from persian_ocr.layout.ink import Ink
from persian_ocr.layout.parts import Block
from persian_ocr.layout.rules import Rule
from persian_ocr.layout.strip import Strip
from persian_ocr.layout.survey import Survey, View
from persian_ocr.layout.tracing import nearest_tilt, patches, sure_of_tilt
from persian_ocr.page import Kind

_SMALLEST = 2.2  # type sizes on a side
_SLACK = 0.8  # type sizes by which the network may miss an edge


def unclaimed(ink: Ink, strips: list[Strip]) -> Mask:
    """Strokes that no line owns."""
    rest = ink.mask.copy()
    for strip in strips:
        rest[strip.ink[:, 1], strip.ink[:, 0]] = 0
    return rest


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


def _cells(ys: Array, xs: Array, step: float) -> Points:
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


def _drawn_extent(ys: Array, xs: Array, labels: Array, areas: Array) -> tuple[Array, Array]:
    """The cells of every blot that lies largely in the patch."""
    inside = np.bincount(labels[ys, xs], minlength=len(areas))
    belongs = inside > 0.3 * areas
    belongs[0] = False
    belongs &= (areas > 2) | (inside == areas) & (areas[belongs].max(initial=0) < 20)
    rows, columns = np.nonzero(belongs[labels])
    return rows, columns


def _is_surround(block: Block, view: View, strips: list[Strip]) -> bool:
    """Whether it is the desk or the scanner's lid: at the scan's edge, clear of the text, and plain."""
    height, width = view.source_shape
    placed, box = Box.around(view.to_source(block.outline)), block.box.within(view.gray.shape)
    if not box.area or placed.share_in(Box(0, 0, width, height).grown(-view.size / 2)) == 1:
        return False
    if strips and box.share_in(Box.union(strip.box for strip in strips)) > 0.2:
        return False
    tones = reduced(view.gray[box.slices], 3 / view.size)
    return bool(
        (cv2.morphologyEx(tones, cv2.MORPH_GRADIENT, np.ones((3, 3), np.uint8)) > 20).mean() < 0.25
    )


def find_figures(found: Survey, ink: Ink, strips: list[Strip]) -> list[Block]:
    size, step, (picture, drawing, _) = found.view.size, found.area_step, found.areas
    mask = cv2.morphologyEx(
        (picture + drawing > 0.5).view(np.uint8), cv2.MORPH_OPEN, np.ones((3, 3), np.uint8)
    )
    if not mask.any():
        return []
    rest = pooled(unclaimed(ink, strips), mask.shape)
    rest |= cv2.resize(ink.solid, mask.shape[::-1], interpolation=cv2.INTER_NEAREST)
    _, labels, stats, _ = cv2.connectedComponentsWithStats(rest)
    sure, blocks = sure_of_tilt([strip.thread for strip in strips]), []
    for ys, xs in patches(mask, int((_SMALLEST * size / step) ** 2)):
        kind = Kind.PICTURE if picture[ys, xs].sum() > drawing[ys, xs].sum() else Kind.DRAWING
        rows, columns = _drawn_extent(ys, xs, labels, stats[:, 4])
        if kind is Kind.PICTURE:
            # Pale parts of a picture hold no ink, and its dark parts may run into a frame.
            reach = Box.around(np.column_stack([xs, ys])).grown(3 * _SLACK * size / step)
            near = (
                (columns >= reach.left)
                & (columns <= reach.right)
                & (rows >= reach.top)
                & (rows <= reach.bottom)
            )
            rows, columns = np.concatenate([ys, rows[near]]), np.concatenate([xs, columns[near]])
        if len(rows):
            points = _cells(rows, columns, step)
            tilt = nearest_tilt(points.mean(0), sure)
            tilt = tilt if 0.5 < abs(tilt) < 45 else 0
            blocks.append(Block(kind, tilted_rectangle(points, tilt), tilt))
    blocks = [b for b in blocks if not _is_surround(b, found.view, strips)]
    return [
        b for b in merged(blocks, size) if min(b.box.width, b.box.height) > _SMALLEST * size * 0.7
    ]


def _trimmed(strips: list[Strip], rules: list[Box]) -> list[Strip]:
    """Without captions and prose: rows of a single line at either end, outside the rules."""
    bodies = [strip.body() for strip in strips]
    rows = runs([(body.top, body.bottom) for body in bodies])
    top, bottom = (
        min((r.top for r in rules), default=np.inf),
        max((r.bottom for r in rules), default=-np.inf),
    )
    tabular = [
        n for n, row in enumerate(rows) if len(row) > 1 or top < bodies[row[0]].centre[1] < bottom
    ]
    return [strips[n] for row in rows[tabular[0] : tabular[-1] + 1] for n in row] if tabular else []


def find_tables(found: Survey, strips: list[Strip], rules: list[Rule]) -> list[Block]:
    """Each reaches as far as the rules and lines that lie largely in it."""
    size, step = found.view.size, found.area_step
    mask = cv2.morphologyEx(
        (found.areas[2] > 0.45).view(np.uint8), cv2.MORPH_OPEN, np.ones((3, 3), np.uint8)
    )
    sure, blocks = sure_of_tilt([strip.thread for strip in strips]), []
    for ys, xs in patches(mask, int(12 * (size / step) ** 2)):
        rough = Box.around(_cells(ys, xs, step))
        own = [r for r in rules if r.box.share_in(rough.grown(_SLACK * size)) > 0.5]
        # A grid's upright rules lead on to rows that the network missed, and those to more columns.
        grid = Box.union([rough, *(r.box for r in own)]).grown(0.3 * size)
        own = [r for r in rules if r.box.share_in(grid) > 0.7 or r in own]
        across = [r.box for r in own if r.level]
        inner = Box.union([rough, *across])
        lines = [
            s.outline
            for s in _trimmed([s for s in strips if s.body().share_in(inner) > 0.6], across)
        ]
        if len(lines) >= 3:
            points = np.vstack([*lines, *(r.outline for r in own)])
            tilt = nearest_tilt(points.mean(0), sure)
            tilt = tilt if 1 < abs(tilt) < 45 else 0
            blocks.append(Block(Kind.TABLE, tilted_rectangle(points, tilt), tilt))
    return merged(blocks, size)
