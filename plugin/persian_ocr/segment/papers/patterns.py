"""Text or not, by a support vector machine on how often some 3 x 3 patterns of ink occur."""

from functools import cache
from importlib.resources import files

import cv2
import numpy as np

from persian_ocr.raster.geometry import Array, Mask


def histograms(ink: Mask, blocks: Array, count: int) -> Array:
    """For each block from 1 to `count`, the shares of the 510 patterns that are not all one tone."""
    codes = cv2.filter2D(
        ink, cv2.CV_16S, 2.0 ** np.arange(9).reshape(3, 3), borderType=cv2.BORDER_CONSTANT
    )
    counted = (codes > 0) & (codes < 511) & (blocks > 0)
    counts = np.bincount(
        blocks[counted] * 512 + codes[counted], minlength=512 * (count + 1)
    ).reshape(-1, 512)[1:, 1:511]
    return counts / np.maximum(counts.sum(1, keepdims=True), 1)


@cache
def _machine() -> dict[str, Array]:
    with (
        files(__package__).joinpath("patterns.npz").open("rb") as file,
        np.load(file, allow_pickle=False) as arrays,
    ):
        return dict(arrays)


def look_like_text(shares: Array) -> Array:
    """The decision function of a radial-basis machine, for each histogram."""
    machine = _machine()
    x, vectors = (
        (shares[:, machine["chosen"]] - machine["mean"]) / machine["spread"],
        machine["vectors"],
    )
    distances = (x**2).sum(1)[:, None] - 2 * x @ vectors.T + (vectors**2).sum(1)
    return np.asarray(
        np.exp(-machine["gamma"] * distances) @ machine["weights"] + machine["bias"] > 0
    )
