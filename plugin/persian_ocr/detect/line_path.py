"""The path of one line of text across the page: tilted, and curved if the paper was."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from persian_ocr.raster.geometry import Box, Points, Transform


@dataclass(frozen=True, eq=False)
class LinePath:
    """In its "straightened" coordinates, x runs along the line and y down from the baseline."""

    baseline: Points  # from the reader's left; two points if straight
    size: float
    light: bool = False  # whether the letters are lighter than their background
    heading: float = 0  # the probability that it is a heading
    tone: float = 0  # the grey of its ink as scanned: 0 is black, and 1 is the paper
    doubtful: bool = False  # it may not be text at all
    strength: float = 1  # the layout network's confidence in it; 0 if it was found another way
    dotted: bool = False  # whether it contains a row of dots
    # Set by the published methods: lines of different blocks never share a paragraph.
    block: int = 0

    @classmethod
    def straight(
        cls, tilt: float, left: float, right: float, y: float, size: float, doubtful: bool = False
    ) -> LinePath:
        """A straight path, from coordinates in the frame that is turned to make `tilt` level."""
        baseline = Transform.turn(-tilt)([(left, y), (max(right, left + 1), y)])
        return cls(baseline, size, doubtful=doubtful, strength=float(not doubtful))

    @cached_property
    def tilt(self) -> float:
        dx, dy = (self.baseline[-1] - self.baseline[0]).tolist()
        return math.degrees(math.atan2(-dy, dx))

    @cached_property
    def _frame(self) -> tuple[Transform, Transform]:
        """The transforms to and from the frame in which both ends of the line lie on the x axis."""
        turn, (x, y) = Transform.turn(self.tilt), self.baseline[0].tolist()
        cos, sin, height = turn.a, turn.d, turn.d * x + turn.e * y
        return (
            Transform(cos, -sin, 0, sin, cos, -height),
            Transform(cos, sin, sin * height, -sin, cos, cos * height),
        )

    @cached_property
    def _level(self) -> Points:
        return self._frame[0](self.baseline)

    @cached_property
    def span(self) -> tuple[float, float]:
        return float(self._level[0, 0]), float(self._level[-1, 0])

    @property
    def length(self) -> float:
        return self.span[1] - self.span[0]

    @cached_property
    def middle(self) -> Points:
        return (self.baseline[0] + self.baseline[-1]) / 2

    def straighten(self, points: Points) -> Points:
        level = self._frame[0](points)
        if len(self.baseline) > 2:
            level[..., 1] -= np.interp(level[..., 0], *self._level.T)
        return level

    def bend(self, points: ArrayLike) -> Points:
        """Straightened coordinates back to the page's."""
        if len(self.baseline) == 2:
            return self._frame[1](points)
        level = np.array(points, float)
        level[..., 1] += np.interp(level[..., 0], *self._level.T)
        return self._frame[1](level)

    def _stops(self, left: float, right: float) -> list[float]:
        if len(self.baseline) == 2:
            return [left, right]
        return [left, *(x for x in self._level[1:-1, 0].tolist() if left < x < right), right]

    def outline(self, box: Box) -> Points:
        """A straightened box as it lies on the page, clockwise from the reader's top left."""
        return self._outline(box.left, box.top, box.right, box.bottom)

    def _outline(self, left: int, top: int, right: int, bottom: int) -> Points:
        if len(self.baseline) == 2:  # for four corners, plain arithmetic is quicker than numpy's
            back = self._frame[1]
            turn, shift = complex(back.a, back.d), complex(back.c, back.f)
            corners = (left, top), (right, top), (right, bottom), (left, bottom)
            placed = np.array([complex(x, y) * turn + shift for x, y in corners])
            return placed.view(float).reshape(4, 2)
        stops = self._stops(left, right)
        return self.bend([(x, top) for x in stops] + [(x, bottom) for x in stops[::-1]])

    def band(self, above: float, below: float, beyond: float = 0) -> Points:
        """The outline that extends so many type sizes above and below the baseline, and past its
        ends.
        """
        left, right = self.span
        return self._outline(
            round(left - beyond * self.size),
            round(-above * self.size),
            round(right + beyond * self.size),
            round(below * self.size),
        )

    def part(self, left: float, right: float) -> LinePath:
        """The same path, cut or extended to run from `left` to `right`."""
        stops = self._stops(left, max(right, left + 1))
        return replace(self, baseline=self.bend([(x, 0) for x in stops]))

    def at_tilt(self, tilt: float) -> LinePath:
        """The same path, made straight and rotated about its middle to that tilt."""
        half = Transform.turn(-tilt)((self.length / 2, 0))
        return replace(self, baseline=np.array([self.middle - half, self.middle + half]))

    def moved(self, transform: Transform) -> LinePath:
        return replace(
            self,
            baseline=transform(self.baseline),
            size=self.size * math.hypot(transform.a, transform.d),
        )


def tilt_between(a: float, b: float) -> float:
    """The angle between two tilts, from 0 to 180 degrees."""
    return abs((a - b + 180) % 360 - 180)
