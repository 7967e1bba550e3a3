""" "Learn this book": the learner runs in a child process, and its model then reads the job again."""

import json
import os
import shutil
import subprocess
import sys
import threading
import time
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

from persian_ocr.app.corrections import corrections_file
from persian_ocr.app.job import Job
from persian_ocr.app.reading import Reading
from persian_ocr.app.refusal import Refusal
from persian_ocr.app.sheets import failure, model_folder
from persian_ocr.app.shelf import SCRATCH
from persian_ocr.archive import atomic
from persian_ocr.archive.records import Record
from persian_ocr.archive.runtime import ONE_THREAD
from persian_ocr.errors import PersianOcrError
from persian_ocr.installed import command_to_add


class Learning:
    """One job at a time."""

    def __init__(self, reading: Reading) -> None:
        self._reading, self._turn = reading, threading.Lock()
        self._running: tuple[Job, subprocess.Popen[bytes]] | None = None
        self._started = self._seconds = 0.0

    def progress(self, job: Job) -> float | None:
        """From 0 to 1, while it runs."""
        if not (running := self._running) or running[0] is not job:
            return None
        return min((time.monotonic() - self._started) / self._seconds, 1)

    def start(self, job: Job, minutes: float) -> None:
        if not find_spec("torch"):
            raise Refusal("torchless", detail=command_to_add("torch"))
        with self._turn:
            if self._running:
                raise Refusal("learning")
            scratch = job.folder / f"{SCRATCH}learning"
            shutil.rmtree(scratch, ignore_errors=True)
            atomic.write(scratch / "corrections.json", corrections_file(job))
            self._started, self._seconds = time.monotonic(), 60 * minutes
            child = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__, scratch, str(self._seconds)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env={name: value for name, value in os.environ.items() if name not in ONE_THREAD},
                start_new_session=True,
            )
            self._running = job, child
        threading.Thread(target=self._wait, args=(job, child, scratch), daemon=True).start()

    def stop(self, job: Job) -> None:
        with self._turn:
            if self._running and self._running[0] is job:
                self._running[1].kill()
                self._running = None

    def _wait(self, job: Job, child: subprocess.Popen[bytes], scratch: Path) -> None:
        with child:
            assert child.stdout
            said = child.stdout.read()
        with self._turn:
            if self._running != (job, child):
                return
            try:
                outcome = json.loads(said or b'{"error": "it crashed or was killed"}')
                with suppress(Refusal):
                    self._take(job, outcome, scratch)
            finally:
                shutil.rmtree(scratch, ignore_errors=True)
                self._running = None

    def _take(self, job: Job, outcome: Record, scratch: Path) -> None:
        if "error" in outcome:
            return job.note_when_possible(learned=failure(job, outcome["error"]))
        if outcome["after"] >= outcome["before"]:
            return job.note_when_possible(learned=outcome)
        model = job.last_facts["model"] + 1
        shutil.rmtree(model_folder(job, model), ignore_errors=True)
        (scratch / "model").rename(model_folder(job, model))
        job.note_when_possible(learned=outcome, model=model)
        self._reading.start(job)


def _learn(scratch: Path, seconds: float) -> Record:
    until = time.monotonic() + seconds
    from persian_ocr.learn.teach import teach, use_the_cores

    use_the_cores()
    try:
        source, target = scratch / "corrections.json", scratch / "model"
        outcome = teach(source, target, None, None, False, until, lambda _: None)
    except PersianOcrError as error:
        return {"error": str(error)}
    return {"before": outcome.before, "after": outcome.after}


def _end_with_the_app() -> None:
    os.read(0, 1)
    os._exit(1)


if __name__ == "__main__":
    answer = os.fdopen(os.dup(1), "w")  # libraries may print, and the answer needs the pipe alone
    os.dup2(2, 1)
    if sys.platform != "win32":  # where a waiting read would hold up the loading of libraries
        threading.Thread(target=_end_with_the_app, daemon=True).start()
    print(json.dumps(_learn(Path(sys.argv[1]), float(sys.argv[2]))), file=answer, flush=True)
    os._exit(0)
