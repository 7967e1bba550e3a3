import io
import re
import resource
import shutil
from dataclasses import replace
from pathlib import Path
from random import Random

import numpy as np
import pikepdf
import pypdfium2 as pdfium
import pytest
from PIL import Image, ImageOps

from persian_ocr import Kind, Page, Region, read
from persian_ocr.load.pdf import PdfFile
from persian_ocr.load.pdf_layer import read_layer
from persian_ocr.write.pdf.document import Leaf, write_pdf
from scripts.pages import art
from tests.pdfs import converted, pdfium_text, rendered, report_of, scanned_pdf, stamp
from tests.support import assert_refused, error, line, outline, pairs_found, pdf_text, run, text_of


@pytest.mark.parametrize("tilt", [0, 3, -8])
def test_poppler_and_pdfium_find_the_words(sheet, tmp_path, tilt):
    Image.fromarray(gray := sheet.tilted(tilt).gray).save(tmp_path / "in.png", dpi=(300, 300))
    output, text = converted(tmp_path / "in.png"), read(gray).text
    assert pairs_found(text, pdf_text(output)) == pairs_found(text, pdfium_text(output)) == 1
    assert np.array_equal(rendered(output), gray)


def test_digits_half_spaces_and_latin_words(tmp_path):
    text = "در سال ۱۴۰۲ بچه\u200cها، با Linux کار کردند. و رفتند"
    page = Page(
        width=1200,
        height=200,
        regions=(
            Region(
                outline=outline(0, 0, 1200, 200),
                kind=Kind.TEXT,
                lines=(line(50, 60, 1150, 120, text),),
            ),
        ),
    )
    scanned_pdf(np.full((200, 1200), 255, np.uint8)).save(picture := io.BytesIO())
    with (tmp_path / "a.pdf").open("wb") as file:
        write_pdf(file, [Leaf(1, page, has_picture=True)], [picture.getvalue()])
    for found in (pdf_text(tmp_path / "a.pdf"), pdfium_text(tmp_path / "a.pdf")):
        assert found.strip() == text


@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_jpeg_goes_in_as_it_is_and_shows_as_it_should(sheet, tmp_path, orientation):
    exif = Image.Exif()
    exif[0x0112] = orientation
    Image.fromarray(sheet.gray[:300, 600:]).save(tmp_path / "in.jpg", exif=exif, dpi=(300, 300))
    output = converted(tmp_path / "in.jpg", "--layout-only")
    assert (tmp_path / "in.jpg").read_bytes() in output.read_bytes()
    assert (
        np.abs(
            rendered(output).astype(int) - ImageOps.exif_transpose(Image.open(tmp_path / "in.jpg"))
        ).mean()
        < 1
    )


@pytest.mark.parametrize(
    ("mode", "name"),
    [("1", "in.tif"), ("1", "in.png"), ("RGB", "in.tif"), ("CMYK", "in.jpg"), ("L", "in.jp2")],
)
def test_other_images_show_as_they_should(sheet, tmp_path, mode, name):
    Image.fromarray(sheet.gray).convert(mode).save(tmp_path / name)
    shown = rendered(converted(tmp_path / name, "--layout-only"))
    assert np.abs(shown.astype(int) - Image.open(tmp_path / name).convert("L")).mean() < (
        3 if mode == "CMYK" else 0.01
    )


@pytest.mark.parametrize("rotate", [0, 90, 180, 270])
def test_a_pdf_keeps_its_look_and_all_else(sheet, page, tmp_path, rotate):
    pdf = scanned_pdf(np.rot90(sheet.gray, rotate // 90), sheet.gray[:400])
    first = pdf.pages[0]
    first.Rotate, first.CropBox = rotate, [6, 9, first.MediaBox[2] - 3, first.MediaBox[3] - 5]
    first.Annots = [
        pdf.make_indirect(
            pikepdf.Dictionary(
                Subtype=pikepdf.Name.Link,
                Rect=[9, 9, 30, 30],
                Dest=[pdf.pages[1].obj, pikepdf.Name.Fit],
            )
        )
    ]
    first.contents_add(pdf.make_stream(b"q 2 0 0 2 9 9 cm"))  # state left behind
    pdf.docinfo["/Title"] = "عنوان"
    with pdf.open_outline() as bookmarks:
        bookmarks.root.append(pikepdf.OutlineItem("فصل", 1))
    pdf.save(source := tmp_path / "in.pdf")
    output = converted(source, "--pages", "1")
    assert all(np.array_equal(rendered(source, n), rendered(output, n)) for n in (0, 1))
    assert (pairs_found(page.text, pdf_text(output, 1)), pdfium_text(output, 1)) == (1, "")
    own = pikepdf.open(output)
    assert (own.docinfo.Title, own.open_outline().root[0].title, len(own.pages[0].Annots)) == (
        "عنوان",
        "فصل",
        1,
    )
    # With the page painted over wherever there is text, no ink is left.
    scan = PdfFile(output).scan(1)
    gray = scan.gray.copy()
    for box in read_layer(PdfFile(output), scan).boxes:
        gray[box.grown(8).within(gray.shape).slices] = 255
    assert (gray < 128).sum() < 0.02 * (scan.gray < 128).sum()


def test_a_page_with_text_is_kept_unless_redone(scan, page, tmp_path):
    run(scan, once := tmp_path / "once.pdf")
    result = run(once, tmp_path / "twice.pdf")
    assert "already has text" in result.stderr
    assert pdf_text(tmp_path / "twice.pdf") == pdf_text(converted(once, "--redo")) == pdf_text(once)
    assert error(page.text, run(once, "-").stdout) == 0


@pytest.mark.parametrize("under", [False, True])
def test_redo_removes_a_garbage_layer(sheet, page, tmp_path, under):
    pdf = scanned_pdf(sheet.gray)
    stamp(pdf, b"BT /F 12 Tf %d Tr 20 100 Td (garbage) Tj ET\n" % (0 if under else 3))
    if under:
        pdf.pages[0].Contents = pikepdf.Array(list(pdf.pages[0].Contents)[::-1])
    pdf.save(source := tmp_path / "in.pdf")
    text = pdf_text(output := converted(source, "--redo"))
    assert ("garbage" in text, pairs_found(page.text, text)) == (False, 1)
    assert np.array_equal(rendered(source), rendered(output))


@pytest.mark.parametrize("flags", [[], ["--redo"]])
def test_a_stamp_or_a_watermark_excuses_nothing_and_stays(sheet, page, tmp_path, flags):
    pdf = scanned_pdf(sheet.gray)
    stamp(
        pdf,
        b"BT /F 7 Tf 5 5 Td (Library) Tj ET 1 G 0.01 w BT 1 Tr /F 110 Tf 0 50 Td (COPY) Tj ET\n",
    )
    pdf.save(source := tmp_path / "in.pdf")
    text = pdfium_text(converted(source, *flags))
    assert "Library" in text
    assert pairs_found(page.text, text) > 0.8


def test_a_locked_pdf_stays_locked(sheet, page, tmp_path):
    scanned_pdf(sheet.gray).save(
        source := tmp_path / "in.pdf", encryption=pikepdf.Encryption(user="رمز", owner="x")
    )
    assert_refused(run(source, output := tmp_path / "out.pdf"), 3, "--password")
    assert_refused(run(source, output, "--password", "other"), 3, "password is wrong")
    assert run(source, output, "--password", "رمز").returncode == 0
    assert pairs_found(page.text, pdfium_text(output, password="رمز")) == 1
    with pytest.raises(pikepdf.PasswordError):
        pikepdf.open(output)


@pytest.mark.parametrize("tilt", [6, 94])
def test_deskew_writes_a_straight_page(sheet, page, tmp_path, tilt):
    Image.fromarray(sheet.tilted(tilt).gray).save(tmp_path / "in.png", dpi=(300, 300))
    again = read(rendered(output := converted(tmp_path / "in.png", "--deskew")))
    assert (abs(again.orientation) < 0.3, error(page.text, again.text) < 0.02) == (True, True)
    assert pairs_found(page.text, pdf_text(output)) > 0.9


@pytest.mark.parametrize("through_pdf", [False, True])
def test_compact_is_small_and_still_reads_and_looks_right(mixed, tmp_path, through_pdf):
    pixels = (
        np.asarray(Image.open(mixed[0])) * 0.9
        + art.noise(Random(1), mixed[1].gray.shape, 2)[..., None] * 4
    )
    source = tmp_path / ("in.pdf" if through_pdf else "in.jpg")
    Image.fromarray(pixels.clip(0, 255).astype(np.uint8)).save(source, quality=90, dpi=(300, 300))
    output = converted(source, "--compact")
    assert output.stat().st_size < source.stat().st_size / 4
    assert b"JBIG2" not in output.read_bytes()
    assert error(text_of(mixed[1]), read(rendered(output)).text) < 0.03
    assert np.abs(rendered(output) - pixels @ (0.3, 0.59, 0.11)).mean() < 8


def test_a_password_for_other_files_does_no_harm(sheet, page, tmp_path):
    scanned_pdf(sheet.gray).save(
        source := tmp_path / "in.pdf", encryption=pikepdf.Encryption(user="", owner="x")
    )
    assert pairs_found(page.text, pdf_text(converted(source, "--password", "other"))) == 1


@pytest.fixture(scope="module")
def born_digital(page, tmp_path_factory):
    """A page as a browser prints it, with a sound text layer."""
    from playwright.sync_api import sync_playwright

    path = tmp_path_factory.mktemp("born") / "born.pdf"
    with sync_playwright() as playwright:
        tab = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        tab.set_content(f'<pre dir="rtl" style="font: 13pt/2 Amiri">{page.text}</pre>')
        tab.pdf(path=path, width="18cm", height="8cm", margin={"right": "1cm"})
    return path


def test_a_sound_layer_is_kept_and_redo_does_not_double_it(born_digital, page, tmp_path):
    source = Path(shutil.copy(born_digital, tmp_path))
    output, row = report_of(source)
    assert (row["status"], row["text_layer"], pdf_text(output)) == (
        "kept",
        "kept",
        pdf_text(source),
    )
    output, row = report_of(source, "--redo")
    assert row["text_layer"] == "replaced"
    assert max(error(page.text, pdf_text(output)), error(page.text, pdfium_text(output))) < 0.03
    assert np.array_equal(rendered(source), rendered(output))


def test_type_with_wrong_codes_stays_visible_and_only_our_text_is_found(
    born_digital, page, tmp_path
):
    pdf = pikepdf.open(born_digital)
    for _, font in pdf.pages[0].Resources.Font.items():
        font.ToUnicode.write(re.sub(b"<(06|FE|FB)", b"<04", font.ToUnicode.read_bytes()))
    pdf.pages[0].Contents.write(pdf.pages[0].Contents.read_bytes().replace(b"FEFF06", b"FEFF04"))
    pdf.save(source := tmp_path / "in.pdf")
    output, row = report_of(source)
    assert (row["status"], row["text_layer"]) == ("read", "replaced")
    assert max(error(page.text, pdf_text(output)), error(page.text, pdfium_text(output))) < 0.03
    assert np.array_equal(rendered(source), rendered(output))
    assert report_of(output)[1]["status"] == "kept"


def test_an_old_layer_of_reversed_words_is_replaced(sheet, page, tmp_path):
    def backwards(own):
        return replace(own, words=tuple(replace(w, text=w.text[::-1]) for w in own.words))

    regions = tuple(replace(r, lines=tuple(map(backwards, r.lines))) for r in page.regions)
    scanned_pdf(sheet.gray).save(picture := io.BytesIO())
    with (source := tmp_path / "in.pdf").open("wb") as file:
        write_pdf(file, [Leaf(1, replace(page, regions=regions), True)], [picture.getvalue()])
    output, row = report_of(source)
    assert (row["text_layer"], error(page.text, pdf_text(output)) < 0.02) == ("replaced", True)


def test_volumes_keep_shared_resources_bookmarks_links_and_the_lock(sheet, tmp_path):
    first = scanned_pdf(sheet.gray[:400])
    for _ in range(5):
        first.pages.append(first.pages[0])
    first.Root.Dests = pikepdf.Dictionary(end=[first.pages[5].obj, pikepdf.Name.Fit])
    link = pikepdf.Dictionary(Subtype=pikepdf.Name.Link, Rect=[1, 1, 9, 9], Dest=pikepdf.Name.end)
    first.pages[0].Annots = [first.make_indirect(link)]
    second = scanned_pdf(sheet.gray[:300])
    for pdf, title, place in ((first, "یک", pikepdf.Name.end), (second, "دو", 0)):
        with pdf.open_outline() as bookmarks:
            bookmarks.root.append(pikepdf.OutlineItem(title, place))
    first.save(tmp_path / "1.pdf")
    second.save(tmp_path / "2.pdf", encryption=pikepdf.Encryption(user="u", owner="o"))
    result = run("1.pdf", "2.pdf", "book.pdf", "--password", "u", "--layout-only", cwd=tmp_path)
    assert result.returncode == 0, result.stderr
    sizes = [(tmp_path / name).stat().st_size for name in ("1.pdf", "2.pdf", "book.pdf")]
    assert sizes[2] < 1.2 * (sizes[0] + sizes[1])
    with pytest.raises(pikepdf.PasswordError):
        pikepdf.open(tmp_path / "book.pdf")
    book = pikepdf.open(tmp_path / "book.pdf", password="o")
    places = [
        (own.title, pikepdf.Page(own.destination[0]).index) for own in book.open_outline().root
    ]
    assert places == [("یک", 5), ("دو", 6)]
    assert pikepdf.Page(book.pages[0].Annots[0].Dest[0]).index == 5


def test_a_full_disk_while_saving_is_a_message(sheet, tmp_path):
    scanned_pdf(sheet.gray).save(source := tmp_path / "in.pdf")
    limit = source.stat().st_size // 2
    result = run(
        source,
        tmp_path / "out.pdf",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)),
    )
    assert_refused(result, 5, "cannot be written")
    assert list(tmp_path.iterdir()) == [source]


def test_a_photo_tagged_72_dpi_makes_a_page_of_a_sane_size(tmp_path):
    Image.new("L", (3000, 4000), 255).save(tmp_path / "in.jpg", dpi=(72, 72))
    assert 20 < pdfium.PdfDocument(converted(tmp_path / "in.jpg"))[0].get_height() / 72 * 2.54 < 40
