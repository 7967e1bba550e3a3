"""Measurements of a line's ink, made once and shared by every stage that handles the line.

A line has tens of thousands of pixels but only a thousand or so columns. Most stages need no more
than each column's top, bottom and amount of ink.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from persian_ocr.detect.line_path import LinePath
from persian_ocr.raster.geometry import Array, Box, Points


@dataclass(frozen=True, eq=False)
class Shape:
    """Columns are in straightened coordinates, and are numbered from the left of `extent`."""

    path: LinePath
    ink: Points  # whole pixels
    extent: Box  # of the ink, straightened

    @cached_property
    def outline(self) -> Points:
        return self.path.outline(self.extent.grown(1))

    @cached_property
    def box(self) -> Box:
        return Box.around(self.outline)

    @cached_property
    def _projected(self) -> tuple[Array, Array, Array]:
        """Each pixel's column; and the top and the bottom of the ink in each column."""
        along, across = self.path.straighten(self.ink + 0.5).T
        columns = (along - self.extent.left).astype(np.intp)
        np.maximum(columns, 0, out=columns)
        count, across = int(columns.max()) + 1, np.ascontiguousarray(across)
        tops, bottoms = np.full(count, np.inf), np.full(count, -np.inf)
        np.minimum.at(tops, columns, across)
        np.maximum.at(bottoms, columns, across)
        return columns.astype(np.min_scalar_type(count)), tops, bottoms

    @cached_property
    def inked(self) -> Array:
        """The x of each column that holds ink."""
        return np.flatnonzero(self._projected[1] < np.inf) + self.extent.left

    @cached_property
    def silhouette(self) -> Points:
        """The centres of the highest and of the lowest pixel in each of those columns."""
        columns, points = self.inked - self.extent.left, np.empty((2, len(self.inked), 2))
        points[..., 0] = self.inked + 0.5
        points[..., 1] = [heights[columns] for heights in self._projected[1:]]
        return points.reshape(-1, 2)

    @property
    def areas(self) -> Array:
        """The number of ink pixels in each column."""
        return np.bincount(self._projected[0])

    @cached_property
    def perimeters(self) -> Array:
        """For each column, how many sides of its ink pixels face the paper."""
        xs, ys = self.ink.T
        width = int(xs.max()) - int(xs.min()) + 2
        at = ys.astype(np.intp) * width + xs
        at -= at.min() - width
        paper = np.ones(int(at.max()) + width + 1, np.uint8)
        paper[at] = 0
        sides = paper[: -2 * width] + paper[2 * width :]
        sides += paper[width - 1 : -width - 1] + paper[width + 1 : len(paper) - width + 1]
        return np.bincount(self._projected[0], sides.take(at - width))

    @property
    def stroke_width(self) -> float:
        """The mean, in px: twice the ink's area over its perimeter."""
        return 2 * len(self.ink) / float(self.perimeters.sum())
