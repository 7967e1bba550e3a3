"""Quantiles. numpy's own spend most of their time on checks, and load its masked arrays."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from persian_ocr.raster.geometry import Array


def quantile(values: Array | Sequence[float], share: float) -> float:
    """Interpolated between the two nearest values."""
    values = np.asarray(values)
    ordered = np.sort(values, None, "stable" if values.itemsize == 1 else None)  # a radix sort
    place = share * (len(ordered) - 1)
    around = ordered[int(place) : int(place) + 2].tolist()
    return float(around[0] + (around[-1] - around[0]) * (place % 1))


def midrange(values: Array) -> float:
    return (float(values.min()) + float(values.max())) / 2


def median(values: Array | Sequence[float]) -> float:
    return quantile(values, 0.5)


def weighted_quantiles(
    values: Array | Sequence[float], weights: Array | Sequence[float], shares: ArrayLike
) -> Array:
    """The values at which the cumulative weight reaches each of `shares` of the total."""
    order = np.argsort(values)
    total = np.cumsum(np.asarray(weights, float)[order])
    return np.asarray(
        np.asarray(values)[order[np.searchsorted(total, total[-1] * np.asarray(shares))]]
    )


def weighted_quantile(
    values: Array | Sequence[float], weights: Array | Sequence[float], share: float = 0.5
) -> float:
    return float(weighted_quantiles(values, weights, share))
