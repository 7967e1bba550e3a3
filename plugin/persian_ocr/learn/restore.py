"""The network in PyTorch again, from our `.traineddata` files: the inverse of `export`."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import torch

from persian_ocr.learn.alphabet import FIXED
from persian_ocr.learn.export import GATES
from persian_ocr.learn.network import CEILING, Recogniser
from persian_ocr.raster.geometry import Array
from persian_ocr.recognise import packed
from persian_ocr.recognise.weights import Weights, read_weights, reading_weights


def _network(weights: Weights) -> Recogniser:
    model, state = Recogniser([*FIXED, *weights.signs]), dict[str, Array]()
    for n, (kernel, bias) in enumerate(weights.convolutions):
        state[f"convolutions.{n}.weight"] = kernel * (CEILING if n == 0 else 1)
        state[f"convolutions.{n}.bias"] = bias * CEILING
    size = model.lstm.hidden_size
    for level, ways in enumerate(weights.gates):
        for way, gates in zip((f"l{level}", f"l{level}_reverse"), ways, strict=True):
            matrix = np.vstack(gates[np.argsort(GATES)])
            state[f"lstm.weight_ih_{way}"] = matrix[:, : -size - 1] / (1 if level else CEILING)
            state[f"lstm.weight_hh_{way}"] = matrix[:, -size - 1 : -1]
            state[f"lstm.bias_ih_{way}"] = state[f"lstm.bias_hh_{way}"] = matrix[:, -1] / 2
    state |= {"output.weight": weights.output[:, :-1], "output.bias": weights.output[:, -1]}
    model.load_state_dict({key: torch.tensor(value) for key, value in state.items()})
    return model


def restore(folder: Path, name: str) -> Recogniser:
    """The network of the packed file `name`."""
    with reading_weights(folder, name):
        weights = read_weights(folder / f"{name}.traineddata")
        if name == packed.NASKH and "ی" not in weights.signs:  # then only `fas` has the Persian yeh
            persian = read_weights(folder / "fas.traineddata")
            if "ی" in persian.signs:
                row = persian.output[len(FIXED) + persian.signs.index("ی")]
                weights = replace(
                    weights, output=np.vstack([weights.output, row]), signs=[*weights.signs, "ی"]
                )
        return _network(weights)
