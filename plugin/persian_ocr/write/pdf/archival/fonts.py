"""Fonts in PDF/A. One that paints must be embedded, and have each glyph at the width that is stated."""

import io
from collections.abc import Callable
from typing import Any

from pikepdf import Array, Dictionary, Name, Stream

from persian_ocr.write.pdf.archival import Obstacle

_STANDARD = ("/Helvetica", "/Times-", "/Courier", "/Symbol", "/ZapfDingbats")
_ENCODINGS = {"/WinAnsiEncoding": "cp1252", "/MacRomanEncoding": "mac_roman"}
_PROGRAMS = ("/FontFile", "/FontFile2", "/FontFile3")
_SYMBOLIC = 4  # a flag of the descriptor
_ASCII = range(32, 127)


def _program(descriptor: Any) -> Any:
    from fontTools.ttLib import TTFont  # slow to import

    return TTFont(io.BytesIO(descriptor.FontFile2.read_bytes()))


def _has_glyphs(program: Any, glyphs: dict[int, str], stated: Callable[[int], float]) -> bool:
    """Whether the glyph of each code, given by name, is there and as wide as stated."""
    scale, missing = 1000 / program["head"].unitsPerEm, program.getGlyphName(0)
    return all(
        name != missing and abs(program["hmtx"][name][0] * scale - stated(code)) <= 1
        for code, name in glyphs.items()
    )


def _stated_widths(font: Any) -> dict[int, float]:
    """The widths that a font with two-byte codes states."""
    widths, items = dict[int, float](), iter(font.get("/W", ()))
    for first in items:
        if isinstance(following := next(items), Array):
            widths.update(enumerate(map(float, following), int(first)))
        else:
            last = min(int(following), 0xFFFF)
            widths |= dict.fromkeys(range(int(first), last + 1), float(next(items)))
    return widths


def _is_sound_composite(font: Any, hidden: set[int], painted: set[int]) -> bool | None:
    inner = font.DescendantFonts[0]
    if font.Encoding not in (Name("/Identity-H"), Name("/Identity-V")):
        return None
    if inner.Subtype == Name.CIDFontType2 and "/CIDToGIDMap" not in inner:
        inner.CIDToGIDMap = Name.Identity
    table = inner.get("/CIDToGIDMap")
    table = table.read_bytes() if isinstance(table, Stream) else None
    numbers = {
        code: code if table is None else int.from_bytes(table[2 * code : 2 * code + 2])
        for code in hidden | painted
    }
    if 0 in numbers or 0 in numbers.values() or "/BaseFont" not in inner:
        return False
    if not painted:
        return True
    if inner.Subtype != Name.CIDFontType2 or "/FontFile2" not in inner.FontDescriptor:
        return None
    program, widths, usual = (
        _program(inner.FontDescriptor),
        _stated_widths(inner),
        inner.get("/DW", 1000),
    )
    glyphs = {code: program.getGlyphOrder()[numbers[code]] for code in painted}
    return _has_glyphs(program, glyphs, lambda code: widths.get(code, float(usual)))


def _is_sound_true_type(font: Any, hidden: set[int], painted: set[int]) -> bool | None:
    descriptor, encoding = font.FontDescriptor, font.get("/Encoding")
    if isinstance(encoding, Dictionary):
        return None
    symbolic = int(descriptor.Flags) & _SYMBOLIC
    if encoding is not None if symbolic else str(encoding) not in _ENCODINGS:
        return False
    if "/FontFile2" not in descriptor:
        return None if painted or symbolic else hidden <= set(_ASCII)
    program, codes = _program(descriptor), hidden | painted
    tables = {(table.platformID, table.platEncID): table.cmap for table in program["cmap"].tables}
    if symbolic and (3, 0) in tables:
        glyphs = {code: tables[3, 0].get(0xF000 + code) or tables[3, 0][code] for code in codes}
    elif symbolic:
        [table] = tables.values()
        glyphs = {code: table[code] for code in codes}
    else:
        signs = {code: bytes([code]).decode(_ENCODINGS[str(encoding)]) for code in codes}
        glyphs = {
            code: tables[3, 1][ord(sign)]
            if (3, 1) in tables
            else tables[1, 0][sign.encode("mac_roman")[0]]
            for code, sign in signs.items()
        }
    widths = dict(enumerate(map(float, font.Widths), int(font.FirstChar)))
    return _has_glyphs(program, glyphs, widths.__getitem__)


def _is_sound(font: Any, hidden: set[int], painted: set[int]) -> bool | None:
    """Whether the font conforms; None if that cannot be told."""
    if font.get("/Type") != Name.Font or (font.Subtype != Name.Type3 and "/BaseFont" not in font):
        return False
    if font.Subtype == Name.Type0:
        return _is_sound_composite(font, hidden, painted)
    standard = font.Subtype == Name.Type1 and str(font.BaseFont).startswith(_STANDARD)
    if ("/Widths" in font or not standard) and len(
        font.Widths
    ) != font.LastChar - font.FirstChar + 1:
        return False
    if font.Subtype == Name.TrueType:
        return _is_sound_true_type(font, hidden, painted)
    plain = not isinstance(font.get("/Encoding"), Dictionary) and hidden <= set(_ASCII)
    return True if standard and plain and not painted else None


def check_font(font: Any, hidden: set[int], painted: set[int], trusted: bool) -> None:
    """`hidden` and `painted` are the codes that are shown in it. If `trusted`, it came from a PDF/A file."""
    name = str(font.get("/BaseFont", "/with no name"))[1:]
    descriptor = font.get("/DescendantFonts", [font])[0].get("/FontDescriptor", Dictionary())
    if (
        painted
        and font.get("/Subtype") != Name.Type3
        and not set(_PROGRAMS) & set(descriptor.keys())
    ):
        raise Obstacle(f"the font {name}, which is not embedded")
    for listing in {"/CIDSet", "/CharSet"} & set(descriptor.keys()):  # optional, and often wrong
        del descriptor[listing]
    try:
        sound = _is_sound(font, hidden, painted)
    except Exception:  # fontTools raises many kinds on a font that is cut down or damaged
        sound = None
    if not sound and not trusted:
        how = "cannot be checked" if sound is None else "has wrong glyphs, widths or codes"
        raise Obstacle(f"the font {name}, which {how}")
