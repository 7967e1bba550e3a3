"""A PDF as its objects, through pikepdf."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pikepdf
from pikepdf import Pdf


class _Reopening(io.RawIOBase):
    """A file that is open only while it is read, so that a book may be made of thousands."""

    def __init__(self, path: Path) -> None:
        self._path, self._at, self._size = path, 0, path.stat().st_size

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._at = offset + (0, self._at, self._size)[whence]
        return self._at

    def readinto(self, buffer: Any) -> int:
        with self._path.open("rb") as file:
            file.seek(self._at)
            count = file.readinto(buffer)
        self._at += count
        return count


@contextmanager
def pages_copied_quietly() -> Iterator[None]:
    """pikepdf warns that a copied page leaves its form behind. We either carry it over, or only look."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", getattr(pikepdf, "PageCopyWarning", UserWarning))
        yield


def open_pdf(path: Path, password: str | None) -> Pdf:
    """One password serves a folder, most of which needs none."""

    def opened(password: str) -> Pdf:
        file = io.BufferedReader(_Reopening(path), 2**14)
        return Pdf.open(file, password=password, access_mode=pikepdf.AccessMode.stream)

    try:
        return opened("")
    except pikepdf.PasswordError:
        return opened(password or "")
