"""Italics, underlining and program listings, from the print to each editable format."""

import io
from dataclasses import replace
from zipfile import ZipFile

import docx
import numpy as np
import pytest
from lxml import etree
from PIL import Image, ImageDraw

import persian_ocr
from persian_ocr import Kind, Region, Role
from persian_ocr.document.model import Paragraph, Style
from persian_ocr.write.epub import write_epub
from persian_ocr.write.figures import About
from persian_ocr.write.markdown import markdown
from persian_ocr.write.word.document import write_docx
from scripts.pages.fonts import system_face
from tests.document.pages import FULL, flow, text
from tests.support import line, outline

TITLE, STRESSED = "تاریخ باغبانی ایران", "اسناد تازه"
ROWS = (
    ("نویسنده در کتاب", TITLE, "به این نکته اشاره کرده است"),
    ("و سپس به دنبال", STRESSED, "راهی کتابخانه‌های شهر شد"),
    ("اما هیچ نشانی از آن باغ در دفترها نیافت و بازگشت",),
    ("سال بعد باز هم به سراغ همان دفترها رفت",),
)


def styled_page(lean):
    image, font = Image.new("L", (1400, 620), 255), system_face("NotoNaskhArabic-Regular").at(44)
    for n, row in enumerate(ROWS):
        x, y = 1300, 130 + 110 * n
        for piece in row:
            layer, width = Image.new("L", image.size, 0), font.getlength(piece, direction="rtl")
            ImageDraw.Draw(layer).text((x, y), piece, 255, font, "rs", direction="rtl")
            if piece == TITLE:
                layer = layer.transform(
                    image.size,
                    Image.Transform.AFFINE,
                    (1, lean, -lean * y, 0, 1, 0),
                    Image.Resampling.BILINEAR,
                )
            if piece == STRESSED:
                ImageDraw.Draw(layer).rectangle((x - width, y + 10, x, y + 11), 255)
            image.paste(0, mask=layer)
            x -= width + 14
    ImageDraw.Draw(image).rectangle((80, 478, 1330, 479), 0)  # a rule close under the last line
    return np.asarray(image)


@pytest.mark.parametrize("lean", [0.21, -0.21])
def test_italic_and_underlined_words_and_no_others_are_marked(lean, tmp_path):
    Image.fromarray(styled_page(lean)).save(tmp_path / "a.png")
    persian_ocr.convert(tmp_path / "a.png", tmp_path / "out.docx", formats=["docx", "md"])
    runs = [
        run
        for paragraph in docx.Document(tmp_path / "out.docx").paragraphs
        for run in paragraph.runs
    ]
    assert [run.text for run in runs if run.italic] == [TITLE]
    assert [run.text for run in runs if run.underline] == [STRESSED]
    assert all(
        part in (tmp_path / "out.md").read_text()
        for part in (f" *{TITLE}* ", f" <u>{STRESSED}</u> ")
    )


def latin(top, *rows):
    """A region in a face whose signs are 12 px wide."""
    lines = tuple(
        replace(
            line(
                100 + 12 * (len(row) - len(row.lstrip())) + n % 2,
                top + 30 * n,
                100 + 12 * len(row),
                top + 30 * n + 22,
                row,
            ),
            left_to_right=True,
            type_size=22,
        )
        for n, row in enumerate(rows)
    )
    return Region(
        outline=outline(100, top, 900, top + 30 * len(rows)),
        kind=Kind.TEXT,
        role=Role.PARAGRAPH,
        lines=lines,
    )


SOURCE = [
    "def twice(x):",
    "    if x < 0:",
    "        return '```'",
    "    return 2 * x",
    "",
    "print(twice(4))",
]


def test_a_listing_keeps_its_lines_and_indents_in_every_format():
    book, source = (
        flow(
            [
                text(50, FULL + "."),
                latin(200, *SOURCE[:2]),
                latin(260, *SOURCE[2:4]),
                latin(350, SOURCE[5]),
            ]
        ),
        "\n".join(SOURCE),
    )
    assert f"\n````\n{source}\n````\n" in b"".join(markdown(book, lambda _: None)).decode()
    write_docx(word := io.BytesIO(), book, About("a", 0), lambda *_: None)
    last = docx.Document(word).paragraphs[-1]
    assert (last.text, last.style.font.name, last._p.xpath("w:pPr/w:bidi/@w:val")) == (
        source,
        "Courier New",
        ["0"],
    )
    write_epub(epub := io.BytesIO(), book, About("a", 0), lambda *_: None)
    assert (
        etree.fromstring(ZipFile(epub).read("book/text0001.xhtml")).findtext(".//{*}pre/{*}code")
        == source
    )


@pytest.mark.parametrize(
    "rows",
    [
        (
            "Smith, J. (2005). Water in dry lands. Nature, 12(3), 4-9;",
            "Jones, A. (2007). Wells. Science, 4(1), 10-12;",
        ),
        (
            "for the most part the wells were dug by hand, and",
            "if they ran dry the owner(s) of the land paid;",
            "while others did not.",
        ),
        (
            "The mean was M = 4.2 in the first group of all",
            "those who took part in the second study that we",
            "carried out in the spring.",
        ),
    ],
)
def test_english_prose_and_references_are_no_code(rows):
    blocks = [block for block in flow([latin(200, *rows)]) if isinstance(block, Paragraph)]
    assert blocks and all(block.style is not Style.CODE for block in blocks)
