"""Lines into stacks: runs of like lines, one under another, with nothing between them."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from persian_ocr.averages import median, weighted_quantile
from persian_ocr.geometry import Box
from persian_ocr.layout.grouping import connected, near_pairs, runs
from persian_ocr.layout.strip import Strip
from persian_ocr.layout.thread import tilt_between
from persian_ocr.page import Role

_SAME_TILT = 2.0  # degrees
_WIDEST_PITCH = 3.2  # type sizes
_PARTED = 1.5  # of the page's usual pitch

Row = tuple[Strip, ...]


@dataclass(frozen=True, eq=False)
class Stack:
    rows: tuple[Row, ...]
    tilt: float  # of the frame that its boxes are in
    role: Role = Role.PARAGRAPH

    @cached_property
    def bodies(self) -> list[Box]:
        return [Box.union(strip.body(self.tilt) for strip in row) for row in self.rows]

    @cached_property
    def box(self) -> Box:
        return Box.union(self.bodies)

    @property
    def strips(self) -> list[Strip]:
        return [strip for row in self.rows for strip in row]

    @cached_property
    def size(self) -> float:
        return usual_size(self.strips)

    def cut(self, places: list[int]) -> list[Stack]:
        """Parted above each of those rows."""
        edges = sorted({0, *places, len(self.rows)})
        return [Stack(self.rows[start:end], self.tilt, self.role) for start, end in pairwise(edges)]


def usual_size(strips: list[Strip]) -> float:
    return weighted_quantile(
        [strip.size for strip in strips], [strip.extent.width for strip in strips]
    )


def usual_tilt(strips: list[Strip]) -> float:
    """Long lines count for far more, as the error of a tilt falls with the length."""
    first = max(strips, key=lambda strip: strip.extent.width).thread.tilt
    tilts = np.array([(strip.thread.tilt - first + 180) % 360 - 180 for strip in strips])
    weights = np.array([float(strip.extent.width) ** 2 for strip in strips])
    near = np.abs(tilts - weighted_quantile(tilts, weights)) < 1
    return first + float(tilts[near] @ weights[near] / weights[near].sum())


def into_rows(strips: list[Strip], tilt: float) -> tuple[Row, ...]:
    """From the top, and each from the right."""
    bodies = [strip.body(tilt) for strip in strips]
    rows = runs([(body.top + body.height / 4, body.bottom - body.height / 4) for body in bodies])
    return tuple(
        tuple(strips[n] for n in sorted(row, key=lambda n: -bodies[n].right)) for row in rows
    )


def by_tilt(strips: list[Strip]) -> tuple[list[Strip], list[list[Strip]]]:
    """The lines that lie with the page, and each group that lies at an angle of its own."""
    boxes = [strip.box.grown(0.8 * strip.size, 1.2 * strip.size) for strip in strips]
    slack = [_SAME_TILT * (1 if strip.extent.width > 12 * strip.size else 2) for strip in strips]
    links = [
        (i, j)
        for i, j in near_pairs(boxes)
        if tilt_between(strips[i].thread.tilt, strips[j].thread.tilt) < max(slack[i], slack[j])
    ]
    groups = connected(len(strips), links)
    tilted = [
        g
        for g in groups
        if tilt_between(usual_tilt([strips[n] for n in g]), 0) > min(slack[n] for n in g)
    ]
    if sum(len(group) >= 4 for group in tilted) >= 2:  # clippings, some of which lie level
        tilted += [group for group in groups if len(group) >= 4 and group not in tilted]
    return [strips[n] for group in groups if group not in tilted for n in group], [
        [strips[n] for n in group] for group in tilted
    ]


def _alike(a: Strip, b: Strip) -> bool:
    # A short line's size is less sure.
    slack = 1.17 if min(a.extent.width / a.size, b.extent.width / b.size) > 6 else 1.4
    same_weight = abs(a.thread.heading - b.thread.heading) < 0.6
    return (
        max(a.size, b.size) < slack * min(a.size, b.size)
        and same_weight
        and (a.thread.light, a.thread.block) == (b.thread.light, b.thread.block)
    )


def _links(strips: list[Strip], bodies: list[Box], barriers: list[Box]) -> dict[int, int]:
    """Each line's successor, where the two are each other's only neighbours."""
    under, over = defaultdict(list), defaultdict(list)
    reach = [
        body.grown(0, (_WIDEST_PITCH - 0.8) / 2 * strip.size)
        for body, strip in zip(bodies, strips, strict=True)
    ]
    for pair in near_pairs(reach):
        i, j = sorted(pair, key=lambda n: bodies[n].centre[1])
        pitch = (bodies[j].centre[1] - bodies[i].centre[1]) / min(strips[i].size, strips[j].size)
        if pitch > 0.5:
            under[i].append((pitch, j))
            over[j].append((pitch, i))

    def only(neighbours: list[tuple[float, int]]) -> int | None:
        nearest = [n for pitch, n in neighbours if pitch < min(neighbours)[0] + 0.5]
        return nearest[0] if len(nearest) == 1 else None

    pairs = [
        (i, k, min(found)[0])
        for i, found in under.items()
        if (k := only(found)) is not None and only(over[k]) == i
    ]
    usual = median([pitch for _, _, pitch in pairs]) if pairs else 0
    close = [(i, j) for i, j, pitch in pairs if pitch < max(_PARTED * usual, 1.8)]
    leaders, followers = {i for i, _ in close}, {j for _, j in close}
    links = {}
    for i, j in close:
        left, right = max(bodies[i].left, bodies[j].left), min(bodies[i].right, bodies[j].right)
        between = Box(left, round(bodies[i].centre[1]), right, round(bodies[j].centre[1]))
        barred = any(
            b.x_overlap(between) > 0.7 * between.width
            and between.top < b.centre[1] < between.bottom
            and b.top > bodies[i].bottom + 0.2 * strips[i].size
            for b in barriers
        )
        # A caption, a title or a page number starts far in from the margin of the text beside it.
        inset = (bodies[j].right - bodies[i].right) / strips[i].size
        centred = min(inset, (bodies[i].left - bodies[j].left) / strips[i].size) > 2
        hangs = centred and any(
            b.height > strips[i].size and bodies[i].share_in(b.grown(0, 2 * strips[i].size)) > 0.7
            for b in barriers
        )
        outer = ((inset > 3.5 or hangs) and i not in followers) or (
            inset < -3.5 and j not in leaders and bodies[j].width < 3 * strips[j].size
        )
        if (
            _alike(strips[i], strips[j])
            and not barred
            and not (outer and not strips[i].left_to_right)
        ):
            links[i] = j
    return links


def _cut_at_intruders(stack: Stack, others: list[Stack]) -> list[Stack]:
    """A stack that narrows to let other text stand beside it is several stacks."""
    inside = [
        b
        for other in others
        if other is not stack and other.box.x_overlap(stack.box) > 0
        for b in other.bodies
        if b.share_in(stack.box) > 0.5
    ]
    beside = [
        any(b.y_overlap(body) > -0.9 * stack.size and b.x_overlap(body) < 0 for b in inside)
        and not any(
            b.x_overlap(body) > 0
            for b in inside
            if abs(b.centre[1] - body.centre[1]) < 3 * stack.size
        )
        for body in stack.bodies
    ]
    level = [
        near
        and min(b.top for b in inside) < body.bottom
        and max(b.bottom for b in inside) > body.top
        for near, body in zip(beside, stack.bodies, strict=True)
    ]
    return stack.cut([n for n in range(1, len(level)) if level[n] != level[n - 1]])


def stack_up(strips: list[Strip], tilt: float, barriers: list[Box]) -> list[Stack]:
    """`barriers` are rules and figures, in the frame that levels `tilt`."""
    links = _links(strips, [strip.body(tilt) for strip in strips], barriers)
    stacks = []
    for n in sorted(set(range(len(strips))) - set(links.values())):
        chain = [n]
        while chain[-1] in links:
            chain.append(links[chain[-1]])
        stacks.append(Stack(tuple((strips[k],) for k in chain), tilt))
    return [part for stack in stacks for part in _cut_at_intruders(stack, stacks)]
