"""Image files, through Pillow."""

import io
import struct
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from threading import RLock
from typing import IO, TypeVar

from PIL import Image

from persian_ocr.chatter import muted
from persian_ocr.errors import Cause, InputError
from persian_ocr.load.metadata import JPEG_START, without_metadata
from persian_ocr.load.scan import Scan, check_size, to_scan
from persian_ocr.load.tiff import Tiff, is_tiff

# What Pillow's decoders raise on a damaged file.
DAMAGE = (
    *(OSError, EOFError, SyntaxError, ValueError, TypeError, KeyError, IndexError, RuntimeError),
    *(AttributeError, ArithmeticError, struct.error),
)
# Has pages, as TIFF does; in other formats a further frame is a preview or an animation.
_PAGED = "DCX"
JPEG_END = b"\xff\xd9"
_Outcome = TypeVar("_Outcome")
_HEIF_BRANDS = (b"heic", b"heix", b"heim", b"heis", b"hevc", b"hevx", b"mif1", b"msf1")
_GLOBALS = RLock()


@contextmanager
def any_size() -> Iterator[None]:
    """Lifts Pillow's limit on pixels, which is lower than ours and applies to cropping too."""
    with _GLOBALS:
        limit, Image.MAX_IMAGE_PIXELS = Image.MAX_IMAGE_PIXELS, None
        try:
            yield
        finally:
            Image.MAX_IMAGE_PIXELS = limit


@contextmanager
def _decoding() -> Iterator[None]:
    with any_size(), warnings.catch_warnings(), muted():
        warnings.simplefilter("ignore")
        yield


def _opened(file: IO[bytes]) -> Image.Image:
    head = file.read(12)
    file.seek(0)
    if head[4:8] == b"ftyp" and head[8:] in _HEIF_BRANDS:
        import pi_heif  # slow to import

        pi_heif.register_heif_opener()
    image = Image.open(file)
    if image.format == "EPS":  # Pillow would run it as a program, in Ghostscript
        raise ValueError("PostScript is not read")
    return image


def ended_jpeg(data: bytes) -> bytes:
    """Adds the end marker that some cameras leave out. Raises OSError if more than that is missing.

    A decoder paints missing data grey. So the picture is complete if it decodes the same, whatever
    bytes follow it.
    """
    if data.rfind(JPEG_END) > data.rfind(b"\xff\xda"):  # it follows the start of the last scan
        return data
    with _decoding():
        ended, padded = (Image.open(io.BytesIO(data + n * b"\x55" + JPEG_END)) for n in (0, 64))
        check_size(*ended.size, "the image")
        if ended.tobytes() != padded.tobytes():
            raise OSError("its data ends early")
    return data + JPEG_END


def _or_bare(attempt: Callable[[bool], _Outcome]) -> _Outcome:
    """Tries with the image's metadata, and then without.

    If both fail, the first error is raised.
    """
    try:
        return attempt(False)
    except DAMAGE:
        with suppress(*DAMAGE):
            return attempt(True)
        raise


class ImageFile:
    """`name` is for messages; `reopen` gives the file's bytes as a stream.

    An image that fails is tried once more, `bare`: without its metadata.
    """

    def __init__(self, name: str, reopen: Callable[[], IO[bytes]]) -> None:
        self._name, self._reopen = name, reopen
        self._directories: list[int] = []  # of a TIFF's pages
        self._unpacked: Tiff | None = None  # a TIFF in memory is copied only once
        self._at_start = True  # whether its first page is what a viewer shows
        try:
            with _decoding():
                self.count = _or_bare(self._count)
        except DAMAGE as error:
            raise InputError(
                f"{name}: not an image or a PDF, or too damaged to open. "
                "Give a TIFF, PNG, JPEG or PDF, or copy the file again.",
                cause=Cause.FORMAT,
            ) from error

    def _tiff(self, file: IO[bytes]) -> Tiff:
        if not isinstance(file, io.BytesIO):
            return Tiff(file)
        self._unpacked = self._unpacked or Tiff(file)
        return self._unpacked

    def _count(self, bare: bool) -> int:
        with self._reopen() as file:
            if not self._directories and is_tiff(file.read(4)):
                self._directories = (tiff := self._tiff(file)).pages()
                self._at_start = tiff.is_first(self._directories[0])
            if len(self._directories) > 1:
                return len(self._directories)
            image = self._page(file, 1, bare)
            return int(getattr(image, "n_frames", 1)) if image.format == _PAGED else 1

    def _page(self, file: IO[bytes], number: int, bare: bool) -> Image.Image:
        if self._directories:
            return Image.open(self._tiff(file).alone(self._directories[number - 1], bare))
        file.seek(0)
        image = _opened(io.BytesIO(without_metadata(file.read())) if bare else file)
        if number > 1:
            image.seek(number - 1)
        return image

    def _stored(self, bare: bool) -> bytes:
        with self._reopen() as file:
            data = without_metadata(file.read()) if bare else file.read()
        with _decoding():
            _opened(io.BytesIO(data))
        return ended_jpeg(data) if data.startswith(JPEG_START) else data

    def stored(self, number: int) -> bytes | None:
        return None if self.count > 1 or self._directories else _or_bare(self._stored)

    def _scan(self, number: int, name: str, bare: bool) -> Scan:
        with self._reopen() as file:
            image = self._page(file, number, bare)
            check_size(*image.size, name)
            if image.format == "JPEG":
                image = Image.open(io.BytesIO(self._stored(bare)))
            as_shown = self._at_start and not bare and image.format != "HEIF"
            return to_scan(image, number, is_file=self.count == 1 and as_shown)

    def scan(self, number: int) -> Scan:
        name = f"{self._name}, page {number}"
        try:
            with _decoding():
                return _or_bare(partial(self._scan, number, name))
        except DAMAGE as error:
            raise InputError(
                f"{name}: the image is damaged or cut short ({error}). Copy or scan it again.",
                cause=Cause.DAMAGED,
            ) from error
