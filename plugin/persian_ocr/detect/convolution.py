"""Convolution layers as matrix products, which take numpy less time and memory than OpenCV's layers.

Maps are held as (row, channel, column) with a border of zeros one cell wide. A few rows are then one
matrix, small enough to stay in the processor's cache.
"""

import cv2
import numpy as np
from numpy.lib.stride_tricks import as_strided

from persian_ocr.raster.geometry import Array

_ROWS = 16  # computed at once
# Winograd's F(4, 3), down the rows: four rows of output take six products in place of twelve.
# These are its transforms of the input, of the kernel and of the products.
_OF_INPUT = np.array(
    [
        (4, 0, -5, 0, 1, 0),
        (0, -4, -4, 1, 1, 0),
        (0, 4, -4, -1, 1, 0),
        (0, -2, -1, 2, 1, 0),
        (0, 2, -1, -2, 1, 0),
        (0, 4, 0, -5, 0, 1),
    ],
    np.float32,
)
_OF_KERNEL = (
    np.array([(6, 0, 0), (-4, -4, -4), (-4, 4, -4), (1, 2, 4), (1, -2, 4), (0, 0, 24)]) / 24
)
_OF_PRODUCTS = np.array(
    [(1, 1, 1, 1, 1, 0), (0, 1, -1, 2, -2, 0), (0, 1, 1, 4, 4, 0), (0, 1, -1, 8, -8, 1)], np.float32
)


def bordered(rows: int, depth: int, columns: int) -> Array:
    """An uninitialised feature map of that size, with a border of zeros."""
    cells = np.empty((rows + 2, depth, columns + 2), np.float32)
    _clear_border(cells)
    return cells


def _clear_border(cells: Array) -> None:
    cells[0] = cells[-1] = cells[:, :, 0] = cells[:, :, -1] = 0


def _rectify(rows: Array) -> None:
    flat = rows.reshape(len(rows), -1)
    cv2.threshold(flat, 0, 0, cv2.THRESH_TOZERO, flat)


def inside(cells: Array) -> Array:
    return cells[1:-1, :, 1:-1]


class Layer:
    """A padded convolution followed by a ReLU."""

    def __init__(self, kernel: Array, bias: Array, stride: int = 1, dilation: int = 1) -> None:
        """`kernel` is (outputs, inputs, down, across), and one or three cells on a side."""
        self._kernel, self._bias, self._stride, self._dilation = kernel, bias, stride, dilation
        self._transformed = None
        if (kernel.shape[2], stride, dilation) == (3, 1, 1):
            turned = np.einsum("ty,oiyx->txoi", _OF_KERNEL, kernel)
            self._transformed = turned.reshape(6, -1, kernel.shape[1]).astype(np.float32)

    def __call__(self, cells: Array) -> Array:
        result = self._direct(cells) if self._transformed is None else self._winograd(cells)
        _clear_border(result)
        return result

    def _direct(self, cells: Array) -> Array:
        (outputs, depth, side, _), step, spread = self._kernel.shape, self._stride, self._dilation
        height, width = ((cells.shape[n] - 2) // step for n in (0, 2))
        more = side // 2 * spread - 1  # cells of padding needed beyond the one that every map has
        cells = np.pad(cells, [(more, more), (0, 0), (more, more)]) if more > 0 else cells
        cells = inside(cells) if more < 0 else cells
        down, deep, across = cells.strides
        windows = as_strided(
            cells,
            (height, depth, side, side, width),
            (step * down, deep, spread * down, spread * across, step * across),
        )
        result, matrix = bordered(height, outputs, width), self._kernel.reshape(outputs, -1)
        bias = self._bias[:, None].repeat(width + 2, 1)
        for top in range(0, height, _ROWS):
            some, rows = windows[top : top + _ROWS], result[1:-1][top : top + _ROWS]
            np.matmul(matrix, some.reshape(len(some), -1, width), out=rows[:, :, 1:-1])
            rows += bias
            _rectify(rows)
        return result

    def _winograd(self, cells: Array) -> Array:
        assert self._transformed is not None
        height, (depth, width), outputs = len(cells) - 2, cells.shape[1:], len(self._bias)
        cells = np.pad(cells, [(0, -height % 4), (0, 0), (0, 0)]) if height % 4 else cells
        down, _, across = cells.strides
        count = (len(cells) - 2) // 4
        tiles = as_strided(cells, (count, 6, depth * width), (4 * down, down, across))
        result = bordered(4 * count, outputs, width - 2)
        bias, fours = self._bias.repeat(width)[1:-1], result[1:-1].reshape(count, 4, -1)
        for first in range(0, count, _ROWS // 4):
            some = slice(first, first + _ROWS // 4)
            spread = (_OF_INPUT @ tiles[some]).reshape(-1, 6, depth, width)
            products = (self._transformed @ spread).reshape(len(spread), 6, 3, -1)
            # The kernel's three columns are summed with an offset of one cell each. The overflow at
            # the end of a row lands in the border.
            summed = products[:, :, 0, :-2] + products[:, :, 1, 1:-1]
            summed += products[:, :, 2, 2:]
            # The output transform adds this term once to each of the four rows.
            summed[:, 1] += bias
            np.matmul(_OF_PRODUCTS, summed, out=fours[some, :, 1:-1])
            _rectify(fours[some])
        return result[: height + 2]
