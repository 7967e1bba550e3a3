import numpy as np
import pytest

from persian_ocr.detect.line_path import LinePath
from persian_ocr.lines.ownership import assign_ink
from persian_ocr.raster.components import find_components


@pytest.mark.parametrize(("top", "bottom", "is_owned"), [(110, 120, True), (120, 148, False)])
def test_a_dot_under_a_line_is_its_own_but_a_digit_of_the_next_row_is_not(top, bottom, is_owned):
    ink = np.zeros((200, 200), np.uint8)
    ink[72:100, 94:100] = ink[top:bottom, 94:102] = 1
    [own] = assign_ink(find_components(ink), [LinePath.straight(0, 85, 110, 100, 40)])
    assert (own[:, 1].max() > 100) == is_owned
