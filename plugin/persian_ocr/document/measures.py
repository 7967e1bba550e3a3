"""The usual margins, type and line spacing of a book. Lengths are shares of a page's longer side."""

from persian_ocr.document.forms import pitch, row_boxes
from persian_ocr.document.measure import level_box, type_size
from persian_ocr.document.paper import Paper, backdrops
from persian_ocr.page import Kind, Page, Role
from persian_ocr.raster.geometry import Box
from persian_ocr.raster.quantiles import median, quantile

_SAMPLES = 300  # lines
_LONG = 8  # letters: a shorter line says little about its face
_MARGINAL = (Role.HEADER, Role.FOOTER, Role.PAGE_NUMBER)


class Measures:
    """Show it every page with `note`."""

    def __init__(self) -> None:
        self.samples: list[tuple[str, float]] = []  # lines, each with its length in type sizes
        self._margins: list[tuple[float, ...]] = []
        self._sizes, self._leadings = list[float](), list[float]()

    def note(self, page: Page) -> None:
        paper, ground = Paper.of(page), backdrops(page)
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
            self._margins.append(tuple(n / paper.side for n in white))
        if size := type_size(line for line in page.lines if line.words):
            self._sizes.append(size / paper.side)
        for region in body:
            lines = [*region.lines, *(line for cell in region.cells for line in cell.lines)]
            self.samples += [
                (line.text, level_box(line.outline, region.orientation).width / line.type_size)
                for line in lines
                if len(line.text) >= _LONG and line.type_size and not line.blanks
            ][: _SAMPLES - len(self.samples)]
            if region.lines[1:] and (step := pitch(row_boxes(region.lines, region.orientation))):
                self._leadings.append(step / max(type_size(region.lines), 1))

    @property
    def margins(self) -> tuple[float, ...]:
        """Left, top, right and bottom. A page that is not full has wider ones, and counts for little."""
        return tuple(
            quantile(side, 0.25) for side in zip(*self._margins or [(0.08,) * 4], strict=True)
        )

    @property
    def size(self) -> float:
        return median(self._sizes or [0.015])

    @property
    def leading(self) -> float:
        """From one line to the next, in type sizes."""
        return median(self._leadings or [1.6])
