"""Boxes, polygons and one invertible transform.

Coordinates are continuous, with y downwards: pixel (0, 0) covers the square from (0, 0) to (1, 1).
Angles are degrees, and a positive one is content tilted counter-clockwise, as in PAGE.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import cv2
import numpy as np
from numpy.typing import ArrayLike, NDArray

# These name an array's role; its dtype is not checked.
Pixels = NDArray[Any]  # uint8, grey or RGB
Mask = NDArray[Any]  # true or non-zero where something is
Array = NDArray[Any]
Points = NDArray[Any]  # (n, 2), x then y
Polygon = tuple[tuple[int, int], ...]

_REMAP_LIMIT = 2**15 - 1  # px on a side: OpenCV's remap refuses larger arrays
NEIGHBOURS = np.ones((3, 3), np.uint8)  # the kernel of a pixel and its eight neighbours


@dataclass(frozen=True)
class Box:
    """A half-open upright rectangle of whole pixels."""

    left: int
    top: int
    right: int
    bottom: int

    def __post_init__(self) -> None:
        if self.right < self.left or self.bottom < self.top:
            raise ValueError(f"inverted box: {self}")

    @classmethod
    def around(cls, points: ArrayLike) -> Box:
        xy = np.asarray(points).reshape(-1, 2)
        if len(xy) > 64:
            xy = np.array([(xy[:, 0].min(), xy[:, 1].min()), (xy[:, 0].max(), xy[:, 1].max())])
        xs, ys = xy.T.tolist()  # for a few points, numpy's overhead would be most of the cost
        return cls(math.floor(min(xs)), math.floor(min(ys)), math.ceil(max(xs)), math.ceil(max(ys)))

    @classmethod
    def of(cls, mask: Mask) -> Box:
        """The box round what is set in a mask; empty if nothing is."""
        x, y, width, height = cv2.boundingRect(mask.astype(np.uint8, copy=False))
        return cls(x, y, x + width, y + height)

    @classmethod
    def union(cls, boxes: Iterable[Box]) -> Box:
        left, top, right, bottom = zip(
            *((b.left, b.top, b.right, b.bottom) for b in boxes), strict=True
        )
        return cls(min(left), min(top), max(right), max(bottom))

    @property
    def width(self) -> int:
        return self.right - self.left

    @property
    def height(self) -> int:
        return self.bottom - self.top

    @property
    def area(self) -> int:
        return self.width * self.height

    @property
    def centre(self) -> tuple[float, float]:
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2

    @property
    def slices(self) -> tuple[slice, slice]:
        return slice(self.top, self.bottom), slice(self.left, self.right)

    @property
    def corners(self) -> Points:
        """Clockwise from the top left."""
        return rectangle(self.left, self.top, self.right, self.bottom)

    def grown(self, x: float, y: float | None = None) -> Box:
        """With a margin added; a negative one shrinks the box as far as its centre."""
        dx = max(round(x), -(self.width // 2))
        dy = max(round(x if y is None else y), -(self.height // 2))
        return Box(self.left - dx, self.top - dy, self.right + dx, self.bottom + dy)

    def within(self, shape: tuple[int, ...]) -> Box:
        """The part that lies inside an array of that shape."""
        height, width = shape[:2]
        inside = self._is_inside(0, 0, width, height)
        return self if inside else self.clipped(Box(0, 0, width, height))

    def _is_inside(self, left: int, top: int, right: int, bottom: int) -> bool:
        return (
            left <= self.left and top <= self.top and self.right <= right and self.bottom <= bottom
        )

    def clipped(self, to: Box) -> Box:
        if self._is_inside(to.left, to.top, to.right, to.bottom):
            return self
        left, right = (min(max(x, to.left), to.right) for x in (self.left, self.right))
        top, bottom = (min(max(y, to.top), to.bottom) for y in (self.top, self.bottom))
        return Box(left, top, right, bottom)

    def moved(self, x: int, y: int) -> Box:
        return Box(self.left + x, self.top + y, self.right + x, self.bottom + y)

    def x_overlap(self, other: Box) -> int:
        """The width shared; negative for a gap."""
        return min(self.right, other.right) - max(self.left, other.left)

    def y_overlap(self, other: Box) -> int:
        """The height shared; negative for a gap."""
        return min(self.bottom, other.bottom) - max(self.top, other.top)

    def mostly_in(self, other: Box) -> bool:
        return 2 * self.share_in(other) > 1

    def share_in(self, other: Box) -> float:
        """How much of this box lies in the other, from 0 to 1."""
        if self.bottom <= other.top or other.bottom <= self.top:  # as most pairs on a page are
            return 0.0
        return max(self.x_overlap(other), 0) * self.y_overlap(other) / max(self.area, 1)


@dataclass(frozen=True)
class Transform:
    """The affine map x' = a x + b y + c, y' = d x + e y + f."""

    a: float = 1
    b: float = 0
    c: float = 0
    d: float = 0
    e: float = 1
    f: float = 0

    @classmethod
    def shift(cls, x: float, y: float) -> Transform:
        return cls(c=x, f=y)

    @classmethod
    def scale(cls, x: float, y: float | None = None) -> Transform:
        return cls(a=x, e=x if y is None else y)

    @classmethod
    def turn(cls, degrees: float) -> Transform:
        """Clockwise about the origin: this levels content whose tilt is `degrees`."""
        cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
        if not degrees % 90:
            cos, sin = round(cos), round(sin)
        return cls(cos, -sin, 0, sin, cos, 0)

    def then(self, other: Transform) -> Transform:
        a, b, d, e = other.a, other.b, other.d, other.e
        return Transform(
            a * self.a + b * self.d,
            a * self.b + b * self.e,
            a * self.c + b * self.f + other.c,
            d * self.a + e * self.d,
            d * self.b + e * self.e,
            d * self.c + e * self.f + other.f,
        )

    @property
    def inverse(self) -> Transform:
        area = self.a * self.e - self.b * self.d
        back = Transform(self.e / area, -self.b / area, 0, -self.d / area, self.a / area, 0)
        return Transform.shift(-self.c, -self.f).then(back)

    def __call__(self, points: ArrayLike) -> Points:
        xy = np.array(points, float, order="C")
        # As complex numbers, a turn is one product; that is many times faster than a matrix's.
        if self.a == self.e and self.b == -self.d:
            numbers = xy.view(complex)
            numbers *= complex(self.a, self.d)
            if self.c or self.f:
                numbers += complex(self.c, self.f)
            return xy
        return xy @ np.array([(self.a, self.d), (self.b, self.e)]) + (self.c, self.f)

    def fitted(self, points: ArrayLike) -> tuple[Transform, tuple[int, int]]:
        """This transform, shifted so that `points` land just inside an array; and that array's
        shape.
        """
        box = Box.around(self(points).round(6))
        return self.then(Transform.shift(-box.left, -box.top)), (
            max(box.height, 1),
            max(box.width, 1),
        )

    def warp(
        self,
        pixels: Pixels,
        shape: tuple[int, int],
        fill: float | None = 255,
        method: int = cv2.INTER_LINEAR,
    ) -> Pixels:
        """Move pixels by this transform. Outside the source is `fill`, or its nearest edge."""
        # OpenCV puts whole coordinates at the centres of pixels.
        at = Transform.shift(0.5, 0.5).then(self).then(Transform.shift(-0.5, -0.5))
        border = cv2.BORDER_REPLICATE if fill is None else cv2.BORDER_CONSTANT
        return cv2.warpAffine(
            pixels,
            np.array([(at.a, at.b, at.c), (at.d, at.e, at.f)], float),
            shape[::-1],
            flags=method,
            borderMode=border,
            borderValue=(fill or 0,) * 4,
        )


def angle(degrees: float) -> float:
    """Normalises an angle to the range over -180 and up to 180, as PAGE requires."""
    return round(180 - (180 - round(float(degrees), 2)) % 360, 2) + 0.0


def off_square(degrees: float) -> float:
    """The angle's distance from the nearest multiple of 90 degrees, from -45 to 45."""
    return (degrees + 45) % 90 - 45


def contains(outline: Points, point: Points) -> bool:
    return bool(cv2.pointPolygonTest(outline.astype(np.float32), point.tolist(), False) >= 0)


def rectangle(left: float, top: float, right: float, bottom: float) -> Points:
    """Corners, clockwise from the top left."""
    return np.array([(left, top), (right, top), (right, bottom), (left, bottom)], float)


def bounds(shape: tuple[int, ...]) -> Points:
    """The corners of an array of that shape."""
    return rectangle(0, 0, shape[1], shape[0])


def tilted_rectangle(points: ArrayLike, tilt: float) -> Points:
    """The smallest rectangle at that tilt that contains the points."""
    level = Transform.turn(tilt)(points)
    (left, top), (right, bottom) = level.min(0), level.max(0)
    return Transform.turn(-tilt)(rectangle(left, top, right, bottom))


def to_polygon(points: Points, shape: tuple[int, ...]) -> Polygon:
    """Rounds points to whole coordinates, and clips them to an image of that shape."""
    height, width = shape[:2]
    whole = np.minimum(np.maximum(np.rint(points), 0), (width, height)).astype(int)
    return tuple(map(tuple, whole.tolist()))


def fill(canvas: Array, points: ArrayLike, value: float = 1) -> None:
    """Paint a polygon."""
    cv2.fillPoly(canvas, [np.rint(np.asarray(points)).astype(np.int32)], (value,) * 4)


def sampled(
    pixels: Pixels, xs: Array, ys: Array, method: int = cv2.INTER_NEAREST, outside: int = 0
) -> Pixels:
    """The pixels at those float32 coordinates, in which whole numbers are the centres of pixels."""
    if max(*pixels.shape, *xs.shape) < _REMAP_LIMIT:
        return cv2.remap(pixels, xs, ys, method, borderValue=(outside,))
    rows, columns = (
        places.round().astype(int).clip(0, side - 1)
        for places, side in zip((ys, xs), pixels.shape, strict=True)
    )
    return np.asarray(pixels[rows, columns])


def pooled(mask: Mask, shape: tuple[int, ...]) -> Mask:
    """A mask on a coarser grid: a cell is set if anything in it is."""
    side = math.ceil(mask.shape[1] / shape[1])
    grown = cv2.dilate(mask, np.ones((side, side), np.uint8), anchor=(0, 0))
    return cv2.resize(grown, (shape[1], shape[0]), interpolation=cv2.INTER_NEAREST)


def halved(mask: Mask) -> Mask:
    """The mask at half size: each pixel is the OR of two by two."""
    height, width = mask.shape
    rows = np.zeros(((height + 1) // 2, width + width % 2), np.uint8)
    rows[:, :width] = mask[::2]
    rows[: height // 2, :width] |= mask[1::2]
    return (rows.view(np.uint16) > 0).view(np.uint8)


def doubled(mask: Mask, shape: tuple[int, ...]) -> Mask:
    """The mask at twice the size, cropped to `shape`."""
    pairs = mask * np.uint16(0x0101)  # each byte twice
    return pairs.view(np.uint8).repeat(2, 0)[: shape[0], : shape[1]]
