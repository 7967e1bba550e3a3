"""Pages, new or from an existing PDF, into one searchable PDF."""

import io
import logging
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO

import pikepdf
from pikepdf import Pdf

from persian_ocr.errors import in_temporary_folder
from persian_ocr.load.pdf_objects import open_pdf
from persian_ocr.page import Page
from persian_ocr.write.entry import PRODUCER
from persian_ocr.write.pdf import editing
from persian_ocr.write.pdf.layer import Layers
from persian_ocr.write.pdf.old_text import TextEdit, edit_text
from persian_ocr.write.pdf.volumes import Volumes

_BUNDLE = 16  # pictures held in memory at once
log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Leaf:
    """One page of the output."""

    index: int  # in its own file
    page: Page | None = None  # None adds no text
    has_picture: bool = False
    source: Path | None = None  # the PDF that it comes from
    edit: TextEdit = field(default_factory=TextEdit)  # of the text that it has there
    headings: tuple[tuple[int, str], ...] = ()  # the level and the text of each


class _Patient(io.RawIOBase):
    """Holds back a failure to write. Raised inside qpdf while it computes an id, it aborts the process."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self.failure: BaseException | None = None

    def writable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True  # pikepdf asks, but never seeks

    def write(self, data: Any) -> int:
        try:
            if not self.failure:
                self._file.write(data)
        except (OSError, KeyboardInterrupt) as error:
            self.failure = error
        return len(data)


def text_only(page: Page, blank: bytes) -> bytes:
    """The layer as the whole content of a blank page, in the one font name that OCRmyPDF copies."""
    with Pdf.open(io.BytesIO(blank)) as pdf:
        sheet, layers = (
            pdf.pages[0],
            Layers(pdf, pairs=False),
        )  # it may well pass through Ghostscript
        form = layers.form(
            page, list(page.lines), editing.to_user_space(sheet, page.width, page.height)
        )
        sheet.obj.Contents, sheet.obj.Resources = pdf.make_stream(form.read_bytes()), form.Resources
        layers.finish()
        pdf.save(file := io.BytesIO())
    return file.getvalue()


def _on_disk(pictures: Iterable[bytes], closing: ExitStack) -> Iterator[pikepdf.Page]:
    """The pictures' pages, by way of temporary files, from which qpdf copies only as it saves."""
    rest = iter(pictures)
    with in_temporary_folder():
        folder = Path(closing.enter_context(tempfile.TemporaryDirectory()))
    for n, some in enumerate(iter(lambda: list(islice(rest, _BUNDLE)), [])):
        with ExitStack() as opened, Pdf.new() as bundle:
            for picture in some:
                bundle.pages.append(opened.enter_context(Pdf.open(io.BytesIO(picture))).pages[0])
                bundle.pages[-1].obj.Resources = bundle.make_indirect(
                    bundle.pages[-1].obj.get("/Resources", pikepdf.Dictionary())
                )
            bundle.save(data := io.BytesIO())
        with in_temporary_folder():
            (folder / f"{n}.pdf").write_bytes(data.getbuffer())
        yield from closing.enter_context(open_pdf(folder / f"{n}.pdf", None)).pages


def _add_bookmarks(pdf: Pdf, headings: list[tuple[pikepdf.Page, int, str]]) -> None:
    """Unless it has some of its own."""
    if not headings or "/First" in pdf.Root.get("/Outlines", pikepdf.Dictionary()):
        return
    with pdf.open_outline() as outline:
        trail = [(0, outline.root)]
        for sheet, level, title in headings:
            trail = [entry for entry in trail if entry[0] < level]
            trail[-1][1].append(
                item := pikepdf.OutlineItem(title, pikepdf.Array([sheet.obj, pikepdf.Name.Fit]))
            )
            trail.append((level, item.children))


def _save(pdf: Pdf, file: BinaryIO) -> None:
    """A locked PDF stays locked, with the same passwords."""
    patient: Any = _Patient(file)
    pdf.save(
        patient,
        encryption=pdf.is_encrypted,
        deterministic_id=not pdf.is_encrypted,
        fix_metadata_version=False,
        min_version="1.5",
    )
    if patient.failure:
        raise patient.failure


def write_pdf(
    file: BinaryIO,
    leaves: Iterable[Leaf],
    pictures: Iterable[bytes],
    sources: Sequence[Path] = (),
    edits: bool = False,
    password: str | None = None,
    deskew: bool = False,
) -> None:
    """`pictures` are one-page PDFs, one for each leaf that has one.

    `sources` are the PDFs among the inputs. If it `edits`, the output is the only one, with text added.
    """
    with ExitStack() as closing:
        volumes = Volumes(() if edits else sources, password, closing)
        pdf = (
            closing.enter_context(open_pdf(sources[0], password)) if edits else volumes.empty_book()
        )
        layers, waiting = Layers(pdf), _on_disk(pictures, closing)
        sheets, headings = list(pdf.pages), list[tuple[pikepdf.Page, int, str]]()
        for leaf in leaves:
            if leaf.source and (edits or leaf.source in volumes):
                sheet = (
                    sheets[leaf.index - 1]
                    if edits
                    else volumes.append(pdf, leaf.source, leaf.index)
                )
                if leaf.has_picture:
                    editing.replace_look(pdf, sheet, next(waiting))
            elif leaf.has_picture:
                pdf.pages.append(next(waiting))
                sheet = pdf.pages[-1]
            else:  # an unreadable page keeps its place
                sheet = pdf.add_blank_page()
            headings += [(sheet, *heading) for heading in leaf.headings]
            edit_text(pdf, sheet, leaf.edit)
            if page := leaf.page:
                if lines := leaf.edit.lines_to_write(page):
                    editing.add_text(
                        pdf, sheet, page, lines, layers, page.orientation if deskew else 0
                    )
                if deskew:
                    editing.straighten(pdf, sheet, page)
        layers.finish()
        if not edits:
            for message in volumes.finish(pdf):
                log.warning("%s", message)
            pdf.docinfo["/Producer"] = PRODUCER
        _add_bookmarks(pdf, headings)
        _save(pdf, file)
