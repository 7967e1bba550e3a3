"""The packed data must read as the same network does from grey lines."""

import numpy as np
import pytest

from persian_ocr import Box
from persian_ocr.lines.framing import frame
from persian_ocr.recognise import packed
from persian_ocr.recognise.data import bundled
from persian_ocr.recognise.engines import open_engine
from tests.support import printed


@pytest.mark.parametrize("kind", ["tesserocr", "pytesseract"])
@pytest.mark.parametrize("paper", [255, 190])
def test_words_places_and_confidence_are_those_of_the_plain_data(kind, paper):
    text = "The Library opens at 9 every morning"
    gray = np.asarray(printed(text, face="LiberationSerif-Regular", direction="ltr"))
    line = np.minimum(frame(gray, Box.of(gray < 128))[0], paper)
    [plain] = open_engine(kind, bundled(), "ara")([line])
    [own] = packed.read(open_engine(kind, bundled(), packed.NAME), [line])
    assert [word.text for word in own] == [word.text for word in plain] == text.split()
    for a, b in zip(own, plain, strict=True):
        assert (a.left, a.right) == pytest.approx((b.left, b.right), abs=2)
        assert a.confidence == pytest.approx(b.confidence, abs=0.05)
