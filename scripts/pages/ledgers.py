"""Tables as offices make them: statements, receipts and lists of requirements, with few rules or all."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from persian_ocr.page import Kind, Role
from persian_ocr.raster.geometry import Box, rectangle
from scripts.pages.blocks import Job, below, caption
from scripts.pages.pen import Pen
from scripts.pages.sheet import Item, SetLine

# What a column may hold, and the least and the most of its width in type sizes.
_WIDTHS = {
    "index": (1.5, 3),
    "text": (7, 26),
    "word": (3, 7),
    "sum": (4, 9),
    "digit": (1.3, 3),
    "tick": (0.8, 1.8),
}
_KINDS = (
    ("text", "sum", "sum"), ("text", "digit", "sum", "sum"), ("text", "sum"), ("text", "digit", "sum"),
    ("index", "text", "tick", "tick", "tick", "digit"), ("index", "text", "digit", "sum", "sum"),
    ("index", "text", "digit", "digit", "digit", "digit", "index"), ("text", "tick", "tick", "tick", "tick"),
    ("index", "text", "tick", "tick", "tick", "digit", "index"),
    ("word", "text"), ("index", "text"), ("word", "sum", "word", "sum"), ("word", "text", "text"), (), (), (),
)  # fmt: skip
_RULINGS = (
    "grid",
    "grid",
    "grid",
    "grid",
    "head",
    "head",
    "sums",
    "sums",
    "rows",
    "bare",
    "bare",
    "bare",
)


@dataclass(frozen=True)
class _Column:
    kind: str
    left: float
    right: float
    align: str
    filled: float  # the share of its cells that hold anything


def amount(job: Job) -> str:
    rng, digits = job.rng, job.digits
    figures = job.number(rng.choice((2, 4, 7))) + digits[0] * rng.choice((0, 0, 0, 3, 6, 8))
    grouped = f"{int(figures):,}".translate(str.maketrans("0123456789", digits))
    date = f"{job.number(1)}{rng.choice(digits) * 3}/{job.number(2)}/{job.number(2)}"
    return rng.choice((figures, figures, grouped, grouped, grouped, f"({grouped})", date, "-"))


def _columns(job: Job, box: Box, pen: Pen) -> list[_Column]:
    rng = job.rng
    kinds = rng.choice(_KINDS) or rng.choices(list(_WIDTHS), k=rng.randint(2, 7))
    gap = rng.choice((0.5, 0.8, 0.8, 1.2, 2, 4)) * pen.size
    widths = np.array([rng.uniform(*_WIDTHS[kind]) * pen.size + gap for kind in kinds])
    share = box.width * rng.choice((1, 1, rng.uniform(0.6, 1))) / widths.sum()
    if share < 1 and "text" in kinds:  # the text column is narrowed first
        n = kinds.index("text")
        widths[n] = max(widths[n] - (1 - share) * widths.sum(), 6 * pen.size)
    elif "text" in kinds and rng.random() < 0.6:  # or it takes all the spare width
        widths[kinds.index("text")] += (share - 1) * widths.sum()
    widths *= min(box.width * rng.uniform(0.9, 1) / widths.sum(), rng.choice((1, 3)))
    if widths.min() < 0.7 * pen.size + gap / 2:
        return []
    right = box.right - (box.width - widths.sum()) * rng.choice((0, 0.5))
    usual = rng.choice(("centre", "start", "start", "end"))
    return [
        _Column(kind, b + gap / 2, a - gap / 2, "start" if kind == "text" and rng.random() < 0.8 else usual,
                rng.choice((1, 1, 0.9, 0.35)) if kind in ("digit", "tick") else rng.choice((1, 1, 0.85)) if n else 1)
        for n, (kind, (a, b)) in enumerate(zip(kinds, pairwise(right - np.cumsum([0, *widths])), strict=True))
    ]  # fmt: skip


def _content(job: Job, pen: Pen, column: _Column, head: bool, most: int) -> list[list[str]]:
    """The words of each line of a cell."""
    rng, width = job.rng, column.right - column.left
    if head and column.kind == "tick":
        rows = [[rng.choice(("L", "A", "Q", "")) + str(rng.randint(1, 9))]]
    elif column.kind in ("text", "word") or head:
        count = rng.randint(
            1, most if column.kind == "text" and not head else min(most, rng.choice((1, 2)))
        )
        last = min(width * rng.uniform(0.25, 1), pen.size * (6 if head else 30))
        rows = [pen.fill(width) for _ in range(count - 1)] + [pen.fill(last)]
    else:
        index = rng.choice(".-").join(job.number(1) for _ in range(rng.choice((1, 1, 3))))
        rows = [
            [{"index": index, "sum": amount(job), "digit": job.number(3), "tick": "✓"}[column.kind]]
        ]
    return [row if pen.width(row) < width + pen.size / 3 else [job.number(2)] for row in rows]


def ledger(job: Job, box: Box) -> float:
    rng, sheet = job.rng, job.sheet
    pen = replace(job.pen.scaled(rng.uniform(0.8, 1)), leading=rng.uniform(1.2, 1.7))
    if not (columns := _columns(job, box, pen)) or pen.left_to_right or box.height < 7 * pen.pitch:
        return box.top
    y = caption(job, box, "table") if rng.random() < 0.3 else box.top
    ruling, most, headed = rng.choice(_RULINGS), rng.choice((1, 1, 1, 2, 3, 5)), rng.random() < 0.8
    pad = pen.size * rng.choice((0, 0.1, 0.3, 0.6, 1.2)) + 0.15 * pen.size * (
        ruling in ("grid", "rows")
    )
    xs = [
        columns[0].right + pen.size / 3,
        *((a.left + b.right) / 2 for a, b in pairwise(columns)),
        columns[-1].left - pen.size / 3,
    ]
    ys, cells, middled = [y + pen.size * 0.4], list[Item](), rng.random() < 0.4
    sag = min(pad, pen.size * 0.5) * (rng.random() < 0.2)  # of the text below the numbers
    stroke, tint = rng.choice((1, 1, 2)), rng.choice((None, None, 215, 70))
    for row in range(rng.choice((2, 3, 4, 6, 9, 14, 25, 40))):
        head = headed and not row
        section = ruling in ("sums", "bare") and len(columns) > 2 and row > 0 and rng.random() < 0.1
        row_pen = replace(pen, face=job.bold) if (head or section) and rng.random() < 0.7 else pen
        texts = [
            _content(job, row_pen, column, head, most)
            if (rng.random() < column.filled or head) and not (section and n) else []
            for n, column in enumerate(columns)
        ]  # fmt: skip
        texts[0] = [] if head and ruling == "sums" and rng.random() < 0.6 else texts[0]
        depth = max(1, *map(len, texts))
        top, bottom = ys[-1], ys[-1] + depth * pen.pitch + pad
        if bottom > box.bottom - pen.size / 2:
            break
        if head and tint and ruling != "sums":
            sheet.gray[int(top) : int(bottom), max(int(xs[-1]), 0) : int(xs[0])] = tint
            row_pen = replace(row_pen, tone=255 * (tint < 128), light=tint < 128)
        for n, (column, rows) in enumerate(zip(columns, texts, strict=True)):
            start = top + pad / 2 + middled * (depth - len(rows)) / 2 * pen.pitch
            start += sag * (0.5 if column.kind == "text" else -0.5)
            lines: list[SetLine] = [
                row_pen.set(
                    sheet, words, column.left, column.right, start + k * pen.pitch, column.align
                )
                for k, words in enumerate(rows)
            ]
            outline = rectangle(xs[n + 1], top, xs[n], bottom)
            cells.append(Item(Kind.TEXT, outline, lines=tuple(lines), place=(row, n, 1)))
            if (
                ruling == "sums"
                and column.kind == "sum"
                and (head or rng.random() < 0.25 + 0.7 * (row % 5 > 3))
            ):
                sheet.rule(column.left, bottom, column.right, bottom, stroke, pen.tone)
        ys.append(bottom)
    for y in {"grid": ys, "rows": ys, "head": ys[1:2] + ys[:: len(ys)] * rng.randint(0, 1)}.get(
        ruling, []
    ):
        sheet.rule(xs[-1], y, xs[0], y, stroke, pen.tone)
    for x in xs * (ruling == "grid"):
        sheet.rule(x, ys[0], x, ys[-1], stroke, pen.tone)
    if len(ys) > 2:
        sheet.items.append(
            Item(Kind.TABLE, rectangle(xs[-1], ys[0], xs[0], ys[-1]), cells=tuple(cells))
        )
    else:
        sheet.add_text([line for cell in cells for line in cell.lines], Role.PARAGRAPH)
    end = ys[-1] + pen.size * rng.uniform(0.5, 1.5)
    if rng.random() < 0.15:  # a second table follows directly
        return ledger(job, below(box, end))
    return caption(job, below(box, end), "table") if rng.random() < 0.1 else end
