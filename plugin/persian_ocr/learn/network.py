"""The recogniser, built only of layers that Tesseract has, and behaving as they do there."""

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from persian_ocr.learn.alphabet import look_alike
from persian_ocr.lines.framing import STEP
from persian_ocr.raster.geometry import Array, Pixels
from persian_ocr.recognise.weights import BLANK, KERNELS, STRIDES, TILE

CEILING = 4  # activations are clipped to this; Tesseract's limit is 1, and export rescales
_NEW_BIAS = -6  # the output bias of a new sign, which starts out unlikely
_SHARED = -2  # added to the bias of a new sign that copies a known one


def normalise(image: Pixels) -> Array:
    """Black is -1 and white 1, as in Tesseract."""
    return image * np.float32(2 / 255) - 1


def _pad_with_noise(x: Tensor, rows: int, columns: int, reach: float) -> Tensor:
    for axis, count in ((2, rows), (3, columns)):
        if count:
            shape = [*x.shape[:axis], count, *x.shape[axis + 1 :]]
            ends = [
                x.new_empty(shape)
                .uniform_(-reach, reach)
                .contiguous(memory_format=torch.channels_last)
                for _ in range(2)
            ]
            x = torch.cat([ends[0], x, ends[1]], axis)
    return x


class Recogniser(nn.Module):
    def __init__(self, signs: list[str]) -> None:
        super().__init__()
        self.signs, self.index = signs, {sign: n for n, sign in enumerate(signs)}
        shapes = zip((1, 40, 64, 96), (40, 64, 96, 192), KERNELS, STRIDES, strict=True)
        self.convolutions = nn.ModuleList(nn.Conv2d(*shape) for shape in shapes)
        self.lstm = nn.LSTM(192, 96, num_layers=2, bidirectional=True)
        self.output = nn.Linear(192, len(signs))
        self.to(memory_format=torch.channels_last)

    def forward(self, lines: Tensor, off: Tensor | float = 0) -> Tensor:
        """Log-probabilities (step, line, class) for lines (line, 1, height, width).

        `off` is added to each line's scores, to switch classes off.
        """
        x = lines
        pads = ((TILE, STEP, 1), (0, 1, CEILING), (0, 1, CEILING), (0, 0, 0))
        for convolution, pad in zip(self.convolutions, pads, strict=True):
            x = functional.hardtanh(convolution(_pad_with_noise(x, *pad)), 0, CEILING, True)
        features = self.lstm(x[:, :, 0].permute(2, 0, 1).contiguous())[0]
        return (self.output(features).float() + off).log_softmax(2)

    def loss(self, scores: Tensor, labels: list[str]) -> Tensor:
        """The CTC loss per sign. Labels are in visual order, from the left."""
        targets = torch.tensor([self.index[sign] for label in labels for sign in label])
        steps, lengths = [len(scores)] * len(labels), [len(label) for label in labels]
        return functional.ctc_loss(scores, targets, steps, lengths, BLANK, "sum", True) / max(
            len(targets), 100
        )

    def probabilities(self, image: Pixels) -> Array:
        """The probability of each class at each step of one line."""
        with torch.no_grad():
            return np.asarray(
                self(torch.from_numpy(normalise(image))[None, None])[:, 0].exp().numpy()
            )

    def path(self, image: Pixels) -> list[tuple[str, int]]:
        """The likeliest signs from left to right, each with its step."""
        best = self.probabilities(image).argmax(1)
        changes = np.flatnonzero(np.diff(best, prepend=BLANK)).tolist()
        return [(self.signs[best[step]], step) for step in changes if best[step] != BLANK]

    def read(self, image: Pixels) -> str:
        return "".join(sign for sign, _ in self.path(image))

    def with_signs(self, signs: list[str]) -> "Recogniser":
        """A copy with that alphabet. A sign that it lacks starts as the one that it is most like."""
        state = self.state_dict()
        weights, bias = (
            torch.zeros(len(signs), self.output.in_features),
            torch.full((len(signs),), float(_NEW_BIAS)),
        )
        for n, sign in enumerate(signs):
            if like := sign if sign in self.index else look_alike(sign, self.signs):
                weights[n] = state["output.weight"][self.index[like]]
                bias[n] = state["output.bias"][self.index[like]] + _SHARED * (
                    like != sign and like in signs
                )
        other = Recogniser(signs)
        other.load_state_dict(state | {"output.weight": weights, "output.bias": bias})
        return other
