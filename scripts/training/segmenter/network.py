"""A small U-shaped network: about 2,500 multiplications for each input pixel."""

from pathlib import Path

import onnx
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


class Segmenter(nn.Module):
    """It never works finer than one cell: fine detail goes in and comes out as channels."""

    def __init__(self) -> None:
        super().__init__()
        widths = (24, 48, 64, 64)  # at 1/4 to 1/32 of the page
        self.down = nn.ModuleList(
            [
                nn.Sequential(_layer(channels.PLANES, 24), _layer(24, 24)),
                nn.Sequential(_layer(24, 48, 3, 2), _layer(48, 48)),
                nn.Sequential(_layer(48, 64, 3, 2), _layer(64, 64)),
                nn.Sequential(_layer(64, 64, 3, 2), _layer(64, 64), _layer(64, 64, dilation=2)),
            ]
        )
        self.narrow = nn.ModuleList(_layer(widths[n + 1], widths[n], 1) for n in range(3))
        self.up = nn.ModuleList(_layer(widths[n], widths[n]) for n in range(3))
        self.output = nn.Conv2d(24, channels.COUNT, 1)
        self.to(memory_format=torch.channels_last)

    def forward(self, x: Tensor) -> Tensor:
        """From the planes of `as_cells`."""
        levels = []
        for stage in self.down:
            x = stage(x)
            levels.append(x)
        for n in (2, 1, 0):
            x = self.up[n](levels[n] + functional.interpolate(self.narrow[n](x), scale_factor=2.0))
        return self.output(x)


def restore(path: Path) -> Segmenter:
    """The network in an exported file."""
    stored = onnx.load(path).graph.initializer
    model = Segmenter()
    model.load_state_dict({w.name: torch.tensor(onnx.numpy_helper.to_array(w)) for w in stored})
    return model


def export(model: Segmenter, path: Path) -> None:
    """To ONNX, for OpenCV."""
    free = {2: "height", 3: "width"}
    torch.onnx.export(
        model,
        (torch.zeros(1, channels.PLANES, 16, 16),),
        path,
        input_names=["cells"],
        output_names=["maps"],
        dynamic_axes={"cells": free, "maps": free},
        opset_version=13,
        dynamo=False,
    )
