"""Figures with many words in them: charts, flow charts and screenshots.

In the truth, the words belong to the figure and are not body text.
"""

from dataclasses import replace
from itertools import pairwise

import cv2
import numpy as np

from persian_ocr.page import Kind, Role
from persian_ocr.raster.geometry import Box
from scripts.pages.blocks import Job, below, caption
from scripts.pages.pen import Pen
from scripts.pages.sheet import Item


def _label(job: Job, pen: Pen, words: list[str], x: float, y: float, align: str = "centre") -> None:
    """Draws a label that is aligned to the point (x, y)."""
    width = pen.width(words)
    left = x - width * {"centre": 0.5, "right": 1, "left": 0}[align]
    job.sheet.add_text(
        [pen.set(job.sheet, words, left, left + width, y - pen.pitch / 2)], Role.PARAGRAPH
    )


def _plot(job: Job, box: Box, pen: Pen) -> None:
    rng, gray, size = job.rng, job.sheet.gray, pen.size
    titled, legend = rng.random() < 0.5, rng.random() < 0.5
    if titled:
        _label(job, pen, pen.fill(box.width / 2), box.centre[0], box.top + size)
    plot = Box(
        box.left + 3 * size,
        box.top + size * (1 + 2 * titled),
        box.right - size,
        box.bottom - size * (2 + 2 * legend),
    )
    lined, tone = rng.random() < 0.7, rng.choice((0, 120, 200))
    for y in np.linspace(
        plot.top, plot.bottom, max(min(rng.randint(4, 9), plot.height // (2 * size)), 2)
    ):
        _label(job, pen, [job.number(3)], plot.left - size / 3, y, "right")
        job.sheet.rule(
            plot.left, y, plot.right if lined or y == plot.bottom else plot.left + 5, y, 1, tone
        )
    if rng.random() < 0.6:
        job.sheet.rule(plot.left, plot.top, plot.left, plot.bottom, 1, tone)
    count = max(min(rng.randint(3, 10), plot.width // (4 * size)), 2)
    step, bars, named = plot.width / count, rng.random() < 0.6, rng.random() < 0.5
    xs, tones = (
        plot.left + step * (np.arange(count) + 0.5),
        [rng.randint(30, 190) for _ in range(rng.randint(1, 3))],
    )
    for x in xs:
        _label(job, pen, pen.fill(step * 0.7) if named else [job.number(3)], x, plot.bottom + size)
    for k, shade in enumerate(tones):
        tops = [plot.bottom - plot.height * rng.uniform(0.1, 0.9) for _ in xs]
        wide = step * 0.7 / len(tones)
        for x, top in zip(xs - 0.35 * step + k * wide, tops, strict=True) if bars else ():
            cv2.rectangle(
                gray, (int(x), int(top)), (int(x + 0.85 * wide), plot.bottom), (shade,), -1
            )
        if not bars:
            cv2.polylines(
                gray,
                [np.column_stack([xs, tops]).astype(np.int32)],
                False,
                (shade,),
                rng.randint(1, 4),
                cv2.LINE_AA,
            )
        if legend:
            x = plot.left + plot.width * (k + 0.7) / (len(tones) + 1)
            job.sheet.rule(
                x - size,
                box.bottom - 1.2 * size,
                x - size,
                box.bottom - 1.2 * size,
                size // 2,
                shade,
            )
            _label(job, pen, pen.fill(plot.width / 6), x, box.bottom - size, "left")


def _flow_chart(job: Job, box: Box, pen: Pen) -> None:
    rng, gray = job.rng, job.sheet.gray
    rows = max(min(rng.randint(2, 6), int(box.height / (3.8 * pen.size))), 1)
    stroke, fill, above = rng.randint(1, 3), rng.choice((None, None, 225, 190, 80)), list[Box]()
    pen = replace(pen, tone=255, light=True) if fill == 80 else pen
    for top, bottom in pairwise(np.linspace(box.top, box.bottom + 1.4 * pen.size, rows + 1)):
        count, row = max(min(rng.randint(1, 4), box.width // (7 * pen.size)), 1), []
        for left, right in pairwise(np.linspace(box.left, box.right, count + 1)):
            node = Box.around(
                [(left, top), (right, min(bottom - 1.4 * pen.size, top + 4 * pen.size))]
            )
            row.append(
                node := node.grown(
                    -max(pen.size / 2, node.width / 2 - pen.size * rng.uniform(3, 6)), 0
                )
            )
            oval = rng.random() < 0.25
            for tone, width in ((fill, -1), (0, stroke)):
                if tone is not None and oval:
                    cv2.ellipse(
                        gray,
                        (node.centre, (node.width, node.height), 0),
                        (tone,),
                        width,
                        cv2.LINE_AA,
                    )
                elif tone is not None:
                    cv2.rectangle(
                        gray, (node.left, node.top), (node.right, node.bottom), (tone,), width
                    )
            for dy in (-0.6, 0.6) if node.height > 3 * pen.size and rng.random() < 0.5 else (0,):
                _label(
                    job,
                    pen,
                    pen.fill(node.width * 0.7),
                    node.centre[0],
                    node.centre[1] + dy * pen.size,
                )
            if above:
                start = min(above, key=lambda other: abs(other.centre[0] - node.centre[0]))
                ends = (int(start.centre[0]), start.bottom), (int(node.centre[0]), node.top)
                cv2.arrowedLine(
                    gray,
                    *ends,
                    (0,),
                    stroke,
                    cv2.LINE_AA,
                    tipLength=10 / max(np.hypot(*np.subtract(*ends)), 10),
                )
        above = row


def _screenshot(job: Job, box: Box, pen: Pen) -> None:
    rng, gray, size = job.rng, job.sheet.gray, pen.size
    dark = rng.random() < 0.3
    gray[box.slices] = rng.randint(20, 60) if dark else rng.randint(225, 250)
    gray[box.top : box.top + 2 * size, box.left : box.right] = rng.randint(60, 210)
    pen = replace(
        job.rng.choice((pen, (job.latin or pen).scaled(0.65))), tone=230 * dark, light=dark
    )
    cv2.rectangle(gray, (box.left, box.top), (box.right, box.bottom), (110,), 1)
    for y in np.arange(box.top + 3.5 * size, box.bottom - size, size * rng.uniform(1.5, 3)):
        x = box.left + size * rng.choice((1, 1, 3))
        while x < box.right - 8 * size and rng.random() < 0.85:
            width = min(size * rng.uniform(3, 14), box.right - x - 2 * size)
            if rng.random() < 0.4:
                cv2.rectangle(
                    gray,
                    (int(x - 5), int(y - 0.7 * size)),
                    (int(x + width), int(y + 0.7 * size)),
                    (140,),
                    1,
                )
            _label(job, pen, pen.fill(width * 0.9), x, y, "left")
            x += round(width + size * rng.uniform(1, 5))


def labelled_figure(job: Job, box: Box) -> float:
    rng, size = job.rng, job.pen.size
    width = int(box.width * rng.uniform(0.55, 1))
    height = int(min(width * rng.uniform(0.4, 0.9), box.height - 4 * size, 24 * size))
    if height < 8 * size or width < 14 * size or job.pen.light:
        return box.top
    left, top = box.left + (box.width - width) // 2, box.top + size // 2
    place, draw = (
        Box(left, top, left + width, top + height),
        rng.choice((_plot, _plot, _flow_chart, _flow_chart, _screenshot)),
    )
    first, before = len(job.sheet.items), job.sheet.gray[place.slices].copy()
    draw(job, place, replace(job.pen.scaled(rng.uniform(0.6, 0.95)), leading=1.2))
    if draw is _plot and rng.random() < 0.5:
        cv2.rectangle(
            job.sheet.gray,
            (left, top),
            (place.right - 1, place.bottom - 1),
            (rng.choice((0, 170)),),
            1,
        )
    drawn = Box.of(job.sheet.gray[place.slices] != before).moved(left, top)
    job.sheet.items.insert(
        first, Item(Kind.PICTURE if draw is _screenshot else Kind.DRAWING, drawn.corners)
    )
    y = place.bottom + size * rng.uniform(0.1, 0.8)
    return (caption(job, below(box, y), "figure") if rng.random() < 0.8 else y) + size / 2
