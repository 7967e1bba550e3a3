"""An Excel workbook, with a sheet for each table."""

import io
import logging
import re
from collections import Counter
from datetime import UTC, datetime
from typing import BinaryIO
from zipfile import ZipFile

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet
from openpyxl.writer.excel import ExcelWriter

from persian_ocr.document.flow import Flow
from persian_ocr.document.model import Note, Paragraph, Table, is_bold
from persian_ocr.errors import NoTableError, in_temporary_folder
from persian_ocr.write.amounts import Amount, amounts
from persian_ocr.write.entry import PRODUCER
from persian_ocr.write.figures import About
from persian_ocr.write.tree import printable
from persian_ocr.write.zipped import member

_NARROWEST, _WIDEST = 6, 60  # of a column, in letters
_LONGEST = 32_767  # UTF-16 units in a cell
_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")  # Excel reads _x000D_ as a control sign
log = logging.getLogger(__name__)
_TITLES = {"eng": "Table"}


def _stored(text: str) -> list[str]:
    """The text as Excel's files spell it, in pieces that each fit a cell; cut after a space if there is one."""
    pieces = []
    while text:
        room = _LONGEST
        while (over := len(_escaped(text[:room]).encode("utf-16-le")) // 2 - _LONGEST) > 0:
            room -= over // 7 + 1  # no sign takes more than seven units
        cut = room if len(text) <= room else text.rfind(" ", 0, room) + 1 or room
        pieces.append(_escaped(text[:cut]))
        text = text[cut:]
    return pieces


def _escaped(text: str) -> str:
    return _ESCAPE.sub("_x005F_", text)


def _set_text(cell: Cell, text: str) -> None:
    cell.value, cell.number_format = text, "@"
    cell.data_type = "s"  # or one that starts with = would be a formula


def _text(paragraph: Paragraph) -> str:
    parts = (part.reference if isinstance(part, Note) else part for part in paragraph.content)
    return printable("".join(part for part in parts if isinstance(part, str)))


def _fill(sheet: Worksheet, table: Table, name: str) -> None:
    sheet.sheet_view.rightToLeft = not table.left_to_right
    widths = [_NARROWEST] * table.shape[1]
    beyond = Counter[int]()  # cells in use past the end of each row
    numbers: dict[tuple[int, int], Amount | None] = {}
    for place in range(table.shape[1]):
        column = [source for source in table.cells if source.column == place]
        found = amounts([_text(source.paragraph) for source in column])
        numbers |= {(source.row, place): own for source, own in zip(column, found, strict=True)}
    for source in table.cells:
        text, cell = _text(source.paragraph), sheet.cell(source.row + 1, source.column + 1)
        if number := numbers[source.row, source.column]:
            cell.value, cell.number_format = number
        elif text:
            first, *rest = _stored(text)
            _set_text(cell, first)
            for piece in rest:
                beyond[source.row] += 1
                _set_text(
                    spare := sheet.cell(source.row + 1, len(widths) + beyond[source.row]), piece
                )
                log.warning(
                    "%s: in sheet %s, %s has more than the %d signs that an Excel cell holds. It goes on in %s.",
                    *(name, sheet.title, cell.coordinate, _LONGEST, spare.coordinate),
                )
        cell.alignment = Alignment(
            vertical="center",
            wrap_text=len(text) > _WIDEST,
            readingOrder=1 if source.paragraph.left_to_right else 2,
        )
        if text and all(is_bold(part) for part in source.paragraph.content):
            cell.font = Font(bold=True)
        if source.row_span * source.column_span > 1:
            sheet.merge_cells(
                None,
                source.row + 1,
                source.column + 1,
                source.row + source.row_span,
                source.column + source.column_span,
            )
        if source.column_span == 1:
            widths[source.column] = min(max(widths[source.column], len(text)), _WIDEST)
    for n, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(n)].width = width + 3


def write_xlsx(file: BinaryIO, flow: Flow, about: About) -> None:
    book = Workbook()
    book.remove(book.worksheets[0])
    for n, table in enumerate((b for b in flow if isinstance(b, Table) and not b.verse), 1):
        _fill(book.create_sheet(f"{_TITLES.get(flow.language, 'جدول')} {n}"), table, about.title)
    if not book.worksheets:
        raise NoTableError(
            "no table was found, so there is no workbook. For the text, write a .docx or a .txt."
        )
    date = datetime.fromtimestamp(int(about.date), UTC).replace(tzinfo=None)
    book.properties.creator, book.properties.title = PRODUCER, printable(about.title)
    book.properties.created = book.properties.modified = date
    with in_temporary_folder():
        ExcelWriter(book, ZipFile(dated := io.BytesIO(), "w")).save()
    with ZipFile(dated) as source, ZipFile(file, "w") as target:
        for name in source.namelist():
            target.writestr(member(name), source.read(name))
