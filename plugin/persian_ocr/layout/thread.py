"""The path of one line of text across the page: tilted, and curved if the paper was."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from persian_ocr.geometry import Array, Box, Points, Transform


@dataclass(frozen=True, eq=False)
class Thread:
    """Straightened coordinates run along the line, and down from its baseline."""

    baseline: Points  # from the reader's left; two points if straight
    size: float
    light: bool = False  # lighter than its ground
    heading: float = 0  # how much it looks like one, 0 to 1
    doubtful: bool = False  # it may not be text at all
    block: int = 0  # lines of different blocks are never stacked; for methods that find blocks

    @classmethod
    def straight(
        cls, tilt: float, left: float, right: float, y: float, size: float, doubtful: bool = False
    ) -> Thread:
        """From coordinates in the frame that levels `tilt`."""
        return cls(
            Transform.turn(-tilt)([(left, y), (max(right, left + 1), y)]), size, doubtful=doubtful
        )

    @cached_property
    def tilt(self) -> float:
        dx, dy = self.baseline[-1] - self.baseline[0]
        return math.degrees(math.atan2(-dy, dx))

    @cached_property
    def _turns(self) -> tuple[Transform, Transform]:
        """To level, and back."""
        return Transform.turn(self.tilt), Transform.turn(-self.tilt)

    @cached_property
    def _level(self) -> Points:
        return self._turns[0](self.baseline)

    def _height(self, along: Array) -> Array:
        """Of the baseline, in the level frame."""
        return (
            np.asarray(self._level[0, 1])
            if len(self.baseline) == 2
            else np.interp(along, *self._level.T)
        )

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
        level = self._turns[0](points)
        level[..., 1] -= self._height(level[..., 0])
        return level

    def bend(self, points: Points) -> Points:
        """Straightened coordinates back to the page's."""
        level = np.array(points, float)
        level[..., 1] += self._height(level[..., 0])
        return self._turns[1](level)

    def _stops(self, left: float, right: float) -> list[float]:
        return [left, *(x for x in self._level[1:-1, 0].tolist() if left < x < right), right]

    def outline(self, box: Box) -> Points:
        """A straightened box as it lies on the page, clockwise from the reader's top left."""
        stops = self._stops(box.left, box.right)
        return self.bend(
            np.array([(x, box.top) for x in stops] + [(x, box.bottom) for x in stops[::-1]])
        )

    def band(self, above: float, below: float, beyond: float = 0) -> Points:
        """The outline that reaches that many type sizes from the baseline and past its ends."""
        left, right = self.span
        reach = Box(
            round(left - beyond * self.size),
            round(-above * self.size),
            round(right + beyond * self.size),
            round(below * self.size),
        )
        return self.outline(reach)

    def part(self, left: float, right: float) -> Thread:
        """Cut or extended to that span."""
        return replace(
            self,
            baseline=self.bend(np.array([(x, 0) for x in self._stops(left, max(right, left + 1))])),
        )

    def at_tilt(self, tilt: float) -> Thread:
        """Turned about its middle."""
        half = Transform.turn(-tilt)((self.length / 2, 0))
        return replace(self, baseline=np.array([self.middle - half, self.middle + half]))

    def moved(self, transform: Transform) -> Thread:
        return replace(
            self,
            baseline=transform(self.baseline),
            size=self.size * math.hypot(transform.a, transform.d),
        )


def tilt_between(a: float, b: float) -> float:
    return abs((a - b + 180) % 360 - 180)
