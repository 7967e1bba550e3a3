"""A child process that reads pages for as long as its parent sends them.

A crash or a hang then costs one page. Tasks and results pass as pickles over the child's own
pipes, and the child ends when its parent does, however that happens.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from dataclasses import replace

from persian_ocr.archive.runtime import ONE_THREAD, own_the_process
from persian_ocr.archive.settings import DEFAULT_TIMEOUT
from persian_ocr.archive.task import Result, Task, failed
from persian_ocr.errors import Cause, InputError

_CRASHED = "the worker crashed or was killed. Run again; if memory is short, use fewer --jobs."
_LOCAL = threading.local()
# glibc then reuses the memory of large arrays, which saves time, and hands back what is over 32 MB.
_KEEP_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(2**25), "MALLOC_TRIM_THRESHOLD_": str(2**25)}


def _is_pdf(task: Task) -> bool:
    from persian_ocr.load import is_pdf  # numpy must not load before the child has set itself up

    with suppress(InputError):
        return is_pdf(task.path)
    return False


class Worker:
    def __init__(self) -> None:
        self._child: subprocess.Popen[bytes] | None = None
        self._stopped = False

    def _ask(self, task: Task) -> Result:
        if self._child is None or self._child.poll() is not None:
            self.close()
            # -P keeps the working folder, which may be anyone's archive, off the import path.
            command = [sys.executable, "-P", "-m", "persian_ocr.archive.worker"]
            # A host program may have found us by a path of its own.
            paths = {"PYTHONPATH": os.pathsep.join(filter(os.path.isabs, sys.path))}
            self._child = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=None if sys.stderr else subprocess.DEVNULL,
                env=_KEEP_MEMORY | os.environ | ONE_THREAD | paths,
                start_new_session=True,
            )
        child, limit, started = (
            self._child,
            task.settings.timeout or DEFAULT_TIMEOUT,
            time.monotonic(),
        )
        assert child.stdin and child.stdout
        timer = threading.Timer(limit, child.kill)
        timer.start()
        try:
            pickle.dump(task, child.stdin)
            child.stdin.flush()
            result: Result = pickle.load(child.stdout)
            return result
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            self.close()
            seconds = time.monotonic() - started
            message, cause = (
                (f"not read in {limit:g} s. Raise --timeout.", Cause.SLOW)
                if seconds >= limit
                else (_CRASHED, Cause.CRASHED)
            )
            return replace(failed(task, message, cause=cause), seconds=round(seconds, 3))
        finally:
            timer.cancel()

    def run(self, task: Task) -> Result:
        result = self._ask(task)
        if (
            result.status == "failed"
            and "pdf" in task.settings.formats
            and not _is_pdf(task)
            and not self._stopped
        ):
            salvage = replace(task, salvage=True, settings=replace(task.settings, timeout=None))
            return replace(result, files=self._ask(salvage).files)
        return result

    def stop(self) -> None:
        """From another thread: give up the page in hand."""
        self._stopped = True
        if child := self._child:
            child.kill()

    def close(self) -> None:
        if child := self._child:
            child.kill()
            child.wait()
            for pipe in filter(None, (child.stdin, child.stdout)):
                with suppress(OSError):
                    pipe.close()
        self._child = None


def run_in_own_worker(task: Task) -> Result:
    """For threads that we do not manage, such as Dask's: each keeps one child."""
    if not hasattr(_LOCAL, "worker"):
        _LOCAL.worker = Worker()
    result: Result = _LOCAL.worker.run(task)
    return result


def _serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    own_the_process()
    from persian_ocr.archive.process import process

    # Libraries may print; the results need the pipe to themselves.
    results = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    with suppress(EOFError, BrokenPipeError, pickle.UnpicklingError):
        while True:
            pickle.dump(process(pickle.load(sys.stdin.buffer)), results)
            results.flush()
    os._exit(0)


if __name__ == "__main__":
    _serve()
