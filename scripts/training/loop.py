"""The one trainer: the schedule, checkpoints, resuming and the log."""

import json
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch import Tensor, nn

from persian_ocr.learn.optimiser import Optimiser
from scripts.training.run import Run

ROUND = 200  # steps between checkpoints
_WARM_UP = 100  # steps over which the learning rate rises
_FALLING = 0.6  # the final share of the run, over which the learning rate falls
_CHECKS = 12  # rounds between validations


@dataclass(frozen=True)
class Schedule:
    steps: int
    rate: float  # the highest learning rate
    muon: bool = True  # for the hidden matrices; else AdamW takes all weights
    decay: float = 0.01  # AdamW's


def _log(path: Path, record: dict[str, Any]) -> None:
    print(line := json.dumps(record), flush=True)
    with path.open("a", encoding="utf-8") as file:
        file.write(line + "\n")


def train(
    run: Run,
    network: nn.Module,
    schedule: Schedule,
    losses: Callable[[int], Iterable[Tensor]],
    held_out: Callable[[], dict[str, float]] = dict,
    name: str = "network",
) -> int:
    """Trains the network, resuming from a checkpoint if there is one. Returns the number of steps.

    `losses` takes a round's number and lazily yields one loss for each step. A loss may be a vector
    of parts. `name` tells apart the networks of one model.
    """
    torch.set_flush_denormal(True)
    steps, rate = run.steps or schedule.steps, run.rate or schedule.rate
    optimiser, step = Optimiser(network, schedule.muon, schedule.decay), 0
    checkpoint, log = run.out / f"{name}.pt", run.out / f"{name}.jsonl"
    if checkpoint.exists():
        state: dict[str, Any] = torch.load(checkpoint)
        network.load_state_dict(state["model"])
        optimiser.adam.load_state_dict(state["adam"])
        optimiser.momenta, step = state["momenta"], state["step"]
    while step < steps:
        number, started, history = step // ROUND, time.process_time(), []
        torch.manual_seed(number + 1000 * run.seed)
        network.train()
        for _, loss in zip(
            range(min(ROUND - step % ROUND, steps - step)), losses(number), strict=False
        ):
            share = min((step + 1) / _WARM_UP, 1, (1 - step / steps) / _FALLING + 0.01)
            optimiser.step(loss.sum(), rate * share)
            history.append(loss.detach().numpy())
            step += 1
        state = {"model": network.state_dict(), "adam": optimiser.adam.state_dict()}
        torch.save(
            state | {"momenta": optimiser.momenta, "step": step}, checkpoint.with_suffix(".part")
        )
        checkpoint.with_suffix(".part").replace(checkpoint)
        network.eval()
        mean, seconds = np.mean(history, 0, dtype=float), time.process_time() - started
        errors = held_out() if (number + 1) % _CHECKS == 0 else {}
        _log(
            log, {"step": step, "loss": mean.round(4).tolist(), "seconds": round(seconds)} | errors
        )
    network.eval()
    return step
