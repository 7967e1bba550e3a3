"""Cut lines that run across a gutter or a rule, and join those that a wide space broke.

One gap alone cannot be judged: a space in a justified line can be wider than a gutter. The rows
above and below decide. A gutter is white in them too, with text on both sides.
"""

from dataclasses import replace

import numpy as np

from persian_ocr.geometry import Array, Box, Points, Transform
from persian_ocr.layout.grouping import connected, near_pairs
from persian_ocr.layout.rules import Rule
from persian_ocr.layout.strip import Strip
from persian_ocr.layout.thread import Thread, tilt_between

_GUTTER = 0.42  # type sizes: the narrowest
_ROWS = 5.5  # type sizes above and below a gap in which neighbours are consulted
_WIDEST_SPACE = 4  # type sizes


def _gaps(strip: Strip, least: float) -> list[tuple[int, int]]:
    """White stretches along the line, straightened."""
    along = (Transform.turn(strip.thread.tilt)(strip.ink + 0.5)[:, 0] - strip.extent.left).astype(int)
    inked = np.flatnonzero(np.bincount(along.clip(0))) + strip.extent.left
    return [(inked[n] + 1, inked[n + 1]) for n in np.flatnonzero(np.diff(inked) > least)]


class _Neighbours:
    """The inked stretches of all lines, as segments."""

    def __init__(self, strips: list[Strip], gaps: list[list[tuple[int, int]]]) -> None:
        pieces = []
        for strip, own in zip(strips, gaps, strict=True):
            stops = [strip.extent.left, *(x for gap in own for x in gap), strip.extent.right]
            pieces.append(strip.thread.bend(np.array([(x, 0) for x in stops])).reshape(-1, 2, 2))
        self.segments = np.vstack(pieces)
        self.middles = self.segments.mean(1)
        self.reach = np.hypot(*(self.segments[:, 1] - self.segments[:, 0]).T) / 2

    def rows(self, thread: Thread, left: float, right: float) -> list[str]:
        """Going up and then down: whether each row "crosses" the gap, "parts" at it, or "ends" by it."""
        size, centre = thread.size, thread.bend(np.array([(left + right) / 2, 0]))
        near = np.hypot(*(self.middles - centre).T) < self.reach + (_ROWS + 3) * size + (right - left)
        level = thread.straighten(self.segments[near])
        xs, ys = level[:, :, 0], level[:, :, 1].mean(1)
        beside = (xs[:, 1] > left - 1.5 * size) & (xs[:, 0] < right + 1.5 * size)
        verdicts = []
        for sign in (-1, 1):
            low, high, floor = left, right, 0.6 * size
            while (rest := beside & (sign * ys > floor) & (sign * ys < _ROWS * size)).any():
                floor = (sign * ys[rest]).min() + 0.6 * size
                row = xs[rest & (sign * ys <= floor)]
                before = row.mean(1) < (low + high) / 2
                low, high = max(low, row[before, 1].max(initial=low)), min(high, row[~before, 0].min(initial=high))
                if high - low < 0.8 * _GUTTER * size:
                    verdicts.append("crosses")
                    break
                verdicts.append("parts" if before.any() and not before.all() else "ends")
        return verdicts


def _cut(strip: Strip, places: list[float]) -> list[Strip]:
    if not places:
        return [strip]
    part = np.searchsorted(sorted(places), strip.thread.straighten(strip.ink + 0.5)[:, 0])
    stops = [strip.extent.left, *sorted(places), strip.extent.right]
    return [Strip.of(strip.thread.part(stops[n], stops[n + 1]), strip.ink[part == n]) for n in np.unique(part)]


def _rules_across(strip: Strip, rules: list[Rule]) -> list[float]:
    body = strip.body()
    crossing = [r.box for r in rules if r.upright and r.box.y_overlap(body) > 0.8 * body.height]
    xs = [box.centre[0] for box in crossing if body.left + strip.size / 4 < box.centre[0] < body.right - strip.size / 4]
    return [float(strip.thread.straighten(np.array([x, body.centre[1]]))[0]) for x in xs]


def _join(parts: list[Strip]) -> Strip:
    main = max(parts, key=lambda strip: strip.extent.width)
    if len(parts) == 1:
        return main
    thread = main.thread
    long = [p.thread for p in parts if p.extent.width > 3 * p.size]
    if len(long) > 1:
        knots: Points = np.vstack([t.baseline for t in sorted(long, key=lambda t: float(thread.straighten(t.middle)[0]))])
        along: Array = thread.straighten(knots)[:, 0]
        thread = replace(thread, baseline=knots[along >= np.maximum.accumulate(along)])
        if np.abs(Transform.turn(thread.tilt)(knots - knots[0])[:, 1]).max() < 0.12 * thread.size:
            thread = replace(thread, baseline=thread.baseline[[0, -1]])
    return Strip.of(replace(thread, doubtful=all(p.thread.doubtful for p in parts)), np.vstack([p.ink for p in parts]))


def _parted(rows: list[str], gap: float, *widths: float) -> bool:
    """Whether a gap, with that much text on its two sides, is a gutter or parts a couplet."""
    couplet = gap > 1.3 and min(widths) > max(0.8 * max(widths), 5) and ("parts" in rows or gap > 2)
    return couplet or rows.count("parts") >= (3 if gap > 0.8 else 4)


def _one_line(a: Strip, b: Strip, neighbours: _Neighbours, rules: list[Rule]) -> bool:
    a, b = (a, b) if a.extent.width > b.extent.width else (b, a)
    size, short = a.size, b.extent.width < 2.5 * a.size
    ends = a.thread.straighten(b.thread.bend(np.array([(b.extent.left, 0), (b.extent.right, 0)])))
    after = ends[:, 0].mean() > a.extent.centre[0]
    left, right, rise = (a.extent.right, *ends[0]) if after else (ends[1, 0], a.extent.left, ends[1, 1])
    gap = (right - left) / size
    if not short and (tilt_between(a.thread.tilt, b.thread.tilt) > 4 or not 0.65 < b.size / size < 1.5):
        return False
    if not (-0.75 if short else -0.4) < rise / size < 0.4 or gap > _WIDEST_SPACE or a.thread.light != b.thread.light and not short:
        return False
    between = Box.around(a.thread.bend(np.array([(left, -0.2 * size), (right, -0.2 * size)]))).grown(2)
    if any(r.upright and r.box.x_overlap(between) > 0 and r.box.y_overlap(between) > 0 for r in rules):
        return False
    if gap < _GUTTER:
        return True
    rows = neighbours.rows(a.thread, left, right)
    if _parted(rows, gap, a.extent.width / size, b.extent.width / size):
        return short and gap < 1.5 and a.extent.width > 4 * size and after  # the number of an entry
    if gap < 1.3:
        return True
    return "crosses" in rows and rows.count("parts") + rows.count("ends") / 2 <= 2


def mend(strips: list[Strip], rules: list[Rule], tables: list[Box]) -> list[Strip]:
    if not strips:
        return []
    gaps = [_gaps(strip, _GUTTER * strip.size) for strip in strips]
    neighbours = _Neighbours(strips, gaps)
    pieces = []
    for strip, own in zip(strips, gaps, strict=True):
        places = _rules_across(strip, rules)
        for left, right in own:
            before, gap, after = np.diff([strip.extent.left, left, right, strip.extent.right]) / strip.size
            if min(before, after) > 1.5 and _parted(neighbours.rows(strip.thread, left, right), gap, before, after):
                places.append((left + right) / 2)
        pieces += _cut(strip, places)
    boxes = [piece.box for piece in pieces]
    tabular = [any(box.share_in(table) > 0.5 for table in tables) for box in boxes]
    reach = [box.grown(piece.size * (0.7 if inside else _WIDEST_SPACE) / 2, -0.2 * piece.size) for piece, box, inside in zip(pieces, boxes, tabular, strict=True)]
    links = [(i, j) for i, j in near_pairs(reach) if _one_line(pieces[i], pieces[j], neighbours, rules)]
    return [_join([pieces[n] for n in group]) for group in connected(len(pieces), links)]
