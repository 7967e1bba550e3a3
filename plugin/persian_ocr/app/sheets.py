"""A job's page with the work on it applied, and the tasks that read it or cut its figures."""

import threading
from dataclasses import dataclass, replace
from pathlib import Path

from persian_ocr.app.job import Job
from persian_ocr.app.refusal import Refusal, cause_of
from persian_ocr.archive.records import Record
from persian_ocr.archive.settings import Settings
from persian_ocr.archive.task import Result, Task
from persian_ocr.archive.worker import Worker
from persian_ocr.load.corrections import Change, changes_of
from persian_ocr.options import Options
from persian_ocr.page import Kind, Page
from persian_ocr.proof import corrected, marks
from persian_ocr.write.review.page import DOUBTFUL

_SHOWN = ("html", "docx")  # the formats whose parts hold the figures
_UNREAD = 200  # doubtful words that a page of writing counts for, if it could not be read


def model_folder(job: Job, model: int) -> Path:
    return job.folder / f"model-{model}"


def task_for(job: Job, number: int, formats: tuple[str, ...] = (*_SHOWN, "pdf")) -> Task:
    facts, (upload, place) = job.facts, job.source(number)
    model = model_folder(job, facts["model"]) if facts["model"] else "bundled"
    options = Options(language=facts["language"], model=model, engine=job.engine)
    settings = Settings(options=options, formats=formats)
    return Task(upload.path, place, number, settings, piped=True, digest=upload.digest)


def figures_of(page: Page | None) -> str:
    """What the names and contents of a page's figure files depend on."""
    regions = enumerate(page.regions if page else ())
    return str([(n, region.outline) for n, region in regions if region.kind is not Kind.TEXT])


@dataclass(frozen=True)
class Sheet:
    result: Result  # corrected
    page: Page
    changes: list[Change]
    marks: dict[int, bool]

    @classmethod
    def of(cls, read: Result, work: Record) -> "Sheet":
        assert read.page
        size = {"width": read.page.width, "height": read.page.height}
        changes = changes_of(work | size | {"number": read.page.number, "keys": []})
        page, fitted = corrected(read.page, changes)
        return cls(replace(read, page=page, corrected=fitted), page, changes, marks(page, changes))

    @property
    def summary(self) -> Record:
        lines = list(self.page.lines)
        unchecked = (line for n, line in enumerate(lines) if not self.marks.get(n))
        doubts = sum(word.confidence < DOUBTFUL for line in unchecked for word in line.words)
        checked = sum(self.marks.values())
        return {
            "status": "read",
            "seconds": self.result.seconds,
            "doubts": doubts + round(_UNREAD * self.result.unread * (checked < max(len(lines), 1))),
            "lines": len(lines),
            "checked": checked,
            "edited": len(self.marks) - checked,
            "tables": any(region.cells for region in self.page.regions),
        }


def failure(job: Job, message: str) -> Record:
    """Its cause, and our message in English without the file's place on disk."""
    detail = message.replace(str(job.folder), "")
    return {"cause": cause_of(detail), "detail": detail.partition(": ")[2] or detail}


def as_read(job: Job, number: int) -> Result:
    if not ((result := job.result(number)) and result.page):
        raise Refusal("unread")
    return result


def sheet_of(job: Job, number: int) -> Sheet:
    with job.lock:
        return Sheet.of(as_read(job, number), job.work(number))


class Errands:
    """A worker of its own for what a person is waiting for, so that they need not queue."""

    def __init__(self) -> None:
        self._worker, self._turn = Worker(), threading.Lock()

    def run(self, job: Job, task: Task) -> Result:
        with self._turn:
            result = self._worker.run(task)
        if result.error:
            raise Refusal(status=500, **failure(job, result.error))
        return result

    def with_figures(self, job: Job, number: int) -> Sheet:
        """The sheet, once its stored figures are those that its edits ask for."""
        sheet = sheet_of(job, number)
        if job.figures(number) != (figures := figures_of(sheet.page)):
            task = replace(task_for(job, number, _SHOWN), known=sheet.result)
            job.put_figures(number, figures, self.run(job, task).files)
        return sheet

    def rest(self) -> None:
        """Lets go of the memory and the files that the worker holds."""
        with self._turn:
            self._worker.close()
