"""Extra blocks for magazines, textbooks and forms. They are called like those in `blocks`."""

from collections.abc import Callable
from dataclasses import replace

import cv2
import numpy as np

from persian_ocr.page import Kind, Role
from persian_ocr.raster.geometry import Box, Pixels
from scripts.pages import art, blocks
from scripts.pages.blocks import Job, below, paragraph, single
from scripts.pages.maths import formula
from scripts.pages.pen import Pen
from scripts.pages.sheet import Item


def _outline(job: Job, box: Box, tone: int = 0) -> None:
    stroke = max(round(job.pen.size * job.rng.uniform(0.03, 0.1)), 1)
    cv2.rectangle(job.sheet.gray, (box.left, box.top), (box.right, box.bottom), (tone,), stroke)


def dots(job: Job, left: float, right: float, y: float, step: float) -> None:
    for x in np.arange(left, right, step * job.pen.size):
        centre, radius = (round(x * 8), round(y * 8)), round(job.pen.size * 0.45)
        cv2.circle(job.sheet.gray, centre, radius, (job.pen.tone,), -1, cv2.LINE_AA, 3)


def _icon(job: Job, side: int) -> Pixels:
    """A bullet, a tick box or a pictogram."""
    rng, icon = job.rng, np.zeros((side, side), np.uint8)
    middle, stroke = (side // 2, side // 2), rng.choice((-1, -1, max(side // 12, 1)))
    if (shape := rng.random()) < 0.35:
        cv2.circle(icon, middle, side // 2 - 1, (255,), stroke, cv2.LINE_AA)
    elif shape < 0.8:
        count = rng.choice((3, 4, 4, 5, 10))
        angles = np.arange(count) * 2 * np.pi / count + rng.randrange(8) * np.pi / 4
        radii = (side / 2 - 1) * np.where((count == 10) & (np.arange(count) % 2 > 0), 0.45, 1)
        corners = middle + np.column_stack([np.cos(angles), np.sin(angles)]) * radii[:, None]
        cv2.drawContours(icon, [corners.astype(np.int32)], 0, (255,), stroke, cv2.LINE_AA)
    if shape >= 0.8 or (side > job.pen.size and rng.random() < 0.6):
        figure = art.noise(rng, icon.shape, side / 4) > 0.2
        figure = np.maximum(figure, figure[:, ::-1]) if rng.random() < 0.6 else figure
        inner = np.zeros_like(icon)
        cv2.circle(inner, middle, side * 3 // 8, (255,), -1)
        icon ^= inner * figure
    return icon


def icon_list(job: Job, box: Box) -> float:
    pen, y = job.pen, float(box.top)
    icon = _icon(job, int(pen.size * job.rng.uniform(0.55, 2)))
    text = replace(box, right=int(box.right - len(icon) - pen.size * job.rng.uniform(0.35, 1)))
    for _ in range(job.rng.randint(2, 6)):
        if box.bottom - y < 2 * max(pen.pitch, len(icon)) or text.width < 5 * pen.size:
            break
        top = int(y + max(pen.pitch - len(icon), 0) / 2)
        job.sheet.stamp(icon, box.right - len(icon), top, pen.tone)
        end = paragraph(
            replace(job, indent=0), below(text, y), job.rng.randint(1, 2), Role.LIST_ITEM
        )
        y = max(end, top + len(icon) + pen.size / 3)
    return y


def contents(job: Job, box: Box) -> float:
    """Titles and page numbers, with leaders between."""
    rng, pen, y = job.rng, job.pen, float(box.top)
    step, clear = rng.uniform(0.2, 0.75), rng.uniform(0.2, 1.2) * pen.size
    for _ in range(min(rng.randint(3, 16), int(box.height / pen.pitch))):
        words = pen.fill((box.width - 5 * pen.size) * rng.uniform(0.15, 0.8))
        right = box.right - rng.choice((0, 0, pen.size))
        title = pen.set(job.sheet, words, box.left, right, y)
        number = pen.set(job.sheet, [job.number(3)], box.left, right, y, "end")
        start, end = sorted([*title.baseline[:, 0], *number.baseline[:, 0]])[1:3]
        dots(job, start + clear, end - clear / 2, title.baseline[0, 1] - 2, step)
        job.sheet.add_text([title, replace(number, continues_row=True)], Role.PARAGRAPH)
        y += pen.pitch
    return y + pen.size / 2


def form(job: Job, box: Box) -> float:
    """Labels, with their values, boxes or dotted blanks."""
    rng, pen, y = job.rng, job.pen, float(box.top)
    style, pitch = rng.choice(("box", "dots", "plain")), pen.pitch * rng.uniform(1, 1.6)
    for _ in range(min(rng.randint(3, 10), int(box.height / pitch) - 1)):
        fields = rng.randint(1, max(min(box.width // (11 * pen.size), 3), 1))
        first = len(job.sheet.items)
        for n in range(fields):
            left, right = (box.right - k * box.width / fields for k in (n + 1, n))
            words = pen.fill(pen.size * rng.uniform(2, 5))
            label = pen.set(job.sheet, [*words[:-1], words[-1] + ":"], left, right, y)
            job.sheet.add_text([label], Role.PARAGRAPH)
            end = label.baseline[0, 0] - pen.size * rng.uniform(1.3, 2)
            if pen.left_to_right or end - left < 4 * pen.size:
                continue
            blank = Box(int(left + pen.size), int(y), int(end + pen.size / 2), int(y + pen.pitch))
            if style == "dots":
                dots(job, blank.left, blank.right + pen.size / 2, label.baseline[0, 1], 0.25)
                continue
            if style == "box":
                _outline(job, blank.grown(0, -2), rng.choice((0, 120)))
            if rng.random() < 0.6:
                value = [job.number(6)] if rng.random() < 0.5 else pen.fill(3 * pen.size)
                single(
                    job, below(replace(box, right=int(end)), y), pen, Role.PARAGRAPH, "start", value
                )
        row, job.sheet.items[first:] = [item.lines[0] for item in job.sheet.items[first:]], []
        job.sheet.add_text(
            [replace(line, continues_row=n > 0) for n, line in enumerate(row)], Role.PARAGRAPH
        )
        y += pitch
    return y + pen.size / 2


def tag(job: Job, box: Box) -> float:
    """A number or a few words by themselves: bare, in a box or a ring, or light on a patch."""
    rng = job.rng
    pen = replace(job.pen.scaled(rng.uniform(0.8, 1.4)), leading=2.6)
    if box.height < pen.pitch or box.width < 9 * pen.size:
        return box.top
    number = [job.number(rng.choice((1, 2, 6, 9)))]
    words = number if rng.random() < 0.65 else pen.fill(6 * pen.size)
    width, style = pen.width(words), rng.choice(("bare", "bare", "box", "box", "ring", "dark"))
    left = rng.uniform(box.left + pen.size, box.right - width - pen.size)
    top = box.top + pen.pitch / 2 - pen.size / 2
    around = Box.around([(left, top), (left + width, top + pen.size)])
    around = around.grown(pen.size * rng.uniform(0.15, 0.8), pen.size * rng.uniform(0.08, 0.6))
    if style == "box":
        _outline(job, around, pen.tone)
    elif style == "ring":
        shape = (around.centre, (around.width * 1.25, around.height * 1.15), 0)
        cv2.ellipse(job.sheet.gray, shape, (pen.tone,), rng.randint(1, 3), cv2.LINE_AA)
    elif style == "dark" and not pen.light:
        job.sheet.gray[around.within(job.sheet.gray.shape).slices] = rng.randrange(130)
        pen = replace(pen, tone=255, light=True)
    job.sheet.add_text([pen.set(job.sheet, words, left, left + width, box.top)], Role.PARAGRAPH)
    return box.top + pen.pitch


def tags(job: Job, box: Box) -> None:
    """Fills the box with tags alone, like a sheet of tickets or labels."""
    for left in range(box.left, box.right - 12 * job.pen.size, 13 * job.pen.size):
        y, column = float(box.top), replace(box, left=left, right=left + 12 * job.pen.size)
        while box.bottom - y > 4 * job.pen.size:
            y = tag(job, below(column, y)) + job.pen.size * job.rng.uniform(0, 4)


def highlighted(job: Job, box: Box) -> float:
    """Sets a paragraph in which some words are white on black, or on a tint."""
    rng, pen, gray = job.rng, job.pen, job.sheet.gray
    count, end = len(job.sheet.items), paragraph(job, box, rng.randint(1, 4))
    for line in (line for item in job.sheet.items[count:] for line in item.lines):
        (left, y), (right, _) = line.baseline.astype(int)
        band = Box(left - 4, int(y - 0.85 * pen.size), right + 4, int(y + 0.45 * pen.size))
        band = band.within(gray.shape)
        bare = np.flatnonzero(np.ptp(gray[band.slices], axis=0) < 30) + band.left
        if rng.random() < 0.6 and not pen.light and len(bare) > 1:
            start = int(rng.choice(bare.tolist()))
            stop = int(bare[np.abs(bare - start - pen.size * rng.uniform(2, 7)).argmin()])
            patch = gray[band.top : band.bottom, start:stop]
            dark = 255 - patch * rng.uniform(0.5, 1)
            patch[:] = dark if rng.random() < 0.65 else patch * rng.uniform(0.65, 0.9)
    return end


def pull_quote(job: Job, box: Box) -> float:
    """Sets a quotation in larger bold type beside a bar."""
    rng, size = job.rng, job.pen.size
    pen = replace(job.pen.scaled(rng.uniform(1, 1.4)), face=job.bold)
    inner = below(box.grown(-size * rng.uniform(1, 1.6), 0), box.top + size // 2)
    end = paragraph(replace(job, pen=pen, indent=0, parted=0), inner, rng.randint(2, 6))
    width = int(size * rng.uniform(0.1, 0.7))
    x = rng.choice((box.left, box.right - width))
    job.sheet.rule(x, inner.top, x, max(end - width, inner.top), width, rng.randrange(160))
    return end + size * 0.7


def _code(job: Job, box: Box) -> None:
    """A square bar code."""
    cells = np.random.default_rng(job.rng.getrandbits(32)).integers(0, 2, (25, 25), np.uint8) * 255
    side = min(box.width, box.height, 7 * job.pen.size)
    ink = cv2.resize(cells, (side, side), interpolation=cv2.INTER_NEAREST)
    job.sheet.stamp(ink, box.left, box.top, job.pen.tone)
    job.sheet.items.append(
        Item(Kind.PICTURE, Box(0, 0, side, side).moved(box.left, box.top).corners)
    )


def gallery(job: Job, box: Box) -> float:
    """Pictures side by side, with little between them."""
    rng, size, y = job.rng, job.pen.size, box.top + job.pen.size // 2
    gap = int(size * rng.uniform(0.35, 1.2))
    for _ in range(rng.randint(1, 2)):
        count = max(min(rng.randint(1, 3), box.width // (6 * size)), 1)
        height = min(int(size * rng.uniform(4, 12)), box.bottom - y - size)
        if height < 4 * size or box.width < 5 * size:
            break
        step = (box.width + gap) // count
        for left in range(box.left, box.left + count * step, step):
            draw = rng.choices((blocks.picture, blocks.drawing, _code), (7, 2, 1))[0]
            draw(job, Box(left, y, left + step - gap, y + height))
        y += height + gap
    return y + size / 2


def outlined(job: Job, box: Box, pen: Pen) -> float:
    """A line of light letters with a dark rim, on whatever lies there."""
    apart = replace(job, sheet=replace(job.sheet, gray=np.zeros_like(job.sheet.gray)))
    end = single(apart, box, replace(pen, tone=255, light=True), Role.HEADING, "centre")
    side = 2 * max(round(pen.size * job.rng.uniform(0.04, 0.1)), 1) + 1
    inked = Box.of(apart.sheet.gray).grown(side).within(apart.sheet.gray.shape)
    if (letters := apart.sheet.gray[inked.slices]).size:
        rim = cv2.dilate(letters, cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (side, side)))
        job.sheet.stamp(rim, inked.left, inked.top, job.rng.randrange(50))
        job.sheet.stamp(letters, inked.left, inked.top, job.rng.uniform(215, 255))
    return end


def subtitled(job: Job, box: Box) -> float:
    """Outlined lines over a picture or a plain ground."""
    rng = job.rng
    pen = replace(job.pen.scaled(rng.uniform(1, 1.8)), face=job.bold, leading=1.5)
    place = replace(box, bottom=min(box.bottom, int(box.top + pen.pitch * rng.uniform(3, 7))))
    if min(place.height, place.width / 2) < 3 * pen.pitch:
        return box.top
    if rng.random() < 0.6:
        blocks.picture(job, place)
    else:
        job.sheet.gray[place.slices] = rng.randrange(60, 235)
    y = place.bottom - 2.5 * pen.pitch
    for _ in range(2):
        y = outlined(job, below(place, y), pen)
    return place.bottom + job.pen.size * 0.7


BLOCKS: tuple[Callable[[Job, Box], float], ...] = (
    icon_list,
    icon_list,
    contents,
    form,
    tag,
    tag,
    tag,
    highlighted,
    highlighted,
)
BLOCKS += (pull_quote, gallery, gallery, subtitled, formula)
