"""Everything that can go wrong for a reason the user can mend. Each class owns its exit code."""


class PersianOcrError(Exception):
    """The message names the file, the page, the cause and the cure."""

    exit_code = 1


class UsageError(PersianOcrError):
    """The options make no sense together."""

    exit_code = 2


class InputError(PersianOcrError):
    """An input is missing, damaged, locked, too large or no image."""

    exit_code = 3


class EngineError(PersianOcrError):
    """Tesseract or its language data is missing, or failed."""

    exit_code = 4


class OutputError(PersianOcrError):
    """An output cannot be written."""

    exit_code = 5


class PagesFailedError(PersianOcrError):
    """Some pages or files failed; all the others were written."""

    exit_code = 6
