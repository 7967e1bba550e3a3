"""Taking a page's old text out of every reader's reach, with the page looking the same.

Text that cannot be seen is deleted. Text that shows must stay, so its fonts get a map that turns
each of their codes into a space.
"""

import zlib
from typing import Any

import pikepdf
from pikepdf import Dictionary, Name, Object, Pdf

from persian_ocr.write.pdf.editing import own_resources

_SHOWING = ("Tj", "TJ", "'", '"')
_INVISIBLE = 3
_DEEPEST = 12  # forms within forms; a damaged file may make a loop of them
_CMAP = """/CIDInit /ProcSet findresource begin 12 dict begin begincmap
/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def
/CMapName /Adobe-Identity-UCS def /CMapType 2 def
1 begincodespacerange <{first}> <{last}> endcodespacerange
{ranges}
endcmap CMapName currentdict /CMap defineresource pop end end
"""


def _spaces(wide: bool) -> bytes:
    """A map of all one-byte or two-byte codes. A range would count upwards, so each is listed."""
    highs = [f"{n:02X}" for n in range(256)] if wide else [""]
    ranges = (f"1 beginbfrange <{n}00> <{n}FF> [{'<0020>' * 256}] endbfrange" for n in highs)
    text = _CMAP.format(first=f"{highs[0]}00", last=f"{highs[-1]}FF", ranges="\n".join(ranges))
    return zlib.compress(text.encode())


class OldText:
    """For one PDF. Whatever is changed is copied first, since pages that keep their text may share it."""

    def __init__(self, pdf: Pdf) -> None:
        self._pdf, self._maps = pdf, dict[bool, Object]()
        self._fonts: dict[tuple[int, int], Object] = {}

    def remove(self, sheet: pikepdf.Page, how: str) -> None:
        """`how` is "invisible"; "all", where none of it shows; or "silence", which does both."""
        if (content := self._content(sheet.obj, how)) is not None:
            sheet.obj.Contents = self._pdf.make_stream(content)

    def _silent(self, font: Object) -> Object:
        if not font.is_indirect or font.objgen not in self._fonts:
            if (wide := font.get("/Subtype") == Name.Type0) not in self._maps:
                self._maps[wide] = self._pdf.make_stream(_spaces(wide), Filter=Name.FlateDecode)
            copy = Dictionary(dict(font.items()) | {"/ToUnicode": self._maps[wide]})
            self._fonts[font.objgen] = self._pdf.make_indirect(copy)
        return self._fonts[font.objgen]

    def _form(self, holder: Object, name: Name, how: str, mode: int, depth: int) -> bool:
        """Whether the named form was changed."""
        form = holder.get("/Resources", Dictionary()).get("/XObject", Dictionary()).get(name)
        if form is None or form.get("/Subtype") != Name.Form or depth >= _DEEPEST:
            return False
        entries = {k: v for k, v in form.items() if k not in ("/Filter", "/DecodeParms", "/Length")}
        copy = self._pdf.make_stream(form.read_bytes(), entries)
        if (content := self._content(copy, how, mode, depth + 1)) is not None:
            copy.write(content)
            own_resources(holder, "/XObject")[name] = copy
        return content is not None

    def _content(self, holder: Object, how: str, mode: int = 0, depth: int = 0) -> bytes | None:
        """A page's or form's new content; None if nothing in it changes."""
        kept: list[Any] = []
        saved, changed = [], False
        if how == "silence" and "/Font" in holder.get("/Resources", Dictionary()):
            fonts, changed = own_resources(holder, "/Font"), True
            for key, font in list(fonts.items()):
                fonts[key] = self._silent(font) if isinstance(font, Dictionary) else font
        for step in pikepdf.parse_content_stream(holder):
            name = str(step.operator)
            arguments: Any = step.operands
            if name == "q":
                saved.append(mode)
            elif name == "Q" and saved:
                mode = saved.pop()
            elif name == "Tr":
                mode = int(arguments[0])
            elif name in _SHOWING and (how == "all" or mode == _INVISIBLE):
                changed = True
                if name in ("'", '"'):  # these also move to the next line
                    kept.append(([], pikepdf.Operator("T*")))
                continue
            elif name == "BDC" and how != "invisible" and _replaces_text(arguments[-1]):
                del arguments[-1]["/ActualText"]
                changed = True
            elif name == "Do":
                changed |= self._form(holder, arguments[0], how, mode, depth)
            kept.append(step)
        return pikepdf.unparse_content_stream(kept) if changed else None


def _replaces_text(properties: Object) -> bool:
    return isinstance(properties, Dictionary) and "/ActualText" in properties
