"""A job's undo and redo steps, the author of each version of a page, and pending replacements."""

import json
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from enum import StrEnum

from persian_ocr.app.job import Job, work_of
from persian_ocr.archive.records import Record

# A job of the work folder's format 1 has only `undo`, and gets these at their first use.
_TABLES = (
    "redo (step INT, tag TEXT, number INT, work TEXT)",
    "received (id TEXT, author TEXT, number INT, version INT)",
    "replacements (step INT, rule TEXT, pages TEXT, undone INT)",
)
_STEPS = 500  # the most undo steps that are kept
_RECEIPTS = 5000  # the most edit ids that are kept, to recognise an edit that is sent twice
_NO_PAGE = 0  # every step has a row with this number, as a replacement may change no page yet


class Way(StrEnum):
    """Undo or redo. Each value is the name of the table that holds those steps."""

    UNDO = "undo"
    REDO = "redo"


@dataclass(frozen=True)
class Sender:
    """An edit's origin. A program may leave all of it out; its edits then never conflict."""

    id: str = ""  # an edit that arrives twice is made once
    author: str = ""  # the id of the browser tab
    version: int | None = None  # of the page, as that tab showed it
    was: str | None = None  # the text that it showed, if the edit is to text

    @classmethod
    def of(cls, body: Record) -> "Sender":
        version, was = body.get("version"), body.get("was")
        return cls(
            str(body.get("id", "")),
            str(body.get("author", "")),
            None if version is None else int(version),
            None if was is None else str(was),
        )


@dataclass(frozen=True)
class Replacement:
    old: str
    new: str
    whole_words: bool


class History:
    """Call its modifying methods within the transaction that changes the pages."""

    def __init__(self, job: Job) -> None:
        self._job = job

    @contextmanager
    def _db(self) -> Iterator[sqlite3.Connection]:
        with self._job.transaction() as db:
            for table in _TABLES:
                db.execute(f"CREATE TABLE IF NOT EXISTS {table}")
            yield db

    def has_received(self, sender: Sender) -> bool:
        with self._db() as db:
            row = db.execute("SELECT 1 FROM received WHERE id = ?", (sender.id,)).fetchone()
        return bool(sender.id and row)

    def is_overtaken(self, number: int, sender: Sender) -> bool:
        """Whether anything but the sender's own edits has changed the page since it was shown."""
        if sender.version is None:
            return False
        with self._db() as db:
            query = "SELECT count(*) FROM received WHERE author = ? AND number = ? AND version > ?"
            (own,) = db.execute(query, (sender.author, number, sender.version)).fetchone()
            return bool(sender.version + own != self._job.version(number))

    def acknowledge(self, sender: Sender, number: int = _NO_PAGE) -> None:
        """Records the sender as the author of the page's present version."""
        with self._db() as db:
            version = number and self._job.version(number)
            row = (sender.id, sender.author, number, version)
            last = db.execute("INSERT INTO received VALUES (?, ?, ?, ?)", row).lastrowid or 0
            db.execute("DELETE FROM received WHERE rowid <= ?", (last - _RECEIPTS,))

    def _save(self, way: Way, step: int, tag: str, numbers: Iterable[int]) -> None:
        with self._db() as db:
            db.executemany(
                f"INSERT INTO {way} VALUES (?, ?, ?, (SELECT work FROM pages WHERE number = ?))",
                ((step, tag, number, number) for number in numbers),
            )

    def begin_step(self, numbers: Iterable[int], tag: str = "") -> int:
        """Starts an undo step; call it before the pages change.

        A step with the last one's `tag` joins that.
        """
        with self._db() as db:
            db.execute("DELETE FROM redo")
            db.execute("DELETE FROM replacements WHERE undone")
            step, last = db.execute("SELECT max(step), tag FROM undo").fetchone()
            if not tag or tag != last:
                (standing,) = db.execute("SELECT max(step) FROM replacements").fetchone()
                step = max(step or 0, standing or 0) + 1
                db.execute("DELETE FROM undo WHERE step <= ?", (step - _STEPS,))
                self._save(Way.UNDO, step, tag, [_NO_PAGE, *numbers])
            return int(step)

    def _next(self, way: Way) -> int | None:
        with self._db() as db:
            nearest = "max" if way is Way.UNDO else "min"
            step: int | None = db.execute(f"SELECT {nearest}(step) FROM {way}").fetchone()[0]
            return step

    def can(self, way: Way) -> bool:
        return self._next(way) is not None

    def works(self, way: Way) -> dict[int, Record]:
        """The work that each page would have after the next undo or redo."""
        with self._db() as db:
            query = f"SELECT number, work FROM {way} WHERE step = ? AND number != {_NO_PAGE}"
            return {n: work_of(work) for n, work in db.execute(query, (self._next(way),))}

    def take_step(self, way: Way) -> None:
        """Moves the next step to the opposite list. Call it before its pages change."""
        with self._db() as db:
            if (step := self._next(way)) is not None:
                back = Way.REDO if way is Way.UNDO else Way.UNDO
                self._save(back, step, "", [_NO_PAGE, *self.works(way)])
                db.execute(f"DELETE FROM {way} WHERE step = ?", (step,))
                query = "UPDATE replacements SET undone = ? WHERE step = ?"
                db.execute(query, (way is Way.UNDO, step))

    def clear(self) -> None:
        with self._db() as db:
            for table in (*Way, "replacements"):
                db.execute(f"DELETE FROM {table}")

    def stand(self, step: int, rule: Replacement, numbers: list[int]) -> None:
        """Records that the step's replacement is still pending on those pages."""
        with self._db() as db:
            db.execute("DELETE FROM replacements WHERE step = ?", (step,))
            if numbers:
                row = (step, json.dumps(asdict(rule)), json.dumps(numbers))
                db.execute("INSERT INTO replacements VALUES (?, ?, ?, 0)", row)

    def standing(self) -> list[tuple[int, Replacement, list[int]]]:
        """The pending replacements, oldest first: each one's step, rule and pages."""
        with self._db() as db:
            query = "SELECT step, rule, pages FROM replacements WHERE NOT undone ORDER BY step"
            return [
                (step, Replacement(**json.loads(rule)), json.loads(pages))
                for step, rule, pages in db.execute(query)
            ]

    def add_to_step(self, step: int, number: int) -> None:
        """Adds a page to an undo step. Call it before the page changes."""
        self._save(Way.UNDO, step, "", [number])
