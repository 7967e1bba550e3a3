"""Cleaned pages as one TIFF, without loss."""

import io
import shutil
import tempfile
from collections.abc import Iterable
from typing import BinaryIO

from PIL import TiffImagePlugin

from persian_ocr.errors import InputError, in_temporary_folder
from persian_ocr.load.scan import Scan
from persian_ocr.write.bitmaps import encoded

_LARGEST = 2**32 - 2**16  # bytes: a TIFF's offsets have 32 bits


def tiff_page(scan: Scan) -> bytes:
    """A TIFF of one page."""
    image = scan.eight_bit
    how = (
        {"compression": "group4"}
        if image.mode == "1"
        else {"compression": "tiff_lzw", "tiffinfo": {TiffImagePlugin.PREDICTOR: 2}}
    )
    return encoded(image, "TIFF", **how, **({"dpi": (scan.dpi, scan.dpi)} if scan.dpi else {}))


def write_tiff(file: BinaryIO, pages: Iterable[bytes], name: str) -> None:
    """Joins the pages from `tiff_page`, through a temporary file, as the output may not be
    seekable.
    """
    with in_temporary_folder():
        scratch = tempfile.TemporaryFile()  # noqa: SIM115
    with scratch:
        with in_temporary_folder():
            writer = TiffImagePlugin.AppendingTiffWriter(scratch)
            for page in pages:
                if scratch.seek(0, io.SEEK_END) + len(page) > _LARGEST:
                    raise InputError(
                        f"{name}: its pages are over the 4 GB that a TIFF holds. Choose fewer with --pages."
                    )
                writer.write(page)
                writer.newFrame()
        scratch.seek(0)
        shutil.copyfileobj(scratch, file)
