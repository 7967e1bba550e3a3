"""Lines whose place is given: by a corrected layout, or by "this image is one line, or one block"."""

from dataclasses import replace

import cv2
import numpy as np

from persian_ocr.geometry import Box, Pixels, Points, Transform, fill, tilted_rectangle
from persian_ocr.layout.claim import claim
from persian_ocr.layout.ink import Ink, find_ink
from persian_ocr.layout.parts import Block, Segmentation
from persian_ocr.layout.rules import find_rules
from persian_ocr.layout.stacks import into_rows
from persian_ocr.layout.strip import Strip
from persian_ocr.layout.survey import Survey, View
from persian_ocr.layout.thread import Thread, tilt_between
from persian_ocr.layout.tracing import axis_tilt
from persian_ocr.page import Kind, Line, Role


def inside(point: Points, outline: Points) -> bool:
    return cv2.pointPolygonTest(outline.astype(np.float32), point.tolist(), False) >= 0


def _thread(line: Line, seen: Survey) -> Thread:
    """Along the given baseline, with the size and polarity of what the network saw there."""
    to_view = seen.view.to_source.inverse
    outline = to_view(line.outline)
    own = [t for t in seen.threads if inside(t.band(0.2, -0.2).mean(0), outline)]
    like = max(own, key=lambda t: t.length, default=None)
    if len(set(line.baseline)) >= 2:
        thread = Thread(to_view(line.baseline), seen.view.size)
        # Some editors draw a baseline in the direction of reading.
        if tilt_between(thread.tilt, like.tilt if like else 0) > 90:
            thread = replace(thread, baseline=thread.baseline[::-1])
        height = float(np.ptp(thread.straighten(outline)[:, 1]))
        return (
            replace(thread, size=like.size, light=like.light)
            if like
            else replace(thread, size=0.7 * height if height > 8 else thread.size)
        )
    long = Box.around(outline).width > 3 * seen.view.size
    evenly = np.full(len(outline), 1 / len(outline))
    tilt = like.tilt if like else axis_tilt(outline, evenly) if long else 0
    box = Box.around(Transform.turn(tilt)(outline))
    if like:
        return replace(like.part(box.left, box.right), doubtful=False)
    return Thread.straight(
        tilt, box.left, box.right, box.top + 0.65 * box.height, max(0.75 * box.height, 4)
    )


def given_lines(lines: list[Line], seen: Survey, threshold: str) -> tuple[Ink, list[Strip | None]]:
    """For each line, the ink that is its own and lies in its outline; None where there is none."""
    threads = [_thread(line, seen) for line in lines]
    ink = find_ink(seen.view, threads, threshold)
    owned = claim(find_rules(ink.mask, threads, seen.view.size)[1], threads)
    strips: list[Strip | None] = []
    for line, thread, points in zip(lines, threads, owned, strict=True):
        outline = seen.view.to_source.inverse(line.outline)
        if np.ptp(thread.straighten(outline)[:, 1]) > 0.4 * thread.size:  # else a bare baseline
            box, reach = Box.around(outline).grown(thread.size), round(thread.size / 2) | 1
            mask = np.zeros((box.height, box.width), np.uint8)
            fill(mask, outline - (box.left, box.top))
            xs, ys = (points - (box.left, box.top)).clip(0, (box.width - 1, box.height - 1)).T
            points = points[cv2.dilate(mask, np.ones((reach, 5), np.uint8))[ys, xs] > 0]
        strips.append(Strip.of(thread, points) if len(points) else None)
    return ink, strips


def one_line(gray: Pixels, threshold: str) -> tuple[Survey, Segmentation]:
    """The whole image as a single level line."""
    level, _ = cv2.threshold(gray, 0, 1, cv2.THRESH_OTSU)
    light = bool((gray > level).mean() < 0.4)
    box = (
        Box.of(gray > level if light else gray <= level)
        if gray.min() < gray.max()
        else Box(0, 0, 0, 0)
    )
    view = View(gray, max(box.height / 1.2, 8), 0, Transform(), gray.shape)
    thread = replace(
        Thread.straight(0, box.left, box.right, box.top + 0.65 * box.height, view.size), light=light
    )
    ink = find_ink(
        replace(view, gray=255 - gray if light else gray), [replace(thread, light=False)], threshold
    )
    points = cv2.findNonZero(ink.mask)
    strips = [] if points is None else [Strip.of(thread, points.reshape(-1, 2))]
    return Survey(view, [thread], np.zeros((3, 1, 1), np.float32), max(gray.shape)), Segmentation(
        ink, strips, []
    )


def one_block(strips: list[Strip]) -> list[Block]:
    """Row by row, whatever columns there may seem to be."""
    if not strips:
        return []
    outline = tilted_rectangle(np.vstack([strip.outline for strip in strips]), 0)
    return [Block(Kind.TEXT, outline, 0, Role.PARAGRAPH, into_rows(strips, 0))]
