import re
import subprocess

import pytesseract
import pytest
from lxml import etree
from PIL import Image

from tests.support import BIN, assert_refused, pairs_found, pdf_text, printed, run


@pytest.fixture(autouse=True)
def one_changed_line(monkeypatch):
    monkeypatch.setattr(pytesseract.pytesseract, "tesseract_cmd", str(BIN / "persian-tesseract"))


def tesseract(*arguments, **settings):
    return run(*arguments, program="persian-tesseract", **settings)


def test_pytesseract_gets_our_words_in_every_form(scan, page, tmp_path):
    image, words = Image.open(scan), page.text.split()
    assert pytesseract.image_to_string(image, "fas").split() == words
    data = pytesseract.image_to_data(image, "fas", output_type=pytesseract.Output.DICT)
    assert [
        text for level, text in zip(data["level"], data["text"], strict=True) if level == 5
    ] == words
    hocr = etree.fromstring(pytesseract.image_to_pdf_or_hocr(image, "fas", extension="hocr"))
    assert [n.text for n in hocr.iterfind(".//*[@class='ocrx_word']")] == words
    alto = etree.fromstring(pytesseract.image_to_alto_xml(image, "fas"))
    assert [n.get("CONTENT") for n in alto.iterfind(".//{*}String")] == words
    (tmp_path / "a.pdf").write_bytes(pytesseract.image_to_pdf_or_hocr(image, "fas"))
    assert pairs_found(page.text, pdf_text(tmp_path / "a.pdf")) == 1
    assert {"fas", "ara", "eng"} <= set(pytesseract.get_languages())


@pytest.mark.parametrize("turn", [0, 90, 180, 270])
def test_orientation(scan, turn):
    found = pytesseract.image_to_osd(
        Image.open(scan).rotate(turn, expand=True), output_type=pytesseract.Output.DICT
    )
    assert (found["rotate"], found["orientation"], found["script"]) == (turn, -turn % 360, "Arabic")


def test_a_list_gives_tesseracts_file_names_and_columns(scan, page, tmp_path):
    (tmp_path / "list").write_text(f"{scan}\n{scan}\n")
    assert (
        tesseract(
            "list",
            "out",
            "-l",
            "fas",
            "-c",
            "page_separator=---",
            "txt",
            "tsv",
            "alto",
            "page",
            cwd=tmp_path,
        ).returncode
        == 0
    )
    assert sorted(p.name for p in tmp_path.glob("out*")) == [
        "out-0001.page.xml",
        "out-0002.page.xml",
        "out.tsv",
        "out.txt",
        "out.xml",
    ]
    assert (tmp_path / "out.txt").read_text() == f"{page.text}\n---{page.text}\n"
    real = subprocess.run(
        ["tesseract", scan, "-", "tsv"], capture_output=True, text=True, check=True
    ).stdout
    assert (tmp_path / "out.tsv").read_text().splitlines()[:2] == real.splitlines()[:2]


def test_standard_input(scan, page):
    assert (
        tesseract(
            "stdin", "stdout", "-l", "fas+eng", "--oem", "1", input=scan.read_bytes(), text=False
        ).stdout.decode()
        == page.text + "\n"
    )


def test_one_line_and_one_block(tmp_path):
    right, left = ("باران بهاری", "راه کوهستان", "نامهٔ قدیمی"), ("آب روان", "برگ زرد", "شب تاریک")
    printed(*(a + " " * 30 + b for a, b in zip(right, left, strict=True))).save(
        tmp_path / "columns.png"
    )
    rows = tesseract(tmp_path / "columns.png", "-", "-l", "fas", "--psm", "6").stdout.splitlines()
    assert [" ".join(row.split()) for row in rows] == [
        f"{a} {b}" for a, b in zip(right, left, strict=True)
    ]
    printed(right[0]).save(tmp_path / "line.png")
    assert (
        tesseract(tmp_path / "line.png", "-", "-l", "fas", "--psm", "7").stdout == right[0] + "\n"
    )


@pytest.mark.parametrize(
    "flags",
    [["-l", "eng"], ["-l", "fas", "--psm", "11"], ["-l", "fas", "-c", "tessedit_char_blacklist=ا"]],
)
def test_the_rest_goes_to_the_real_one_or_is_refused(scan, flags):
    real = subprocess.run(
        ["tesseract", scan, "-", *flags], capture_output=True, text=True, check=True
    )
    assert tesseract(scan, "-", *flags).stdout == real.stdout
    assert_refused(tesseract(scan, "-", *flags, env={"PATH": ""}), 1, flags[-1], "real tesseract")


def test_a_missing_image_exits_with_1(tmp_path):
    assert_refused(tesseract("none.png", "out", "-l", "fas", cwd=tmp_path), 1, "none.png")


@pytest.mark.parametrize("mode", ["3", "6"])
def test_preserved_spaces_line_the_columns_up(tmp_path, mode):
    rows = [
        ("کتاب تاریخ ایران", "دوازده", "۴۵۰"),
        ("دفتر", "سه", "۷۲"),
        ("مداد رنگی", "بیست و یک", "۱۳۸"),
    ]
    image = Image.new("L", (1500, 450), 255)
    for n, column in enumerate(zip(*rows, strict=True)):
        image.paste(printed(*column).crop((950, 0, 1500, 450)), (950 - 450 * n, 0))
    image.save(tmp_path / "a.png")
    result = tesseract(
        "a.png", "-", "-l", "fas", "--psm", mode, "-c", "preserve_interword_spaces=1", cwd=tmp_path
    )
    lines = [line for line in result.stdout.splitlines() if line]
    assert [tuple(re.split("  +", line)) for line in lines] == rows and not result.stderr
    assert len({tuple(map(line.index, row)) for line, row in zip(lines, rows, strict=True)}) == 1
