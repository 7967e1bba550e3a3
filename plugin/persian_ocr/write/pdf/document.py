"""Pages, new or from an existing PDF, into one searchable PDF."""

import io
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import BinaryIO

import pikepdf
from pikepdf import Pdf

from persian_ocr.page import Page
from persian_ocr.write.entry import PRODUCER
from persian_ocr.write.pdf import editing
from persian_ocr.write.pdf.layer import Layers

_BUNDLE = 16  # pictures held in memory at once


@dataclass(frozen=True)
class Leaf:
    number: int  # of the page in the output
    page: Page | None = None  # None adds no text
    has_picture: bool = False
    remove: str = ""  # of the text that is there: "invisible" or "all"


def open_pdf(path: Path, password: str | None) -> Pdf:
    """One password serves a folder, most of which needs none."""
    try:
        return Pdf.open(path, access_mode=pikepdf.AccessMode.stream)
    except pikepdf.PasswordError:
        return Pdf.open(path, password=password or "", access_mode=pikepdf.AccessMode.stream)


def extracted(path: Path, number: int, password: str | None) -> bytes:
    """One page of a PDF, as a PDF."""
    with open_pdf(path, password) as source, Pdf.new() as single:
        single.pages.append(source.pages[number - 1])
        single.save(file := io.BytesIO(), deterministic_id=True)
    return file.getvalue()


def text_only(page: Page, blank: bytes) -> bytes:
    """The layer as the whole content of a blank page, in the one font name that OCRmyPDF copies."""
    with Pdf.open(io.BytesIO(blank)) as pdf:
        sheet, layers = pdf.pages[0], Layers(pdf)
        form = layers.form(page, editing.to_user_space(sheet, page.width, page.height))
        sheet.obj.Contents, sheet.obj.Resources = pdf.make_stream(form.read_bytes()), form.Resources
        layers.finish()
        pdf.save(file := io.BytesIO())
    return file.getvalue()


def _on_disk(pictures: Iterable[bytes], closing: ExitStack) -> Iterator[pikepdf.Page]:
    """The pictures' pages, by way of temporary files, from which qpdf copies only as it saves."""
    rest = iter(pictures)
    folder = Path(closing.enter_context(tempfile.TemporaryDirectory()))
    for n, some in enumerate(iter(lambda: list(islice(rest, _BUNDLE)), [])):
        with ExitStack() as opened, Pdf.new() as bundle:
            for picture in some:
                bundle.pages.append(opened.enter_context(Pdf.open(io.BytesIO(picture))).pages[0])
                bundle.pages[-1].obj.Resources = bundle.make_indirect(
                    bundle.pages[-1].obj.get("/Resources", pikepdf.Dictionary())
                )
            bundle.save(folder / f"{n}.pdf")
        yield from closing.enter_context(
            Pdf.open(folder / f"{n}.pdf", access_mode=pikepdf.AccessMode.stream)
        ).pages


def write_pdf(
    file: BinaryIO,
    leaves: Iterable[Leaf],
    pictures: Iterable[bytes],
    base: Callable[[], Pdf] | None = None,
    deskew: bool = False,
) -> None:
    """`pictures` are one-page PDFs, one for each leaf that has one. `base` opens the PDF to add to."""
    with ExitStack() as closing:
        pdf = closing.enter_context(base() if base else Pdf.new())
        layers, waiting = Layers(pdf), _on_disk(pictures, closing)
        sheets = list(pdf.pages)
        for leaf in leaves:
            if base:
                sheet = sheets[leaf.number - 1]
                if leaf.has_picture:
                    editing.replace_look(pdf, sheet, next(waiting))
            elif leaf.has_picture:
                pdf.pages.append(next(waiting))
                sheet = pdf.pages[-1]
            else:  # an unreadable page keeps its place
                sheet = pdf.add_blank_page()
            if leaf.remove:
                editing.remove_text(pdf, sheet, leaf.remove == "all")
            if leaf.page and leaf.page.text:
                editing.add_text(
                    pdf, sheet, leaf.page, layers, leaf.page.orientation if deskew else 0
                )
            if leaf.page and deskew:
                editing.straighten(pdf, sheet, leaf.page)
        layers.finish()
        if not base:
            pdf.docinfo["/Producer"] = PRODUCER
        # A locked PDF stays locked, with the same passwords.
        pdf.save(
            file,
            encryption=pdf.is_encrypted,
            deterministic_id=not pdf.is_encrypted,
            fix_metadata_version=False,
            min_version="1.5",
        )
