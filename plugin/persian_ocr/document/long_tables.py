"""A table that runs over pages is one table, with its head row once."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from rapidfuzz import fuzz

from persian_ocr.document.model import Block, PageStart, Paragraph, Style, Table, notes_of

# The most by which a column's width differs on the next page, as a share of the table.
_SAME_WIDTH = 0.08
_SAME_HEAD = 80  # the least similarity, out of 100, between two readings of a header row
_CONTINUED = ("ادامه", "تابع", "يتبع", "ontinued")
_LONGEST_CAPTION, _CAPTION_END = 120, 20  # letters: of a caption, and of each end that is searched


def _repeated(first: Table, second: Table) -> int:
    """How many rows at the top of the second repeat the first's."""
    for count, pair in enumerate(zip(first.rows, second.rows, strict=False)):
        a, b = (" ".join(cell.paragraph.text for cell in row) for row in pair)
        if fuzz.ratio(a, b) < _SAME_HEAD or (count and a != b) or not any(map(str.isalpha, a)):
            return count
    return 0


def _joined(first: Table, second: Table) -> Table | None:
    if first.verse or second.verse or first.shape[1] != second.shape[1]:
        return None
    repeated = _repeated(first, second)
    apart = max(abs(a - b) for a, b in zip(first.widths, second.widths, strict=True))
    likely = bool(repeated) or apart <= _SAME_WIDTH
    if not (likely if second.carries_on is None else second.carries_on):
        return None
    head = Table([cell for cell in second.cells if cell.row < repeated])
    repeated *= not notes_of(head) and all(
        cell.row + cell.row_span <= repeated for cell in head.cells
    )
    start = first.shape[0] - repeated
    rest = [replace(cell, row=cell.row + start) for cell in second.cells if cell.row >= repeated]
    return replace(
        first,
        cells=first.cells + rest,
        head_rows=repeated or first.head_rows,
        sources=first.sources + second.sources,
    )


def _says_continued(block: Block) -> bool:
    caption = (
        isinstance(block, Paragraph) and len(block.text) < _LONGEST_CAPTION and not block.notes
    )
    return (
        caption
        and isinstance(block, Paragraph)
        and any(
            word in block.text[:_CAPTION_END] + block.text[-_CAPTION_END:] for word in _CONTINUED
        )
    )


def with_long_tables(blocks: Iterable[Block]) -> Iterator[Block]:
    """Joins tables across pages.

    Whatever stood between the parts is moved after the whole table.
    """
    table: Table | None = None
    between: list[Block] = []
    turned = False
    for block in blocks:
        aside = isinstance(block, Paragraph) and block.style in (Style.NOTE, Style.RUNNING)
        if table and (
            aside
            or (isinstance(block, PageStart) and not turned)
            or (turned and _says_continued(block))
        ):
            between.append(block)
            turned = turned or isinstance(block, PageStart)
        elif table and turned and isinstance(block, Table) and (whole := _joined(table, block)):
            table, turned = whole, False
        else:
            yield from [table, *between] if table else []
            table, between, turned = block if isinstance(block, Table) else None, [], False
            if not table:
                yield block
    yield from [table, *between] if table else []
