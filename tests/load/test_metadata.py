"""Bad metadata never costs a picture that decodes."""

import io
import struct
import zlib
from random import Random

import numpy as np
import pytest
from PIL import Image

from persian_ocr.load import open_source
from persian_ocr.write.bitmaps import encoded
from persian_ocr.write.pdf.pictures import picture_page

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning:PIL")
PICTURE = Image.fromarray(np.tile(np.arange(0, 240, 6, np.uint8), (24, 1)))
ORIENTATION, TEXT, SHORT = 274, 2, 3
NUMERIC = (274, 282, 283, 296, 531, 34665, 34853, 37380, 40962, 34675, 700)


def exif(entries):
    """From each entry's tag, type, count and four bytes."""
    packed = b"".join(struct.pack("<HHI4s", *entry) for entry in sorted(entries))
    return b"II*\0" + struct.pack("<IH", 8, len(entries)) + packed + bytes(40)


def with_chunk(png, kind, data, sound=True):
    chunk = struct.pack(">I", len(data)) + kind + data
    return png[:33] + chunk + struct.pack(">I", zlib.crc32(kind + data) * sound) + png[33:]


def with_exif(kind, block):
    if kind == "PNG":
        return with_chunk(encoded(PICTURE), b"eXIf", block)
    jpeg = encoded(PICTURE, "JPEG")
    segment = b"\xff\xe1" + struct.pack(">H", len(block) + 8) + b"Exif\0\0" + block
    return jpeg[:2] + segment + jpeg[20:]  # with no JFIF segment, as a camera writes it


def loaded(path, data):
    path.write_bytes(data)
    scan = (source := open_source(path)).scan(1)
    assert picture_page(scan, source.stored(1)).startswith(b"%PDF") and encoded(scan.image)
    return scan.gray


@pytest.mark.parametrize("kind", ["JPEG", "PNG"])
def test_a_photo_with_text_in_a_numeric_tag_is_still_turned(tmp_path, kind):
    for tag in NUMERIC[1:]:
        block = exif([(ORIENTATION, SHORT, 1, b"\6\0"), (tag, TEXT, 4, b"abc")])
        assert loaded(tmp_path / "a", with_exif(kind, block)).shape == (40, 24)


@pytest.mark.parametrize("kind", ["JPEG", "PNG"])
def test_any_exif_leaves_the_picture(tmp_path, kind):
    rng = Random(kind)
    for _ in range(150):
        entries = [
            (
                tag,
                rng.randrange(14),
                rng.choice((0, 1, 1, 2, 9999)),
                rng.choice((b"\10", b"ab", b"")),
            )
            for tag in rng.sample(NUMERIC, 4)
        ]
        block = exif(entries)[rng.choice((0, 0, 0, 1)) : rng.choice((None, None, 5, 30))]
        assert loaded(tmp_path / "a", with_exif(kind, block)).size == 960


@pytest.mark.parametrize("kind", [b"tEXt", b"zTXt", b"iCCP", b"pHYs", b"sRGB", b"gAMA", b"cHRM"])
@pytest.mark.parametrize("sound", [True, False])
def test_a_malformed_png_chunk_leaves_the_picture(tmp_path, kind, sound):
    for data in (b"", b"a\0\7b", b"a\0\0" + zlib.compress(bytes(3_000_000))):
        gray = loaded(tmp_path / "a", with_chunk(encoded(PICTURE), kind, data, sound))
        assert np.array_equal(gray, PICTURE)


@pytest.mark.parametrize("compression", ["raw", "tiff_lzw"])
def test_a_malformed_tiff_tag_leaves_the_picture(tmp_path, compression):
    rng = Random(compression)
    PICTURE.save(file := io.BytesIO(), "TIFF", compression=compression, dpi=(300, 300))
    data = file.getvalue()
    at = data.index(struct.pack("<HHI", 282, 5, 1))
    for _ in range(150):
        entry = rng.choice(NUMERIC), rng.randrange(14), rng.choice((0, 1, 2, 9999))
        entry = struct.pack("<HHI4s", *entry, rng.choice((b"\10", b"ab", b"abcd", b"")))
        assert loaded(tmp_path / "a", data[:at] + entry + data[at + 12 :]).size == 960
