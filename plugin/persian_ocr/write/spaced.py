"""Plain text whose columns line up in a fixed-width face, by spaces in place of tabs."""

import unicodedata
from dataclasses import dataclass
from itertools import groupby

from persian_ocr.page import Line, Page, Region
from persian_ocr.raster.geometry import Box, Transform
from persian_ocr.raster.grouping import runs

_GAP = 1.2  # heights of a line: a wider space parts two columns
_BETWEEN = 2  # spaces: the least between columns


@dataclass(frozen=True)
class _Field:
    text: str
    start: float  # px along the reading direction
    end: float


def _width(text: str) -> int:
    return sum(unicodedata.category(sign) not in ("Mn", "Cf") for sign in text)


def _fields(line: Line, along: Transform) -> list[_Field]:
    """The line's words, parted at wide spaces."""
    fields, height = list[_Field](), Box.around(along(line.outline)).height
    for word in line.words:
        box = Box.around(along(word.outline))
        field = _Field(word.text, box.left, box.right)
        if (
            fields
            and max(field.start - fields[-1].end, fields[-1].start - field.end) < _GAP * height
        ):
            last = fields.pop()
            field = _Field(
                f"{last.text} {field.text}", min(last.start, field.start), max(last.end, field.end)
            )
        fields.append(field)
    return fields


def _rows(region: Region, along: Transform) -> list[list[_Field]]:
    rows: list[list[_Field]] = []
    for line in region.lines:
        if not line.continues_row or not rows:
            rows.append([])
        rows[-1] += _fields(line, along)
    starts = {cell.column: Box.around(along(cell.outline)).left for cell in region.cells}
    for row in sorted({cell.row for cell in region.cells}):
        cells = {cell.column: cell.text for cell in region.cells if cell.row == row and cell.text}
        fields = (
            _Field(text, starts[n], starts[n] + 1)
            for n, text in ({0: ""} | cells).items()
            if n in starts
        )
        rows.append(sorted(fields, key=lambda field: field.start) if cells else [])
    return [row for row in rows if row]


def _lined_up(rows: list[list[_Field]], pitch: float) -> list[str]:
    """Pads the fields so that those above one another start in one column, about as far in as in
    the print.

    `pitch` is the width of a printed letter.
    """
    placed = [(n, field) for n, row in enumerate(rows) for field in row if len(row) > 1]
    origin = min((field.start for _, field in placed), default=0)
    stops, ends = dict[tuple[int, _Field], int](), [-_BETWEEN] * len(rows)
    for column in runs([(field.start, field.end) for _, field in placed]):
        members = [placed[k] for k in column]
        printed = round((members[0][1].start - origin) / pitch)
        stop = max(printed, *(ends[n] + _BETWEEN for n, _ in members))
        for n, field in members:
            stops[n, field] = max(stop, ends[n] + _BETWEEN)
            ends[n] = stops[n, field] + _width(field.text)
    texts = [""] * len(rows)
    for n, row in enumerate(rows):
        for field in row:  # in reading order, wherever they stand
            room = stops.get((n, field), 0) - _width(texts[n])
            texts[n] += " " * max(room, _BETWEEN * bool(texts[n])) + field.text
    return texts


def spaced_text(page: Page) -> str:
    """Each table is lined up by itself, and so are the blocks of text between two tables."""
    along = Transform.turn(page.orientation).then(
        Transform.scale(1 if page.language == "eng" else -1, 1)
    )
    words = [word for line in page.lines for word in line.words]
    inked = sum(Box.around(along(word.outline)).width for word in words)
    pitch, texts = max(inked / max(sum(_width(word.text) for word in words), 1), 1), list[str]()
    for _, group in groupby(page.regions, lambda region: region.cells):
        blocks = [_rows(region, along) for region in group]
        lines = iter(_lined_up([row for rows in blocks for row in rows], pitch))
        texts += ["\n".join(next(lines) for _ in rows) for rows in blocks if rows]
    return "\n\n".join(texts)
