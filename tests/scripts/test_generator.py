import numpy as np
import pytest

from persian_ocr.raster.geometry import Box, fill
from scripts.pages.compose import compose
from scripts.training.recogniser.alphabet import by_shape, tidy
from scripts.training.recogniser.degrade import _intrude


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


def test_intruding_neighbours_never_cover_the_middle_of_a_line():
    ink = np.zeros((160, 400), np.float32)
    ink[60:100, 20:100] = 1
    for seed in range(60):
        assert (
            _intrude(np.random.default_rng(seed), ink, Box(20, 60, 100, 100))[70:88, 100:].mean()
            < 0.01
        )
