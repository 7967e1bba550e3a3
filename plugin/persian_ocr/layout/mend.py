"""Cut lines that run across a gutter or a rule, and join those that a wide space broke."""

from dataclasses import replace

import numpy as np

from persian_ocr.geometry import Array, Box, Points, Transform
from persian_ocr.layout.grouping import connected, near_pairs
from persian_ocr.layout.gutters import GUTTER, Neighbours, gaps
from persian_ocr.layout.rules import Rule
from persian_ocr.layout.strip import Strip
from persian_ocr.layout.thread import tilt_between

_WIDEST_SPACE = 4  # type sizes


def _cut(strip: Strip, places: list[float]) -> list[Strip]:
    if not places:
        return [strip]
    part = np.searchsorted(sorted(places), strip.thread.straighten(strip.ink + 0.5)[:, 0])
    stops = [strip.extent.left, *sorted(places), strip.extent.right]
    return [
        Strip.of(strip.thread.part(stops[n], stops[n + 1]), strip.ink[part == n])
        for n in np.flatnonzero(np.bincount(part))
    ]


def _rules_across(strip: Strip, rules: list[Rule]) -> list[float]:
    body = strip.body()
    crossing = [r.box for r in rules if r.upright and r.box.y_overlap(body) > 0.8 * body.height]
    xs = [
        box.centre[0]
        for box in crossing
        if body.left + strip.size / 4 < box.centre[0] < body.right - strip.size / 4
    ]
    return [float(strip.thread.straighten(np.array([x, body.centre[1]]))[0]) for x in xs]


def _join(parts: list[Strip]) -> Strip:
    main = max(parts, key=lambda strip: strip.extent.width)
    if len(parts) == 1:
        return main
    thread = main.thread
    long = [p.thread for p in parts if p.extent.width > 3 * p.size]
    if len(long) > 1:
        knots: Points = np.vstack(
            [t.baseline for t in sorted(long, key=lambda t: float(thread.straighten(t.middle)[0]))]
        )
        along: Array = thread.straighten(knots)[:, 0]
        thread = replace(thread, baseline=knots[along >= np.maximum.accumulate(along)])
        if np.abs(Transform.turn(thread.tilt)(knots - knots[0])[:, 1]).max() < 0.12 * thread.size:
            thread = replace(thread, baseline=thread.baseline[[0, -1]])
    return Strip.of(
        replace(thread, doubtful=all(p.thread.doubtful for p in parts)),
        np.vstack([p.ink for p in parts]),
    )


def _one_line(a: Strip, b: Strip, neighbours: Neighbours, rules: list[Rule]) -> bool:
    a, b = (a, b) if a.extent.width > b.extent.width else (b, a)
    size, short = a.size, b.extent.width < 2.5 * a.size
    ends = a.thread.straighten(b.thread.bend(np.array([(b.extent.left, 0), (b.extent.right, 0)])))
    after = ends[:, 0].mean() > a.extent.centre[0]
    left, right, rise = (
        (a.extent.right, *ends[0]) if after else (ends[1, 0], a.extent.left, ends[1, 1])
    )
    gap = (right - left) / size
    if not short and (
        tilt_between(a.thread.tilt, b.thread.tilt) > 4 or not 0.65 < b.size / size < 1.5
    ):
        return False
    if (
        not (-0.75 if short else -0.4) < rise / size < 0.4
        or gap > _WIDEST_SPACE
        or (a.thread.light != b.thread.light and not short)
    ):
        return False
    between = Box.around(
        a.thread.bend(np.array([(left, -0.2 * size), (right, -0.2 * size)]))
    ).grown(2)
    if any(
        r.upright and r.box.x_overlap(between) > 0 and r.box.y_overlap(between) > 0 for r in rules
    ):
        return False
    channel = neighbours.channel(
        a.thread, min(left, right - 0.7 * size) if gap < GUTTER else left, right
    )
    if gap < GUTTER:
        return short or channel.rows < 4
    if channel.parts(gap, *(part.extent.width / size for part in ((a, b) if after else (b, a)))):
        return short and gap < 1.5 and a.extent.width > 4 * size and after  # the number of an entry
    if gap < 1.3 and (short or not channel.rows or channel.is_bridged(gap)):
        return True
    return (
        not b.thread.doubtful
        and channel.closed > 0
        and channel.rows <= 2 * channel.closed + (channel.width < 0.8)
    )


def _gutters_across(strip: Strip, neighbours: Neighbours) -> list[float]:
    if strip.extent.height < 0.3 * strip.size:  # a leader, whose dots line up with those above
        return []
    size, places, margins = strip.size, list[float](), neighbours.margins(strip).tolist()
    for left, right in gaps(strip, GUTTER / 3):
        before, gap, after = (
            (left - strip.extent.left) / size,
            (right - left) / size,
            (strip.extent.right - right) / size,
        )
        if after < 1.5:
            continue
        if gap > GUTTER:
            parted = neighbours.channel(strip.thread, left, right).parts(gap, before, after)
        else:  # a swash or a blot may all but close a gutter
            start = next((x for x in margins if abs(x - left) < 0.6 * size), None)
            channel = (
                None
                if start is None or before < 3
                else neighbours.channel(strip.thread, start, start + 0.7 * size)
            )
            parted = (
                channel is not None
                and min(channel.above, channel.below) >= 2
                and not channel.closed
            )
        if parted and not (places and left - places[-1] < 1.5 * size):
            places.append((left + right) / 2)
    return places


def _fitted(strip: Strip) -> Strip:
    """The network takes a word by itself for larger type than it is."""
    size = (
        min(strip.size, 1.15 * strip.extent.height)
        if strip.extent.width > 2.5 * strip.extent.height
        else strip.size
    )
    return replace(strip, thread=replace(strip.thread, size=max(size, 0.6 * strip.size)))


def mend(strips: list[Strip], rules: list[Rule], tables: list[Box]) -> list[Strip]:
    if not strips:
        return []
    neighbours, pieces, origins = Neighbours(strips), [], []
    for n, strip in enumerate(strips):
        pieces += (
            parts := _cut(strip, _rules_across(strip, rules) + _gutters_across(strip, neighbours))
        )
        origins += [n] * len(parts)
    boxes = [piece.box for piece in pieces]
    tabular = [any(box.share_in(table) > 0.5 for table in tables) for box in boxes]
    reach = [
        box.grown(piece.size * (0.7 if inside else _WIDEST_SPACE) / 2, -0.2 * piece.size)
        for piece, box, inside in zip(pieces, boxes, tabular, strict=True)
    ]
    links = [
        (i, j)
        for i, j in near_pairs(reach)
        if origins[i] != origins[j] and _one_line(pieces[i], pieces[j], neighbours, rules)
    ]
    return [_fitted(_join([pieces[n] for n in group])) for group in connected(len(pieces), links)]
