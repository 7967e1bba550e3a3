from persian_ocr.raster.geometry import Box
from persian_ocr.structure.blocks import build_blocks
from persian_ocr.structure.verse import join_across
from tests.placed import text_line


def test_a_centred_line_under_a_figure_is_not_the_start_of_the_paragraph_below():
    lines = [text_line(450, (160, 440)), text_line(510, (0, 550)), text_line(570, (0, 600))]
    assert [len(block.rows) for block in build_blocks(lines, 0, [Box(0, 0, 600, 400)])] == [1, 2]


def test_a_heading_is_no_half_line_to_the_paragraph_in_the_next_column():
    right = [text_line(y, (700, 1300)) for y in (300, 360, 420)]
    left = [text_line(y, (0, 640)) for y in (120, 180, 500, 560, 620)]
    blocks = build_blocks([*right, *left, text_line(360, (350, 640))], 0, [])
    assert all(len(row) == 1 for block in join_across(blocks, []) for row in block.rows)


def test_two_columns_centred_inside_the_prose_are_verse_though_one_line_falls_short():
    prose = [text_line(y, (0, 1400)) for y in (100, 160)]
    halves = [
        text_line(y, (x + 150 * ((x, y) == (220, 420)), x + 440))
        for x in (220, 740)
        for y in range(240, 600, 60)
    ]
    blocks = join_across(build_blocks(prose + halves, 0, []), [])
    assert sorted(len(block.rows[0]) for block in blocks) == [1, 2]


def test_a_couplet_that_opens_the_page_is_no_running_head():
    lines = [text_line(100, (100, 500)), text_line(100, (580, 1000)), text_line(200, (0, 1000))]
    blocks = join_across(build_blocks(lines, 0, []), [])
    assert sorted(len(block.rows[0]) for block in blocks) == [1, 2]
