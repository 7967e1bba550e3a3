import json
import os
import resource
import shutil
import signal
import sqlite3
import subprocess
import time
from pathlib import Path

import pikepdf
import pytest
from PIL import Image

from persian_ocr.archive.state import open_state
from tests.support import BIN, assert_refused, error, paragraph_sheet, pdf_text, run, text_of


@pytest.fixture(scope="module")
def long_book(tmp_path_factory):
    first, *rest = (Image.fromarray(paragraph_sheet(seed).gray) for seed in range(10))
    first.save(
        path := tmp_path_factory.mktemp("long") / "long.tif", save_all=True, append_images=rest
    )
    return path


def contents(folder):
    return {
        p.relative_to(folder).as_posix(): p.read_bytes()
        for p in folder.rglob("*")
        if p.is_file() and "report" not in p.name and "state" not in p.name
    }


def report(folder):
    return json.loads(next(folder.rglob("*report.json")).read_text())


def started(*arguments, pages=3):
    """A run that has finished that many pages."""
    process = subprocess.Popen(
        [BIN / "persian-ocr", *arguments],
        stderr=subprocess.PIPE,
        text=True,
        # Tests that a shell starts in the background inherit an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    for _ in range(pages):
        assert "read in" in process.stderr.readline()
    return process


def children(process):
    return [
        int(pid)
        for task in Path(f"/proc/{process.pid}/task").iterdir()
        for pid in (task / "children").read_text().split()
    ]


def test_a_tree_is_mirrored_and_no_two_inputs_share_an_output(scan, book, tmp_path):
    source = tmp_path / "in"
    (source / "پوشه").mkdir(parents=True)
    for name in ("a.png", "a.TIF", "پوشه/b.png", "book-0001.png", "no-extension"):
        shutil.copy(scan, source / name)
    shutil.copy(book[0], source / "book.tif")
    for name in ("Thumbs.db", "._a.png", "notes.txt"):
        (source / name).write_text("not a scan")
    assert run(source, tmp_path / "out").returncode == 0
    want = [
        "a.TIF.xml",
        "a.png.xml",
        "book-0001.png.xml",
        "book-0001.xml",
        "book-0002.xml",
        "book-0003.xml",
        "no-extension.xml",
        "پوشه/b.xml",
    ]
    assert sorted(name for name in contents(tmp_path / "out") if name.endswith(".xml")) == want
    own = report(tmp_path / "out")
    assert (own["summary"], own["skipped"]) == ({"read": 8}, [str(source / "notes.txt")])
    assert all(row["confidence"] > 0.7 and row["seconds"] > 0 for row in own["pages"])


def test_a_folder_becomes_one_book_in_natural_order(book, tmp_path):
    (tmp_path / "in").mkdir()
    for sheet, name in zip(book[1], ("p2.png", "p۹.jpg", "p10.png"), strict=True):
        Image.fromarray(sheet.gray).save(tmp_path / "in" / name)
    assert (
        run(tmp_path / "in", tmp_path / "book.pdf", "--format", "pdf", "--format", "txt").returncode
        == 0
    )
    for n, (sheet, text) in enumerate(
        zip(book[1], (tmp_path / "book.txt").read_text().split("\f"), strict=True), 1
    ):
        assert error(text_of(sheet), text) < 0.02
        assert " ".join(text.split()[:2]) in pdf_text(tmp_path / "book.pdf", n)


def test_only_what_changed_is_redone(scan, book, tmp_path):
    (source := tmp_path / "in").mkdir()
    for name in ("a.png", "b.png", "c.png"):
        shutil.copy(scan, source / name)

    def redone(*flags):
        result = run(source, tmp_path / "out", "--format", "txt", *flags)
        return [name for name in "abc" if f"{name}.png" in result.stderr]

    assert (redone(), redone("--jobs", "1")) == (["a", "b", "c"], [])
    Image.fromarray(book[1][0].gray).save(source / "a.png")
    (tmp_path / "out/c.txt").unlink()
    assert (redone(), redone("-l", "ara")) == (["a", "c"], ["a", "b", "c"])


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT, "full disk"])
def test_a_broken_run_resumes_inside_a_book_and_ends_the_same(long_book, tmp_path, how):
    flags = ["--format", "pdf", "--format", "page", "--format", "hocr", "--format", "txt"]
    run(long_book, tmp_path / "whole/out.pdf", *flags)
    arguments = [long_book, tmp_path / "broken/out.pdf", *flags, "--jobs", "1"]
    if how == "full disk":
        result = run(
            *arguments,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (400_000, 400_000)),
        )
        assert (result.returncode, "Traceback" in result.stderr) == (5, False)
    else:
        process = started(*arguments)
        process.send_signal(how)
        assert "Traceback" not in process.communicate(timeout=60)[1]
        assert process.returncode == (130 if how == signal.SIGINT else -9)
    assert not (tmp_path / "broken/out.pdf").exists()
    assert 0 < run(*arguments).stderr.count("read in") <= 8
    assert contents(tmp_path / "broken") == contents(tmp_path / "whole")
    assert not list((tmp_path / "broken").glob(".*"))


def test_a_crashed_worker_costs_one_page_whose_image_stays(long_book, tmp_path):
    arguments = [long_book, tmp_path / "out.pdf", "--jobs", "1"]
    process = started(*arguments, pages=2)
    time.sleep(0.03)
    os.kill(children(process)[0], signal.SIGKILL)
    assert "1 of 10 pages failed" in process.communicate(timeout=120)[1]
    (failed,) = [row for row in report(tmp_path)["pages"] if row["status"] == "failed"]
    assert (
        process.returncode,
        "crashed" in failed["error"],
        pdf_text(tmp_path / "out.pdf", failed["page"]).strip(),
    ) == (6, True, "")
    assert [
        b"/Scan0 Do"
        in b"".join(
            s.read_bytes()
            for s in (p.Contents if isinstance(p.Contents, pikepdf.Array) else [p.Contents])
        )
        for p in pikepdf.open(tmp_path / "out.pdf").pages
    ] == [True] * 10
    again = run(*arguments)
    assert (again.returncode, again.stderr.count("read in")) == (0, 1)


def test_a_page_that_times_out_is_named(scan, tmp_path):
    assert_refused(run(scan, tmp_path / "out.txt", "--timeout", "0.01"), 1, "page 1", "--timeout")


def test_a_bad_file_costs_only_itself(scan, tmp_path):
    (source := tmp_path / "in").mkdir()
    shutil.copy(scan, source / "good.png")
    (source / "cut.png").write_bytes(scan.read_bytes()[:5000])
    (source / "empty.tif").touch()
    result = run(source, tmp_path / "out", "--format", "txt", "--format", "pdf")
    assert (result.returncode, sorted(contents(tmp_path / "out"))) == (6, ["good.pdf", "good.txt"])
    assert (
        "cut.png" in result.stderr,
        "empty.tif" in result.stderr,
        "Traceback" in result.stderr,
    ) == (True, True, False)


def test_outputs_inside_the_input_are_not_read_again(book, tmp_path):
    shutil.copy(book[0], tmp_path)
    for _ in range(2):
        run(tmp_path, tmp_path / "out", "--format", "pdf", "--format", "page")
        assert report(tmp_path / "out")["summary"] == {"read": 3}
    assert_refused(run(tmp_path, tmp_path, "--format", "pdf"), 2, "among the inputs")


def test_state_from_a_later_release_or_another_run_is_left_alone(scan, tmp_path):
    with open_state(tmp_path / ".persian-ocr-state"):
        assert_refused(run(scan, tmp_path), 5, "another run")
    sqlite3.connect(tmp_path / ".persian-ocr-state").execute(
        "PRAGMA user_version = 99"
    ).connection.close()
    assert_refused(run(scan, tmp_path), 5, "format 99")


def test_state_in_format_1_opens(tmp_path):
    connection = sqlite3.connect(tmp_path / "state")
    connection.executescript(Path(__file__).with_name("state-format-1.sql").read_text())
    connection.close()
    with open_state(tmp_path / "state") as state:
        assert state.has_page(tmp_path / "book", 1, "print")
        result, _ = state.page(tmp_path / "book", 1)
        assert (result.page.text, result.page.regions[1].cells[0].row_span) == ("یک دو\n\nسه", 2)
        assert state.parts(tmp_path / "book", 1, "pdf") == {"page": b"%PDF"}
        assert state.is_done(tmp_path / "done", "print")


def test_a_dask_worker_may_die_in_mid_run(long_book, tmp_path):
    from distributed import LocalCluster

    run(long_book, tmp_path / "here.txt")
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        process = started(
            long_book, tmp_path / "there.txt", "--scheduler", cluster.scheduler_address, pages=2
        )
        os.kill(cluster.workers[0].pid, signal.SIGKILL)
        said = process.communicate(timeout=120)[1]
    assert process.returncode == 0, said
    assert (tmp_path / "there.txt").read_text() == (tmp_path / "here.txt").read_text()


def test_a_dask_worker_in_another_folder_finds_relative_files(scan, tmp_path):
    from distributed import LocalCluster

    (tmp_path / "c.json").write_text('{"format": 1, "pages": []}')
    with LocalCluster(
        n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        flags = "--corrections", "c.json", "--scheduler", cluster.scheduler_address
        result = run(scan, "out.txt", *flags, cwd=tmp_path)
    assert result.returncode == 0, result.stderr


def test_a_scheduler_with_no_workers_says_so_and_waits(book, tmp_path):
    from distributed import LocalCluster

    with LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None) as cluster:
        process = started(
            book[0], tmp_path / "a.txt", "--scheduler", cluster.scheduler_address, pages=0
        )
        assert "no workers" in process.stderr.readline()
        cluster.scale(1)
        process.communicate(timeout=120)
    assert process.returncode == 0
