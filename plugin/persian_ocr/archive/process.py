"""What a worker does with a task. It writes no file, and only it needs to load the pipeline."""

import json
import math
import time
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from persian_ocr.archive.settings import LINKING
from persian_ocr.archive.task import Result, Task, failed
from persian_ocr.errors import EngineError, InputError, PersianOcrError
from persian_ocr.load import Source, is_pdf, open_source
from persian_ocr.load.scan import Scan
from persian_ocr.page import Page
from persian_ocr.pipeline.whole_page import analyse
from persian_ocr.raster.geometry import Box, fill
from persian_ocr.raster.quantiles import median
from persian_ocr.structure.analysis import Analysis
from persian_ocr.write.bitmaps import bitmaps, encoded

if TYPE_CHECKING:
    from persian_ocr.load.pdf import PdfFile

_COVERED = 0.6  # of the writing: a page with text over this much of it needs no more


@lru_cache(1)
def _source(path: Path, password: str | None, changed: int) -> Source:
    """Kept from page to page, since counting the pages of a long TIFF takes a while."""
    return open_source(path, password)


def _already_has_text(letters: list[Box], layout: Page) -> bool:
    """Whether existing text lies over most of the page's writing. A watermark's letters are too large to count."""
    lines = list(layout.lines)
    if not lines:
        return True
    height = median([math.dist(line.outline[0], line.outline[-1]) for line in lines])
    writing, covered = np.zeros((2, layout.height // 4 + 1, layout.width // 4 + 1), np.uint8)
    for line in lines:
        fill(writing, np.array(line.outline) / 4)
    for box in letters:
        if max(box.width, box.height) < 4 * height:
            fill(covered, box.grown(height / 3).corners / 4)
    return bool((writing & covered).sum() > _COVERED * writing.sum())


def _analyse(task: Task, scan: Scan) -> Analysis:
    if task.settings.layout is None:
        return analyse(scan, task.settings.options)
    from persian_ocr.load.page_xml import read_layout
    from persian_ocr.pipeline.given_layout import read_layout_as_given

    return read_layout_as_given(scan, read_layout(task.settings.layout)[0], task.settings.options)


def _pdf_picture(task: Task, source: Source, scan: Scan | None = None) -> bytes | None:
    """The page as it is; None where it stays in its own PDF."""
    from persian_ocr.write.pdf.document import extracted
    from persian_ocr.write.pdf.pictures import picture_page

    if is_pdf(task.path):
        return None if task.edits_pdf else extracted(task.path, task.index, task.settings.password)
    return picture_page(
        scan or source.scan(task.index), task.path.read_bytes() if source.count == 1 else None
    )


def _compact(scan: Scan, analysis: Analysis) -> bytes:
    from persian_ocr.write.pdf.compact import compact_page

    view = analysis.detection.view
    light = [
        Box.around(view.to_source(s.path.band(1.1, 0.7, 0.5)))
        for s in analysis.found.lines
        if s.path.light
    ]
    return compact_page(
        scan, analysis.page, view.size * math.hypot(view.to_source.a, view.to_source.d), light
    )


def _files(task: Task, scan: Scan, analysis: Analysis) -> Iterator[tuple[str, bytes]]:
    settings, page = task.settings, analysis.page
    if task.links and set(settings.formats) & set(LINKING):
        yield from ((f"files/{name}", data) for name, data in bitmaps(page, scan.image, scan.gray))
        if not scan.is_file:
            yield (
                f"files/p{page.number:04}.png",
                encoded(scan.image, dpi=(scan.dpi, scan.dpi) if scan.dpi else None),
            )
    if "html" in settings.formats:
        from persian_ocr.write.review_page import pictures

        yield from ((f"html/{name}", data) for name, data in pictures(page, scan.eight_bit))
    if settings.debug:
        from persian_ocr.write.debug import stages

        yield from (
            (f"debug/{name}", encoded(picture)) for name, picture in stages(scan.gray, analysis)
        )
    if settings.crops:
        from persian_ocr.write.crops import crops

        places = []
        for crop in crops(analysis, settings.crop_lines):
            yield f"crops/{crop.name}.png", encoded(crop.picture, dpi=(300, 300))
            places.append(
                {
                    "file": f"{crop.name}.png",
                    "id": crop.name,
                    "source": str(task.path),
                    "page": task.index,
                    "corners": crop.corners,
                }
            )
        yield "map/crops", json.dumps(places).encode()


def _existing_text(task: Task, source: "PdfFile", scan: Scan) -> tuple[bool, str, bool]:
    """Whether the page keeps its text as it is, what text must go, and whether any of it shows."""
    letters = source.letters(scan)
    if not letters:
        return False, "", False
    shows = source.shows_text(task.index)
    if task.settings.redo:
        return False, "invisible" if shows else "all", shows
    layout = analyse(scan, replace(task.settings.options, layout_only=True)).page
    return _already_has_text(letters, layout), "", shows


def _process(task: Task) -> Result:
    settings = task.settings
    source = _source(task.path, settings.password, task.path.stat().st_mtime_ns)
    if task.salvage:
        picture = _pdf_picture(task, source)
        return Result("failed", files={"pdf/page": picture} if picture else {})
    scan, kept, remove, born_digital = source.scan(task.index), False, "", False
    if "pdf" in settings.formats and is_pdf(task.path):
        from persian_ocr.load.pdf import PdfFile

        assert isinstance(source, PdfFile)
        kept, remove, born_digital = _existing_text(task, source, scan)
    analysis, files = None, {}
    if not kept or settings.formats != ("pdf",) or settings.debug or settings.crops:
        analysis = _analyse(task, replace(scan, number=task.number))
        files = dict(_files(task, scan, analysis))
    if "pdf" in settings.formats:
        # Compacting would turn a born-digital page's type into a picture.
        if analysis and settings.compact and not kept and not (born_digital and settings.redo):
            files["pdf/page"] = _compact(scan, analysis)
        elif picture := _pdf_picture(task, source, scan):
            files["pdf/page"] = picture
    page = analysis.page if analysis else None
    return Result(
        "kept" if kept else "read" if page and page.regions else "blank",
        page,
        dpi=scan.dpi,
        remove=remove,
        files=files,
    )


def process(task: Task) -> Result:
    """Never raises for the page's sake: one bad page must not cost the others."""
    started = time.perf_counter()
    try:
        result = _process(task)
    except EngineError as error:
        result = Result("failed", error=str(error), exit_code=error.exit_code)
    except PersianOcrError as error:
        result = failed(task, str(error), error.exit_code)
    except MemoryError:
        result = failed(task, "out of memory. Use fewer --jobs, or a scan of lower resolution.")
    except OSError as error:
        result = failed(
            task,
            f"cannot be read ({error.strerror or error}). Check the file and its disk.",
            InputError.exit_code,
        )
    except Exception as error:
        result = failed(
            task,
            f"a fault in persian-ocr ({type(error).__name__}: {error}). Please report it, with this page.",
        )
    return replace(result, seconds=round(time.perf_counter() - started, 3))
