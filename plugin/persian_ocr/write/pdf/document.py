"""Pages, new or from an existing PDF, into one searchable PDF."""

import io
import logging
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO

import pikepdf
from pikepdf import Pdf

from persian_ocr.errors import Cause, InputError, in_temporary_folder
from persian_ocr.load.pdf_objects import open_pdf
from persian_ocr.page import Page
from persian_ocr.write.entry import PRODUCER
from persian_ocr.write.pdf import editing
from persian_ocr.write.pdf.archival import Obstacle, xmp
from persian_ocr.write.pdf.archival.claim import conform
from persian_ocr.write.pdf.layer import Layers
from persian_ocr.write.pdf.old_text import TextEdit, edit_text
from persian_ocr.write.pdf.signatures import is_signed, remove_signatures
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
    cut_from: tuple[Page, int] | None = (
        None  # of a cleaned page: the picture, and which of its sheets
    )
    dropped: bool = False  # it is left out


class _Patient(io.RawIOBase):
    """Defers a write error, which would abort the process if raised while qpdf computes the file's
    id.
    """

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
    """A PDF of the text layer alone, on a blank page, under the one font name that OCRmyPDF copies."""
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
    """Adds a bookmark for each heading, unless the PDF has bookmarks of its own."""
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


def _save(pdf: Pdf, file: BinaryIO, archival: bool) -> None:
    """A locked PDF stays locked, with the same passwords."""
    patient: Any = _Patient(file)
    pdf.save(
        patient,
        encryption=pdf.is_encrypted,
        deterministic_id=not pdf.is_encrypted,
        fix_metadata_version=False,
        min_version="1.5",
        force_version="1.7" if archival else "",
    )
    if patient.failure:
        raise patient.failure


@dataclass
class _Changes:
    """What became of the pages."""

    text: bool = False
    look: bool = False
    headings: list[tuple[pikepdf.Page, int, str]] = field(default_factory=list)
    origins: dict[int, str] = field(
        default_factory=dict
    )  # the file and the page, by index in the book


def _add_pages(
    pdf: Pdf,
    volumes: Volumes | None,
    leaves: Iterable[Leaf],
    pictures: Iterator[pikepdf.Page],
    deskew: bool,
) -> _Changes:
    """With no `volumes`, the leaves are the PDF's own pages."""
    layers, sheets, changes = Layers(pdf), list(pdf.pages), _Changes()
    dropped, notes = list[pikepdf.Page](), list[editing.Note]()
    last: pikepdf.Page | None = None
    for leaf in leaves:
        if leaf.dropped:
            dropped += [] if volumes else [sheets[leaf.index - 1]]
            continue
        if leaf.source and (volumes is None or leaf.source in volumes):
            if last and leaf.cut_from and leaf.cut_from[1]:  # the second page of a spread
                sheet = editing.page_after(pdf, last)
            else:
                sheet = (
                    volumes.append(pdf, leaf.source, leaf.index)
                    if volumes
                    else sheets[leaf.index - 1]
                )
                notes = editing.taken_notes(sheet, leaf.cut_from[0]) if leaf.cut_from else []
            changes.origins[len(pdf.pages) - 1] = f"{leaf.source}, page {leaf.index}"
            if leaf.cut_from:
                editing.replace_page(pdf, sheet, next(pictures), notes, *leaf.cut_from)
            elif leaf.has_picture:
                editing.replace_look(pdf, sheet, next(pictures))
        elif leaf.has_picture:
            pdf.pages.append(next(pictures))
            sheet = pdf.pages[-1]
        else:  # an unreadable page keeps its place
            sheet = pdf.add_blank_page()
        last = sheet
        changes.headings += [(sheet, *heading) for heading in leaf.headings]
        edit_text(pdf, sheet, leaf.edit)
        page, lines = leaf.page, leaf.edit.lines_to_write(leaf.page) if leaf.page else []
        turned = page.orientation if page and deskew else 0
        if page and lines:
            editing.add_text(pdf, sheet, page, lines, layers, turned)
        if page and turned:
            editing.straighten(pdf, sheet, page)
        changes.text |= bool(lines) or leaf.edit.changes_old_text
        changes.look |= leaf.has_picture or bool(turned)
    if not volumes and (dropped or len(pdf.pages) != len(sheets)):
        editing.repaginate(pdf, sheets, dropped)
    changes.look |= bool(dropped)
    layers.finish()
    return changes


def _as_pdfa(pdf: Pdf, sources: dict[Path, Pdf], origins: dict[int, str], required: bool) -> bool:
    """Tries to make the PDF conform to PDF/A, and returns whether it does.

    If it cannot, and that is not `required`, any claim to PDF/A is removed.
    """
    name = str(next(iter(sources))) if len(sources) == 1 else "the book"
    remove_signatures(pdf)
    try:
        if conform(pdf, list(sources.values())):
            log.warning(
                "%s: metadata beyond the standard description is left out of the PDF/A file.", name
            )
    except Obstacle as obstacle:
        cure = (
            "Add --redo to draw such pages anew"
            if obstacle.drawn
            else "Take that out with a PDF editor"
        )
        if obstacle.index is not None:
            name = origins.get(obstacle.index, f"{name}, page {obstacle.index + 1}")
        elif pdf.is_encrypted:
            cure = "Unlock it with qpdf --decrypt"
        if required:
            raise InputError(
                f"{name}: it cannot become PDF/A, as it has {obstacle}. {cure}, or leave out --pdfa.",
                cause=Cause.NOT_PDFA,
            ) from obstacle
        log.warning("%s: the output is not PDF/A, as it has %s.", name, obstacle)
        xmp.withdraw_claim(pdf)
        return False
    return True


def write_pdf(
    file: BinaryIO,
    leaves: Iterable[Leaf],
    pictures: Iterable[bytes],
    sources: Sequence[Path] = (),
    edits: bool = False,
    password: str | None = None,
    deskew: bool = False,
    pdfa: bool = False,
) -> list[Path]:
    """Writes the PDF, and returns the sources whose signatures it breaks.

    `pictures` are one-page PDFs, one for each leaf that has one. `sources` are the PDFs among the
    inputs. With `edits`, there is one source, and the output is that file with text added; or a
    copy, if there is nothing to add.
    """
    with ExitStack() as closing:
        volumes = None if edits else Volumes(sources, password, closing)
        pdf = (
            volumes.empty_book()
            if volumes
            else closing.enter_context(open_pdf(sources[0], password))
        )
        opened = volumes.opened if volumes else {sources[0]: pdf}
        signed, claims = (
            [p for p in opened if is_signed(opened[p])],
            list(map(xmp.claimed, opened.values())),
        )
        changes = _add_pages(pdf, volumes, leaves, _on_disk(pictures, closing), deskew)
        if volumes:
            for message in volumes.finish(pdf):
                log.warning("%s", message)
            pdf.docinfo["/Producer"] = PRODUCER
            inherits = bool(claims) and all(claims) and len(changes.origins) == len(pdf.pages)
        else:
            # Our text layer alone keeps a file at level b, but it is not tagged as level a requires.
            inherits = bool(claims[0] and (changes.look or signed or claims[0].endswith("a")))
        unchanged = edits and not (changes.text or changes.look)
        if not unchanged:
            _add_bookmarks(pdf, changes.headings)
        archival = (pdfa or (inherits and not unchanged)) and _as_pdfa(
            pdf, opened, changes.origins if volumes else {}, pdfa
        )
        if unchanged and (not pdfa or claims[0].startswith("2")):
            with sources[0].open("rb") as source:
                shutil.copyfileobj(source, file)
            return []
        _save(pdf, file, archival)
        return signed
