"""Single steps of layout, on lines and rules that the test places itself."""

from dataclasses import replace

import numpy as np

from persian_ocr.geometry import Box, Transform
from persian_ocr.layout.ink import find_ink
from persian_ocr.layout.mend import mend
from persian_ocr.layout.parts import Block, Segmentation
from persian_ocr.layout.rules import Rule
from persian_ocr.layout.stacks import stack_up
from persian_ocr.layout.strip import ReadWord, Strip
from persian_ocr.layout.survey import Survey, View
from persian_ocr.layout.table_finding import find_tables
from persian_ocr.layout.tables import with_cells
from persian_ocr.layout.thread import Thread
from persian_ocr.page import Kind
from persian_ocr.review import review

SIZE = 40


def strip(y, *spans, height=30):
    """A solid word over each span."""
    ink = [(x, y - n) for start, end in spans for x in range(start, end) for n in range(height)]
    return Strip.of(Thread.straight(0, spans[0][0], spans[-1][1], y, SIZE), np.array(ink))


def view(gray):
    return View(gray, SIZE, 0, Transform(), gray.shape)


def test_spaces_that_line_up_in_a_short_measure_are_no_gutter():
    rows = [strip(100, (0, 240))]
    rows += [strip(100 + 45 * n, (0, 100), (132, 240)) for n in range(1, 9)]
    rows += [strip(505, (0, 240))]
    assert [line.extent.width for line in mend(rows, [], [])] == [240] * 10


def test_leaders_stay_whole_though_their_dots_line_up():
    dots = [(x, x + 6) for x in range(0, 800, 36)]
    assert len(mend([strip(100 + 50 * n, *dots, height=6) for n in range(9)], [], [])) == 9


def test_a_table_reaches_as_far_as_the_rules_that_run_through_it():
    boxes = [Box(x, 100, x + 4, 900) for x in (100, 500, 900, 1300)]
    rules = [Rule(box, box.corners, upright=True) for box in boxes]
    lines = [strip(y, (x, x + 370)) for x in (115, 515, 915) for y in range(160, 900, 70)]
    areas = np.zeros((3, 100, 140), np.float32)
    areas[2, 40:56, 10:130] = 1
    seen = Survey(view(np.full((1000, 1400), 255, np.uint8)), [], areas, 10)
    assert [table.box for table in find_tables(seen, lines, rules)] == [Box(100, 100, 1304, 900)]


def test_a_scrap_between_two_rows_does_not_join_them():
    lines = [strip(y, (x, x + 80)) for x in (20, 220, 420) for y in (50, 110)]
    outline = Box(0, 0, 520, 130).corners
    table = with_cells(Block(Kind.TABLE, outline), [*lines, strip(80, (30, 40))], [], SIZE)
    homes = {line: slot.row for slot in table.slots for row in slot.rows for line in row}
    assert homes[lines[0]] < homes[lines[1]]


def test_the_dark_beside_light_letters_is_no_ink():
    gray = np.full((400, 600), 255, np.uint8)
    gray[100:250] = 60
    letters = np.zeros(gray.shape, bool)
    letters[165:200, 200:400] = np.arange(200) % 20 < 8
    gray[letters] = 255
    thread = Thread(np.array([(200.0, 200), (400, 200)]), SIZE, light=True)
    mask = find_ink(view(gray), [thread]).mask > 0
    assert np.array_equal(mask[105:245], letters[105:245])


def test_a_centred_line_under_a_figure_is_not_the_start_of_the_paragraph_below():
    lines = [strip(450, (160, 440)), strip(510, (0, 550)), strip(570, (0, 600))]
    assert [len(stack.rows) for stack in stack_up(lines, 0, [Box(0, 0, 600, 400)])] == [1, 2]


def test_a_doubted_number_needs_less_confidence_than_a_doubted_scrap():
    def doubted(y, text):
        own = strip(y, (0, 40))
        words = (ReadWord(text, own.extent, 0.7),)
        return replace(own, thread=replace(own.thread, doubtful=True), words=words)

    found = Segmentation(None, [doubted(100, "۳۳"), doubted(500, "سس"), doubted(900, "۱")], [])
    assert [line.text for line in review(found).strips] == ["۳۳"]
