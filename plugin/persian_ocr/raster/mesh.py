"""A smooth map from a flat page to the picture that it was taken from."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np
from numpy.typing import ArrayLike

from persian_ocr.raster.geometry import Array, Pixels, Points

_ROUNDS = 8  # of Newton's method; a page that can be read at all needs three or four
_STRIP = 512  # rows that are resampled at once, which bounds memory


def _shares(places: Array, nodes: int) -> Array:
    """The linear interpolation weights of evenly spaced nodes, at places from 0 to 1."""
    return np.asarray(
        1 - np.abs(places[:, None] * (nodes - 1) - np.arange(nodes)), np.float32
    ).clip(0)


@dataclass(frozen=True)
class Mesh:
    """It interpolates linearly between its nodes, and extrapolates beyond the page."""

    width: int  # of the flat page
    height: int
    # Their places in the picture, row by row; on the flat page they are evenly spaced.
    nodes: tuple[tuple[tuple[float, float], ...], ...]

    @classmethod
    def of(cls, width: int, height: int, nodes: ArrayLike) -> "Mesh":
        rows = np.asarray(nodes, float).round(2).tolist()
        return cls(width, height, tuple(tuple((x, y) for x, y in row) for row in rows))

    @classmethod
    def between(cls, width: int, height: int, corners: Points) -> "Mesh":
        """A mesh with no bend, from four corners that go clockwise from the top left."""
        return cls.of(width, height, corners[[[0, 1], [3, 2]]])

    @cached_property
    def _grid(self) -> Array:
        return np.array(self.nodes)

    def _with_slopes(self, points: Points) -> tuple[Points, Points, Points]:
        """Maps points into the picture; also returns the derivatives across and down."""
        cells = np.array(self._grid.shape[1::-1]) - 1
        steps = cells / (self.width, self.height)
        column, row = np.floor(points * steps).clip(0, cells - 1).astype(int).T
        x, y = (points * steps - np.column_stack([column, row])).T[..., None]
        a, b, c, d = (self._grid[row + down, column + right] for down, right in np.ndindex(2, 2))
        twist = a - b - c + d
        # Beyond the page the twist would grow until the map folded over.
        near_x, near_y = x.clip(0, 1), y.clip(0, 1)
        across, down = b - a + twist * near_y, c - a + twist * near_x
        placed = a + across * x + down * y - twist * near_x * near_y
        return placed, across * steps[0], down * steps[1]

    def __call__(self, points: ArrayLike) -> Points:
        return self._with_slopes(np.asarray(points, float).reshape(-1, 2))[0]

    def inverse(self, points: ArrayLike) -> Points:
        """From the picture to the flat page."""
        wanted = np.asarray(points, float).reshape(-1, 2)
        flat = np.tile((self.width / 2, self.height / 2), (len(wanted), 1))
        for _ in range(_ROUNDS):
            placed, across, down = self._with_slopes(flat)
            (x, y), (a, d), (b, e) = (wanted - placed).T, across.T, down.T
            area = np.maximum(a * e - b * d, 1e-9)
            flat += np.column_stack([e * x - b * y, a * y - d * x]) / area[:, None]
            flat = flat.clip(-2 * max(self.width, self.height), 3 * max(self.width, self.height))
        return flat

    def near(self, points: ArrayLike) -> tuple[Array, Array]:
        """The local tilt of the rows in the picture, and the vertical scale, at points of the page."""
        _, across, down = self._with_slopes(np.asarray(points, float).reshape(-1, 2))
        return np.degrees(np.arctan2(-across[:, 1], across[:, 0])), np.hypot(*down.T)

    @property
    def scale(self) -> float:
        """Pixels of the picture for one of the page, at its middle."""
        return float(self.near((self.width / 2, self.height / 2))[1][0])

    @property
    def tilt(self) -> float:
        """The tilt of the page's rows in the picture, at its middle."""
        return float(self.near((self.width / 2, self.height / 2))[0][0])

    def turned(self, quarters: int) -> "Mesh":
        """The mesh of the same page, turned clockwise by quarter turns."""
        width, height = (self.width, self.height)[:: -1 if quarters % 2 else 1]
        return Mesh.of(width, height, np.rot90(self._grid, -quarters))

    def resized(self, factor: float) -> "Mesh":
        width, height = (max(round(n * factor), 1) for n in (self.width, self.height))
        return Mesh(width, height, self.nodes)

    def with_side(self, longer: int) -> "Mesh":
        return self.resized(longer / max(self.width, self.height))

    def warp(self, pixels: Pixels, scale: float = 1, method: int = cv2.INTER_CUBIC) -> Pixels:
        """The flat page. `pixels` is the picture at that scale."""
        down, across = (
            _shares((np.arange(side) + 0.5) / side, nodes)
            for side, nodes in zip((self.height, self.width), self._grid.shape, strict=False)
        )
        xs, ys = (self._grid.transpose(2, 0, 1) * scale - 0.5).astype(np.float32) @ across.T
        flat = np.empty((self.height, self.width, *pixels.shape[2:]), pixels.dtype)
        for top in range(0, self.height, _STRIP):
            rows = down[top : top + _STRIP]
            flat[top : top + _STRIP] = cv2.remap(
                pixels, rows @ xs, rows @ ys, method, borderMode=cv2.BORDER_REPLICATE
            )
        return flat
