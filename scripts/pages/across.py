"""Side-by-side text: rows that are read across, and columns that only look like such rows."""

from dataclasses import replace

from persian_ocr.page import Role
from persian_ocr.raster.geometry import Box
from scripts.pages import blocks
from scripts.pages.blocks import Job, below, paragraph, single
from scripts.pages.ledgers import amount
from scripts.pages.sheet import SetLine

_RHYMES = ("ان", "ار", "است", "ور", "ید", "ها", "يل", "وب", "ام", "ين", "را")


def _row(job: Job, lines: list[SetLine], role: Role = Role.PARAGRAPH) -> None:
    job.sheet.add_text([replace(line, continues_row=n > 0) for n, line in enumerate(lines)], role)


def couplets(job: Job, box: Box) -> float:
    """Sets rhymed couplets after a lead-in. The halves are side by side, ruled or staggered."""
    rng, pen, y = job.rng, job.pen, float(box.top)
    gap = pen.size * rng.choice((1, 1.5, 2, 3, 5)) * rng.uniform(0.9, 1.2)
    half = min((box.width - gap) / 2, pen.size * rng.uniform(7, 16))
    if pen.left_to_right or half < 6 * pen.size:
        return y
    if rng.random() < 0.5:
        words = pen.fill(pen.size * rng.uniform(2, 8))
        y = single(job, box, pen, Role.PARAGRAPH, "start", [*words[:-1], words[-1] + ":"])
    y += pen.size * rng.choice((0, 0, 0.5))
    style, align = (
        rng.choices(("plain", "ruled", "staggered"), (6, 2, 2))[0],
        rng.choice(("full", "full", "full", "centre", "start")),
    )
    drop = pen.pitch * rng.choice((0.5, 1, 1)) * (style == "staggered")
    pitch = max(pen.pitch * rng.choice((1, 1, 1.2)), 2 * drop)
    gap -= rng.choice((0, rng.uniform(0, half / 2))) * (drop == pen.pitch)
    rhyme, paired, lines, middle = (
        rng.choice(_RHYMES),
        rng.random() < 0.5,
        list[SetLine](),
        box.centre[0],
    )
    barred, top = rng.random() < 0.5, y
    for _ in range(min(rng.choice((1, 2, 2, 3, 3, 5, 9, 20)), int((box.bottom - y) / pitch))):
        rhyme = rng.choice(_RHYMES) if paired else rhyme
        for second, left in enumerate((middle + gap / 2, middle - gap / 2 - half)):
            words = pen.fill((half - pen.size) * rng.uniform(0.85, 1))
            words[-1] = words[-1].rstrip("،.:؛؟!") + rhyme * (
                bool(second or paired) and words[-1].isalpha()
            )
            line = replace(pen, widest=4).set(
                job.sheet, words, left, left + half, y + second * drop, align
            )
            lines.append(replace(line, continues_row=bool(second and not drop)))
        y += pitch
        if style == "ruled" and barred:
            job.sheet.rule(middle - half - gap, y, middle + half + gap, y, 1, pen.tone)
    if style == "ruled" and lines:
        for x in (-half - gap, *rng.choice(((0,), (-gap / 4, gap / 4))), half + gap):
            job.sheet.rule(middle + x, top, middle + x, y, rng.choice((1, 2)), pen.tone)
    job.sheet.add_text(lines, Role.VERSE)
    return y + pen.size * rng.choice((0, 0, 0.5))


def side_by_side(job: Job, box: Box) -> float:
    """A text with its translation, or with a commentary in smaller type."""
    rng, size = job.rng, job.pen.size
    height = min(box.height, int(job.pen.pitch * rng.randint(4, 18)))
    if box.width < 22 * size or height < 4 * job.pen.pitch:
        return box.top
    if commentary := rng.random() < 0.45:
        other, share = job.pen.scaled(rng.uniform(0.65, 0.9)), rng.choice((0.28, 0.35, 0.7))
    else:
        other, share = rng.choice((job.latin or job.pen, job.latin or job.pen, job.pen)), 0.5
        other = replace(other, leading=job.pen.pitch / other.size)
    x, gap = (
        int(box.left + share * box.width),
        int(size * rng.uniform(0.3 if commentary else 0.5, 1.6)),
    )
    parts = [
        Box(x + gap, box.top, box.right, box.top + height),
        Box(box.left, box.top, x - gap, box.top + height),
    ]
    for part, pen in zip(parts, (job.pen, other)[:: -1 if share > 0.5 else 1], strict=True):
        in_column, y = (
            replace(job, pen=pen, parted=0, indent=rng.choice((0, job.indent))),
            float(part.top),
        )
        while part.bottom - y >= pen.pitch:
            y = paragraph(in_column, below(part, y), rng.randint(3, 14))
    if rng.random() < (0.7 if commentary else 0.2):
        job.sheet.rule(x, box.top, x, box.top + height, rng.choice((1, 2)), job.pen.tone)
    return box.top + height + size


def exam(job: Job, box: Box) -> float:
    """Questions, each with its options in one row or two."""
    rng, pen, y = job.rng, job.pen, float(box.top)
    marks = rng.choice(([f"{d})" for d in job.digits[1:5]], ["الف)", "ب)", "ج)", "د)"]))
    pitch = pen.pitch * rng.uniform(1, 1.4)
    for _ in range(rng.randint(2, 7)):
        if box.bottom - y < 6 * pitch or box.width < 20 * pen.size or pen.left_to_right:
            break
        y = blocks.item(
            job, below(box, y), job.number(2) + rng.choice("-.)"), 0, rng.choice((1, 1, 2))
        )
        across = rng.choice((4, 2, 2) if box.width > 32 * pen.size else (2,))
        step, share = (box.width - pen.size) / across, rng.uniform(0.2, 0.8)
        for start in range(0, 4, across):
            rights = [box.right - pen.size - n * step for n in range(across)]
            texts = [
                [mark, *pen.fill((step - 3 * pen.size) * share * rng.uniform(0.7, 1.2))]
                for mark in marks[start:][:across]
            ]
            _row(
                job,
                [
                    pen.set(job.sheet, words, x - step, x, y)
                    for words, x in zip(texts, rights, strict=True)
                ],
                Role.LIST_ITEM,
            )
            y += pitch
    return y


def fields(job: Job, box: Box) -> float:
    """Labels and their values, as at the head of a letter, an invoice or a receipt."""
    rng, pen, y = job.rng, job.pen, float(box.top)
    count, apart = rng.randint(1, max(min(box.width // (12 * pen.size), 3), 1)), rng.random() < 0.55
    step, pitch = box.width / count, pen.pitch * rng.uniform(1, 1.5)
    tab = min(step * rng.uniform(0.45, 0.6), pen.size * rng.uniform(7, 16))
    for _ in range(
        0
        if pen.left_to_right or step < 11 * pen.size
        else min(rng.randint(2, 8), int(box.height / pitch))
    ):
        lines = []
        for right in (box.right - n * step for n in range(count if rng.random() < 0.85 else 1)):
            *label, last = pen.fill(pen.size * rng.uniform(1.5, 4))
            value = rng.choice(
                ([amount(job)], pen.fill(pen.size * rng.uniform(2, 4)), [job.number()], [])
            )
            label = [*label, last.rstrip("،.:") + ":"]
            lines.append(pen.set(job.sheet, label + value * (not apart), right - step, right, y))
            if apart and value:
                lines.append(pen.set(job.sheet, value, right - step, right - tab, y))
        _row(job, lines)
        y += pitch
    return y + pen.size / 2


def bare_contents(job: Job, box: Box) -> float:
    """Titles and page numbers, with only white between."""
    rng, pen, y = job.rng, job.pen, float(box.top)
    numbered = rng.random() < 0.6
    for _ in range(
        min(rng.randint(4, 25), int(box.height / pen.pitch) - 1) * (box.width > 14 * pen.size)
    ):
        words = [f"{job.number(1)}-{job.number(2)}"] * numbered + pen.fill(
            (box.width - 8 * pen.size) * rng.uniform(0.15, 0.8)
        )
        if rng.random() < 0.12:
            y = single(
                job, below(box, y), replace(pen, face=job.bold), Role.HEADING, "start", words
            )
            continue
        title = pen.set(job.sheet, words, box.left, box.right - rng.choice((0, 0, pen.size)), y)
        _row(job, [title, pen.set(job.sheet, [job.number(3)], box.left, box.right, y, "end")])
        y += pen.pitch
    return y + pen.size / 2
