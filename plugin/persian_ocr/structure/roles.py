"""What each block is to its page: heading, caption, running head, page number, footnote, note."""

import re
from dataclasses import replace
from itertools import pairwise

from persian_ocr.page import Role
from persian_ocr.raster.geometry import Box
from persian_ocr.raster.grouping import runs
from persian_ocr.structure.blocks import TextBlock, usual_size

# Type sizes, over the body's.
_MUCH_SMALLER = 0.86  # a footnote with no rule to show it
_SMALLER = 0.92  # the least step down that printers use
_NOT_LARGER = (0.97, 1.03)  # the error of a measured size, either way
_PLAIN, _LARGER = 1.15, 1.3  # the most for ordinary text; the least for a heading by size alone
_LARGEST_HEAD, _LARGEST_NUMBER = 1.5, 1.6  # of a running head, and of a page number

# Lengths are in type sizes, unless a comment says otherwise.
_HEADING_ROWS, _CAPTION_ROWS, _CENTRED_ROWS = 4, 5, 2  # the most rows of each
_UNREAD_NUMBER, _NUMBER, _DIGITS = 2.6, 6, 1.6  # widths: bare; between dashes; too short for a word
_CAPTION_GAP = 2.2  # from its figure; twice this if it starts with "Figure 3" or the like
_CAPTION_OVERLAP = 0.6  # into the figure's box, which may be drawn too large
_UNDER_FIGURE = 0.7  # of the caption's width
_OFF_CENTRE, _OFF_CENTRE_SHARE = 1.5, 8  # at most this, or the figure's width over that

_SAME_BAND = 0.25  # between things that stand in one band across the page
_HEAD_GAP, _FOOT_GAP = 1.2, 4  # from the body, where small type is the only other sign
_NOTE_RULE_GAP = 3  # from a footnote rule down to the first note
_BODY_ROWS = 4  # fewer above a note are too little to take the body's size from
_FIGURE_NEAR = (3, 2)  # across and up: small type this near to a figure is its caption
_SHORT_RULE, _AT_MARGIN = 0.6, 2  # a footnote rule's share of its column; and its inset
_SURE_SIZE = 6  # the width from which a block's type size is sure
_MARKED_SHARE, _UNMARKED_SHARE = 2, 5  # rows of body for each row of notes, with a mark and without
_LABELS = 0.4  # of the lines: with more that end in a colon, they are the fields of a form
_MARGIN_SHARE, _WIDEST_MARGIN = 0.3, 9  # a margin's width over the main column's; and at most
_SPARSE, _MAIN_ROWS = 0.7, 5  # its rows over the main column's; which has more than this many

_NOTE_MARK = re.compile(r"[(\[]?[\d*=]")
_CAPTION_WORD = re.compile(
    r"(شکل|شكل|الشكل|جدول|الجدول|تصویر|نمودار|عکس|صورة|Fig\w*\.?|Table)\W*\d"
)


def _rows(blocks: list[TextBlock]) -> int:
    return sum(len(block.rows) for block in blocks)


def _is_heading(block: TextBlock, body: float) -> bool:
    lines = block.lines
    length = sum(line.extent.width for line in lines)
    look = sum(line.path.heading * line.extent.width for line in lines) / length
    return len(block.rows) <= _HEADING_ROWS and (
        block.size > _LARGER * body or (look > 0.5 and block.size > _SMALLER * body)
    )


def _is_number(block: TextBlock) -> bool:
    if len(block.lines) > 1:
        return False
    text, width = block.lines[0].text, block.box.width / block.size
    if not text:
        return width < _UNREAD_NUMBER
    digits, letters = (len(re.findall(pattern, text)) for pattern in (r"\d", r"[^\W\d]"))
    return width < _NUMBER and (digits > letters or width < _DIGITS)


def _is_set_as_caption(block: TextBlock, figure: Box, body: float) -> bool:
    """Whether it is in small type, or is a line or two centred under the figure."""
    off = abs(block.box.centre[0] - figure.centre[0])
    return block.size < _SMALLER * body or (
        off < max(_OFF_CENTRE * body, figure.width / _OFF_CENTRE_SHARE)
        and block.box.width < figure.width - 2 * body
        and len(block.rows) <= _CENTRED_ROWS
        and block.size < _PLAIN * body
    )


def caption_of(block: TextBlock, figures: list[Box], body: float) -> int | None:
    """Which of the figures it is the caption of."""
    if len(block.rows) > _CAPTION_ROWS:
        return None
    box, named = block.box, bool(_CAPTION_WORD.match(block.lines[0].text))
    for under in (True, False):
        for n, figure in enumerate(figures):
            gap = box.top - figure.bottom if under else figure.top - box.bottom
            if (
                -_CAPTION_OVERLAP * body < gap < _CAPTION_GAP * body * (1 + named)
                and box.x_overlap(figure) >= _UNDER_FIGURE * box.width
                and (named or (under and _is_set_as_caption(block, figure, body)))
            ):
                return n
    return None


def _under_rule(block: TextBlock, rules: list[Box]) -> bool:
    return any(
        0 < block.box.top - rule.top < _NOTE_RULE_GAP * block.size and rule.x_overlap(block.box) > 0
        for rule in rules
    )


def _band_roles(
    own: list[TextBlock], inner: Box, role: Role, rules: list[Box], body: float
) -> dict[TextBlock, Role]:
    """For one band of single lines at the head or the foot. `inner` is the next band inwards."""
    here = Box.union(block.box for block in own)
    low, high = sorted((here.centre[1], inner.top if role is Role.HEADER else inner.bottom))
    ruled = any(low < rule.centre[1] < high and rule.width > inner.width / 2 for rule in rules)
    numbers = [b for b in own if _is_number(b) and b.size < _LARGEST_NUMBER * body]
    apart = -here.y_overlap(inner) / body

    def is_running(block: TextBlock) -> bool:
        small, plain = block.size < _SMALLER * body, block.size < _PLAIN * body
        if role is Role.HEADER:
            numbered = bool(numbers) and block.size < _LARGEST_HEAD * body
            return numbered or (plain and ruled) or (small and apart > _HEAD_GAP)
        far = small and apart > _FOOT_GAP and not _under_rule(block, rules)
        return plain and (bool(numbers) or far)

    return {b: role for b in own if is_running(b)} | dict.fromkeys(numbers, Role.PAGE_NUMBER)


def _heads_and_footers(
    blocks: list[TextBlock], figures: list[Box], rules: list[Box], body: float
) -> dict[TextBlock, Role]:
    """Running heads, footers and page numbers: single lines alone at the top or the bottom."""
    boxes = [block.box for block in blocks] + figures
    bands = runs([(box.top, box.bottom) for box in boxes], _SAME_BAND * body)
    roles: dict[TextBlock, Role] = {}
    for order, role in ((bands, Role.HEADER), (bands[::-1], Role.FOOTER)):
        for band, following in list(pairwise(order))[:2]:
            own = [blocks[n] for n in band if n < len(blocks) and len(blocks[n].rows) == 1]
            if len(own) < len(band):
                break
            roles |= _band_roles(own, Box.union(boxes[n] for n in following), role, rules, body)
            if not all(block in roles for block in own):
                break
    return roles


def _are_notes(under: list[TextBlock], over: list[TextBlock], start: Box, column: Box) -> bool:
    """Whether the blocks under `start`, which is a rule or a block's top edge, are footnotes."""
    body, own = (usual_size([line for b in group for line in b.lines]) for group in (over, under))
    ruled = start.height > 0
    short = (
        ruled
        and start.width < _SHORT_RULE * column.width
        and min(column.right - start.right, start.left - column.left) < _AT_MARGIN * body
    )
    limit = _NOT_LARGER[1] if short else _SMALLER if ruled else _MUCH_SMALLER
    if own >= limit * body or any(
        b.size >= max(limit, _NOT_LARGER[0]) * body and b.box.width >= _SURE_SIZE * b.size
        for b in under
    ):
        return False
    texts = [line.text for block in under for line in block.lines]
    if sum(text.endswith(":") for text in texts) > _LABELS * len(texts):
        return False
    first = min(under, key=lambda b: (b.box.top // b.size, -b.box.right)).lines[0].text
    marked = not first or bool(_NOTE_MARK.match(first))
    return (
        (short and own < _SMALLER * body)
        or (ruled and marked)
        or _rows(over) > (_MARKED_SHARE if marked else _UNMARKED_SHARE) * _rows(under)
    )


def _footnotes(blocks: list[TextBlock], figures: list[Box], rules: list[Box]) -> set[TextBlock]:
    """Smaller type that runs to the foot of its column, from a rule or from the body."""
    notes: set[TextBlock] = set()
    for start in [*rules, *(replace(block.box, bottom=block.box.top) for block in blocks)]:
        over = [
            b
            for b in blocks
            if b.box.x_overlap(start) > 0 and b.box.bottom <= start.top + b.size / 2
        ]
        if _rows(over) < _BODY_ROWS:
            continue
        column = Box.union([start, max(over, key=lambda b: b.box.bottom + b.box.width / 4).box])
        under = [b for b in blocks if b.box.x_overlap(column) > 0 and b.box.top >= start.top]
        if not under:
            continue
        across, up = (reach * under[0].size for reach in _FIGURE_NEAR)
        pictured = any(f.x_overlap(column) > -across and f.bottom > start.top - up for f in figures)
        if not pictured and _are_notes(under, over, start, column):
            notes.update(under)
    return notes


def _in_margin(blocks: list[TextBlock], body: float) -> list[TextBlock]:
    """Sparse, narrow columns outside the main text."""
    columns = [
        [blocks[n] for n in group] for group in runs([(b.box.left, b.box.right) for b in blocks])
    ]
    widths = [Box.union(block.box for block in column).width for column in columns]
    rows = [_rows(column) for column in columns]
    return [
        block
        for n in {0, len(columns) - 1}
        if columns
        and widths[n] < min(_MARGIN_SHARE * max(widths), _WIDEST_MARGIN * body)
        and rows[n] < _SPARSE * max(rows)
        and max(rows) > _MAIN_ROWS
        for block in columns[n]
    ]


def with_roles(
    blocks: list[TextBlock], figures: list[Box], rules: list[Box], body: float, whole_page: bool
) -> list[TextBlock]:
    """The blocks with their roles. `rules` are the level ones. A clipping has no head or notes."""
    roles = {b: Role.CAPTION for b in blocks if caption_of(b, figures, body) is not None}
    if whole_page:
        roles = _heads_and_footers(blocks, figures, rules, body) | roles
        rest = [b for b in blocks if b not in roles]
        roles |= dict.fromkeys(_in_margin(rest, body), Role.MARGINAL_NOTE)
        rest = [b for b in rest if b not in roles and b.size < _LARGER * body]
        roles |= dict.fromkeys(_footnotes(rest, figures, rules), Role.FOOTNOTE)
    roles |= {
        b: Role.CAPTION if _CAPTION_WORD.match(b.lines[0].text) else Role.HEADING
        for b in blocks
        if b not in roles and b.role is Role.PARAGRAPH and _is_heading(b, body)
    }
    return [replace(block, role=roles.get(block, block.role)) for block in blocks]
