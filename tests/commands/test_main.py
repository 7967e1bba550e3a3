import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest
from lxml import etree
from PIL import Image

import persian_ocr
from persian_ocr.commands.main import main
from tests.support import ROOT, assert_refused, error, run, text_of


def test_help_and_version_load_nothing_heavy():
    assert run("--version").stdout == f"persian-ocr {persian_ocr.__version__}\n"
    assert "persian-ocr scan.tif out.xml" in run("--help").stdout
    code = "import sys, persian_ocr.commands.main; print(sorted({'numpy', 'cv2', 'PIL'} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[]\n"


def test_the_manual_lists_every_option():
    manual = (ROOT / "docs/usage.md").read_text()
    assert [
        o.opts[-1] for o in main.params if o.opts[-1].startswith("--") and o.opts[-1] not in manual
    ] == []


def test_the_readme_examples_run(tmp_path):
    (tmp_path / "docs").mkdir()
    shutil.copy(ROOT / "docs/sample.png", tmp_path / "docs")
    commands = re.findall(
        r"^persian-ocr (docs/sample.png [^#\n]*)", (ROOT / "README.md").read_text(), re.M
    )
    assert len(commands) >= 3
    for command in commands:
        assert run(*shlex.split(command), cwd=tmp_path).returncode == 0
    want, got = (ROOT / "docs/sample.txt").read_text(), (tmp_path / "out.txt").read_text()
    assert error(want, got) < 0.02
    assert re.findall(r"\d+", got) == re.findall(r"\d+", want)


def test_standard_output_is_utf8_text_and_writes_no_file(scan, page, tmp_path):
    result = run(
        scan,
        "-",
        cwd=tmp_path,
        text=False,
        env=os.environ | {"LC_ALL": "C", "PYTHONIOENCODING": "ascii"},
    )
    assert (result.stdout.decode(), result.stderr, os.listdir(tmp_path)) == (
        page.text + "\n",
        b"",
        [],
    )


def test_format_overrides_the_extension(scan, tmp_path):
    run(scan, tmp_path / "out.txt", "--format", "page", "--layout-only")
    root = etree.parse(tmp_path / "out.txt")
    assert (len(root.findall(".//{*}TextLine")), root.find(".//{*}Unicode")) == (5, None)
    assert (tmp_path / root.find("{*}Page").get("imageFilename")).samefile(scan)


def test_a_book_gives_one_text_and_a_page_file_for_each_page(book, tmp_path):
    path, sheets = book
    assert (
        run(
            path, tmp_path / "out.xml", "--format", "page", "--format", "txt", "--pages", "1,3-"
        ).returncode
        == 0
    )
    assert sorted(os.listdir(tmp_path)) == ["out-0001.xml", "out-0003.xml", "out.files", "out.txt"]
    first, last = (tmp_path / "out.txt").read_text().split("\f")
    assert max(error(text_of(sheets[0]), first), error(text_of(sheets[2]), last)) < 0.02
    image = etree.parse(tmp_path / "out-0003.xml").find("{*}Page").get("imageFilename")
    assert (image, Image.open(tmp_path / image).tobytes()) == (
        "out.files/p0003.png",
        sheets[2].gray.tobytes(),
    )


def test_debug_shows_each_stage(scan, tmp_path):
    run(scan, tmp_path / "out.txt", "--debug", tmp_path / "debug")
    assert {"05-ink.png", "06-unclaimed.png", "07-overlay.png"} < set(
        os.listdir(tmp_path / "debug")
    )
    assert [Image.open(path).height for path in (tmp_path / "debug/08-lines").iterdir()] == [48] * 5


@pytest.mark.parametrize(
    ("content", "phrase"),
    [
        (None, "no such file"),
        (b"", "empty"),
        (b"words", "not an image"),
        ("half", "cut short"),
        (b"%PDF-1.4 and no more", "damaged"),
    ],
)
def test_bad_input_is_named_and_leaves_nothing(scan, tmp_path, content, phrase):
    if content is not None:
        (tmp_path / "in.png").write_bytes(
            scan.read_bytes()[:9000] if content == "half" else content
        )
    for output in ("out.xml", "out.pdf"):
        assert_refused(run("in.png", output, cwd=tmp_path), 3, "in.png", phrase)
    assert set(os.listdir(tmp_path)) <= {"in.png"}


@pytest.mark.parametrize(
    ("arguments", "code", "phrase"),
    [
        (["out.doc"], 2, "--format"),
        (["out.txt", "-l", "deu"], 2, "--tessdata-dir"),
        (["out.txt", "--pages", "4"], 2, "1-1"),
        (["out.txt", "--compact"], 2, "PDF output only"),
        (["in.png", "--format", "txt"], 2, "overwritten"),
        (["out.txt", "--tessdata-dir", ".", "-l", "fas"], 4, "fas.traineddata"),
        (["in.png/out.txt"], 5, "cannot be written"),
        (["/dev/full", "--format", "txt"], 5, "No space left"),
    ],
)
def test_other_faults_have_their_own_exit_codes(scan, tmp_path, arguments, code, phrase):
    shutil.copy(scan, tmp_path / "in.png")
    assert_refused(run("in.png", *arguments, cwd=tmp_path), code, phrase)
    assert (os.listdir(tmp_path), (tmp_path / "in.png").read_bytes()) == (
        ["in.png"],
        scan.read_bytes(),
    )


def test_the_job_runs_with_no_tesseract_on_the_path(scan, page):
    assert run(scan, "-", env={"PATH": ""}).stdout == page.text + "\n"
    assert_refused(
        run(scan, "-", "--engine", "pytesseract", env={"PATH": ""}), 4, "not on the PATH"
    )
