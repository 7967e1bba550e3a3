"""The truth that the browser gives is where the ink is."""

from random import Random

import numpy as np
import pytest

from persian_ocr import Kind
from persian_ocr.raster.geometry import Box, fill
from scripts.pages.compose import start
from scripts.pages.fonts import system_face
from scripts.pages.web import browser as web
from scripts.pages.web.documents import KINDS


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.__name__)
def test_every_line_lies_on_its_ink(kind, browser, monkeypatch):
    monkeypatch.setattr(web, "KINDS", {kind: 1})
    rng, words = Random(kind.__name__), start(0)[0].pen.words
    faces = system_face("NotoNaskhArabic-Regular"), system_face("Amiri-Bold")
    with browser.new_page() as tab:
        sheet, _ = web.typeset(
            rng, tab, "fas", faces, lambda count: [words.take() for _ in range(count)]
        )
    lines = [line for item in sheet.items for part in item.cells or [item] for line in part.lines]
    covered = np.zeros(sheet.gray.shape, np.uint8)
    for line in lines:
        assert np.ptp(sheet.gray[Box.around(line.outline).within(covered.shape).slices]) > 60
        fill(covered, Box.around(line.outline).grown(line.size / 3).corners)
    for item in (item for item in sheet.items if item.kind is not Kind.TEXT):
        fill(covered, Box.around(item.outline).grown(3).corners)
    # What is left is rules and the grounds of buttons.
    assert len(lines) > 2 and covered[sheet.gray < 100].mean() > 0.6
