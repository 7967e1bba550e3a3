"""Which files the named sources hold, and a different output name for each."""

import os
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from persian_ocr.errors import InputError
from persian_ocr.load import is_pdf, open_source
from persian_ocr.load.names import SCAN_EXTENSIONS, is_litter, natural


@dataclass(frozen=True)
class Input:
    path: Path
    name: Path  # its place in a folder of outputs


def _is_scan(path: Path) -> bool:
    if path.suffix.lower() in SCAN_EXTENSIONS:
        return True
    try:
        return (
            path.suffix != ".bak"
            and path.is_file()
            and (is_pdf(path) or open_source(path).count > 0)
        )
    except InputError:
        return path.suffix.lower() == ".zip" or not os.access(path, os.R_OK)


def _walk(folder: Path, avoid: set[Path]) -> Iterator[Path]:
    def unreadable(error: OSError) -> None:
        raise InputError(
            f"{error.filename}: cannot be listed ({error.strerror}). Mend its permissions, or move it away."
        )

    seen = set(avoid)
    for parent, folders, names in os.walk(folder, onerror=unreadable, followlinks=True):
        seen.add(Path(parent).resolve())
        folders[:] = [
            name
            for name in folders
            if not (
                is_litter(name) or name.endswith(".files") or Path(parent, name).resolve() in seen
            )
        ]
        paths = (Path(parent, name) for name in names if not is_litter(name))
        yield from (path for path in paths if path.resolve() not in avoid)


def list_inputs(sources: list[Path], avoid: set[Path]) -> tuple[list[Input], list[Path]]:
    """The scans in order, and the other files.

    `avoid` holds the resolved paths of our own outputs.
    """
    inputs, skipped = list[Input](), list[Path]()
    for source in sources:
        if not source.is_dir():
            if len(sources) == 1 or not source.is_file():
                is_pdf(source)  # raises the right error if it is missing or empty
            inputs.append(Input(source, Path(source.name)))
            continue
        listed = sorted(_walk(source, avoid - {source.resolve()}), key=lambda p: (natural(p), p))
        scans = list(filter(_is_scan, listed))
        if not scans and len(sources) == 1:
            raise InputError(f"{source}: there is no image or PDF in this folder. Check its name.")
        subfolder = Path(source.resolve().name if len(sources) > 1 else "")
        inputs += [Input(path, subfolder / path.relative_to(source)) for path in scans]
        skipped += sorted(set(listed) - set(scans))
    if not inputs:
        raise InputError(
            f"{sources[0]}: there is no image or PDF in these folders. Check their names."
        )
    return inputs, skipped


def _pages(path: Path) -> int:
    try:
        return open_source(path).count
    except InputError:
        return 2  # unknown, so it may need page numbers


def stems_for(inputs: list[Input]) -> list[Path]:
    """A unique output name for each input, even on file systems that ignore case."""

    def key(path: Path) -> str:
        return unicodedata.normalize("NFC", str(path)).casefold().removesuffix(".alto")

    names = [scan.name for scan in inputs]
    stems = [name.with_suffix("") for name in names]
    for attempt in range(4):
        keys = [key(stem) for stem in stems]
        counts, owners = Counter(keys), dict(zip(keys, inputs, strict=True))
        # Page 1 of book.tif would be book-0001.xml, and so would book-0001.png.
        bases = [re.sub(r"-\d{4,}$", "", k) for k in keys]
        books = {base for base, k in zip(bases, keys, strict=True) if base != k and base in owners}
        books = {base for base in books if _pages(owners[base].path) > 1}
        clashing = [
            n for n, k in enumerate(keys) if counts[k] > 1 or (bases[n] != k and bases[n] in books)
        ]
        for rank, n in enumerate(clashing, 1):
            whole = attempt == 0 or stems[n] != names[n]
            stems[n] = names[n] if whole else names[n].with_name(f"{names[n].name}~{rank}")
    return stems
