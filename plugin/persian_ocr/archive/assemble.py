"""A document's outputs, from its finished pages. They stream from the state one at a time."""

import json
import logging
import os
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
from persian_ocr.page import Page, number_of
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


def _leaves(book: Book, state: State) -> Iterator[tuple[int, Page | None]]:
    """The pages that are written, and None for each that failed.

    Dropped pages leave no gap in the numbers.
    """
    dropped = 0
    for _, number, result, _ in _results(book, state):
        if result.status == "dropped":
            dropped += 1
        else:
            yield from ((number - dropped, page) for page in result.pages or [None])


def _entries_of(book: Book, path: Path, result: Result, written: list[Path]) -> Iterator[Entry]:
    files = book.document.files
    beside = [file for file in written if file.parent.name == files.name]
    pictures, tracings = (
        {f.stem: f"{files.name}/{f.name}" for f in beside if f.suffix == suffix}
        for suffix in (".png", ".svg")
    )
    for page in result.pages:
        image = (
            pictures.pop(f"p{page.name}", None)
            or Path(relative(path.resolve(), files.parent.resolve())).as_posix()
        )
        yield Entry(page, image, pictures, tracings, page.dpi, path.stat().st_mtime)


def _entries(book: Book, state: State) -> Iterator[Entry]:
    for path, _, result, written in _results(book, state):
        yield from _entries_of(book, path, result, written)


def _json(book: Book, state: State) -> Iterator[bytes]:
    def records() -> Iterator[json_pages.Record]:
        for path, number, result, written in _results(book, state):
            yield from map(json_pages.page_record, _entries_of(book, path, result, written))
            if result.status == "failed":
                yield json_pages.failure_record(number, result.error)

    return atomic.json_list(json_pages.HEAD, "pages", records())


def _title(document: Document) -> str:
    return document.inputs[0].name if len(document.inputs) == 1 else document.stem.name


def _editable(kind: str, file: BinaryIO, book: Book, state: State, settings: Settings) -> None:
    from persian_ocr.archive.editable import write_editable
    from persian_ocr.write.figures import About

    date = max(path.stat().st_mtime for path, _, result, _ in _results(book, state) if result.page)
    write_editable(
        kind,
        file,
        book.document,
        lambda: _leaves(book, state),
        About(settings.title or book.document.stem.name, date),
        lambda page, name: state.parts(book.document.stem, number_of(page), "figures").get(name),
        settings.options.word_layout,
    )


def _review(book: Book, state: State) -> Iterator[bytes]:
    from persian_ocr.write.review.page import review_page

    pages = (
        (page, state.parts(book.document.stem, number, f"html{page.label}"))
        for _, number, result, _ in _results(book, state)
        for page in result.pages
    )
    return review_page(_title(book.document), pages)


def _write(kind: str, file: BinaryIO, book: Book, state: State, settings: Settings) -> None:
    """Any format but PDF, into one file."""
    if kind in (*EDITABLE, "xlsx") or (kind == "txt" and settings.options.reflow):
        return _editable(kind, file, book, state, settings)
    if kind == "tif":
        from persian_ocr.write.tiff import write_tiff

        parts = (state.parts(book.document.stem, n, "tif") for _, _, n in book.pages)
        pages = (part[name] for part in parts for name in sorted(part))
        return write_tiff(file, pages, str(book.document.inputs[0]))
    writers = {
        "txt": lambda: plain_text(page for _, page in _leaves(book, state)),
        "hocr": lambda: hocr(_entries(book, state)),
        "alto": lambda: alto(_entries(book, state)),
        "page": lambda: map(page_xml, _entries(book, state)),
        "html": lambda: _review(book, state),
        "json": lambda: _json(book, state),
    }
    file.writelines(writers[kind]())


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


def _all_but_pdf(book: Book, state: State, settings: Settings, outputs: Outputs) -> list[Path]:
    document, written = book.document, list[Path]()
    if document.outputs.get("page") == atomic.STDOUT and len(list(_entries(book, state))) > 1:
        raise InputError(
            f"{document.inputs[0]}: PAGE holds one page, and this spread has two. Name an output file."
        )
    for kind, path in document.outputs.items():
        if kind in BY_PAGE and path != atomic.STDOUT:
            for entry in _entries(book, state):
                alone = book.total == 1 and not entry.page.label
                written.append(path if alone else document.page_file(kind, entry.page.name))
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
                    raise InputError(f"{document.inputs[0]}: {error}", cause=error.cause) from error
                log.warning("%s: %s", document.inputs[0], error)
    if settings.crops:
        written += _crop_lists(book, state, settings.crops / document.name, outputs)
    return written


def assemble(
    book: Book, state: State, settings: Settings, outputs: Outputs
) -> tuple[list[Path], list[Path]]:
    """The files written, and the inputs whose signatures the PDF breaks.

    Where no page could be read there are no files. The PDF is last, as it may be refused.
    """
    read = any(r.page or r.status == "cleaned" for _, _, r, _ in _results(book, state))
    written = _all_but_pdf(book, state, settings, outputs) if read else []
    if "pdf" in book.document.outputs:
        from persian_ocr.archive.searchable import write_searchable

        if (signed := write_searchable(book, state, settings, outputs)) is not None:
            return [*written, book.document.outputs["pdf"]], signed
    return written, []
