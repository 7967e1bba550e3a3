"""The training loop. It runs for some steps or until a time, and keeps the best running mean of the
weights.
"""

import copy
import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from random import Random

import numpy as np
import torch

from persian_ocr.learn.batches import Piece, batch
from persian_ocr.learn.network import Recogniser, normalise
from persian_ocr.learn.optimiser import Optimiser

_RATE = 1e-3  # the peak learning rate
_PIXELS = 4096  # the total width of the lines in one batch
_ROUNDS = 10  # times that the lines are cut anew and the held-out ones are read
_MEAN = 0.03  # the weight of each new step in the running mean
_NOISE = 1.1  # a later model is preferred unless its error is more than this many times the best


@dataclass(frozen=True)
class Budget:
    """How long to learn. Steps give the same result on a busy machine; a deadline does not."""

    steps: float = math.inf
    until: float = math.inf  # by `time.monotonic`


@dataclass(frozen=True)
class Progress:
    done: float  # from 0 to 1
    seconds_left: float
    figure: float | None = None  # on the held-out lines, if they have just been read


@dataclass(frozen=True)
class Course:
    """What is learned from, and how the result is judged."""

    lines: Callable[
        [Recogniser, float], list[list[Piece]]
    ]  # the training lines, given the model and the share of the time that has gone
    figure: Callable[[Recogniser], float]  # on the held-out lines; less is better
    squeeze: float  # the factor that narrows a framed line back to its width on the page
    rate: float = _RATE


def fit(
    model: Recogniser, course: Course, budget: Budget, progress: Callable[[Progress], None]
) -> tuple[Recogniser, bool]:
    """Trains, and returns the best model and whether Ctrl-C stopped it.

    `progress` is called each step.
    """
    torch.set_flush_denormal(True)
    torch.manual_seed(0)
    started, rng, best = time.monotonic(), Random(0), model
    model, mean = copy.deepcopy(model), copy.deepcopy(model)
    optimiser, least = Optimiser(model), course.figure(model)
    first, number, steps = least, 0, 0

    def share() -> float:
        by_clock = (time.monotonic() - started) / max(budget.until - started, 1e-3)
        return min(max(by_clock, steps / budget.steps), 1)

    def report(figure: float | None = None) -> None:
        done = max(share(), 1e-3)
        progress(Progress(done, (time.monotonic() - started) * (1 - done) / done, figure))

    def judge() -> None:
        nonlocal best, least
        figure = course.figure(mean)
        if figure <= min(first, _NOISE * least):
            best, least = copy.deepcopy(mean), min(least, figure)
        report(figure)

    try:
        while share() < 1:
            lines = course.lines(mean, share())
            number = max(number, int(share() * _ROUNDS)) + 1
            while (done := share()) < min(number / _ROUNDS, 1):
                rows, steps = batch(rng, lines, _PIXELS, course.squeeze), steps + 1
                pictures = normalise(np.stack([row.picture for row in rows]))
                loss = model.loss(
                    model(torch.from_numpy(pictures)[:, None]), [row.label for row in rows]
                )
                optimiser.step(loss, course.rate * min(steps / 15, 1, (1 - done) / 0.6 + 0.03))
                with torch.no_grad():
                    for kept, current in zip(mean.parameters(), model.parameters(), strict=True):
                        kept.lerp_(current, max(_MEAN, 4 / (steps + 3)))
                report()
            judge()
    except KeyboardInterrupt:
        judge()
        return best, True
    return best, False
