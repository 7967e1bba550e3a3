"""Pages with their targets, each made on first use and then kept. A page's number is its seed."""

from dataclasses import dataclass
from pathlib import Path
from random import Random

import numpy as np

from persian_ocr.raster.geometry import Array, Pixels
from scripts.training.segmenter import born_digital, generated

_REAL = 4  # one page in this many is from a PDF


@dataclass(frozen=True)
class Pages:
    data: Path
    work: Path
    seed: int = 0

    def _made(self, number: int) -> tuple[Pixels, Array]:
        rng = Random(number + 100_000 * self.seed)
        real = born_digital.pages(self.data, held_out=number < 0)
        made = (
            born_digital.page(*real[number // _REAL % len(real)], rng)
            if number % _REAL == 0
            else None
        )
        return made or generated.page(self.data, rng)

    def __getitem__(self, number: int) -> tuple[Pixels, Array]:
        """Those under 0 are for validation."""
        path = self.work / f"page{number:+06}.npz"
        if not path.exists():
            image, planes = self._made(number)
            with path.with_suffix(".part").open("wb") as file:
                np.savez(file, image=image, planes=planes)
            path.with_suffix(".part").replace(path)
        with np.load(path) as stored:
            return stored["image"], stored["planes"]
