"""A scan as a one-page PDF: its own bytes where PDF can hold them, and else without loss."""

import io
import struct
from collections.abc import Iterable

from pikepdf import Array, Dictionary, Name, Object, Pdf
from PIL import Image, ImageChops
from PIL.TiffImagePlugin import ROWSPERSTRIP, STRIPBYTECOUNTS, STRIPOFFSETS, TiffImageFile

from persian_ocr.load.metadata import orientation
from persian_ocr.load.scan import Scan
from persian_ocr.raster.geometry import Box, Transform
from persian_ocr.write.bitmaps import encoded
from persian_ocr.write.pdf.archival.colour import is_allowed_jpeg2000, is_allowed_profile
from persian_ocr.write.pdf.layer import operands, packed

_ASSUMED_DPI = 300
_LARGEST = 14_400  # points on a side
_SPACES = {
    "1": Name.DeviceGray,
    "L": Name.DeviceGray,
    "RGB": Name.DeviceRGB,
    "CMYK": Name.DeviceCMYK,
}
# For each EXIF orientation, the stored image's unit square as it is shown; y runs upwards.
_SHOWN = {
    2: Transform(a=-1, c=1),
    3: Transform(a=-1, c=1, e=-1, f=1),
    4: Transform(e=-1, f=1),
    5: Transform(0, -1, 1, -1, 0, 1),
    6: Transform(0, 1, 0, -1, 0, 1),
    7: Transform(0, 1, 0, 1, 0, 0),
    8: Transform(0, -1, 1, 1, 0, 0),
}


def _image(pdf: Pdf, data: bytes, like: Image.Image, **entries: object) -> Object:
    if "ImageMask" not in entries:
        entries["ColorSpace"] = _SPACES[like.mode]
    bits = 1 if like.mode == "1" else 8
    return pdf.make_stream(
        data,
        Type=Name.XObject,
        Subtype=Name.Image,
        Width=like.width,
        Height=like.height,
        BitsPerComponent=bits,
        **entries,
    )


def fax(pdf: Pdf, image: Image.Image, **entries: object) -> Object:
    """A 1-bit image in CCITT group 4, which is exact."""
    # The code takes set bits for black, and is far shorter with white paper.
    data = encoded(
        ImageChops.invert(image),
        "TIFF",
        compression="group4",
        tiffinfo={ROWSPERSTRIP: image.height},
    )
    tags = TiffImageFile(io.BytesIO(data)).tag_v2
    strip = data[tags[STRIPOFFSETS][0] :][: tags[STRIPBYTECOUNTS][0]]
    return _image(
        pdf,
        strip,
        image,
        Filter=Name.CCITTFaxDecode,
        DecodeParms=Dictionary(K=-1, Columns=image.width, Rows=image.height),
        **entries,
    )


def jpeg(pdf: Pdf, image: Image.Image, quality: int) -> Object:
    return _image(
        pdf, encoded(image, "JPEG", quality=quality, optimize=True), image, Filter=Name.DCTDecode
    )


def _png(pdf: Pdf, data: bytes, like: Image.Image) -> Object:
    """PNG's compressed rows are what PDF's Flate filter with predictors reads."""
    rows, at = [], 8
    while at + 8 <= len(data):
        length, kind = struct.unpack_from(">I4s", data, at)
        if kind == b"IDAT":
            rows.append(data[at + 8 : at + 8 + length])
        at += length + 12
    settings = Dictionary(
        Predictor=15,
        Colors=len(like.getbands()),
        Columns=like.width,
        BitsPerComponent=1 if like.mode == "1" else 8,
    )
    return _image(pdf, b"".join(rows), like, Filter=Name.FlateDecode, DecodeParms=settings)


def lossless(pdf: Pdf, image: Image.Image) -> Object:
    return (
        fax(pdf, image) if image.mode == "1" else _png(pdf, encoded(image, compress_level=6), image)
    )


def _profile(image: Image.Image) -> bytes | None:
    """Its colour profile, if that is one for its kind of pixels."""
    profile = image.info.get("icc_profile") or b""
    space = {"L": b"GRAY", "RGB": b"RGB ", "CMYK": b"CMYK"}.get(image.mode)
    return profile if (profile[16:20], profile[36:40]) == (space, b"acsp") else None


def _as_stored(pdf: Pdf, data: bytes, pdfa: bool) -> tuple[Object, Transform] | None:
    with Image.open(io.BytesIO(data)) as stored:
        if stored.mode not in _SPACES or stored.has_transparency_data:
            return None
        profile = _profile(stored)
        if pdfa and (not is_allowed_profile(profile) if profile else stored.mode == "CMYK"):
            return None
        if stored.format in ("JPEG", "MPO"):
            inverted = {"Decode": [1, 0] * 4} if stored.mode == "CMYK" else {}
            image = _image(pdf, data, stored, Filter=Name.DCTDecode, **inverted)
        elif stored.format == "JPEG2000" and data[4:8] == b"jP  ":  # PDF holds no bare stream
            if pdfa and not is_allowed_jpeg2000(data):
                return None
            image = _image(pdf, data, stored, Filter=Name.JPXDecode)
        # These two bytes give the depth and the interlacing.
        elif stored.format == "PNG" and (data[24], data[28]) == (1 if stored.mode == "1" else 8, 0):
            image = _png(pdf, data, stored)
        else:
            return None
        if profile:
            image.ColorSpace = Array(
                [Name.ICCBased, packed(pdf, profile, N=len(stored.getbands()))]
            )
        return image, _SHOWN.get(orientation(stored), Transform())


def placed(box: Box, scan: Scan) -> Transform:
    """The unit square onto a box of the scan, in shares of the page."""
    height, width = scan.gray.shape
    return Transform(
        a=box.width / width, c=box.left / width, e=box.height / height, f=1 - box.bottom / height
    )


def one_page(pdf: Pdf, scan: Scan, images: Iterable[tuple[Object, Transform, str]]) -> bytes:
    """Each image comes with its place in the unit square, and operators to set its colour."""
    scale = min(72 / (scan.dpi or _ASSUMED_DPI), _LARGEST / max(scan.gray.shape))
    width, height = (max(round(n * scale, 3), 3) for n in scan.gray.shape[::-1])
    page, content, named = pdf.add_blank_page(page_size=(width, height)), "", Dictionary()
    for n, (image, place, colour) in enumerate(images):
        named[f"/Scan{n}"] = image
        content += (
            f"q {colour} {operands(place.then(Transform.scale(width, height)))} cm /Scan{n} Do Q\n"
        )
    page.obj.Resources, page.obj.Contents = (
        Dictionary(XObject=named),
        pdf.make_stream(content.encode()),
    )
    pdf.save(file := io.BytesIO(), deterministic_id=True)
    return file.getvalue()


def empty_page(scan: Scan) -> bytes:
    """A blank PDF page of the scan's size, for a text layer that the host lays over the scan."""
    return one_page(Pdf.new(), scan, [])


def picture_page(scan: Scan, stored: bytes | None, pdfa: bool = False) -> bytes:
    """`stored` is the page as an image file, if it is stored as one. With `pdfa`, it must suit PDF/A."""
    pdf = Pdf.new()
    image, place = (stored and _as_stored(pdf, stored, pdfa)) or (
        lossless(pdf, scan.eight_bit),
        Transform(),
    )
    return one_page(pdf, scan, [(image, place, "")])
