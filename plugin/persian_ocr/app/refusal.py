"""Why a request came to nothing, as a code that the page can say in its own language."""

from enum import StrEnum

from persian_ocr.errors import Cause


class Reason(StrEnum):
    """The app's own. The others are those of `Cause`."""

    ADDRESS = "address"  # it is not this start's
    REQUEST = "request"  # it is malformed
    LARGE = "large"
    GONE = "gone"
    BUSY = "busy"  # another program has locked the job's store
    STORE = "store"  # that is missing or broken
    UNREAD = "unread"
    MOVED = "moved"  # nothing is at the edit's place
    CONFLICT = "conflict"  # another tab has changed what the edit was made on
    INKLESS = "inkless"
    CORNERS = "corners"  # they are not those of a page
    EDGE = "edge"  # a block cannot move further
    GRID = "grid"  # that step cannot be made in this table
    JOINED = "joined"  # it already is
    FIRST = "first"  # there is nothing before it to join
    UNREAD_BEFORE = "unread-before"
    UNJOINABLE = "unjoinable"  # what is before it is of another kind
    TORCHLESS = "torchless"
    LEARNING = "learning"  # another job is


class Refusal(Exception):
    """For a conflict over text, `detail` is the other tab's."""

    def __init__(self, cause: Reason | Cause, status: int = 409, detail: str = "") -> None:
        super().__init__(cause)
        self.cause, self.status, self.detail = cause, status, detail
