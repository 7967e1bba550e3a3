"""Our network as an ONNX model, in the wire format of onnx.proto.

It takes five kinds of message. The `onnx` package would cost each worker more time and memory to
import than ONNX Runtime saves on a page.
"""

import numpy as np

from persian_ocr.lines.framing import STEP
from persian_ocr.raster.geometry import Array, Pixels
from persian_ocr.recognise.weights import STRIDES, TILE, Weights

_TYPES = {"float32": 1, "uint8": 2, "int8": 3, "int32": 6, "int64": 7}
_GATES = [1, 3, 2, 0]  # Tesseract's number for each of an LSTM's gates, in ONNX's order
_FULL = 127  # Tesseract's largest integer, for a weight or an activation
_LARGEST_PAIR = 128  # the sum of two weights: times an input of 255, it just fits in 16 bits
_VENDOR = "com.microsoft"
_Field = int | str | bytes


def _varint(number: int) -> bytes:
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + _varint(number >> 7)


def _message(*fields: tuple[int, _Field]) -> bytes:
    """Encodes a protobuf message, from each field's number and value."""
    parts = []
    for number, value in fields:
        if isinstance(value, int):
            parts += [_varint(number << 3), _varint(value)]
        else:
            data = value.encode() if isinstance(value, str) else value
            parts += [_varint(number << 3 | 2), _varint(len(data)), data]
    return b"".join(parts)


def _attribute(name: str, value: int | str | tuple[int, ...]) -> bytes:
    if isinstance(value, tuple):
        return _message((1, name), (20, 7), *((8, item) for item in value))
    return _message(
        (1, name), *(((20, 2), (3, value)) if isinstance(value, int) else ((20, 3), (4, value)))
    )


def _port(name: str, kind: str) -> bytes:
    return _message((1, name), (2, _message((1, _message((1, _TYPES[kind]))))))


class _Graph:
    def __init__(self) -> None:
        self.fields: list[tuple[int, _Field]] = []

    def _named(self, value: str | Array) -> str:
        if isinstance(value, str):
            return value
        name, sides = f"w{len(self.fields)}", ((1, side) for side in value.shape)
        tensor = _message(*sides, (2, _TYPES[value.dtype.name]), (8, name), (9, value.tobytes()))
        self.fields.append((5, tensor))
        return name

    def add(
        self, kind: str, *inputs: str | Array, **attributes: int | str | tuple[int, ...]
    ) -> str:
        """Adds a node, and returns the name of its output."""
        names, (domain, _, kind) = [(1, self._named(name)) for name in inputs], kind.rpartition(".")
        settings = ((5, _attribute(*pair)) for pair in attributes.items())
        output = f"n{len(self.fields)}"
        self.fields.append((1, _message(*names, (2, output), (4, kind), (7, domain), *settings)))
        return output


def _quantised(matrix: Array, scales: Array) -> tuple[Array, Array, Array]:
    """For weights by row that multiply 8-bit inputs: their integers, scales and zero points.

    Signed weights run much faster than unsigned ones. But a processor without VNNI adds the
    products of each two neighbouring weights in 16 bits, and saturates. So a row in which that
    could happen gets a coarser scale. The other rows keep Tesseract's own integers.
    """
    pairs = (matrix / scales[..., None]).reshape(*matrix.shape[:-1], -1, 2)
    largest = np.abs(pairs.sum(-1)).max(-1)
    # Rounding may add one to a pair's sum.
    scales = np.where(largest > _LARGEST_PAIR + 0.5, scales * largest / (_LARGEST_PAIR - 1), scales)
    return (
        np.rint(matrix / scales[..., None]).astype(np.int8),
        scales,
        np.zeros(scales.shape, np.int8),
    )


def _row_scales(matrix: Array) -> Array:
    """Tesseract's: the largest weight of each row, its bias included, is stored as 127."""
    return np.asarray(np.maximum(np.abs(matrix).max(-1), 1e-9) / _FULL)


def _lstm(graph: _Graph, steps: str, gates: Array) -> str:
    size = gates.shape[2]
    matrix = gates[:, _GATES].reshape(2, 4 * size, -1)
    bias = np.hstack([matrix[..., -1], np.zeros_like(matrix[..., -1])])
    halves = np.split(matrix[..., :-1], [-size], 2)
    fed, kept = (_quantised(half, _row_scales(matrix)) for half in halves)
    weights = (half[0].transpose(0, 2, 1) for half in (fed, kept))
    unused = [""] * 4  # sequence lengths, the two first states, and peepholes
    inputs: list[str | Array] = [steps, *weights, bias, *unused, *fed[1:], *kept[1:]]
    kind = f"{_VENDOR}.DynamicQuantizeLSTM"
    both = graph.add(kind, *inputs, direction="bidirectional", hidden_size=size)
    return graph.add("Reshape", both, np.array([-1, 1, 2 * size], np.int64))


def tiled(line: Pixels) -> Pixels:
    """The model's input for a packed line: each tile's pixels become the channels of one cell.

    ONNX Runtime convolves twelve channels much faster than one, at the same cost in products.
    """
    rows, steps = len(line), line.shape[1] // STEP
    return line[:, : steps * STEP].reshape(1, rows, steps, STEP * TILE)


def _convolutions(graph: _Graph, x: str, weights: Weights) -> str:
    """In whole numbers, as in Tesseract. Activations have seven bits, so only the first can saturate."""
    activation = np.array(1 / _FULL, np.float32), np.array(0, np.uint8)
    given = np.array(2 / 255, np.float32), np.array(128, np.uint8)  # scale and zero point
    x = graph.add("Transpose", x, perm=(0, 3, 1, 2))
    for (kernel, bias), (down, across) in zip(weights.convolutions, STRIDES, strict=True):
        scales = _row_scales(np.column_stack([kernel.reshape(len(kernel), -1), bias]))
        if given is activation:
            rounded = np.rint(kernel / scales[:, None, None, None]).astype(np.int8)
        else:
            by_tile = kernel.reshape(len(kernel), -1, TILE, kernel.shape[3] // STEP, STEP)
            by_tile = by_tile.transpose(0, 1, 3, 4, 2)
            rounded, scales, _ = _quantised(by_tile.reshape(len(kernel), -1), scales)
            rounded = rounded.reshape(*by_tile.shape[:3], -1).transpose(0, 3, 1, 2)
            down = across = 1
        inputs = (x, *given, rounded, scales, np.zeros(len(scales), np.int8), *activation)
        offsets = np.rint(bias / scales / given[0]).astype(np.int32)
        pads = ((rounded.shape[2] - down) // 2, (rounded.shape[3] - across) // 2)
        x = graph.add("QLinearConv", *inputs, offsets, strides=(down, across), pads=pads * 2)
        x, given = graph.add("Clip", x, activation[1], np.array(_FULL, np.uint8)), activation
    return graph.add("DequantizeLinear", x, *activation)


def onnx_model(weights: Weights) -> bytes:
    """From "line", as `tiled` gives it, to each step's probabilities."""
    graph = _Graph()
    x = _convolutions(graph, "line", weights)
    x = graph.add(
        "Reshape",
        x,
        np.array([weights.gates.shape[-1] - weights.gates.shape[-2] - 1, -1], np.int64),
    )
    x = graph.add("Unsqueeze", graph.add("Transpose", x), np.array([1], np.int64))
    for gates in weights.gates:
        x = _lstm(graph, x, gates)
    x = graph.add("Squeeze", x, np.array([1], np.int64))
    rounded, *scaling = _quantised(weights.output[:, :-1], _row_scales(weights.output))
    x = graph.add(f"{_VENDOR}.DynamicQuantizeMatMul", x, rounded.T, *scaling, weights.output[:, -1])
    x = graph.add("Softmax", x)
    whole = _message(
        *graph.fields, (2, "recogniser"), (11, _port("line", "uint8")), (12, _port(x, "float32"))
    )
    sets = ((8, _message((1, name), (2, version))) for name, version in (("", 17), (_VENDOR, 1)))
    return _message((1, 8), (7, whole), *sets)
