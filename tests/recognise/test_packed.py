"""The packed data must read as the same network does from grey lines."""

from itertools import groupby

import numpy as np
import pytest

from persian_ocr import Box
from persian_ocr.lines.framing import INK_MARGIN, frame
from persian_ocr.recognise import packed
from persian_ocr.recognise.data import bundled
from persian_ocr.recognise.engines import open_engine
from tests.support import printed

ENGLISH = "The Library opens at 9 every morning"


@pytest.fixture(scope="module")
def line():
    gray = np.asarray(printed(ENGLISH, face="LiberationSerif-Regular", direction="ltr"))
    return frame(gray, Box.of(gray < 128), INK_MARGIN)[0]


@pytest.mark.parametrize("kind", ["tesserocr", "pytesseract"])
def test_words_places_and_confidence_are_those_of_the_plain_data(kind, line):
    [plain] = open_engine(kind, bundled(), "ara")([line])
    [own] = packed.read(open_engine(kind, bundled(), packed.NASKH), [line])
    assert [word.text for word in own.words] == [word.text for word in plain.words]
    for a, b in zip(own.words, plain.words, strict=True):
        assert (a.left, a.right) == pytest.approx((b.left, b.right), abs=4)
        assert a.confidence == pytest.approx(b.confidence, abs=0.1)
    assert [word.text for word in own.words][:-1] == ENGLISH.split()[:-1]


@pytest.mark.xfail(reason="it reads moming")
def test_a_close_set_r_is_no_m_even_with_no_word_list(line):
    [own] = packed.read(open_engine("tesserocr", bundled(), packed.NASKH), [line])
    assert own.words[-1].text == "morning"


@pytest.mark.parametrize("kind", ["tesserocr", "pytesseract"])
def test_the_choices_at_each_step_spell_the_words(kind):
    gray = np.asarray(printed("کتاب <خوب> را Read & Write کن"))
    line = frame(gray, Box.of(gray < 128), INK_MARGIN)[0]
    blank, own = packed.read(open_engine(kind, bundled(), packed.NASKH, 1), [line | 255, line])
    best = [max(step, key=lambda choice: choice[1])[0] for step in packed.with_letters(own.steps)]
    assert "".join(sign for sign, _ in groupby(best)).split() == [word.text for word in own.words]
    assert len(own.words) > len(blank.words)
