"""Blocks of text and figures. Each is set at the top of a box, and returns the y where it ends."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from random import Random

import cv2
import numpy as np

from persian_ocr.page import Kind, Role
from persian_ocr.raster.geometry import Box
from scripts.pages import art
from scripts.pages.fonts import Face
from scripts.pages.pen import Pen
from scripts.pages.sheet import Item, SetLine, Sheet


@dataclass(frozen=True)
class Job:
    """A sheet being drawn, with the style that all its blocks share."""

    rng: Random
    sheet: Sheet
    pen: Pen
    bold: Face
    digits: str
    justified: bool = True
    indent: float = 1.2  # of a paragraph's first line, in type sizes
    parted: float = 0.3  # space between paragraphs, in line pitches
    photographs: tuple[Path, ...] = ()
    cut_outs: tuple[Path, ...] = ()
    varied: bool = False  # whether to add the rarer and rougher variants, for training
    # Extra kinds of block that any column may hold.
    furniture: tuple[Callable[["Job", Box], float], ...] = ()

    latin: Pen | None = None  # for English beside the page's own language

    def number(self, most: int = 4) -> str:
        return self.rng.choice(self.digits[1:]) + "".join(
            self.rng.choices(self.digits, k=self.rng.randrange(most))
        )

    def sometimes(self, chance: float) -> bool:
        return self.varied and self.rng.random() < chance


def below(box: Box, y: float) -> Box:
    return replace(box, top=min(round(y), box.bottom))


def _ended(job: Job, words: list[str]) -> list[str]:
    if not job.sometimes(0.85):
        return words
    return [*words[:-1], words[-1].rstrip("،.:؛؟!") + job.rng.choice("........:؟")]


def paragraph(
    job: Job, box: Box, rows: int = 0, role: Role = Role.PARAGRAPH, around: Box | None = None
) -> float:
    """Sets a paragraph. It wraps round the box `around`, if that is given."""
    rng, pen = job.rng, job.pen
    rows = min(rows or rng.randint(2, 9), int(box.height / pen.pitch))
    lines = []
    for n in range(rows):
        top, left, right = box.top + n * pen.pitch, float(box.left), float(box.right)
        if around and top < around.bottom:
            left, right = (
                (left, around.left) if around.centre[0] > box.centre[0] else (around.right, right)
            )
        if n == 0:
            left, right = (
                (left + job.indent * pen.size, right)
                if pen.left_to_right
                else (left, right - job.indent * pen.size)
            )
        last = n == rows - 1
        words = pen.fill(
            (right - left) * (rng.uniform(0.1, 1 if job.varied else 0.85) if last else 1)
        )
        words = _ended(job, words) if last else words
        lines.append(
            pen.set(
                job.sheet,
                words,
                left,
                right,
                top,
                "full" if job.justified and not last else "start",
            )
        )
    job.sheet.add_text(lines, role)
    return box.top + (rows + job.parted) * pen.pitch


def single(
    job: Job, box: Box, pen: Pen, role: Role, align: str, words: list[str] | None = None
) -> float:
    if box.height >= pen.pitch:
        words = words or pen.fill(min(box.width * job.rng.uniform(0.3, 0.85), pen.size * 16))
        job.sheet.add_text([pen.set(job.sheet, words, box.left, box.right, box.top, align)], role)
    return box.top + pen.pitch


def item(
    job: Job, box: Box, marker: str, hang: float, rows: int, role: Role = Role.LIST_ITEM
) -> float:
    """Sets a list item with a hanging indent of `hang` px."""
    pen, lines = job.pen, list[SetLine]()
    rows = min(rows, int(box.height / pen.pitch)) * (box.width > hang + 6 * pen.size)
    for n in range(rows):
        top, last = box.top + n * pen.pitch, n == rows - 1
        marker_width = pen.width([marker]) + pen.size / 4 if marker else 0
        inset = hang if n else max(hang, marker_width) if marker else 0
        left, right = (
            (box.left + inset, box.right) if pen.left_to_right else (box.left, box.right - inset)
        )
        words = pen.fill((right - left) * (job.rng.uniform(0.15, 1) if last else 1))
        words = _ended(job, words) if last and job.sometimes(0.6) else words
        line = pen.set(
            job.sheet, words, left, right, top, "full" if job.justified and not last else "start"
        )
        if marker and not n:
            opening = pen.set(job.sheet, [marker], box.left, box.right, top)
            whole = Box.around(np.vstack([line.outline, opening.outline]))
            baseline = np.array(
                [(whole.left + 2, line.baseline[0, 1]), (whole.right - 2, line.baseline[0, 1])]
            )
            line = replace(
                line, text=f"{marker} {line.text}", outline=whole.corners, baseline=baseline
            )
        lines.append(line)
    job.sheet.add_text(lines, role if marker else Role.PARAGRAPH)
    return box.top + (rows + job.parted) * pen.pitch


def caption(job: Job, box: Box, of: str) -> float:
    """Sets a numbered caption. `of` is "figure" or "table"."""
    rng = job.rng
    pen = replace(job.pen, face=rng.choice((job.bold, job.pen.face))).scaled(rng.uniform(0.75, 1))
    names = {"figure": ("شکل", "نمودار", "الشكل", "تصویر"), "table": ("جدول", "جدول", "الجدول")}[of]
    number = rng.choice(("{}", "{}-{}", "({}-{})", "{}-{}:", "{}.")).format(
        job.number(1), job.number(1)
    )
    opening, lines = [of.title() if pen.left_to_right else rng.choice(names), number], []
    rows = min(rng.choice((1, 1, 1, 2)), int(box.height / pen.pitch)) * (box.width > 9 * pen.size)
    for n in range(rows):
        words = opening * (not n) + pen.fill(
            (box.width - 6 * pen.size) * (rng.uniform(0.2, 0.9) if n == rows - 1 else 1)
        )
        lines.append(
            pen.set(job.sheet, words, box.left, box.right, box.top + n * pen.pitch, "centre")
        )
    job.sheet.add_text(lines, Role.CAPTION)
    return box.top + rows * pen.pitch


def heading(job: Job, box: Box, scale: float = 0) -> float:
    rng = job.rng
    pen = replace(job.pen, face=job.bold, leading=rng.uniform(1.4, 1.9))
    pen = pen.scaled(min(scale or rng.uniform(1.1, 1.6), box.width / 5 / pen.size))
    if job.sometimes(0.3) and box.height > pen.pitch:
        dark = rng.random() < 0.65
        box = replace(box, left=box.left + int(box.width * rng.choice((0, rng.uniform(0, 0.5)))))
        band = replace(box, bottom=box.top + int(pen.pitch))
        job.sheet.gray[band.slices] = art.ground(rng, job.sheet.gray[band.slices].shape, dark)
        pen, box = replace(pen, tone=255 * dark, light=dark), box.grown(-pen.size / 2, 0)
    end = single(job, box, pen, Role.HEADING, rng.choice(("start", "start", "centre")))
    if job.sometimes(0.1) and end < box.bottom:
        y = end - 0.2 * pen.size
        job.sheet.rule(box.left, y, box.right, y, 2, pen.tone)
    return end + job.pen.size * rng.uniform(0.1, 0.6)


def verse(job: Job, box: Box, rows: int = 0) -> float:
    rng, pen = job.rng, job.pen
    gap = pen.size * rng.uniform(1.3 if job.varied else 2.5, 5)
    half = min((box.width - gap) / 2, pen.size * rng.uniform(9, 17))
    rows = min(rows or rng.randint(2, 10), int(box.height / pen.pitch))
    middle, starred = box.centre[0], job.sometimes(0.1)
    lines: list[SetLine] = []
    for n in range(rows):
        top = box.top + n * pen.pitch
        for left in (middle + gap / 2, middle - gap / 2 - half):
            line = pen.set(job.sheet, pen.fill(half), left, left + half, top, "full")
            lines.append(replace(line, continues_row=left < middle))
        if starred:
            cv2.drawMarker(
                job.sheet.gray,
                (int(middle), int(top + pen.pitch / 2)),
                (pen.tone,),
                cv2.MARKER_STAR,
                pen.size // 3,
            )
    job.sheet.add_text(lines, Role.VERSE)
    return box.top + (rows + job.parted) * pen.pitch


def listing(job: Job, box: Box) -> float:
    """Numbered or bulleted entries."""
    rng, pen, y = job.rng, job.pen, float(box.top)
    numbered = rng.random() < 0.5
    for _ in range(min(rng.randint(3, 9), int(box.height / pen.pitch))):
        words = pen.fill((box.width - 4 * pen.size) * rng.uniform(0.25, 0.95))
        words = [job.number(2) + rng.choice("-.") if numbered else "•", *words]
        y = single(job, below(box, y), pen, Role.LIST_ITEM, "start", words)
    return y + job.parted * pen.pitch


def divider(job: Job, box: Box) -> float:
    """A row of ornaments."""
    unit, inset = art.motif(job.rng, job.pen.size), int(box.width * job.rng.uniform(0, 0.35))
    for x in range(box.left + inset, box.right - inset - unit.shape[1], unit.shape[1]):
        job.sheet.stamp(unit, x, box.top + job.pen.size // 3, job.pen.tone)
    return box.top + len(unit) + job.pen.size * 0.7


def boxed(job: Job, box: Box, style: str = "") -> float:
    """A paragraph in a frame, on a tint, or light on dark."""
    rng, pen = job.rng, job.pen
    pad = pen.size * rng.uniform(0.4, 1.1)
    rows = min(rng.randint(2, 6), int((box.height - 2 * pad - pen.size) / pen.pitch))
    if rows < 1:
        return box.top
    top = box.top + pen.size // 2
    outer = replace(box, top=top, bottom=int(top + rows * pen.pitch + 2 * pad) + 2)
    style = style or rng.choice(("frame", "tint", "dark"))
    if style != "frame":
        job.sheet.gray[outer.slices] = art.ground(
            rng, job.sheet.gray[outer.slices].shape, style == "dark"
        )
        pen = replace(pen, tone=255 * (style == "dark"), light=style == "dark")
    if style == "frame" or job.sometimes(0.3):
        art.frame(
            rng, job.sheet, outer.grown(-pen.size / 4), pen.size // 2, plain=not job.sometimes(0.4)
        )
    paragraph(replace(job, pen=pen, indent=0), outer.grown(-pad - pen.size / 4, 1 - pad), rows)
    return outer.bottom + pen.size * rng.uniform(0.5, 1)


def picture(job: Job, box: Box, titled: bool = False) -> None:
    """Fills the box with a photograph."""
    rng, sheet = job.rng, job.sheet
    tones = art.photograph(rng, box.width, box.height, job.photographs)
    coverage = np.full_like(tones, 255)
    if not titled and job.sometimes(0.2):
        tones, coverage = art.cut_out(rng, box.width, box.height, job.cut_outs) or (tones, coverage)
    elif not titled and job.sometimes(0.1):
        coverage = cv2.ellipse(
            coverage * 0, ((box.width / 2, box.height / 2), (box.width, box.height), 0), (255,), -1
        )
    dark = not job.sometimes(0.3)
    if titled:
        tones = (tones * rng.uniform(0.4, 0.7) if dark else 255 - (255 - tones) * 0.45).astype(
            np.uint8
        )
    sheet.stamp(
        coverage, box.left, box.top, art.screened(rng, tones) if job.sometimes(0.3) else tones
    )
    if (points := cv2.findNonZero(coverage)) is not None:
        sheet.items.append(
            Item(Kind.PICTURE, cv2.convexHull(points).reshape(-1, 2) + (box.left, box.top))
        )
    if titled:
        pen = replace(job.pen, face=job.bold, tone=255 * dark, light=dark, leading=1.3)
        pen = pen.scaled(min(rng.uniform(1.2, 3.2), box.width / 7 / pen.size))
        inner = below(box.grown(-pen.size / 2), box.top + box.height * rng.uniform(0.15, 0.6))
        single(job, inner, pen, Role.HEADING, rng.choice(("start", "centre")))


def drawing(job: Job, box: Box) -> None:
    """Fills the box with a line drawing."""
    rng = job.rng
    stroke = max(1, round(job.pen.size * rng.uniform(0.04, 0.11)))
    ink = art.drawing(rng, box.width, box.height, stroke, job.photographs)
    job.sheet.stamp(ink, box.left, box.top, job.pen.tone)
    if ink.any():
        job.sheet.items.append(Item(Kind.DRAWING, Box.of(ink).corners + (box.left, box.top)))
    pen = replace(job.pen.scaled(0.8), leading=1.2)
    for _ in range(12 if job.sometimes(0.4) else 0):  # labels, where there is room
        words = [job.number(3) if rng.random() < 0.4 else pen.words.take()]
        x, y = rng.randrange(box.width), rng.randrange(box.height)
        spot = Box(x, y, x + int(pen.width(words)) + pen.size, y + int(pen.pitch) + 1)
        if spot.share_in(Box.of(ink)) == 1 and not ink[spot.slices].any():
            ink[spot.slices] = 1
            single(
                job,
                Box.around(spot.corners + (box.left, box.top)),
                pen,
                Role.PARAGRAPH,
                "centre",
                words,
            )


def figure(job: Job, box: Box, kind: Kind) -> float:
    """A picture or drawing with its caption."""
    rng, size = job.rng, job.pen.size
    width = int(
        box.width * (1 if box.width < 25 * size and rng.random() < 0.7 else rng.uniform(0.45, 1))
    )
    height = int(min(width * rng.uniform(0.4, 0.95), box.height - 3 * size, 22 * size))
    if min(height, width) < 4 * size:
        return box.top
    left, top = box.left + (box.width - width) // 2, box.top + int(size * rng.uniform(0.3, 0.8))
    place = Box(left, top, left + width, top + height)
    if kind is Kind.PICTURE:
        picture(job, place, titled=job.sometimes(0.12))
    else:
        drawing(job, place)
    y = place.bottom + size * rng.uniform(0.1, 0.4)
    if not job.sometimes(0.3):
        y = single(
            job,
            below(replace(place, bottom=box.bottom), y),
            job.pen.scaled(0.82),
            Role.CAPTION,
            "centre",
        )
    return y + size * rng.uniform(0.5, 1)


def wrapped(job: Job, box: Box) -> float:
    """A paragraph that runs round a picture."""
    rng, pen = job.rng, job.pen
    width, rows = int(box.width * rng.uniform(0.3, 0.5)), rng.randint(4, 8)
    if box.height < (rows + 3) * pen.pitch or box.width - width < 9 * pen.size:
        return box.top
    left = rng.choice((box.left, box.right - width))
    place = Box(
        left, box.top + pen.size // 3, left + width, int(box.top + (rows - 0.3) * pen.pitch)
    )
    picture(job, place)
    return paragraph(
        job, box, rows + rng.randint(1, 3), around=place.grown(pen.size * rng.uniform(0.6, 1.2), 0)
    )
