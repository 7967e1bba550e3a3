"""What a run has finished, kept in one SQLite file so that the same command can resume it.

Format 2 (`PRAGMA user_version`). A later format must come with a migration from this one.
"""

import hashlib
import json
import os
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from persian_ocr.archive.atomic import make_folder, unwritable
from persian_ocr.archive.paths import relative
from persian_ocr.archive.records import Record, result_of, stored
from persian_ocr.archive.task import Result
from persian_ocr.errors import OutputError, temporary_folder_error

FORMAT = 2
TREE_REPORT = "persian-ocr-report.json"
_FORMAT_1 = """
BEGIN;
CREATE TABLE inputs (path BLOB PRIMARY KEY, stat TEXT, digest TEXT);
CREATE TABLE pages (document BLOB, number INT, fingerprint TEXT, result TEXT, written TEXT,
    PRIMARY KEY (document, number));
CREATE TABLE parts (document BLOB, number INT, name TEXT, data BLOB, PRIMARY KEY (document, number, name));
CREATE TABLE documents (document BLOB PRIMARY KEY, fingerprint TEXT, written TEXT, report TEXT);
PRAGMA user_version = 1;
COMMIT;
"""
_EDITED = 60  # seconds: an output this much newer than a format 1 state was changed after its run


class BusyError(OutputError):
    """Another run holds the state."""


class State:
    """Paths are stored relative to the file's own folder, so an output tree can be moved."""

    def __init__(self, connection: sqlite3.Connection, folder: Path) -> None:
        self._db, self._folder = connection, folder

    def _key(self, path: Path) -> bytes:
        return os.fsencode(relative(path, self._folder))

    def _real_key(self, path: Path) -> bytes:
        return os.fsencode(relative(path.resolve(), self._folder.resolve()))

    def _listed(self, paths: list[Path]) -> str:
        return json.dumps([relative(path, self._folder) for path in paths])

    def _present(self, listed: str) -> list[Path] | None:
        paths = [self._folder / name for name in json.loads(listed)]
        return paths if all(path.exists() for path in paths) else None

    def digest(self, path: Path) -> str:
        """The digest of the file's content.

        It is recomputed only if the file's size or times changed.
        """
        try:
            found = path.stat()
            stat = f"{found.st_size} {found.st_mtime_ns} {found.st_ctime_ns}"
            if row := self._db.execute(
                "SELECT digest FROM inputs WHERE path = ? AND stat = ?", (self._key(path), stat)
            ).fetchone():
                return str(row[0])
            with path.open("rb") as file:
                digest = hashlib.file_digest(file, "sha256").hexdigest()
        except OSError:
            return "unreadable"
        self._db.execute("REPLACE INTO inputs VALUES (?, ?, ?)", (self._key(path), stat, digest))
        return digest

    def migrate_from_1(self, changed: float) -> None:
        """Format 1 has no digests of its outputs, so they count as ours as they now are."""
        with self._db:
            self._db.execute("BEGIN")
            self._db.execute("CREATE TABLE outputs (path BLOB PRIMARY KEY, digest TEXT)")
            query = "SELECT written FROM pages UNION ALL SELECT written FROM documents"
            names = [name for (listed,) in self._db.execute(query) for name in json.loads(listed)]
            for path in (self._folder / name for name in (*names, TREE_REPORT)):
                with suppress(OSError), path.open("rb") as file:
                    if path.stat().st_mtime < changed + _EDITED or path.name == TREE_REPORT:
                        self.note_output(path, hashlib.file_digest(file, "sha256").hexdigest())
            self._db.execute("PRAGMA user_version = 2")

    def note_output(self, path: Path, digest: str) -> None:
        self._db.execute("REPLACE INTO outputs VALUES (?, ?)", (self._real_key(path), digest))

    def wrote(self, path: Path, digest: str) -> bool:
        query = "SELECT 1 FROM outputs WHERE path = ? AND digest = ?"
        return bool(self._db.execute(query, (self._real_key(path), digest)).fetchone())

    def has_page(self, stem: Path, number: int, fingerprint: str) -> bool:
        query = "SELECT written FROM pages WHERE document = ? AND number = ? AND fingerprint = ?"
        row = self._db.execute(query, (self._key(stem), number, fingerprint)).fetchone()
        return bool(row) and self._present(row[0]) is not None

    def put_page(
        self, stem: Path, number: int, fingerprint: str, result: Result, written: list[Path]
    ) -> None:
        """`result.files` are the parts still needed. A failed page matches no fingerprint, so it is tried again."""
        key, record = self._key(stem), stored(result)
        with self._db:
            self._db.execute("DELETE FROM documents WHERE document = ?", (key,))
            self._db.execute("DELETE FROM parts WHERE document = ? AND number = ?", (key, number))
            self._db.execute(
                "REPLACE INTO pages VALUES (?, ?, ?, ?, ?)",
                (key, number, "" if result.error else fingerprint, record, self._listed(written)),
            )
            self._db.executemany(
                "INSERT INTO parts VALUES (?, ?, ?, ?)",
                ((key, number, *part) for part in result.files.items()),
            )

    def page(self, stem: Path, number: int) -> tuple[Result, list[Path]]:
        """A stored page's result without its parts, and the files that were written for it."""
        record, written = self._db.execute(
            "SELECT result, written FROM pages WHERE document = ? AND number = ?",
            (self._key(stem), number),
        ).fetchone()
        return result_of(record), [self._folder / name for name in json.loads(written)]

    def parts(self, stem: Path, number: int, folder: str) -> dict[str, bytes]:
        query = "SELECT name, data FROM parts WHERE document = ? AND number = ? AND name LIKE ?"
        return {
            name.partition("/")[2]: data
            for name, data in self._db.execute(query, (self._key(stem), number, f"{folder}/%"))
        }

    def is_done(self, stem: Path, fingerprint: str) -> bool:
        row = self._db.execute(
            "SELECT written FROM documents WHERE document = ? AND fingerprint = ?",
            (self._key(stem), fingerprint),
        ).fetchone()
        return bool(row) and self._present(row[0]) is not None

    def put_document(
        self, stem: Path, fingerprint: str, written: list[Path], report: list[Record]
    ) -> None:
        """Marks a document as done.

        Its pages are deleted, unless some failed and may be retried.
        """
        key, whole = self._key(stem), not any(row["status"] == "failed" for row in report)
        with self._db:
            self._db.execute(
                "REPLACE INTO documents VALUES (?, ?, ?, ?)",
                (key, fingerprint if whole else "", self._listed(written), json.dumps(report)),
            )
            if whole:
                self._db.execute("DELETE FROM pages WHERE document = ?", (key,))
                self._db.execute("DELETE FROM parts WHERE document = ?", (key,))

    def report(self, stem: Path) -> list[Record]:
        rows: list[Record] = json.loads(
            self._db.execute(
                "SELECT report FROM documents WHERE document = ?", (self._key(stem),)
            ).fetchone()[0]
        )
        return rows


@contextmanager
def open_state(path: Path | None) -> Iterator[State]:
    """None keeps it in a temporary file. The lock is held throughout, so two runs cannot mix."""
    where = path or Path("the temporary folder")
    if path:
        make_folder(path.parent)
        with suppress(OSError):  # SQLite would write through a link
            if path.is_symlink():
                path.unlink()
    changed = os.path.getmtime(path) if path and os.path.isfile(path) else 0
    try:
        connection = sqlite3.connect(path or "", timeout=1)
    except sqlite3.Error as error:
        raise unwritable(where.parent, error) from error
    try:
        connection.executescript(
            "PRAGMA auto_vacuum = FULL; PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; COMMIT;"
        )
        version = connection.execute("PRAGMA user_version").fetchone()[0]
        if version > FORMAT:
            raise OutputError(
                f"{where}: this state is in format {version}, from a "
                "later persian-ocr. Upgrade, or delete it to start again."
            )
        if version == 0:
            connection.executescript(_FORMAT_1)
        state = State(connection, path.parent if path else Path())
        if version < 2:
            state.migrate_from_1(changed)
        yield state
        connection.commit()
    except sqlite3.Error as error:
        if error.sqlite_errorname == "SQLITE_BUSY":
            raise BusyError(
                f"{where}: another run is writing here. Wait for it, or choose another output."
            ) from error
        if error.sqlite_errorname in ("SQLITE_NOTADB", "SQLITE_CORRUPT"):
            raise OutputError(
                f"{where}: this record of an earlier run is damaged. Delete it to start again."
            ) from error
        raise (unwritable(path, error) if path else temporary_folder_error(error)) from error
    finally:
        connection.close()
