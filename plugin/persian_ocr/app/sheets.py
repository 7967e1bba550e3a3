"""A job's page with the work on it applied, and the task that reads it."""

from dataclasses import dataclass, replace
from pathlib import Path

from persian_ocr.app.job import Job
from persian_ocr.app.records import Failure
from persian_ocr.app.refusal import Reason, Refusal
from persian_ocr.archive.records import Record
from persian_ocr.archive.settings import Settings
from persian_ocr.archive.task import Result, Task
from persian_ocr.errors import Cause
from persian_ocr.load.corrections import Change, Edit, changes_of, paper_of
from persian_ocr.options import Options
from persian_ocr.page import Kind, Page
from persian_ocr.proof import corrected, marks
from persian_ocr.write.review.page import DOUBTFUL

SHOWN = ("html", "docx")  # the formats whose parts hold the figures
_UNREAD = 200  # an unreadable page counts as this many doubtful words


def model_folder(job: Job, model: int) -> Path:
    return job.folder / f"model-{model}"


def task_for(job: Job, number: int, formats: tuple[str, ...] = (*SHOWN, "pdf")) -> Task:
    facts, (upload, place) = job.facts, job.source(number)
    model = model_folder(job, facts["model"]) if facts["model"] else "bundled"
    options = Options(language=facts["language"], model=model, engine=job.engine)
    settings = Settings(options=options, formats=formats, password=job.password)
    return Task(upload.path, place, number, settings, piped=True, digest=upload.digest)


def _changes(page: Page, work: Record) -> list[Change]:
    return changes_of(
        work | {"width": page.width, "height": page.height, "number": page.number, "keys": []}
    )


def paper_in(job: Job, number: int, work: Record) -> Edit | None:
    """The paper's corners that the work sets, if any.

    The stored reading was always made with them.
    """
    read = job.result(number) if work["edits"] else None
    paper = paper_of(_changes(read.page, work | {"lines": []})) if read and read.page else None
    return paper and replace(paper, index=0)


def reading_task(job: Job, number: int, paper: Edit | None) -> Task:
    return replace(task_for(job, number), changes=(paper,) if paper else (), previews=True)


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
        page, fitted = corrected(read.page, changes := _changes(read.page, work))
        return cls(replace(read, page=page, corrected=fitted), page, changes, marks(page, changes))

    @property
    def summary(self) -> Record:
        lines = {n: line for n, line in enumerate(self.page.lines) if not line.typed}
        unchecked = (line for n, line in lines.items() if not self.marks.get(n))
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


def failure(job: Job, message: str, cause: str) -> Failure:
    """A failure record, with the English message but without the file's path on disk."""
    detail = message.replace(str(job.folder), "")
    return {"cause": cause or Cause.OTHER, "detail": detail.partition(": ")[2] or detail}


def refusal(job: Job, message: str, cause: str, status: int = 409) -> Refusal:
    said = failure(job, message, cause)
    return Refusal(Cause(said["cause"]), status, said["detail"])


def as_read(job: Job, number: int) -> Result:
    if not ((result := job.result(number)) and result.page):
        raise Refusal(Reason.UNREAD)
    return result


def sheet_of(job: Job, number: int) -> Sheet:
    with job.transaction():
        read, work = as_read(job, number), job.work(number)
    return Sheet.of(read, work)


def versioned_sheet(job: Job, number: int) -> tuple[int, Sheet]:
    with job.transaction():
        version, read, work = job.version(number), as_read(job, number), job.work(number)
    return version, Sheet.of(read, work)
