"""Connected components, stored as horizontal runs of pixels.

Ink covers a twentieth of a page, and has a sixth as many runs as pixels. So this is several times
faster than OpenCV's statistics, which visit every pixel.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import cv2
import numpy as np

from persian_ocr.raster.geometry import Array, Mask, Points


@dataclass(frozen=True)
class Components:
    """Arrays by component are indexed by label; label 0 is the paper, and has no pixels."""

    shape: tuple[int, ...]
    runs: Array  # rows of first x, y, length and label, in the page's order
    boxes: Array  # left, top, width, height
    mass: Array

    @cached_property
    def points(self) -> Points:
        """Every set pixel."""
        return pixels_of(self.runs)

    @cached_property
    def labels(self) -> Array:
        """The label of each pixel in `points`."""
        return self.runs[3].astype(np.intp).repeat(self.runs[2])

    def pixels(self, chosen: Array) -> Points:
        """The pixels of the components for which `chosen` is true."""
        return pixels_of(self.runs[:, chosen[self.runs[3]]])

    def mask(self, chosen: Array) -> Mask:
        result = np.zeros(self.shape, np.uint8)
        xs, ys = self.pixels(chosen).T
        result[ys, xs] = 1
        return result

    def overlap(self, other: Mask) -> Array:
        """How many of each component's pixels are set in another mask."""
        xs, ys = self.points.T
        return np.bincount(self.labels[other[ys, xs] > 0], minlength=len(self.mass))

    def each(self, chosen: Array) -> Iterator[Points]:
        """The pixels of each chosen component."""
        runs = self.runs[:, chosen[self.runs[3]]]
        points = pixels_of(runs[:, np.argsort(runs[3], kind="stable")])
        stops = [0, *np.cumsum(self.mass[chosen]).tolist()]
        return (points[start:end] for start, end in pairwise(stops) if end > start)


def pixels_of(runs: Array) -> Points:
    """Expands runs into pixels. `runs` has three rows: first x, y and length."""
    xs, ys, lengths = runs[:3]
    offsets = xs + lengths - np.cumsum(lengths, dtype=np.int32)
    points = np.column_stack([offsets, ys]).repeat(lengths, 0)
    points[:, 0] += np.arange(len(points), dtype=np.int32)
    return points


def split_by(groups: Array, values: Array, count: int) -> list[Array]:
    """The values of each group from 0 up to `count`."""
    order = np.argsort(groups.astype(np.uint16) if count < 2**16 else groups, kind="stable")
    ordered, stops = values.take(order, 0), np.cumsum(np.bincount(groups, minlength=count))
    return [ordered[start:end] for start, end in pairwise([0, *stops.tolist()])]


def _without_blanks(mask: Mask) -> tuple[Mask, Array, int]:
    """Drops blank rows and margins, so that labelling has less to do.

    One blank row is kept under each inked one, and one blank column at each side. Also returns the
    original numbers of the rows, and of the first column.
    """
    inked = mask.max(1, initial=0) > 0
    rows = np.flatnonzero(inked | np.append(False, inked[:-1]))
    columns = np.flatnonzero(mask.max(0, initial=0))
    left, right = (int(columns[0]), int(columns[-1]) + 1) if len(columns) else (0, 0)
    packed = np.zeros((max(len(rows), 1), right - left + 2), bool)
    packed[: len(rows), 1:-1] = mask[rows, left:right]
    return packed, rows, left - 1


def find_components(mask: Mask, connectivity: int = 8) -> Components:
    packed, rows, left = _without_blanks(mask)
    flat = packed.ravel()
    starts, ends = np.flatnonzero(flat[1:] != flat[:-1]).reshape(-1, 2).T + 1
    # Only a run with nothing above its start can take a new label, so this bounds their number.
    fresh = (starts < packed.shape[1]) | ~flat[starts - packed.shape[1]]
    depth = cv2.CV_16U if np.count_nonzero(fresh) < 2**16 - 1 else cv2.CV_32S
    count, image = cv2.connectedComponentsWithAlgorithm(
        packed.view(np.uint8), connectivity, depth, cv2.CCL_BBDT
    )
    down, across = np.divmod(starts, packed.shape[1])
    runs = np.array([across + left, rows[down], ends - starts, image.ravel()[starts]], np.int32)
    (xs, ys, lengths, labels), edges = runs, np.zeros((4, count), np.int32)
    edges[:2, 1:] = max(mask.shape)
    for n, values in enumerate((xs, ys, xs + lengths, ys + 1)):
        (np.minimum if n < 2 else np.maximum).at(edges[n], labels, values)
    edges[2:] -= edges[:2]
    return Components(mask.shape, runs, edges.T, np.bincount(labels, lengths, count).astype(int))


def patches(mask: Mask, least: int = 1) -> Iterator[tuple[Array, Array]]:
    """The rows and columns of each 4-connected patch that has at least `least` pixels."""
    components = find_components(mask, 4)
    return ((points[:, 1], points[:, 0]) for points in components.each(components.mass >= least))
