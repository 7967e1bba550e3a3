"""The optimiser that every network here trains with."""

import ctypes
import platform
from functools import cache

import torch
from torch import Tensor, nn


def _keep_freed_memory() -> None:
    """glibc hands each large tensor back to the kernel, which can cost a third of a step's time."""
    if platform.libc_ver()[0] == "glibc":
        for option in (-1, -3):  # M_TRIM_THRESHOLD and M_MMAP_THRESHOLD
            ctypes.CDLL(None).mallopt(option, 2**30)


@cache
def has_bfloat16() -> bool:
    """Whether the processor has native bfloat16. With it training is quicker, and without it much
    slower.
    """
    return bool(getattr(torch.cpu, "_is_avx512_bf16_supported", bool)())


def _orthogonal(update: Tensor) -> Tensor:
    """Muon's Newton-Schulz step. torch's own is in bfloat16 on every processor."""
    tall = update.shape[0] > update.shape[1]
    x = update.T if tall else update
    x = x / (x.norm() + 1e-7)
    x = x.bfloat16() if has_bfloat16() else x
    for _ in range(5):
        gram = x @ x.T
        x = torch.addmm(x, torch.addmm(gram, gram, gram, beta=-4.775, alpha=2.0315), x, beta=3.4445)
    return (x.T if tall else x).float()


class Optimiser:
    """Muon for hidden matrices, if `muon`; and AdamW, with that weight `decay`, for the rest."""

    def __init__(self, model: nn.Module, muon: bool = True, decay: float = 0.01) -> None:
        _keep_freed_memory()
        self.model, named = model, dict(model.named_parameters())
        hidden = {
            name
            for name, p in named.items()
            if muon and p.ndim > 1 and not name.startswith("output")
        }
        self.hidden = [p for name, p in named.items() if name in hidden]
        rest = [p for name, p in named.items() if name not in hidden]
        self.adam = torch.optim.AdamW(rest, betas=(0.9, 0.98), weight_decay=decay)
        self.momenta = [torch.zeros_like(p) for p in self.hidden]

    def step(self, loss: Tensor, rate: float) -> None:
        self.model.zero_grad()
        loss.backward()
        nn.utils.clip_grad_norm_(self.model.parameters(), 2)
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
