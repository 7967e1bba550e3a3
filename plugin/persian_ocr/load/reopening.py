"""A file that a parser can keep for as long as it likes, since it holds no handle."""

import io
from pathlib import Path
from typing import Any

_BUFFER = 2**14  # bytes


class _Reopening(io.RawIOBase):
    def __init__(self, path: Path) -> None:
        self._path, self._at, self._size = path.absolute(), 0, path.stat().st_size
        self.bytes_read = 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        if (at := offset + (0, self._at, self._size)[whence]) < 0:
            raise OSError("a place before the start of the file")
        self._at = at
        return at

    def readinto(self, buffer: Any) -> int:
        with self._path.open("rb", buffering=0) as file:
            file.seek(self._at)
            count = file.readinto(buffer)
        self._at, self.bytes_read = self._at + count, self.bytes_read + count
        return count


class ReopeningFile(io.BufferedReader):
    """Open only while it is read. A book may be made of thousands, and Windows can delete it."""

    def __init__(self, path: Path) -> None:
        super().__init__(source := _Reopening(path), _BUFFER)
        self._source = source

    @property
    def bytes_read(self) -> int:
        return self._source.bytes_read
