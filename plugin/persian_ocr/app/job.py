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

from persian_ocr.app.refusal import Refusal
from persian_ocr.archive.records import Record, result_of, stored
from persian_ocr.archive.task import Result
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
_CAUSES = dict.fromkeys(("SQLITE_BUSY", "SQLITE_LOCKED"), "busy") | dict.fromkeys(
    ("SQLITE_FULL", "SQLITE_IOERR", "SQLITE_READONLY", "SQLITE_CANTOPEN", "SQLITE_PERM"), "disk"
)
_PATIENCE = 1  # seconds that another program's lock is waited for, until it has once been in vain
_STEPS = 500  # that can be undone
log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Upload:
    path: Path
    name: str  # as the browser gave it; it is only ever shown
    digest: str


class StoreError(Refusal):
    """A job's SQLite file cannot be used. The cause is busy, disk or store; the last needs repair."""

    def __init__(self, error: Exception) -> None:
        name = getattr(error, "sqlite_errorname", "")
        cause = next((cause for code, cause in _CAUSES.items() if name.startswith(code)), "store")
        super().__init__(cause, 507, str(error))


class Job:
    def __init__(self, folder: Path, engine: str) -> None:
        self.folder, self.id, self.engine = folder, folder.name, engine
        self.lock = threading.RLock()  # held to read a page, change it and write it back
        self.trouble: StoreError | None = None  # until a write succeeds again
        self._unwritten: Record = {}  # facts that wait for that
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
    def _db(self) -> Iterator[sqlite3.Connection]:
        with self.lock:
            if not self.folder.is_dir():
                raise Refusal("gone", 404)
            try:
                if not (path := self.folder / STORE).is_file():
                    raise sqlite3.DatabaseError(f"{STORE} is missing")
                with closing(sqlite3.connect(path, 0 if self.trouble else _PATIENCE)) as db, db:
                    yield db
            except (sqlite3.Error, json.JSONDecodeError) as error:
                if not self.trouble:
                    log.warning("%s: this job's store cannot be used (%s).", self.folder, error)
                self.trouble = StoreError(error)
                raise self.trouble from error

    def _cell(self, column: str, number: int) -> Any:
        with self._db() as db:
            row = db.execute(f"SELECT {column} FROM pages WHERE number = ?", (number,)).fetchone()
        if not row:
            raise Refusal("gone", 404)
        return row[0]

    @property
    def facts(self) -> Record:
        with self._db() as db:
            facts = {name: json.loads(value) for name, value in db.execute("SELECT * FROM facts")}
            if not facts.keys() >= {"title", "language", "created", "model", "state"}:
                raise sqlite3.DatabaseError("its facts are missing")
            self._last_facts = facts
            return facts | self._unwritten

    @property
    def last_facts(self) -> Record:
        """As far as they are known without the store."""
        return self._last_facts | self._unwritten

    def note(self, **facts: object) -> None:
        rows = [(name, json.dumps(value)) for name, value in facts.items()]
        with self.lock:
            with self._db() as db:
                db.executemany("REPLACE INTO facts VALUES (?, ?)", rows)
            self._last_facts = self._last_facts | facts

    def note_when_possible(self, **facts: object) -> None:
        """They hold at once, even if the store cannot take them yet."""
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
        with self._db() as db:
            row = db.execute("INSERT INTO files VALUES (NULL, ?, ?)", (name, digest))
            whole.replace(self._input(row.lastrowid or 0))

    def uploads(self) -> list[Upload]:
        """In the order of their names."""
        with self._db() as db:
            rows = db.execute("SELECT * FROM files").fetchall()
        found = [Upload(self._input(file), name, digest) for file, name, digest in rows]
        return sorted(found, key=lambda entry: natural(PurePosixPath(entry.name)))

    def set_pages(self, pages: list[tuple[Path, int]]) -> None:
        with self._db() as db:
            rows = ((n, int(path.name), place) for n, (path, place) in enumerate(pages, 1))
            db.executemany("INSERT INTO pages (number, file, place) VALUES (?, ?, ?)", rows)

    def source(self, number: int) -> tuple[Upload, int]:
        """A page's file, and its number in that."""
        file = self._cell("file", number)
        with self._db() as db:
            row = db.execute("SELECT name, digest FROM files WHERE id = ?", (file,)).fetchone()
        return Upload(self._input(file), *row), self._cell("place", number)

    def summaries(self) -> list[Record]:
        """Of each page. Its version rises whenever it changes, and `model` is the one that read it."""
        with self._db() as db:
            rows = db.execute("SELECT number, version, model, summary FROM pages")
            return [
                {"number": number, "version": version, "model": model} | json.loads(summary)
                for number, version, model, summary in rows
            ]

    def version(self, number: int) -> int:
        return int(self._cell("version", number))

    def result(self, number: int) -> Result | None:
        """As it was read, without corrections and without its files."""
        record = self._cell("result", number)
        return result_of(record) if record else None

    def put_result(self, number: int, result: Result, summary: Record, figures: str) -> None:
        with self._db() as db:
            db.execute(
                "UPDATE pages SET result = ?, summary = ?, figures = ?, version = version + 1 "
                "WHERE number = ?",
                (stored(result), json.dumps(summary), figures, number),
            )
            db.execute("DELETE FROM parts WHERE number = ?", (number,))
            parts = ((number, *part) for part in result.files.items())
            db.executemany("INSERT INTO parts VALUES (?, ?, ?)", parts)

    def set_model(self, number: int, model: int | None) -> None:
        with self._db() as db:
            db.execute("UPDATE pages SET model = ? WHERE number = ?", (model, number))

    def figures(self, number: int) -> str:
        """What its stored figures were cut for."""
        return str(self._cell("figures", number))

    def put_figures(self, number: int, figures: str, parts: Mapping[str, bytes]) -> None:
        with self._db() as db:
            db.execute("UPDATE pages SET figures = ? WHERE number = ?", (figures, number))
            db.execute(
                "DELETE FROM parts WHERE number = ? AND (name LIKE 'html/%' OR name LIKE 'figures/%')",
                (number,),
            )
            db.executemany(
                "REPLACE INTO parts VALUES (?, ?, ?)", ((number, *p) for p in parts.items())
            )

    def parts(self, number: int, like: str) -> dict[str, bytes]:
        with self._db() as db:
            query = "SELECT name, data FROM parts WHERE number = ? AND name LIKE ?"
            return dict(db.execute(query, (number, like)))

    def work(self, number: int) -> Record:
        """Its edits and lines, as the corrections file has them."""
        work: Record = json.loads(self._cell("work", number) or '{"edits": [], "lines": []}')
        return work

    def put_work(self, pages: Mapping[int, tuple[Record, Record]], tag: str | None) -> None:
        """The work and the summary of some pages, as one step.

        A step with the last one's `tag` becomes part of it. With None, the last step is undone.
        """
        with self._db() as db:
            step, last = db.execute("SELECT max(step), tag FROM undo").fetchone()
            if tag is None:
                db.execute("DELETE FROM undo WHERE step = ?", (step,))
            elif not tag or tag != last:
                step = (step or 0) + 1
                db.execute("DELETE FROM undo WHERE step <= ?", (step - _STEPS,))
                db.executemany(
                    "INSERT INTO undo SELECT ?, ?, number, work FROM pages WHERE number = ?",
                    ((step, tag, number) for number in pages),
                )
            db.executemany(
                "UPDATE pages SET work = ?, summary = ?, version = version + 1 WHERE number = ?",
                ((*map(json.dumps, stored), number) for number, stored in pages.items()),
            )

    def before_last_step(self) -> dict[int, Record]:
        """The work as it was, on the pages that the last step changed."""
        with self._db() as db:
            query = "SELECT number, work FROM undo WHERE step = (SELECT max(step) FROM undo)"
            return {
                number: json.loads(work) if work else {"edits": [], "lines": []}
                for number, work in db.execute(query)
            }
