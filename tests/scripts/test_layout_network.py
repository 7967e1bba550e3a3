"""The layout network in numpy is the one that is trained in PyTorch."""

from pathlib import Path

import numpy as np
import pytest
import torch

from persian_ocr.detect import channels, network
from scripts.training.models.layout.network import restore


@pytest.mark.parametrize("shape", [(8, 8), (8, 40), (24, 16), (56, 32)])
def test_numpy_and_pytorch_agree(shape):
    planes = np.random.default_rng(0).uniform(-1, 1, (channels.PLANES, *shape)).astype(np.float32)
    with torch.no_grad():
        wanted = restore(Path(network.__file__).with_name("segmenter.npz"))(
            torch.tensor(planes)[None]
        )
    assert np.abs(network.forward(planes) - wanted[0].numpy()).max() < 1e-3
