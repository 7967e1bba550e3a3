"""DjVu pages, decoded by DjVuLibre's `ddjvu` program. Their number and sizes are read here."""

import io
import shutil
import struct
import subprocess
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

from persian_ocr.errors import Cause, InputError
from persian_ocr.load.images import ImageFile
from persian_ocr.load.scan import Scan, check_size

# A page's chunk: FORM, its length, DJVU; then INFO, its length, width, height, version and dpi.
_PAGE = struct.Struct(">4sI4s4s4xHH2x2s")


def _pages(file: BinaryIO) -> Iterator[tuple[int, int, int]]:
    """The width, height and dpi of each page. Those that a file cut short has lost are all 0."""
    listed, at = 0, 4
    while file.seek(at) and len(head := file.read(_PAGE.size)) == _PAGE.size:
        chunk, length, kind, first, width, height, dpi = _PAGE.unpack(head)
        if kind == b"DJVM":
            at += 12
            continue
        if chunk == b"DIRM":  # it counts the pages and their shared parts
            listed = struct.unpack_from(">H", head, 9)[0] if head[8] & 0x80 else 0
        elif chunk == b"FORM":
            listed -= 1
            if kind == b"DJVU":
                yield (
                    (width, height, int.from_bytes(dpi, "little"))
                    if first == b"INFO"
                    else (1, 1, 0)
                )
        at += 8 + length + length % 2
    yield from [(0, 0, 0)] * listed


class DjvuFile:
    def __init__(self, path: Path) -> None:
        self._path, self._program = path, shutil.which("ddjvu") or ""
        if not self._program:
            raise InputError(
                f"{path}: DjVu needs the ddjvu program, which is not on the PATH. "
                "Install DjVuLibre (on Debian, djvulibre-bin).",
                cause=Cause.NO_DJVU,
            )
        with path.open("rb") as file:
            self._pages = list(_pages(file))
        self.count = len(self._pages)
        if not self.count:
            raise InputError(
                f"{path}: this DjVu file holds no page. If it is the index of a folder, bundle it with djvmcvt -b.",
                cause=Cause.DAMAGED,
            )

    def stored(self, number: int) -> None:
        return None

    def scan(self, number: int) -> Scan:
        name, (width, height, dpi) = f"{self._path}, page {number}", self._pages[number - 1]
        check_size(width, height, name)
        command = [self._program, "-format=pnm", f"-page={number}", str(self._path.absolute())]
        done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=False)
        # For a page that it cannot decode it writes a blank one, and may still exit with 0.
        if done.returncode or done.stderr.strip() or not width:
            raise InputError(
                f"{name}: the DjVu page is damaged or cut short. Copy the file again.",
                cause=Cause.DAMAGED,
            )
        scan = ImageFile(name, lambda: io.BytesIO(done.stdout)).scan(1)
        return replace(scan, dpi=dpi or None, number=number, is_file=False)
