"""Makes the face of our Word files from two versions of Noto Naskh Arabic.

    python -m scripts.word_face regular|bold OLD.ttf NEW.ttf

OLD is 2.004, which has one glyph for each letter, so that a PDF exported from the Word file can be
searched. It has no Latin letters and few signs, and draws Persian's 4, 6 and 7 as Urdu does. Those
come from NEW, which is 2.021. The result has a name of its own, or an installed copy would be used.
"""

import sys
from pathlib import Path

from fontTools.pens.recordingPen import DecomposingRecordingPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTFont

from persian_ocr.write.word import font

_FAMILY, _UNIQUE, _FULL, _POSTSCRIPT, _TYPOGRAPHIC = 1, 3, 4, 6, 16  # entries of the name table
_PERSIAN_DIGITS = range(0x6F0, 0x6FA)


def _borrow(face: TTFont, other: TTFont) -> None:
    own, shapes = dict(face.getBestCmap()), other.getGlyphSet()
    order, outlines, advances = list(face.getGlyphOrder()), face["glyf"], face["hmtx"]
    for code, glyph in other.getBestCmap().items():
        lacking = code not in own and (code < 0x300 or 0x1E00 <= code < 0x2400)
        if lacking or code in _PERSIAN_DIGITS:
            shapes[glyph].draw(drawing := DecomposingRecordingPen(shapes))
            drawing.replay(pen := TTGlyphPen(None))
            order.append(name := f"borrowed{code:04X}")
            outlines[name], advances[name] = pen.glyph(), other["hmtx"][glyph]
            for table in face["cmap"].tables:
                table.cmap[code] = name
    face.setGlyphOrder(order)


def main() -> None:
    weight, old, new = sys.argv[1:]
    face = TTFont(old, recalcTimestamp=False)
    _borrow(face, TTFont(new))
    full = f"{font.FACE} {weight.title()}"
    compact = f"{font.FACE.replace(' ', '')}-{weight.title()}"
    names = {_FAMILY: font.FACE, _TYPOGRAPHIC: font.FACE, _FULL: full}
    for record in face["name"].names:
        if name := (names | {_UNIQUE: compact, _POSTSCRIPT: compact}).get(record.nameID):
            record.string = name
    face.save(Path(font.__file__).with_name(f"naskh-{weight}.ttf"))


if __name__ == "__main__":
    main()
