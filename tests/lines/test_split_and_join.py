from persian_ocr.lines.split_and_join import split_and_join
from tests.placed import text_line


def test_spaces_that_line_up_in_a_short_measure_are_no_gutter():
    rows = [text_line(100, (0, 240))]
    rows += [text_line(100 + 45 * n, (0, 100), (132, 240)) for n in range(1, 9)]
    rows += [text_line(505, (0, 240))]
    assert [line.extent.width for line in split_and_join(rows, [], [], [])] == [240] * 10


def test_zeros_that_were_found_one_by_one_join_their_number():
    pieces = [text_line(100, (0, 50)), *(text_line(90, (x, x + 9), height=9) for x in (62, 86))]
    assert len(split_and_join(pieces, [], [], [])) == 1
