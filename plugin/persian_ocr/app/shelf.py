"""The work folder, in format 2: `persian-ocr-app.json`, a lock, a key, and `jobs/` with a folder each."""

import json
import os
import re
import secrets
import shutil
import sqlite3
import sys
import time
from contextlib import suppress
from functools import partial
from pathlib import Path

from persian_ocr.app.job import Job
from persian_ocr.app.refusal import Reason, Refusal
from persian_ocr.archive import atomic
from persian_ocr.errors import OutputError

FORMAT = 2
SCRATCH = "scratch-"  # the prefix of the temporary files of unfinished requests
_ABOUT, _LOCK, _ADDRESS = "persian-ocr-app.json", "persian-ocr-app.lock", "persian-ocr-app.address"
_KEY = "persian-ocr-app.key"
_PRIVATE = partial(os.open, mode=0o600)  # only the folder's owner may read such a file


class InUseError(OutputError):
    """Another app has the folder."""

    address = ""


def usual_folder() -> Path:
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home(), "persian-ocr")
    if sys.platform == "darwin":
        return Path.home() / "Library/Application Support/persian-ocr"
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share", "persian-ocr")


def _mark_format(about: Path) -> None:
    atomic.write(about, [json.dumps({"format": FORMAT}).encode() + b"\n"])


def _is_older(about: Path) -> bool:
    if not about.exists():
        _mark_format(about)
    try:
        found = float(json.loads(about.read_bytes())["format"])
    except (OSError, ValueError, LookupError, TypeError) as error:
        raise OutputError(f"{about}: it is damaged. Delete it, and start again.") from error
    if found > FORMAT:
        raise OutputError(
            f"{about.parent}: this work is from a later persian-ocr. Upgrade, or name another --folder."
        )
    return found < FORMAT


def _locked(folder: Path) -> sqlite3.Connection:
    """Locks the folder with an empty SQLite file: that lock is portable, and ends with its process."""
    try:
        lock = sqlite3.connect(folder / _LOCK, timeout=1, check_same_thread=False)
        lock.executescript(
            "PRAGMA journal_mode = OFF; PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE;"
        )
    except sqlite3.Error as error:
        if error.sqlite_errorname in ("SQLITE_NOTADB", "SQLITE_CORRUPT"):
            raise OutputError(
                f"{folder / _LOCK}: it is damaged. Delete it, and start again."
            ) from error
        if error.sqlite_errorname != "SQLITE_BUSY":
            raise atomic.unwritable(folder, error) from error
        busy = InUseError(f"{folder}: another app works here. Close it, or name another --folder.")
        with suppress(OSError):
            busy.address = (folder / _ADDRESS).read_text()
        raise busy from error
    return lock


class Shelf:
    def __init__(self, folder: Path, engine: str) -> None:
        self._engine = engine
        self._folder, self._jobs = folder.absolute(), dict[str, Job]()
        atomic.make_folder(folder)
        older = _is_older(folder / _ABOUT)
        self._lock = _locked(folder)
        if older:  # its jobs need no change, but will get edits that an older release cannot read
            with suppress(OutputError):
                _mark_format(folder / _ABOUT)
        self._withdraw()
        for job_folder in self._folder.glob("jobs/*"):
            if re.fullmatch("[0-9a-f]{16}", job_folder.name):
                for unfinished in job_folder.glob(f"{SCRATCH}*"):
                    shutil.rmtree(unfinished, ignore_errors=True)
                self._jobs[job_folder.name] = Job(job_folder, engine)

    def _withdraw(self) -> None:
        with suppress(OSError):
            (self._folder / _ADDRESS).unlink()

    def announce(self, address: str) -> None:
        """Stores the address, so that a second start can find it.

        On a full disk the app runs without, since it is needed to delete jobs.
        """
        with suppress(OSError), open(self._folder / _ADDRESS, "x", opener=_PRIVATE) as file:
            file.write(address)

    def key(self) -> str:
        """The secret that each start's token is made from. If it cannot be kept, it lasts for this start."""
        path, new = self._folder / _KEY, secrets.token_hex(32)
        with suppress(OSError, ValueError):
            if re.fullmatch("[0-9a-f]{64}", kept := path.read_text()):
                return kept
        with suppress(OSError), open(path, "w", opener=_PRIVATE) as file:
            file.write(new)
        return new

    @property
    def jobs(self) -> list[Job]:
        return [job for job in list(self._jobs.values()) if job.folder.is_dir()]

    def job(self, name: str) -> Job:
        if name not in self._jobs:
            raise Refusal(Reason.GONE, 404)
        return self._jobs[name]

    def add(self, **given: object) -> Job:
        folder = self._folder / "jobs" / secrets.token_hex(8)
        facts = {"created": time.time(), "state": "uploading", "model": 0}
        try:
            job = Job.new(folder, self._engine, **given, **facts)
        except (OSError, sqlite3.Error):
            shutil.rmtree(folder, ignore_errors=True)  # it holds nothing of the user's yet
            raise
        self._jobs[job.id] = job
        return job

    def delete(self, job: Job) -> None:
        """Deletes a job. If its folder cannot be removed, it stays in the list."""
        with job.lock:
            shutil.rmtree(job.folder, ignore_errors=True)
            if job.folder.exists():
                raise Refusal(Reason.BUSY, 507, "some of its files are in use, or protected")
            self._jobs.pop(job.id, None)

    def close(self) -> None:
        self._withdraw()
        self._lock.close()
