"""A PDF font's map from its codes to Unicode, and a way to learn which code stands where on a page."""

import io
import re
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

import pikepdf
from pikepdf import Dictionary, Object, Pdf

from persian_ocr.load.pdf_objects import page_alone
from persian_ocr.load.pdf_runs import Change, Run, is_wide, rewrite_runs

FIRST_TRACER = 0x4E00  # ideographs: no reader reorders, joins or decomposes them
_TRACERS = 20_000
_CMAP = """/CIDInit /ProcSet findresource begin 12 dict begin begincmap
/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def
/CMapName /Adobe-Identity-UCS def /CMapType 2 def
1 begincodespacerange <{first}> <{last}> endcodespacerange
{tables}
endcmap CMapName currentdict /CMap defineresource pop end end
"""


@dataclass(frozen=True)
class Glyph:
    font: int  # its number on the page
    painted: bool
    code: int


def cmap(meanings: dict[int, str], wide: bool) -> bytes:
    digits = 4 if wide else 2
    pairs = (
        f"<{code:0{digits}X}> <{text.encode('utf-16-be', 'surrogatepass').hex()}>"
        for code, text in meanings.items()
    )
    tables = (
        f"{len(table)} beginbfchar\n" + "\n".join(table) + "\nendbfchar"
        for table in iter(lambda: list(islice(pairs, 100)), [])
    )
    return _CMAP.format(first="0" * digits, last="F" * digits, tables="\n".join(tables)).encode()


def _text(digits: str) -> str:
    return bytes.fromhex(digits.zfill(-(-len(digits) // 4) * 4)).decode(
        "utf-16-be", "surrogatepass"
    )


def _entries(source: str) -> Iterator[tuple[int, str]]:
    source = re.sub(r"<[^<>]*>", lambda match: "".join(match[0].split()), source)
    for kind, table in re.findall(r"beginbf(char|range)(.*?)endbf", source, re.DOTALL):
        if kind == "char":
            yield from ((int(a, 16), _text(b)) for a, b in re.findall(r"<(\w+)>\s*<(\w*)>", table))
            continue
        for low, high, to in re.findall(r"<(\w+)>\s*<(\w+)>\s*(<\w+>|\[[^]]*])", table):
            codes = range(int(low, 16), min(int(high, 16), 0xFFFF) + 1)
            texts = [_text(digits) for digits in re.findall(r"<(\w*)>", to)]
            if to[0] == "<":
                texts = [texts[0][:-1] + chr(ord(texts[0][-1]) + n) for n in range(len(codes))]
            yield from zip(codes, texts, strict=False)


def meanings_of(font: Object) -> dict[int, str]:
    """The font's ToUnicode map, as far as it can be read."""
    found: dict[int, str] = {}
    if isinstance(table := font.get("/ToUnicode"), pikepdf.Stream):
        with suppress(ValueError, pikepdf.PdfError):
            found.update(_entries(table.read_bytes().decode("latin-1")))
    return found


class Recoded:
    """A copy of a font that draws the same. `finish` gives it the `meanings` gathered by then."""

    def __init__(self, pdf: Pdf, font: Object) -> None:
        self._map, self.meanings = pdf.make_stream(b""), dict[int, str]()
        self.font = pdf.make_indirect(Dictionary(dict(font.items()) | {"/ToUnicode": self._map}))

    def finish(self) -> None:
        self._map.write(cmap(self.meanings, is_wide(self.font)))


def traced_page(source: Pdf, number: int, each_use: bool = False) -> tuple[bytes, list[Glyph]]:
    """A one-page PDF in which each glyph maps to a unique code point, and the list of those glyphs.

    The code point is `FIRST_TRACER` plus the glyph's index in the list, so extracting the text
    shows which glyph stands where.

    With `each_use`, every occurrence of a glyph gets its own entry, in the page's order. This is
    slow, as it copies a font for each use of its commonest code.
    """
    glyphs, fonts, uses = list[Glyph](), dict[tuple[int, bool, int], Recoded](), Counter[Glyph]()
    with page_alone(source, number) as single:

        def trace(run: Run) -> Change:
            shown = [Glyph(run.number, run.painted, code) for code in run.codes]
            if (key := (run.number, run.painted, uses[shown[0]] if shown else 0)) not in fonts:
                fonts[key] = Recoded(single, run.font)
            uses.update(shown * each_use)
            for glyph in shown:
                if glyph.code not in fonts[key].meanings and len(glyphs) < _TRACERS:
                    fonts[key].meanings[glyph.code] = chr(FIRST_TRACER + len(glyphs))
                    glyphs.append(glyph)
            return Change(fonts[key].font)

        rewrite_runs(single, single.pages[0], trace, range(sys.maxsize * each_use))
        for font in fonts.values():
            font.finish()
        single.save(file := io.BytesIO())
    return file.getvalue(), glyphs
