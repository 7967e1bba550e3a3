import numpy as np

from persian_ocr.detect.line_path import LinePath
from persian_ocr.lines.ink import find_ink
from tests.placed import SIZE, view


def test_the_dark_beside_light_letters_is_no_ink():
    gray = np.full((400, 600), 255, np.uint8)
    gray[100:250] = 60
    letters = np.zeros(gray.shape, bool)
    letters[165:200, 200:400] = np.arange(200) % 20 < 8
    gray[letters] = 255
    path = LinePath(np.array([(200.0, 200), (400, 200)]), SIZE, light=True)
    mask = find_ink(view(gray), [path]).mask > 0
    assert np.array_equal(mask[105:245], letters[105:245])
