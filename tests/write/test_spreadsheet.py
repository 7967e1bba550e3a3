import io
import logging
import re
from zipfile import ZipFile

import openpyxl
import pytest
from lxml import etree

from persian_ocr import Cell, Kind, Page, Region
from persian_ocr.document.flow import Flow
from persian_ocr.write.amounts import amounts, as_number
from persian_ocr.write.figures import About
from persian_ocr.write.spreadsheet import write_xlsx
from tests.support import assert_refused, line, outline, run


def table_page(number, rows, top=100):
    cells = tuple(
        Cell(outline=outline(*box), row=r, column=c, lines=(line(*box, text),))
        for r, row in enumerate(rows)
        for c, text in enumerate(row)
        for box in [(500 - 400 * c, top + 60 * r, 900 - 400 * c, top + 50 + 60 * r)]
    )
    table = Region(
        outline=outline(100, top, 900, top + 60 * len(rows)), kind=Kind.TABLE, cells=cells
    )
    return number, Page(width=1000, height=1400, regions=(table,), number=number, language="fas")


def workbook(*leaves):
    write_xlsx(file := io.BytesIO(), Flow(lambda: leaves), About("a", 0))
    return openpyxl.load_workbook(file)


@pytest.mark.parametrize(
    ("text", "value"), [("۱۲٬۵۰۰٬۰۰۰", 12_500_000), ("٣٫٥", 3.5), ("-40", -40), ("۲۵٪", 0.25)]
)
def test_a_plain_number_is_one(text, value):
    assert as_number(text)[0] == value


@pytest.mark.parametrize("text", ["۰۹۱۲۳۴۵", "۱۳۹۹/۰۲/۰۳", "1.234", "6037991234567890", "12,34"])
def test_what_excel_would_change_stays_text(text):
    assert as_number(text) is None


def test_a_long_table_is_one_sheet_and_no_text_is_a_formula():
    head = ["نام", "مبلغ"]
    [sheet] = workbook(
        table_page(1, [head, ["کتاب", "۱۲۰"]], top=1150), table_page(2, [head, ["=1+1", "۳۰"]])
    )
    assert list(sheet.values) == [tuple(head), ("کتاب", 120), ("=1+1", 30)]
    assert sheet["A3"].data_type == "s" and sheet.sheet_view.rightToLeft


def test_a_page_without_a_table_says_so(scan, tmp_path):
    assert_refused(run(scan, tmp_path / "a.xlsx"), 3, "no table")
    assert not (tmp_path / "a.xlsx").exists()


def as_excel_reads(*leaves):
    """The text of each cell, by the rule of ECMA-376 for escapes, which openpyxl does not follow."""
    write_xlsx(file := io.BytesIO(), Flow(lambda: leaves), About("a", 0))
    with ZipFile(file) as archive:
        parts = [
            etree.fromstring(archive.read(n)) for n in archive.namelist() if n.endswith(".xml")
        ]
    texts = [node.text for part in parts for node in part.iterfind(".//{*}t")]
    return [re.sub("_x([0-9A-Fa-f]{4})_", lambda m: chr(int(m[1], 16)), text) for text in texts]


def test_printed_escapes_stay_as_printed():
    row = ["a_x000D_b", "_x005F_x000a_x0041_"]
    assert as_excel_reads(table_page(1, [row])) == row


@pytest.mark.parametrize(
    "word", ["کتابخانه" * 220, "_x0041_" * 250, "😀" * 1600], ids=["letters", "escapes", "pairs"]
)
def test_a_cell_too_long_for_excel_goes_on_beside_the_table(word, caplog, monkeypatch):
    monkeypatch.setattr(logging.getLogger("persian_ocr"), "propagate", True)
    text = " ".join([word] * 20)
    texts = as_excel_reads(table_page(1, [["نام", text]]))
    assert "".join(texts) == "نام" + text and "B1" in caplog.text and "goes on in C1" in caplog.text
    assert all(len(piece.encode("utf-16-le")) <= 2 * 32_767 for piece in texts)


@pytest.mark.parametrize(
    ("column", "values"),
    [
        ("مبلغ ۱۲٬۵۰۰ ۱۲- (۳٬۴۰۰) ۲/۵ −۷", [None, 12500, -12, -3400, 2.5, -7]),
        ("۱۲ ۱۴۰۲/۰۵ ۲/۵", [12, None, None]),  # a month
        ("۱۲ ۱۴۰۲/۱/۵ ۲/۵", [12, None, None]),
        ("۱۲ ۱۷/۲۰ ۱۵/۲۰", [12, None, None]),  # marks out of twenty
        ("۱ (۲) ۳-", [1, None, None]),  # row numbers
        ("(۴) (۹) ۲/۵", [None] * 3),
    ],
)
def test_the_column_settles_what_a_cell_leaves_open(column, values):
    assert [own and own[0] for own in amounts(column.split())] == values
