"""Helpers for the networks that run in numpy."""

from importlib.resources import files

import numpy as np

from persian_ocr.raster.geometry import Array

EVEN_ODDS = 0.5  # the probability from which a network's answer counts as yes


def stored_weights(package: str, name: str) -> dict[str, Array]:
    """The arrays of a shipped `.npz` file, by their names in PyTorch."""
    with files(package).joinpath(f"{name}.npz").open("rb") as file, np.load(file) as arrays:
        return {key: arrays[key].astype(np.float32) for key in arrays.files}


def sigmoid(logits: Array) -> Array:
    return np.asarray(1 / (1 + np.exp(-logits.clip(-30, 30))))


def softmax(logits: Array, axis: int) -> Array:
    powers = np.exp(logits - logits.max(axis, keepdims=True))
    powers /= powers.sum(axis, keepdims=True)
    return np.asarray(powers)
