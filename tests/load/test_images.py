import os
import struct
import zlib

import numpy as np
import pytest
from PIL import Image, ImageCms, ImageOps, TiffImagePlugin

from persian_ocr import InputError, read, read_all
from persian_ocr.load import open_source
from tests.support import ROOT, error


def turned(image, path, orientation=6):
    exif = Image.Exif()
    exif[0x0112] = orientation
    image.rotate(90, expand=True).save(path, exif=exif)


def lettering(image, colour):
    result = Image.new("RGBA", image.size, colour)
    result.putalpha(ImageOps.invert(image))
    return result


def deep(image, most, order="<"):
    return Image.fromarray((np.asarray(image) / 255 * most).astype(f"{order}u2"))


def pyramid(image, path):
    with TiffImagePlugin.AppendingTiffWriter(path, new=True) as file:
        for level in range(3):
            image.reduce(2**level).save(file, "TIFF", tiffinfo={254: int(level > 0)})
            file.newFrame()


def without_end(image, path):
    image.save(path, quality=90)
    path.write_bytes(path.read_bytes()[:-2])


FORMS = {
    "pyramid.tif": pyramid,
    "no-end.jpg": without_end,
    "bare-stream.j2k": lambda image, path: image.save(path),
    "cmyk.jpg": lambda image, path: image.convert("CMYK").save(path, quality=90),
    "palette.png": lambda image, path: image.convert("RGB").quantize(16).save(path),
    "12-bit.tif": lambda image, path: deep(image, 4095).save(path),
    "16-bit.png": lambda image, path: deep(image, 65535).save(path),
    "big-endian.tif": lambda image, path: deep(image, 65535, ">").save(path),
    "alpha.png": lambda image, path: lettering(image, "black").save(path),
    "white-alpha.png": lambda image, path: lettering(image, "white").save(path),
    "exif.jpg": turned,
    "exif.tif": turned,
    "microfilm.png": lambda image, path: ImageOps.invert(image).save(path),
    "fax.tif": lambda image, path: (
        image.resize((image.width, image.height // 2), Image.Resampling.BOX)
        .point(lambda v: 255 * (v > 150))
        .convert("1")
        .save(path, compression="group3", dpi=(204, 102))
    ),
    "wrong-dpi.png": lambda image, path: image.save(path, dpi=(1200, 1200)),
    "jpeg-inside.PNG": lambda image, path: image.save(path, "JPEG", quality=90),
    "jpeg-2000.jp2": lambda image, path: image.save(path),
    "lossy.webp": lambda image, path: image.save(path),
    "برگ ۱.bmp": lambda image, path: image.save(path),
}


@pytest.mark.parametrize("name", FORMS)
def test_an_awkward_encoding_reads_as_the_plain_page(scan, page, tmp_path, name):
    FORMS[name](Image.open(scan), tmp_path / name)
    [own] = read_all(tmp_path / name)
    assert error(page.text, own.text) <= 0.02
    assert (own.width, own.height, round(own.orientation)) == (page.width, page.height, 0)
    assert open_source(tmp_path / name).scan(1).is_file == (
        name not in ("exif.jpg", "exif.tif", "fax.tif")
    )


def test_an_image_over_the_limit_is_refused_from_its_header(tmp_path):
    def chunk(kind, data):
        return (
            struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
        )

    header = chunk(b"IHDR", struct.pack(">IIBBBBB", 20_000, 20_000, 8, 0, 0, 0, 0))
    (tmp_path / "huge.png").write_bytes(b"\x89PNG\r\n\x1a\n" + header + chunk(b"IDAT", b""))
    with pytest.raises(InputError, match="20000 x 20000 pixels is over the limit"):
        read(tmp_path / "huge.png")


def test_a_jpeg_that_lacks_more_than_its_end_marker_is_damaged(scan, tmp_path):
    Image.open(scan).save(path := tmp_path / "a.jpg")
    path.write_bytes(path.read_bytes()[:-4000])
    with pytest.raises(InputError, match="cut short"):
        read(path)


def test_a_colour_profile_is_honoured(tmp_path):
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    swapped = profile.replace(b"rXYZ", b"TEMP").replace(b"bXYZ", b"rXYZ").replace(b"TEMP", b"bXYZ")
    Image.new("RGB", (9, 9), (255, 0, 0)).save(tmp_path / "a.png", icc_profile=swapped)
    assert open_source(tmp_path / "a.png").scan(1).image.getpixel((0, 0)) == pytest.approx(
        (0, 0, 255), abs=3
    )


def test_heic():
    """Our decoder cannot encode, so libheif made this file from `printed`."""
    assert read(ROOT / "tests/load/line.heic").text == "کتاب و روزنامه را خواندیم"


def test_the_library_leaves_standard_error_alone(scan, monkeypatch):
    with monkeypatch.context() as patch:
        patch.delattr(os, "dup2")
        patch.setattr("sys.stderr", None)
        assert open_source(scan).scan(1).gray.size
