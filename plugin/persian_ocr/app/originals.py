"""A job's files as the user gave them, in a ZIP. It needs neither the job's store nor room on a disk."""

import io
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import Any
from zipfile import ZipFile, ZipInfo

from persian_ocr.app.job import Job
from persian_ocr.app.refusal import Refusal
from persian_ocr.app.shelf import SCRATCH

_CHUNK = 2**20  # bytes
# Uploads are stored under numbers. Where their names are lost, their first bytes give an extension.
_EXTENSIONS = {
    b"%PDF": ".pdf", b"\x89PNG": ".png", b"\xff\xd8": ".jpg", b"II": ".tif", b"MM": ".tif", b"PK": ".zip",
    b"AT&T": ".djvu", b"RIFF": ".webp", b"BM": ".bmp", b"GIF": ".gif", b"....ftyp": ".heic", b"....jP": ".jp2",
}  # fmt: skip


class _Pipe(io.RawIOBase):
    def __init__(self) -> None:
        self.parts: list[bytes] = []

    def write(self, data: Any) -> int:
        self.parts.append(bytes(data))
        return len(data)

    def drained(self) -> bytes:
        data, self.parts = b"".join(self.parts), []
        return data


def _extension(path: Path) -> str:
    with path.open("rb") as file:
        head = file.read(8)
    return next(
        (name for start, name in _EXTENSIONS.items() if re.match(start, head, re.DOTALL)), ""
    )


def _named(job: Job) -> Iterator[tuple[Path, str]]:
    """The uploads; and beside them, in `work`, the store and any learned models."""
    given = {}
    with suppress(Refusal):
        given = {upload.path: upload.name for upload in job.uploads()}
    for path in sorted(job.folder.rglob("*")):
        inside = path.relative_to(job.folder)
        if not path.is_file() or inside.parts[0].startswith(SCRATCH):
            continue
        if inside.parts[0] != "inputs":
            yield path, f"work/{inside.as_posix()}"
        elif name := re.sub(r'[\\:*?"<>|]', "_", PurePosixPath(given.get(path, "")).name):
            yield path, f"{path.name}-{name}"
        else:
            yield path, path.name + _extension(path)


def originals(job: Job) -> Iterator[bytes]:
    pipe: Any = _Pipe()
    with ZipFile(pipe, "w") as archive:
        for path, name in _named(job):
            entry = ZipInfo.from_file(path, name, strict_timestamps=False)
            with path.open("rb") as source, archive.open(entry, "w") as target:
                while chunk := source.read(_CHUNK):
                    target.write(chunk)
                    yield pipe.drained()
    yield pipe.drained()
