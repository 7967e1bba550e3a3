"""A ZIP or CBZ file of page images, in the natural order of their names. Nothing is unpacked to disk.

As in a folder, a file's content says whether it is a page, and an inner archive is read in its place.
"""

import io
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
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
DEEPEST = 3  # archives within archives, the outermost included
# Office and EPUB files, whose pictures are no pages.
_DOCUMENTS = {"[Content_Types].xml", "mimetype"}
_UTF8_NAMES = 0x800  # a member's flag
_DAMAGE = (BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, OSError)


def _name(member: ZipInfo) -> str:
    """macOS and many others write UTF-8 without saying so."""
    if not member.flag_bits & _UTF8_NAMES:
        with suppress(UnicodeError):
            return member.filename.encode("cp437").decode().replace("\\", "/")
    return member.filename.replace("\\", "/")


@dataclass(frozen=True)
class _Member:
    way: tuple[ZipInfo, ...]  # the inner archives that hold it, and then itself
    is_document: bool = False  # a PDF or a DjVu file

    @property
    def name(self) -> str:
        return "/".join(map(_name, self.way))


class ZipOfPages:
    def __init__(self, path: Path) -> None:
        self._path, self._members, self._bytes = path, 0, 0
        self._inner: dict[tuple[ZipInfo, ...], bytes] = {}  # those on the way to the last page read
        self.skipped: list[str] = []  # the files in it that are no pages
        self._pages = list(self._list(()))
        self.count = len(self._pages)

    @contextmanager
    def _archive(self, way: tuple[ZipInfo, ...]) -> Iterator[ZipFile]:
        if way and way not in self._inner:
            data = self._unpacked(_Member(way)).read()
            self._inner = {
                path: kept for path, kept in self._inner.items() if way[: len(path)] == path
            }
            self._inner[way] = data
        try:
            with ZipFile(io.BytesIO(self._inner[way]) if way else self._path) as archive:
                yield archive
        except _DAMAGE as error:
            name = f"{self._path}, {_Member(way).name}" if way else self._path
            raise InputError(
                f"{name}: the archive is damaged or locked ({error}). Unpack it, and give the folder."
            ) from error

    def _check(self, members: int, size: int) -> None:
        self._members, self._bytes = self._members + members, self._bytes + size
        if self._members > MOST_MEMBERS:
            raise _OverLimitError(
                f"{self._path}: it holds more than the limit of {MOST_MEMBERS:,} files. "
                "Unpack it, and give the folder."
            )
        if size > LARGEST_MEMBER or self._bytes > LARGEST_TOTAL:
            raise _OverLimitError(
                f"{self._path}: unpacked, it is over the limit of {LARGEST_MEMBER // 10**9} GB for a file "
                f"or {LARGEST_TOTAL // 10**9} GB in all. Unpack it, and give the folder."
            )

    def _list(self, way: tuple[ZipInfo, ...]) -> Iterator[tuple[_Member, int]]:
        """Each page's file, and its number in that."""
        with self._archive(way) as archive:
            self._check(len(archive.infolist()), 0)
            if _DOCUMENTS & set(archive.namelist()):
                self.skipped += [_Member(way).name] * bool(way)
                return
            named = [(PurePosixPath(_name(member)), member) for member in archive.infolist()]
            named = [
                (n, member)
                for n, member in named
                if not member.is_dir() and not any(map(is_litter, n.parts))
            ]
            for name, member in named:
                self._check(0, member.file_size * (name.suffix.lower() in SCAN_EXTENSIONS))
            for name, member in sorted(named, key=lambda pair: (natural(pair[0]), pair[0])):
                yield from self._pages_of(archive, _Member((*way, member)), name.suffix.lower())

    def _pages_of(
        self, archive: ZipFile, member: _Member, suffix: str
    ) -> Iterator[tuple[_Member, int]]:
        """What is named as a scan but cannot be opened counts as a page, which then fails by name."""
        promised, head = suffix in SCAN_EXTENSIONS or suffix == ".zip", b""
        try:
            with suppress(*_DAMAGE), archive.open(member.way[-1]) as file:
                head = file.read(16)
            if head.startswith((b"%PDF-", b"AT&TFORM")):
                yield replace(member, is_document=True), 1
            elif head.startswith(b"PK"):
                self._check(0, member.way[-1].file_size)
                if len(member.way) < DEEPEST:
                    yield from self._list(member.way)
                else:
                    self.skipped.append(member.name)
            elif promised and not head.startswith((b"II", b"MM")):  # only a TIFF has several pages
                yield member, 1
            else:
                count = ImageFile(member.name, partial(archive.open, member.way[-1])).count
                self._check(0, member.way[-1].file_size * (not promised))
                yield from ((member, n + 1) for n in range(count))
        except _OverLimitError:
            raise
        except (InputError, *_DAMAGE):
            if promised:
                yield member, 1
            else:
                self.skipped.append(member.name)

    def _unpacked(self, member: _Member) -> IO[bytes]:
        with self._archive(member.way[:-1]) as archive, archive.open(member.way[-1]) as file:
            return io.BytesIO(file.read(member.way[-1].file_size))

    def _image(self, member: _Member) -> ImageFile:
        name = f"{self._path}, {member.name}"
        if member.is_document:
            raise InputError(
                f"{name}: only images are read inside an archive. Unpack it, and give the folder."
            )
        return ImageFile(name, partial(self._unpacked, member))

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


class _OverLimitError(InputError):
    """It refuses the whole archive, where other faults cost one page."""
