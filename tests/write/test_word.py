"""What a Word file keeps of its pages, and where LibreOffice sets it."""

import io
import re
import subprocess
from collections import Counter
from dataclasses import replace
from random import Random
from zipfile import ZipFile

import docx
import pytest
from lxml import etree
from PIL import Image

from persian_ocr import Cell, Kind, Options, Page, Region, Role, convert, read
from persian_ocr.document.flow import Flow
from persian_ocr.write.figures import About
from persian_ocr.write.word.document import write_docx
from persian_ocr.write.word.erasing import erased
from persian_ocr.write.word.markup import named
from tests.document.pages import FULL, flow, text
from tests.support import ROOT, assert_refused, line, outline, run


def grey(*_):
    Image.new("L", (80, 20), 200).save(file := io.BytesIO(), "PNG")
    return file.getvalue()


def written(book, layout="flow", dpi=None):
    stated = Flow(lambda: ((n, page and replace(page, dpi=dpi)) for n, page in book.leaves()))
    write_docx(file := io.BytesIO(), stated, About("a", 0), grey, layout)
    return file


def shown(file):
    """The text of each part that a reader sees."""
    with ZipFile(file) as parts:
        names = [n for n in parts.namelist() if re.match(r"word/(doc|foot|head)\w*\.xml", n)]
        return " ".join(" ".join(etree.fromstring(parts.read(n)).itertext()) for n in names)


def random_page(rng, number, names):
    regions = []
    for _ in range(rng.randrange(8)):
        rows = [
            " ".join(next(names) for _ in range(rng.randint(1, 5)))
            for _ in range(rng.randint(1, 3))
        ]
        own = text(
            rng.randrange(1250),
            *rows,
            role=rng.choice(list(Role)),
            size=rng.randint(15, 45),
            short=rng.choice((0, 500)),
        )
        lines = tuple(replace(one, continues_row=rng.random() < 0.2) for one in own.lines)
        if rng.random() < 0.2:
            cells = tuple(
                Cell(outline=one.outline, row=n, column=n % 2, lines=(one,))
                for n, one in enumerate(lines)
            )
            regions.append(Region(outline=own.outline, kind=Kind.TABLE, cells=cells))
        else:
            regions.append(replace(own, lines=lines, orientation=rng.choice((0, 0, 0, 3, 90))))
    width, height = rng.choice(((1000, 1400), (1000, 1400), (2000, 1400)))
    return Page(width=width, height=height, regions=tuple(regions), number=number, language="fas")


@pytest.mark.parametrize("layout", ["flow", "page"])
@pytest.mark.parametrize("seed", range(12))
def test_every_word_of_a_page_is_in_the_file_once(seed, layout):
    rng = Random(seed)
    names = iter(lambda: "".join(rng.choices("بپتجچخدرزسشفقکگلمن", k=8)), None)
    pages = [random_page(rng, n + 1, names) for n in range(rng.choice((1, 1, 5)))]
    file = written(Flow([(page.number, page) for page in pages].copy), layout)
    wanted = Counter(word for page in pages for word in page.text.split())
    assert Counter(re.findall("[ا-ی]{8}", shown(file))) == wanted


def test_running_heads_become_headers_by_section_with_a_page_field():
    def page(n, chapter):
        head = f"{chapter} {n + 40}" if n % 2 else "تاریخ بیهقی"
        return [text(20, head, role=Role.HEADER), text(300, FULL, FULL + ".", short=400)]

    pages = [page(n, "فصل نخست" if n < 5 else "گفتار پایانی") for n in range(1, 9)]
    document = docx.Document(written(flow(*pages)))
    heads = [
        ["".join(part._element.xpath(".//w:t/text()")) for part in (s.header, s.even_page_header)]
        for s in document.sections
    ]
    assert heads == [["فصل نخست 41", "تاریخ بیهقی"], ["گفتار پایانی 45", "تاریخ بیهقی"]]
    first = document.sections[0]
    assert first.header._element.xpath(".//w:fldSimple[@w:instr='PAGE']//w:t/text()") == ["41"]
    assert first._sectPr.xpath("w:pgNumType/@w:start") == ["41"]
    assert document.settings.odd_and_even_pages_header_footer
    assert {p.text for p in document.paragraphs} == {f"{FULL} {FULL}."}


def test_a_number_in_a_head_that_is_not_the_pages_is_never_lost():
    pages = [
        [text(20, f"صورت‌حساب {n}", role=Role.HEADER), text(300, FULL)] for n in (731, 208, 955)
    ]
    assert re.findall(r"\d+", shown(written(flow(*pages)))) == ["731", "208", "955"]


def test_flowing_text_keeps_its_sheet_alignment_indents_and_sizes():
    def alone(top, left, right, size=30):
        own = replace(line(left, top, right, top + size, "یک دو"), type_size=size)
        return replace(text(top, "یک"), outline=own.outline, lines=(own,))

    page = [
        alone(150, 400, 600, 60),
        text(300, *[FULL] * 5, FULL + ".", indent=60, short=300),
        alone(800, 100, 250),
    ]
    document = docx.Document(written(flow(page), dpi=150))
    [section], (title, body, signature) = document.sections, document.paragraphs
    assert (section.page_width.pt, section.page_height.pt, section.right_margin.pt) == (
        480,
        672,
        48,
    )
    assert [p._p.xpath("w:pPr/w:jc/@w:val") for p in (title, body, signature)] == [
        ["center"],
        [],
        ["right"],
    ]
    assert body.paragraph_format.first_line_indent.pt == pytest.approx(29, abs=1)
    assert title.runs[0].font.size / body.style.font.size == pytest.approx(2, abs=0.1)


def test_text_that_is_set_over_a_picture_is_taken_out_of_it():
    image = Image.new("L", (800, 200), 120)
    for box in ((100, 60, 110, 75), (100, 150, 110, 165)):
        image.paste(0, box)
    image.save(file := io.BytesIO(), "PNG")
    figure = Region(outline=outline(100, 150, 900, 350), kind=Kind.DRAWING)
    after = Image.open(io.BytesIO(erased(file.getvalue, figure, [text(200, FULL)]))).convert("L")
    assert (after.getpixel((105, 65)), after.getpixel((105, 155))) == (120, 0)


@pytest.fixture(scope="module")
def set_by_libreoffice(mixed, tmp_path_factory):
    """For each file its pages, each with the places of its words."""
    folder = tmp_path_factory.mktemp("word")
    convert(mixed[0], folder / "flow.docx")
    convert(mixed[0], folder / "page.docx", Options(word_layout="page"))
    full = [text(40 + 160 * n, *[f"{FULL} {FULL} {FULL}"] * 3) for n in range(8)]
    (folder / "full.docx").write_bytes(written(flow(full)).getvalue())
    (folder / "book.docx").write_bytes(written(flow(full, None, full[:1]), "page").getvalue())
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "pdf", *folder.glob("*.docx")]
    subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=200)

    def places(page):
        def middle(word, axis, side):
            return (
                (float(word.get(f"{axis}Min")) + float(word.get(f"{axis}Max")))
                / 2
                / float(page.get(side))
            )

        return [(sorted(w.text), middle(w, "x", "width"), middle(w, "y", "height")) for w in page]

    def pages(path):
        boxes = subprocess.check_output(["pdftotext", "-bbox", path, "-"])
        return [places(page) for page in etree.fromstring(boxes).iter("{*}page")]

    fonts = subprocess.check_output(["pdffonts", folder / "page.pdf"], text=True)
    assert "PersianOCRNaskh" in fonts  # it is not installed, and so came with the file
    return {path.stem: pages(path) for path in folder.glob("*.pdf")}


def test_a_page_stays_a_page(set_by_libreoffice):
    counts = {name: len(pages) for name, pages in set_by_libreoffice.items()}
    assert counts == {"flow": 1, "page": 1, "full": 1, "book": 3}


def test_words_stand_where_the_scan_has_them(set_by_libreoffice, mixed):
    page, [places] = read(mixed[0]), set_by_libreoffice["page"]
    found = [
        any(
            letters == sorted(word.text)
            and abs(x - word.box.centre[0] / page.width) < 0.04
            and abs(y - word.box.centre[1] / page.height) < 0.01
            for letters, x, y in places
        )
        for own in page.lines
        for word in own.words
        if word.text.isalpha()
    ]
    assert len(found) > 100 and sum(found) > 0.9 * len(found)


def test_a_placed_paragraph_is_whole():
    document = docx.Document(written(flow([text(200, FULL, FULL, FULL, short=300)]), "page"))
    [paragraph] = [p for p in document.paragraphs if p.text]
    assert paragraph.text.split("\n") == [FULL] * 3 and paragraph._p.xpath("w:pPr/w:framePr")


def test_the_layout_is_for_word_alone(scan):
    assert_refused(run(scan, "-", "--word-layout", "page"), 2, "--word-layout", ".docx")


def row_of(top, *fields):
    """Each field is its left, its right and its text."""
    lines = tuple(
        replace(line(left, top, right, top + 30, words), type_size=30, continues_row=n > 0)
        for n, (left, right, words) in enumerate(fields)
    )
    return replace(text(top, FULL), lines=lines)


def test_fields_stand_at_their_printed_places_and_only_a_page_number_gets_a_leader():
    choices = row_of(400, (700, 900, "یک دو"), (400, 600, "سه چهار"), (100, 250, "پنج شش"))
    pair = row_of(500, (700, 900, "نام پدر"), (350, 500, "نام مادر"))
    contents = row_of(600, (600, 900, "فصل نخست"), (100, 140, "۱۲"))
    page = [text(200, FULL, FULL + ".", short=400), choices, pair, contents]
    stops = [
        [
            (tab.get(named("val")), tab.get(named("leader")), int(tab.get(named("pos"))) // 20)
            for tab in tabs
        ]
        for paragraph in docx.Document(written(flow(page), dpi=144)).paragraphs
        if (tabs := paragraph._p.xpath("w:pPr/w:tabs/w:tab"))
    ]
    assert stops == [
        [("left", None, 150), ("right", None, 396)],
        [("left", None, 200)],
        [("right", "dot", 400)],
    ]


def test_a_blank_is_about_as_long_as_it_is_printed():
    def dots(width):
        label = replace(line(700, 300, 900, 330, "نام پدر"), type_size=30)
        label = replace(label, blanks=(outline(690 - width, 318, 690, 322),))
        return shown(written(flow([replace(text(300, FULL), lines=(label,))]))).count("…")

    assert [dots(width) for width in (40, 200, 500)] == [2, 6, 15]


def test_a_table_keeps_its_row_heights_and_one_type_size_for_its_short_cells():
    cells = tuple(
        Cell(
            outline=outline(500 - 400 * column, top, 900 - 400 * column, bottom),
            row=row,
            column=column,
            lines=(
                replace(
                    line(600 - 400 * column, top, 800 - 400 * column, top + 30, words),
                    type_size=size,
                ),
            ),
        )
        for row, (top, bottom) in enumerate(((300, 380), (380, 580)))
        for column, (words, size) in enumerate((("بهای کالا", 30), ("۱۲", 24)))
    )
    table = Region(outline=outline(100, 300, 900, 580), kind=Kind.TABLE, cells=cells)
    [shown_table] = docx.Document(written(flow([table]), dpi=144)).tables
    assert [row.height.pt for row in shown_table.rows] == pytest.approx([40, 100], rel=0.05)
    assert len({cell.paragraphs[0].runs[0].font.size for cell in shown_table.rows[0].cells}) == 1


def block(left, top, right, rows, words=FULL):
    """A paragraph of `rows` lines, each shorter than the one above."""
    lines = tuple(
        replace(line(left + 2 * n, top + 50 * n, right, top + 30 + 50 * n, words), type_size=30)
        for n in range(rows)
    )
    box = outline(left, top, right, top + 50 * rows - 20)
    return replace(text(top, words), outline=box, lines=lines, carries_on=False)


def side_by_side(rows, **changes):
    left = replace(block(100, 100, 400, rows, "چپ"), **changes)
    page = [block(600, 100, 900, rows, "راست"), left, block(700, 1200, 900, 1, "پایان.")]
    return docx.Document(written(flow(page), dpi=144))


def test_a_letterheads_blocks_stand_side_by_side_in_a_borderless_row():
    document = side_by_side(4)
    [table] = document.tables
    assert [set(cell.text.split()) for cell in table.rows[0].cells] == [{"راست"}, {"چپ"}]
    assert table._element.xpath("w:tblPr/w:bidiVisual") and not table._element.xpath(
        ".//w:tblStyle"
    )
    assert [p.text for p in document.paragraphs] == ["پایان."]


@pytest.mark.parametrize(("rows", "changes"), [(20, {}), (4, {"moved": True})])
def test_real_columns_and_blocks_that_a_person_moved_flow_one_after_the_other(rows, changes):
    document = side_by_side(rows, **changes)
    assert not document.tables
    assert [p.text.split()[0] for p in document.paragraphs] == ["راست", "چپ", "پایان."]


@pytest.mark.parametrize(("rows", "indent"), [(4, 250), (20, None)])
def test_a_narrow_block_keeps_its_width_and_a_real_column_does_not(rows, indent):
    found = side_by_side(rows, moved=True).paragraphs[0].paragraph_format.right_indent
    assert (found and found.pt) == indent


def test_a_letter_keeps_its_letterhead_its_lines_and_its_whole_emblem(tmp_path):
    convert(ROOT / "docs/letter.png", tmp_path / "letter.docx")
    document = docx.Document(tmp_path / "letter.docx")
    emblem, title, fields = document.tables[0].rows[0].cells
    assert title.text.split()[-1] == "شهر"
    assert [row.split(":")[0] for row in fields.text.split("\n")] == ["شماره", "تاریخ", "پیوست"]
    assert "با احترام\nمدیر کتابخانه" in [p.text for p in document.paragraphs]
    [size] = emblem._element.xpath(".//wp:extent")
    assert size.cx == pytest.approx(size.cy, rel=0.02)  # it is a circle
