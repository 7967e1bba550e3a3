from collections import Counter
from dataclasses import replace
from random import Random

import pytest

from persian_ocr import Kind
from persian_ocr.load.corrections import Axis, Step, changes_of, format_for, record_of
from persian_ocr.proof import corrected
from tests.stored_jobs import HEIGHT, WIDTH, Typist
from tests.support import line, outline


def edited(page, *edits):
    about = {"number": 1, "keys": [], "width": WIDTH, "height": HEIGHT, "lines": []}
    changes = changes_of(about | {"edits": edits})
    assert changes_of(about | {"edits": list(map(record_of, changes))}) == changes
    return corrected(page, changes)[0]


def at(page, row, column):
    cell = next(c for c in page.regions[0].cells if (c.row, c.column) == (row, column))
    return {"outline": cell.outline, "cell": [row, column]}


def grid(page, step, axis, row=0, column=0):
    return edited(page, {"do": "grid", "step": step, "axis": axis} | at(page, row, column))


def rows(page):
    return [row.split("\t") for row in page.regions[0].text.split("\n")]


@pytest.fixture
def page():
    return (typist := Typist()).page(1, typist.table(2, 2))


@pytest.mark.parametrize("seed", range(30))
def test_a_grid_stays_whole_and_only_removing_loses_a_word(seed):
    rng, page = Random(seed), (typist := Typist()).page(1, typist.table(3, 3))
    for _ in range(10):
        cell, step, before = (
            rng.choice(page.regions[0].cells),
            rng.choice(list(Step)),
            Counter(page.text.split()),
        )
        page = grid(page, step, rng.choice(list(Axis)), cell.row, cell.column)
        after, cells = Counter(page.text.split()), page.regions[0].cells
        assert after <= before if step is Step.REMOVE else after == before
        slots = [
            (c.row + r, c.column + k)
            for c in cells
            for r in range(c.row_span)
            for k in range(c.column_span)
        ]
        last = max(slots)
        assert sorted(slots) == [(r, k) for r in range(last[0] + 1) for k in range(last[1] + 1)]


def test_merged_rows_and_columns_split_where_they_were_joined(page):
    (a, b), (c, d) = rows(page)
    assert rows(merged := grid(page, "merge", "row")) == [[f"{a} {c}", f"{b} {d}"]]
    assert rows(grid(merged, "split", "row")) == rows(page)
    assert rows(merged := grid(page, "merge", "column")) == [[f"{a} {b}"], [f"{c} {d}"]]
    assert rows(grid(merged, "split", "column")) == rows(page)
    assert rows(merged := grid(page, "span", "column")) == [[f"{a} {b}", ""], [c, d]]
    assert rows(grid(merged, "unspan", "column")) == rows(page)
    assert rows(grid(page, "remove", "column", 0, 1)) == [[a], [c]]


def test_what_is_typed_in_a_new_cell_stays_there(page):
    first, second = rows(page)
    for _ in range(2):  # the two new rows lie alike on the scan
        page = grid(page, "insert-after", "row")
    for row, text in ((1, "یک"), (2, "دو"), (2, "۲۵ ریال")):
        page = edited(page, {"do": "cell", "text": text} | at(page, row, 1))
    assert rows(page) == [first, ["", "یک"], ["", "۲۵ ریال"], second]
    assert format_for([{"do": "cell"}]) == 3 and format_for([{"do": "picture"}]) == 2


def test_a_drawn_table_takes_its_columns_from_the_white_between_words():
    wanted = [["نام", "شهر بزرگ", "۱۲"], ["علی رضا", "یزد", "۳۴۰"], ["مینا", "قم", "۷"]]
    lines = []
    for n, row in enumerate(wanted):
        top = 100 + 50 * n
        cells = [
            line(right - 90 * len(text.split()), top, right, top + 40, text)
            for right, text in zip((900, 600, 300), row, strict=True)
        ]
        lines.append(
            replace(line(200, top, 900, top + 40), words=sum((c.words for c in cells), ()))
        )
    page = (typist := Typist()).page(
        1, replace(typist.text(3), lines=tuple(lines)), below := typist.text(2)
    )
    page = edited(page, {"do": "table", "outline": outline(150, 90, 950, 250)})
    assert rows(page) == wanted and page.regions[0].kind is Kind.TABLE and page.regions[1] == below
