"""Files that appear whole or not at all."""

import io
import json
import os
import shutil
import stat
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from persian_ocr.archive.paths import beside
from persian_ocr.errors import OutputError, in_temporary_folder

STDOUT = Path("-")


def unwritable(path: Path, error: Exception) -> OutputError:
    cause = getattr(error, "strerror", None) or error
    return OutputError(
        f"{path}: cannot be written ({cause}). Free some space or choose a folder that you may write to, and run again."
    )


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise unwritable(path, error) from error


def _afresh(path: Path, like: Path) -> BinaryIO:
    """Creates a file with the permissions of the one that it will replace.

    It follows no symlink.
    """
    path.unlink(missing_ok=True)
    old = like.stat() if like.is_file() else None
    mode = stat.S_IMODE(old.st_mode) & 0o777 | 0o600 if old else 0o666
    file = open(path, "xb", opener=lambda name, flags: os.open(name, flags, mode))  # noqa: SIM115
    if old and sys.platform != "win32":
        with suppress(OSError):  # not every file system has owners
            os.fchmod(file.fileno(), mode)
            os.fchown(file.fileno(), -1, old.st_gid)
    return file


@contextmanager
def replacing(path: Path, before: Callable[[Path], None] | None = None) -> Iterator[BinaryIO]:
    """A file that takes the name `path` only once it is complete and on the disk.

    `before` is called with the complete file, under its temporary name.
    """
    try:
        # A pipe or a device cannot be renamed over.
        if path == STDOUT or (path.exists() and not path.is_file() and not path.is_dir()):
            with ExitStack() as closing:
                with in_temporary_folder():
                    spool = closing.enter_context(tempfile.TemporaryFile(buffering=0))
                    buffered = io.BufferedRandom(spool)
                    yield buffered
                    buffered.seek(0)
                with open(
                    sys.stdout.fileno() if path == STDOUT else path, "wb", closefd=path != STDOUT
                ) as stream:
                    shutil.copyfileobj(buffered, stream)
            return
        target = path.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        # A fixed name, so that the next run replaces what a killed one left.
        partial = beside(target, ".part", ".")
        try:
            with _afresh(partial, like=target) as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            if before:
                before(partial)
            partial.replace(target)
        finally:
            with suppress(OSError):
                partial.unlink()
    except BrokenPipeError:
        pass  # the reader has closed the pipe
    except OSError as error:
        raise unwritable(path, error) from error


def write(path: Path, parts: Iterable[bytes]) -> None:
    with replacing(path) as file:
        file.writelines(parts)


def json_list(head: dict[str, object], name: str, items: Iterable[object]) -> Iterator[bytes]:
    """A JSON object whose last member is a list of any length, one item a line."""

    def dumped(value: object) -> bytes:
        return json.dumps(value, ensure_ascii=False).encode(errors="backslashreplace")

    yield dumped(head | {name: []}).removesuffix(b"]}")
    for n, item in enumerate(items):
        yield b"," * (n > 0) + b"\n" + dumped(item)
    yield b"\n]}\n"
