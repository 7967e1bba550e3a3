"""What search and the document view need of every page, kept in memory until that page changes."""

from collections.abc import Iterator
from dataclasses import dataclass
from threading import Lock
from weakref import WeakKeyDictionary

from persian_ocr.app.job import Job
from persian_ocr.app.sheets import versioned_sheet
from persian_ocr.document.house_style import Survey
from persian_ocr.sheet.coordinates import flattened


@dataclass(frozen=True)
class Digest:
    version: int
    lines: list[str]
    surveys: list[Survey]  # one for each of its flat pages


_KEPT: WeakKeyDictionary[Job, dict[int, Digest]] = WeakKeyDictionary()
_MAKING = Lock()  # two requests for a long book must not both go through it


def digests(job: Job) -> Iterator[tuple[int, Digest | None]]:
    """The digest of each page that has been read, by number; None for one that failed."""
    kept = _KEPT.setdefault(job, {})
    for page in job.summaries():
        number = page["number"]
        with _MAKING:
            if page["status"] == "read" and (
                number not in kept or kept[number].version < page["version"]
            ):
                version, sheet = versioned_sheet(job, number)
                texts = [line.text for line in sheet.page.lines]
                kept[number] = Digest(version, texts, list(map(Survey.of, flattened(sheet.page))))
        if page["status"] != "waiting":
            yield number, kept[number] if page["status"] == "read" else None
