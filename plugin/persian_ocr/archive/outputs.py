"""Writing outputs without destroying anything: what is not our own untouched work is set aside.

A file is ours if its content has the digest that we noted when we wrote it. A tree's state holds
its digests. A lone output carries its own in an extended attribute, which leaves no litter; where
there are none, a hidden list in its folder does.
"""

import hashlib
import logging
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import BinaryIO

from persian_ocr.archive import atomic
from persian_ocr.archive.paths import backup_name
from persian_ocr.archive.state import State

_ATTRIBUTE = "user.persian-ocr.1.sha256"  # 1 is the format, here and in the list's first line
_LIST, _HEAD = ".persian-ocr-outputs", "persian-ocr outputs 1\n"
log = logging.getLogger(__name__)


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _set_attribute(path: Path, digest: str) -> bool:
    with suppress(OSError):
        if sys.platform == "linux":
            os.setxattr(path, _ATTRIBUTE, digest.encode())
            return True
    return False


def _is_marked(path: Path, digest: str) -> bool:
    with suppress(OSError):
        if sys.platform == "linux" and os.getxattr(path, _ATTRIBUTE) == digest.encode():
            return True
    with suppress(OSError):
        return digest.encode() in path.with_name(_LIST).read_bytes()
    return False


def is_precious(path: Path) -> bool:
    """Whether it is a file with something in it, and not marked as our own untouched output."""
    try:
        return path.is_file() and path.stat().st_size > 0 and not _is_marked(path, _digest(path))
    except OSError:
        return os.path.lexists(path)


def _set_aside(path: Path) -> None:
    backup = backup_name(path)
    path.rename(backup)
    log.warning("%s: it was not our own untouched output, so it is kept as %s.", path, backup.name)


class Outputs:
    """`lasting` says that the state outlives the run, as a tree's does."""

    def __init__(self, overwrite: bool, state: State, lasting: bool) -> None:
        self._overwrite, self._state, self._lasting = overwrite, state, lasting

    def _would_lose(self, target: Path, new: str) -> bool:
        if self._overwrite or not is_precious(target):
            return False
        try:
            old = _digest(target)
        except OSError:
            return True
        return old != new and not self._state.wrote(target, old)

    def _make_way(self, finished: Path, target: Path) -> None:
        digest = _digest(finished)
        if self._would_lose(target, digest):
            _set_aside(target)
        self._state.note_output(target, digest)
        if not _set_attribute(finished, digest) and not self._lasting:
            with target.with_name(_LIST).open("a", encoding="ascii") as file:
                file.write(_HEAD * (file.tell() == 0) + digest + "\n")

    @contextmanager
    def replacing(self, path: Path) -> Iterator[BinaryIO]:
        with atomic.replacing(path, partial(self._make_way, target=path.resolve())) as file:
            yield file

    def write(self, path: Path, parts: Iterable[bytes]) -> None:
        with self.replacing(path) as file:
            file.writelines(parts)
