"""Our network's weights, read back from a `.traineddata` file of ours."""

import struct
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np

from persian_ocr.errors import EngineError
from persian_ocr.lines.framing import STEP
from persian_ocr.raster.geometry import Array
from persian_ocr.recognise import packed

NETWORK, UNICHARSET, RECODER, PARTS = 17, 21, 22, 24  # places in the file's table of contents
BLANK = 2  # the last of Tesseract's three fixed classes; the space is the first
TILE = 3  # px of height for each row of the first layer
# Of each convolution, down and across: its kernel, and its stride.
KERNELS = ((3 * TILE, 3 * STEP), (2, 3), (2, 3), (4, 1))
STRIDES = ((TILE, STEP), (2, 1), (2, 1), (4, 1))
_SKIPPED = {"Input": 20, "Reconfig": 8, "Convolve": 8, "LSTM": 4}  # bytes before any weights
_MATRICES = {"Relu": 1, "Softmax": 1, "LSTM": 4}


@dataclass(frozen=True)
class Weights:
    """In Tesseract's units, where activations reach 1. A matrix has its bias as its last column."""

    convolutions: list[tuple[Array, Array]]  # kernel (outputs, depth, down, across) and bias
    gates: Array  # by level, direction and gate: the cell's input, and the gates in, forget and out
    output: Array  # a row for each fixed class, and then for each sign
    signs: list[str]  # after the fixed classes


def _take(file: BytesIO, layout: str) -> tuple[Any, ...]:
    return struct.unpack(f"<{layout}", file.read(struct.calcsize(f"<{layout}")))


def _string(file: BytesIO) -> str:
    return file.read(*_take(file, "I")).decode()


def _matrices(file: BytesIO) -> Iterator[Array]:
    """The weight matrices of the next layer in the file, and of all layers nested in it."""
    file.read(1)
    kind = _string(file)
    _take(file, "bbiiii")
    _string(file)
    file.read(_SKIPPED.get(kind, 0))
    if kind not in _SKIPPED | _MATRICES:
        for _ in range(*_take(file, "I")):
            yield from _matrices(file)
    for _ in range(_MATRICES.get(kind, 0)):
        _, rows, columns, _ = _take(file, "BIIb")
        rounded = np.frombuffer(file.read(rows * columns), np.int8).reshape(rows, columns)
        yield rounded * np.array(_take(file, f"I{rows}d")[1:], np.float32)[:, None]


def _convolution(matrix: Array, kernel: tuple[int, int], stride: tuple[int, int]) -> Array:
    (height, width), (down, across) = kernel, stride
    tiled = matrix[:, :-1].reshape(len(matrix), width // across, height // down, across, down, -1)
    return tiled.transpose(0, 5, 2, 4, 1, 3).reshape(len(matrix), -1, height, width)


@contextmanager
def reading_weights(folder: Path, name: str) -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError, LookupError, RuntimeError, struct.error) as error:
        raise EngineError(
            f"{folder}: its {name} network cannot be read. Copy or learn it again."
        ) from error


def read_weights(path: Path) -> Weights:
    whole = path.read_bytes()
    offsets = struct.unpack_from(f"<{PARTS}q", whole, 4)
    table = BytesIO(whole[offsets[UNICHARSET] :])
    names = [table.readline().decode().split()[0] for _ in range(int(table.readline()))]
    rows = struct.unpack_from("<" + "5xi" * len(names), whole, offsets[RECODER] + 4)
    *hidden, output = _matrices(BytesIO(whole[offsets[NETWORK] :]))
    gates = np.array(hidden[len(KERNELS) :])
    return Weights(
        [
            (_convolution(matrix, *shape), matrix[:, -1])
            for matrix, *shape in zip(hidden, KERNELS, STRIDES, strict=False)
        ],
        gates.reshape(-1, 2, 4, *gates.shape[1:]),
        output[list(rows)],
        [name.translate(packed.LETTERS) for name in names[BLANK + 1 :]],
    )
