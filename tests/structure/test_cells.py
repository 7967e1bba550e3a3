from dataclasses import replace

from persian_ocr.page import Kind
from persian_ocr.raster.geometry import Box
from persian_ocr.segment.segmentation import DraftRegion
from persian_ocr.structure.cells import with_cells
from tests.placed import SIZE, text_line


def test_a_scrap_between_two_rows_does_not_join_them():
    lines = [text_line(y, (x, x + 80)) for x in (20, 220, 420) for y in (50, 110)]
    outline = Box(0, 0, 520, 130).corners
    table = with_cells(
        DraftRegion(Kind.TABLE, outline), [*lines, text_line(80, (30, 40))], [], SIZE
    )
    homes = {line: cell.row for cell in table.cells for row in cell.rows for line in row}
    assert homes[lines[0]] < homes[lines[1]]


def test_a_speck_makes_no_column_and_joins_no_number_but_a_lone_zero_stays():
    def dot(x, y):
        line = text_line(y, (x, x + 8), height=8)
        return replace(line, path=replace(line.path, doubtful=True))

    lines = [text_line(y, (x, x + 80)) for x in (20, 320) for y in (50, 110, 170)]
    zero, specks = dot(350, 230), [dot(200, 110), dot(150, 170)]
    lines += [text_line(230, (20, 100)), zero]
    table = with_cells(
        DraftRegion(Kind.TABLE, Box(0, 0, 420, 250).corners), lines + specks, [], SIZE
    )
    assert len(table.cells) == 8
    assert {line for cell in table.cells for row in cell.rows for line in row} == set(lines)
