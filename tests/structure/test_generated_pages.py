"""The structure networks, on drawn pages of the things that are easiest to misread."""

from dataclasses import replace

import pytest
from PIL import Image, ImageDraw

from persian_ocr import Kind, read
from scripts.pages import across, blocks, layouts
from scripts.pages.compose import start
from scripts.pages.fonts import system_face
from tests.support import error, measured, text_of


@pytest.mark.parametrize("seed", [1, 2])
def test_narrow_columns_are_read_down_and_are_no_table(seed):
    job, area = start(seed, "fas", 26, 1900, 1700)
    layouts.columns(job, blocks.below(area, blocks.heading(job, area)), 4, (), 0)
    page = read(job.sheet.gray)
    assert {region.kind for region in page.regions} <= {Kind.TEXT, Kind.RULE}
    assert measured(job.sheet, page)["order"] > 98


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_verse_inside_prose_is_read_across(seed):
    job, area = start(seed, "fas", 34, 1500, 1500)
    y = across.couplets(
        job, replace(blocks.below(area, blocks.paragraph(job, area, 3)), bottom=1000)
    )
    blocks.paragraph(job, blocks.below(area, y), 3)
    page = read(job.sheet.gray)
    assert error(text_of(job.sheet), page.text) < 0.02


@pytest.mark.parametrize("turn", [90, -90])
def test_heads_on_their_side_are_read_in_their_cells(turn):
    image, font = Image.new("L", (1300, 900), 255), system_face("NotoNaskhArabic-Regular").at(44)
    rows = [
        ["شهر", "مدرسه", "کتابخانه", "دانشجو"],
        ["شیراز", "۴۲", "۶۱۸", "۲۳۴"],
        ["تبریز", "۲۷", "۳۹۴", "۱۶۸"],
    ]
    draw, ys = ImageDraw.Draw(image), (100, 380, 500, 620)
    for r, row in enumerate(rows):
        for c, text in enumerate(row):
            word = Image.new("L", (220, 100), 255)
            ImageDraw.Draw(word).text((110, 50), text, 0, font, "mm")
            word = word.rotate(turn, expand=True) if c and not r else word
            image.paste(
                word, (1020 - 260 * c - word.width // 2, (ys[r] + ys[r + 1] - word.height) // 2)
            )
            draw.rectangle((890 - 260 * c, ys[r], 1150 - 260 * c, ys[r + 1]), outline=0, width=2)
    assert read(image).text.splitlines() == ["\t".join(row) for row in rows]
