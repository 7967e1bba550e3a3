from persian_ocr.lines.split_and_join import split_and_join
from tests.placed import text_line


def test_spaces_that_line_up_in_a_short_measure_are_no_gutter():
    rows = [text_line(100, (0, 240))]
    rows += [text_line(100 + 45 * n, (0, 100), (132, 240)) for n in range(1, 9)]
    rows += [text_line(505, (0, 240))]
    assert [line.extent.width for line in split_and_join(rows, [], [], [])] == [240] * 10
