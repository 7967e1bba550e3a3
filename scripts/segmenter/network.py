"""A small U-shaped network: about 4,000 multiplications for each input pixel."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from persian_ocr.layout import channels


def _layer(
    inputs: int, outputs: int, kernel: int = 3, stride: int = 1, dilation: int = 1
) -> nn.Sequential:
    padding = dilation * ((kernel - stride + 1) // 2)
    convolution = nn.Conv2d(inputs, outputs, kernel, stride, padding, dilation, bias=False)
    return nn.Sequential(convolution, nn.BatchNorm2d(outputs), nn.ReLU(inplace=True))


class Segmenter(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        widths = (16, 32, 48, 64, 64)  # at 1/2 to 1/32 of the input
        self.down = nn.ModuleList(
            [
                _layer(1, 16, 6, 2),
                nn.Sequential(_layer(16, 32, 3, 2), _layer(32, 32)),
                nn.Sequential(_layer(32, 48, 3, 2), _layer(48, 48)),
                nn.Sequential(_layer(48, 64, 3, 2), _layer(64, 64)),
                nn.Sequential(_layer(64, 64, 3, 2), _layer(64, 64), _layer(64, 64, dilation=2)),
            ]
        )
        self.narrow = nn.ModuleList(_layer(widths[n + 1], widths[n], 1) for n in range(4))
        self.up = nn.ModuleList(_layer(widths[n], widths[n]) for n in range(4))
        # Lines need fine detail; everything else is read off the next level, where it is cheaper.
        self.output_fine = nn.Conv2d(16, 1, 1)
        self.output_coarse = nn.Conv2d(32, channels.COUNT, 1)
        self.to(memory_format=torch.channels_last)

    def forward(self, x: Tensor) -> tuple[Tensor, Tensor]:
        """From grey in -1..1: the core at half scale, and the other channels at quarter scale."""
        levels = []
        for stage in self.down:
            x = stage(x)
            levels.append(x)
        for n in (3, 2, 1, 0):
            coarse = x
            x = self.up[n](levels[n] + functional.interpolate(self.narrow[n](x), scale_factor=2.0))
        return self.output_fine(x), self.output_coarse(coarse)
