import numpy as np
import pytest

from persian_ocr.raster.geometry import fill
from scripts.pages.compose import compose
from scripts.training.data.alphabet import as_drawn, by_shape, tidy


@pytest.mark.parametrize("layout", ["poems", "clippings", "title"])
def test_pages_are_seeded_and_their_truth_holds_all_their_ink(layout):
    sheet = compose(layout, 1, size=20).tilted(7)
    assert np.array_equal(sheet.gray, compose(layout, 1, size=20).tilted(7).gray)
    gray = sheet.gray.copy()
    for line in sheet.truth("fas").lines:
        fill(gray, line.outline, 255)
    assert (sheet.gray.min(), gray.min() > 200) == (0, True)


def test_labels_follow_the_shapes_on_the_page():
    assert by_shape("یکی ۴") == "يكى ٤"
    assert tidy("کتــاب ، ( و\u200cآب )") == "کتاب، (وآب)"


def test_labels_keep_the_half_space_and_show_brackets_as_drawn():
    assert as_drawn("(می\u200cرود) ۱۲") == "۱۲ (دور\u200cیم)"
