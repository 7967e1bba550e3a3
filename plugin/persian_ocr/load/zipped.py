"""A ZIP or CBZ file of page images, in the natural order of their names. Nothing is unpacked to disk.

As in a folder, a file's content says whether it is a page, and an inner archive is read in its place.
"""

import io
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO
from zipfile import ZipInfo

from persian_ocr.errors import Cause, InputError
from persian_ocr.load.images import ImageFile
from persian_ocr.load.names import SCAN_EXTENSIONS, is_litter, natural
from persian_ocr.load.scan import Scan
from persian_ocr.load.tiff import is_tiff
from persian_ocr.load.zip_members import DAMAGE, directory, unpack

MOST_MEMBERS = 10_000
LARGEST_MEMBER, LARGEST_TOTAL = 10**9, 50 * 10**9  # bytes, unpacked
DEEPEST = 3  # archives within archives, the outermost included
# A file that is no page, such as a film, is exempt from the limits unless it is packed so tightly.
_BOMB = 100  # unpacked bytes for each packed one
_HEAD = 2**22  # bytes: enough to tell whether a file is an image
# Office and EPUB files, whose pictures are no pages.
_DOCUMENTS = {"[Content_Types].xml", "mimetype"}


@dataclass(frozen=True)
class _Member:
    way: tuple[ZipInfo, ...] = ()  # the inner archives that hold it, and then itself
    name: str = ""  # with theirs
    is_document: bool = False  # a PDF or a DjVu file


def _counts_by_its_entry(name: PurePosixPath, entry: ZipInfo) -> bool:
    """Whether its size counts towards the limits, whatever its content proves to be."""
    return name.suffix.lower() in SCAN_EXTENSIONS or entry.file_size > _BOMB * entry.compress_size


class ZipOfPages:
    def __init__(self, path: Path) -> None:
        self._path, self._members, self._bytes = path, 0, 0
        self._inner: dict[tuple[ZipInfo, ...], bytes] = {}  # those on the way to the last page read
        self._last: tuple[_Member, ImageFile] | None = None  # it may have more pages
        self.skipped: list[str] = []  # the files in it that are no pages
        self._is_office_file = False
        self._pages = list(self._list(_Member()))
        self.count = len(self._pages)

    @contextmanager
    def _blaming(self, member: _Member) -> Iterator[None]:
        try:
            yield
        except DAMAGE as error:
            name = f"{self._path}, {member.name}" if member.way else self._path
            raise InputError(
                f"{name}: the archive is damaged or locked ({error}). Unpack it, and give the folder.",
                cause=Cause.ARCHIVE,
            ) from error

    def _archive(self, way: tuple[ZipInfo, ...]) -> IO[bytes]:
        if way and way not in self._inner:
            data = self._unpacked(way)
            self._inner = {
                path: kept for path, kept in self._inner.items() if way[: len(path)] == path
            }
            self._inner[way] = data
        return io.BytesIO(self._inner[way]) if way else self._path.open("rb")

    def _unpacked(self, way: tuple[ZipInfo, ...], most: int = LARGEST_MEMBER) -> bytes:
        with self._archive(way[:-1]) as file:
            return unpack(file, way[-1], most)

    def _check(self, members: int, size: int) -> None:
        self._members, self._bytes = self._members + members, self._bytes + size
        if self._members > MOST_MEMBERS:
            raise _OverLimitError(
                f"{self._path}: it holds more than the limit of {MOST_MEMBERS:,} files. "
                "Unpack it, and give the folder.",
                cause=Cause.ARCHIVE,
            )
        if size > LARGEST_MEMBER or self._bytes > LARGEST_TOTAL:
            raise _OverLimitError(
                f"{self._path}: unpacked, it is over the limit of {LARGEST_MEMBER // 10**9} GB for a file "
                f"or {LARGEST_TOTAL // 10**9} GB in all. Unpack it, and give the folder.",
                cause=Cause.ARCHIVE,
            )

    def _list(self, archive: _Member) -> Iterator[tuple[_Member, int]]:
        """Each page's file, and its number in that."""
        with self._blaming(archive), self._archive(archive.way) as file:
            entries = directory(file)
        self._check(len(entries), 0)
        if _DOCUMENTS & {name for name, _ in entries}:
            self.skipped += [archive.name] * bool(archive.way)
            self._is_office_file |= not archive.way
            return
        named = [(PurePosixPath(name), entry) for name, entry in entries if name[-1:] != "/"]
        named = [(name, entry) for name, entry in named if not any(map(is_litter, name.parts))]
        for name, entry in named:
            self._check(0, entry.file_size * _counts_by_its_entry(name, entry))
        for name, entry in sorted(named, key=lambda pair: (natural(pair[0]), pair[0])):
            inside = f"{archive.name}/{name}" if archive.way else str(name)
            yield from self._pages_of(_Member((*archive.way, entry), inside), name)

    def _pages_of(self, member: _Member, name: PurePosixPath) -> Iterator[tuple[_Member, int]]:
        """The pages of one member.

        One named as a scan that cannot be opened counts as a failing page.
        """
        promised, head = name.suffix.lower() in (*SCAN_EXTENSIONS, ".zip"), b""
        uncounted = member.way[-1].file_size * (not _counts_by_its_entry(name, member.way[-1]))
        try:
            with suppress(*DAMAGE):
                head = self._unpacked(member.way, 16)
            if head.startswith((b"%PDF-", b"AT&TFORM")):
                yield replace(member, is_document=True), 1
            elif head.startswith(b"PK"):
                self._check(0, uncounted)
                if len(member.way) < DEEPEST:
                    yield from self._list(member)
                else:
                    self.skipped.append(member.name)
            else:
                if not promised and not is_tiff(head):
                    ImageFile(member.name, partial(io.BytesIO, self._unpacked(member.way, _HEAD)))
                self._check(0, uncounted)
                count = self._image(member).count if is_tiff(head) else 1
                yield from ((member, n + 1) for n in range(count))
        except _OverLimitError:
            raise
        except (InputError, *DAMAGE):
            if promised:
                yield member, 1
            else:
                self.skipped.append(member.name)

    def _image(self, member: _Member) -> ImageFile:
        name = f"{self._path}, {member.name}"
        if member.is_document:
            raise InputError(
                f"{name}: only images are read inside an archive. Unpack it, and give the folder.",
                cause=Cause.ARCHIVE,
            )
        if not self._last or self._last[0] != member:
            with self._blaming(member):
                data = self._unpacked(member.way)
            self._last = member, ImageFile(name, partial(io.BytesIO, data))
        return self._last[1]

    def stored(self, number: int) -> bytes | None:
        member, page = self._pages[number - 1]
        return self._image(member).stored(page)

    def scan(self, number: int) -> Scan:
        if self._is_office_file:
            raise InputError(
                f"{self._path}: there is no page image in this Office or EPUB file. Export it as a PDF.",
                cause=Cause.OFFICE,
            )
        if not self._pages:
            raise InputError(
                f"{self._path}: there is no page image in this archive. Give a ZIP of scans.",
                cause=Cause.ARCHIVE,
            )
        member, page = self._pages[number - 1]
        return replace(self._image(member).scan(page), number=number, is_file=False)


class _OverLimitError(InputError):
    """Refuses the whole archive, whereas other faults cost one page."""
