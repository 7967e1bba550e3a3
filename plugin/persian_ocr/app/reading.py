"""The queue: threads that each keep a worker, and read the waiting pages of the oldest job."""

import logging
import sqlite3
import threading
from contextlib import suppress

from persian_ocr.app.job import Job
from persian_ocr.app.refusal import Refusal
from persian_ocr.app.sheets import Sheet, failure, figures_of, sheet_of, task_for
from persian_ocr.app.shelf import Shelf
from persian_ocr.archive.records import Record
from persian_ocr.archive.runtime import usable_cores
from persian_ocr.archive.task import Result
from persian_ocr.archive.worker import Worker
from persian_ocr.errors import PersianOcrError
from persian_ocr.load import page_count

OPENING = threading.Lock()  # PDFium must not be entered by two threads at once
_MOST_WORKERS = 4
_IDLE = 30  # seconds, after which a worker with nothing to do gives its memory back
log = logging.getLogger(__name__)


def waiting(summaries: list[Record], model: int) -> list[int]:
    """The pages that the job's model has yet to read. One that is checked throughout needs none."""
    return [
        page["number"]
        for page in summaries
        if page["model"] != model and not 0 < page.get("lines", 0) == page.get("checked")
    ]


def _take(job: Job, number: int, result: Result, model: int) -> None:
    """A second reading replaces the first only if every correction that fitted still does."""
    with job.lock:
        old = job.result(number)
        fitted = set(sheet_of(job, number).result.corrected) if old and old.page else None
        if result.page:
            sheet = Sheet.of(result, job.work(number))
            if not fitted or fitted <= set(sheet.result.corrected):
                job.put_result(number, result, sheet.summary, figures_of(result.page))
        elif fitted is None:
            upload, place = job.source(number)
            summary = {"status": "failed", "file": upload.name, "place": place}
            job.put_result(number, result, summary | failure(job, result.error), "")
        job.set_model(number, model)


class Reading:
    def __init__(self, shelf: Shelf) -> None:
        self._shelf, self._changed, self._open = shelf, threading.Condition(), True
        self._in_hand: dict[Worker, tuple[Job, int]] = {}
        self.workers = min(max(usable_cores() - 1, 1), _MOST_WORKERS)  # one core is the person's
        for _ in range(self.workers):
            threading.Thread(target=self._serve, daemon=True).start()

    def start(self, job: Job) -> None:
        """Or go on; pages that failed are tried again."""
        with OPENING:
            if not job.summaries():
                paths = [upload.path for upload in job.uploads()]
                job.set_pages([(path, n + 1) for path in paths for n in range(page_count(path))])
        for page in job.summaries():
            if page["status"] == "failed":
                job.set_model(page["number"], None)
        with self._changed:
            job.note(state="reading", failure=None)
            self._changed.notify_all()

    def stop(self, job: Job) -> None:
        with self._changed:
            if job.facts["state"] == "reading":
                job.note(state="stopped")
            for worker in [key for key, (held, _) in self._in_hand.items() if held is job]:
                del self._in_hand[worker]
                worker.stop()

    def close(self) -> None:
        """Jobs that were being read go on at the next start."""
        with self._changed:
            self._open = False
            while self._in_hand:
                self._in_hand.popitem()[0].stop()
            self._changed.notify_all()

    def _next(self) -> tuple[Job, int] | None:
        found = []
        for job in self._shelf.jobs:
            with suppress(Refusal):  # it has just been deleted
                if (facts := job.facts)["state"] != "reading":
                    continue
                if not (pages := waiting(job.summaries(), facts["model"])):
                    job.note(state="done")
                free = (n for n in pages if (job, n) not in self._in_hand.values())
                if number := next(free, 0):
                    found.append((facts["created"], job.id, job, number))
        return min(found)[2:] if found else None

    def _read(self, worker: Worker, job: Job, number: int) -> None:
        try:
            model = job.facts["model"]
            result = worker.run(task_for(job, number))
            if worker in self._in_hand:
                _take(job, number, result, model)
        except Refusal:
            pass  # it was deleted meanwhile
        except (sqlite3.Error, OSError, PersianOcrError) as error:
            log.warning("%s: page %d cannot be kept (%s).", job.folder, number, error)
            with suppress(sqlite3.Error, Refusal):
                job.note(state="stopped", failure={"cause": "disk", "detail": str(error)})

    def _serve(self) -> None:
        worker = Worker()
        while self._open:
            with self._changed:
                if not (page := self._next()):
                    if not self._changed.wait(_IDLE):
                        worker.close()
                    continue
                self._in_hand[worker] = page
            self._read(worker, *page)
            with self._changed:
                if not self._in_hand.pop(worker, None):  # it was stopped
                    worker.close()
                    worker = Worker()
        worker.close()
