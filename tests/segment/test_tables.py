import numpy as np

from persian_ocr.detect.upright import Detection
from persian_ocr.lines.rules import Rule
from persian_ocr.raster.geometry import Box
from persian_ocr.segment.tables import find_tables
from tests.placed import text_line, view


def test_a_table_reaches_as_far_as_the_rules_that_run_through_it():
    boxes = [Box(x, 100, x + 4, 900) for x in (100, 500, 900, 1300)]
    rules = [Rule(box, box.corners, upright=True) for box in boxes]
    lines = [text_line(y, (x, x + 370)) for x in (115, 515, 915) for y in range(160, 900, 70)]
    areas = np.zeros((3, 100, 140), np.float32)
    areas[2, 40:56, 10:130] = 1
    detection = Detection(view(np.full((1000, 1400), 255, np.uint8)), [], areas, 10)
    assert [table.box for table in find_tables(detection, lines, rules, [])] == [
        Box(100, 100, 1304, 900)
    ]
