"""Repairs a page's old text, or makes it unsearchable ("silences" it), with no visible change."""

import io
import json
import unicodedata
from dataclasses import asdict, dataclass, replace

import pikepdf
from pikepdf import Pdf

from persian_ocr.load.pdf_codes import Recoded, meanings_of
from persian_ocr.load.pdf_objects import page_alone
from persian_ocr.load.pdf_runs import Change, Run, rewrite_runs
from persian_ocr.page import Line, Page

_PERSIAN = str.maketrans("يىك", "ییک")


@dataclass(frozen=True)
class TextEdit:
    """What is done to one page. Fonts go by their numbers on it."""

    silenced: tuple[tuple[int, bool], ...] = ()  # a font, where it is painted or where it is not
    persian: tuple[int, ...] = ()  # fonts whose Arabic yeh and kaf become Persian's
    digits: tuple[tuple[int, int, str], ...] = ()  # a font, a code, and what that really shows
    unwritten: tuple[int, ...] = ()  # our words, by number, that the old text still stands for
    confirmed: tuple[int, ...] = ()  # those of them that it spells as we do
    glyphs: tuple[
        tuple[int, int], ...
    ] = ()  # half-open ranges of glyphs, by number, to be silenced

    @property
    def changes_old_text(self) -> bool:
        return bool(self.silenced or self.persian or self.digits or self.glyphs)

    @property
    def cuts(self) -> set[int]:
        """The glyphs at which a run must start."""
        return {edge for span in self.glyphs for edge in span}

    def encoded(self) -> bytes:
        return json.dumps(asdict(self)).encode()

    @classmethod
    def decoded(cls, data: bytes) -> "TextEdit":
        def frozen(value: object) -> object:
            return tuple(map(frozen, value)) if isinstance(value, list) else value

        fields: dict[str, tuple[object, ...]] = json.loads(data)
        return cls(**{name: frozen(value) for name, value in fields.items()})  # type: ignore[arg-type]

    def lines_to_write(self, page: Page) -> list[Line]:
        lines, start, unwritten = [], 0, set(self.unwritten)
        for line in page.lines:
            words = tuple(w for n, w in enumerate(line.words, start) if n not in unwritten)
            lines += [replace(line, words=words)] * bool(words)
            start += len(line.words)
        return lines


def in_persian(text: str) -> str:
    """The text with Arabic yeh and kaf, in any shaped form, replaced by Persian's."""
    plain = (unicodedata.normalize("NFKC", sign) for sign in text)
    return "".join(
        mended if (mended := letters.translate(_PERSIAN)) != letters else sign
        for sign, letters in zip(text, plain, strict=True)
    )


def edit_text(pdf: Pdf, sheet: pikepdf.Page, edit: TextEdit) -> None:
    """Applies the edit. Silenced text extracts as spaces, and is deleted where it paints and moves
    nothing.
    """
    fonts: dict[tuple[int, bool], Recoded] = {}
    corrected = {number for span in edit.glyphs for number in range(*span)}

    def choose(run: Run) -> Change | None:
        silent = (run.number, run.painted) in edit.silenced or run.first in corrected
        digits = {code: digit for font, code, digit in edit.digits if font == run.number}
        respell = in_persian if run.number in edit.persian else str
        if not (silent or digits or run.number in edit.persian):
            return None
        if (key := (run.number, silent)) not in fonts:
            fonts[key] = Recoded(pdf, run.font)
            if not silent:
                old = meanings_of(run.font)
                fonts[key].meanings = {code: respell(text) for code, text in old.items()} | digits
        if silent:
            fonts[key].meanings |= dict.fromkeys(run.codes, " ")
            return Change(fonts[key].font, unwanted=True)
        return Change(fonts[key].font, None if digits.keys() & run.codes else respell)

    if edit.changes_old_text:
        rewrite_runs(pdf, sheet, choose, edit.cuts)
    for font in fonts.values():
        font.finish()


def before_and_after(source: Pdf, number: int, edit: TextEdit) -> tuple[bytes, bytes]:
    """One page as a PDF: as it is, and edited."""
    with page_alone(source, number) as single:
        if edit.cuts:  # pdfium snaps glyphs to pixels run by run, so both must have the same runs
            rewrite_runs(single, single.pages[0], lambda _: None, edit.cuts)
        single.save(before := io.BytesIO())
        edit_text(single, single.pages[0], edit)
        single.save(after := io.BytesIO())
    return before.getvalue(), after.getvalue()
