"""A small U-shaped network: about 2,500 multiplications for each input pixel."""

from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from persian_ocr.detect import channels


def _layer(
    inputs: int, outputs: int, kernel: int = 3, stride: int = 1, dilation: int = 1
) -> nn.Sequential:
    padding = dilation * (kernel // 2)
    convolution = nn.Conv2d(inputs, outputs, kernel, stride, padding, dilation)
    return nn.Sequential(convolution, nn.ReLU(inplace=True))


class UNet(nn.Module):
    """A U-Net that works on cells of pixels, whose fine detail goes in and out as channels.

    With `context`, the mean of the coarsest feature map is added to every cell of that map.
    """

    def __init__(self, outputs: int, context: bool = False) -> None:
        super().__init__()
        widths = (24, 48, 64, 64)  # at 1/4 to 1/32 of the page
        self.down, depth = nn.ModuleList(), channels.PLANES
        for width, stage in zip(widths, channels.DOWN, strict=True):
            layers = (
                _layer(width if n else depth, width, 3, *steps) for n, steps in enumerate(stage)
            )
            self.down.append(nn.Sequential(*layers))
            depth = width
        self.narrow = nn.ModuleList(_layer(widths[n + 1], widths[n], 1) for n in range(3))
        self.up = nn.ModuleList(_layer(widths[n], widths[n]) for n in range(3))
        self.output = nn.Conv2d(24, outputs, 1)
        self.context = nn.Linear(depth, depth) if context else None
        self.to(memory_format=torch.channels_last)

    def forward(self, x: Tensor) -> Tensor:
        """Runs the network on the output of `as_cells`."""
        levels = []
        for stage in self.down:
            x = stage(x)
            levels.append(x)
        if self.context:
            x = x + self.context(x.mean((2, 3)))[:, :, None, None]
        for n in (2, 1, 0):
            x = self.up[n](levels[n] + functional.interpolate(self.narrow[n](x), scale_factor=2.0))
        return self.output(x)


def restore(path: Path) -> UNet:
    """The network in an exported file."""
    with np.load(path) as stored:
        model = UNet(len(stored["output.bias"]), "context.bias" in stored)
        model.load_state_dict({name: torch.tensor(stored[name]) for name in stored.files})
    return model


def export(model: UNet, path: Path) -> None:
    """Saves the weights for `persian_ocr.detect.u_net`, which runs the same layers in numpy."""
    np.savez(
        path, **{name: weights.contiguous().numpy() for name, weights in model.state_dict().items()}
    )
