"""A ZIP or CBZ file of page images, in the natural order of their names. Nothing is unpacked to disk."""

import io
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO
from zipfile import BadZipFile, ZipFile, ZipInfo

from persian_ocr.errors import InputError
from persian_ocr.load.images import ImageFile
from persian_ocr.load.names import SCAN_EXTENSIONS, is_litter, natural
from persian_ocr.load.scan import Scan

MOST_MEMBERS = 10_000
LARGEST_MEMBER, LARGEST_TOTAL = 10**9, 50 * 10**9  # bytes, unpacked
_DOCUMENTS = {
    "[Content_Types].xml",
    "mimetype",
}  # Office and EPUB files, whose pictures are no pages


class ZipOfPages:
    def __init__(self, path: Path) -> None:
        self._path = path
        with self._archive() as archive:
            self._check_count(archive)
            members = [] if _DOCUMENTS & set(archive.namelist()) else archive.infolist()
        named = [(PurePosixPath(own.filename), own) for own in members if not own.is_dir()]
        scans = [
            own
            for name, own in sorted(named, key=lambda pair: (natural(pair[0]), pair[0]))
            if name.suffix.lower() in SCAN_EXTENSIONS and not any(map(is_litter, name.parts))
        ]
        sizes = [own.file_size for own in scans]
        if max(sizes, default=0) > LARGEST_MEMBER or sum(sizes) > LARGEST_TOTAL:
            raise InputError(
                f"{path}: unpacked, it is over the limit of {LARGEST_MEMBER // 10**9} GB for an image "
                f"or {LARGEST_TOTAL // 10**9} GB in all. Unpack it, and give the folder."
            )
        self._pages = [(own, n + 1) for own in scans for n in range(self._count(own))]
        self.count = len(self._pages)

    def _check_count(self, archive: ZipFile) -> None:
        if len(archive.infolist()) > MOST_MEMBERS:
            raise InputError(
                f"{self._path}: it holds more than the limit of {MOST_MEMBERS:,} files. "
                "Unpack it, and give the folder."
            )

    @contextmanager
    def _archive(self) -> Iterator[ZipFile]:
        try:
            with ZipFile(self._path) as archive:
                yield archive
        except (
            BadZipFile,
            zlib.error,
            EOFError,
            NotImplementedError,
            RuntimeError,
            OSError,
        ) as error:
            raise InputError(
                f"{self._path}: the archive is damaged or locked ({error}). Unpack it, and give the folder."
            ) from error

    def _unpacked(self, member: ZipInfo) -> IO[bytes]:
        with self._archive() as archive, archive.open(member) as file:
            return io.BytesIO(file.read(member.file_size))

    def _image(self, member: ZipInfo) -> ImageFile:
        name = f"{self._path}, {member.filename}"
        if member.filename.lower().endswith((".pdf", ".djvu")):
            raise InputError(
                f"{name}: only images are read inside an archive. Unpack it, and give the folder."
            )
        return ImageFile(name, partial(self._unpacked, member))

    def _count(self, member: ZipInfo) -> int:
        """One that cannot be opened counts as a page, which then fails by name."""
        try:
            return (
                self._image(member).count
                if member.filename.lower().endswith((".tif", ".tiff"))
                else 1
            )
        except InputError:
            return 1

    def stored(self, number: int) -> bytes | None:
        member, page = self._pages[number - 1]
        return self._image(member).stored(page)

    def scan(self, number: int) -> Scan:
        if not self._pages:
            raise InputError(
                f"{self._path}: there is no page image in this archive. Give a ZIP of scans."
            )
        member, page = self._pages[number - 1]
        return replace(self._image(member).scan(page), number=number, is_file=False)
