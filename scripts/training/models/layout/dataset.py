"""Pages with their targets, each made on first use and then kept. A page's number is its seed."""

from functools import partial
from random import Random

from persian_ocr.raster.geometry import Array, Pixels
from scripts.training.lock import MODELS
from scripts.training.models.layout import born_digital, generated
from scripts.training.run import Run, kept

_REAL = (
    4  # one page in this many is from a PDF, for real typography; `generated` has the other kinds
)


class Pages:
    def __init__(self, run: Run) -> None:
        self._data, self._seed = run.data, run.seed
        self._folder = run.cache(__name__, MODELS["layout"].data, ("layout",))

    def _made(self, number: int) -> tuple[Pixels, Array]:
        rng = Random(number + 100_000 * self._seed * (number >= 0))
        real = born_digital.pages(self._data, held_out=number < 0)
        made = (
            born_digital.page(*real[number // _REAL % len(real)], rng)
            if number % _REAL == 0
            else None
        )
        return made or generated.page(self._data, rng)

    def __getitem__(self, number: int) -> tuple[Pixels, Array]:
        """Those under 0 are for validation."""
        name = f"{self._seed * (number >= 0)}{number:+06}.page"
        return kept(self._folder / name, partial(self._made, number))
