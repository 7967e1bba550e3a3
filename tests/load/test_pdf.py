import io
import zlib

import numpy as np
import pikepdf
import pytest
from pikepdf import Dictionary, Name
from PIL import Image

from persian_ocr import InputError, convert, read
from persian_ocr.load import open_source


def test_a_scan_comes_out_of_its_pdf_pixel_for_pixel(scan, sheet, tmp_path):
    convert(scan, tmp_path / "a.pdf")
    own = open_source(tmp_path / "a.pdf").scan(1)
    assert np.array_equal(own.gray, sheet.gray)
    assert own.dpi == pytest.approx(300, abs=0.1)


def test_a_page_over_the_limit_is_refused(tmp_path):
    pdf = pikepdf.new()
    pdf.add_blank_page(page_size=(14_000, 14_000))
    pdf.save(tmp_path / "huge.pdf")
    with pytest.raises(InputError, match=r"page 1: .* over the limit"):
        read(tmp_path / "huge.pdf")


def picture(pdf, gray, **entries):
    entries = {"Filter": Name.FlateDecode, "ColorSpace": Name.DeviceGray} | entries
    data, (height, width) = entries.pop("data", zlib.compress(gray.tobytes())), gray.shape
    return pdf.make_stream(
        data, Subtype=Name.Image, Width=width, Height=height, BitsPerComponent=8, **entries
    )


def one_page(path, gray, fill, dpi=300):
    """`fill` gives the images, each with the rows of `gray` that it spans."""
    pdf, (height, width), content = pikepdf.new(), (n * 72 / dpi for n in gray.shape), ""
    page = pdf.add_blank_page(page_size=(width, height))
    font = Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Helvetica)
    page.Resources = Dictionary(XObject=Dictionary(), Font=Dictionary(F=font))
    for n, (image, top, bottom) in enumerate(fill(pdf)):
        page.Resources.XObject[f"/I{n}"] = image
        rows, y = (bottom - top) * 72 / dpi, height - bottom * 72 / dpi
        content += f"q {width} 0 0 {rows} 0 {y} cm /I{n} Do Q "
    page.Contents = pdf.make_stream(content.encode())
    pdf.save(path, compress_streams=False, stream_decode_level=pikepdf.StreamDecodeLevel.none)
    return pdf


def strips(pdf, gray):
    return [(picture(pdf, gray[y : y + 34]), y, y + 34) for y in range(0, len(gray), 34)]


LAYERS = {
    "a soft mask": lambda pdf, g: [
        (picture(pdf, g[::4, ::4] * 0, SMask=picture(pdf, 255 - g)), 0, len(g))
    ],
    "pieces": lambda pdf, g: [(picture(pdf, g[::4, ::4] | 255), 0, len(g)), *strips(pdf, g)[4:12]],
    "strips": strips,
}


@pytest.mark.parametrize(("name", "dpi"), [("a soft mask", 300), ("pieces", 300), ("strips", 15)])
def test_the_finest_layer_sets_the_resolution(sheet, tmp_path, name, dpi):
    one_page(tmp_path / "a.pdf", sheet.gray, lambda pdf: LAYERS[name](pdf, sheet.gray), dpi)
    assert open_source(tmp_path / "a.pdf").scan(1).gray.shape == sheet.gray.shape


def test_a_scan_in_an_annotation_is_the_page(sheet, page, tmp_path):
    gray, path = sheet.gray, tmp_path / "a.pdf"
    pdf = one_page(path, gray, lambda pdf: [(picture(pdf, gray), 0, len(gray))])
    own = pdf.pages[0]
    look = pdf.make_stream(
        own.Contents.read_bytes(), Subtype=Name.Form, BBox=own.MediaBox, Resources=own.Resources
    )
    own.Annots = [
        pdf.make_indirect(Dictionary(Subtype=Name.Stamp, Rect=own.MediaBox, AP=Dictionary(N=look)))
    ]
    own.Contents = pdf.make_stream(b"0 0 2 2 re f")
    pdf.save(path)
    assert read(path).text == page.text


@pytest.mark.parametrize("kind", ["JPEG", "Flate", "noise"])
def test_a_damaged_scan_fails_though_a_stamp_shows(sheet, tmp_path, kind):
    gray, path = sheet.gray, tmp_path / "a.pdf"
    Image.fromarray(gray).save(jpeg := io.BytesIO(), "JPEG")
    data = {"JPEG": jpeg.getvalue(), "Flate": zlib.compress(gray.tobytes()), "noise": b"x" * 900}[
        kind
    ]
    entries = {
        "data": data[: len(data) // 2],
        "Filter": Name.FlateDecode if kind == "Flate" else Name.DCTDecode,
    }
    pdf = one_page(path, gray, lambda pdf: [(picture(pdf, gray, **entries), 0, len(gray))])
    pdf.pages[0].contents_add(pdf.make_stream(b"BT /F 8 Tf 5 5 Td (Library) Tj ET"))
    pdf.save(path)
    with pytest.raises(InputError, match="page 1: an image on it is damaged"):
        read(path)
