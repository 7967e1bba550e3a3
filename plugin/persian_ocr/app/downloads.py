"""A job's outputs, written from its stored pages and the work on them. Nothing is read anew."""

import zipfile
from dataclasses import replace
from functools import partial
from pathlib import Path

from persian_ocr.app.corrections import corrections_file
from persian_ocr.app.interactive import InteractiveWorker
from persian_ocr.app.job import Job
from persian_ocr.app.reading import OPENING
from persian_ocr.app.refusal import Reason, Refusal
from persian_ocr.app.sheets import refusal, sheet_of
from persian_ocr.archive import atomic
from persian_ocr.archive.run import run
from persian_ocr.archive.settings import EDITABLE, EXTENSIONS, Settings
from persian_ocr.archive.task import Result, Task
from persian_ocr.errors import Cause
from persian_ocr.load import is_pdf
from persian_ocr.options import Options

_SETTINGS = {
    **{
        kind: Settings(formats=(kind,))
        for kind in ("docx", "pdf", "txt", "md", "epub", "xlsx", "page")
    },
    "docx-page": Settings(formats=("docx",), options=Options(word_layout="page")),
    "pdf-clean": Settings(formats=("pdf",), options=Options(clean=True)),
    "pdfa": Settings(formats=("pdf",), pdfa=True),
}
KINDS = (*_SETTINGS, "corrections")


def _recalled(job: Job, worker: InteractiveWorker, task: Task) -> Result:
    (kind,), number, read = task.settings.formats, task.number, job.result(task.number)
    assert read
    if not read.page:
        return replace(read, files=job.parts(number, "pdf/%"))
    if kind in EDITABLE:
        result, files = worker.with_figures(job, number).result, job.parts(number, "figures/%")
        linked = {name.replace("figures/", "files/"): data for name, data in files.items()}
        return replace(result, files=files | (linked if kind == "md" else {}), warnings=())
    result = replace((sheet := sheet_of(job, number)).result, warnings=())
    # The scan is needed again: PAGE links its bitmaps, a correction replaces its line of a PDF
    # page's old text, and only the plain PDF's pictures are stored.
    other_pdf = task.settings.pdfa or task.settings.options.clean
    if kind == "page" or other_pdf or (kind == "pdf" and result.corrected and is_pdf(task.path)):
        known, changes = replace(result, status="read"), tuple(sheet.changes)
        return worker.run(job, replace(task, piped=True, known=known, changes=changes))
    files = job.parts(number, "pdf/%") | job.parts(number, "old/%") if kind == "pdf" else {}
    return replace(result, files=files)


def build(job: Job, kind: str, scratch: Path, worker: InteractiveWorker) -> Path:
    """Writes a download from the pages read so far. Several files come as one ZIP."""
    if kind == "corrections":
        atomic.write(output := scratch / "book.corrections.json", corrections_file(job))
        return output
    done = [page["number"] for page in job.summaries() if page["status"] != "waiting"]
    if not done:
        raise Refusal(Reason.UNREAD)
    if job.lacks_password:
        raise Refusal(Cause.LOCKED)
    pages = tuple(range(number, number + 1) for number in done)
    settings = replace(
        _SETTINGS[kind], pages=pages, title=job.facts["title"], password=job.password
    )
    output = scratch / f"book{EXTENSIONS[settings.formats[0]]}"
    with OPENING:
        sources = [upload.path for upload in job.uploads()]
        summary = run(sources, output, settings, recall=partial(_recalled, job, worker))
    found = (path for path in sorted(scratch.rglob("*")) if path.is_file())
    written = [path for path in found if path != summary.report and not path.name.startswith(".")]
    if not written:
        raise refusal(job, str(summary.failure), summary.failure.cause if summary.failure else "")
    if len(written) == 1:
        return written[0]
    with zipfile.ZipFile(packed := scratch / f"book.{kind}.zip", "w", zipfile.ZIP_DEFLATED) as file:
        for path in written:
            file.write(path, path.relative_to(scratch))
    return packed
