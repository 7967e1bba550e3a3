"""The layout and sheet networks in numpy are those that are trained in PyTorch."""

import numpy as np
import pytest
import torch

from persian_ocr.detect import channels
from persian_ocr.detect.u_net import shipped
from scripts.training.models.u_net import restore
from tests.support import ROOT


@pytest.mark.parametrize(("folder", "name"), [("detect", "segmenter"), ("sheet", "sheet")])
@pytest.mark.parametrize("shape", [(8, 8), (8, 40), (24, 16), (56, 32)])
def test_numpy_and_pytorch_agree(folder, name, shape):
    planes = np.random.default_rng(0).uniform(-1, 1, (channels.PLANES, *shape)).astype(np.float32)
    with torch.no_grad():
        wanted = restore(ROOT / f"plugin/persian_ocr/{folder}/{name}.npz")(
            torch.tensor(planes)[None]
        )
    assert np.abs(shipped(f"persian_ocr.{folder}", name)(planes) - wanted[0].numpy()).max() < 1e-3
