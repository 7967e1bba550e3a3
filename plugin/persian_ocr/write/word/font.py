"""The face of our Word files, and how wide a text is in it.

The face travels in the file. Each reader would otherwise pick its own for Persian, up to a third
wider or narrower, and no line or page would end where the scan's does.
"""

import io
import re
import unicodedata
import uuid
from functools import cache, partial
from importlib.resources import files
from typing import Any

from docx.opc.constants import RELATIONSHIP_TYPE
from fontTools.ttLib import TTFont
from lxml import etree

from persian_ocr.write.word.markup import LINK, NAMESPACE, Fetched, child

FACE = "Persian OCR Naskh"  # Noto Naskh Arabic, adapted by scripts/word_face.py
_FALLBACK = "Times New Roman"  # for a reader that ignores faces in a file
_OBFUSCATED = "application/vnd.openxmlformats-officedocument.obfuscatedFont"
_SHAPES = {"<isolated>": (0, 0), "<final>": (1, 0), "<initial>": (0, 1), "<medial>": (1, 1)}
_LAM_ALEF = "\ufefb"
_OTHER = 0.7  # ems, for a sign that the face lacks


def _file(bold: bool) -> bytes:
    name = f"naskh-{'bold' if bold else 'regular'}.ttf"
    return files(__package__).joinpath(name).read_bytes()


@cache
def _advances(bold: bool) -> dict[tuple[str, int, int], float]:
    """In ems, by sign and by whether it joins the one before and the one after."""
    font = TTFont(io.BytesIO(_file(bold)))
    advances = {}
    for code, glyph in sorted(font.getBestCmap().items()):
        shape, *parts = unicodedata.decomposition(chr(code)).split() or [""]
        ems = font["hmtx"][glyph][0] / font["head"].unitsPerEm
        advances[chr(code), 0, 0] = ems
        if shape in _SHAPES and len(parts) == 1:
            advances[chr(int(parts[0], 16)), *_SHAPES[shape]] = ems
    return advances | {(_LAM_ALEF, 1, 0): advances["\ufefc", 0, 0]}


def width(text: str, bold: bool = False) -> float:
    """In ems. Kerning is left out."""
    advances, total, joined = _advances(bold), 0.0, 0
    signs = "".join(sign for sign in text if unicodedata.category(sign) != "Mn")
    signs = re.sub("ل[اأإآ]", _LAM_ALEF, signs)
    for sign, after in zip(signs, [*signs[1:], " "], strict=False):
        joins = int((sign, 0, 1) in advances and (after, 1, 0) in advances)
        total += advances.get((sign, joined, joins), advances.get((sign, 0, 0), _OTHER))
        joined = joins
    return total


def embed(document: Any) -> None:
    old = next(r for r in document.part.rels.values() if r.reltype == RELATIONSHIP_TYPE.FONT_TABLE)
    fonts = etree.fromstring(f'<w:fonts xmlns:w="{NAMESPACE}"/>')
    table = Fetched.of_tree("fontTable.xml", old.target_part.content_type, fonts)
    del document.part.rels[old.rId]
    document.part.relate_to(table, RELATIONSHIP_TYPE.FONT_TABLE)
    child(entry := child(fonts, "font", name=FACE), "altName", _FALLBACK)
    for n, tag in enumerate(("embedRegular", "embedBold")):
        # The format wants the first 32 bytes masked with a key, which it reads from the end.
        key, data = uuid.uuid5(uuid.NAMESPACE_OID, tag), _file(bool(n))
        masked = bytes(a ^ b for a, b in zip(data, key.bytes[::-1] * 2, strict=False)) + data[32:]
        part = Fetched(f"fonts/font{n + 1}.odttf", _OBFUSCATED, partial(bytes, masked))
        link = table.relate_to(part, RELATIONSHIP_TYPE.FONT)
        child(entry, tag, fontKey=f"{{{str(key).upper()}}}").set(LINK, link)
