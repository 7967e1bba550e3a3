"""The Python interface. The package exports these names, and docs/api.md lists them."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
from PIL import Image

from persian_ocr.archive.run import run
from persian_ocr.archive.settings import EXTENSIONS, Settings
from persian_ocr.document.flow import Flow
from persian_ocr.errors import InputError, UsageError
from persian_ocr.load import open_source
from persian_ocr.load.scan import Scan, check_size, to_scan
from persian_ocr.options import Options
from persian_ocr.page import Page
from persian_ocr.pipeline.picture import read_page, read_pages
from persian_ocr.raster.geometry import Array
from persian_ocr.write.alto import alto
from persian_ocr.write.entry import Entry
from persian_ocr.write.hocr import hocr
from persian_ocr.write.page_xml import page_xml
from persian_ocr.write.reflow import reflowed
from persian_ocr.write.text import plain_text

_File = str | os.PathLike[str]


def _in_memory(source: Image.Image | Array) -> Scan:
    if not isinstance(source, Image.Image):
        pixels = np.asarray(source)
        pixels = pixels[..., 0] if pixels.ndim == 3 and pixels.shape[2] == 1 else pixels
        if (
            not (pixels.ndim == 2 or (pixels.ndim == 3 and pixels.shape[2] in (3, 4)))
            or pixels.dtype.kind not in "buif"
        ):
            raise InputError(
                f"an array of shape {pixels.shape} and type {pixels.dtype} is no image. Give grey, RGB or RGBA pixels."
            )
        if pixels.dtype != np.uint8 and pixels.size:
            pixels = np.nan_to_num(pixels.astype(np.float32))
            pixels = (pixels.clip(0) * (255 / max(pixels.max(), 1e-6))).round().astype(np.uint8)
        source = Image.fromarray(pixels)
    if not source.width or not source.height:
        raise InputError("the image has no pixels. Check how it was cut.")
    check_size(*source.size, "the image")
    return to_scan(source)


def read(
    source: _File | Image.Image | Array,
    options: Options | None = None,
    *,
    page: int = 1,
    password: str | None = None,
) -> Page:
    """One page of an image file or PDF; or a Pillow image; or grey, RGB or RGBA pixels."""
    if isinstance(source, str | os.PathLike):
        file = open_source(Path(source), password)
        if not 1 <= page <= file.count:
            raise UsageError(f"{source}: there is no page {page}. Choose from 1-{file.count}.")
        scan = file.scan(page)
    else:
        scan = _in_memory(source)
    return read_page(scan, options or Options())


def read_all(
    source: _File, options: Options | None = None, *, password: str | None = None
) -> Iterator[Page]:
    """Every page of a file, read as it is asked for."""
    file = open_source(Path(source), password)
    scans = map(file.scan, range(1, file.count + 1))
    return (page for scan in scans for page in read_pages(scan, options or Options()))


def convert(
    source: _File | Iterable[_File],
    output: _File,
    options: Options | None = None,
    *,
    formats: Iterable[str] = (),
    jobs: int = 1,
    password: str | None = None,
    overwrite: bool = False,
    corrections: _File | None = None,
    keep_text: bool = False,
    pdfa: bool = False,
    drop_blank: bool = False,
) -> None:
    """What `persian-ocr SOURCE OUTPUT` does: any format, with bitmaps, for files and folders."""
    wanted = tuple(dict.fromkeys([formats] if isinstance(formats, str) else formats))
    if unknown := set(wanted) - set(EXTENSIONS):
        raise UsageError(f"{min(unknown)!r} is no format. Choose from {', '.join(EXTENSIONS)}.")
    sources = [source] if isinstance(source, str | os.PathLike) else list(source)
    if not sources:
        raise UsageError("there is nothing to convert. Name a file or a folder.")
    summary = run(
        [Path(path) for path in sources],
        Path(output),
        Settings(
            options=options or Options(),
            formats=wanted,
            jobs=jobs,
            password=password,
            overwrite=overwrite,
            keep_text=keep_text,
            pdfa=pdfa,
            drop_blank=drop_blank,
            corrections=Path(corrections) if corrections else None,
        ),
    )
    if summary.failure:
        raise summary.failure


def _several(pages: Page | Iterable[Page]) -> Iterable[Page]:
    return [pages] if isinstance(pages, Page) else pages


def to_page_xml(page: Page, image: str = "") -> str:
    """PAGE 2019. `image` is the name that it gives for the page's image."""
    return page_xml(Entry(page, image)).decode()


def to_alto(page: Page, image: str = "") -> str:
    return b"".join(alto([Entry(page, image)])).decode()


def to_hocr(pages: Page | Iterable[Page], image: str = "") -> str:
    return b"".join(hocr(Entry(page, image) for page in _several(pages))).decode()


def to_text(pages: Page | Iterable[Page], *, reflow: bool = False) -> str:
    if not reflow:
        return b"".join(plain_text(_several(pages))).decode()
    leaves = list(enumerate(_several(pages), 1))
    return b"".join(reflowed(Flow(lambda: leaves))).decode()
