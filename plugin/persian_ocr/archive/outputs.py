"""Writes outputs without destroying anything: a file that is not our untouched output is renamed
first.

A file is ours if its content has the digest that we noted when we wrote it. For a folder of
outputs, the state file holds the digests. A single output carries its own in an extended attribute,
or else in a hidden list in its folder.

A book made from several inputs has a second mark, of its content and its inputs together. With a
shell wildcard, the last argument may be an earlier output made from other inputs, and that is kept.
"""

import hashlib
import logging
import os
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import BinaryIO

from persian_ocr.archive import atomic
from persian_ocr.archive.paths import backup_name, relative
from persian_ocr.archive.state import State

_ATTRIBUTE = "user.persian-ocr.1.sha256"  # 1 is the format, here and in the list's first line
_ORIGIN = "user.persian-ocr.1.origin"
_LIST, _HEAD = ".persian-ocr-outputs", "persian-ocr outputs 1\n"
_NOT_OURS = "not our own untouched output"
log = logging.getLogger(__name__)


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _set_attribute(path: Path, name: str, digest: str) -> bool:
    with suppress(OSError):
        if sys.platform == "linux":
            os.setxattr(path, name, digest.encode())
            return True
    return False


def _is_marked(path: Path, digest: str, name: str = _ATTRIBUTE) -> bool:
    with suppress(OSError):
        if sys.platform == "linux" and os.getxattr(path, name) == digest.encode():
            return True
    with suppress(OSError):
        return digest.encode() in path.with_name(_LIST).read_bytes()
    return False


def is_precious(path: Path) -> bool:
    """Whether it is a non-empty file that is not marked as our own untouched output."""
    try:
        return path.is_file() and path.stat().st_size > 0 and not _is_marked(path, _digest(path))
    except OSError:
        return os.path.lexists(path)


def _set_aside(path: Path, why: str) -> None:
    backup = backup_name(path)
    path.rename(backup)
    log.warning("%s: it was %s, so it is kept as %s.", path, why, backup.name)


class Outputs:
    """Writes a run's files. `lasting` means that the state outlives the run, as it does for a
    folder.

    `origins` has the inputs of each book that is made from several.
    """

    def __init__(
        self, overwrite: bool, state: State, lasting: bool, origins: Mapping[Path, Iterable[Path]]
    ) -> None:
        self._overwrite, self._state, self._lasting = overwrite, state, lasting
        self._origins = {
            book.resolve(): ascii(
                [relative(path.resolve(), book.resolve().parent) for path in inputs]
            )
            for book, inputs in origins.items()
        }

    def _origin(self, target: Path, digest: str) -> str:
        return hashlib.sha256(f"{digest} {self._origins[target]}".encode()).hexdigest()

    def _reason_to_keep(self, target: Path, new: str) -> str | None:
        if self._overwrite or not os.path.isfile(target) or not target.stat().st_size:
            return None
        try:
            old = _digest(target)
        except OSError:
            return _NOT_OURS
        if old == new or self._state.wrote(target, old):
            return None
        if not _is_marked(target, old):
            return _NOT_OURS
        other = target in self._origins and not _is_marked(
            target, self._origin(target, old), _ORIGIN
        )
        return "made from other inputs" if other else None

    def _make_way(self, finished: Path, target: Path) -> None:
        digest = _digest(finished)
        if why := self._reason_to_keep(target, digest):
            _set_aside(target, why)
        self._state.note_output(target, digest)
        origin = {_ORIGIN: self._origin(target, digest)} if target in self._origins else {}
        for name, mark in ({_ATTRIBUTE: digest} | origin).items():
            if not _set_attribute(finished, name, mark) and not self._lasting:
                with target.with_name(_LIST).open("a", encoding="ascii") as file:
                    file.write(_HEAD * (file.tell() == 0) + mark + "\n")

    @contextmanager
    def replacing(self, path: Path) -> Iterator[BinaryIO]:
        with atomic.replacing(path, partial(self._make_way, target=path.resolve())) as file:
            yield file

    def write(self, path: Path, parts: Iterable[bytes]) -> None:
        with self.replacing(path) as file:
            file.writelines(parts)
