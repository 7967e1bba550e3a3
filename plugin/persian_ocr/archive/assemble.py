"""A document's outputs, from its finished pages. They stream from the state one at a time."""

import json
import logging
import os
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from persian_ocr.archive import atomic
from persian_ocr.archive.outputs import Outputs
from persian_ocr.archive.paths import relative
from persian_ocr.archive.plan import Book, Document
from persian_ocr.archive.settings import BY_PAGE, EDITABLE, Settings
from persian_ocr.archive.state import State
from persian_ocr.archive.task import Result
from persian_ocr.errors import InputError, NoTableError
from persian_ocr.load import is_pdf
from persian_ocr.write import json_pages
from persian_ocr.write.alto import alto
from persian_ocr.write.entry import Entry
from persian_ocr.write.hocr import hocr
from persian_ocr.write.page_xml import page_xml
from persian_ocr.write.text import plain_text

log = logging.getLogger(__name__)


def _results(book: Book, state: State) -> Iterator[tuple[Path, int, Result, list[Path]]]:
    for path, _, number in book.pages:
        yield path, number, *state.page(book.document.stem, number)


def _entry(book: Book, path: Path, result: Result, written: list[Path]) -> Entry:
    assert result.page
    files = book.document.files
    beside = [file for file in written if file.parent.name == files.name]
    pictures, tracings = (
        {f.stem: f"{files.name}/{f.name}" for f in beside if f.suffix == suffix}
        for suffix in (".png", ".svg")
    )
    image = (
        pictures.pop(f"p{result.page.number:04}", None)
        or Path(relative(path.resolve(), files.parent.resolve())).as_posix()
    )
    return Entry(result.page, image, pictures, tracings, result.dpi, path.stat().st_mtime)


def _entries(book: Book, state: State) -> Iterator[Entry]:
    return (
        _entry(book, path, result, written)
        for path, _, result, written in _results(book, state)
        if result.page
    )


def _json(book: Book, state: State) -> Iterator[bytes]:
    records = (
        json_pages.page_record(_entry(book, path, result, written))
        if result.page
        else json_pages.failure_record(number, result.error)
        for path, number, result, written in _results(book, state)
    )
    return atomic.json_list(json_pages.HEAD, "pages", records)


def _title(document: Document) -> str:
    return document.inputs[0].name if len(document.inputs) == 1 else document.stem.name


def _editable(kind: str, file: BinaryIO, book: Book, state: State, title: str | None) -> None:
    from persian_ocr.archive.editable import write_editable
    from persian_ocr.write.figures import About

    date = max(path.stat().st_mtime for path, _, result, _ in _results(book, state) if result.page)
    write_editable(
        kind,
        file,
        book.document,
        lambda: ((number, result.page) for _, number, result, _ in _results(book, state)),
        About(title or book.document.stem.name, date),
        lambda number, name: state.parts(book.document.stem, number, "figures").get(name),
    )


def _review(book: Book, state: State) -> Iterator[bytes]:
    from persian_ocr.write.review.page import review_page

    pages = (
        (result.page, state.parts(book.document.stem, number, "html"))
        for _, number, result, _ in _results(book, state)
        if result.page
    )
    return review_page(_title(book.document), pages)


def _write(kind: str, file: BinaryIO, book: Book, state: State, settings: Settings) -> None:
    """Any format but PDF, into one file."""
    if kind in (*EDITABLE, "xlsx") or (kind == "txt" and settings.options.reflow):
        return _editable(kind, file, book, state, settings.title)
    writers = {
        "txt": lambda: plain_text(result.page for _, _, result, _ in _results(book, state)),
        "hocr": lambda: hocr(_entries(book, state)),
        "alto": lambda: alto(_entries(book, state)),
        "page": lambda: map(page_xml, _entries(book, state)),
        "html": lambda: _review(book, state),
        "json": lambda: _json(book, state),
    }
    file.writelines(writers[kind]())


def _is_pdf(path: Path) -> bool:
    try:
        return is_pdf(path)
    except InputError:
        return False


def _pdf(book: Book, state: State, settings: Settings, outputs: Outputs) -> bool:
    """Whether there was anything to write."""
    import pikepdf

    from persian_ocr.document.flow import Flow
    from persian_ocr.write.pdf.document import Leaf, write_pdf
    from persian_ocr.write.pdf.old_text import TextEdit

    stem, inputs = book.document.stem, book.document.inputs
    pdfs = dict.fromkeys(filter(_is_pdf, inputs))

    headings = defaultdict(list)
    for number, heading in Flow(
        lambda: ((n, result.page) for _, n, result, _ in _results(book, state))
    ).headings():
        headings[number].append((heading.level, heading.text))

    def pictures() -> Iterator[bytes]:
        return (part for _, _, n in book.pages for part in state.parts(stem, n, "pdf").values())

    def leaves() -> Iterator[Leaf]:
        for path, index, number in book.pages:
            result = state.page(stem, number)[0]
            page = None if result.status == "kept" else result.page
            has_picture, source = (
                bool(state.parts(stem, number, "pdf")),
                path if path in pdfs else None,
            )
            edit = state.parts(stem, number, "old").get("edit")
            yield Leaf(
                index,
                page,
                has_picture,
                source,
                TextEdit.decoded(edit or b"{}"),
                tuple(headings[number]),
            )

    if not any(
        result.status != "failed" or (path in pdfs and result.exit_code != InputError.exit_code)
        for path, _, result, _ in _results(book, state)
    ) and not any(pictures()):
        return False
    try:
        with outputs.replacing(book.document.outputs["pdf"]) as file:
            edits = len(inputs) == 1 and bool(pdfs)
            write_pdf(
                file, leaves(), pictures(), list(pdfs), edits, settings.password, settings.deskew
            )
    except (pikepdf.PdfError, pikepdf.PasswordError, IndexError) as error:
        raise InputError(
            f"{next(iter(pdfs), inputs[0])}: the PDF is too damaged to add text to ({error}). Repair it with qpdf."
        ) from error
    return True


def _crop_lists(book: Book, state: State, folder: Path, outputs: Outputs) -> list[Path]:
    def places() -> Iterator[dict[str, object]]:
        return (
            p
            for _, _, n in book.pages
            for part in state.parts(book.document.stem, n, "map").values()
            for p in json.loads(part)
        )

    outputs.write(
        folder / "list.txt",
        (os.fsencode(folder.resolve() / str(place["file"])) + b"\n" for place in places()),
    )
    outputs.write(folder / "map.json", atomic.json_list({"format": 1}, "crops", places()))
    return [folder / "list.txt", folder / "map.json"]


def assemble(book: Book, state: State, settings: Settings, outputs: Outputs) -> list[Path]:
    """The files written. Where no page could be read there are none."""
    document, written = book.document, list[Path]()
    if "pdf" in document.outputs and _pdf(book, state, settings, outputs):
        written.append(document.outputs["pdf"])
    if not any(result.page for _, _, result, _ in _results(book, state)):
        return written
    for kind, path in document.outputs.items():
        if kind in BY_PAGE and path != atomic.STDOUT:
            for entry in _entries(book, state):
                written.append(
                    path if book.total == 1 else document.page_file(kind, entry.page.number)
                )
                outputs.write(written[-1], [page_xml(entry)] if kind == "page" else alto([entry]))
        elif kind != "pdf":
            try:
                with outputs.replacing(path) as file:
                    _write(kind, file, book, state, settings)
                written.append(path)
            except NoTableError as error:
                if (
                    len(document.outputs) == 1 and document.name == Path()
                ):  # it was all that was asked for
                    raise InputError(f"{document.inputs[0]}: {error}") from error
                log.warning("%s: %s", document.inputs[0], error)
    if settings.crops:
        written += _crop_lists(book, state, settings.crops / document.name, outputs)
    return written
