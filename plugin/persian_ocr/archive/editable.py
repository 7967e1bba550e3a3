"""Writes the outputs that come from the logical document. It is imported only for them."""

from collections.abc import Callable, Iterable
from typing import BinaryIO

from persian_ocr.archive import atomic
from persian_ocr.archive.plan import Document
from persian_ocr.document.flow import Flow
from persian_ocr.document.model import Figure, Leaf
from persian_ocr.write.figures import About, Files, file_name


def write_editable(
    kind: str,
    file: BinaryIO,
    document: Document,
    leaves: Callable[[], Iterable[Leaf]],
    about: About,
    files: Files,
    word_layout: str,
) -> None:
    """`kind` is docx, epub, md, xlsx, or txt for reflowed text."""
    flow = Flow(leaves)

    def link(figure: Figure) -> str | None:
        name = file_name(figure)
        kept = document.outputs[kind] != atomic.STDOUT and files(figure.page, name)
        return f"{document.files.name}/{name}" if kept else None

    if kind == "docx":
        from persian_ocr.write.word.document import write_docx

        write_docx(file, flow, about, files, word_layout)
    elif kind == "epub":
        from persian_ocr.write.epub import write_epub

        write_epub(file, flow, about, files)
    elif kind == "xlsx":
        from persian_ocr.write.spreadsheet import write_xlsx

        write_xlsx(file, flow, about)
    elif kind == "txt":
        from persian_ocr.write.reflow import reflowed

        file.writelines(reflowed(flow))
    else:
        from persian_ocr.write.markdown import markdown

        file.writelines(markdown(flow, link))
