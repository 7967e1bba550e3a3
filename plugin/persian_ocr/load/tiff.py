"""The pages of a TIFF file, each reached without a walk through those before it.

Pillow and libtiff both follow the chain of directories from its start. So each is handed a private
view of the file, in which the wanted page is the whole chain.
"""

import io
import mmap
import struct
from collections.abc import Iterator
from contextlib import suppress
from typing import IO, Any

_WIDTH, _HEIGHT, _TILE_WIDTH = 256, 257, 322
_SUBFILE_TYPE, _REDUCED_OR_MASK = 254, 0b101  # a tag, and its bits that mean "no page"
# The tags that say how pixels are stored. All others are metadata.
_NEEDED = {256, 257, 258, 259, 262, 266, 273, 277, 278, 279, 284, 292, 293, 317, 320, 322, 323}
_NEEDED |= {324, 325, 332, 338, 339, 347, *range(512, 522), *range(529, 533)}
_IGNORED = 65_000  # a private tag
_INTEGERS = {3: "H", 4: "I", 16: "Q"}  # by the type of an entry


def is_tiff(head: bytes) -> bool:
    return head[:2] in (b"II", b"MM") and head[2:4] in (b"*\0", b"\0*", b"+\0", b"\0+")


class _View(mmap.mmap):
    """Changes to it never reach the file."""

    def getvalue(self) -> "_View":
        """Pillow hands this to libtiff."""
        return self

    def seek(self, offset: int, whence: Any = io.SEEK_SET) -> Any:
        """As in a file, a place past the end is no fault."""
        super().seek(min(offset, len(self)), whence)


class Tiff:
    """A directory is known by its offset."""

    def __init__(self, file: IO[bytes]) -> None:
        if isinstance(file, io.BytesIO):
            self._view = _View(-1, len(data := file.getvalue()))
            self._view.write(data)
        else:
            self._view = _View(file.fileno(), 0, access=mmap.ACCESS_COPY)
        self._order, big = "<" if self._view[:2] == b"II" else ">", b"+" in self._view[2:4]
        self._offset, self._count = (
            struct.Struct(self._order + code) for code in ("QQ" if big else "IH")
        )
        self._entry = struct.Struct(self._order + ("HHQ8s" if big else "HHI4s"))

    def _entries(self, directory: int) -> range:
        """The offset of each entry. The link to the next directory is stored after the last."""
        (count,), first = (
            self._count.unpack_from(self._view, directory),
            directory + self._count.size,
        )
        return range(first, first + count * self._entry.size, self._entry.size)

    def _directories(self) -> Iterator[tuple[int, dict[int, int]]]:
        """Each directory with its integer tags.

        A truncated one comes last, with the tags that it has.
        """
        seen, link = {0}, self._offset.size
        while link + self._offset.size <= len(self._view):
            if (directory := self._offset.unpack_from(self._view, link)[0]) in seen:
                return
            seen.add(directory)
            tags, link = {}, len(self._view)
            with suppress(struct.error, OverflowError):
                for at in (entries := self._entries(directory)):
                    tag, kind, _, value = self._entry.unpack_from(self._view, at)
                    tags[tag] = struct.unpack_from(self._order + _INTEGERS.get(kind, "B"), value)[0]
                link = entries.stop
            yield directory, tags

    def pages(self) -> list[int]:
        """The directories that are pages: not thumbnails, masks or pyramid levels.

        Some programs mark a level only by tiling it. A damaged page counts, so that it is reported
        in its turn.
        """
        every, pages, before = [], [], (0, 0)
        for directory, tags in self._directories():
            size = tags.get(_WIDTH, 0), tags.get(_HEIGHT, 0)
            halved = all(abs(2 * side - last) <= 1 for side, last in zip(size, before, strict=True))
            if not (
                (halved and _TILE_WIDTH in tags) or tags.get(_SUBFILE_TYPE, 0) & _REDUCED_OR_MASK
            ):
                pages.append(directory)
            every.append(directory)
            before = size
        return pages or every

    def is_first(self, directory: int) -> bool:
        return bool(self._offset.unpack_from(self._view, self._offset.size)[0] == directory)

    def alone(self, directory: int, bare: bool) -> Any:
        """A stream of a file with that page alone; if `bare`, without its metadata."""
        entries = self._entries(directory)
        self._offset.pack_into(self._view, self._offset.size, directory)
        if entries.stop + self._offset.size <= len(self._view):
            self._offset.pack_into(self._view, entries.stop, 0)
        for at in entries if bare else ():
            if self._entry.unpack_from(self._view, at)[0] not in _NEEDED:
                self._entry.pack_into(self._view, at, _IGNORED, 3, 1, b"")
        self._view.seek(0)
        return self._view
