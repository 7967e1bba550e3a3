"""A PDF as its objects, through pikepdf."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

import pikepdf
from pikepdf import Pdf

from persian_ocr.load.reopening import ReopeningFile


@contextmanager
def pages_copied_quietly() -> Iterator[None]:
    """pikepdf warns that a copied page leaves its form behind. We either carry it over, or only look."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", getattr(pikepdf, "PageCopyWarning", UserWarning))
        yield


def parse_pdf(file: BinaryIO, password: str | None) -> Pdf:
    """Opens the PDF, first with no password, since one password serves a whole folder."""
    try:
        return Pdf.open(file, access_mode=pikepdf.AccessMode.stream)
    except pikepdf.PasswordError:
        file.seek(0)
        return Pdf.open(file, password=password or "", access_mode=pikepdf.AccessMode.stream)


def open_pdf(path: Path, password: str | None) -> Pdf:
    return parse_pdf(ReopeningFile(path), password)


@contextmanager
def page_alone(source: Pdf, number: int) -> Iterator[Pdf]:
    """A copy of one page, which may be changed."""
    with Pdf.new() as single, pages_copied_quietly():
        single.pages.append(source.pages[number - 1])
        yield single
