"""What the commands say on standard error, and how they end."""

import logging
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from persian_ocr.errors import PersianOcrError, in_temporary_folder

if TYPE_CHECKING:
    from rich.progress import Progress

    from persian_ocr.archive.task import Result, Task

INTERRUPTED = 130
_PIPED: list[str] = []  # the temporary file that holds standard input


def say(message: str) -> None:
    """Prints to standard error, with control codes escaped, as a file name may hold any."""
    if sys.stderr is None:  # as under pythonw
        return
    message = message.replace(_PIPED[0], "standard input") if _PIPED else message
    print(
        "".join(
            sign if sign.isprintable() or sign == "\u200c" else ascii(sign)[1:-1]
            for sign in message
        ),
        file=sys.stderr,
    )


class _Warnings(logging.Handler):
    def __init__(self, program: str) -> None:
        super().__init__(logging.WARNING)
        self._program = program

    def emit(self, record: logging.LogRecord) -> None:
        say(f"{self._program}: {record.getMessage()}")


@contextmanager
def standard_input() -> Iterator[Path]:
    """Copies standard input to a temporary file."""
    with in_temporary_folder():
        folder = tempfile.TemporaryDirectory()
    with folder as scratch:
        path = Path(scratch, "stdin")
        _PIPED[:] = [str(path)]
        with in_temporary_folder(), path.open("wb") as file:
            if sys.stdin and not sys.stdin.isatty():
                shutil.copyfileobj(sys.stdin.buffer, file)
        yield path


@contextmanager
def reporting_errors(program: str, exit_code: int | None = None) -> Iterator[None]:
    """The single error handler of all commands. `exit_code` replaces the errors' own."""
    log = logging.getLogger("persian_ocr")
    log.handlers, log.propagate = [_Warnings(program)], False
    try:
        yield
    except PersianOcrError as error:
        say(f"{program}: {error}")
        sys.exit(exit_code or error.exit_code)
    except KeyboardInterrupt:
        say(f"{program}: interrupted. The same command carries on from here.")
        sys.exit(INTERRUPTED)


class Meter:
    """A bar on a terminal, and a line for each page elsewhere. A single page needs neither."""

    def __init__(self, quiet: bool, jobs: int) -> None:
        self._quiet, self._jobs, self._read, self._spent = quiet, jobs, 0, 0.0
        self._warm = 0.0  # when every worker had started, and finished a page
        self._bar: Progress | None = None

    def __call__(self, finished: int, total: int, last: "tuple[Task, Result] | None") -> None:
        if total > 1 and sys.stderr and sys.stderr.isatty() and not self._quiet:
            self._show(finished, total)
        if last is None:
            return
        task, result = last
        self._read, self._spent = self._read + 1, self._spent + result.seconds
        if self._read == self._jobs:
            self._warm = time.monotonic()
        if result.error:
            if total > 1:
                say(f"[{finished}/{total}] {result.error}")
        elif result.status == "kept" and not self._quiet:
            say(
                f"[{finished}/{total}] {task}: it already has text, and is kept as it is. --redo reads it again."
            )
        elif total > 1 and not self._bar and not self._quiet:
            left = self._pace() * (total - finished)
            say(
                f"[{finished}/{total}] {task}: {result.status} in {result.seconds:.1f} s, {left:.0f} s left"
            )

    def _pace(self) -> float:
        """Seconds for each page.

        At first it uses the pages' own times, as the clock includes start-up.
        """
        if self._read < 3 * self._jobs:
            return self._spent / self._read / self._jobs
        return (time.monotonic() - self._warm) / (self._read - self._jobs)

    def _show(self, finished: int, total: int) -> None:
        if self._bar is None:
            from rich import console, progress

            columns = (
                progress.BarColumn(),
                progress.MofNCompleteColumn(),
                "pages,",
                progress.TimeRemainingColumn(),
                "left",
            )
            self._bar = progress.Progress(
                *columns,
                console=console.Console(stderr=True),
                redirect_stdout=False,
                transient=True,
            )
            self._bar.add_task("", total=total, completed=finished)
            self._bar.start()
        self._bar.update(self._bar.task_ids[0], completed=finished)

    def close(self) -> None:
        if self._bar:
            self._bar.stop()
