"""Writes the font of the PDF text layer: one empty glyph, which every code maps to."""

from pathlib import Path

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen

TARGET = Path(__file__).parents[2] / "plugin/persian_ocr/write/pdf/glyphless.ttf"


def main() -> None:
    # An outline that encloses nothing, but gives readers a height to select by.
    pen = TTGlyphPen(None)
    pen.moveTo((0, -250))
    pen.lineTo((0, 750))
    pen.lineTo((500, 750))
    pen.lineTo((0, 750))
    pen.closePath()
    builder = FontBuilder(1000)
    builder.setupGlyphOrder([".notdef", "blank"])
    builder.setupCharacterMap({})
    builder.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "blank": pen.glyph()})
    builder.setupHorizontalMetrics({".notdef": (0, 0), "blank": (500, 0)})
    builder.setupHorizontalHeader(ascent=750, descent=-250)
    builder.setupNameTable({"familyName": "GlyphLessFont", "styleName": "Regular"})
    builder.setupOS2(fsType=0)
    builder.setupPost()
    builder.save(TARGET)


if __name__ == "__main__":
    main()
