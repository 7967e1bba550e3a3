"""What is kept as text, and what only as a bitmap."""

from dataclasses import replace
from random import Random

import cv2
import numpy as np
import pytest

from persian_ocr import Kind, read
from persian_ocr.lines.ink import Ink
from persian_ocr.lines.text_line import ReadWord
from persian_ocr.raster.geometry import Box
from persian_ocr.segment.segmentation import DraftRegion, Segmentation
from persian_ocr.structure.doubts import settle_doubts
from scripts.pages.litter import litter
from scripts.pages.sheet import Sheet
from tests.canvas import Canvas
from tests.placed import text_line

ROWS = [
    "کتابخانهٔ شهر هر روز از صبح تا غروب باز است و خوانندگان",
    "می‌توانند روزنامه‌های کهنه را در تالار بزرگ آن بخوانند و از",
    "هر برگ که بخواهند نسخه‌ای بردارند که سال پیش ممکن",
    "نبود.",
]


def prose(height=1000):
    canvas = Canvas(1200, height)
    for n, row in enumerate(ROWS):
        canvas.write(1100, 150 + 70 * n, row)
    return canvas


def beyond_prose(image):
    """The text of the lines after it. Its short last line must be there."""
    texts = [line.text for line in read(image).lines]
    assert texts[len(ROWS) - 1] == ROWS[-1]
    return texts[len(ROWS) :]


def test_a_line_that_reads_surely_is_text_even_on_a_picture():
    def read_as(y, text, confidence):
        line = text_line(y, (100, 300))
        return replace(line, words=(ReadWord(text, line.extent, confidence),))

    lines, whole = [read_as(100, "کتابخانه", 0.9), read_as(300, "ا", 0.1)], Box(0, 0, 700, 400)
    ink = Ink(np.zeros((400, 700), np.uint8), np.ones((400, 700), np.uint8), None, whole)
    found = Segmentation(ink, lines, [DraftRegion(Kind.PICTURE, whole.corners)])
    assert settle_doubts(found).lines == lines[:1]


@pytest.mark.parametrize("number", ["۳۳", "۷", "۱۰۵"])
def test_a_paragraphs_last_word_and_a_lone_page_number_are_text(number):
    canvas = prose()
    canvas.write(620, 930, number)
    assert beyond_prose(canvas.image) == [number]


def test_what_shows_through_is_dropped_and_pale_print_is_not():
    gray = np.array(prose().image.convert("L"))
    pale = 255 - (255 - gray[:500]) // 4
    gray[500:] = pale
    assert len(beyond_prose(gray)) == len(ROWS)
    gray[500:] = cv2.GaussianBlur(pale[:, ::-1], (0, 0), 1.5)
    assert not beyond_prose(gray)


def test_a_line_that_the_scans_edge_cuts_off_is_dropped_only_if_it_does_not_read():
    canvas = prose()
    canvas.write(700, 1015, "کتابخانهٔ دانشگاه تهران")
    assert not beyond_prose(canvas.image)
    canvas = prose()
    canvas.write(700, 988, "کتابخانهٔ دانشگاه تهران")
    assert beyond_prose(canvas.image) == ["کتابخانهٔ دانشگاه تهران"]


KEPT = pytest.mark.xfail(reason="a piece or two of litter pass for writing")


@pytest.mark.parametrize("seed", [0, 1, *(pytest.param(n, marks=KEPT) for n in (2, 3))])
def test_stains_and_ornaments_give_no_text(seed):
    gray = np.array(prose(1400).image.convert("L"))
    litter(Random(seed), Sheet(gray[450:]), 36, 12, ())
    assert gray[450:].min() < 128 and not beyond_prose(gray)
