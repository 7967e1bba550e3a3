"""The whole loop, on a tiny book in letters that the shipped model lacks."""

import json
import shutil
import signal
import subprocess
import sys
from random import Random

import numpy as np
import pytest
from PIL import Image

import persian_ocr
from persian_ocr import Box, Options
from persian_ocr.learn import sources
from persian_ocr.learn.export import traineddata
from persian_ocr.learn.restore import restore
from persian_ocr.lines.framing import NASKH
from persian_ocr.recognise.data import bundled
from scripts.pages.sets import save
from tests.support import BIN, ROOT, assert_refused, error, paragraph_sheet, printed, run

PASHTO = ["ټول", "ډېر", "ښار", "لړم", "ځای", "کور", "ژوند", "ګل", "اوبه", "څلور", "باران", "ښه"]


def pashto(seed, count):
    rng = Random(seed)
    return [" ".join(rng.sample(PASHTO, 6)) for _ in range(count)]


@pytest.fixture(autouse=True)
def thread_limit(monkeypatch):
    """Many who use Tesseract have it set, and learning must not ask for more threads."""
    monkeypatch.setenv("OMP_THREAD_LIMIT", "1")


def learn(*arguments, **settings):
    return run(*arguments, program="persian-ocr-learn", **settings)


@pytest.fixture(scope="module")
def line_pictures(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lines")
    for n, text in enumerate(pashto(0, 16)):
        gray = np.asarray(printed(text))
        Image.fromarray(gray[Box.of(gray < 128).grown(6).slices]).save(folder / f"{n}.png")
        (folder / f"{n}.gt.txt").write_text(text, encoding="utf-16" if n == 3 else "utf-8")
    return folder


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    for seed in (1, 2):
        save(paragraph_sheet(seed, rows=8), folder / f"{seed}.png")
    return folder


def until_stopped(arguments, enough):
    """Ctrl-C once `enough` says so of a line of progress: what is learned does not hang on the clock."""
    with subprocess.Popen(
        [BIN / "persian-ocr-learn", *arguments], stderr=subprocess.PIPE, text=True
    ) as job:
        said = []
        for row in job.stderr:
            said.append(row)
            if row.startswith("[") and enough(row):
                job.send_signal(signal.SIGINT)
                break
        said += job.stderr.readlines()
    return job.returncode, "".join(said)


def test_it_learns_new_letters_and_every_way_in_uses_them(line_pictures, tmp_path):
    arguments = [line_pictures, model := tmp_path / "model", "--minutes", "2", "-l", "pus"]
    code, said = until_stopped(arguments, lambda row: float(row.split()[-1].strip("%")) < 2)
    assert code in (0, 130) and "ټ" in said and "before" in said, said
    rows = pashto(1, 3)
    printed(*rows).save(scan := tmp_path / "new.png")
    page = persian_ocr.read(scan, Options(model=model))
    assert (
        error(" ".join(rows), page.text) < 0.05 < error(" ".join(rows), persian_ocr.read(scan).text)
    )
    assert page.language == "pus"
    assert run(scan, "-", "--model", model).stdout.strip() == page.text
    hosted = run(scan, "-", "-l", "pus", "--tessdata-dir", model, program="persian-tesseract")
    assert hosted.stdout.strip() == page.text
    plain = [
        "tesseract",
        line_pictures / "0.png",
        "-",
        "--tessdata-dir",
        model,
        "-l",
        "fas",
        "--psm",
        "13",
    ]
    assert (
        error(
            pashto(0, 1)[0],
            subprocess.run(plain, capture_output=True, text=True, check=True).stdout,
        )
        < 0.3
    )


def test_a_changed_model_makes_a_run_start_again(pages, tmp_path):
    model, arguments = tmp_path / "model", (pages, tmp_path / "out", "--format", "txt", "-j", "1")
    shutil.copytree(pages, scans := tmp_path / "scans", ignore=shutil.ignore_patterns("*.xml"))
    result = learn(scans, model, "--unlabelled", "--minutes", "0.2")
    assert result.returncode == 0 and "bits a letter" in result.stderr, result.stderr
    assert "read in" in run(*arguments, "--model", model).stderr
    assert "read in" not in run(*arguments, "--model", model).stderr
    about = json.loads((model / "model.json").read_text())
    (model / "model.json").write_text(json.dumps(about | {"letter_model": False}))
    assert "read in" in run(*arguments, "--model", model).stderr

    result = learn(pages, model, "--model", model, "--minutes", "0.15")
    assert result.returncode == 0 and (tmp_path / "model.bak/model.json").exists(), result.stderr
    before, after = (
        float(result.stderr.split(word)[0].split()[-1].strip("%")) for word in (" before", " after")
    )
    assert after <= before
    (model / "model.json").write_text('{"format": 2}')
    assert_refused(run(pages / "1.png", "-", "--model", model), 4, "Upgrade")


def test_too_few_lines_and_foreign_text_are_refused(pages, line_pictures, tmp_path):
    assert_refused(learn(pages / "1.xml", tmp_path / "model"), 3, "8 usable lines are too few")
    shutil.copytree(line_pictures, mixed := tmp_path / "mixed")
    for path in mixed.glob("*.gt.txt"):
        path.write_text("منطق تحقیق صنعتی فقط مختص نفت نیست", encoding="utf-8")
    assert_refused(learn(mixed, tmp_path / "model"), 3, "does not fit its picture")
    assert not (tmp_path / "model").exists()


def test_without_pytorch_it_names_the_command_that_adds_it(pages, tmp_path):
    code = "import sys; sys.modules['torch'] = None; from persian_ocr.commands.learn import main; main()"
    result = subprocess.run(
        [sys.executable, "-c", code, pages, tmp_path], capture_output=True, text=True, cwd=ROOT
    )
    assert_refused(result, 4, "pip install", sys.executable, " torch")


def test_the_shipped_file_reads_back_whole():
    network = restore(bundled(), "packed")
    again = traineddata(network.with_signs([s for s in network.signs if s != "ی"]), "packed")
    shipped = (bundled() / "packed.traineddata").read_bytes()
    assert len(again) == len(shipped)
    assert np.mean(np.frombuffer(again, np.uint8) != np.frombuffer(shipped, np.uint8)) < 0.02


def test_page_truth_is_cut_into_its_lines(pages):
    lines = list(sources.labelled(pages / "1.xml", [NASKH]))
    assert [line.text for line in lines] == paragraph_sheet(1, rows=8).truth(
        "fas"
    ).text.splitlines()
