"""Whole generated pages, on seeds that training never drew with these words."""

from dataclasses import replace
from random import Random

import cv2
import numpy as np
import pytest
from PIL import Image

from persian_ocr import Box, Kind, Options, Role, read
from persian_ocr.raster.geometry import fill
from persian_ocr.structure.leftovers import SPECK
from scripts.pages import art, blocks
from scripts.pages.compose import compose, start
from scripts.pages.layouts import LAYOUTS, flow
from scripts.pages.tables import table
from scripts.training.wear import page as wear
from tests.canvas import Canvas
from tests.support import error, measured, paragraph_sheet, printed, text_of

LAYOUT_ONLY = Options(layout_only=True)


@pytest.mark.parametrize("layout", sorted(set(LAYOUTS) - {"title"}))
@pytest.mark.parametrize("language", ["fas", "ara"])
def test_every_layout_comes_out_whole_and_in_order(layout, language):
    sheet = compose(layout, 11, language, size=34)
    page = read(sheet.gray)
    figures = measured(sheet, page)
    assert figures["correct_percent"] >= 97
    assert figures["order"] == 100
    assert figures["character_error"] < (12 if layout == "old_print" else 3)
    assert page.language == language


@pytest.mark.parametrize("tilt", [90, 180, -90, 0.7, -4, 23, -44, 93, 175, 48, 132, -138])
def test_the_page_is_set_upright_by_shape_alone(tilt):
    sheet = paragraph_sheet(rows=7).tilted(tilt)
    page = read(sheet.gray, LAYOUT_ONLY)
    assert [
        (angle - tilt + 180) % 360 - 180
        for angle in (page.orientation, page.regions[0].orientation)
    ] == pytest.approx([0, 0], abs=0.3)
    for found, true in zip(page.lines, sheet.truth("fas").lines, strict=True):
        assert np.abs(np.subtract(found.outline[0], true.outline[0])).max() <= 6


@pytest.mark.parametrize("tilt", [0, 1.5, -2.5])
def test_a_page_of_short_numbers_takes_its_tilt_from_their_rows(tilt):
    canvas, rng = Canvas(1500, 1100), Random(1)
    for x in range(350, 1500, 340):
        for y in range(120, 1050, 90):
            canvas.write(x, y, "".join(rng.choices("۱۲۳۴۵۶۷۸۹", k=rng.randint(3, 6))))
    tilted = canvas.image.convert("L").rotate(tilt, Image.Resampling.BICUBIC, fillcolor=255)
    assert read(tilted, LAYOUT_ONLY).orientation == pytest.approx(tilt, abs=0.2)


def test_a_dithered_desk_is_not_taken_for_tiny_type():
    sheet = paragraph_sheet(rows=7)
    height, width = sheet.gray.shape
    grain = cv2.GaussianBlur(np.random.default_rng(0).normal(size=(1700, 1900)), (0, 0), 0.6)
    desk = np.where(grain > 0.7 * grain.std(), 255, 0).astype(np.uint8)
    desk[400 : 400 + height, 300 : 300 + width] = sheet.gray
    assert error(text_of(sheet), read(desk).text) < 0.03


def test_each_clipping_has_its_own_skew():
    sheet = compose("clippings", 3)
    want = [item.tilt for item in sheet.items for _ in item.lines]
    got = [
        region.orientation for region in read(sheet.gray, LAYOUT_ONLY).regions for _ in region.lines
    ]
    assert np.median(np.abs(np.subtract(want, got))) < 0.2


@pytest.mark.parametrize("scale", [0.5, 2])
def test_resolution_scales_the_boxes_and_keeps_the_text(sheet, page, scale):
    own = read(cv2.resize(sheet.gray, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA))
    assert error(page.text, own.text) < 0.02
    for a, b in zip(page.lines, own.lines, strict=True):
        assert b.box.corners / scale == pytest.approx(a.box.corners, abs=5)


def test_a_photographed_page_with_curved_lines():
    sheet = paragraph_sheet(rows=10)
    ys, xs = np.indices(sheet.gray.shape, np.float32)
    ys += 26 * (xs / xs.max()) ** 3 + 0.05 * (xs / xs.max()) * (ys - ys.mean())
    photo = wear.shaded(
        Random(1), cv2.remap(sheet.gray, xs, ys, cv2.INTER_LINEAR, borderValue=(255,))
    )
    assert error(text_of(sheet), read(photo).text) < 0.02


def test_classes_roles_and_paragraphs(mixed):
    path, sheet = mixed
    page = read(path)
    want = [(item.kind, item.role, len(item.lines)) for item in sheet.items]
    assert [
        (r.kind, r.role, len(r.lines)) for r in page.regions if r.kind is not Kind.NOISE
    ] == want
    verse = next(region for region in page.regions if region.role is Role.VERSE)
    assert [row.count("\t") for row in verse.text.splitlines()] == [1, 1, 1]


def test_running_head_page_number_and_footnotes():
    sheet = compose("book", 4)
    roles = [region.role for region in read(sheet.gray).regions if region.role]
    assert {Role.HEADER, Role.PAGE_NUMBER, Role.FOOTNOTE} < set(roles)
    assert list(dict.fromkeys(roles)) == list(dict.fromkeys(item.role for item in sheet.items))


@pytest.mark.parametrize("number", ["۴", "۷", "۱۲", "۲۰۸"])
def test_a_lone_page_number_is_read(number):
    size = 44  # in smaller type a lone four is unsure; see docs/limits.md
    job, area = start(1, "fas", size, 28 * size, 18 * size)
    place = blocks.below(area, blocks.paragraph(job, area, 4) + 2 * size)
    blocks.single(job, place, job.pen.scaled(0.9), Role.PAGE_NUMBER, "centre", [number])
    assert read(job.sheet.tilted(1.5).gray).text.split()[-1] == number


@pytest.mark.parametrize("style", ["frame", "tint", "dark"])
def test_boxed_text_is_text(style):
    job, area = start(7, width=1400, height=1200)
    y = blocks.boxed(job, blocks.below(area, blocks.paragraph(job, area, 3)), style)
    blocks.paragraph(job, blocks.below(area, y), 3)
    page = read(job.sheet.gray)
    assert error(text_of(job.sheet), page.text) < 0.03
    assert not {region.kind for region in page.regions} & {Kind.TABLE, Kind.DRAWING, Kind.PICTURE}


def test_text_wrapped_round_a_picture_leaves_it_out():
    job, area = start(2, width=1500, height=1200)
    blocks.wrapped(job, area)
    regions = {region.kind: region for region in read(job.sheet.gray, LAYOUT_ONLY).regions}
    assert (
        cv2.pointPolygonTest(
            np.array(regions[Kind.TEXT].outline), regions[Kind.PICTURE].box.centre, False
        )
        < 0
    )


@pytest.mark.parametrize("style", ["grid", "rows", "three", "bare", "striped", "columns"])
@pytest.mark.parametrize("seed", [1, 2, 9])
def test_tables_have_their_cells(style, seed):
    job, area = start(seed, width=1600, height=1500)
    y = table(job, blocks.below(area, blocks.paragraph(job, area, 2)), style)
    blocks.paragraph(job, blocks.below(area, y), 2)
    want, got = (
        next(r for r in page.regions if r.kind is Kind.TABLE)
        for page in (job.sheet.truth("fas"), read(job.sheet.gray))
    )
    assert [(c.row, c.column, c.column_span) for c in got.cells] == [
        (c.row, c.column, c.column_span) for c in want.cells
    ]
    assert error(want.text, got.text) < 0.05


def test_a_space_over_a_gutter_does_not_cut_the_line_above():
    job, area = start(3, width=1700, height=1300)
    pen = replace(job.pen, space=0.5)
    y = area.top
    for left, right in ((area.centre[0] + 9, area.right), (area.left, area.centre[0] - 9)):
        pen.set(job.sheet, pen.fill(right - left), left, right, y, "full")
    for left, right in ((area.centre[0] + 30, area.right), (area.left, area.centre[0] - 30)):
        flow(job, Box(int(left), int(y + pen.pitch), int(right), area.bottom), (), 0)
    assert next(read(job.sheet.gray, LAYOUT_ONLY).lines).box.width > 0.95 * area.width


def test_english_reads_from_the_left():
    lines = [
        "The library opens its doors every morning,",
        "and readers come from all over the town.",
    ]
    page = read(printed(*lines, face="LiberationSerif-Regular", direction="ltr"))
    assert (error(" ".join(lines), page.text) < 0.05, page.language) == (True, "eng")


SLIVER = pytest.mark.xfail(reason="one row of 14 pixels beside a chart's axis is in no region")


@pytest.mark.parametrize("seed", [pytest.param(0, marks=SLIVER), *range(1, 8)])
@pytest.mark.parametrize("options", [Options(), LAYOUT_ONLY], ids=["read", "layout only"])
def test_nothing_vanishes(seed, options):
    rng = Random(seed)
    job, area = start(seed, size=30, width=1300, height=1500)
    LAYOUTS[rng.choice(("magazine", "report", "feature", "book"))](replace(job, varied=True), area)
    for _ in range(6):  # scribbles, blots and stamps, anywhere
        x, y = rng.randrange(1200), rng.randrange(1400)
        job.sheet.stamp(
            art.drawing(rng, rng.randint(30, 200), rng.randint(30, 200), 3, ()), x, y, 0
        )
        cv2.circle(
            job.sheet.gray, (rng.randrange(1300), rng.randrange(1500)), rng.randint(6, 50), (0,), -1
        )
    gray = job.sheet.tilted(rng.uniform(-5, 5)).gray
    page, held = read(gray, options), np.zeros_like(gray)
    for part in [*page.lines, *(r for r in page.regions if r.kind is not Kind.TEXT)]:
        fill(held, part.outline if part in page.lines else part.box.corners)
    lost = (gray < 100) & ~cv2.dilate(held, np.ones((3, 3), np.uint8)).astype(bool)
    stats = cv2.connectedComponentsWithStats(lost.astype(np.uint8))[2][1:]
    assert stats[stats[:, 2:4].max(1) > 2 * SPECK * 30].tolist() == []


def test_a_long_screenshot_loses_no_line():
    short = cv2.resize(
        paragraph_sheet(rows=2).gray, None, fx=0.4, fy=0.4, interpolation=cv2.INTER_AREA
    )
    long = np.vstack([short, np.full((9000, short.shape[1]), short[0, 0], np.uint8), short])
    assert error(2 * (read(short).text + " "), read(long).text) < 0.02
