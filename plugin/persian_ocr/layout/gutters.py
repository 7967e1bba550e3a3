"""Whether a gap in a line is a gutter.

One gap alone cannot be judged: a space in a justified line can be wider than a gutter. The rows
above and below decide. A gutter is white in them too, with text on both sides.
"""

import math
from dataclasses import dataclass

import numpy as np

from persian_ocr.averages import median
from persian_ocr.geometry import Array, Transform
from persian_ocr.layout.strip import Strip
from persian_ocr.layout.thread import Thread

GUTTER = 0.42  # type sizes: the narrowest
_ROWS = 8  # type sizes above and below a gap in which neighbours are consulted


def gaps(strip: Strip, least: float) -> list[tuple[int, int]]:
    """White stretches of more than `least` type sizes along the line, straightened."""
    inked = strip.inked
    return [
        (int(inked[n]) + 1, int(inked[n + 1]))
        for n in np.flatnonzero(np.diff(inked) > least * strip.size)
    ]


@dataclass(frozen=True)
class Channel:
    """The white that runs up and down from a gap."""

    above: int  # rows with text on both sides of it
    below: int
    flush: int  # lines that start just where the gap ends
    closed: int  # in how many of the two directions a line crosses it
    width: float  # its usual one, in type sizes

    @property
    def rows(self) -> int:
        return self.above + self.below

    def parts(self, gap: float, left: float, right: float) -> bool:
        """Whether a gap with that much text on each side is a gutter, a margin or a couplet's."""
        least = 5 if self.rows >= 2 and self.closed < 2 else 7.5
        couplet = (
            gap > 1.3
            and min(left, right) > max(0.8 * max(left, right), least)
            and (self.rows > 0 or gap > 2)
        )
        line_number = left < 1.6 and gap > 0.5 and self.flush >= 4 and not self.closed
        # Spaces in a narrow column can line up for a few rows, but they leave little white in common.
        river = self.width < 1.3 and (self.closed > 0 or min(left, right) < 4)
        enough = self.rows >= (6 if river else 3 + (gap < 0.7) + (self.closed == 2))
        # Nor are there columns of a word or two, with less white between them than a type size.
        words = self.width < 1 and self.closed > 0 and max(left, right) < 4
        return couplet or line_number or (enough and not words and not self.is_bridged(gap))

    def is_bridged(self, gap: float) -> bool:
        """Whether the line runs across two columns, and merely has a space over their gutter."""
        return min(self.above, self.below) < 2 and gap < 0.55 * self.width


class Neighbours:
    """The inked stretches of all lines, as segments."""

    def __init__(self, strips: list[Strip]) -> None:
        pieces = []
        for strip in strips:
            stops = [
                strip.extent.left,
                *(x for gap in gaps(strip, GUTTER) for x in gap),
                strip.extent.right,
            ]
            pieces.append(strip.thread.bend(np.array([(x, 0) for x in stops])).reshape(-1, 2, 2))
        self._segments, self._starts = (
            np.vstack(pieces),
            np.array([piece[-1, 1] for piece in pieces]),
        )
        self._sizes = np.repeat([strip.size for strip in strips], [len(piece) for piece in pieces])
        self._around = np.array([*self._segments.min(1).T, *self._segments.max(1).T])

    def margins(self, strip: Strip) -> Array:
        """Where, along the line, the lines just above and below it start."""
        along, across = strip.thread.straighten(self._starts).T
        return along[(np.abs(across) < 3 * strip.size) & (np.abs(across) > 0.6 * strip.size)]

    def _near(self, thread: Thread, middle: float, half: float) -> list[tuple[float, float, float]]:
        """The height, start and end of segments of like type by a gap, in type sizes from its middle."""
        size, (x, y) = thread.size, thread.bend((middle, 0)).tolist()
        # A line that spans two columns may be tilted by the step between their baselines.
        turn = Transform.turn(0 if abs(thread.tilt) < 1.5 else thread.tilt)
        cos, sin, wide, high = turn.a / size, turn.d / size, half + 1.6, _ROWS + 2
        dx, dy = (size**2 * (abs(cos) * a + abs(sin) * b) for a, b in ((wide, high), (high, wide)))
        left, top, right, bottom = self._around
        near = (left < x + dx) & (right > x - dx) & (top < y + dy) & (bottom > y - dy)
        found = []
        for ((x0, y0), (x1, y1)), other in zip(
            (self._segments[near] - (x, y)).tolist(), self._sizes[near].tolist(), strict=True
        ):
            start, end = cos * x0 - sin * y0, cos * x1 - sin * y1
            if end > -half - 1 and start < wide and abs(math.log(other / size)) < 0.5:
                found.append(((sin * (x0 + x1) + cos * (y0 + y1)) / 2, start, end))
        return found

    def channel(self, thread: Thread, left: float, right: float) -> Channel:
        half = (right - left) / 2 / thread.size
        near = self._near(thread, (left + right) / 2, half)
        rows, closed, ends, starts = [], 0, list[float](), list[float]()
        for sign in (-1, 1):
            low, high, limit = -half, half, float(_ROWS)
            sides: tuple[dict[float, float], dict[float, float]] = ({}, {})  # edges, by distance
            for away, start, end in sorted((sign * y, start, end) for y, start, end in near):
                if 0.6 < away < limit:
                    before = bool(start + end < low + high)
                    low, high = (max(low, end), high) if before else (low, min(high, start))
                    if high - low < 0.7 * GUTTER:
                        closed, limit = closed + 1, away - 0.5
                        break
                    row = next((at for at in sides[before] if away - at < 0.6), away)
                    sides[before][row] = (
                        max(sides[before].get(row, end), end)
                        if before
                        else min(sides[before].get(row, start), start)
                    )
            own_starts, own_ends = (
                [edge for away, edge in side.items() if away < limit] for side in sides
            )
            rows.append(min(len(own_starts), len(own_ends)))
            ends, starts = ends + own_ends, starts + own_starts
        width = median(starts) - median(ends) if starts and ends else 0
        return Channel(
            rows[0], rows[1], sum(abs(start - half) < 0.3 for start in starts), closed, width
        )
