"""What forms, magazines and photographs have, each drawn here by itself."""

import json
from dataclasses import replace
from random import Random

import cv2
import numpy as np
import pytest
from PIL import Image

from persian_ocr import Box, Kind, Role, convert, read, to_page_xml, to_text
from scripts.pages import blocks, maths
from scripts.pages.art import noise
from scripts.pages.compose import start
from scripts.pages.fonts import system_face
from tests.canvas import Canvas
from tests.support import error, paragraph_sheet, printed, run, text_of

ROWS = ("کتابخانهٔ شهر در کنار رودخانه ساخته شده است", "و هر روز صبح درهای آن به روی مردم باز می‌شود")


def edges(box):
    return box.left, box.top, box.right, box.bottom


@pytest.mark.parametrize("dark_head", [False, True])
def test_a_ruled_table_keeps_lone_signs_and_its_head_row(dark_head):
    rows = [["ماه", "باران", "برف"], ["آبان", "۱۲", "۰"], ["اسفند", "۰", "۸"], ["تیر", "۶", "۴۵"]]
    canvas = Canvas(900, 520)
    for r, row in enumerate(rows):
        for c, text in enumerate(row):
            box, dark = (
                Box(570 - 240 * c, 60 + 96 * r, 810 - 240 * c, 156 + 96 * r),
                dark_head and not r,
            )
            canvas.pen.rectangle(edges(box), "#223355" if dark else None, "black", 2)
            canvas.write(box.centre[0], box.bottom - 34, text, "white" if dark else "black", "ms")
    assert canvas.rows() == rows


def test_a_contents_page_has_each_title_with_its_number():
    rows = [
        ["پیشگفتار", "۷"],
        ["تاریخ چاپ در ایران", "۲۳"],
        ["حروف سربی", "۵۸"],
        ["فهرست نام‌ها", "۱۹۴"],
    ]
    canvas = Canvas()
    for n, (title, number) in enumerate(rows):
        y = 110 + 90 * n
        right, left = (
            canvas.write(1020, y, title).left,
            canvas.write(80, y, number, anchor="ls").right,
        )
        for x in range(left + 20, right - 20, 16):
            canvas.pen.ellipse((x, y - 5, x + 4, y - 1), "black")
    assert canvas.rows() == [[" ".join(row)] for row in rows]
    reflowed = to_text(read(canvas.image), reflow=True)
    assert [row.split("\t") for row in reflowed.splitlines()] == rows


def test_a_form_is_read_across():
    rows = [["نام:", "فرهاد"], ["نام پدر:", "یوسف"], ["محل تولد:", "تبریز"], ["سال تولد:", "۱۲۸۵"]]
    canvas = Canvas()
    for n, row in enumerate(rows):
        for x, text in zip((1020, 520), row, strict=True):
            canvas.write(x, 110 + 90 * n, text)
    assert canvas.rows() == rows


@pytest.mark.parametrize("text", ["۴۸۲۹۱۷", "شمارهٔ پرونده ۵۳۶"])
def test_a_box_is_no_pair_of_brackets(text):
    canvas = Canvas(700, 220)
    canvas.pen.rectangle(edges(canvas.write(600, 120, text).grown(12, 10)), None, "red", 3)
    assert canvas.rows() == [[text]]


@pytest.mark.parametrize("text", ["۷", "۴۲", "۱۳۹۸"])
def test_an_image_of_one_number(text):
    gray = np.asarray(printed(text))
    assert read(gray[Box.of(gray < 128).grown(3).slices]).text == text


@pytest.mark.parametrize("size", [60, 90, 110])
def test_bold_signs_that_enclose_white_are_not_taken_for_reversed_words(size):
    canvas = Canvas(height=560)
    canvas.pen.text(
        (60, 40),
        "Bread 58086 Rose",
        "black",
        system_face("NotoSans-Bold").at(size),
        stroke_width=size // 40,
    )
    for n in range(5):
        canvas.write(1020, 240 + 70 * n, ROWS[n % 2])
    assert read(canvas.image).text.startswith("Bread 58086 Rose")


def test_reversed_words_stay_in_their_line():
    canvas = Canvas(height=300)
    x = canvas.write(1020, 110, "این کتاب امروز").left - 24
    canvas.pen.rectangle((canvas.write(x, 110, "تخفیف ویژه").left - 10, 62, x + 10, 134), "#1f57c3")
    x = canvas.write(x, 110, "تخفیف ویژه", "white").left - 24
    canvas.write(x, 110, "دارد و تا فردا")
    canvas.write(1020, 200, ROWS[0])
    assert canvas.rows() == [["این کتاب امروز تخفیف ویژه دارد و تا فردا"], [ROWS[0]]]


@pytest.mark.parametrize(
    ("ground", "letters", "more"),
    [
        ((30, 160, 90), (235, 55, 90), {}),  # equally bright
        ((140, 150, 170), "white", {"stroke_width": 3, "stroke_fill": "black"}),
        ((150, 150, 150), "white", {}),
    ],
)
def test_letters_on_any_ground(ground, letters, more):
    canvas = Canvas(height=300, ground=ground)
    for n, row in enumerate(ROWS):
        canvas.write(1020, 110 + 90 * n, row, letters, face="NotoNaskhArabic-Bold", **more)
    assert error(" ".join(ROWS), read(canvas.image).text) < 0.04


@pytest.fixture(scope="module")
def stamped():
    canvas = Canvas(height=320)
    for radius in (120, 108):
        canvas.pen.circle((640, 150), radius, None, "#c02030", 4)
    for n, row in enumerate(ROWS):
        canvas.write(1020, 120 + 80 * n, row)
    return read(canvas.image)


def test_text_is_read_through_a_stamp_and_the_stamp_is_kept(stamped):
    assert any(r.kind is Kind.UNKNOWN and r.box.width > 230 for r in stamped.regions)
    assert error(" ".join(ROWS), stamped.text) < 0.05


def test_the_words_that_a_stamps_ring_crosses_are_right(stamped):
    assert stamped.text.split() == " ".join(ROWS).split()


def test_a_photographed_sheet_is_flattened_and_its_coordinates_are_the_photographs():
    sheet = paragraph_sheet(rows=9)
    corners = np.float32([(330, 140), (1330, 210), (1540, 1130), (110, 1040)])
    matrix = cv2.getPerspectiveTransform(
        Box(0, 0, *sheet.gray.shape[::-1]).corners.astype(np.float32), corners
    )
    desk = (70 + 14 * noise(start(0)[0].rng, (1250, 1650), 12)).astype(np.uint8)
    photo = cv2.warpPerspective(
        sheet.gray, matrix, (1650, 1250), desk, cv2.INTER_AREA, cv2.BORDER_TRANSPARENT
    )
    page = read(photo)
    assert error(text_of(sheet), page.text) < 0.02
    assert {region.kind for region in page.regions} == {Kind.TEXT}
    for true, found in zip(sheet.items[0].lines, page.lines, strict=True):
        ends = cv2.perspectiveTransform(true.baseline[None], matrix)[0]
        assert np.abs(ends - [found.baseline[0], found.baseline[-1]]).max() < 12


@pytest.mark.parametrize("turns", [1, 3])
def test_a_title_up_the_margin(sheet, turns):
    gray = np.asarray(printed("فصلنامهٔ تاریخ ایران", size=36))
    title, page = np.rot90(gray[Box.of(gray < 128).slices], turns), sheet.gray.copy()
    page[140 : 140 + len(title), 25 : 25 + title.shape[1]] = title
    assert error(text_of(sheet) + " فصلنامهٔ تاریخ ایران", read(page).text) < 0.02


def test_a_page_at_45_degrees():
    sheet = paragraph_sheet(rows=7)
    assert error(text_of(sheet), read(sheet.tilted(45).gray).text) < 0.02


def test_a_displayed_formula_is_kept_as_a_bitmap():
    job, area = start(3, "fas", 36, 1500, 900)
    y = maths.formula(job, blocks.below(area, blocks.paragraph(job, area, 3) + 20))
    blocks.paragraph(job, blocks.below(area, y + 20), 3)
    page = read(job.sheet.gray)
    assert [region.kind for region in page.regions] == [Kind.TEXT, Kind.FORMULA, Kind.TEXT]
    assert "<MathsRegion" in to_page_xml(page) and error(text_of(job.sheet), page.text) < 0.02


def test_a_frame_is_not_saved_as_the_whole_page(tmp_path):
    gray = paragraph_sheet().gray.copy()
    cv2.rectangle(gray, (50, 50), (gray.shape[1] - 50, len(gray) - 50), (0,), 3)
    Image.fromarray(gray).save(tmp_path / "a.png")
    convert(tmp_path / "a.png", tmp_path / "a.xml")
    assert 'type="frame"' in (tmp_path / "a.xml").read_text()
    assert all(np.prod(Image.open(p).size) < gray.size / 4 for p in tmp_path.glob("a.files/*.png"))


def test_writing_that_goes_unread_is_said_aloud(scan, tmp_path):
    job, area = start(1, "fas", 36, 1300, 700)
    blocks.paragraph(replace(job, indent=0), area, 7)
    ys, xs = np.indices(job.sheet.gray.shape, np.float32)
    bends = [axis + 4.5 * noise(job.rng, xs.shape, 7) for axis in (xs, ys)]
    Image.fromarray(cv2.remap(job.sheet.gray, *bends, cv2.INTER_LINEAR, borderValue=255)).save(
        tmp_path / "a.png"
    )
    result = run(tmp_path / "a.png", scan, f"{tmp_path}/out/", "-j", "1")
    pages = json.loads((tmp_path / "out/persian-ocr-report.json").read_text())["pages"]
    assert result.returncode == 0 and result.stderr.count("could not be read") == 1
    assert pages[0]["unread"] > 0.5 and pages[1]["unread"] == 0


def test_an_editions_line_numbers_stay_out_of_its_sentences():
    canvas = Canvas(1200, 1000)
    for n in range(11):
        canvas.write(1000, 90 + 80 * n, ROWS[1])
    for n, number in ((4, "۵"), (9, "۱۰")):
        canvas.write(1030, 90 + 80 * n, number, anchor="ls")
    page = read(canvas.image)
    assert [r.text for r in page.regions if r.role is Role.MARGINAL_NOTE] == ["۵", "۱۰"]
    assert page.text.split()[-2:] == ["۵", "۱۰"]


def test_a_folio_is_parted_from_its_running_foot():
    canvas = Canvas(height=700)
    for n in range(5):
        canvas.write(1020, 90 + 80 * n, ROWS[n % 2])
    canvas.write(canvas.write(1020, 620, "۱۳۲").left - 36, 620, "ماهنامهٔ تاریخ و فرهنگ")
    roles = {region.role: region.text for region in read(canvas.image).regions}
    assert (roles[Role.PAGE_NUMBER], roles[Role.FOOTER]) == ("۱۳۲", "ماهنامهٔ تاریخ و فرهنگ")


def test_a_diagram_in_a_cell_is_a_drawing():
    canvas = Canvas(1100, 760)
    for r, (top, bottom) in enumerate(((40, 140), (140, 240), (240, 720))):
        for left, right, text in (
            (60, 200, "۲"),
            (200, 900, "مساحت را بیابید"),
            (900, 1040, "الف"),
        ):
            canvas.pen.rectangle((left, top, right, bottom), None, "black", 2)
            canvas.write(right - 30, top + 60, text if r else "شرح")
    canvas.pen.polygon([(300, 680), (760, 680), (560, 360)], None, "black", 3)
    kinds = [region.kind for region in read(canvas.image).regions]
    assert (kinds.count(Kind.TABLE), kinds.count(Kind.DRAWING)) == (1, 1)


@pytest.mark.parametrize("seed", range(6))
def test_a_number_in_a_close_box_is_not_taken_for_outlined_letters(seed):
    rng, canvas = Random(seed), Canvas(700, 220)
    number = "".join(rng.choices("۱۲۳۴۵۶۷۸۹", k=rng.randint(3, 6)))
    box = canvas.write(600, 120, number).grown(rng.randint(8, 14), rng.randint(8, 12))
    canvas.pen.rectangle(edges(box), None, "black", rng.randint(2, 3))
    assert canvas.rows() == [[number]]


def test_two_pictures_side_by_side_are_parted_between_their_captions():
    canvas, rng = Canvas(1300, 900), np.random.default_rng(3)
    canvas.write(1200, 100, " ".join(ROWS)[:62])
    for left, caption in ((100, "نمای شهر"), (660, "پل رودخانه")):
        tones = cv2.resize(rng.integers(20, 200, (9, 12), np.uint8), (540, 420), interpolation=2)
        canvas.image.paste(Image.fromarray(tones), (left, 160))
        canvas.write(left + 270, 635, caption, anchor="ms")
    assert sum(r.kind in (Kind.PICTURE, Kind.DRAWING) for r in read(canvas.image).regions) == 2


@pytest.mark.parametrize("turn", [90, -90])
def test_a_turned_line_close_beside_a_picture_is_read(turn):
    canvas = Canvas(1300, 1300)
    for n, row in enumerate(ROWS * 2):
        canvas.write(1200, 100 + 75 * n, row)
    tones = 120 + 50 * noise(Random(1), (760, 900), 60) + 20 * noise(Random(2), (760, 900), 6)
    canvas.image.paste(Image.fromarray(tones.clip(0, 255).astype(np.uint8)), (300, 430))
    credit = Canvas(600, 70)
    credit.write(590, 48, "عکس از بایگانی کتابخانهٔ شهر")
    canvas.image.paste(credit.image.rotate(turn, expand=True), (220, 500))
    page = read(canvas.image)
    assert "عکس از بایگانی کتابخانهٔ شهر" in [line.text for line in page.lines]
    assert [region.kind for region in page.regions].count(Kind.PICTURE) == 1
