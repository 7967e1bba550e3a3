"""Tesseract's table of pages, blocks, paragraphs, lines and words."""

from collections.abc import Iterable, Iterator

from persian_ocr.page import Cell, Page, Region
from persian_ocr.raster.geometry import Box

_COLUMNS = "level page_num block_num par_num line_num word_num left top width height conf text"


def _row(numbers: tuple[int, ...], box: Box, confidence: str = "-1", text: str = "") -> bytes:
    cells = (
        len(numbers),
        *(*numbers, 0, 0, 0, 0)[:5],
        box.left,
        box.top,
        box.width,
        box.height,
        confidence,
        text,
    )
    return ("\t".join(map(str, cells)) + "\n").encode()


def tsv(pages: Iterable[Page]) -> Iterator[bytes]:
    """A table is one block, and each of its cells a paragraph."""
    yield _COLUMNS.replace(" ", "\t").encode() + b"\n"
    for page in pages:
        yield _row((page.number,), Box(0, 0, page.width, page.height))
        for b, region in enumerate((r for r in page.regions if r.lines or r.cells), 1):
            yield _row((page.number, b), region.box)
            parts: list[Cell | Region] = [cell for cell in region.cells if cell.lines]
            for p, part in enumerate(parts or [region], 1):
                yield _row((page.number, b, p), part.box)
                for n, line in enumerate(part.lines, 1):
                    yield _row((page.number, b, p, n), line.box)
                    for w, word in enumerate(line.words, 1):
                        yield _row(
                            (page.number, b, p, n, w),
                            word.box,
                            f"{100 * word.confidence:.6f}",
                            word.text,
                        )
