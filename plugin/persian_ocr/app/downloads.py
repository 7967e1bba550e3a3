"""A job's outputs, written from its stored pages and the work on them. Nothing is read anew."""

import zipfile
from dataclasses import replace
from functools import partial
from pathlib import Path

from persian_ocr.app.corrections import corrections_file
from persian_ocr.app.job import Job
from persian_ocr.app.reading import OPENING
from persian_ocr.app.refusal import Refusal
from persian_ocr.app.sheets import Errands, failure, sheet_of
from persian_ocr.archive import atomic
from persian_ocr.archive.run import run
from persian_ocr.archive.settings import EDITABLE, EXTENSIONS, Settings
from persian_ocr.archive.task import Result, Task
from persian_ocr.load import is_pdf

KINDS = ("docx", "pdf", "txt", "md", "epub", "xlsx", "page", "corrections")


def _recalled(job: Job, errands: Errands, task: Task) -> Result:
    (kind,), number, read = task.settings.formats, task.number, job.result(task.number)
    assert read
    if not read.page:
        return replace(read, files=job.parts(number, "pdf/%"))
    if kind in EDITABLE:
        result, files = errands.with_figures(job, number).result, job.parts(number, "figures/%")
        linked = {name.replace("figures/", "files/"): data for name, data in files.items()}
        return replace(result, files=files | (linked if kind == "md" else {}), warnings=())
    result = replace((sheet := sheet_of(job, number)).result, warnings=())
    # PAGE links the page's bitmaps, and a correction replaces its line of a PDF page's old text.
    if kind == "page" or (kind == "pdf" and result.corrected and is_pdf(task.path)):
        known, changes = replace(result, status="read"), tuple(sheet.changes)
        return errands.run(job, replace(task, piped=True, known=known, changes=changes))
    files = job.parts(number, "pdf/%") | job.parts(number, "old/%") if kind == "pdf" else {}
    return replace(result, files=files)


def build(job: Job, kind: str, scratch: Path, errands: Errands) -> Path:
    """Of the pages read so far. Several files come as one ZIP."""
    if kind == "corrections":
        atomic.write(output := scratch / "book.corrections.json", corrections_file(job))
        return output
    done = [page["number"] for page in job.summaries() if page["status"] != "waiting"]
    if not done:
        raise Refusal("unread")
    pages = tuple(range(number, number + 1) for number in done)
    settings = Settings(formats=(kind,), pages=pages, title=job.facts["title"])
    output = scratch / f"book{EXTENSIONS[kind]}"
    with OPENING:
        sources = [upload.path for upload in job.uploads()]
        summary = run(sources, output, settings, recall=partial(_recalled, job, errands))
    found = (path for path in sorted(scratch.rglob("*")) if path.is_file())
    written = [path for path in found if path != summary.report and not path.name.startswith(".")]
    if not written:
        raise Refusal(**failure(job, str(summary.failure)))
    if len(written) == 1:
        return written[0]
    with zipfile.ZipFile(packed := scratch / f"book.{kind}.zip", "w", zipfile.ZIP_DEFLATED) as file:
        for path in written:
            file.write(path, path.relative_to(scratch))
    return packed
