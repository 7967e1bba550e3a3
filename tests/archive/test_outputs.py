"""Nothing of the user's is ever destroyed."""

import errno
import json
import os
import resource
import shutil
import sqlite3
from pathlib import Path

import pytest
from PIL import Image

from persian_ocr import Options, convert
from persian_ocr.archive.paths import relative
from persian_ocr.archive.settings import EXTENSIONS
from persian_ocr.archive.state import open_state
from persian_ocr.commands.console import Meter, say
from tests.support import assert_refused, error, run, text_of

ARABIC = Options(language="ara")


def names(folder):
    return sorted(path.name for path in folder.iterdir() if not path.name.startswith("."))


def test_the_second_of_two_originals_is_set_aside(scan, tmp_path):
    convert(scan, tmp_path / "a.pdf")
    (tmp_path / "b.pdf").write_bytes(original := (tmp_path / "a.pdf").read_bytes() + b"\n% mine")
    result = run("a.pdf", "b.pdf", "--quiet", cwd=tmp_path)
    assert (result.returncode, "b.pdf.bak" in result.stderr) == (0, True)
    assert (tmp_path / "b.pdf.bak").read_bytes() == original


@pytest.mark.parametrize("attributes", [True, False])
def test_only_what_was_corrected_is_set_aside_and_never_over_a_backup(
    scan, tmp_path, monkeypatch, attributes
):
    def unsupported(*_):
        raise OSError(errno.ENOTSUP, "not supported")

    if not attributes:
        monkeypatch.setattr(os, "setxattr", unsupported)
    convert(scan, out := tmp_path / "out.txt")
    convert(scan, out, ARABIC)
    assert names(tmp_path) == ["out.txt"]
    for text in ("first", "second"):
        out.write_text(text)
        convert(scan, out)
    out.write_text("third")
    convert(scan, out, overwrite=True)
    assert names(tmp_path) == ["out.txt", "out.txt.2.bak", "out.txt.bak"]
    assert [(tmp_path / name).read_text() for name in names(tmp_path)[1:]] == ["second", "first"]


@pytest.mark.parametrize("state_format", [1, 2])
def test_a_copied_tree_knows_its_own_outputs(scan, tmp_path, state_format):
    (source := tmp_path / "in").mkdir()
    for name in ("a.png", "b.png"):
        shutil.copy(scan, source / name)
    convert(source, tmp_path / "first", formats="txt")
    out = shutil.copytree(tmp_path / "first", tmp_path / "out", copy_function=shutil.copyfile)
    (out / "b.txt").write_text("corrected")
    if state_format == 1:
        connection = sqlite3.connect(out / ".persian-ocr-state")
        connection.executescript("DROP TABLE outputs; PRAGMA user_version = 1")
        connection.close()
        os.utime(out / "b.txt", (2**32, 2**32))  # long after that run
    convert(source, out, ARABIC, formats="txt")
    assert names(out) == ["a.txt", "b.txt", "b.txt.bak", "persian-ocr-report.json"]


def test_several_inputs_make_a_folder_or_a_book(scan, book, sheet, tmp_path):
    for folder in ("x", "y"):
        (tmp_path / folder).mkdir()
        shutil.copy(scan, tmp_path / folder / "a.png")
    assert (
        run("x/a.png", "y/a.png", book[0], "out/", "--format", "txt", cwd=tmp_path).returncode == 0
    )
    assert len([name for name in names(tmp_path / "out") if name.endswith(".txt")]) == 3
    for _ in range(2):  # the second time it exists, and is ours
        assert run(book[0], "x", "all.txt", cwd=tmp_path).returncode == 0
    assert error(text_of(sheet), (tmp_path / "all.txt").read_text().split("\f")[3]) < 0.02
    for last in ("mine.pdf", "mine.png"):
        (tmp_path / last).write_text("mine")
        assert_refused(run("x/a.png", "y/a.png", last, cwd=tmp_path), 2, last, "last name")
        assert (tmp_path / last).read_text() == "mine"


def test_standard_input(scan, page, tmp_path):
    flags = ["--format", "page", "--format", "txt", "--report", "r.json"]
    assert not run(
        "-", "out.xml", *flags, cwd=tmp_path, input=scan.read_bytes(), text=False
    ).returncode
    assert (tmp_path / "out.txt").read_text() == page.text + "\n"
    assert 'imageFilename="out.files/p0001.png"' in (tmp_path / "out.xml").read_text()
    assert json.loads((tmp_path / "r.json").read_text())["pages"][0]["input"] == "-"
    assert_refused(run("-", "-", input="words"), 3, "standard input: not an image")


def test_an_unknown_extension_becomes_a_folder_aloud(scan, tmp_path):
    result = run(scan.parent, tmp_path / "book.odt", "--quiet")
    assert (result.returncode, "made a folder" in result.stderr) == (0, True)


def test_names_near_the_file_systems_limit(book, tmp_path):
    (source := tmp_path / "in").mkdir()
    for last in "ab":
        shutil.copy(book[0], source / f"{'ک' * 125}{last}.tif")
    convert(source, tmp_path / "out", Options(layout_only=True), formats=["alto", "hocr", "pdf"])
    assert len(names(tmp_path / "out")) == 2 * (3 + 1 + 1 + 1) + 1
    (out := tmp_path / f"{'ک' * 125}.txt").write_text("mine")
    convert(book[0], out)
    assert [path.read_text() for path in tmp_path.glob("*.bak")] == ["mine"]


def test_another_drive_and_no_standard_error(monkeypatch):
    def refuse(*_):
        raise ValueError("path is on mount 'C:', start on mount 'D:'")

    monkeypatch.setattr(os.path, "relpath", refuse)
    monkeypatch.setattr("sys.stderr", None)
    say("unheard")
    Meter(quiet=False, jobs=1)(0, 2, None)
    assert relative(Path("/a/b"), Path("/c")) == "/a/b"


@pytest.mark.parametrize("attributes", [True, False])
def test_our_own_output_that_a_wildcard_names_last_is_set_aside(
    book, scan, tmp_path, monkeypatch, attributes
):
    if not attributes:
        monkeypatch.setattr("persian_ocr.archive.outputs._set_attribute", lambda *_: False)
    shapes = Options(layout_only=True)
    convert(book[0], last := tmp_path / "z.pdf", shapes)
    earlier = last.read_bytes()
    for options in (shapes, ARABIC):  # the same inputs again replace their own book
        convert([scan, scan], last, options)
    assert names(tmp_path) == ["z.files", "z.pdf", "z.pdf.bak"]
    assert (tmp_path / "z.pdf.bak").read_bytes() == earlier


def test_one_page_is_locked_too(scan, tmp_path):
    with open_state(lock := tmp_path / ".out.txt.persian-ocr-state"):
        assert_refused(run(scan, tmp_path / "out.txt"), 5, "another run")
        assert lock.exists()


def test_links_at_our_hidden_names_are_not_followed_and_the_mode_is_kept(scan, tmp_path):
    (victim := tmp_path / "victim").write_text("mine")
    convert(scan, out := tmp_path / "out.txt")
    out.chmod(0o600)
    for name in (".out.txt.part", ".out.txt.persian-ocr-state"):
        (tmp_path / name).symlink_to(victim)
    convert(scan, out, ARABIC)
    assert (victim.read_text(), out.stat().st_mode & 0o777, out.is_symlink()) == (
        "mine",
        0o600,
        False,
    )


def test_a_full_temporary_folder_is_named(scan, tmp_path):
    result = run(
        *(scan, "-", "--format", "hocr"),
        env=os.environ | {"TMPDIR": str(tmp_path)},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500)),
    )
    assert_refused(result, 5, f"{tmp_path}: the temporary folder")


def test_a_page_near_the_limit_goes_into_every_format(sheet, tmp_path):
    large = Image.new("1", (15_000, 19_900), 1)
    large.paste(
        Image.fromarray(sheet.gray)
        .resize([3 * n for n in sheet.gray.shape[::-1]])
        .convert("1", dither=None),
        (900, 900),
    )
    large.save(tmp_path / "in.tif", compression="group4")
    result = run(
        tmp_path / "in.tif",
        tmp_path / "out.pdf",
        *(f"--format={kind}" for kind in EXTENSIONS),
    )
    assert_refused(result, 0, "no table")
    assert error(text_of(sheet), (tmp_path / "out.txt").read_text()) < 0.02
