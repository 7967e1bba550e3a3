import io
import json
import subprocess
import tracemalloc
from pathlib import Path
from random import Random
from zipfile import ZIP_BZIP2, ZIP_DEFLATED, ZIP_LZMA, ZIP_STORED, ZipFile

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


METHODS = [ZIP_STORED, ZIP_DEFLATED, ZIP_BZIP2, ZIP_LZMA]


def noise(seed, width=60):
    return png(np.random.default_rng(seed).integers(0, 256, (40, width), np.uint8))


def packed_by(method, members):
    with ZipFile(file := io.BytesIO(), "w", method) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return bytearray(file.getvalue())


def widths_of(path):
    """Of each page; None for one that fails."""
    source, widths = open_source(path), []
    for number in range(1, source.count + 1):
        try:
            widths.append(source.scan(number).gray.shape[1])
        except InputError:
            widths.append(None)
    return widths


def test_names_that_are_wrongly_flagged_as_utf_8_are_read(tmp_path):
    data = packed_by(
        ZIP_DEFLATED, {"éé2.png": noise(0, 62), "éé1.png": noise(0, 61), "éé.txt": "a"}
    )
    (path := tmp_path / "a.zip").write_bytes(data.replace("éé".encode(), "کتاب".encode("cp1256")))
    assert widths_of(path) == [61, 62]
    assert open_source(path).skipped == ["کتاب.txt"]


@pytest.mark.parametrize("method", METHODS)
def test_a_flipped_byte_costs_only_its_page(tmp_path, method):
    data = packed_by(method, {f"{n}.png": noise(n, 60 + n) for n in range(3)})
    data[len(data) // 2] ^= 0x55
    (path := tmp_path / "a.zip").write_bytes(data)
    assert widths_of(path) == [60, None, 62]


@pytest.mark.parametrize("method", METHODS)
def test_no_damage_to_a_zip_raises_anything_but_an_input_error(tmp_path, method):
    rng, path = Random(method), tmp_path / "a.zip"
    inner = bytes(packed_by(method, {"1.png": noise(1, 3)}))
    whole, outcomes = packed_by(method, {"صفحه.png": noise(0, 2), "b.zip": inner}), set()
    for _ in range(400):
        data = whole.copy()
        for _ in range(rng.randint(1, 3)):
            data[rng.randrange(2, len(data))] = rng.choice((0, 255, rng.randrange(256)))
        path.write_bytes(data)
        try:
            outcomes.update(widths_of(path))
        except InputError:
            outcomes.add("refused")
    assert outcomes == {2, 3, None, "refused"}


@pytest.mark.parametrize("method", METHODS[1:])
def test_a_member_is_never_unpacked_past_its_stated_size(tmp_path, monkeypatch, method):
    data = packed_by(method, {"1.png": noise(0), "2.png": bytes(20_000_000)})
    (path := tmp_path / "a.zip").write_bytes(data.replace(b"2.png", b"2.dat"))
    with monkeypatch.context() as patch:
        patch.setattr(zipped, "LARGEST_MEMBER", 10_000_000)
        with pytest.raises(InputError, match="limit"):
            open_source(path)
    path.write_bytes(data.replace((20_000_000).to_bytes(4, "little"), (99).to_bytes(4, "little")))
    tracemalloc.start()
    widths, peak = widths_of(path), tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert widths == [60, None] and peak < 10_000_000


@pytest.mark.parametrize("kind", ["pdf", "tif", "zip", "tif in zip"])
def test_a_long_file_is_not_read_again_for_each_page(tmp_path, kind):
    def bytes_read():
        return int(Path("/proc/self/io").read_text().split()[1])

    def cost(count):
        first, *rest = pages = [Image.new("L", (8 + n % 50, 8), n % 200) for n in range(count)]
        path = tmp_path / f"{count}.{kind[:3]}"
        if kind == "zip":
            zip_of(path, {f"{n}.png": png(np.asarray(page)) for n, page in enumerate(pages)})
        else:
            first.save(path, save_all=True, append_images=rest)
        path = zip_of(tmp_path / "a.zip", {"a.tif": path.read_bytes()}) if " " in kind else path
        before = bytes_read()
        assert widths_of(path) == [page.width for page in pages]
        return bytes_read() - before

    cost(2)  # imports are read too
    assert cost(400) < 15 * max(cost(40), 20_000)
