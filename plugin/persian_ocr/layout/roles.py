"""What each stack is to its page: heading, caption, running head, page number, footnote, note."""

import re
from dataclasses import replace
from itertools import pairwise

from persian_ocr.geometry import Box
from persian_ocr.layout.grouping import runs
from persian_ocr.layout.stacks import Stack, usual_size
from persian_ocr.page import Role

_SMALLER, _LARGER = 0.92, 1.3  # of the body size
_CAPTION_GAP = 2.2  # type sizes from its figure
_NOTE_MARK = re.compile(r"[(\[]?[\d*=]")
_CAPTION_WORD = re.compile(
    r"(شکل|شكل|الشكل|جدول|الجدول|تصویر|نمودار|عکس|صورة|Fig\w*\.?|Table)\W*\d"
)


def _is_heading(stack: Stack, body: float) -> bool:
    strips = stack.strips
    look = sum(s.thread.heading * s.extent.width for s in strips) / sum(
        s.extent.width for s in strips
    )
    return len(stack.rows) <= 4 and (
        stack.size > _LARGER * body or (look > 0.5 and stack.size > _SMALLER * body)
    )


def _is_number(stack: Stack) -> bool:
    if len(stack.strips) > 1:
        return False
    text, width = stack.strips[0].text, stack.box.width / stack.size
    if not text:
        return width < 2.6
    digits, letters = (len(re.findall(pattern, text)) for pattern in (r"\d", r"[^\W\d]"))
    return width < 6 and (digits > letters or width < 1.6)


def caption_of(stack: Stack, figures: list[Box], body: float) -> int | None:
    """Which of the figures it is the caption of."""
    box = stack.box
    named = bool(_CAPTION_WORD.match(stack.strips[0].text))
    for under in (True, False):
        for n, figure in enumerate(figures):
            gap = box.top - figure.bottom if under else figure.top - box.bottom
            if (
                len(stack.rows) > 5
                or not -0.6 * body < gap < _CAPTION_GAP * body * (1 + named)
                or box.x_overlap(figure) < 0.7 * box.width
            ):
                continue
            centred = (
                abs(box.centre[0] - figure.centre[0]) < max(1.5 * body, figure.width / 8)
                and box.width < figure.width - 2 * body
            )
            small = stack.size < _SMALLER * body
            if named or (
                under and (small or (centred and len(stack.rows) <= 2 and stack.size < 1.15 * body))
            ):
                return n
    return None


def _furniture(
    stacks: list[Stack], figures: list[Box], rules: list[Box], body: float
) -> dict[Stack, Role]:
    """Running heads, footers and page numbers: single lines alone at the top or the bottom."""
    boxes = [stack.box for stack in stacks] + figures
    bands = runs([(box.top, box.bottom) for box in boxes], 0.25 * body)
    roles: dict[Stack, Role] = {}
    for order, role in ((bands, Role.HEADER), (bands[::-1], Role.FOOTER)):
        for band, following in list(pairwise(order))[:2]:
            own = [stacks[n] for n in band if n < len(stacks) and len(stacks[n].rows) == 1]
            if len(own) < len(band):
                break
            here, there = (Box.union(boxes[n] for n in group) for group in (band, following))
            low, high = sorted((here.centre[1], there.top if role is Role.HEADER else there.bottom))
            ruled = any(
                low < rule.centre[1] < high and rule.width > 0.5 * there.width for rule in rules
            )
            numbers = [stack for stack in own if _is_number(stack) and stack.size < 1.6 * body]
            apart = -here.y_overlap(there) / body
            for stack in own:
                small, plain = stack.size < _SMALLER * body, stack.size < 1.15 * body
                if stack in numbers:
                    roles[stack] = Role.PAGE_NUMBER
                elif (
                    role is Role.HEADER
                    and (
                        (numbers and stack.size < 1.5 * body)
                        or (plain and ruled)
                        or (small and apart > 1.2)
                    )
                ) or (
                    role is Role.FOOTER
                    and plain
                    and (numbers or (small and apart > 4 and not _under_short_rule(stack, rules)))
                ):
                    roles[stack] = role
            if not all(stack in roles for stack in own):
                break
    return roles


def _under_short_rule(stack: Stack, rules: list[Box]) -> bool:
    return any(
        0 < stack.box.top - rule.top < 3 * stack.size and rule.x_overlap(stack.box) > 0
        for rule in rules
    )


def _footnotes(stacks: list[Stack], figures: list[Box], rules: list[Box]) -> set[Stack]:
    """Smaller type that runs to the foot of its column, from a rule or from the body."""
    notes: set[Stack] = set()
    for start in [*rules, *(replace(s.box, bottom=s.box.top) for s in stacks)]:
        over = [
            s
            for s in stacks
            if s.box.x_overlap(start) > 0 and s.box.bottom <= start.top + s.size / 2
        ]
        if sum(len(s.rows) for s in over) < 4:  # too little to take the body's size from
            continue
        column = Box.union([start, max(over, key=lambda s: s.box.bottom + s.box.width / 4).box])
        under = [s for s in stacks if s.box.x_overlap(column) > 0 and s.box.top >= start.top]
        if not under or any(
            f.x_overlap(column) > -3 * under[0].size and f.bottom > start.top - 2 * under[0].size
            for f in figures
        ):
            continue
        body, own = (
            usual_size([strip for s in group for strip in s.strips]) for group in (over, under)
        )
        ruled = start.height > 0
        short = (
            ruled
            and start.width < 0.6 * column.width
            and min(column.right - start.right, start.left - column.left) < 2 * body
        )
        limit = 1.03 if short else _SMALLER if ruled else 0.86
        if own < limit * body and all(
            s.size < max(limit, 0.97) * body or s.box.width < 6 * s.size for s in under
        ):
            first = min(under, key=lambda s: (s.box.top // s.size, -s.box.right)).strips[0].text
            marked = not first or _NOTE_MARK.match(first)
            if (
                (short and own < _SMALLER * body)
                or (ruled and marked)
                or sum(len(s.rows) for s in over)
                > (2 if marked else 5) * sum(len(s.rows) for s in under)
            ):
                notes.update(under)
    return notes


def _in_margin(stacks: list[Stack], body: float) -> list[Stack]:
    """Sparse, narrow columns outside the main text."""
    columns = [
        [stacks[n] for n in group] for group in runs([(s.box.left, s.box.right) for s in stacks])
    ]
    widths = [Box.union(s.box for s in column).width for column in columns]
    rows = [sum(len(s.rows) for s in column) for column in columns]
    outer = {0, len(columns) - 1}
    return [
        s
        for n in outer
        if columns
        and widths[n] < min(0.3 * max(widths), 9 * body)
        and rows[n] < 0.7 * max(rows)
        and max(rows) > 5
        for s in columns[n]
    ]


def with_roles(
    stacks: list[Stack], figures: list[Box], rules: list[Box], body: float, whole_page: bool
) -> list[Stack]:
    """`rules` are the level ones. A clipping has no running head or footnotes."""
    roles = {s: Role.CAPTION for s in stacks if caption_of(s, figures, body) is not None}
    if whole_page:
        roles = _furniture(stacks, figures, rules, body) | roles
        roles |= dict.fromkeys(
            _in_margin([s for s in stacks if s not in roles], body), Role.MARGINAL_NOTE
        )
        roles |= dict.fromkeys(
            _footnotes(
                [s for s in stacks if s not in roles and s.size < _LARGER * body], figures, rules
            ),
            Role.FOOTNOTE,
        )
    roles |= {
        s: Role.HEADING
        for s in stacks
        if s not in roles and s.role is Role.PARAGRAPH and _is_heading(s, body)
    }
    return [replace(stack, role=roles.get(stack, stack.role)) for stack in stacks]
