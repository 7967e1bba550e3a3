"""An image's metadata, which may be malformed in any way and must never cost the picture."""

import struct

from PIL import ExifTags, Image

JPEG_START, _PNG_START = b"\xff\xd8", b"\x89PNG\r\n\x1a\n"
_JPEG_METADATA = {*range(0xE0, 0xEE), 0xEF, 0xFE}  # markers; 0xEE is Adobe's, and says the colours
_JPEG_SCAN = 0xDA
_PNG_NEEDED = (b"IHDR", b"PLTE", b"tRNS", b"IDAT", b"IEND")
# The transposition that sets the pixels upright, for each EXIF orientation but 1.
TURNS = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}


def orientation(image: Image.Image) -> int:
    """The EXIF orientation, from 1 to 8; 1 if it is absent or unusable."""
    try:
        stated = image.getexif().get(ExifTags.Base.Orientation, 1)
        return int(stated) if stated in TURNS else 1
    except Exception:  # Pillow's parser raises many kinds on malformed EXIF
        return 1


def _bare_jpeg(data: bytes) -> bytes:
    parts, at = [JPEG_START], len(JPEG_START)
    while data[at] == 0xFF and data[at + 1] != _JPEG_SCAN:
        end = at + 2 + int.from_bytes(data[at + 2 : at + 4])
        parts += [] if data[at + 1] in _JPEG_METADATA else [data[at:end]]
        at = end
    return b"".join([*parts, data[at:]])


def _bare_png(data: bytes) -> bytes:
    parts, at = [_PNG_START], len(_PNG_START)
    while at + 8 <= len(data):
        length, kind = struct.unpack_from(">I4s", data, at)
        parts += [data[at : at + length + 12]] if kind in _PNG_NEEDED else []
        at += length + 12
    return b"".join(parts)


def without_metadata(data: bytes) -> bytes:
    """A JPEG or PNG file with only what its pixels need. Any other file comes back as it is."""
    if data.startswith(JPEG_START):
        return _bare_jpeg(data)
    return _bare_png(data) if data.startswith(_PNG_START) else data
