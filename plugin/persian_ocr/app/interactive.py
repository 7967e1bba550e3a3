"""A separate worker for requests that a person is waiting on, so that they skip the queue."""

import threading
from dataclasses import replace

from persian_ocr.app.job import Job
from persian_ocr.app.refusal import Refusal
from persian_ocr.app.sheets import SHOWN, Sheet, figures_of, refusal, sheet_of, task_for
from persian_ocr.archive.task import Result, Task
from persian_ocr.archive.worker import Worker
from persian_ocr.errors import Cause


class InteractiveWorker:
    def __init__(self) -> None:
        self._worker, self._turn = Worker(), threading.Lock()

    def run(self, job: Job, task: Task) -> Result:
        if job.lacks_password:
            raise Refusal(Cause.LOCKED)
        with self._turn:
            result = self._worker.run(task)
        if result.error:
            raise refusal(job, result.error, result.cause, 500)
        return result

    def with_figures(self, job: Job, number: int) -> Sheet:
        """Returns the sheet, after cutting its figures again if edits have changed them."""
        sheet = sheet_of(job, number)
        if job.figures(number) != (figures := figures_of(sheet.page)):
            task = replace(task_for(job, number, SHOWN), known=sheet.result)
            job.put_figures(number, figures, self.run(job, task).files)
        return sheet

    def close(self) -> None:
        """Frees the worker's memory and files. It starts again when needed."""
        with self._turn:
            self._worker.close()
