"""A document's outputs, from its finished pages. They stream from the state one at a time."""

import json
import os
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from persian_ocr.archive import atomic
from persian_ocr.archive.plan import Document
from persian_ocr.archive.settings import BY_PAGE, Settings
from persian_ocr.archive.state import State
from persian_ocr.archive.task import Result
from persian_ocr.errors import InputError
from persian_ocr.load import is_pdf
from persian_ocr.write.alto import alto
from persian_ocr.write.entry import Entry
from persian_ocr.write.hocr import hocr
from persian_ocr.write.page_xml import page_xml
from persian_ocr.write.text import plain_text


@dataclass(frozen=True)
class Book:
    """A document, with the pages of it that this run reads."""

    document: Document
    pages: list[tuple[Path, int, int]]  # file, page in it, page in the output
    total: int  # chosen or not

    @property
    def edits_pdf(self) -> bool:
        inputs = self.document.inputs
        try:
            return "pdf" in self.document.outputs and len(inputs) == 1 and is_pdf(inputs[0])
        except InputError:
            return False


def _results(book: Book, state: State) -> Iterator[tuple[Path, int, Result, list[Path]]]:
    for path, _, number in book.pages:
        yield path, number, *state.page(book.document.stem, number)


def _entries(book: Book, state: State) -> Iterator[Entry]:
    files = book.document.files
    for path, number, result, written in _results(book, state):
        if result.page:
            own = [file for file in written if file.parent.name == files.name]
            pictures, tracings = (
                {f.stem: f"{files.name}/{f.name}" for f in own if f.suffix == suffix}
                for suffix in (".png", ".svg")
            )
            image = (
                pictures.pop(f"p{number:04}", None)
                or Path(os.path.relpath(path.resolve(), files.parent.resolve())).as_posix()
            )
            yield Entry(result.page, image, pictures, tracings, result.dpi, path.stat().st_mtime)


def _pdf(book: Book, state: State, settings: Settings) -> bool:
    import pikepdf

    from persian_ocr.write.pdf.document import Leaf, open_pdf, write_pdf

    stem, source = book.document.stem, book.document.inputs[0]

    def pictures() -> Iterator[bytes]:
        return (part for _, _, n in book.pages for part in state.parts(stem, n, "pdf").values())

    if not any(
        result.status != "failed" or (book.edits_pdf and result.exit_code != InputError.exit_code)
        for _, _, result, _ in _results(book, state)
    ) and not any(pictures()):
        return False
    leaves = (
        Leaf(n, None if r.status == "kept" else r.page, bool(state.parts(stem, n, "pdf")), r.remove)
        for _, n, r, _ in _results(book, state)
    )
    base = partial(open_pdf, source, settings.password)
    try:
        with atomic.replacing(book.document.outputs["pdf"]) as file:
            write_pdf(file, leaves, pictures(), base if book.edits_pdf else None, settings.deskew)
    except (pikepdf.PdfError, pikepdf.PasswordError, IndexError) as error:
        raise InputError(
            f"{source}: the PDF is too damaged to add text to ({error}). Repair it with qpdf."
        ) from error
    return True


def _crop_lists(book: Book, state: State, folder: Path) -> list[Path]:
    def places() -> Iterator[dict[str, object]]:
        return (
            p
            for _, _, n in book.pages
            for part in state.parts(book.document.stem, n, "map").values()
            for p in json.loads(part)
        )

    atomic.write(
        folder / "list.txt",
        (os.fsencode(folder.resolve() / str(place["file"])) + b"\n" for place in places()),
    )
    atomic.write(folder / "map.json", atomic.json_list({"format": 1}, "crops", places()))
    return [folder / "list.txt", folder / "map.json"]


def assemble(book: Book, state: State, settings: Settings) -> list[Path]:
    """The files written. Where no page could be read there are none."""
    document, written = book.document, list[Path]()
    if "pdf" in document.outputs and _pdf(book, state, settings):
        written.append(document.outputs["pdf"])
    if not any(result.page for _, _, result, _ in _results(book, state)):
        return written
    for kind, path in document.outputs.items():
        if kind in BY_PAGE and path != atomic.STDOUT:
            for entry in _entries(book, state):
                written.append(
                    path if book.total == 1 else document.page_file(kind, entry.page.number)
                )
                atomic.write(written[-1], [page_xml(entry)] if kind == "page" else alto([entry]))
        elif kind == "html":
            from persian_ocr.write.review_page import review_page

            pages = (
                (r.page, state.parts(document.stem, n, "html"))
                for _, n, r, _ in _results(book, state)
                if r.page
            )
            title = document.inputs[0].name if len(document.inputs) == 1 else document.stem.name
            atomic.write(path, review_page(title, pages))
            written.append(path)
        elif kind != "pdf":
            writers = {
                "txt": lambda: plain_text(result.page for _, _, result, _ in _results(book, state)),
                "hocr": lambda: hocr(_entries(book, state)),
                "alto": lambda: alto(_entries(book, state)),
                "page": lambda: map(page_xml, _entries(book, state)),
            }
            atomic.write(path, writers[kind]())
            written.append(path)
    if settings.crops:
        written += _crop_lists(book, state, settings.crops / document.name)
    return written
