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


def found_in(lines, rough):
    areas = np.zeros((3, 100, 140), np.float32)
    areas[2][rough.slices] = 1
    detection = Detection(view(np.full((1000, 1400), 255, np.uint8)), [], areas, 10)
    return [table.box for table in find_tables(detection, lines, [], [])]


def test_an_unruled_table_takes_in_the_first_and_last_rows():
    lines = [text_line(y, (x, x + 150)) for x in (300, 600) for y in range(200, 620, 70)]
    [box] = found_in(lines, Box(29, 24, 76, 49))
    assert all(line.body().share_in(box) > 0.5 for line in lines)


def test_a_table_stays_in_its_column_of_the_page():
    cells = [text_line(y, (x, x + 150)) for x in (100, 450) for y in range(200, 500, 70)]
    prose = [text_line(y, (50, 650)) for y in range(560, 900, 60)]
    prose += [text_line(y, (720, 1320)) for y in range(200, 900, 60)]
    [box] = found_in(cells + prose, Box(9, 16, 120, 50))
    assert box.right < 720
