"""Colour in PDF/A: the output intent, and which profiles and JPEG 2000 data are allowed."""

import struct
from collections.abc import Iterable

from pikepdf import Array, Dictionary, Name, Object, Pdf, Stream
from PIL import ImageCms

from persian_ocr.write.pdf.layer import packed

CHANNELS = {b"GRAY": 1, b"RGB ": 3, b"Lab ": 3, b"CMYK": 4}
_DATE = slice(24, 36)  # in a profile's header
_CIE_JAB = 19  # a colour space of JPEG 2000


def is_allowed_profile(profile: bytes) -> bool:
    kinds = (b"prtr", b"mntr", b"scnr", b"spac")
    return profile[12:16] in kinds and profile[16:20] in CHANNELS and profile[8] < 5


def is_allowed_jpeg2000(data: bytes) -> bool:
    """A JP2 file with one, three or four channels of one depth, and a single colour space."""
    header = data.partition(b"jp2c")[0]
    if (
        data[4:8] != b"jP  "
        or b"bpcc" in header
        or not header.count(b"colr") == header.count(b"ihdr") == 1
    ):
        return False
    try:
        channels, depth = struct.unpack_from(">8xHB", header.partition(b"ihdr")[2])
        method, space = struct.unpack_from(">B2xI", header.partition(b"colr")[2])
    except struct.error:
        return False
    return channels in (1, 3, 4) and depth & 127 < 38 and method in (1, 2, 3) and space != _CIE_JAB


def srgb(pdf: Pdf) -> Object:
    """With a fixed date, so that equal input gives equal output."""
    profile = bytearray(ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes())
    profile[_DATE] = struct.pack(">6H", 2000, 1, 1, 0, 0, 0)
    return packed(pdf, bytes(profile), N=3)


def set_output_intent(pdf: Pdf, sources: Iterable[Pdf]) -> bool:
    """Sets the output intent to that of a source, or else to sRGB; returns whether it is CMYK.

    A CMYK intent is preferred, since RGB content can conform without one.
    """
    stated = [
        (profile.read_bytes(), str(intent.get("/OutputConditionIdentifier", "Custom")))
        for source in sources
        for intent in source.Root.get("/OutputIntents", ())
        if isinstance(profile := intent.get("/DestOutputProfile"), Stream)
    ]
    usable = [
        (data, name)
        for space in (b"CMYK", b"RGB ")
        for data, name in stated
        if data[12:20] in (b"prtr" + space, b"mntr" + space) and is_allowed_profile(data)
    ]
    data, name = usable[0] if usable else (b"", "sRGB")
    profile = packed(pdf, data, N=CHANNELS[data[16:20]]) if data else srgb(pdf)
    pdf.Root.OutputIntents = Array(
        [
            Dictionary(
                Type=Name.OutputIntent,
                S=Name.GTS_PDFA1,
                OutputConditionIdentifier=name,
                DestOutputProfile=profile,
            )
        ]
    )
    return data[16:20] == b"CMYK"
