"""Writes the font of the PDF text layer: an empty glyph of each width that a code can have.

Ghostscript takes widths from the font itself, and splits words wherever the PDF states others.
"""

from pathlib import Path

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen

from persian_ocr.write.pdf.layer import MOST_STEPS, WIDTH_STEP

TARGET = Path(__file__).parents[2] / "plugin/persian_ocr/write/pdf/glyphless.ttf"


def main() -> None:
    # An outline that encloses nothing, but gives readers a height to select by.
    pen = TTGlyphPen(None)
    pen.moveTo((0, -250))
    pen.lineTo((0, 750))
    pen.lineTo((500, 750))
    pen.lineTo((0, 750))
    pen.closePath()
    widths = {f"w{n}": n * WIDTH_STEP for n in range(MOST_STEPS + 1)}
    builder = FontBuilder(1000)
    builder.setupGlyphOrder([".notdef", *widths])
    builder.setupCharacterMap({})
    builder.setupGlyf(
        {
            ".notdef": TTGlyphPen(None).glyph(),
            **dict.fromkeys(widths, pen.glyph()),
            "w0": TTGlyphPen(None).glyph(),
        }
    )
    builder.setupHorizontalMetrics(
        {".notdef": (0, 0), **{name: (n, 0) for name, n in widths.items()}}
    )
    builder.setupHorizontalHeader(ascent=750, descent=-250)
    builder.setupNameTable({"familyName": "GlyphLessFont", "styleName": "Regular"})
    builder.setupOS2(fsType=0)
    builder.setupPost(keepGlyphNames=False)
    builder.save(TARGET)


if __name__ == "__main__":
    main()
