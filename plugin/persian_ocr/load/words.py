"""A user's list of names and terms: a text file with a word or a phrase on each line."""

import codecs
from functools import lru_cache
from pathlib import Path

from persian_ocr.errors import InputError

_LARGEST = 50 * 2**20  # bytes


def _decoded(data: bytes) -> str:
    """Decodes the file in any encoding that Notepad or Excel may have used."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", errors="replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1256")


@lru_cache(2)
def _read(path: Path, changed: int) -> frozenset[str]:
    text = _decoded(path.read_bytes()) if path.stat().st_size <= _LARGEST else "\0"
    if "\0" in text:
        raise InputError(
            f"{path}: this is no text file, or it is over {_LARGEST // 2**20} MB. "
            "Save the words as plain text, one on each line."
        )
    return frozenset(text.translate(str.maketrans(",;،؛", "    ")).split())


def read_words(path: Path) -> frozenset[str]:
    try:
        return _read(path.absolute(), path.stat().st_mtime_ns)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read ({error.strerror}). Give a readable file."
        ) from error
