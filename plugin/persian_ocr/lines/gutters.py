"""Whether a gap in a line is a gutter.

One gap alone cannot be judged: a space in a justified line can be wider than a gutter. The rows
above and below decide. A gutter is white in them too, with text on both sides.
"""

import math
from dataclasses import dataclass

import numpy as np

from persian_ocr.detect.line_path import LinePath
from persian_ocr.lines.text_line import TextLine
from persian_ocr.raster.geometry import Array, Transform
from persian_ocr.raster.quantiles import median

# Lengths are in type sizes, unless a comment says otherwise.
GUTTER = 0.42  # the narrowest
_CLOSED = 0.7 * GUTTER  # the white left in common, under which a line has crossed the channel
_ROWS = 8  # above and below a gap, in which neighbours are consulted
_BESIDE = (1, 1.6)  # left and right of a gap, in which they are; more at the right, for indents
_OTHER_ROW = 0.6  # between baselines: less is the same row
_NEXT_ROWS = 3  # above and below a line: its direct neighbours
_LIKE_SIZE = 0.5  # log of a ratio of type sizes: other type says nothing about this column
_FLUSH = 0.3  # off a margin, for a line that starts at it
_LEVEL = 1.5  # degrees: less tilt may be only the step between two columns' baselines

_COUPLET_GAP = 1.3  # the least between half-lines: wider than a justified space
_LONE_COUPLET_GAP = 2  # the same where no other row shows the gap
_HALF_LINE, _LONE_HALF_LINE = 5, 7.5  # the shortest; and where few rows show the gap
_EVEN_HALVES = 0.8  # the shorter half over the longer
_LINE_NUMBER, _NUMBER_GAP = 1.6, 0.5  # the widest number in a margin; the least gap beside it
_MARGIN_LINES = 4  # lines that start flush, to make a margin
_RIVER = 1.3  # white narrower than this may be spaces that line up by chance
_RIVER_ROWS, _GUTTER_ROWS = 6, 3  # rows that must share such white, and any other
_NARROW_GAP = 0.7  # a gap under this needs one row more
_FEW_WORDS = 4  # too short for the line of a column
_WORDS_APART = 1  # the least white between columns that narrow
_BRIDGE = 0.55  # of the gutter's width: a gap under this is a space in a line that spans it


def gaps(line: TextLine, least: float) -> list[tuple[int, int]]:
    """White stretches of more than `least` type sizes along the line, straightened."""
    inked = line.inked
    return [
        (int(inked[n]) + 1, int(inked[n + 1]))
        for n in np.flatnonzero(np.diff(inked) > least * line.size)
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

    @property
    def runs_through(self) -> bool:
        """Whether it goes on for two rows or more in both directions."""
        return min(self.above, self.below) >= 2

    def parts(self, gap: float, left: float, right: float) -> bool:
        """Whether a gap with that much text on each side is a gutter, a margin or a couplet's."""
        line_number = (
            left < _LINE_NUMBER
            and gap > _NUMBER_GAP
            and self.flush >= max(_MARGIN_LINES, 2 * self.rows)  # a margin is mostly empty
            and not self.closed
        )
        shorter, longer = sorted((left, right))
        return (
            line_number
            or self._parts_couplet(gap, shorter, longer)
            or self._parts_columns(gap, shorter, longer)
        )

    def _parts_couplet(self, gap: float, shorter: float, longer: float) -> bool:
        least = _HALF_LINE if self.rows >= 2 and self.closed < 2 else _LONE_HALF_LINE
        wide = gap > (_COUPLET_GAP if self.rows else _LONE_COUPLET_GAP)
        return wide and shorter > max(_EVEN_HALVES * longer, least)

    def _parts_columns(self, gap: float, shorter: float, longer: float) -> bool:
        # Spaces in a narrow column can line up for a few rows, but they leave little white in common.
        ragged = shorter < _FEW_WORDS and self.flush <= _MARGIN_LINES
        river = self.width < _RIVER and (self.closed > 0 or ragged)
        needed = _RIVER_ROWS if river else _GUTTER_ROWS + (gap < _NARROW_GAP) + (self.closed == 2)
        words = self.width < _WORDS_APART and self.closed > 0 and longer < _FEW_WORDS
        return self.rows >= needed and not words and not self.is_bridged(gap)

    def is_bridged(self, gap: float) -> bool:
        """Whether the line runs across two columns, and merely has a space over their gutter."""
        return not self.runs_through and gap < _BRIDGE * self.width


def _follow(
    segments: list[tuple[float, float, float]], half: float
) -> tuple[list[float], list[float], bool]:
    """Walk from a gap through segments that are given by their distance, start and end.

    Returns where the text to its right starts in each row, where the text to its left ends, and
    whether a line crossed the white and so ended the walk.
    """
    low, high, limit, closed = -half, half, float(_ROWS), False
    sides: tuple[dict[float, float], dict[float, float]] = ({}, {})  # edges, by distance
    for away, start, end in sorted(segments):
        if _OTHER_ROW < away < limit:
            before = bool(start + end < low + high)
            low, high = (max(low, end), high) if before else (low, min(high, start))
            if high - low < _CLOSED:
                closed, limit = True, away - 0.5  # without the row of the line that crosses
                break
            side = sides[before]
            row = next((at for at in side if away - at < _OTHER_ROW), away)
            side[row] = max(side.get(row, end), end) if before else min(side.get(row, start), start)
    starts, ends = ([edge for away, edge in side.items() if away < limit] for side in sides)
    return starts, ends, closed


class Neighbours:
    """The inked stretches of all lines, as segments."""

    def __init__(self, lines: list[TextLine]) -> None:
        pieces = []
        for line in lines:
            stops = [
                line.extent.left,
                *(x for gap in gaps(line, GUTTER) for x in gap),
                line.extent.right,
            ]
            pieces.append(line.path.bend(np.array([(x, 0) for x in stops])).reshape(-1, 2, 2))
        self._segments, self._starts = (
            np.vstack(pieces),
            np.array([piece[-1, 1] for piece in pieces]),
        )
        self._sizes = np.repeat([line.size for line in lines], [len(piece) for piece in pieces])
        self._around = np.array([*self._segments.min(1).T, *self._segments.max(1).T])

    def margins(self, line: TextLine) -> Array:
        """Where, along the line, the lines just above and below it start."""
        along, across = line.path.straighten(self._starts).T
        away = np.abs(across)
        return along[(away < _NEXT_ROWS * line.size) & (away > _OTHER_ROW * line.size)]

    def _near(self, path: LinePath, middle: float, half: float) -> list[tuple[float, float, float]]:
        """The height, start and end of segments of like type by a gap, in type sizes from its middle."""
        size, (x, y) = path.size, path.bend((middle, 0)).tolist()
        turn = Transform.turn(0 if abs(path.tilt) < _LEVEL else path.tilt)
        cos, sin, wide, high = turn.a / size, turn.d / size, half + _BESIDE[1], _ROWS + 2
        dx, dy = (size**2 * (abs(cos) * a + abs(sin) * b) for a, b in ((wide, high), (high, wide)))
        left, top, right, bottom = self._around
        near = (left < x + dx) & (right > x - dx) & (top < y + dy) & (bottom > y - dy)
        found = []
        for ((x0, y0), (x1, y1)), other in zip(
            (self._segments[near] - (x, y)).tolist(), self._sizes[near].tolist(), strict=True
        ):
            start, end = cos * x0 - sin * y0, cos * x1 - sin * y1
            if (
                end > -half - _BESIDE[0]
                and start < wide
                and abs(math.log(other / size)) < _LIKE_SIZE
            ):
                found.append(((sin * (x0 + x1) + cos * (y0 + y1)) / 2, start, end))
        return found

    def channel(self, path: LinePath, left: float, right: float) -> Channel:
        """The white above and below that stretch of a line."""
        half = (right - left) / 2 / path.size
        near = self._near(path, (left + right) / 2, half)
        rows, closed, ends, starts = [], 0, list[float](), list[float]()
        for sign in (-1, 1):
            own_starts, own_ends, crossed = _follow([(sign * y, a, b) for y, a, b in near], half)
            rows.append(min(len(own_starts), len(own_ends)))
            ends, starts, closed = ends + own_ends, starts + own_starts, closed + crossed
        width = median(starts) - median(ends) if starts and ends else 0
        flush = sum(abs(start - half) < _FLUSH for start in starts)
        return Channel(rows[0], rows[1], flush, closed, width)
