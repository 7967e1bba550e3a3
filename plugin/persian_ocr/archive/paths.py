"""Names of outputs that every file system can hold."""

import os
import zlib
from itertools import count
from pathlib import Path

_LONGEST = 255  # bytes in a name


def beside(path: Path, suffix: str, prefix: str = "") -> Path:
    """The path with a prefix and a suffix on its name.

    A name too long is cut, and given a checksum.
    """
    name, room = path.name, _LONGEST - len(os.fsencode(prefix + suffix))
    if len(whole := os.fsencode(name)) > room:
        checksum = f"~{zlib.crc32(whole):08x}"
        while len(os.fsencode(name + checksum)) > room:
            name = name[:-1]
        name += checksum
    return path.with_name(prefix + name + suffix)


def relative(path: Path, folder: Path) -> str:
    """The path relative to the folder; or absolute, if it is on another drive."""
    try:
        return os.path.relpath(path, folder)
    except ValueError:
        return os.path.abspath(path)


def backup_name(path: Path) -> Path:
    """The first of NAME.bak, NAME.2.bak and so on that is free."""
    names = (beside(path, f".{n}.bak" if n > 1 else ".bak") for n in count(1))
    return next(name for name in names if not os.path.lexists(name))
