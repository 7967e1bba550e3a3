"""What a worker does with a task.

It writes no file, and is the only part that loads the pipeline.
"""

import time
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import Path

from persian_ocr.archive import pdf_parts
from persian_ocr.archive.page_files import Files, figures, previews, shown_files, stage_files
from persian_ocr.archive.settings import EDITABLE
from persian_ocr.archive.task import Result, Task, failed
from persian_ocr.errors import Cause, EngineError, InputError, PersianOcrError
from persian_ocr.load import Source, open_source
from persian_ocr.load.corrections import Change, Edit, page_keys, paper_of, read_corrections
from persian_ocr.load.images import any_size
from persian_ocr.load.scan import Scan
from persian_ocr.page import Page, Sheet
from persian_ocr.pipeline.blank import is_blank
from persian_ocr.pipeline.picture import Part, as_one_page, flatten, on_flat_pages, read_parts
from persian_ocr.proof import corrected
from persian_ocr.proof.places import on_flat_page, scaled
from persian_ocr.sheet.coordinates import flattened, home_of
from persian_ocr.sheet.flat import FlatPage
from persian_ocr.sheet.pixels import flattened_again
from persian_ocr.write.tiff import tiff_page

_NOT_CLEANED = (
    "it is not cleaned, as that would lose the text that it has. --redo replaces that text."
)
_LARGE = 20_000_000  # pixels: Pillow's own limit may be met from here on, by a page that is turned


@lru_cache(1)
def _source(path: Path, password: str | None, changed: int) -> Source:
    """The open file, cached between pages, since opening takes longer the more pages it has."""
    return open_source(path, password)


def _parts(task: Task, scan: Scan) -> list[Part]:
    if not (task.layout or task.settings.layout):
        return read_parts(
            scan, task.settings.options, _paper(task, scan), task.settings.shows_emphasis
        )
    from persian_ocr.load.layout import read_layout
    from persian_ocr.pipeline.given_layout import read_layout_as_given

    layout = task.layout or read_layout(task.settings.layout or Path())[0]
    part = Part(FlatPage(scan), read_layout_as_given(scan, layout, task.settings.options))
    return [part.with_page(replace(part.page, dpi=scan.dpi))]


@lru_cache(1)
def _corrections(path: Path, changed: int) -> list[Change]:
    return read_corrections(path, with_pictures=False)


def _keys(task: Task, scan: Scan, cleaned: Page | None = None) -> Sequence[str]:
    """The keys by which corrections identify the page.

    They need a pass over its pixels, so only if used.
    """
    if not (task.settings.corrections or "html" in task.settings.formats):
        return ()
    return page_keys(
        scan, task.digest, f"{task.index}{cleaned.label[-1:]}-clean" if cleaned else task.index
    )


def _changes(task: Task, keys: Sequence[str]) -> list[Change]:
    if not (path := task.settings.corrections):
        return []
    return [one for one in _corrections(path, path.stat().st_mtime_ns) if set(keys) & set(one.keys)]


def _paper(task: Task, scan: Scan) -> Edit | None:
    given = _changes(task, _keys(task, scan)) if task.settings.corrections else []
    return paper_of([*given, *task.changes])


def _tiff_pages(task: Task, scans: Sequence[Scan]) -> Files:
    if "tif" in task.settings.formats:
        yield from ((f"tif/{n}", tiff_page(scan)) for n, scan in enumerate(scans))


def _cleaned_alone(task: Task, scan: Scan) -> list[Scan]:
    """The picture's cleaned pages, without recognition."""
    options = replace(task.settings.options, clean=True, layout_only=True)
    return [flat.scan for flat in flatten(scan, options, _paper(task, scan))]


def _cleaned_again(task: Task, source: Source, scan: Scan, result: Result) -> Result | None:
    """The PDF's cleaned pages, for a picture that was read before. None if it must stay as it is."""
    assert result.page
    flats, layer = flatten(scan, task.settings.options, _paper(task, scan)), ""
    if (old := pdf_parts.own_text(task, source, scan)()) and old.signs:
        if (fate := pdf_parts.old_text_when_cleaned(task, old, result.page)) is None:
            return None
        layer = fate
    if not flats[0].mesh:
        return None
    pairs = on_flat_pages(result.page, flats)
    sheets = tuple(Sheet(mesh=flat.mesh, label=page.label) for flat, page in pairs if flat.mesh)
    return replace(
        result,
        page=replace(result.page, sheets=sheets),
        cleaned=tuple(page for _, page in pairs),
        layer=layer,
        files={f"pdf/{page.name}": pdf_parts.cleaned_picture(task, flat) for flat, page in pairs},
    )


def _again(task: Task, source: Source, scan: Scan, result: Result) -> Result:
    """Makes the files of a page that was read before."""
    assert result.page
    if task.settings.options.clean and (cleaned := _cleaned_again(task, source, scan, result)):
        return cleaned
    files = dict(shown_files(task, scan, result.page, _keys(task, scan), ()))
    if set(task.settings.formats) & set(EDITABLE):
        scans = [flattened_again(scan, sheet.mesh) for sheet in result.page.sheets] or [scan]
        for flat, page in zip(scans, flattened(result.page), strict=True):
            files |= figures(task, flat, page)
    result = replace(result, files=files)
    if "pdf" not in task.settings.formats:
        return result
    own = pdf_parts.own_text(task, source, scan)
    return pdf_parts.with_pdf(task, source, scan, own, result, task.changes, None)


def _with_own_words(task: Task, own: pdf_parts.OwnText, page: Page) -> Page:
    """Takes the words of a PDF page's sound text, for the formats that do not keep that text
    itself.
    """
    settings, options = task.settings, task.settings.options
    reshaped = options.digits or options.no_vowels or options.characters or options.layout_only
    if settings.redo or reshaped or set(settings.formats) <= {"pdf", "tif"}:
        return page
    if not ((layer := own()) and layer.signs):
        return page
    from persian_ocr.archive.old_text.adopt import with_own_words

    return with_own_words(page, layer)


def _as_given(
    task: Task,
    source: Source,
    scan: Scan,
    own: pdf_parts.OwnText,
    parts: list[Part],
    result: Result,
) -> Result:
    """The result when the picture itself is the output page."""
    changes = _changes(task, keys := _keys(task, scan))
    page, fitted = corrected(_with_own_words(task, own, as_one_page(scan, parts)), changes)
    files = dict(shown_files(task, scan, page, keys, changes))
    if set(task.settings.formats) & set(EDITABLE):
        for part, flat in zip(parts, flattened(page), strict=True):
            files |= figures(task, part.flat.scan, flat)
    if "tif" in task.settings.formats:
        photo = all(part.flat.photographed and part.flat.mesh for part in parts)
        scans = [part.flat.scan for part in parts] if photo else _cleaned_alone(task, scan)
        if result.dropped and len(scans) > len(parts):  # one side of a spread was blank
            first = parts[0].page.label.endswith("a") != (page.language == "eng")
            scans = [scans[0 if first else 1]]
        files |= _tiff_pages(task, scans)
    result = replace(result, page=page, corrected=fitted, files=result.files | files)
    if "pdf" not in task.settings.formats:
        return result
    compacted = partial(pdf_parts.compact, scan, page, parts) if task.settings.compact else None
    in_file = replace(scan, number=task.index)
    return pdf_parts.with_pdf(task, source, in_file, own, result, changes, compacted)


def _as_cleaned(task: Task, scan: Scan, parts: list[Part], result: Result) -> Result:
    """The result when the flat pages replace the picture. Corrections may refer to either."""
    picture = Page(width=scan.image.width, height=scan.image.height)
    meshes = [part.flat.mesh for part in parts if part.flat.mesh]
    on_picture = [scaled(change, picture) for change in _changes(task, _keys(task, scan))]
    files, done, fitted = (
        dict(_tiff_pages(task, [part.flat.scan for part in parts])),
        [],
        list[int](),
    )
    for n, (part, mesh) in enumerate(zip(parts, meshes, strict=True)):
        changes = [
            on_flat_page(c, mesh, part.page)
            for c in on_picture
            if home_of(c.place.outline, meshes) == n
        ]
        keys, known = (
            _keys(task, part.flat.scan, part.page),
            {change.index for change in on_picture},
        )
        changes += [change for change in _changes(task, keys) if change.index not in known]
        page, indices = corrected(part.page, changes)
        done.append(part.with_page(page))
        fitted += indices
        files |= shown_files(task, part.flat.scan, page, keys, changes)
        files |= figures(task, part.flat.scan, page)
        if "pdf" in task.settings.formats:
            files[f"pdf/{page.name}"] = pdf_parts.cleaned_part(task, done[-1])
    return replace(
        result,
        page=as_one_page(scan, done),
        cleaned=tuple(part.page for part in done),
        corrected=tuple(fitted),
        files=result.files | files,
    )


def _read(task: Task, source: Source, scan: Scan) -> Result:
    settings, numbered = task.settings, replace(scan, number=task.number)
    if settings.formats == ("tif",) and not (
        settings.drop_blank or settings.crops or settings.debug
    ):
        return Result("cleaned", files=dict(_tiff_pages(task, _cleaned_alone(task, scan))))
    parts = _parts(task, numbered)
    dropped = [
        p.page.name
        for p in parts
        if settings.drop_blank and is_blank(p.flat.scan, p.analysis, settings.options)
    ]
    if not (parts := [part for part in parts if part.page.name not in dropped]):
        return Result("dropped", dropped=tuple(dropped))
    result = Result(
        "read" if any(part.page.regions for part in parts) else "blank",
        unread=max(part.analysis.unread for part in parts),
        warnings=tuple(dict.fromkeys(w for part in parts for w in part.analysis.warnings)),
        dropped=tuple(dropped),
        files=dict(stage_files(task, parts)) | dict(previews(task, parts)),
    )
    own = pdf_parts.own_text(task, source, scan)
    if settings.options.clean and parts[0].flat.mesh:
        layer: str | None = ""
        if "pdf" in settings.formats and (old := own()) and old.signs:
            layer = pdf_parts.old_text_when_cleaned(task, old, as_one_page(scan, parts))
        if layer is not None:
            return _as_cleaned(task, numbered, parts, replace(result, layer=layer))
        result = replace(result, warnings=(*result.warnings, _NOT_CLEANED))
    return _as_given(task, source, numbered, own, parts, result)


def _process(task: Task) -> Result:
    source = _source(task.path, task.settings.password, task.path.stat().st_mtime_ns)
    scan = source.scan(task.index)
    with any_size() if scan.gray.size > _LARGE else nullcontext():
        if task.salvage:
            return Result("failed", files={"pdf/page": pdf_parts.picture(task, source, scan)})
        scan = replace(scan, is_file=False) if task.piped else scan
        if task.known and task.known.page:
            return _again(task, source, scan, task.known)
        return _read(task, source, scan)


def process(task: Task) -> Result:
    """Runs a task. A page's failure is returned and never raised, so that it cannot cost the
    others.
    """
    started = time.perf_counter()
    try:
        result = _process(task)
    except EngineError as error:
        result = Result("failed", error=str(error), exit_code=error.exit_code, cause=error.cause)
    except PersianOcrError as error:
        result = failed(task, str(error), error.exit_code, error.cause)
    except MemoryError:
        result = failed(
            task,
            "out of memory. Use fewer --jobs, or a scan of lower resolution.",
            cause=Cause.CRASHED,
        )
    except OSError as error:
        result = failed(
            task,
            f"cannot be read ({error.strerror or error}). Check the file and its disk.",
            InputError.exit_code,
            Cause.DISK,
        )
    except Exception as error:
        result = failed(
            task,
            f"a fault in persian-ocr ({type(error).__name__}: {error}). Please report it, with this page.",
        )
    return replace(result, seconds=round(time.perf_counter() - started, 3))
