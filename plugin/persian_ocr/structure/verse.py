"""Blocks side by side that are read across and not down: verse, and entries with their numbers.

Half-lines pair off row by row, are all of one width, and never indent or fall short as the lines
of a paragraph do. Rhyme, where the text has been read, settles the close cases. Two columns of
prose with no paragraph break, a wide gutter and under twenty type sizes a line pass for verse.
"""

import re
from dataclasses import replace

import numpy as np

from persian_ocr.page import Role
from persian_ocr.raster.geometry import Box
from persian_ocr.raster.quantiles import median
from persian_ocr.structure.blocks import TextBlock, into_rows
from persian_ocr.structure.roles import caption_of

# Lengths are in type sizes, unless a comment says otherwise.
_SAME_ROW = 0.45  # between the baselines of two halves
_LIKE_SIZE = (0.7, 1.4)  # the ratio of their type sizes
_AT_MARGIN = 0.7  # off its block's usual edge, for a line that keeps the margin
_COLUMN_ROWS = 3  # fewer make no column, and no list
_PROSE = 0.85  # of its lines: a block in which fewer keep both margins has paragraphs
_SAME_START = 1.5  # between the right edges of two blocks of one column, with an indent
_CAPTION_ROWS, _CAPTION_SIZE = 3, 0.9  # a caption's most rows; its type size over the body's

_NUMBERS = 3.5  # the widest column of page or entry numbers
_UNNUMBERED = 0.4  # rows without a number, for each with one: entries that run on
_APART = 2  # above and below a lone number, in which no column of numbers stands

_QUOTED_ROWS, _QUOTED_IN = 2, 4  # couplets quoted in prose; the most rows of the block they end
_QUOTED_GAP = 6  # the most between their halves
_QUOTED_EVEN, _EVEN = 0.7, 0.8  # the narrower half over the wider: there, and in a whole poem

_RHYME_ROWS = 5  # fewer rhyme by chance
_RHYMES, _SOME_RHYME = 0.65, 0.3  # shares of rows: proof of verse; and more than prose has
_RHYMED_SPARE, _SPARE = 0.3, 2  # unpaired rows: for each paired one if they rhyme; else in all
_LONG_POEM = 12  # rows: from here on, a lack of rhyme tells
_WIDEST_HALF, _SHORT_HALF = 21, 13  # the widest half-line; and one too narrow for prose
_LEAST_GAP = 0.9  # between halves
_WIDE_GAP = 2.4  # wider than the gutters of prose
_DISPLAYED = 1.5  # in from both margins, as columns of prose never stand
_MOSTLY_EVEN = 0.6  # the share of lines that keep both margins, in a poem that stands so
_WIDEST_GAP = 1.2  # of a half's width
# Lines that keep both margins: by a wide gap, and a narrow.
_JUSTIFIED, _FULLY_JUSTIFIED = 0.8, 0.92

_Pairs = list[tuple[int, int]]


def _paired(right: TextBlock, left: TextBlock) -> _Pairs:
    """Rows that share a baseline."""
    ys = np.array([body.centre[1] for body in left.bodies])
    nearest = [int(np.abs(ys - body.centre[1]).argmin()) for body in right.bodies]
    return [
        (i, j)
        for i, j in enumerate(nearest)
        if abs(ys[j] - right.bodies[i].centre[1]) < _SAME_ROW * right.size
    ]


def _even(bodies: list[Box], size: float) -> float:
    """The share of lines that keep both margins."""
    edges = np.array([(body.left, body.right) for body in bodies])
    off = np.abs(edges - [median(side) for side in edges.T]).max(1)
    return float((off < _AT_MARGIN * size).mean())


def _rhyming(right: TextBlock, left: TextBlock, pairs: _Pairs) -> float | None:
    """The share of rows that rhyme, within the row or with the row before; None if too few are read."""
    ends = [
        [
            re.sub(r"[^ء-غف-يپ-ی]", "", block.rows[n][-1].text)[-1:]
            for block, n in ((right, i), (left, j))
        ]
        for i, j in pairs
    ]
    ends = [end for end in ends if all(end)]
    if len(ends) < _RHYME_ROWS:
        return None
    within = sum(a == b for a, b in ends) / len(ends)
    return max(
        within, sum(ends[n][1] == ends[n - 1][1] for n in range(1, len(ends))) / (len(ends) - 1)
    )


def _in_prose_column(block: TextBlock, blocks: list[TextBlock]) -> bool:
    """Whether it shares both margins with paragraphs."""
    box = block.box
    return any(
        other is not block
        and len(other.rows) >= _COLUMN_ROWS
        and abs(other.box.left - box.left) < block.size
        and abs(other.box.right - box.right) < block.size
        and _even(other.bodies, block.size) < _PROSE
        for other in blocks
    )


def _in_column(block: TextBlock, blocks: list[TextBlock], width: float) -> bool:
    """Whether several lines of about that width start where it starts."""
    return any(
        other is not block
        and len(other.rows) >= _COLUMN_ROWS
        and abs(other.box.right - block.box.right) < _SAME_START * block.size
        and other.box.width < 2 * width
        for other in blocks
    )


def _is_displayed(halves: Box, size: float, blocks: list[TextBlock]) -> bool:
    """Whether it is centred well inside the margins of the prose just above or below it."""
    return any(
        min(halves.left - box.left, box.right - halves.right) > _DISPLAYED * size
        and abs(box.centre[0] - halves.centre[0]) < _DISPLAYED * size
        and box.y_overlap(halves) > -_APART * size
        for box in (block.box for block in blocks if len(block.rows) > 1)
    )


def _is_set_as_verse(
    even: float, widest: float, gap: float, size: float, unpaired: bool, rhymeless: bool
) -> bool:
    """For two columns of like width: whether their margins and their gap are those of a poem."""
    if gap <= _WIDE_GAP * size:
        return even >= _FULLY_JUSTIFIED and not rhymeless
    far_apart = widest < _SHORT_HALF * size and gap > 1.5 * _WIDE_GAP * size
    return even >= _JUSTIFIED or (far_apart and not unpaired)


def _role_across(
    right: TextBlock, left: TextBlock, pairs: _Pairs, blocks: list[TextBlock]
) -> Role | None:
    """What the two are together, if they are read across."""
    size, count = right.size, len(pairs)
    halves = [[block.bodies[pair[n]] for pair in pairs] for n, block in enumerate((right, left))]
    narrow, wide = sorted(median([body.width for body in half]) for half in halves)
    gap = median([a.left - b.right for a, b in zip(*halves, strict=True)])
    spare = max(len(right.rows), len(left.rows)) - count
    if narrow < _NUMBERS * size:
        entries = count >= _COLUMN_ROWS and spare <= _UNNUMBERED * count and wide > 2 * narrow
        return Role.PARAGRAPH if entries else None
    in_column = _in_column(left, blocks, wide)
    couplet = narrow > _EVEN * wide and gap < _WIDE_GAP * size and not in_column
    if count == 1 and not couplet and not any(other.box.bottom < left.box.top for other in blocks):
        return None  # a running head
    quoted = len(left.rows) == count <= _QUOTED_ROWS and len(right.rows) <= _QUOTED_IN
    if quoted and gap < _QUOTED_GAP * size and not in_column:
        return Role.VERSE if narrow > _QUOTED_EVEN * wide else Role.PARAGRAPH
    rhyme = _rhyming(right, left, pairs)
    if rhyme is not None and rhyme > _RHYMES and spare <= _RHYMED_SPARE * count + 1:
        return Role.VERSE
    if (
        spare > _SPARE
        or pairs[-1][0] - pairs[0][0] >= count
        or gap < _LEAST_GAP * size
        or _in_prose_column(right, blocks)
        or _in_prose_column(left, blocks)
    ):
        return None
    if wide < _WIDEST_HALF * size and narrow > _EVEN * wide and gap < _WIDEST_GAP * wide:
        even = min(_even(half, size) for half in halves)
        if even > _MOSTLY_EVEN and _is_displayed(Box.union([*halves[0], *halves[1]]), size, blocks):
            return Role.VERSE
        rhymeless = rhyme is not None and rhyme <= _SOME_RHYME and count >= _LONG_POEM
        return Role.VERSE if _is_set_as_verse(even, wide, gap, size, spare > 0, rhymeless) else None
    return Role.PARAGRAPH if count == 2 and not spare else None


def _with_far_numbers(blocks: list[TextBlock]) -> list[TextBlock]:
    """A number set far out at the end of a row, as of a verse or an equation, belongs to that row."""
    for number in [b for b in blocks if len(b.lines) == 1 and b.box.width < _NUMBERS * b.size]:
        box, others = number.box, [block for block in blocks if block is not number]
        beside = [
            (body.left, n, block)
            for block in others
            for n, body in enumerate(block.bodies)
            if body.y_overlap(box) > box.height / 2
        ]
        alone = not any(
            b.box.x_overlap(box) > 0 and b.box.y_overlap(box) > -_APART * number.size
            for b in others
            if len(b.rows) > 1
        )
        # At the head or the foot of the page it is a page number.
        inner = any(b.box.top < box.top - box.height for b in others) and any(
            b.box.bottom > box.bottom + box.height for b in others
        )
        if beside and alone and inner:
            left, n, block = min(beside, key=lambda found: found[0])
            if left - box.right > _NUMBERS * block.size:
                rows = (*block.rows[:n], (*block.rows[n], *number.lines), *block.rows[n + 1 :])
                blocks = [
                    replace(block, rows=rows) if other is block else other for other in others
                ]
    return blocks


def _left_neighbour(right: TextBlock, blocks: list[TextBlock]) -> TextBlock | None:
    """The nearest block of like type to its left."""
    beside = [
        block
        for block in blocks
        if block.box.y_overlap(right.box) > 0
        and block.box.centre[0] < right.box.left
        and _LIKE_SIZE[0] < block.size / right.size < _LIKE_SIZE[1]
    ]
    return max(beside, key=lambda block: block.box.right, default=None)


def _joined(
    right: TextBlock, left: TextBlock, pairs: _Pairs, role: Role
) -> tuple[TextBlock, list[TextBlock]]:
    """The paired rows as one block, and the blocks that are left above and below them."""
    across, rest = [], []
    for n, block in enumerate((right, left)):
        first, last = pairs[0][n], pairs[-1][n] + 1
        across += [line for row in block.rows[first:last] for line in row]
        rest += [replace(block, rows=r) for r in (block.rows[:first], block.rows[last:]) if r]
    rows = tuple((*right.rows[i], *left.rows[j]) for i, j in pairs)
    if sum(map(len, rows)) != len(across):
        rows = into_rows(across, right.tilt)
    return TextBlock(rows, right.tilt, role), rest


def join_across(blocks: list[TextBlock], figures: list[Box]) -> list[TextBlock]:
    """The blocks, with those that are read across joined row by row."""
    done = [
        block
        for block in blocks
        if len(block.rows) <= _CAPTION_ROWS
        and caption_of(block, figures, block.size / _CAPTION_SIZE) is not None
    ]
    waiting = [block for block in blocks if block not in done]
    while waiting:
        waiting.sort(key=lambda block: -block.box.right)
        right = waiting.pop(0)
        left = _left_neighbour(right, waiting)
        pairs = _paired(right, left) if left else []
        role = _role_across(right, left, pairs, blocks) if left and pairs else None
        if left is None or role is None:
            done.append(right)
            continue
        waiting.remove(left)
        joined, rest = _joined(right, left, pairs, role)
        done.append(joined)
        waiting += rest
    return _with_far_numbers(done)
