"""A job whose store is missing, broken, locked or full. Nothing is lost, and the other jobs go on."""

import io
import json
import resource
import shutil
import sqlite3
import sys
from contextlib import closing
from zipfile import ZipFile

import pytest
from playwright.sync_api import expect

from persian_ocr.app.job import Job
from tests.running_app import App


def listed(app):
    return {f"jobs/{about['id']}": about for about in app.ask("GET", "jobs")["jobs"]}


def cut_short(store):
    store.write_bytes(store.read_bytes()[:5000])


def with_odd_facts(store):
    with closing(sqlite3.connect(store)) as db, db:
        db.execute("UPDATE facts SET value = '{'")


DAMAGE = {
    "missing": lambda store: store.unlink(),
    "empty": lambda store: store.write_bytes(b""),
    "overwritten": lambda store: store.write_bytes(b"x" * 9000),
    "cut short": cut_short,
    "odd facts": with_odd_facts,
}


def test_a_damaged_job_is_shown_and_gives_its_files_back(scan, page, browser, tmp_path):
    with App(tmp_path) as app:
        jobs = {name: app.read({"a.png": scan.read_bytes()}, name) for name in (*DAMAGE, "sound")}
    shutil.copy(tmp_path / jobs["missing"] / "job.sqlite", backup := tmp_path / "backup")
    for name, damage in DAMAGE.items():
        damage(tmp_path / jobs[name] / "job.sqlite")
    with App(tmp_path) as app:
        assert [listed(app)[job]["state"] for job in jobs.values()] == ["damaged"] * 5 + ["done"]
        for job in jobs.values():
            files = ZipFile(io.BytesIO(app.download(job, "files")))
            name = files.namelist()[0]
            assert files.read(name) == scan.read_bytes() and name.endswith(".png")
        assert page.text in app.text(jobs["sound"]) == app.text(app.read({"b": scan.read_bytes()}))
        assert (
            json.loads(app.request("GET", f"{jobs['empty']}/download/txt").data)["cause"] == "store"
        )

        tab = browser.new_page()
        tab.goto(app.address)
        tab.get_by_role("button", name="English").click()
        expect(tab.get_by_text("This job is damaged")).to_have_count(5)
        with tab.expect_download() as download:
            tab.get_by_role("button", name="Download its files").first.click()
        assert ZipFile(download.value.path()).testzip() is None
        tab.close()

        shutil.copy(backup, tmp_path / jobs["missing"] / "job.sqlite")
        assert app.wait(jobs["missing"])["title"] == "missing"
        app.ask("POST", f"{jobs['overwritten']}/stop")
        app.ask("DELETE", jobs["overwritten"])
        shutil.rmtree(tmp_path / jobs["empty"])
        assert set(jobs.values()) - set(listed(app)) == {jobs["overwritten"], jobs["empty"]}
        assert not (tmp_path / jobs["overwritten"]).exists()


def held_up(app, job, cause):
    about = app.wait(job, lambda about: about["state"] == "waiting")
    assert about["failure"]["cause"] == cause and about["resumes"]


@pytest.mark.parametrize("lock", ["EXCLUSIVE", "IMMEDIATE"])  # the second lets it be read
def test_a_locked_job_waits_can_be_stopped_and_goes_on(book, scan, tmp_path, lock):
    with App(tmp_path) as app:
        job = app.start({f"{n}.tif": book[0].read_bytes() for n in range(2)})
        with closing(sqlite3.connect(tmp_path / job / "job.sqlite")) as other:
            other.execute(f"BEGIN {lock}")
            held_up(app, job, "busy")
            assert app.text(app.read({"a.png": scan.read_bytes()}))
            app.ask("POST", f"{job}/stop")
        assert app.wait(job, lambda about: about["state"] == "stopped")["left"]
        app.ask("POST", f"{job}/start")
        with closing(sqlite3.connect(tmp_path / job / "job.sqlite")) as other:
            other.execute(f"BEGIN {lock}")
            held_up(app, job, "busy")
        assert not app.wait(job)["failed"] and app.text(job).count("\f") == 5


def test_a_job_that_is_locked_just_after_its_start_is_known_to_be_reading(tmp_path):
    job = Job.new(tmp_path, "auto", title="", language=None, created=0, model=0, state="stopped")
    job.note_when_possible(state="reading")
    assert job.last_facts["state"] == "reading"


def test_on_a_full_disk_the_app_starts_says_so_deletes_and_goes_on(book, tmp_path):
    def room(app, size):
        resource.prlimit(app.process.pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))

    with App(tmp_path) as app:
        job, other = (app.start({"a.tif": book[0].read_bytes()}) for _ in range(2))
    command = ["prlimit", "--fsize=0:unlimited", sys.executable, "-m", "persian_ocr.commands.app"]
    with App(tmp_path, command=command) as app:
        held_up(app, job, "disk")
        assert app.download(job, "files")
        assert json.loads(app.request("POST", "jobs", {"title": "a"}).data)["cause"] == "disk"
        app.ask("DELETE", other)
        room(app, resource.RLIM_INFINITY)
        assert not app.wait(job)["failed"] and app.text(job).count("\f") == 2
        assert list(listed(app)) == [job] and len(list((tmp_path / "jobs").iterdir())) == 1
