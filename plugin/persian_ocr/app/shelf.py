"""The work folder, in format 1: `persian-ocr-app.json`, a lock, and `jobs/` with a folder each."""

import json
import os
import re
import secrets
import shutil
import sqlite3
import sys
import time
from contextlib import suppress
from pathlib import Path

from persian_ocr.app.job import STORE, Job
from persian_ocr.app.refusal import Refusal
from persian_ocr.archive import atomic
from persian_ocr.errors import OutputError

FORMAT = 1
SCRATCH = "scratch-"  # starts the name of whatever a request has yet to finish
_ABOUT, _LOCK, _ADDRESS = "persian-ocr-app.json", "persian-ocr-app.lock", "persian-ocr-app.address"


class InUseError(OutputError):
    """Another app has the folder."""

    address = ""


def usual_folder() -> Path:
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home(), "persian-ocr")
    if sys.platform == "darwin":
        return Path.home() / "Library/Application Support/persian-ocr"
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share", "persian-ocr")


def _check_format(about: Path) -> None:
    if not about.exists():
        return atomic.write(about, [json.dumps({"format": FORMAT}).encode() + b"\n"])
    try:
        later = json.loads(about.read_bytes())["format"] > FORMAT
    except (OSError, ValueError, LookupError, TypeError) as error:
        raise OutputError(f"{about}: it is damaged. Delete it, and start again.") from error
    if later:
        raise OutputError(
            f"{about.parent}: this work is from a later persian-ocr. Upgrade, or name another --folder."
        )


def _locked(folder: Path) -> sqlite3.Connection:
    """SQLite's lock works on every system, and ends with its process."""
    try:
        lock = sqlite3.connect(folder / _LOCK, timeout=1, check_same_thread=False)
        lock.executescript("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; COMMIT;")
    except sqlite3.Error as error:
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
        _check_format(folder / _ABOUT)
        self._lock = _locked(folder)
        (folder / _ADDRESS).unlink(missing_ok=True)
        for job_folder in self._folder.glob("jobs/*"):
            if not re.fullmatch("[0-9a-f]{16}", job_folder.name):
                continue
            for unfinished in (
                job_folder.glob(f"{SCRATCH}*") if (job_folder / STORE).exists() else [job_folder]
            ):
                shutil.rmtree(unfinished, ignore_errors=True)
            with suppress(sqlite3.Error, Refusal):  # one damaged job must not cost the others
                if (job := Job(job_folder, engine)).facts:
                    self._jobs[job.id] = job

    def announce(self, address: str) -> None:
        """For a second start to find. Only the folder's owner may read it."""
        path = self._folder / _ADDRESS
        with open(path, "x", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            file.write(address)

    @property
    def jobs(self) -> list[Job]:
        return list(self._jobs.values())

    def job(self, name: str) -> Job:
        if name not in self._jobs:
            raise Refusal("gone", 404)
        return self._jobs[name]

    def add(self, title: str, language: str | None) -> Job:
        folder = self._folder / "jobs" / secrets.token_hex(8)
        facts = {"created": time.time(), "state": "uploading", "model": 0}
        job = Job.new(folder, self._engine, title=title, language=language, **facts)
        self._jobs[job.id] = job
        return job

    def delete(self, job: Job) -> None:
        with job.lock:
            self._jobs.pop(job.id, None)
            (job.folder / STORE).unlink(missing_ok=True)
        shutil.rmtree(job.folder, ignore_errors=True)  # what is left goes at the next start

    def close(self) -> None:
        (self._folder / _ADDRESS).unlink(missing_ok=True)
        self._lock.close()
