"""Writes a document's searchable PDF from its finished pages.

It is imported only for that format.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from pathlib import Path

import pikepdf

from persian_ocr.archive.outputs import Outputs
from persian_ocr.archive.plan import Book
from persian_ocr.archive.settings import Settings
from persian_ocr.archive.state import State
from persian_ocr.document.flow import Flow
from persian_ocr.errors import Cause, InputError
from persian_ocr.load import is_pdf
from persian_ocr.page import Line, Page, number_of
from persian_ocr.write.pdf.document import Leaf, write_pdf
from persian_ocr.write.pdf.old_text import TextEdit

_UNCONFIRMED = "\ufffc"  # ends a word of ours where the page's kept text says something else


def _is_pdf(path: Path) -> bool:
    try:
        return is_pdf(path)
    except InputError:
        return False


def _edit(book: Book, state: State, number: int) -> TextEdit:
    return TextEdit.decoded(state.parts(book.document.stem, number, "old").get("edit", b"{}"))


def _marked(page: Page | None, edit: TextEdit) -> Page | None:
    if not page or not (differing := set(edit.unwritten) - set(edit.confirmed)):
        return page
    numbers = count()

    def marked(lines: tuple[Line, ...]) -> tuple[Line, ...]:
        return tuple(
            replace(
                line,
                words=tuple(
                    replace(word, text=word.text + _UNCONFIRMED * (next(numbers) in differing))
                    for word in line.words
                ),
            )
            for line in lines
        )

    regions = (
        replace(
            r,
            lines=marked(r.lines),
            cells=tuple(replace(c, lines=marked(c.lines)) for c in r.cells),
        )
        for r in page.regions
    )
    return replace(page, regions=tuple(regions))


def _headings(book: Book, state: State) -> dict[str, list[tuple[int, str]]]:
    """The headings for the bookmarks, by the name of the written page.

    Where a page keeps its own text, a heading counts only if that text agrees.
    """
    cleaned = set[str]()

    def pages() -> Iterator[tuple[int, Page | None]]:
        for _, _, n in book.pages:
            result = state.page(book.document.stem, n)[0]
            cleaned.update(page.name for page in result.cleaned)
            own = result.cleaned or [_marked(result.page, _edit(book, state, n))]
            yield from ((n, page) for page in own)

    headings = defaultdict(list)
    for name, heading in Flow(pages).headings():
        if _UNCONFIRMED not in heading.text:
            written = name if name in cleaned else f"{number_of(name):04}"
            headings[written].append((heading.level, heading.text))
    return headings


def write_searchable(
    book: Book, state: State, settings: Settings, outputs: Outputs
) -> list[Path] | None:
    """Writes the PDF, and returns the inputs whose signatures it broke; None if there was no page."""
    stem, inputs = book.document.stem, book.document.inputs
    pdfs, headings = dict.fromkeys(filter(_is_pdf, inputs)), _headings(book, state)

    def pictures() -> Iterator[bytes]:
        parts = (state.parts(stem, n, "pdf") for _, _, n in book.pages)
        return (part[name] for part in parts for name in sorted(part))

    def leaves() -> Iterator[Leaf]:
        for path, index, number in book.pages:
            result = state.page(stem, number)[0]
            source = path if path in pdfs else None
            if result.status == "dropped":
                yield Leaf(index, source=source, dropped=True)
            elif result.cleaned and result.page:
                for n, page in enumerate(result.cleaned):
                    titles = tuple(headings[page.name])
                    yield Leaf(
                        index, page, True, source, headings=titles, cut_from=(result.page, n)
                    )
            else:
                yield Leaf(
                    index,
                    None if result.status == "kept" else result.page,
                    bool(state.parts(stem, number, "pdf")),
                    source,
                    _edit(book, state, number),
                    tuple(headings[f"{number:04}"]),
                )

    results = ((path, state.page(stem, number)[0]) for path, _, number in book.pages)
    if not any(
        result.page or (result.error and path in pdfs and result.exit_code != InputError.exit_code)
        for path, result in results
    ) and not any(pictures()):
        return None
    try:
        with outputs.replacing(book.document.outputs["pdf"]) as file:
            edits = len(inputs) == 1 and bool(pdfs)
            how = settings.password, settings.deskew, settings.pdfa
            return write_pdf(file, leaves(), pictures(), list(pdfs), edits, *how)
    except (pikepdf.PdfError, pikepdf.PasswordError, IndexError) as error:
        raise InputError(
            f"{next(iter(pdfs), inputs[0])}: the PDF is too damaged to add text to ({error}). Repair it with qpdf.",
            cause=Cause.DAMAGED,
        ) from error
