"""Loads files as pixels, one page at a time.

The content decides the format, never the extension.
"""

from pathlib import Path
from typing import Protocol

from persian_ocr.errors import Cause, InputError
from persian_ocr.load.images import ImageFile
from persian_ocr.load.scan import Scan

_ZIP, _DJVU = b"PK", b"AT&TFORM"


class Source(Protocol):
    count: int

    def scan(self, number: int) -> Scan:
        """Pages count from 1."""

    def stored(self, number: int) -> bytes | None:
        """The page as an image file of its own, if it is stored as one."""


def _head(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            head = file.read(1024)
    except FileNotFoundError as error:
        raise InputError(
            f"{path}: no such file. Check the name and the folder.", cause=Cause.DISK
        ) from error
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read ({error.strerror}). Give a readable file.", cause=Cause.DISK
        ) from error
    if not head:
        raise InputError(f"{path}: the file is empty. Copy or scan it again.", cause=Cause.EMPTY)
    return head


def is_pdf(path: Path) -> bool:
    """Raises InputError if the file is missing, unreadable or empty."""
    head, others = _head(path), (b"II*", b"MM\0", b"\xff\xd8", b"\x89PNG", _ZIP, _DJVU)
    return b"%PDF-" in head and not head.startswith(others)


def open_source(path: Path, password: str | None = None) -> Source:
    if is_pdf(path):
        from persian_ocr.load.pdf import PdfFile  # slow to import

        return PdfFile(path, password)
    if (head := _head(path)).startswith(_ZIP):
        from persian_ocr.load.zipped import ZipOfPages

        return ZipOfPages(path)
    if head.startswith(_DJVU):
        from persian_ocr.load.djvu import DjvuFile

        return DjvuFile(path)
    return ImageFile(str(path), lambda: path.open("rb"))


def page_count(path: Path) -> int:
    return contents(path)[0]


def contents(path: Path, password: str | None = None) -> tuple[int, list[Path]]:
    """The file's page count; and, for an archive, the files in it that are not pages.

    A file that cannot be opened counts as one page, so that its failure is reported by name.
    """
    try:
        source = open_source(path, password)
    except InputError:
        return 1, []
    return max(source.count, 1), [Path(f"{path}/{name}") for name in getattr(source, "skipped", ())]
