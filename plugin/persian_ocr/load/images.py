"""Image files, through Pillow."""

import io
import struct
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import RLock
from typing import IO

from PIL import Image, TiffImagePlugin

from persian_ocr.chatter import muted
from persian_ocr.errors import InputError
from persian_ocr.load.scan import Scan, check_size, to_scan

# What Pillow's decoders raise on a damaged file.
DAMAGE = (
    *(OSError, EOFError, SyntaxError, ValueError, TypeError, KeyError, IndexError, RuntimeError),
    struct.error,
)
# In other formats a further frame is a preview, a layer or an animation.
_PAGED = ("TIFF", "DCX")
_SUBFILE_TYPE, _REDUCED_OR_MASK = 254, 0b101  # a TIFF tag, and its bits that mean "no page"
_JPEG_START, JPEG_END = b"\xff\xd8", b"\xff\xd9"
_HEIF_BRANDS = (b"heic", b"heix", b"heim", b"heis", b"hevc", b"hevx", b"mif1", b"msf1")
_GLOBALS = RLock()


@contextmanager
def any_size() -> Iterator[None]:
    """Without Pillow's limit on pixels, which is lower than ours and holds for cropping too."""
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
    """With the end marker that some cameras leave out. Raises OSError if more than that is missing.

    A decoder paints what is missing grey. So the picture is whole if it is the same whatever
    follows the data.
    """
    if data.rfind(JPEG_END) > data.rfind(b"\xff\xda"):  # it follows the start of the last scan
        return data
    with _decoding():
        ended, padded = (Image.open(io.BytesIO(data + n * b"\x55" + JPEG_END)) for n in (0, 64))
        check_size(*ended.size, "the image")
        if ended.tobytes() != padded.tobytes():
            raise OSError("its data ends early")
    return data + JPEG_END


def _is_page(image: Image.Image, before: tuple[int, int]) -> bool:
    """Not a thumbnail, a mask, or a level of a pyramid, which some programs mark only by its tiles."""
    if not isinstance(image, TiffImagePlugin.TiffImageFile):
        return True
    halved = all(abs(2 * side - last) <= 1 for side, last in zip(image.size, before, strict=True))
    level = halved and TiffImagePlugin.TILEWIDTH in image.tag_v2
    return not level and not image.tag_v2.get(_SUBFILE_TYPE, 0) & _REDUCED_OR_MASK


def _page_frames(image: Image.Image) -> list[int]:
    """A page whose header is damaged counts, so that it is reported when its turn comes."""
    frames, number = [0] if _is_page(image, (0, 0)) else [], 1
    while image.format in _PAGED:
        before = image.size
        try:
            image.seek(number)
            frames += [number] if _is_page(image, before) else []
        except EOFError:
            break
        except DAMAGE:
            frames.append(number)
            if image.tell() != number:
                break
        number += 1
    return frames or list(range(number))


class ImageFile:
    """`name` is for messages; `reopen` gives the file's bytes as a stream."""

    def __init__(self, name: str, reopen: Callable[[], IO[bytes]]) -> None:
        self._name, self._reopen = name, reopen
        try:
            with _decoding(), reopen() as file:
                self._frames = _page_frames(_opened(file))
        except DAMAGE as error:
            raise InputError(
                f"{name}: not an image or a PDF, or too damaged to open. "
                "Give a TIFF, PNG, JPEG or PDF, or copy the file again."
            ) from error
        self.count = len(self._frames)

    def stored(self, number: int) -> bytes | None:
        if self.count > 1:
            return None
        with self._reopen() as file:
            data = file.read()
        return ended_jpeg(data) if data.startswith(_JPEG_START) else data

    def scan(self, number: int) -> Scan:
        name = f"{self._name}, page {number}"
        try:
            with _decoding(), self._reopen() as file:
                image = _opened(file)
                if frame := self._frames[number - 1]:
                    image.seek(frame)
                check_size(*image.size, name)
                if image.format == "JPEG":
                    image = Image.open(io.BytesIO(self.stored(number) or b""))
                return to_scan(
                    image, number, is_file=self.count == 1 and not frame and image.format != "HEIF"
                )
        except DAMAGE as error:
            raise InputError(
                f"{name}: the image is damaged or cut short ({error}). Copy or scan it again."
            ) from error
