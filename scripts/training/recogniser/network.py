"""The recogniser, built only of layers that Tesseract has, and behaving as they do there."""

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from persian_ocr.lines.framing import STEP
from persian_ocr.raster.geometry import Array, Pixels
from scripts.training.recogniser.alphabet import BLANK, CLASSES, INDEX, UNUSED

TILE = 3  # px of height for each row of the first layer
CEILING = 4  # of activations; Tesseract's is 1, and export rescales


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
    def __init__(self) -> None:
        super().__init__()
        self.convolutions = nn.ModuleList(
            [
                nn.Conv2d(1, 40, (3 * TILE, 3 * STEP), (TILE, STEP)),
                nn.Conv2d(40, 64, (2, 3), (2, 1)),
                nn.Conv2d(64, 96, (2, 3), (2, 1)),
                nn.Conv2d(96, 192, (4, 1), (4, 1)),
            ]
        )
        self.lstm = nn.LSTM(192, 96, num_layers=2, bidirectional=True)
        self.output = nn.Linear(192, len(CLASSES))
        self.to(memory_format=torch.channels_last)

    def forward(self, lines: Tensor, spellings: list[str]) -> Tensor:
        """Log-probabilities (step, line, class) for lines (line, 1, height, width)."""
        x = lines
        pads = ((TILE, STEP, 1), (0, 1, CEILING), (0, 1, CEILING), (0, 0, 0))
        for convolution, pad in zip(self.convolutions, pads, strict=True):
            x = functional.hardtanh(convolution(_pad_with_noise(x, *pad)), 0, CEILING, True)
        off = torch.zeros(len(spellings), len(CLASSES))
        for row, spelling in zip(off, spellings, strict=True):
            row[[INDEX[sign] for sign in UNUSED[spelling]]] = -50
        features = self.lstm(x[:, :, 0].permute(2, 0, 1).contiguous())[0]
        return (self.output(features) + off).log_softmax(2)

    def read(self, image: Pixels) -> str:
        """One line by best path, left to right, in the Arabic spelling."""
        with torch.no_grad():
            best = self(torch.from_numpy(normalise(image))[None, None], ["ara"])[:, 0].argmax(1)
        return "".join(CLASSES[n] for n in torch.unique_consecutive(best).tolist() if n != BLANK)
