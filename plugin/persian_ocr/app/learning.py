""" "Learn this book": the learner runs in a child process, and its model then reads the job again."""

import json
import os
import shutil
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

from persian_ocr.app.corrections import corrections_file
from persian_ocr.app.job import Job
from persian_ocr.app.reading import Reading
from persian_ocr.app.refusal import Reason, Refusal
from persian_ocr.app.sheets import failure, model_folder
from persian_ocr.app.shelf import SCRATCH
from persian_ocr.archive import atomic
from persian_ocr.archive.records import Record
from persian_ocr.archive.runtime import ONE_THREAD
from persian_ocr.errors import Cause, PersianOcrError
from persian_ocr.installed import command_to_add

# Pages are read meanwhile. Threads that spin while they wait would slow both many times over.
_SHARING = {"OMP_WAIT_POLICY": "PASSIVE"}


class Learning:
    """Runs the learner, for one job at a time."""

    def __init__(self, reading: Reading) -> None:
        self._reading, self._turn = reading, threading.Lock()
        self._running: tuple[Job, subprocess.Popen[bytes]] | None = None
        self._progress: tuple[float, float | None] = (0, None)

    def progress(self, job: Job) -> tuple[float | None, float | None]:
        """While it runs: the share of its steps that is done, and the seconds left at their pace."""
        running = self._running
        return self._progress if running and running[0] is job else (None, None)

    def start(self, job: Job, steps: int) -> None:
        if not find_spec("torch"):
            raise Refusal(Reason.TORCHLESS, detail=command_to_add("torch"))
        with self._turn:
            if self._running:
                raise Refusal(Reason.LEARNING)
            scratch = job.folder / f"{SCRATCH}learning"
            shutil.rmtree(scratch, ignore_errors=True)
            atomic.write(scratch / "corrections.json", corrections_file(job))
            self._progress = 0, None
            child = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__, scratch, str(steps)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=_SHARING | {n: value for n, value in os.environ.items() if n not in ONE_THREAD},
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
        outcome: Record = {"error": "it crashed or was killed", "cause": Cause.CRASHED}
        with child:
            assert child.stdout
            for said in (json.loads(line) for line in child.stdout if line.endswith(b"\n")):
                if "done" not in said:
                    outcome = said
                elif self._running == (job, child):
                    self._progress = said["done"], said["seconds"]
        with self._turn:
            if self._running != (job, child):
                return
            try:
                with suppress(Refusal):
                    self._take(job, outcome, scratch)
            finally:
                shutil.rmtree(scratch, ignore_errors=True)
                self._running = None

    def _take(self, job: Job, outcome: Record, scratch: Path) -> None:
        if "error" in outcome:
            return job.note_when_possible(learned=failure(job, outcome["error"], outcome["cause"]))
        if outcome["after"] >= outcome["before"]:
            return job.note_when_possible(learned=outcome)
        model = job.last_facts["model"] + 1
        shutil.rmtree(model_folder(job, model), ignore_errors=True)
        (scratch / "model").rename(model_folder(job, model))
        job.note_when_possible(learned=outcome, model=model)
        self._reading.start(job)


def _learn(scratch: Path, steps: int, tell: Callable[[Record], None]) -> Record:
    from persian_ocr.learn.fit import Budget, Progress
    from persian_ocr.learn.teach import teach, use_the_cores

    def on_step(progress: Progress) -> None:
        tell({"done": progress.done, "seconds": progress.seconds_left})

    use_the_cores()
    try:
        source, target = scratch / "corrections.json", scratch / "model"
        outcome = teach(source, target, None, None, False, Budget(steps), lambda _: None, on_step)
    except PersianOcrError as error:
        return {"error": str(error), "cause": error.cause}
    return {"before": outcome.before, "after": outcome.after}


def _end_with_the_app() -> None:
    os.read(0, 1)
    os._exit(1)


if __name__ == "__main__":
    answer = os.fdopen(os.dup(1), "w")  # libraries may print, and the answer needs the pipe alone
    os.dup2(2, 1)
    if sys.platform != "win32":  # on Windows, a blocked read would stall the loading of libraries
        threading.Thread(target=_end_with_the_app, daemon=True).start()

    def tell(record: Record) -> None:
        print(json.dumps(record), file=answer, flush=True)

    tell(_learn(Path(sys.argv[1]), int(sys.argv[2]), tell))
    os._exit(0)
