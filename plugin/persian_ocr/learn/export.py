"""Write the network as `.traineddata`, in the byte layout of Tesseract's own `Serialize` methods.

The Naskh network gives three files. `fas` and `ara` carry true text directions and each language's
codes, for any Tesseract. `packed` calls every sign left-to-right, so that Tesseract returns signs
in the order in which they are drawn, and persian-ocr settles order and spelling itself.
`persian_ocr.recognise.packed` says what else sets it apart. The Nastaliq network has only that form.
"""

import struct
import unicodedata

import numpy as np
from torch import nn

from persian_ocr.learn.network import CEILING, Recogniser
from persian_ocr.lines.framing import HEIGHT, STEP
from persian_ocr.raster.geometry import Array
from persian_ocr.recognise import packed
from persian_ocr.recognise.weights import BLANK, NETWORK, PARTS, RECODER, TILE, UNICHARSET
from persian_ocr.text.direction import mirrored
from persian_ocr.text.signs import UNSPELT, VERSE_END

_VERSION = 23  # its place in the file's table of contents
GATES = (2, 0, 1, 3)  # PyTorch's number for each of an LSTM's gates, in Tesseract's order


def _string(text: str) -> bytes:
    return struct.pack("<I", len(text.encode())) + text.encode()


def _layer(kind: str, inputs: int, outputs: int, body: bytes) -> bytes:
    return (
        b"\0"
        + _string(kind)
        + struct.pack("<bbiiii", 0, 0, 0, inputs, outputs, 0)
        + _string(kind)
        + body
    )


def _group(kind: str, inputs: int, outputs: int, members: list[bytes]) -> bytes:
    return _layer(kind, inputs, outputs, struct.pack("<I", len(members)) + b"".join(members))


def _matrix(weights: Array, bias: Array) -> bytes:
    rows = np.column_stack([weights, bias]).astype(np.float64)
    scales = np.maximum(np.abs(rows).max(1), 1e-9) / 127
    rounded = np.rint(rows / scales[:, None]).astype(np.int8).tobytes()
    return (
        struct.pack("<BIIb", 129, *rows.shape, 0)
        + rounded
        + struct.pack("<I", len(rows))
        + scales.astype("<f8").tobytes()
    )


def _convolutions(model: Recogniser, rows: int) -> list[bytes]:
    """Tesseract's layers for the convolutions: each is a tiling, a stacking of tiles, and a matrix.

    `rows` is the number of the line's rows that are packed into the channels of one input row.
    """
    height = HEIGHT // rows
    layers = [_layer("Input", height, rows, struct.pack("<5i", 1, height, 0, rows, 0))]
    for n, convolution in enumerate(model.convolutions):
        assert isinstance(convolution, nn.Conv2d) and convolution.bias is not None
        weights = convolution.weight.detach().numpy()
        bias = convolution.bias.detach().numpy() / CEILING
        outputs, depth, height, width = weights.shape
        tile_y, tile_x = (TILE, STEP) if n == 0 else (height, 1)
        across, down = width // tile_x, height // tile_y
        # Tesseract's order, slowest first: neighbour x, neighbour y, x in the tile, y in it, channel.
        weights = weights.reshape(outputs, depth, down, tile_y, across, tile_x).transpose(
            0, 4, 2, 5, 3, 1
        )
        weights = weights.reshape(outputs, -1) / (CEILING if n == 0 else 1)
        tiled = depth * tile_x * tile_y
        if n == 0:
            depth, tile_y = rows, tile_y // rows
        layers.append(_layer("Reconfig", depth, tiled, struct.pack("<ii", tile_x, tile_y)))
        if across * down > 1:
            layers.append(
                _layer(
                    "Convolve", tiled, weights.shape[1], struct.pack("<ii", across // 2, down // 2)
                )
            )
        layers.append(_layer("Relu", weights.shape[1], outputs, _matrix(weights, bias)))
    return layers


def _lstm(model: Recogniser, level: int) -> bytes:
    state = {name: value.numpy() for name, value in model.lstm.state_dict().items()}
    inputs, size = state[f"weight_ih_l{level}"].shape[1], model.lstm.hidden_size
    ways = []
    for name in (f"l{level}", f"l{level}_reverse"):
        weights = np.hstack(
            [
                state[f"weight_ih_{name}"] * (CEILING if level == 0 else 1),
                state[f"weight_hh_{name}"],
            ]
        )
        bias = state[f"bias_ih_{name}"] + state[f"bias_hh_{name}"]
        gates = (_matrix(np.split(weights, 4)[n], np.split(bias, 4)[n]) for n in GATES)
        ways.append(
            _layer("LSTM", inputs, size, struct.pack("<i", inputs + size) + b"".join(gates))
        )
    return _group(
        "ParBidiLSTM", inputs, 2 * size, [ways[0], _group("RTLReversed", inputs, size, ways[1:])]
    )


def _direction(sign: str) -> int:
    """ICU's number for the bidi class that makes Tesseract order the sign correctly."""
    if sign.isdigit() or sign == VERSE_END:
        return 2  # Arabic-Indic digits too: their true class reverses lines
    if sign in "./:،,٫٬":
        return 6
    return {"AL": 13, "L": 0, "NSM": 17}.get(
        unicodedata.bidirectional(sign), 18 if sign == "\u200c" else 10
    )


def _unicharset(signs: list[str], name: str) -> bytes:
    rows = [
        str(len(signs)),
        "NULL 0 Common 0",
        "Joined 7 0,255,0,255 Latin 1 0 1",
        "|Broken|0|1 f 0,255,0,255 Common 2 10 2",
    ]
    for n, sign in enumerate(signs[BLANK + 1 :], BLANK + 1):
        kinds = (
            sign.isalpha(),
            sign.islower(),
            sign.isupper(),
            sign.isdigit(),
            unicodedata.category(sign)[0] == "P",
        )
        properties = sum(1 << bit for bit, holds in enumerate(kinds) if holds)
        direction = 0 if name in packed.NAMES else _direction(sign)
        script = {13: "Arabic", 0: "Latin"}.get(_direction(sign), "Common")
        # Tesseract reorders but never mirrors, so in plain data a bracket takes its partner's name.
        sign = sign.translate(packed.ALIASES) if name in packed.NAMES else mirrored(sign)
        rows.append(f"{sign} {properties:x} 0,255,0,255 {script} {n} {direction} {n}")
    return "\n".join([*rows, ""]).encode()


def traineddata(model: Recogniser, name: str) -> bytes:
    """The bytes of the `.traineddata` file called `name`, with the model's own code points."""
    if name not in packed.NAMES:
        model = model.with_signs([sign for sign in model.signs if sign not in UNSPELT])
    kept = list(range(len(model.signs)))
    # Tesseract names the choices at each step rightly only if its two special classes come last.
    rows = [kept[0], *kept[BLANK + 1 :], *kept[1 : BLANK + 1]]
    weights, bias = (p.detach().numpy()[rows] for p in (model.output.weight, model.output.bias))
    layers = [
        *_convolutions(model, packed.ROWS if name in packed.NAMES else 1),
        *(_lstm(model, level) for level in range(model.lstm.num_layers)),
        _layer("Softmax", weights.shape[1], len(kept), _matrix(weights, bias)),
    ]
    settings = _string("persian-ocr") + struct.pack("<4i3f", 65, 0, 0, rows.index(BLANK), 0, 0, 0)
    parts = {
        NETWORK: _group("Series", HEIGHT, len(kept), layers) + settings,
        UNICHARSET: _unicharset(model.signs, name),
        RECODER: struct.pack("<I", len(kept))
        + b"".join(struct.pack("<bii", 1, 1, rows.index(n)) for n in kept),
        _VERSION: f"persian-ocr:{name}:1".encode(),
    }
    offsets, at = [-1] * PARTS, 4 + 8 * PARTS
    for number, part in parts.items():
        offsets[number], at = at, at + len(part)
    return struct.pack(f"<i{PARTS}q", PARTS, *offsets) + b"".join(parts.values())
