from dataclasses import replace
from random import Random

import cv2
import numpy as np
import pytest

from persian_ocr import Box, Kind, Options, read, to_alto, to_hocr, to_page_xml
from persian_ocr.detect.upright import View
from persian_ocr.lines.rules import find_rules
from persian_ocr.raster.geometry import Transform
from persian_ocr.segment.papers import inkspread, patterns
from persian_ocr.segment.papers.profiles import skew
from persian_ocr.segment.papers.shared_steps import clean_page
from scripts.pages import art, blocks
from scripts.pages.compose import compose, start
from tests.support import error, measured, text_of

METHODS = ["pyramid", "inkspread", "rlsa-svm"]
SPREAD = Options(method="inkspread")


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("size", [22, 60])
def test_a_book_page_at_any_type_size(method, size):
    sheet = compose("book", 2, size=size).tilted(2)
    page = read(sheet.gray, Options(method=method))
    figures = measured(sheet, page)
    assert figures["correct_percent"] >= 90
    assert figures["character_error"] < 6
    word = next(page.lines).words[0].text
    assert all(word in writer(page) for writer in (to_page_xml, to_hocr, to_alto))


@pytest.mark.parametrize("method", METHODS)
def test_pictures_tables_and_drawings_are_told_apart(mixed, method):
    page = read(mixed[0], Options(method=method, layout_only=True))
    figures = measured(mixed[1], page)
    assert [figures[f"{kind}_accuracy"] for kind in (Kind.PICTURE, Kind.TABLE, Kind.DRAWING)] == [
        100
    ] * 3


def test_pyramid_levels_each_region():
    sheet = compose("clippings", 3)
    assert (
        measured(sheet, read(sheet.gray, Options(method="pyramid", layout_only=True)))[
            "correct_percent"
        ]
        > 85
    )


@pytest.mark.parametrize("tilt", [-40, -7.3, 0, 1.2, 31])
def test_skew_by_correlated_slices(sheet, tilt):
    points = cv2.findNonZero((sheet.tilted(tilt).gray < 128).astype(np.uint8)).reshape(-1, 2)
    assert skew(points, 36) == pytest.approx(tilt, abs=0.25)


@pytest.mark.parametrize("tilt", [0, 17, 45, 90, 133, 250])
def test_ink_spread_finds_the_same_blocks_at_any_rotation(tilt):
    job, area = start(1, width=1300, height=1100)
    job = replace(job, pen=replace(job.pen, leading=1.2, widest=0.15))
    blocks.paragraph(job, blocks.below(area, blocks.paragraph(job, area, 5) + 120), 5)
    sheet = job.sheet.tilted(tilt)
    page = clean_page(View(sheet.gray, 36, 0, Transform(), sheet.gray.shape), "auto")
    assert sum(len(own) > 20 for own, _ in page.grouped(inkspread.blocks(page))) == 2
    assert error(text_of(sheet), read(sheet.gray, SPREAD).text) < 0.03


@pytest.mark.parametrize("ground", ["frame", "grey", "screen", "picture"])
def test_ink_spread_finds_text_in_frames_on_grey_and_inside_pictures(ground):
    job, area = start(1, width=1400, height=900)
    box, rng = area.grown(30), Random(2)
    under = job.sheet.gray[box.slices]
    if ground == "frame":
        art.frame(rng, job.sheet, box, 36, plain=True)
    elif ground == "picture":
        under[:] = art.photograph(rng, box.width, box.height, ()) // 2
        under[60:340] = 235
    else:
        under[:] = 180 if ground == "grey" else 255
        if ground == "screen":
            under[::6, ::6] = 0
    blocks.paragraph(job, Box(area.left + 40, area.top + 50, area.right - 40, area.bottom), 4)
    assert error(text_of(job.sheet), read(job.sheet.gray, SPREAD).text) < 0.05


def test_the_machine_tells_text_from_a_halftone(sheet):
    photo = art.screened(Random(1), art.photograph(Random(1), 400, 300, ()))
    inks = [(gray < 128).astype(np.uint8) for gray in (sheet.gray, photo)]
    shares = np.vstack([patterns.histograms(ink, np.ones(ink.shape, int), 1) for ink in inks])
    assert patterns.look_like_text(shares).tolist() == [True, False]


@pytest.mark.parametrize("rise", [0, 37, 300])
def test_a_rule_is_found_at_any_angle(rise):
    ink = cv2.line(np.zeros((500, 900), np.uint8), (100, 400), (800, 400 - rise), (1,), 3)
    (rule,), rest = find_rules(ink, [], 36)
    assert rule.box.corners[[0, 2]] == pytest.approx(
        np.array([(100, 400 - rise), (800, 400)]), abs=12
    )
    assert rest.sum() < 0.05 * ink.sum()
