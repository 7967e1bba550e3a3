"""Runs the U-Net that `channels` describes. The layout and sheet networks both have this shape."""

from functools import cache

import numpy as np

from persian_ocr.detect import channels
from persian_ocr.detect.convolution import Layer, bordered, inside
from persian_ocr.raster.geometry import Array
from persian_ocr.raster.networks import stored_weights


def as_cells(gray: Array, chroma: Array | None) -> Array:
    """The network's input. `chroma` is Cr and Cb at half the size; a grey page has none."""
    side = channels.CELL
    cells = np.zeros((channels.PLANES, len(gray) // side, gray.shape[1] // side), np.float32)
    for n, (y, x) in enumerate(np.ndindex(side, side)):
        cells[n] = gray[y::side, x::side] * np.float32(2 / 255) - 1
    if chroma is not None:
        for n, (hue, y, x) in enumerate(np.ndindex(2, 2, 2), side**2):
            cells[n] = chroma[y::2, x::2, hue] * np.float32(1 / 64) - 2
    return cells


def unfolded(quarters: Array) -> Array:
    """One map at twice the resolution, from four planes that each hold a quarter of every cell."""
    fine = np.empty((2 * quarters.shape[1], 2 * quarters.shape[2]), np.float32)
    for (y, x), plane in zip(np.ndindex(2, 2), quarters, strict=True):
        fine[y::2, x::2] = plane
    return fine


class UNet:
    def __init__(self, weights: dict[str, Array]) -> None:
        self._weights, self._layers = weights, dict[str, Layer]()
        down = {
            f"down.{scale}.{n}": steps
            for scale, stage in enumerate(channels.DOWN)
            for n, steps in enumerate(stage)
        }
        for name in (key.removesuffix(".0.bias") for key in weights if key.endswith(".0.bias")):
            kernel, bias = weights[f"{name}.0.weight"], weights[f"{name}.0.bias"]
            self._layers[name] = Layer(kernel, bias, *down.get(name, ()))

    def __call__(self, planes: Array) -> Array:
        """The output planes, for the input planes that `as_cells` gives."""
        layers, weights, scales = self._layers, self._weights, []
        cells = bordered(planes.shape[1], len(planes), planes.shape[2])
        inside(cells)[:] = planes.transpose(1, 0, 2)
        del planes  # each map of a large page is many megabytes
        for scale, stage in enumerate(channels.DOWN):
            for n in range(len(stage)):
                cells = layers[f"down.{scale}.{n}"](cells)
            scales += [cells] * (scale < 3)
        # Global pooling gives every cell the whole picture's context.
        if "context.weight" in weights:
            whole = weights["context.weight"] @ inside(cells).mean((0, 2)) + weights["context.bias"]
            inside(cells)[:] += whole[:, None]
        for scale in (2, 1, 0):
            wider, cells = inside(layers[f"narrow.{scale}"](cells)).repeat(2, 2), scales.pop()
            for row in (0, 1):
                inside(cells)[row::2] += wider
            cells = layers[f"up.{scale}"](cells)
        answers: Array = weights["output.weight"][:, :, 0, 0] @ inside(cells)
        answers += weights["output.bias"][:, None]
        return answers.transpose(1, 0, 2)


@cache
def shipped(package: str, name: str) -> UNet:
    return UNet(stored_weights(package, name))
