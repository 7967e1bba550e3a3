"""Image files, through Pillow."""

import os
import struct
import sys
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Lock

from PIL import Image

from persian_ocr.errors import InputError
from persian_ocr.load.scan import Scan, check_size, to_scan

# What Pillow's decoders raise on a damaged file.
_DAMAGE = (
    OSError,
    EOFError,
    SyntaxError,
    ValueError,
    TypeError,
    KeyError,
    IndexError,
    struct.error,
)
# In other formats a further frame is a preview, a layer or an animation.
_PAGED = ("TIFF", "DCX")
_GLOBALS = Lock()


@contextmanager
def _decoding() -> Iterator[None]:
    """Our pixel limit in place of Pillow's, and none of libtiff's chatter on standard error."""
    with _GLOBALS, warnings.catch_warnings(), tempfile.TemporaryFile() as sink:
        warnings.simplefilter("ignore")
        sys.stderr.flush()
        limit, Image.MAX_IMAGE_PIXELS, stderr = Image.MAX_IMAGE_PIXELS, None, os.dup(2)
        os.dup2(sink.fileno(), 2)
        try:
            yield
        finally:
            os.dup2(stderr, 2)
            os.close(stderr)
            Image.MAX_IMAGE_PIXELS = limit


class ImageFile:
    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            with _decoding(), Image.open(path) as image:
                if image.format == "EPS":  # Pillow would run it as a program, in Ghostscript
                    raise ValueError
                self.count = self._count(image) if image.format in _PAGED else 1
        except _DAMAGE as error:
            raise InputError(
                f"{path}: not an image or a PDF, or too damaged to open. "
                "Give a TIFF, PNG, JPEG or PDF, or copy the file again."
            ) from error

    @staticmethod
    def _count(image: Image.Image) -> int:
        """A page whose header is damaged counts, so that it is reported when its turn comes."""
        count = 1
        while True:
            try:
                image.seek(count)
            except EOFError:
                return count
            except _DAMAGE:
                if image.tell() != count:
                    return count + 1
            count += 1

    @contextmanager
    def frame(self, number: int) -> Iterator[Image.Image]:
        """A page as stored, not yet decoded."""
        name = f"{self.path}, page {number}"
        try:
            with _decoding(), self.path.open("rb") as file:
                image = Image.open(file)
                if number > 1:
                    image.seek(number - 1)
                check_size(*image.size, name)
                yield image
        except _DAMAGE as error:
            raise InputError(
                f"{name}: the image is damaged or cut short ({error}). Copy or scan it again."
            ) from error

    def scan(self, number: int) -> Scan:
        with self.frame(number) as image:
            return to_scan(image, number, is_file=self.count == 1)
