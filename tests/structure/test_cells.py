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
