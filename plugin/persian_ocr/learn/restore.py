"""Read the network back from our `.traineddata` files: the inverse of `export`."""

import struct
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np
import torch

from persian_ocr.errors import EngineError
from persian_ocr.learn.alphabet import BLANK, FIXED
from persian_ocr.learn.export import GATES, NETWORK, PARTS, RECODER, UNICHARSET
from persian_ocr.learn.network import CEILING, TILE, Recogniser
from persian_ocr.lines.framing import STEP
from persian_ocr.raster.geometry import Array
from persian_ocr.recognise import packed

_SKIPPED = {"Input": 20, "Reconfig": 8, "Convolve": 8, "LSTM": 4}  # bytes before any weights
_MATRICES = {"Relu": 1, "Softmax": 1, "LSTM": 4}


def _take(file: BytesIO, layout: str) -> tuple[Any, ...]:
    return struct.unpack(f"<{layout}", file.read(struct.calcsize(f"<{layout}")))


def _string(file: BytesIO) -> str:
    return file.read(*_take(file, "I")).decode()


def _matrices(file: BytesIO) -> Iterator[Array]:
    """Those of one layer and of all within it, each with the bias as its last column."""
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
        yield rounded * np.array(_take(file, f"I{rows}d")[1:])[:, None]


def _read(path: Path) -> tuple[list[Array], list[str]]:
    """The file's matrices, and its signs. The last matrix has a row for each."""
    whole = path.read_bytes()
    offsets = struct.unpack_from(f"<{PARTS}q", whole, 4)
    table = BytesIO(whole[offsets[UNICHARSET] :])
    names = [table.readline().decode().split()[0] for _ in range(int(table.readline()))]
    signs = list(FIXED) + [name.translate(packed.LETTERS) for name in names[BLANK + 1 :]]
    rows = struct.unpack_from("<" + "5xi" * len(signs), whole, offsets[RECODER] + 4)
    *hidden, output = _matrices(BytesIO(whole[offsets[NETWORK] :]))
    return [*hidden, output[list(rows)]], signs


def _network(matrices: list[Array], signs: list[str]) -> Recogniser:
    model, state, remaining = Recogniser(signs), dict[str, Array](), iter(matrices)
    for n in range(len(model.convolutions)):
        matrix, shape = next(remaining), model.state_dict()[f"convolutions.{n}.weight"].shape
        outputs, depth, height, width = shape
        tile_y, tile_x = (TILE, STEP) if n == 0 else (height, 1)
        tiled = matrix[:, :-1].reshape(
            outputs, width // tile_x, height // tile_y, tile_x, tile_y, depth
        )
        weights = tiled.transpose(0, 5, 2, 4, 1, 3).reshape(shape)
        state[f"convolutions.{n}.weight"] = weights * (CEILING if n == 0 else 1)
        state[f"convolutions.{n}.bias"] = matrix[:, -1] * CEILING
    size = model.lstm.hidden_size
    for level in range(model.lstm.num_layers):
        for way in (f"l{level}", f"l{level}_reverse"):
            gates = {gate: next(remaining) for gate in GATES}
            matrix = np.vstack([gates[gate] for gate in sorted(gates)])
            state[f"lstm.weight_ih_{way}"] = matrix[:, : -size - 1] / (1 if level else CEILING)
            state[f"lstm.weight_hh_{way}"] = matrix[:, -size - 1 : -1]
            state[f"lstm.bias_ih_{way}"] = state[f"lstm.bias_hh_{way}"] = matrix[:, -1] / 2
    output = next(remaining)
    state |= {"output.weight": output[:, :-1], "output.bias": output[:, -1]}
    model.load_state_dict({key: torch.tensor(value) for key, value in state.items()})
    return model


def restore(folder: Path, name: str) -> Recogniser:
    """The network of the packed file `name`."""
    try:
        matrices, signs = _read(folder / f"{name}.traineddata")
        if name == packed.NASKH and "ی" not in signs:  # then only `fas` has the Persian yeh's row
            persian, own = _read(folder / "fas.traineddata")
            if "ی" in own:
                matrices[-1], signs = (
                    np.vstack([matrices[-1], persian[-1][own.index("ی")]]),
                    [*signs, "ی"],
                )
        return _network(matrices, signs)
    except (OSError, ValueError, LookupError, RuntimeError, StopIteration, struct.error) as error:
        raise EngineError(
            f"{folder}: its {name} network cannot be read. Copy or learn it again."
        ) from error
