"""Blocks for filled-in forms and official letters. They are called like those in `blocks`."""

from collections.abc import Callable
from dataclasses import replace

import cv2
import numpy as np

from persian_ocr.page import Role
from persian_ocr.raster.geometry import Box
from scripts.pages.blocks import Job, paragraph
from scripts.pages.furniture import dots
from scripts.pages.litter import scribble
from scripts.pages.office import signature
from scripts.pages.sheet import SetLine

# Draws a value into a blank at a given baseline.
_Filler = Callable[[Job, Box, float], SetLine | None]


def _comb(job: Job, blank: Box, baseline: float) -> SetLine | None:
    """A row of boxes, with a digit in each or in none."""
    rng, pen = job.rng, job.pen
    step, gap = pen.size * rng.uniform(1, 1.8), pen.size * rng.choice((0, 0, 0.15, 0.3))
    count, filled = min(rng.randint(3, 12), int(blank.width / step)), rng.random() < 0.8
    height, digits = min(step * rng.uniform(0.9, 1.2), 0.95 * pen.pitch), []
    stroke = rng.choice((1, 1, 2))
    for n in range(count, 0, -1):
        left, top = blank.right - n * step, baseline - 0.25 * pen.size - height / 2
        corners = (round(left), round(top)), (round(left + step - gap), round(top + height))
        cv2.rectangle(job.sheet.gray, *corners, (pen.tone,), stroke)
        if filled:
            digit = [rng.choice(job.digits)]
            digits.append(pen.set(job.sheet, digit, left, left + step - gap, blank.top, "centre"))
    if not digits:
        return None
    return replace(
        digits[0],
        text="".join(digit.text for digit in digits),
        outline=Box.around(np.vstack([digit.outline for digit in digits])).corners,
        baseline=np.array([digits[0].baseline[0], digits[-1].baseline[1]]),
    )


def _dotted(job: Job, blank: Box, baseline: float) -> SetLine | None:
    """A value typed on a dotted line, or a little above it."""
    rng, pen = job.rng, job.pen
    dots(job, blank.left, blank.right, baseline, rng.uniform(0.18, 0.35))
    words = [job.number(8)] if rng.random() < 0.4 else pen.fill(blank.width * rng.uniform(0.2, 0.6))
    right = blank.right - max(blank.width - pen.width(words), 0) * rng.uniform(0, 0.6)
    return pen.set(job.sheet, words, blank.left, right, blank.top - pen.size * rng.uniform(0, 0.35))


def _fields(job: Job, box: Box, fill: _Filler) -> float:
    rng, pen, y = job.rng, job.pen, float(box.top)
    pitch = max(pen.pitch, 1.7 * pen.size) * rng.uniform(1, 1.4)
    if pen.left_to_right or box.width < 13 * pen.size:
        return paragraph(job, box)
    for _ in range(min(rng.randint(2, 6), int(box.height / pitch) - 1)):
        words = pen.fill(pen.size * rng.uniform(2, 5))
        label = pen.set(job.sheet, [*words[:-1], words[-1] + ":"], box.left, box.right, y)
        end, baseline = label.baseline[0] - (pen.size * rng.uniform(0.3, 1), 0)
        start = max(box.left, end - pen.size * rng.uniform(8, 24))
        value = fill(job, Box(int(start), int(y), int(end), int(y + pitch)), baseline)
        row = [label, replace(value, continues_row=True)] if value else [label]
        job.sheet.add_text(row, Role.PARAGRAPH)
        y += pitch
    return y + pen.size / 2


def combs(job: Job, box: Box) -> float:
    return _fields(job, box, _comb)


def dotted_lines(job: Job, box: Box) -> float:
    return _fields(job, box, _dotted)


def redacted(job: Job, box: Box) -> float:
    """A paragraph with black bars over some words. Its lines run on through them."""
    rng, pen, gray = job.rng, job.pen, job.sheet.gray
    count, end = len(job.sheet.items), paragraph(job, box, rng.randint(2, 5))
    above, beneath = rng.uniform(0.65, 0.85) * pen.size, rng.uniform(0.3, 0.4) * pen.size
    for line in (line for item in job.sheet.items[count:] for line in item.lines):
        (left, y), (right, _) = line.baseline.astype(int)
        band = Box(left, int(y - above), right, int(y + beneath)).within(gray.shape)
        bare = np.flatnonzero(np.ptp(gray[band.slices], axis=0) < 30) + band.left
        for _ in range(rng.randint(0, 2) * (len(bare) > 1)):
            start = int(rng.choice(bare.tolist()))
            stop = int(bare[np.abs(bare - start - pen.size * rng.uniform(1.5, 7)).argmin()])
            gray[band.top : band.bottom, start:stop] = pen.tone
    return end


def signed(job: Job, box: Box) -> float:
    """A signature block, with a pen's stroke or a seal's rings over it."""
    rng, size = job.rng, job.pen.size
    count, end = len(job.sheet.items), signature(job, box)
    for item in job.sheet.items[count:][-1:]:
        mark = scribble(rng, round(1.4 * size))
        if rng.random() < 0.4:
            radius = round(size * rng.uniform(2, 3.5))
            mark = np.zeros((2 * radius + 6, 2 * radius + 6), np.uint8)
            for ring in (radius, round(radius * rng.uniform(0.7, 0.95))):
                cv2.circle(mark, (radius + 3, radius + 3), ring, (255,), 2, cv2.LINE_AA)
        x, y = Box.around(item.outline).centre
        left, top = x - mark.shape[1] * rng.uniform(0.2, 0.8), y - len(mark) * rng.uniform(0.3, 0.8)
        job.sheet.stamp(mark, round(left), round(top), rng.uniform(0, 130))
    return end + size


BLOCKS = (combs, dotted_lines, redacted, signed)
