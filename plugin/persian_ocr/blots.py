"""Connected components, measured from their own pixels.

Ink covers a twentieth of a page, so this is several times faster than OpenCV's statistics, which
visit every pixel.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from persian_ocr.geometry import Array, Mask, Points


@dataclass(frozen=True)
class Blots:
    """Arrays by component are indexed by label; label 0 is the paper, and has no pixels."""

    shape: tuple[int, ...]
    points: Points  # every set pixel
    labels: Array  # of each
    boxes: Array  # left, top, width, height
    mass: Array

    def mask(self, chosen: Array) -> Mask:
        """Of the components for which `chosen` is true."""
        result = np.zeros(self.shape, np.uint8)
        xs, ys = self.points[chosen[self.labels]].T
        result[ys, xs] = 1
        return result

    def overlap(self, other: Mask) -> Array:
        """How many of each component's pixels are set in another mask."""
        return np.bincount(
            self.labels[other[self.points[:, 1], self.points[:, 0]] > 0], minlength=len(self.mass)
        )

    def each(self, chosen: Array) -> Iterator[Points]:
        """The pixels of each chosen component."""
        own = chosen[self.labels]
        return (
            points
            for points in split_by(self.labels[own], self.points[own], len(chosen))
            if len(points)
        )


def split_by(groups: Array, values: Array, count: int) -> list[Array]:
    """The values of each group from 0 up to `count`."""
    order = np.argsort(groups.astype(np.uint16) if count < 2**16 else groups, kind="stable")
    return np.split(values.take(order, 0), np.cumsum(np.bincount(groups, minlength=count))[:-1])


def find_blots(mask: Mask, connectivity: int = 8) -> Blots:
    mask = np.ascontiguousarray(mask.view(np.uint8) if mask.dtype == bool else mask)
    found = cv2.findNonZero(mask)
    if found is None:
        return Blots(
            mask.shape,
            np.empty((0, 2), np.int32),
            np.empty(0, np.intp),
            np.zeros((1, 4), np.int32),
            np.zeros(1, int),
        )
    points, width = found.reshape(-1, 2), mask.shape[1]
    flat = points[:, 1].astype(np.intp) * width + points[:, 0]
    starts = np.flatnonzero((np.diff(flat, prepend=-2) != 1) | (points[:, 0] == 0))
    lengths, (xs, ys) = np.diff(starts, append=len(flat)), points[starts].T
    # Only a run with nothing above its start can take a new label, so this bounds their number.
    narrow = np.count_nonzero((ys == 0) | (mask[ys - 1, xs] == 0)) < 2**16 - 1
    count, image = cv2.connectedComponents(
        mask, connectivity=connectivity, ltype=cv2.CV_16U if narrow else cv2.CV_32S
    )
    labels = image[ys, xs].astype(np.intp)
    edges = np.zeros((4, count), np.int32)
    edges[:2, 1:] = max(mask.shape)
    for n, values in enumerate((xs, ys, (xs + lengths).astype(np.int32), ys + 1)):
        (np.minimum if n < 2 else np.maximum).at(edges[n], labels, values)
    edges[2:] -= edges[:2]
    return Blots(
        mask.shape,
        points,
        np.repeat(labels, lengths),
        edges.T,
        np.bincount(labels, lengths, count).astype(int),
    )


def patches(mask: Mask, least: int = 1) -> Iterator[tuple[Array, Array]]:
    """The rows and columns of each patch of at least that many pixels, joined side to side."""
    blots = find_blots(mask, 4)
    return ((points[:, 1], points[:, 0]) for points in blots.each(blots.mass >= least))
