"""The usual margins, type and line spacing of a book. Lengths are shares of a page's longer side."""

from dataclasses import dataclass

from persian_ocr.document.forms import pitch, row_boxes
from persian_ocr.document.measure import level_box, type_size
from persian_ocr.document.paper import Paper, backdrops
from persian_ocr.page import Kind, Page, Role
from persian_ocr.raster.geometry import Box
from persian_ocr.raster.quantiles import median, quantile

_SAMPLES = 300  # lines
_LONG = 8  # letters: a shorter line says little about its face
_MARGINAL = (Role.HEADER, Role.FOOTER, Role.PAGE_NUMBER)
_FULL_PAGES = 0.25  # the quantile of the pages' margins that is taken for the book's
_DEFAULT_MARGIN, _DEFAULT_SIZE, _DEFAULT_LEADING = 0.08, 0.015, 1.6  # for a book with no text


@dataclass(frozen=True)
class PageMeasures:
    margins: tuple[float, ...] | None
    size: float
    samples: list[tuple[str, float]]  # lines, each with its length in type sizes
    leadings: list[float]

    @classmethod
    def of(cls, page: Page) -> "PageMeasures":
        paper, ground, margins = Paper.of(page), backdrops(page), None
        body = [
            region
            for region in page.regions
            if (region.text or region.kind in (Kind.PICTURE, Kind.DRAWING))
            and region.role not in _MARGINAL
            and region not in ground
        ]
        if body:
            box = Box.union(map(paper.box, body))
            white = (box.left, box.top, paper.width - box.right, paper.height - box.bottom)
            margins = tuple(n / paper.side for n in white)
        samples = [
            (line.text, level_box(line.outline, region.orientation).width / line.type_size)
            for region in body
            for line in region.all_lines
            if len(line.text) >= _LONG and line.type_size and not line.blanks
        ]
        leadings = [
            step / max(type_size(region.lines), 1)
            for region in body
            if region.lines[1:] and (step := pitch(row_boxes(region.lines, region.orientation)))
        ]
        size = type_size(line for line in page.lines if line.words) / paper.side
        return cls(margins, size, samples, leadings)


class Measures:
    """Call `note` for every page first."""

    def __init__(self) -> None:
        self.samples: list[tuple[str, float]] = []
        self._margins: list[tuple[float, ...]] = []
        self._sizes, self._leadings = list[float](), list[float]()

    def note(self, page: PageMeasures) -> None:
        self._margins += [page.margins] if page.margins else []
        self._sizes += [page.size] if page.size else []
        self.samples += page.samples[: _SAMPLES - len(self.samples)]
        self._leadings += page.leadings

    @property
    def margins(self) -> tuple[float, ...]:
        """Left, top, right and bottom.

        Narrow values are preferred, as a partly filled page has wide ones.
        """
        return tuple(
            quantile(side, _FULL_PAGES)
            for side in zip(*self._margins or [(_DEFAULT_MARGIN,) * 4], strict=True)
        )

    @property
    def size(self) -> float:
        return median(self._sizes or [_DEFAULT_SIZE])

    @property
    def leading(self) -> float:
        """From one line to the next, in type sizes."""
        return median(self._leadings or [_DEFAULT_LEADING])
