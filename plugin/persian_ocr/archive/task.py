"""The unit of parallel work: one page in, one record out."""

from dataclasses import dataclass, field
from pathlib import Path

from persian_ocr.archive.settings import Settings
from persian_ocr.errors import Cause
from persian_ocr.load.corrections import Change
from persian_ocr.page import Page


@dataclass(frozen=True)
class Task:
    path: Path
    index: int  # of the page in that file
    number: int  # of the page in the output
    settings: Settings
    links: bool = True  # whether the output has a folder for bitmaps
    piped: bool = False  # whether the input is a temporary copy of standard input
    digest: str = ""  # of the file
    salvage: bool = False  # the page could not be read: only get its picture for the PDF
    layout: Page | None = None  # only its lines are read
    known: "Result | None" = None  # the page was read before: only make its files
    changes: tuple[Change, ...] = ()  # that a person has made: to the known page, or to its paper
    previews: bool = False  # also make small pictures of its flat pages, for the app

    def __str__(self) -> str:
        return f"{self.path}, page {self.index}"


@dataclass(frozen=True)
class Result:
    status: str  # read, blank, kept (its own text stays in the PDF), cleaned (and not read), dropped or failed
    page: Page | None = None
    seconds: float = 0
    error: str = ""
    exit_code: int = 0
    cause: str = ""  # of the error, as a `Cause`
    layer: str = ""  # what became of a PDF page's old text; docs/formats.md lists the words
    corrected: tuple[int, ...] = ()  # the corrections, by index, that fitted this page
    unread: float = 0  # the share of its writing
    warnings: tuple[str, ...] = ()
    cleaned: tuple[Page, ...] = ()  # the flat pages, where they are written in the picture's place
    dropped: tuple[str, ...] = ()  # the names of the blank pages that are left out
    # By "folder/name". Those in files, debug and crops are written; the others are parts.
    files: dict[str, bytes] = field(default_factory=dict)

    @property
    def pages(self) -> tuple[Page, ...]:
        """Those that are written."""
        return self.cleaned or ((self.page,) if self.page else ())


def failed(task: Task, message: str, exit_code: int = 1, cause: Cause = Cause.OTHER) -> Result:
    error = message if message.startswith(str(task.path)) else f"{task}: {message}"
    return Result("failed", error=error, exit_code=exit_code, cause=cause)
