"""The schedule and checkpoints that both shipped networks train with."""

from pathlib import Path
from typing import Any

import torch
from torch import Tensor, nn

from persian_ocr.learn.optimiser import Optimiser


class Trainer:
    """Resumed from `path`, if that exists."""

    def __init__(self, model: nn.Module, path: Path, steps: int, rate: float) -> None:
        self.path, self.steps, self.rate = path, steps, rate
        self.optimiser, self.step = Optimiser(model), 0
        if path.exists():
            state: dict[str, Any] = torch.load(path)
            model.load_state_dict(state["model"])
            self.optimiser.adam.load_state_dict(state["adam"])
            self.optimiser.momenta, self.step = state["momenta"], state["step"]

    def learn(self, loss: Tensor) -> None:
        """One step: warm up, hold the rate, and let it fall over the last 60% of the run."""
        share = min((self.step + 1) / 100, 1, (1 - self.step / self.steps) / 0.6 + 0.01)
        self.optimiser.step(loss, self.rate * share)
        self.step += 1

    def save(self) -> None:
        optimiser, partial = self.optimiser, self.path.with_suffix(".part")
        state = {"model": optimiser.model.state_dict(), "adam": optimiser.adam.state_dict()}
        torch.save(state | {"momenta": optimiser.momenta, "step": self.step}, partial)
        partial.replace(self.path)
