"""What a worker does with a task. It writes no file, and only it needs to load the pipeline."""

import json
import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import Path

from persian_ocr.archive.settings import EDITABLE, LINKING
from persian_ocr.archive.task import Result, Task, failed
from persian_ocr.errors import EngineError, InputError, PersianOcrError
from persian_ocr.load import Source, is_pdf, open_source
from persian_ocr.load.corrections import Change, Correction, page_keys, read_corrections
from persian_ocr.load.images import any_size
from persian_ocr.load.scan import Scan
from persian_ocr.page import Page
from persian_ocr.pipeline.whole_page import analyse
from persian_ocr.proof import corrected, marks
from persian_ocr.proof.places import scaled
from persian_ocr.raster.geometry import Box
from persian_ocr.structure.analysis import Analysis
from persian_ocr.write.bitmaps import bitmaps, encoded

_LARGE = 20_000_000  # pixels: Pillow's own limit may be met from here on, by a page that is turned


@lru_cache(1)
def _source(path: Path, password: str | None, changed: int) -> Source:
    """Kept from page to page, since opening a file takes time for every page that it has."""
    return open_source(path, password)


def _analyse(task: Task, scan: Scan) -> Analysis:
    if not (task.layout or task.settings.layout):
        return analyse(scan, task.settings.options)
    from persian_ocr.load.layout import read_layout
    from persian_ocr.pipeline.given_layout import read_layout_as_given

    layout = task.layout or read_layout(task.settings.layout or Path())[0]
    return read_layout_as_given(scan, layout, task.settings.options)


@lru_cache(1)
def _corrections(path: Path, changed: int) -> list[Change]:
    return read_corrections(path, with_pictures=False)


def _changes(task: Task, scan: Scan) -> list[Change]:
    if not (path := task.settings.corrections):
        return []
    keys = set(page_keys(scan, task.digest, task.index))
    return [one for one in _corrections(path, path.stat().st_mtime_ns) if keys & set(one.keys)]


def _pdf_picture(task: Task, source: Source, scan: Scan) -> bytes:
    from persian_ocr.write.pdf.pictures import picture_page

    return picture_page(scan, source.stored(task.index), task.settings.pdfa)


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


def _files(
    task: Task, scan: Scan, page: Page, changes: list[Change]
) -> Iterator[tuple[str, bytes]]:
    settings = task.settings
    if task.links and set(settings.formats) & set(LINKING):
        yield from ((f"files/{name}", data) for name, data in bitmaps(page, scan.image, scan.gray))
        if not scan.is_file:
            yield (
                f"files/p{page.number:04}.png",
                encoded(scan.image, dpi=(scan.dpi, scan.dpi) if scan.dpi else None),
            )
    if "html" in settings.formats:
        from persian_ocr.write.review.page import pictures, work_on

        yield from ((f"html/{name}", data) for name, data in pictures(page, scan.eight_bit))
        yield "html/keys", " ".join(page_keys(scan, task.digest, task.index)).encode()
        yield (
            "html/work",
            work_on(marks(page, changes), [scaled(change, page) for change in changes]),
        )
    if set(settings.formats) & set(EDITABLE):
        from persian_ocr.write.figures import figure_files

        for name, data in figure_files(page, scan.eight_bit):
            yield f"figures/{name}", data
            if task.links and "md" in settings.formats:
                yield f"files/{name}", data


def _stages(task: Task, scan: Scan, analysis: Analysis) -> Iterator[tuple[str, bytes]]:
    settings = task.settings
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


def _with_pdf(
    task: Task,
    source: Source,
    scan: Scan,
    result: Result,
    changes: Sequence[Change],
    compact: Callable[[], bytes] | None,
) -> Result:
    """With what the PDF needs: a picture, unless the page stays in its own; and its old text's fate."""
    settings = task.settings

    def as_picture(result: Result) -> Result:
        picture = compact() if compact else _pdf_picture(task, source, scan)
        return replace(result, files=result.files | {"pdf/page": picture})

    if not is_pdf(task.path):
        return as_picture(result)
    from persian_ocr.archive.old_text.settle import settle
    from persian_ocr.load.pdf import PdfFile
    from persian_ocr.load.pdf_layer import read_layer
    from persian_ocr.write.pdf.archival.claim import page_conforms

    assert isinstance(source, PdfFile) and result.page
    layer, page = read_layer(source, scan), result.page
    if settings.pdfa and settings.redo and not page_conforms(source.objects(), task.index):
        return as_picture(replace(result, layer="replaced" if layer.signs else ""))
    if not layer.signs:
        return as_picture(result) if compact else result
    lines = (
        one for one in changes if isinstance(one, Correction) and one.index in result.corrected
    )
    settled = settle(
        source,
        scan,
        layer,
        page,
        "redo" if settings.redo else "keep" if settings.keep_text else "judge",
        [scaled(line, page).place for line in lines],
    )
    verdict = settled.verdict
    result = replace(
        result,
        status="kept" if verdict.layer == "kept" else result.status,
        layer=verdict.layer,
        warnings=result.warnings + settled.warnings,
    )
    # Compacting would turn a born-digital page's type into a picture, and lose text that is sound.
    if settled.redrawn or (compact and not verdict.survives and not layer.shows):
        return as_picture(result)
    return replace(result, files=result.files | {"old/edit": verdict.edit.encoded()})


def _process(task: Task) -> Result:
    source = _source(task.path, task.settings.password, task.path.stat().st_mtime_ns)
    scan = source.scan(task.index)
    with any_size() if scan.gray.size > _LARGE else nullcontext():
        if task.salvage:
            return Result("failed", files={"pdf/page": _pdf_picture(task, source, scan)})
        return _read(task, source, scan)


def _read(task: Task, source: Source, scan: Scan) -> Result:
    scan = replace(scan, is_file=False) if task.piped else scan
    compact, changes = None, list(task.changes)
    if (result := task.known) and result.page:
        result = replace(result, files=dict(_files(task, scan, result.page, [])))
    else:
        analysis, changes = _analyse(task, replace(scan, number=task.number)), _changes(task, scan)
        page, fitted = corrected(analysis.page, changes)
        analysis = replace(analysis, page=page)
        compact = partial(_compact, scan, analysis) if task.settings.compact else None
        result = Result(
            "read" if page.regions else "blank",
            page,
            dpi=scan.dpi,
            corrected=fitted,
            unread=analysis.unread,
            warnings=analysis.warnings,
            files=dict((*_files(task, scan, page, changes), *_stages(task, scan, analysis))),
        )
    wanted = "pdf" in task.settings.formats
    return _with_pdf(task, source, scan, result, changes, compact) if wanted else result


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
