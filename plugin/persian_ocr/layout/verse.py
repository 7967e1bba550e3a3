"""Stacks side by side that are read across and not down: verse, and entries with their numbers.

Half-lines pair off row by row, are all of one width, and never indent or fall short as the lines
of a paragraph do. Rhyme, where the text has been read, settles the close cases. Two columns of
prose with no paragraph break, a wide gutter and under twenty type sizes a line pass for verse.
"""

import re
from dataclasses import replace

import numpy as np

from persian_ocr.averages import median
from persian_ocr.geometry import Box
from persian_ocr.layout.roles import caption_of
from persian_ocr.layout.stacks import Stack, into_rows
from persian_ocr.page import Role

_WIDEST_HALF = 21  # type sizes
_WIDE_GAP = 2.4  # type sizes: wider than the gutters of prose
_NUMBERS = 3.5  # type sizes: the widest column of page or entry numbers


def _paired(right: Stack, left: Stack) -> list[tuple[int, int]]:
    """Rows that share a baseline."""
    ys = np.array([body.centre[1] for body in left.bodies])
    nearest = [int(np.abs(ys - body.centre[1]).argmin()) for body in right.bodies]
    return [
        (i, j)
        for i, j in enumerate(nearest)
        if abs(ys[j] - right.bodies[i].centre[1]) < 0.45 * right.size
    ]


def _even(bodies: list[Box], size: float) -> float:
    """The share of lines that keep both margins."""
    edges = np.array([(body.left, body.right) for body in bodies])
    return float((np.abs(edges - [median(side) for side in edges.T]).max(1) < 0.7 * size).mean())


def _rhyming(right: Stack, left: Stack, pairs: list[tuple[int, int]]) -> float | None:
    """The share of rows that rhyme, within the row or with the row before; None if too few are read."""
    ends = [
        [
            re.sub(r"[^ء-غف-يپ-ی]", "", stack.rows[n][-1].text)[-1:]
            for stack, n in ((right, i), (left, j))
        ]
        for i, j in pairs
    ]
    ends = [end for end in ends if all(end)]
    if len(ends) < 5:
        return None
    within = sum(a == b for a, b in ends) / len(ends)
    return max(
        within, sum(ends[n][1] == ends[n - 1][1] for n in range(1, len(ends))) / (len(ends) - 1)
    )


def _in_prose_column(stack: Stack, stacks: list[Stack]) -> bool:
    """Whether it shares both margins with paragraphs."""
    box = stack.box
    return any(
        other is not stack
        and len(other.rows) >= 3
        and abs(other.box.left - box.left) < stack.size
        and abs(other.box.right - box.right) < stack.size
        and _even(other.bodies, stack.size) < 0.85
        for other in stacks
    )


def _in_column(stack: Stack, stacks: list[Stack]) -> bool:
    """Whether several lines start where it starts."""
    return any(
        other is not stack
        and len(other.rows) >= 3
        and abs(other.box.right - stack.box.right) < 1.5 * stack.size
        and other.box.width < 2 * stack.box.width
        for other in stacks
    )


def _role_across(
    right: Stack, left: Stack, pairs: list[tuple[int, int]], stacks: list[Stack]
) -> Role | None:
    """What the two are together, if they are read across."""
    size, count = right.size, len(pairs)
    halves = [[stack.bodies[pair[n]] for pair in pairs] for n, stack in enumerate((right, left))]
    widths = [median([body.width for body in half]) for half in halves]
    gap = median([a.left - b.right for a, b in zip(*halves, strict=True)])
    spare = max(len(right.rows), len(left.rows)) - count
    if min(widths) < _NUMBERS * size:
        return (
            Role.PARAGRAPH
            if count >= 3 and spare <= 0.4 * count and max(widths) > 2 * min(widths)
            else None
        )
    if count == 1 and not any(other.box.bottom < left.box.top for other in stacks):
        return None  # a running head
    if (
        len(left.rows) == count <= 2
        and gap < 6 * size
        and len(right.rows) <= 4
        and not _in_column(left, stacks)
    ):
        return Role.VERSE if min(widths) > 0.7 * max(widths) else Role.PARAGRAPH
    rhyme = _rhyming(right, left, pairs)
    if rhyme is not None and rhyme > 0.65 and spare <= 0.3 * count + 1:
        return Role.VERSE
    if (
        spare > 2
        or pairs[-1][0] - pairs[0][0] >= count
        or gap < 0.9 * size
        or _in_prose_column(right, stacks)
        or _in_prose_column(left, stacks)
    ):
        return None
    even = min(_even(half, size) for half in halves)
    if (
        max(widths) < _WIDEST_HALF * size
        and min(widths) > 0.8 * max(widths)
        and gap < 1.2 * max(widths)
    ):
        if gap > _WIDE_GAP * size:
            return (
                Role.VERSE
                if even >= 0.8
                or (max(widths) < 13 * size and gap > 1.5 * _WIDE_GAP * size and not spare)
                else None
            )
        return Role.VERSE if even >= 0.92 and (rhyme is None or rhyme > 0.3 or count < 12) else None
    return Role.PARAGRAPH if count == 2 and not spare else None


def _with_far_numbers(stacks: list[Stack]) -> list[Stack]:
    """A number set far out at the end of a row, as of a verse or an equation, belongs to that row."""
    for number in [s for s in stacks if len(s.strips) == 1 and s.box.width < _NUMBERS * s.size]:
        box, others = number.box, [stack for stack in stacks if stack is not number]
        beside = [
            (body.left, n, stack)
            for stack in others
            for n, body in enumerate(stack.bodies)
            if body.y_overlap(box) > box.height / 2
        ]
        alone = not any(
            s.box.x_overlap(box) > 0 and s.box.y_overlap(box) > -2 * number.size and len(s.rows) > 1
            for s in others
        )
        # At the head or the foot of the page it is a page number.
        inner = any(s.box.top < box.top - box.height for s in others) and any(
            s.box.bottom > box.bottom + box.height for s in others
        )
        if beside and alone and inner:
            left, n, stack = min(beside, key=lambda found: found[0])
            if left - box.right > _NUMBERS * stack.size:
                rows = (*stack.rows[:n], (*stack.rows[n], *number.strips), *stack.rows[n + 1 :])
                stacks = [
                    replace(stack, rows=rows) if other is stack else other for other in others
                ]
    return stacks


def pair_up(stacks: list[Stack], figures: list[Box]) -> list[Stack]:
    """With the stacks that are read across joined, row by row."""
    done = [
        s for s in stacks if len(s.rows) <= 3 and caption_of(s, figures, s.size / 0.9) is not None
    ]
    waiting = sorted(
        (stack for stack in stacks if stack not in done), key=lambda stack: -stack.box.right
    )
    while waiting:
        right = waiting.pop(0)
        beside = [
            s
            for s in waiting
            if s.box.y_overlap(right.box) > 0
            and s.box.centre[0] < right.box.left
            and 0.7 < s.size / right.size < 1.4
        ]
        left = max(beside, key=lambda s: s.box.right, default=None)
        pairs = _paired(right, left) if left else []
        role = _role_across(right, left, pairs, stacks) if left and pairs else None
        if left is None or role is None:
            done.append(right)
            continue
        waiting.remove(left)
        across = []
        for n, stack in enumerate((right, left)):
            first, last = pairs[0][n], pairs[-1][n] + 1
            across += [strip for row in stack.rows[first:last] for strip in row]
            rest = [
                replace(stack, rows=rows)
                for rows in (stack.rows[:first], stack.rows[last:])
                if rows
            ]
            waiting = sorted(waiting + rest, key=lambda s: -s.box.right)
        rows = [(*right.rows[i], *left.rows[j]) for i, j in pairs]
        done.append(
            Stack(
                tuple(rows)
                if sum(map(len, rows)) == len(across)
                else into_rows(across, right.tilt),
                right.tilt,
                role,
            )
        )
    return _with_far_numbers(done)
