"""Pages with their targets, each made on first use and then kept. A page's number is its seed."""

from functools import partial
from random import Random

from playwright.sync_api import Page as Tab

from persian_ocr.raster.geometry import Array, Pixels
from scripts.training.lock import MODELS
from scripts.training.models.layout import born_digital, generated
from scripts.training.run import Run, kept

# Of every five pages, one is from a PDF, for real typography, and one is an office document set by a
# browser. `generated` draws the other kinds.
_CYCLE, _FROM_PDF, _FROM_BROWSER = 5, 0, 1


class Pages:
    def __init__(self, run: Run, tab: Tab) -> None:
        self._data, self._seed, self._tab = run.data, run.seed, tab
        self._folder = run.cache(__name__, MODELS["layout"].data, ("layout",))

    def _made(self, number: int) -> tuple[Pixels, Array]:
        rng = Random(number + 100_000 * self._seed * (number >= 0))
        real = born_digital.pages(self._data, held_out=number < 0)
        place, turn = divmod(number, _CYCLE)
        if turn == _FROM_PDF and (made := born_digital.page(*real[place % len(real)], rng)):
            return made
        if turn == _FROM_BROWSER:
            return generated.page(
                rng, *generated.in_browser(rng, self._data, number < 0, self._tab)
            )
        return generated.page(rng, *generated.typeset(rng, self._data))

    def __getitem__(self, number: int) -> tuple[Pixels, Array]:
        """Returns a page and its targets. Negative numbers are validation pages."""
        name = f"{self._seed * (number >= 0)}{number:+06}.page"
        return kept(self._folder / name, partial(self._made, number))
