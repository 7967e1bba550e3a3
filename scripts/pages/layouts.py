"""Whole pages of several kinds, composed from blocks."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from persian_ocr.page import Kind, Role
from persian_ocr.raster.geometry import Box
from scripts.pages import art, blocks
from scripts.pages.blocks import Job, below
from scripts.pages.sheet import Sheet
from scripts.pages.tables import table

Block = Callable[[Job, Box], float]
_PICTURE, _DRAWING = (partial(blocks.figure, kind=kind) for kind in (Kind.PICTURE, Kind.DRAWING))
_PROSE: tuple[Block, ...] = (blocks.heading,)
_MAGAZINE: tuple[Block, ...] = (
    blocks.heading,
    _PICTURE,
    _PICTURE,
    blocks.boxed,
    blocks.boxed,
    _DRAWING,
)
_REPORT: tuple[Block, ...] = (table, table, table, _DRAWING, _DRAWING, _PICTURE, blocks.heading)


def flow(job: Job, box: Box, extras: tuple[Block, ...], chance: float) -> None:
    """Fills a column with paragraphs. With probability `chance`, an extra block follows each."""
    y = float(box.top)
    while box.bottom - y >= 2 * job.pen.pitch:
        if extras and job.rng.random() < chance and box.bottom - y > 6 * job.pen.pitch:
            choice = (blocks.listing, blocks.divider) if job.sometimes(0.14) else extras
            choice = job.furniture if job.furniture and job.sometimes(0.33) else choice
            y = job.rng.choice(choice)(job, below(box, y))
        if not job.sometimes(0.15):
            y = blocks.paragraph(job, below(box, y))


def columns(job: Job, box: Box, count: int, extras: tuple[Block, ...], chance: float) -> None:
    rng, size = job.rng, job.pen.size
    count = max(1, min(count, box.width // (10 * size)))
    gutter, ruled = size * rng.uniform(0.55 if job.varied else 1.1, 2.2), rng.random() < 0.3
    width = (box.width + gutter) / count
    for n in range(count):
        right = box.right - n * width
        shift = rng.randrange(size) if job.sometimes(0.3) else 0
        flow(
            job,
            below(
                Box(int(right - width + gutter), box.top, int(right), box.bottom), box.top + shift
            ),
            extras,
            chance,
        )
        if ruled and n:
            job.sheet.rule(
                right + gutter / 2, box.top, right + gutter / 2, box.bottom, max(size // 18, 1)
            )


def book(job: Job, box: Box, extras: tuple[Block, ...] = _PROSE, chance: float = 0.3) -> None:
    """Sets a book page with a running head, a page number and footnotes."""
    rng, small = job.rng, job.pen.scaled(0.8)
    head = replace(box, left=box.left + box.width // 3)
    y = blocks.single(job, head, small, Role.HEADER, "start")
    number_on_top = rng.random() < 0.6
    if number_on_top:
        blocks.single(job, box, small, Role.PAGE_NUMBER, "end", [job.number(3)])
    if rng.random() < 0.6:
        job.sheet.rule(box.left, y, box.right, y, 2)
    notes = rng.randint(0, 3)
    foot = int(box.bottom - (2 * notes + 2) * small.pitch)
    body = Box(box.left, int(y + job.pen.size * 1.2), box.right, foot)
    if job.sometimes(0.2):
        body = replace(body, left=body.left + 6 * small.size)
        for top in range(
            body.top, body.bottom - 6 * small.size, int(job.pen.pitch * rng.randint(5, 9))
        ):
            margin = Box(
                box.left, top, int(body.left - job.pen.size * rng.uniform(0.6, 1.3)), body.bottom
            )
            if rng.random() < 0.5:
                blocks.single(job, margin, small, Role.MARGINAL_NOTE, "start", [job.number(2)])
            else:
                blocks.paragraph(replace(job, pen=small, indent=0), margin, 2, Role.MARGINAL_NOTE)
    flow(replace(job, parted=0) if body.left > box.left else job, body, extras, chance)
    if notes:
        job.sheet.rule(box.right - box.width / 3, foot, box.right, foot, 2)
    y = foot + small.size / 2
    for _ in range(notes):
        y = blocks.paragraph(
            replace(job, pen=small, indent=0, parted=0),
            below(box, y),
            rng.randint(1, 2),
            Role.FOOTNOTE,
        )
    if not number_on_top:
        blocks.single(
            job,
            below(box, box.bottom - small.pitch - 1),
            small,
            Role.PAGE_NUMBER,
            "centre",
            [job.number(3)],
        )


def poems(job: Job, box: Box) -> None:
    flow(job, below(box, blocks.heading(job, box)), (blocks.verse,), 0.9)


def magazine(job: Job, box: Box) -> None:
    y = blocks.heading(job, box, job.rng.uniform(1.8, 5 if job.varied else 2.6))
    columns(job, below(box, y), job.rng.randint(2, 3), _MAGAZINE, 0.45)


def newspaper(job: Job, box: Box) -> None:
    """One story across the page, and two side by side under it."""
    rng, size = job.rng, job.pen.size
    y, x = int(box.top + box.height * rng.uniform(0.4, 0.55)), int(box.centre[0])
    stories = (
        replace(box, bottom=y - size),
        Box(x + size, y + size, box.right, box.bottom),
        Box(box.left, y + size, x - size, box.bottom),
    )
    job.sheet.rule(box.left, y, box.right, y, max(size // 12, 1))
    for story, count, scale in zip(
        stories, (4, 2, 2), (rng.uniform(2.2, 4), 1.7, 1.7), strict=True
    ):
        columns(job, below(story, blocks.heading(job, story, scale)), count, (_PICTURE,), 0.25)


def masthead(job: Job, box: Box) -> float:
    """Sets an emblem or a title with short lines on both sides, as on a newspaper or letterhead."""
    rng, size = job.rng, job.pen.size
    ear, height = int(box.width * rng.uniform(0.2, 0.33)), size * rng.randint(5, 16)
    if ear < 6 * size or box.height < 2 * height:
        return box.top
    top, align = replace(box, bottom=box.top + height), rng.choice(("centre", "centre", "start"))
    middle = replace(top, left=box.left + ear, right=box.right - ear).grown(-size)
    rng.choice((blocks.picture, blocks.drawing))(job, middle)
    for side in (replace(top, left=box.right - ear), replace(top, right=box.left + ear)):
        base = job.latin if job.latin and rng.random() < 0.3 else job.pen
        y = side.top + size * rng.random()
        while side.bottom - y > 2 * size:
            pen = base.scaled(rng.uniform(0.7, 1))
            words = pen.fill(ear * rng.uniform(0.4, 0.95))
            y = blocks.single(job, below(side, y), pen, Role.PARAGRAPH, align, words)
            if rng.random() < 0.25:
                job.sheet.rule(side.left + ear / 3, y + 2, side.right - ear / 3, y + 2, 2)
                y += size * rng.uniform(0.4, 1)
    if rng.random() < 0.6:
        job.sheet.rule(box.left, top.bottom + 2, box.right, top.bottom + 2, 2)
    return top.bottom + size


def broadsheet(job: Job, box: Box) -> None:
    """Bands of stories, in narrow columns of little else than prose."""
    rng, size = job.rng, job.pen.size
    box = below(box, masthead(job, box)) if rng.random() < 0.4 else box
    measure, bands = size * rng.uniform(11, 30), rng.randint(1, 3)
    for n in range(bands):
        band = replace(box, bottom=box.top + (n + 1) * box.height // bands - size)
        band = below(band, box.top + n * box.height // bands + size * (n > 0))
        if n and rng.random() < 0.7:
            job.sheet.rule(box.left, band.top - size, box.right, band.top - size, 2)
        x, half = int(box.centre[0]), size * rng.uniform(0.5, 1.2)
        halves = replace(band, left=int(x + half)), replace(band, right=int(x - half))
        for story in halves if rng.random() < 0.4 else (band,):
            story = below(story, blocks.heading(job, story, rng.uniform(1.4, 3)))
            count = round(story.width / measure)
            columns(job, story, count, (_PICTURE, blocks.heading), rng.uniform(0, 0.3))


def report(job: Job, box: Box) -> None:
    columns(job, below(box, blocks.heading(job, box, 1.7)), job.rng.randint(1, 2), _REPORT, 0.85)


def feature(job: Job, box: Box) -> None:
    """Framed, under a title set in a picture, with text wrapped round other pictures."""
    art.frame(job.rng, job.sheet, box, job.pen.size, plain=not job.varied)
    box = box.grown(-job.pen.size * job.rng.uniform(0.8, 1.6))
    banner = replace(box, bottom=box.top + box.height // 4)
    blocks.picture(job, banner, titled=True)
    flow(job, below(box, banner.bottom + job.pen.size), (blocks.wrapped,), 0.6)


def clippings(job: Job, box: Box) -> None:
    """Four stories, each pasted at its own angle."""
    rng, width, height = job.rng, box.width // 2, box.height // 2
    most = 40 if job.sometimes(0.3) else 14
    for top in (box.top, box.top + height):
        for left in (box.left + width, box.left):
            tilt = rng.uniform(-most, most)
            share = 0.86 - min(abs(tilt), 25) / 90
            cutting = replace(job, sheet=Sheet.blank(int(width * share), int(height * share * 0.9)))
            area = Box(0, 0, *cutting.sheet.gray.shape[::-1]).grown(-4)
            flow(cutting, below(area, blocks.heading(cutting, area)), (), 0)
            piece = cutting.sheet.tilted(tilt)
            job.sheet.paste(
                piece,
                left + (width - piece.gray.shape[1]) // 2,
                top + (height - len(piece.gray)) // 2,
            )


def spread(job: Job, box: Box) -> None:
    """Two book pages, each with its own skew."""
    width = box.width // 2
    for left in (box.left + width, box.left):
        half = replace(job, sheet=Sheet.blank(width, box.height))
        book(half, Box(0, 0, width, box.height).grown(-2 * job.pen.size, -4))
        job.sheet.paste(half.sheet.tilted(job.rng.uniform(-1.5, 1.5)), left, box.top)


def old_print(job: Job, box: Box) -> None:
    """Sets tightly spaced lines that touch each other and their frame."""
    rng = job.rng
    pen = replace(
        job.pen, leading=rng.uniform(0.8 if job.varied else 0.92, 1.3), space=rng.uniform(0.02, 0.2)
    )
    art.frame(rng, job.sheet, box.grown(pen.size * rng.uniform(0, 0.5)), pen.size, plain=True)
    job = replace(job, pen=pen, indent=0, parted=0, justified=True)
    y = float(box.top)
    while box.bottom - y > 2 * pen.pitch:
        y = (blocks.verse if rng.random() < 0.15 else blocks.paragraph)(
            job, below(box, y), rng.randint(4, 25)
        )


def title(job: Job, box: Box) -> None:
    """Lines of many sizes, as on a title page or a poster."""
    rng, y, spaced = job.rng, float(box.top), job.rng.choice((0, 0, 3))
    align = rng.choice(("start", "centre"))
    while y < box.bottom:
        pen = replace(job.pen, face=rng.choice((job.bold, job.pen.face))).scaled(
            rng.uniform(0.75, 1.7) + spaced * rng.random() ** 2
        )
        words = pen.fill(box.width * rng.uniform(0.3, 1))
        y = (
            blocks.single(job, below(box, y), pen, Role.PARAGRAPH, align, words)
            + spaced * rng.random() * job.pen.pitch
        )
        y = max(y, box.bottom) if y + pen.pitch > box.bottom else y


LAYOUTS: dict[str, Callable[[Job, Box], None]] = {
    layout.__name__: layout
    for layout in (
        book,
        poems,
        magazine,
        newspaper,
        report,
        feature,
        clippings,
        spread,
        old_print,
        title,
    )
}
