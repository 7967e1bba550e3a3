"""The optimiser, schedule and checkpoints that both networks train with."""

import ctypes
import platform
from pathlib import Path
from typing import Any

import torch
from torch import Tensor, nn


def _keep_freed_memory() -> None:
    """glibc hands each large tensor back to the kernel, which can cost a third of a step's time."""
    if platform.libc_ver()[0] == "glibc":
        for option in (-1, -3):  # M_TRIM_THRESHOLD and M_MMAP_THRESHOLD
            ctypes.CDLL(None).mallopt(option, 2**30)


def _orthogonal(update: Tensor) -> Tensor:
    """Muon's Newton-Schulz step. torch's own is in bfloat16, 60 times slower on most CPUs."""
    tall = update.shape[0] > update.shape[1]
    x = update.T if tall else update
    x = x / (x.norm() + 1e-7)
    for _ in range(5):
        gram = x @ x.T
        x = torch.addmm(x, torch.addmm(gram, gram, gram, beta=-4.775, alpha=2.0315), x, beta=3.4445)
    return x.T if tall else x


class Trainer:
    """Muon for hidden matrices and AdamW for the rest, resumed from `path` if it exists."""

    def __init__(self, model: nn.Module, path: Path, steps: int, rate: float) -> None:
        _keep_freed_memory()
        self.model, self.path, self.steps, self.rate = model, path, steps, rate
        named = dict(model.named_parameters())
        self.hidden = [
            p for name, p in named.items() if p.ndim > 1 and not name.startswith("output")
        ]
        self.adam = torch.optim.AdamW(
            [p for name, p in named.items() if p.ndim == 1 or name.startswith("output")],
            betas=(0.9, 0.98),
            weight_decay=0.01,
        )
        self.momenta = [torch.zeros_like(p) for p in self.hidden]
        self.step = 0
        if path.exists():
            state: dict[str, Any] = torch.load(path)
            model.load_state_dict(state["model"])
            self.adam.load_state_dict(state["adam"])
            self.momenta, self.step = state["momenta"], state["step"]

    def learn(self, loss: Tensor) -> None:
        """One step: warm up, hold the rate, and let it fall over the last 60% of the run."""
        self.model.zero_grad()
        loss.backward()
        nn.utils.clip_grad_norm_(self.model.parameters(), 2)
        rate = self.rate * min((self.step + 1) / 100, 1, (1 - self.step / self.steps) / 0.6 + 0.01)
        self.adam.param_groups[0]["lr"] = rate
        self.adam.step()
        with torch.no_grad():
            for weights, momentum in zip(self.hidden, self.momenta, strict=True):
                assert weights.grad is not None
                momentum.lerp_(weights.grad, 0.07)
                update = _orthogonal(weights.grad.lerp(momentum, 0.93).reshape(len(weights), -1))
                weights.mul_(1 - 0.05 * rate)
                weights.add_(
                    update.reshape(weights.shape), alpha=-0.2 * rate * max(update.shape) ** 0.5
                )
        self.step += 1

    def save(self) -> None:
        state = {"model": self.model.state_dict(), "adam": self.adam.state_dict()}
        torch.save(
            state | {"momenta": self.momenta, "step": self.step}, self.path.with_suffix(".part")
        )
        self.path.with_suffix(".part").replace(self.path)
