"""One job on disk: its uploaded files, and an SQLite file with its pages and the work on them.

Every change is one transaction, so a kill loses nothing that was acknowledged.
"""

import json
import logging
import sqlite3
import threading
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

from persian_ocr.app.records import PageSummary
from persian_ocr.app.refusal import Reason, Refusal
from persian_ocr.archive.records import Record, result_of, stored
from persian_ocr.archive.task import Result
from persian_ocr.errors import Cause
from persian_ocr.load.names import natural

STORE = "job.sqlite"
_TABLES = """
CREATE TABLE facts (name TEXT PRIMARY KEY, value TEXT);
CREATE TABLE files (id INTEGER PRIMARY KEY, name TEXT, digest TEXT);
CREATE TABLE pages (number INTEGER PRIMARY KEY, file INT, place INT, version INT DEFAULT 0,
    model INT, summary TEXT DEFAULT '{"status": "waiting"}', work TEXT, figures TEXT, result TEXT);
CREATE TABLE parts (number INT, name TEXT, data BLOB, PRIMARY KEY (number, name));
CREATE TABLE undo (step INT, tag TEXT, number INT, work TEXT);
"""
_LOCKED = ("SQLITE_BUSY", "SQLITE_LOCKED")
_UNWRITABLE = ("SQLITE_FULL", "SQLITE_IOERR", "SQLITE_READONLY", "SQLITE_CANTOPEN", "SQLITE_PERM")
# Seconds to wait for another program's lock; after one timeout, there is no more waiting.
_PATIENCE = 1
log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Upload:
    path: Path
    name: str  # as the browser gave it; it is only ever shown
    digest: str


class StoreError(Refusal):
    """A job's SQLite file cannot be used.

    The cause is "busy", "disk" or "store"; the last needs repair.
    """

    def __init__(self, error: Exception) -> None:
        name = getattr(error, "sqlite_errorname", "")
        cause: Reason | Cause = Reason.BUSY if name.startswith(_LOCKED) else Reason.STORE
        cause = Cause.DISK if name.startswith(_UNWRITABLE) else cause
        super().__init__(cause, 507, str(error))


def work_of(stored: str | None) -> Record:
    work: Record = json.loads(stored) if stored else {"edits": [], "lines": []}
    return work


class Job:
    def __init__(self, folder: Path, engine: str) -> None:
        self.folder, self.id, self.engine = folder, folder.name, engine
        self.lock = threading.RLock()  # held to read a page, change it and write it back
        self.editing = threading.Lock()  # held for the whole of an edit, which may read a page
        self.password: str | None = None  # of its PDF; it is never stored
        self._db: sqlite3.Connection | None = None  # while a transaction is open
        self.trouble: StoreError | None = None  # the last store error, until a write succeeds again
        self._unwritten: Record = {}  # facts that are held in memory until then
        self._last_facts: Record = {"title": "", "language": None, "created": 0, "model": 0}

    @classmethod
    def new(cls, folder: Path, engine: str, **facts: object) -> "Job":
        (folder / "inputs").mkdir(parents=True)
        with closing(sqlite3.connect(unfinished := folder / "new")) as db, db:
            db.executescript(_TABLES)
            rows = [(name, json.dumps(value)) for name, value in facts.items()]
            db.executemany("INSERT INTO facts VALUES (?, ?)", rows)
        unfinished.rename(folder / STORE)
        return cls(folder, engine)

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        """A database transaction. A nested one is part of the outer."""
        with self.lock:
            if self._db:
                yield self._db
                return
            if not self.folder.is_dir():
                raise Refusal(Reason.GONE, 404)
            try:
                if not (path := self.folder / STORE).is_file():
                    raise sqlite3.DatabaseError(f"{STORE} is missing")
                with closing(sqlite3.connect(path, 0 if self.trouble else _PATIENCE)) as db, db:
                    self._db = db
                    yield db
            except (sqlite3.Error, json.JSONDecodeError) as error:
                if not self.trouble:
                    log.warning("%s: this job's store cannot be used (%s).", self.folder, error)
                self.trouble = StoreError(error)
                raise self.trouble from error
            finally:
                self._db = None

    def _cell(self, column: str, number: int) -> Any:
        with self.transaction() as db:
            row = db.execute(f"SELECT {column} FROM pages WHERE number = ?", (number,)).fetchone()
        if not row:
            raise Refusal(Reason.GONE, 404)
        return row[0]

    @property
    def facts(self) -> Record:
        with self.transaction() as db:
            facts = {name: json.loads(value) for name, value in db.execute("SELECT * FROM facts")}
            if not facts.keys() >= {"title", "language", "created", "model", "state"}:
                raise sqlite3.DatabaseError("its facts are missing")
            self._last_facts = facts
            return facts | self._unwritten

    @property
    def last_facts(self) -> Record:
        """The job's facts as last known, without reading the store."""
        return self._last_facts | self._unwritten

    @property
    def lacks_password(self) -> bool:
        """Whether the job needs its password again, because the app was restarted."""
        return bool(self.last_facts.get("locked")) and self.password is None

    def note(self, **facts: object) -> None:
        rows = [(name, json.dumps(value)) for name, value in facts.items()]
        with self.lock:
            with self.transaction() as db:
                db.executemany("REPLACE INTO facts VALUES (?, ?)", rows)
            self._last_facts = self._last_facts | facts

    def note_when_possible(self, **facts: object) -> None:
        """Sets facts at once in memory, and stores them as soon as the store can be written."""
        with self.lock:
            self._unwritten |= facts
            self.recover()

    def recover(self) -> bool:
        """Whether the store can be read and written, after any trouble."""
        with self.lock:
            if self.trouble or self._unwritten:
                with suppress(Refusal):
                    self.summaries()
                    self.note(**self.facts)
                    self.trouble, self._unwritten = None, {}
            return not self.trouble

    def _input(self, file: int) -> Path:
        return self.folder / "inputs" / f"{file:05}"

    def add_file(self, whole: Path, name: str, digest: str) -> None:
        with self.transaction() as db:
            row = db.execute("INSERT INTO files VALUES (NULL, ?, ?)", (name, digest))
            whole.replace(self._input(row.lastrowid or 0))

    def uploads(self) -> list[Upload]:
        """The job's files, sorted by name."""
        with self.transaction() as db:
            rows = db.execute("SELECT * FROM files").fetchall()
        found = [Upload(self._input(file), name, digest) for file, name, digest in rows]
        return sorted(found, key=lambda entry: natural(PurePosixPath(entry.name)))

    def set_pages(self, pages: list[tuple[Path, int]]) -> bool:
        """Sets the job's pages, and returns whether any was renumbered.

        A renumbered page keeps its work, and is read again.
        """
        wanted = {(int(path.name), place): n for n, (path, place) in enumerate(pages, 1)}
        with self.transaction() as db:
            rows = db.execute("SELECT file, place, number, version, work FROM pages").fetchall()
            shifted = [row for row in rows if wanted.get(row[:2]) != row[2]]
            for table in ("pages", "parts"):
                db.executemany(f"DELETE FROM {table} WHERE number = ?", ((r[2],) for r in shifted))
            works, version = (
                {r[:2]: r[4] for r in shifted},
                max((r[3] + 1 for r in rows), default=0),
            )
            db.executemany(
                "INSERT OR IGNORE INTO pages (number, file, place, version, work) VALUES (?, ?, ?, ?, ?)",
                ((n, *page, version, works.get(page)) for page, n in wanted.items()),
            )
        return bool(shifted)

    def source(self, number: int) -> tuple[Upload, int]:
        """A page's file, and its number in that."""
        file = self._cell("file", number)
        with self.transaction() as db:
            row = db.execute("SELECT name, digest FROM files WHERE id = ?", (file,)).fetchone()
        return Upload(self._input(file), *row), self._cell("place", number)

    def summaries(self) -> list[PageSummary]:
        with self.transaction() as db:
            rows = db.execute("SELECT number, version, model, summary FROM pages")
            return [
                json.loads(summary) | {"number": number, "version": version, "model": model}
                for number, version, model, summary in rows
            ]

    def version(self, number: int) -> int:
        return int(self._cell("version", number))

    def result(self, number: int) -> Result | None:
        """The page's result as it was read, without corrections and without its files."""
        record = self._cell("result", number)
        return result_of(record) if record else None

    def put_result(self, number: int, result: Result, summary: Record, figures: str) -> None:
        with self.transaction() as db:
            db.execute(
                "UPDATE pages SET result = ?, summary = ?, figures = ?, version = version + 1 "
                "WHERE number = ?",
                (stored(result), json.dumps(summary), figures, number),
            )
            db.execute("DELETE FROM parts WHERE number = ?", (number,))
            parts = ((number, *part) for part in result.files.items())
            db.executemany("INSERT INTO parts VALUES (?, ?, ?)", parts)

    def set_model(self, number: int, model: int | None) -> None:
        with self.transaction() as db:
            db.execute("UPDATE pages SET model = ? WHERE number = ?", (model, number))

    def figures(self, number: int) -> str:
        """The `figures_of` value for which the page's stored figures were cut."""
        return str(self._cell("figures", number))

    def put_figures(self, number: int, figures: str, parts: Mapping[str, bytes]) -> None:
        with self.transaction() as db:
            db.execute("UPDATE pages SET figures = ? WHERE number = ?", (figures, number))
            db.execute(
                "DELETE FROM parts WHERE number = ? AND (name LIKE 'html/%' OR name LIKE 'figures/%')",
                (number,),
            )
            db.executemany(
                "REPLACE INTO parts VALUES (?, ?, ?)", ((number, *p) for p in parts.items())
            )

    def parts(self, number: int, like: str) -> dict[str, bytes]:
        with self.transaction() as db:
            query = "SELECT name, data FROM parts WHERE number = ? AND name LIKE ?"
            return dict(db.execute(query, (number, like)))

    def work(self, number: int) -> Record:
        """The page's edits and lines, in the form of the corrections file."""
        return work_of(self._cell("work", number))

    def put_work(self, number: int, work: Record, summary: Record) -> None:
        with self.transaction() as db:
            db.execute(
                "UPDATE pages SET work = ?, summary = ?, version = version + 1 WHERE number = ?",
                (json.dumps(work), json.dumps(summary), number),
            )
