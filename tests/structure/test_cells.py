from dataclasses import replace

import pytest

from persian_ocr.graph.nodes import Surroundings
from persian_ocr.lines.rules import Rule
from persian_ocr.raster.geometry import Box
from persian_ocr.structure.cells import as_table
from tests.placed import SIZE, text_line


def table_of(lines, rules=(), grids=()):
    around = Surroundings(Box(0, 0, 1400, 1000), list(rules), grids=list(grids))
    return as_table([[line] for line in lines], [], 0, around, SIZE)


def test_a_scrap_between_two_rows_does_not_join_them():
    lines = [text_line(y, (x, x + 80)) for x in (20, 220, 420) for y in (50, 110)]
    table = table_of([*lines, text_line(80, (30, 40))])
    homes = {line: cell.row for cell in table.cells for row in cell.rows for line in row}
    assert homes[lines[0]] < homes[lines[1]]


def places(table):
    return {line: (c.row, c.column) for c in table.cells for row in c.rows for line in row}


def test_labels_that_sit_lower_than_their_sums_are_in_their_rows():
    sums = [text_line(y, (20, 100)) for y in (50, 120, 190)]
    labels = [text_line(y + SIZE // 2, (300, 500)) for y in (50, 120, 190)]
    found = places(table_of(sums + labels))
    assert [found[line] for line in labels + sums] == [(r, c) for c in (0, 1) for r in range(3)]


@pytest.mark.parametrize(("pitch", "rows"), [(70, 6), (48, 5)])
def test_even_rows_outvote_a_pair_that_was_taken_for_one_but_close_lines_stay_one(pitch, rows):
    ys = (50, 120, 190, 190 + pitch, 260 + pitch, 330 + pitch)
    columns = [[text_line(y, (x, x + 80)) for y in ys] for x in (20, 220, 420)]
    cells = [cell for a, b, c, d, e, f in columns for cell in ([a], [b], [c, d], [e], [f])]
    table = as_table(cells, [], 0, Surroundings(Box(0, 0, 1400, 1000)), SIZE)
    assert len({row for row, _ in places(table).values()}) == rows


def test_an_exam_in_a_grid_has_one_row_for_each_question():
    walls = [Box(x, 20, x + 3, 900) for x in (10, 110, 900, 1000)]
    bars = [Box(10, y, 1003, y + 3) for y in (20, 310, 600, 897)]
    rules = [Rule(box, box.corners, box in bars, box in walls) for box in walls + bars]
    lines = [
        text_line(y, span) for y in (70, 360, 650) for span in ((40, 80), (150, 880), (930, 970))
    ]
    lines += [text_line(y + 60 * n, (600, 880)) for y in (70, 360, 650) for n in (1, 2, 3)]
    lines += [text_line(y, (200, 400)) for y in (130, 190)]
    assert len(table_of(lines, rules, [Box.union(walls + bars)]).cells) == 9


def test_a_speck_makes_no_column_and_joins_no_number_but_a_lone_zero_stays():
    def dot(x, y):
        line = text_line(y, (x, x + 8), height=8)
        return replace(line, path=replace(line.path, doubtful=True))

    lines = [text_line(y, (x, x + 80)) for x in (20, 320) for y in (50, 110, 170)]
    zero, specks = dot(350, 230), [dot(200, 110), dot(150, 170)]
    lines += [text_line(230, (20, 100)), zero]
    table = table_of(lines + specks)
    assert len(table.cells) == 8
    assert {line for cell in table.cells for row in cell.rows for line in row} == set(lines)


def test_a_table_reaches_as_far_as_its_grid():
    boxes = [Box(x, 100, x + 4, 900) for x in (100, 500, 900, 1300)]
    rules = [Rule(box, box.corners, upright=True) for box in boxes]
    lines = [text_line(y, (x, x + 370)) for x in (115, 515, 915) for y in (160, 230)]
    assert table_of(lines, rules, [Box.union(boxes)]).box == Box(100, 100, 1304, 900)
