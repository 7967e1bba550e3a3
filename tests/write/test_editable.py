import json
import re
import shutil
import subprocess
from importlib.resources import files
from zipfile import ZipFile

import docx
import jsonschema
import pytest
from PIL import Image

import persian_ocr
from persian_ocr import Options, convert
from scripts.pages.books import compose_book
from tests.support import error, pairs_found, pdf_text, printed, run

FORMATS = ("docx", "md", "epub", "json", "txt")


@pytest.fixture(scope="module")
def written(mixed, tmp_path_factory):
    """A book of two pages, a page of every kind of thing, a damaged page, and one with English."""
    folder, book = tmp_path_factory.mktemp("editable"), compose_book(3, pages=2)
    (pages := folder / "pages").mkdir()
    book.save(pages / "1.tif")
    shutil.copy(mixed[0], pages / "2.png")
    (pages / "3.png").write_bytes(mixed[0].read_bytes()[:3000])
    printed("این برنامه با Python Language نوشته شده است").save(pages / "4.png")
    with pytest.raises(persian_ocr.PagesFailedError):
        convert(pages, folder / "a b.md", formats=FORMATS)
    return folder / "a b", book, len(book.sheets) + 2


def test_word_has_real_structure(written):
    stem, book, failed = written
    document = docx.Document(f"{stem}.docx")
    styles = {p.text: p.style.name for p in document.paragraphs}
    assert styles[book.headings[0][1]].startswith("Heading") and "Caption" in styles.values()
    assert f"[Page {failed} could not be read.]" in styles
    assert min(error(book.paragraphs[0], text) for text in styles if text) < 0.02
    assert len(document.inline_shapes) >= 2
    assert all(table._tbl.xpath("w:tblPr/w:bidiVisual") for table in document.tables)
    last = document.paragraphs[-1]
    assert last._p.xpath("w:pPr/w:bidi[not(@w:val)]")
    assert [run.text for run in last.runs if not run.font.rtl] == ["Python Language"]
    assert document.styles["Normal"].element.xpath("w:rPr/w:lang/@w:bidi") == ["fa-IR"]


def test_libreoffice_shows_the_words_in_order(written, tmp_path):
    stem, book, _ = written
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", tmp_path]
    subprocess.run([*command, f"{stem}.docx"], check=True, capture_output=True, timeout=200)
    shown = " ".join(pdf_text(tmp_path / "a b.pdf").split())
    assert pairs_found("\n".join(book.paragraphs), shown) > 0.7  # its ligatures extract reversed
    assert "Python Language" in shown


def test_epubcheck_finds_no_fault(written):
    path = f"{written[0]}.epub"
    command = ["java", "-XX:TieredStopAtLevel=1", "-jar", "/usr/share/java/epubcheck.jar", path]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert "No errors or warnings" in result.stdout, result.stdout + result.stderr
    with ZipFile(path) as file:
        assert b'page-progression-direction="rtl"' in file.read("book/package.opf")
        navigation = file.read("book/nav.xhtml").decode()
    assert written[1].headings[0][1] in navigation and "#page2" in navigation


def test_markdown_links_its_pictures(written):
    stem, _, failed = written
    source = stem.with_suffix(".md").read_text()
    links = re.findall(r"!\[\w+\]\((.*)\)", source)
    assert len(links) >= 2 and all(Image.open(stem.parent / n.replace("%20", " ")) for n in links)
    assert (
        "<!-- page 2 -->" in source and f"Page {failed} could not" in source and "| --- |" in source
    )


def test_json_follows_its_schema(written):
    stem, _, failed = written
    found = json.loads(stem.with_suffix(".json").read_text())
    jsonschema.validate(
        found, json.loads(files("persian_ocr.write").joinpath("pages.schema.json").read_text())
    )
    assert [page["number"] for page in found["pages"] if page["status"] == "failed"] == [failed]
    words = " ".join(region["text"] for page in found["pages"] for region in page["regions"])
    assert words.split() == stem.with_suffix(".txt").read_text().split()


def test_equal_input_gives_equal_bytes(scan, tmp_path):
    for folder in "ab":
        convert(scan, tmp_path / folder / "out.x", formats=FORMATS)
    for name in (f"out.{kind}" for kind in FORMATS):
        assert (tmp_path / "a" / name).read_bytes() == (tmp_path / "b" / name).read_bytes()
    assert {info.date_time[0] for info in ZipFile(tmp_path / "a/out.docx").infolist()} == {1980}


def test_reflow_puts_a_paragraph_on_a_line(scan, page):
    assert run(scan, "-", "--reflow").stdout == " ".join(page.text.split()) + "\n"


@pytest.mark.parametrize(
    ("options", "text"),
    [
        pytest.param(
            {"digits": "ascii"},
            "در سال 1402 کِتاب 75 نسخه داشت",
            marks=pytest.mark.xfail(reason="the kasra under Amiri's kaf is missed"),
        ),
        ({"digits": "ascii", "no_vowels": True}, "در سال 1402 کتاب 75 نسخه داشت"),
        ({"digits": "arabic", "no_vowels": True}, "در سال ١٤٠٢ کتاب ٧٥ نسخه داشت"),
    ],
)
def test_digits_and_vowels_as_asked(options, text):
    assert (
        persian_ocr.read(printed("در سال ۱۴۰۲ کِتاب 75 نسخه داشت"), Options(**options)).text == text
    )


@pytest.mark.parametrize("engine", ["tesserocr", "pytesseract"])
def test_characters_limit_recognition_itself(engine):
    image = printed("4O71 2O98", face="LiberationSans-Regular", direction="ltr")
    words = persian_ocr.read(image, Options(characters="0123456789", engine=engine)).text.split()
    assert sorted(words) == ["2098", "4071"]


def test_the_tesseract_command_honours_a_whitelist(tmp_path):
    printed("۴۸۲۹۱۷").save(path := tmp_path / "a.png")
    arguments = ("-l", "fas", "--psm", "7", "-c", "tessedit_char_whitelist=0123456789")
    assert run(path, "-", *arguments, program="persian-tesseract").stdout.strip() == "482917"
