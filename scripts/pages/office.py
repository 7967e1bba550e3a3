"""Pages as a word processor sets them: theses, regulations, reports and letters."""

from dataclasses import replace

from persian_ocr.page import Kind, Role
from persian_ocr.raster.geometry import Box
from scripts.pages import across, blocks, charts
from scripts.pages.blocks import Job, below, paragraph, single
from scripts.pages.layouts import masthead
from scripts.pages.ledgers import ledger
from scripts.pages.maths import formula
from scripts.pages.pen import Pen
from scripts.pages.sheet import Item

_LETTERS = ("الف", "ب", "ج", "د", "ه", "و")


def section_heading(job: Job, box: Box) -> float:
    """Sets one or two headings near body size: bold, pale, underlined or only numbered."""
    rng, y = job.rng, box.top + job.pen.size * job.rng.choice((0, 0.3, 0.8))
    for _ in range(rng.choice((1, 1, 1, 2))):
        look = rng.choices(("bold", "large", "pale", "underlined"), (10, 3, 4, 1))[0]
        scale = rng.uniform(1.2, 1.6) if look == "large" else rng.choice((1, 1, 1.08, 1.15, 1.3))
        bold = look == "bold" or rng.random() < 0.3
        pen = replace(job.pen, face=job.bold if bold else job.pen.face).scaled(scale)
        pen = replace(pen, tone=rng.randint(60, 150)) if look == "pale" and not pen.light else pen
        words = pen.fill(min(box.width - 4 * pen.size, 22 * pen.size) * rng.uniform(0.15, 0.9))
        words[-1] = words[-1].rstrip("،.:؛") + rng.choice(("", "", "", ":"))
        if rng.random() < 0.55:
            parts = (job.number(1) for _ in range(rng.randint(1, 3)))
            words = [rng.choice("-.").join(parts) + rng.choice(("", "-", ".")), *words]
        count = len(job.sheet.items)
        y = single(
            job,
            below(box, y),
            pen,
            Role.HEADING,
            rng.choices(("start", "centre"), (5, 1))[0],
            words,
        )
        for item in job.sheet.items[count:] if look == "underlined" else ():
            (left, base), (right, _) = item.lines[0].baseline
            job.sheet.rule(left, base + 0.3 * pen.size, right, base + 0.3 * pen.size, 1, pen.tone)
        y += job.pen.size * rng.choice((0, 0.2, 0.6))
    return y


def _markers(job: Job) -> list[str]:
    rng = job.rng
    numbers = [
        str(n).translate(str.maketrans("0123456789", job.digits))
        for n in range(rng.randint(1, 9), 30)
    ]
    stop = rng.choice("-.)")
    return rng.choice(
        ([rng.choice("••●-○▪✓*")] * 9, [rng.choice("•-")] * 9, [n + stop for n in numbers], [n + stop for n in numbers])
        + ([letter + rng.choice(")-") for letter in _LETTERS * 2], [f"[{n}]" for n in numbers])
    )  # fmt: skip


def nested_list(job: Job, box: Box) -> float:
    rng, y, size = job.rng, float(job.rng.choice((0, 0.3)) * job.pen.size + box.top), job.pen.size
    job = replace(job, parted=rng.choice((0, 0, job.parted)))
    job = replace(job, pen=job.latin) if job.latin and rng.random() < 0.08 else job
    inset, hang, most = (
        size * rng.choice((0, 1, 2)),
        size * rng.choice((0, 1.3, 1.6, 2.2)),
        rng.choice((1, 2, 4)),
    )
    inner = _markers(job)
    for marker in _markers(job)[: rng.randint(2, 8)]:
        y = blocks.item(
            job, below(replace(box, right=box.right - inset), y), marker, hang, rng.randint(1, most)
        )
        for inner_marker in inner[
            : rng.randint(2, 3) * (rng.random() < 0.15 and box.width > 16 * size)
        ]:
            y = blocks.item(
                job,
                below(replace(box, right=box.right - inset - 2 * size), y),
                inner_marker,
                hang,
                1,
            )
    return y + size * rng.choice((0, 0.4))


def references(job: Job, box: Box) -> float:
    """Entries whose further lines are indented."""
    job, y = replace(job, pen=job.rng.choice((job.pen, job.latin or job.pen))), float(box.top)
    hang = job.pen.size * job.rng.uniform(1, 3)
    for _ in range(job.rng.randint(2, 9)):
        y = blocks.item(job, below(box, y), "", hang, job.rng.randint(1, 3))
    return y


def signature(job: Job, box: Box) -> float:
    """A few short lines at one side, or in the middle."""
    y, align = box.top + job.pen.size / 2, job.rng.choice(("centre", "centre", "start"))
    part = replace(box, right=int(box.left + box.width * job.rng.choice((0.45, 1))))
    for _ in range(job.rng.randint(1, 3)):
        y = single(job, below(part, y), job.pen, Role.PARAGRAPH, align)
    return y + job.pen.size / 2


def _folio(job: Job) -> list[str]:
    number = job.number(3)
    forms = (
        [number],
        [number],
        [number],
        ["-", number, "-"],
        [f"({number})"],
        ["صفحه", number, "از", job.number(2)],
    )
    return job.rng.choice(forms[: 5 if job.pen.left_to_right else 6])


def _running(job: Job, box: Box, pen: Pen, role: Role, numbered: bool) -> float:
    """Sets a running head or foot of up to three parts. One may be the page number."""
    rng, y = job.rng, float(box.top)
    places = rng.sample(("start", "centre", "end"), rng.choice((1, 1, 2, 2, 3)))
    if (
        numbered and len(places) == 1 and places != ["centre"] and rng.random() < 0.4
    ):  # beside its title
        folio, gap = [job.number(3)], pen.size * rng.uniform(0.7, 2)
        single(job, box, pen, Role.PAGE_NUMBER, "start", folio)
        rest = replace(box, right=int(box.right - pen.width(folio) - gap))
        return y + pen.pitch if pen.left_to_right else single(job, rest, pen, role, "start")
    for n, place in enumerate(places):
        content = (
            _folio(job)
            if numbered and not n
            else pen.fill(box.width * rng.uniform(0.1, 0.8 if len(places) == 1 else 0.28))
        )
        y = single(job, box, pen, Role.PAGE_NUMBER if numbered and not n else role, place, content)
    for _ in range(
        rng.choice((0, 0, 0, 1, 2, 3, 4))
        * (role is Role.HEADER and not (numbered and len(places) == 1))
    ):
        y = single(
            job, below(box, y), pen, role, places[-1], pen.fill(box.width * rng.uniform(0.15, 0.4))
        )
    return y


def _notes(job: Job, box: Box) -> int:
    """Sets footnotes at the bottom of the box, and returns the y where they start."""
    rng, small = job.rng, job.pen.scaled(job.rng.uniform(0.68, 0.92))
    small = replace(small, leading=min(small.leading, rng.uniform(1.25, 1.6)))
    glosses = job.latin and rng.random() < 0.55
    depths = [
        rng.choice((1, 1, 1) if glosses else (1, 1, 2, 4))
        for _ in range(rng.choice((1, 1, 2, 3, 5)))
    ]
    top = int(box.bottom - (sum(depths) + 0.6) * small.pitch)
    if rng.random() < 0.9:
        width = box.width * rng.choice((0.3, 0.3, 0.33, 1))
        left = rng.choice((box.left, box.right - width))
        job.sheet.rule(left, top, left + width, top, rng.choice((1, 2)), small.tone)
    y, stop = (
        top + small.size * rng.uniform(0.1, 0.6),
        rng.choice(("{}", "{}", "{}.", "{}-", "({})")),
    )
    for depth in depths:
        pen = (
            replace(job.latin, size=small.size, leading=small.leading)
            if job.latin and glosses and rng.random() < 0.85
            else small
        )
        notes = replace(job, pen=pen, parted=0)
        narrow = (
            replace(box, right=box.left + min(box.width, 16 * pen.size))
            if pen.left_to_right
            else box
        )
        y = blocks.item(
            notes, below(narrow, y), stop.format(job.number(1)), 0, depth, Role.FOOTNOTE
        )
    return top - job.pen.size // 2


def _line_numbers(job: Job, box: Box, items: list[Item]) -> None:
    """Numbers every line, or every fifth, in the margin."""
    rng, pen = job.rng, job.pen.scaled(job.rng.uniform(0.7, 1))
    every, gap, on_right = (
        rng.choice((1, 5)),
        job.pen.size * rng.choice((rng.uniform(0.5, 0.9), rng.uniform(0.6, 1.8))),
        rng.random() < 0.6,
    )
    rows = sorted({line.baseline[0, 1] for item in items for line in item.lines})
    for n, y in list(enumerate(rows, 1))[every - 1 :: every]:
        words = [str(n).translate(str.maketrans("0123456789", job.digits))]
        left = box.right + gap if on_right else box.left - gap - pen.width(words)
        top = y - pen.pitch / 2 - 0.17 * pen.size
        job.sheet.add_text(
            [pen.set(job.sheet, words, left, left + pen.width(words), top)], Role.MARGINAL_NOTE
        )


def office(job: Job, box: Box) -> None:
    rng, size = job.rng, job.pen.size
    small = replace(job.pen, face=rng.choice((job.pen.face, job.pen.face, job.bold))).scaled(
        rng.uniform(0.7, 1.05)
    )
    numbered = rng.choice((Role.HEADER, Role.FOOTER, Role.FOOTER, None))
    if numbered is Role.HEADER or rng.random() < 0.35:
        y = _running(job, box, small, Role.HEADER, numbered is Role.HEADER)
        if rng.random() < 0.5:
            job.sheet.rule(box.left, y, box.right, y, rng.choice((1, 2, 3)), small.tone)
        box = below(box, y + size * rng.uniform(0.7, 2.5))
    elif rng.random() < 0.1:
        box = below(box, masthead(job, box))
    foot = below(box, box.bottom - small.pitch - 1)
    if footed := numbered is Role.FOOTER or rng.random() < 0.15:
        box = replace(box, bottom=int(foot.top - size * rng.uniform(0.6, 2.5)))
    first = len(job.sheet.items)
    if rng.random() < 0.35:
        box = replace(box, bottom=_notes(job, box))
    notes, job.sheet.items[first:] = job.sheet.items[first:], []
    box = replace(
        box, bottom=int(box.bottom - box.height * rng.choice((0, 0, 0, rng.uniform(0, 0.7))))
    )
    y = blocks.heading(job, box, rng.uniform(1.2, 2)) if rng.random() < 0.2 else float(box.top)
    weights = [weight * rng.choice((0.3, 1, 1, 4)) for weight in _BLOCKS.values()]
    if rng.random() < 0.25:  # a statement: tables from its head right down to its foot
        weights = [{ledger: 30, section_heading: 4}.get(block, 0.2) for block in _BLOCKS]
    while box.bottom - y > 2 * job.pen.pitch:
        y = max(rng.choices(list(_BLOCKS), weights)[0](job, below(box, y)), y + 1)
    if rng.random() < 0.1:
        _line_numbers(job, box, job.sheet.items[first:])
    job.sheet.items += notes
    if footed:
        _running(job, foot, small, Role.FOOTER, numbered is Role.FOOTER)
        if rng.random() < 0.25:
            job.sheet.rule(foot.left, foot.top - 3, foot.right, foot.top - 3, 1, small.tone)


def excerpt(job: Job, box: Box) -> None:
    """Sets a clipping or a screenshot: a few blocks with almost no margin."""
    y = float(box.top)
    for _ in range(job.rng.choice((1, 2, 2, 3, 4, 5))):
        weights = [min(weight, 6) for weight in _BLOCKS.values()]
        y = job.rng.choices(list(_BLOCKS), weights)[0](job, below(box, y))
    if job.rng.random() < 0.08:
        _line_numbers(job, box, list(job.sheet.items))
    elif job.rng.random() < 0.12 and box.bottom - y > 14 * job.pen.pitch:
        y += 13 * job.pen.pitch
        _notes(job, replace(box, bottom=int(y)))
    job.sheet.gray = job.sheet.gray[: int(y + job.pen.size * job.rng.uniform(1, 3))]


def edition(job: Job, box: Box) -> None:
    """Sets a small page of prose with line numbers, or a page number close to its running foot."""
    rng, pen, y = job.rng, job.pen, float(box.top)
    box = replace(box, left=max(box.left, int(box.right - pen.size * rng.uniform(16, 40))))
    for _ in range(rng.randint(1, 3)):
        y = paragraph(job, below(box, y), rng.randint(3, 9))
    if rng.random() < 0.5:
        _line_numbers(job, box, list(job.sheet.items))
    if rng.random() < 0.7:
        foot, folio = below(box, y + pen.size * rng.uniform(1, 6)), [job.number(3)]
        small = pen.scaled(rng.uniform(0.8, 1))
        single(job, foot, small, Role.PAGE_NUMBER, "start", folio)
        right = foot.right - small.width(folio) - pen.size * rng.uniform(0.55, 1.3)
        words = small.fill(pen.size * rng.uniform(5, 11))
        if not pen.left_to_right:
            single(job, replace(foot, right=int(right)), small, Role.FOOTER, "start", words)
        y = foot.top + small.pitch
    job.sheet.gray = job.sheet.gray[: int(y + pen.size * rng.uniform(1, 4))]


def ledgers(job: Job, box: Box) -> None:
    """Tables one after another, with their headings."""
    y = float(box.top)
    while box.bottom - y > 8 * job.pen.pitch:
        y = section_heading(job, below(box, y)) if job.rng.random() < 0.6 else y
        y = max(ledger(job, below(box, y)), y + job.pen.size)


def _short_paragraph(job: Job, box: Box) -> float:
    return paragraph(job, box, job.rng.choice((1, 1, 2)))


def _picture(job: Job, box: Box) -> float:
    return blocks.figure(job, box, Kind.PICTURE)


_BLOCKS = {
    paragraph: 24, _short_paragraph: 10, section_heading: 16, nested_list: 9, ledger: 7, references: 1.2,
    signature: 1.2, across.couplets: 3.5, across.side_by_side: 2, across.exam: 1.5, across.fields: 2.5,
    across.bare_contents: 1, charts.labelled_figure: 3, _picture: 1, formula: 1,
}  # fmt: skip
