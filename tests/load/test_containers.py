import io
import subprocess
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
from PIL import Image

from persian_ocr import InputError, read, read_all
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
