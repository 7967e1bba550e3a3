import io
import json
import subprocess
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
import pytest
from PIL import Image

from persian_ocr import InputError, convert, read, read_all
from persian_ocr.load import open_source, zipped
from tests.support import assert_refused, error, run, text_of


def zip_of(path, members):
    with ZipFile(path, "w", ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return path


def png(gray):
    Image.fromarray(gray).save(file := io.BytesIO(), "PNG")
    return file.getvalue()


def test_a_zip_is_a_book_in_natural_order_and_a_bad_member_costs_one_page(book, tmp_path):
    first, second, third = book[1]
    members = {"p10.png": png(third.gray), "p2.png": png(second.gray), "../p1.png": png(first.gray)}
    litter = {"ComicInfo.xml": "<a/>", "__MACOSX/._p2.png": "x"}
    source = zip_of(tmp_path / "a.cbz", members | litter | {"p3.png": "broken"})
    result = run(source, tmp_path / "out.txt")
    assert (result.returncode, "a.cbz, p3.png" in result.stderr) == (6, True)
    *start, lost, last = (tmp_path / "out.txt").read_text().split("\f")
    assert (
        max(error(text_of(s), text) for s, text in zip(book[1], [*start, last], strict=True)) < 0.02
    )
    assert lost == ""


def test_a_tiff_in_a_zip_keeps_all_its_pages(book, tmp_path):
    assert open_source(zip_of(tmp_path / "a.zip", {"a.tif": book[0].read_bytes()})).count == 3


@pytest.mark.parametrize("limit", ["MOST_MEMBERS", "LARGEST_MEMBER", "LARGEST_TOTAL"])
def test_a_zip_over_a_limit_is_refused_unread(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(zipped, limit, 1)
    with pytest.raises(InputError, match="limit"):
        open_source(zip_of(tmp_path / "a.zip", {"1.png": "xx", "2.png": "xx"}))


def test_the_pictures_in_a_word_file_are_no_pages(sheet, tmp_path):
    members = {"[Content_Types].xml": "", "word/media/1.png": png(sheet.gray)}
    assert_refused(run(zip_of(tmp_path / "a.docx", members), "-"), 3, "no page image")


@pytest.fixture
def djvu(book, tmp_path):
    for n, sheet in enumerate(book[1]):
        Image.fromarray(sheet.gray > 150).save(tmp_path / "page.pbm")
        subprocess.run(["cjb2", "-dpi", "400", "page.pbm", f"{n}.djvu"], cwd=tmp_path, check=True)
    subprocess.run(
        ["djvm", "-c", "book.djvu", "0.djvu", "1.djvu", "2.djvu"], cwd=tmp_path, check=True
    )
    return tmp_path / "book.djvu"


def test_djvu(djvu, book):
    assert (
        max(error(text_of(s), p.text) for s, p in zip(book[1], read_all(djvu), strict=True)) < 0.03
    )
    assert open_source(djvu).scan(2).dpi == 400
    assert_refused(run(djvu, "-", env={"PATH": ""}), 3, "ddjvu")


@pytest.mark.parametrize("number", [2, 3])
def test_the_pages_that_a_cut_djvu_has_lost_fail(djvu, number):
    djvu.write_bytes(djvu.read_bytes()[: djvu.stat().st_size // 2])
    with pytest.raises(InputError, match=f"page {number}"):
        read(djvu, page=number)


def test_content_decides_in_a_zip_and_all_else_is_listed(tmp_path):
    def blank(width):
        return png(np.full((20, width), 255, np.uint8))

    def packed(members):
        zip_of(tmp_path / "inner", members)
        return (tmp_path / "inner").read_bytes()

    deepest = packed({"1.png": blank(104), "more.zip": packed({"1.png": blank(99)})})
    members = {
        "1.jfif": blank(101),
        "2": blank(102),
        "3.zip": packed({"1.png": blank(103), "2": deepest}),
    }
    zip_of(path := tmp_path / "a.zip", members | {"notes.txt": b"words"})
    source = open_source(path)
    assert [source.scan(n + 1).gray.shape[1] for n in range(source.count)] == [101, 102, 103, 104]
    convert(path, tmp_path / "out.txt")
    skipped = json.loads((tmp_path / "out.files/report.json").read_text())["skipped"]
    assert skipped == [f"{path}/3.zip/2/more.zip", f"{path}/notes.txt"]


def test_unflagged_names_are_utf_8(tmp_path):
    names = {f"{n:_>4}.png": f"{n}".translate(str.maketrans("0129", "۰۱۲۹")) for n in (10, 2, 9)}
    widths = {name: png(np.zeros((9, int(number)), np.uint8)) for name, number in names.items()}
    zip_of(path := tmp_path / "a.zip", widths)
    data = path.read_bytes()
    for name, number in names.items():
        data = data.replace(name.encode(), number.encode().ljust(4) + b".png")
    path.write_bytes(data)
    assert [open_source(path).scan(n).gray.shape[1] for n in (1, 2, 3)] == [2, 9, 10]
