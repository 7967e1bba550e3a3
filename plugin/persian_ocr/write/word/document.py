"""The Word file, in either of its layouts."""

from typing import BinaryIO

from persian_ocr.document.flow import Flow
from persian_ocr.write.figures import About, Files
from persian_ocr.write.word.flowing import flowing
from persian_ocr.write.word.placed import placed


def write_docx(
    file: BinaryIO,
    flow: Flow,
    about: About,
    files: Files,
    layout: str = "flow",
) -> None:
    (placed if layout == "page" else flowing)(flow, about, files).save(file)
