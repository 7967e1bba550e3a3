"""What the commands say on standard error, and how they end."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from persian_ocr.errors import PersianOcrError

if TYPE_CHECKING:
    from rich.progress import Progress

    from persian_ocr.archive.task import Result, Task

INTERRUPTED = 130


def say(message: str) -> None:
    """A file name cannot send control codes to the terminal."""
    print(
        "".join(
            sign if sign.isprintable() or sign == "\u200c" else ascii(sign)[1:-1]
            for sign in message
        ),
        file=sys.stderr,
    )


@contextmanager
def reporting_errors(program: str, exit_code: int | None = None) -> Iterator[None]:
    """The one handler. `exit_code` replaces the errors' own."""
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

    def __init__(self, quiet: bool) -> None:
        self._quiet, self._started, self._read = quiet, time.monotonic(), 0
        self._bar: Progress | None = None

    def __call__(self, finished: int, total: int, last: "tuple[Task, Result] | None") -> None:
        if total > 1 and sys.stderr.isatty() and not self._quiet:
            self._show(finished, total)
        if last is None:
            return
        task, result = last
        self._read += 1
        if result.error:
            if total > 1:
                say(f"[{finished}/{total}] {result.error}")
        elif result.status == "kept" and not self._quiet:
            say(
                f"[{finished}/{total}] {task}: it already has text, and is kept as it is. --redo reads it again."
            )
        elif total > 1 and not self._bar and not self._quiet:
            left = (time.monotonic() - self._started) / self._read * (total - finished)
            say(
                f"[{finished}/{total}] {task}: {result.status} in {result.seconds:.1f} s, {left:.0f} s left"
            )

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
