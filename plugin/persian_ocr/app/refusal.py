"""Why a request or a page came to nothing, as a cause that the page can say in its own language."""

# The first of these phrases that is in one of our messages gives its cause.
_CAUSES = {
    "is over the limit": "huge",
    "PDF is locked": "locked",
    "file is empty": "empty",
    "not an image or a PDF": "format",
    "ddjvu program": "djvu",
    "archive": "archive",
    "damaged": "damaged",
    "not read in": "slow",
    "out of memory": "crashed",
    "crashed or was killed": "crashed",
    "cannot be written": "disk",
    "cannot be read": "disk",
    "too few to learn": "few",
    "does not fit its picture": "unlike",
    "no table": "tableless",
}


class Refusal(Exception):
    def __init__(self, cause: str, status: int = 409, detail: str = "") -> None:
        super().__init__(cause)
        self.cause, self.status, self.detail = cause, status, detail


def cause_of(message: str) -> str:
    """`message` must be without file names, which may hold any phrase."""
    return next((cause for phrase, cause in _CAUSES.items() if phrase in message), "fault")
