"""Stretches of text as arrays, in a frame where they are level and start at the right."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from persian_ocr.lines.rules import Rule
from persian_ocr.lines.text_line import TextLine
from persian_ocr.raster.geometry import Array, Box, Points, Transform
from persian_ocr.raster.quantiles import weighted_quantile

REACH = 10  # type sizes up and down, within which one node can see another
_CHUNK = 96  # nodes that are compared with their surroundings at once

Stretch = tuple[TextLine, float, float]  # a line, and where a part of it starts and ends along it


@dataclass(frozen=True)
class Surroundings:
    """All that is on the page besides its text."""

    page: Box
    rules: list[Rule] = field(default_factory=list)
    figures: list[Box] = field(default_factory=list)
    grids: list[Box] = field(default_factory=list)  # grids of rules that enclose text
    # Areas that the layout network takes for tables.
    tabular: list[Box] = field(default_factory=list)


class Nodes:
    """The frame is levelled by `tilt`.

    A left-to-right page is mirrored, so one network serves both.
    """

    def __init__(self, stretches: list[Stretch], tilt: float = 0, mirrored: bool = False) -> None:
        self.lines = [line for line, _, _ in stretches]
        self.frame = Transform.turn(tilt).then(Transform.scale(-1 if mirrored else 1, 1))
        ends = np.array([line.path.bend([(a, 0), (b, 0)]) for line, a, b in stretches])
        ends = self.frame(ends.reshape(-1, 2)).reshape(-1, 2, 2)
        ends = np.take_along_axis(ends, np.argsort(ends[..., :1], 1), 1)
        self.left, self.right = ends[:, :, 0].T
        self.left_y, self.right_y = ends[:, :, 1].T  # of the baseline, which may be bent
        self.y, self.middle = ends[:, :, 1].mean(1), ends[:, :, 0].mean(1)
        self.width = np.maximum(self.right - self.left, 1)
        self.size = np.array([line.size for line in self.lines])
        self.body = weighted_quantile(self.size, self.width)  # the type size of most of the text

    def __len__(self) -> int:
        return len(self.lines)

    def edges_of(self, outlines: list[Points]) -> Array:
        """The left, top, right and bottom of each, in this frame."""
        placed = [self.frame(outline) for outline in outlines]
        return np.array([(*corners.min(0), *corners.max(0)) for corners in placed]).reshape(-1, 4)

    def near(self, ys: Array) -> Iterator[tuple[Array, Array]]:
        """Splits `ys` into chunks of similar height; yields each chunk's indices with the nodes
        near it.
        """
        asked, order = np.argsort(ys, kind="stable"), np.argsort(self.y, kind="stable")
        for start in range(0, len(asked), _CHUNK):
            some = asked[start : start + _CHUNK]
            span = ys[some[0]] - REACH * self.body, ys[some[-1]] + REACH * self.body
            low, high = np.searchsorted(self.y[order], span)
            yield some, order[low : high + 1]
