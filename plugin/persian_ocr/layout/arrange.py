"""Loose lines and figures into blocks with roles, in reading order."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from persian_ocr.geometry import Box, Transform
from persian_ocr.layout.grouping import runs
from persian_ocr.layout.order import Unit, in_order
from persian_ocr.layout.paragraphs import paragraphs
from persian_ocr.layout.parts import Block, Segmentation
from persian_ocr.layout.roles import caption_of, with_roles
from persian_ocr.layout.stacks import Stack, by_tilt, stack_up, usual_size, usual_tilt
from persian_ocr.layout.strip import Strip
from persian_ocr.layout.tables import with_cells
from persian_ocr.layout.verse import pair_up
from persian_ocr.page import Kind, Role

_FOLD = 2.5  # type sizes: the least white between the two pages of a spread
# What stands outside the body, by when it is read: before it, or after it.
_TURN = {Role.HEADER: -1, Role.MARGINAL_NOTE: 1, Role.FOOTNOTE: 2, Role.FOOTER: 3}


def _fill_tables(found: Segmentation, size: float) -> tuple[list[Block], list[Strip]]:
    """The figures, tables now with cells, and the lines that are in no table."""
    figures, strips = [], found.strips
    for figure in found.figures:
        if figure.kind is not Kind.TABLE:
            figures.append(figure)
            continue
        box = Box.around(Transform.turn(figure.tilt)(figure.outline))
        inside = [strip for strip in strips if strip.body(figure.tilt).share_in(box) > 0.6]
        if table := with_cells(figure, inside, found.rules, size):
            figures.append(table)
            strips = [strip for strip in strips if strip not in inside]
    return figures, strips


def _text_unit(stack: Stack, figures: list[Box], size: float) -> Unit:
    heading = stack.size / size if stack.role is Role.HEADING else 0
    return Unit(stack.box, tuple(paragraphs(stack, figures)), heading, is_text=True)


def _units(stacks: list[Stack], figures: list[Block], size: float) -> list[Unit]:
    """Each figure takes its caption and the text that lies on it."""
    boxes = [figure.box for figure in figures]
    own: list[list[Unit]] = [[] for _ in figures]
    units: list[Unit] = []
    for stack in stacks:
        home = next((n for n, box in enumerate(boxes) if stack.box.share_in(box) > 0.7), None)
        if stack.role is Role.CAPTION and home is None:
            home = caption_of(stack, boxes, size)
        (units if home is None else own[home]).append(_text_unit(stack, boxes, size))
    for figure, box, texts in zip(figures, boxes, own, strict=True):
        before = [unit for unit in texts if unit.box.bottom < box.top + size]
        blocks = (
            *in_order(before, size),
            figure,
            *in_order([u for u in texts if u not in before], size),
        )
        units.append(Unit(Box.union([box, *(unit.box for unit in texts)]).grown(-size / 3), blocks))
    return units


def _clipping(strips: list[Strip], size: float, left_to_right: bool) -> Unit:
    """Text at an angle of its own is ordered in its own frame, and then counts as one thing."""
    stacks = with_roles(
        pair_up(stack_up(strips, usual_tilt(strips), []), []),
        [],
        [],
        usual_size(strips),
        whole_page=False,
    )
    blocks = in_order(_units(stacks, [], size), size, left_to_right)
    box = Box.union(block.box for block in blocks)
    # Its box takes in corners that are not its own.
    lean = abs(np.sin(np.radians(2 * blocks[0].tilt))) / 2.5
    box = box.grown(-min(lean * box.height, box.width / 3), -min(lean * box.width, box.height / 3))
    return Unit(box, tuple(blocks), float(len(strips) > 1), is_text=True)


def _fold(boxes: list[Box], shape: tuple[int, ...], size: float) -> float | None:
    """Where the two pages of a spread meet."""
    if shape[1] < 1.1 * shape[0] or not boxes:
        return None
    columns = [
        Box.union(boxes[n] for n in group)
        for group in runs([(b.left, b.right) for b in boxes], _FOLD * size)
    ]
    middles = [
        (a.right + b.left) / 2
        for a, b in pairwise(columns)
        if a.right < 0.56 * shape[1] and b.left > 0.44 * shape[1]
    ]
    return min(middles, key=lambda x: abs(x - shape[1] / 2), default=None)


def _leaf(
    stacks: list[Stack],
    figures: list[Block],
    rules: list[Box],
    clippings: list[Unit],
    size: float,
    left_to_right: bool,
) -> list[Block]:
    """One printed page."""
    boxes = [figure.box for figure in figures]
    stacks = with_roles(
        stacks, boxes, rules, size, whole_page=not any(len(u.blocks) > 1 for u in clippings)
    )
    middle = np.mean([stack.box.centre[1] for stack in stacks]) if stacks else 0

    def turn(stack: Stack) -> int:
        if stack.role is Role.PAGE_NUMBER:
            return _TURN[Role.HEADER if stack.box.bottom < middle else Role.FOOTER]
        return _TURN.get(stack.role, 0)

    sideways = [
        unit
        for unit in clippings
        if abs(unit.blocks[0].tilt) > 60 and len(unit.blocks) == 1 and stacks
    ]
    blocks = []
    for when in range(-1, 4):
        units = _units(
            [stack for stack in stacks if turn(stack) == when], figures if when == 0 else [], size
        )
        if when == 0:
            units += [unit for unit in clippings if unit not in sideways] + [
                Unit(rule.grown(-size, 0)) for rule in rules
            ]
        blocks += in_order(units, size, left_to_right)
        if when == _TURN[Role.MARGINAL_NOTE]:
            blocks += [replace(unit.blocks[0], role=Role.MARGINAL_NOTE) for unit in sideways]
    return blocks


def arrange(found: Segmentation, size: float) -> list[Block]:
    figures, strips = _fill_tables(found, size)
    size = usual_size(strips) if sum(strip.extent.width for strip in strips) > 100 * size else size
    left_to_right = 2 * sum(strip.left_to_right for strip in found.strips) > len(found.strips)
    level, tilted = by_tilt(strips)
    clippings = [_clipping(group, size, left_to_right) for group in tilted]
    boxes = [figure.box for figure in figures]
    rules = [
        r.box
        for r in found.rules
        if r.level and not any(r.box.share_in(box.grown(size / 2)) > 0.5 for box in boxes)
    ]
    stacks = pair_up(stack_up(level, 0, rules + boxes), boxes)
    fold = _fold(
        [thing.box for group in (stacks, figures, clippings) for thing in group],
        found.ink.mask.shape,
        size,
    )
    blocks = []
    for on_right in (False, True) if left_to_right else (True, False):

        def here(box: Box, on_right: bool = on_right) -> bool:
            return (fold is None or box.centre[0] > fold) == on_right

        own = (
            [s for s in stacks if here(s.box)],
            [f for f in figures if here(f.box)],
            list(filter(here, rules)),
        )
        blocks += _leaf(*own, [unit for unit in clippings if here(unit.box)], size, left_to_right)
    return blocks
