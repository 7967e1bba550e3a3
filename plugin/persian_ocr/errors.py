"""Everything that can go wrong for a reason the user can mend. Each class owns its exit code."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum


class Cause(StrEnum):
    """What went wrong, for a program to act on or to translate. docs/errors.md lists them."""

    OTHER = "fault"
    EMPTY = "empty"
    FORMAT = "format"
    OFFICE = "office"
    DAMAGED = "damaged"
    ARCHIVE = "archive"
    LOCKED = "locked"
    HUGE = "huge"
    NO_DJVU = "djvu"
    DISK = "disk"
    SLOW = "slow"
    CRASHED = "crashed"
    NO_TABLE = "tableless"
    NOT_PDFA = "pdfa"
    TOO_FEW_LINES = "few"
    WRONG_TEXT = "unlike"


class PersianOcrError(Exception):
    """The message names the file, the page, the cause and the cure."""

    exit_code = 1
    cause = Cause.OTHER

    def __init__(self, *message: object, cause: Cause | None = None) -> None:
        super().__init__(*message)
        self.cause = cause or self.cause


class UsageError(PersianOcrError):
    """The options make no sense together."""

    exit_code = 2


class InputError(PersianOcrError):
    """An input is missing, damaged, locked, too large or no image."""

    exit_code = 3


class NoTableError(InputError):
    """There is nothing to put in a workbook."""

    cause = Cause.NO_TABLE


class EngineError(PersianOcrError):
    """Tesseract or its language data is missing, or failed."""

    exit_code = 4


class OutputError(PersianOcrError):
    """An output cannot be written."""

    exit_code = 5
    cause = Cause.DISK


class PagesFailedError(PersianOcrError):
    """Some pages or files failed; all the others were written."""

    exit_code = 6


def temporary_folder_error(cause: object) -> OutputError:
    folder = next(filter(None, map(os.environ.get, ("TMPDIR", "TEMP", "TMP"))), "/tmp")
    return OutputError(
        f"{folder}: the temporary folder cannot be written ({cause}). Free some space there, or name another in TMPDIR."
    )


@contextmanager
def in_temporary_folder() -> Iterator[None]:
    """Wrap work with temporary files in this, so that a failure names that folder and not the
    output's.
    """
    try:
        yield
    except OSError as error:
        raise temporary_folder_error(error.strerror or error) from error
