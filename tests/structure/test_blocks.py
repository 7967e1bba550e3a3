from persian_ocr.raster.geometry import Box
from persian_ocr.structure.blocks import build_blocks
from tests.placed import text_line


def test_a_centred_line_under_a_figure_is_not_the_start_of_the_paragraph_below():
    lines = [text_line(450, (160, 440)), text_line(510, (0, 550)), text_line(570, (0, 600))]
    assert [len(block.rows) for block in build_blocks(lines, 0, [Box(0, 0, 600, 400)])] == [1, 2]
