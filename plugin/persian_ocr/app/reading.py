"""The queue: threads that each keep a worker, and read the waiting pages of the oldest job."""

import logging
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from persian_ocr.app.history import History
from persian_ocr.app.job import Job, StoreError
from persian_ocr.app.records import PageSummary
from persian_ocr.app.refusal import Refusal
from persian_ocr.app.replacing import catch_up
from persian_ocr.app.sheets import Sheet, failure, figures_of, paper_in, reading_task, sheet_of
from persian_ocr.app.shelf import Shelf
from persian_ocr.archive.runtime import usable_cores
from persian_ocr.archive.task import Result
from persian_ocr.archive.worker import Worker
from persian_ocr.errors import Cause, InputError
from persian_ocr.load import contents, open_source
from persian_ocr.load.corrections import Edit

OPENING = threading.Lock()  # PDFium must not be entered by two threads at once
MOST_NAMED = 30  # skipped files, or failed ones, that a job lists
_MOST_WORKERS = 4
_RETRY = 1  # seconds between tries of a store that is in trouble
_IDLE = 30  # seconds, after which a worker with nothing to do gives its memory back
log = logging.getLogger(__name__)


def waiting(summaries: list[PageSummary], model: int) -> list[int]:
    """The pages that the job's model has yet to read. Fully checked pages are skipped."""
    return [
        page["number"]
        for page in summaries
        if page["model"] != model and not 0 < page.get("lines", 0) == page.get("checked")
    ]


@dataclass(frozen=True)
class _Read:
    result: Result
    model: int  # the model and the paper that it was read with
    paper: Edit | None


def _take(job: Job, number: int, read: _Read) -> None:
    """A second reading replaces the first only if every correction that fitted still does."""
    with job.transaction():
        result, old = read.result, job.result(number)
        if read.paper != paper_in(job, number, job.work(number)):
            return
        fitted = set(sheet_of(job, number).result.corrected) if old and old.page else None
        if result.page:
            sheet = Sheet.of(result, job.work(number))
            if not fitted or fitted <= set(sheet.result.corrected):
                job.put_result(number, result, sheet.summary, figures_of(result.page))
                catch_up(job)
        elif fitted is None:
            upload, place = job.source(number)
            summary = {"status": "failed", "file": upload.name, "place": place}
            job.put_result(
                number, result, {**summary, **failure(job, result.error, result.cause)}, ""
            )
        job.set_model(number, read.model)


def _count_pages(job: Job) -> None:
    """Counts the job's pages.

    The first time, it also notes the files in archives that are not pages.
    """
    with OPENING:
        held = [(upload, *contents(upload.path, job.password)) for upload in job.uploads()]
    skipped = [
        f"{own.name}/{path.relative_to(own.path).as_posix()}"
        for own, _, paths in held
        for path in paths
    ]
    with job.transaction():
        if skipped and not job.summaries():
            names, count = job.facts.get("skipped", []), job.facts.get("skipped_count", 0)
            job.note(skipped=[*names, *skipped][:MOST_NAMED], skipped_count=count + len(skipped))
        if job.set_pages([(own.path, n + 1) for own, count, _ in held for n in range(count)]):
            History(job).clear()


def _locked_files(job: Job, password: str | None) -> int:
    count = 0
    for upload in job.uploads():
        try:
            with OPENING:
                open_source(upload.path, password)
        except InputError as error:
            count += error.cause is Cause.LOCKED
    return count


@contextmanager
def _surviving(job: Job) -> Iterator[None]:
    """Catches any failure of one job, so that the thread goes on to the others."""
    try:
        yield
    except Refusal:
        pass  # it has just been deleted, or it has noted its own trouble
    except Exception as error:
        log.warning("%s: reading is stopped (%s).", job.folder, error)
        job.note_when_possible(
            state="stopped", failure=failure(job, str(error), getattr(error, "cause", ""))
        )


class Reading:
    def __init__(self, shelf: Shelf) -> None:
        self._shelf, self._changed, self._open = shelf, threading.Condition(), True
        self._in_hand: dict[Worker, tuple[Job, int]] = {}
        self._unstored: dict[tuple[Job, int], _Read] = {}
        # One core is left free for the user's edits.
        self.workers = min(max(usable_cores() - 1, 1), _MOST_WORKERS)
        for _ in range(self.workers):
            threading.Thread(target=self._serve, daemon=True).start()

    def start(self, job: Job) -> None:
        """Starts or resumes a job. Pages that failed are tried again."""
        if not job.summaries():
            _count_pages(job)
        for page in job.summaries():
            if page["status"] == "failed":
                job.set_model(page["number"], None)
        with self._changed:
            job.note_when_possible(state="reading", failure=None)
            self._changed.notify_all()

    def unlock(self, job: Job, password: str) -> None:
        """Sets the password. Until then, a locked PDF counts as one failed page."""
        if _locked_files(job, password) >= _locked_files(job, None):
            raise Refusal(Cause.LOCKED)
        stopped = job.facts["state"] == "stopped" and job.lacks_password
        self.stop(job)
        job.password = password
        job.note(locked=True)
        _count_pages(job)
        if not stopped:
            self.start(job)

    def stop(self, job: Job) -> None:
        with self._changed:
            if job.last_facts.get("state") == "reading":
                job.note_when_possible(state="stopped")
            for worker in [key for key, (held, _) in self._in_hand.items() if held is job]:
                del self._in_hand[worker]
                worker.stop()

    def wake(self) -> None:
        """Wakes the threads, so that they retry a job whose store has failed."""
        with self._changed:
            self._changed.notify_all()

    def close(self) -> None:
        """Jobs that were being read go on at the next start."""
        with self._changed:
            self._open = False
            while self._in_hand:
                self._in_hand.popitem()[0].stop()
            self._changed.notify_all()

    def _store(self, job: Job, number: int, read: _Read) -> None:
        """A page that the store cannot take waits in memory, so that it is not read again and again."""
        try:
            _take(job, number, read)
        except StoreError:
            self._unstored[job, number] = read

    def _free_page(self, job: Job) -> int | None:
        with job.lock:  # so that no request sees a recovered store before the page is written
            for key in [key for key in list(self._unstored) if key[0] is job]:
                if job.recover():
                    self._store(*key, self._unstored.pop(key))
            if (
                not job.recover()
                or (facts := job.facts)["state"] != "reading"
                or job.lacks_password
            ):
                return None
        if not (pages := waiting(job.summaries(), facts["model"])):
            job.note_when_possible(state="done")
        taken = {*self._in_hand.values(), *self._unstored}
        return next((n for n in pages if (job, n) not in taken), None)

    def _next(self) -> tuple[Job, int] | None:
        found, jobs = [], self._shelf.jobs
        for key in [key for key in list(self._unstored) if key[0] not in jobs]:
            del self._unstored[key]
        for job in jobs:
            with _surviving(job):
                if number := self._free_page(job):
                    found.append((job.last_facts["created"], job.id, job, number))
        return min(found)[2:] if found else None

    def _read(self, worker: Worker, job: Job, number: int) -> None:
        with _surviving(job):
            model, paper = job.facts["model"], paper_in(job, number, job.work(number))
            result = worker.run(reading_task(job, number, paper))
            if worker in self._in_hand:
                self._store(job, number, _Read(result, model, paper))

    def _serve(self) -> None:
        worker, busy = Worker(), time.monotonic()
        while self._open:
            with self._changed:
                if not (page := self._next()):
                    self._changed.wait(
                        _RETRY if any(job.trouble for job in self._shelf.jobs) else _IDLE
                    )
                    if time.monotonic() - busy > _IDLE:
                        worker.close()
                    continue
                self._in_hand[worker] = page
            self._read(worker, *page)
            with self._changed:
                busy = time.monotonic()
                if not self._in_hand.pop(worker, None):  # it was stopped
                    worker.close()
                    worker = Worker()
        worker.close()
