"""Why a request was refused, as a code that the browser shows in the user's language."""

from enum import StrEnum

from persian_ocr.errors import Cause


class Reason(StrEnum):
    """The app's own reasons. All others are values of `Cause`."""

    ADDRESS = "address"  # the token is not that of this start
    REQUEST = "request"  # it is malformed
    LARGE = "large"
    GONE = "gone"
    BUSY = "busy"  # another program has locked the job's store
    STORE = "store"  # the job's store is missing or broken
    UNREAD = "unread"
    MOVED = "moved"  # nothing is at the edit's place
    CONFLICT = "conflict"  # another tab has changed what the edit was made on
    INKLESS = "inkless"
    CORNERS = "corners"  # the marked corners do not form a page
    EDGE = "edge"  # a block cannot move further
    GRID = "grid"  # that change cannot be made in this table
    JOINED = "joined"  # the block is joined already
    FIRST = "first"  # there is nothing before it to join
    UNREAD_BEFORE = "unread-before"
    UNJOINABLE = "unjoinable"  # what is before it is of another kind
    TORCHLESS = "torchless"
    LEARNING = "learning"  # another job is being learned


class Refusal(Exception):
    """A refused request. For a conflict over text, `detail` is the other tab's text."""

    def __init__(self, cause: Reason | Cause, status: int = 409, detail: str = "") -> None:
        super().__init__(cause)
        self.cause, self.status, self.detail = cause, status, detail
