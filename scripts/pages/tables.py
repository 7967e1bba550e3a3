"""Tables: ruled, partly ruled, striped and bare."""

from dataclasses import replace

import numpy as np

from persian_ocr.page import Kind
from persian_ocr.raster.geometry import Box, rectangle
from scripts.pages.blocks import Job
from scripts.pages.sheet import Item

STYLES = ("grid", "grid", "grid", "rows", "rows", "three", "bare", "striped", "columns")


def table(job: Job, box: Box, style: str = "") -> float:
    rng, sheet = job.rng, job.sheet
    pen = replace(job.pen.scaled(rng.uniform(0.85, 1)), leading=min(job.pen.leading, 1.4))
    style = style or rng.choice(STYLES)
    width = box.width * rng.uniform(0.75, 1)
    columns = min(
        rng.randint(*((2, 10) if job.varied else (3, 5))),
        int(width / pen.size / (3.2 if job.varied else 6)),
    )
    padding = pen.size * rng.uniform(0.1 if job.varied else 0.4, 0.9)
    tall = style == "grid" and job.sometimes(0.45)
    padding *= rng.uniform(1, 6) if tall and job.sometimes(0.4) else 1
    depths = [
        rng.choice((1, 2, 3)) if tall else 1 for _ in range(rng.randint(2 if job.varied else 4, 10))
    ]
    ys = box.top + pen.size * 0.6 + np.cumsum([0] + [n * pen.pitch + padding for n in depths])
    ys = ys[ys < box.bottom - pen.size].astype(int)
    if columns < 2 or len(ys) < (3 if job.varied else 4):
        return box.top
    shares = np.cumsum([0] + [rng.uniform(0.8, 1.4) for _ in range(columns)])
    xs = (box.centre[0] + width / 2 - width * shares / shares[-1]).astype(int)  # from the right
    numeric = [rng.random() < 0.45 for _ in range(columns)]
    align = rng.choice(("centre", "centre", "start"))
    spanned = style == "grid" and rng.random() < 0.35
    stroke, rows = max(1, round(pen.size * rng.uniform(0.03, 0.08))), len(ys) - 1
    head = rng.choice((50, 90, 200, 220)) if style == "striped" or job.sometimes(0.25) else None
    cells, chequered = [], job.sometimes(0.15)
    for row in range(rows):
        top, bottom, row_pen = ys[row], ys[row + 1], pen
        tone = head if row == 0 else 225 if style == "striped" and row % 2 == 0 else None
        if tone is not None:
            sheet.gray[top:bottom, xs[-1] : xs[0]] = tone
            row_pen = replace(pen, tone=255 * (tone < 128), light=tone < 128)
        row_pen = replace(row_pen, face=job.bold) if row == 0 else row_pen
        span = columns if spanned and row == 0 else 1
        for column in range(0, columns, span):
            left, right = xs[column + span], xs[column]
            if chequered and not row_pen.light:
                sheet.gray[top + 1 : bottom - 1, left + 1 : right - 1] = (235, 190, 215, 170)[
                    column % 2 + 2 * (row % 2)
                ]
            inset = pen.size * (0.4 if style == "grid" else 0.8)
            lines = []
            for n in range(0 if job.sometimes(0.06) else rng.randint(1, depths[row])):
                words = (
                    [job.number()]
                    if numeric[column] and row
                    else row_pen.fill(
                        min(right - left - 2 * inset, pen.size * rng.uniform(3, 14 if tall else 8))
                    )
                )
                if job.sometimes(0.12):  # a lone digit or letter
                    words = [rng.choice(job.digits + job.digits[0] * 5 + words[0][0] * 5)]
                lines.append(
                    row_pen.set(
                        sheet,
                        words,
                        left + inset,
                        right - inset,
                        top + padding / 2 + n * pen.pitch,
                        align,
                    )
                )
            cells.append(
                Item(
                    Kind.TEXT,
                    rectangle(left, top, right, bottom),
                    lines=tuple(lines),
                    place=(row, column, span),
                )
            )
            if style in ("grid", "columns"):
                sheet.rule(left, top, left, bottom, stroke, pen.tone)
                sheet.rule(right, top, right, bottom, stroke, pen.tone)
    ruled = {"grid": ys, "rows": ys, "three": ys[[0, 1, -1]], "columns": ys[[0, 1, -1]]}.get(
        style, ys[:0]
    )
    for y in ruled:
        sheet.rule(xs[-1], y, xs[0], y, stroke, pen.tone)
    outline = rectangle(xs[-1], ys[0], xs[0], ys[-1])
    if style == "bare":
        outline = Box.around(np.vstack([n.outline for cell in cells for n in cell.lines])).corners
    sheet.items.append(Item(Kind.TABLE, outline, cells=tuple(cells)))
    return float(ys[-1] + pen.size * rng.uniform(0.7, 1.3))
