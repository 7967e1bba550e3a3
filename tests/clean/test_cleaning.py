from random import Random

import cv2
import numpy as np
import pytest

from persian_ocr import Box, Kind, Options, read
from persian_ocr.clean.binarise import THRESHOLDS
from persian_ocr.clean.lighting import flatten, ground
from persian_ocr.clean.margins import printed_part
from persian_ocr.clean.screen import screen_dots
from persian_ocr.clean.type_size import guess_type_size
from scripts.training.wear import page as wear
from tests.support import error, paragraph_sheet, printed, text_of


@pytest.mark.parametrize("name", THRESHOLDS)
def test_every_dot_survives_uneven_light(sheet, name):
    gray = (sheet.gray * np.linspace(0.35, 1, sheet.gray.shape[1])).astype(np.uint8)
    ink = THRESHOLDS[name](flatten(gray, ground(gray, 36)), 36, np.zeros_like(gray))
    count, labels = cv2.connectedComponents((sheet.gray < 100).astype(np.uint8))
    assert set(labels[ink > 0]) >= set(range(1, count))
    assert not ink[cv2.erode(sheet.gray, np.ones((5, 5), np.uint8)) == 255].any()


@pytest.mark.parametrize("name", THRESHOLDS)
def test_every_threshold_reads_a_shaded_page(sheet, name):
    assert (
        error(text_of(sheet), read(wear.shaded(Random(3), sheet.gray), Options(binarize=name)).text)
        < 0.03
    )


@pytest.mark.parametrize("size", [18, 36, 72])
def test_the_type_size_is_guessed_at_any_turn(size):
    gray = paragraph_sheet(size=size).gray
    for turns in (0, 1):
        assert guess_type_size(np.rot90(gray, turns).copy()) == pytest.approx(size, rel=0.3)


@pytest.mark.parametrize("size", [24, 36, 48])
def test_a_broadsheet_is_guessed_well_enough_for_one_look(size):
    gray = paragraph_sheet(size=size).gray
    broadsheet = np.tile(gray, (7000 // gray.shape[0] + 1, 6000 // gray.shape[1] + 1))
    assert guess_type_size(broadsheet) == pytest.approx(size, rel=0.25)


@pytest.mark.parametrize("seed", range(3))
def test_dark_borders_and_specks_are_not_text(sheet, seed):
    page = read(wear.bordered(Random(seed), wear.bitonal(Random(seed), sheet.gray), 60))
    assert error(text_of(sheet), page.text) < 0.03
    assert {region.kind for region in page.regions} <= {Kind.TEXT, Kind.NOISE}


def test_a_tints_dots_go_and_a_letters_stay():
    flat = np.asarray(printed("پژوهش شیرین چیست", size=36)).copy()
    letters = flat < 128
    flat[::7, ::7][cv2.dilate(letters.view(np.uint8), np.ones((7, 7)))[::7, ::7] == 0] = 0
    mask = (flat < 128).view(np.uint8)
    mask &= ~screen_dots(mask, 36)
    assert mask[letters].all() and mask[~letters].sum() < 0.01 * flat[::7, ::7].size


@pytest.mark.parametrize("paper", [255, 210])
def test_only_bare_margins_are_left_out(paper):
    gray = np.full((400, 500), paper, np.uint8)
    assert printed_part(gray, None) == Box(0, 0, 500, 400)
    gray[100:200, 150:300] = 0
    assert printed_part(gray, None) == Box(150, 100, 300, 200)
    gray[350, 40] = paper - 18  # as faint as ink can be
    assert printed_part(gray, None) == Box(40, 100, 300, 351)
    chroma = np.full((400, 500, 2), 128, np.uint8)
    chroma[20:30, 450:460, 1] = 170  # as bright as the paper
    assert printed_part(gray, chroma) == Box(40, 20, 460, 351)
    assert printed_part(255 - gray, None) == Box(0, 0, 500, 400)


def test_wider_margins_move_the_words_and_change_nothing_else(sheet):
    def words(top, left):
        page = read(np.pad(sheet.gray, ((top, 90), (left, 90)), constant_values=255))
        found = [word for line in page.lines for word in line.words]
        return [(word.text, word.confidence) for word in found], [
            (word.box.left - left, word.box.top - top) for word in found
        ]

    (first, places), (second, moved) = words(80, 80), words(143, 211)
    assert first == second and len(first) > 20
    assert np.abs(np.subtract(places, moved)).max() <= 1
