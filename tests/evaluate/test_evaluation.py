"""Cases small enough to work out on paper."""

import json

import pytest
from PIL import Image

from persian_ocr import Kind, Page, Region, to_page_xml
from tests.support import assert_refused, line, outline, run


def page(*lines, kind=Kind.PICTURE):
    text = Region(outline=outline(0, 0, 400, 300), kind=Kind.TEXT, lines=lines)
    return Page(
        width=400, height=500, regions=(text, Region(outline=outline(0, 350, 200, 450), kind=kind))
    )


def row(n, text="", left=0, right=200):
    return line(left, 40 * n, right, 40 * n + 30, text)


def evaluated(tmp_path, truth, found):
    for name, own in (("truth", truth), ("found", found)):
        (tmp_path / f"{name}.xml").write_text(to_page_xml(own))
    return json.loads(
        run("truth.xml", "found.xml", "--json", program="persian-ocr-eval", cwd=tmp_path).stdout
    )["total"]


def test_each_verdict(tmp_path):
    truth = page(*map(row, range(6)))
    found = page(
        row(0),
        row(1, right=90),
        row(1, left=110),
        line(0, 80, 200, 150),
        row(5, right=150),
        row(0, left=300, right=400),
        kind=Kind.DRAWING,
    )
    figures = evaluated(tmp_path, truth, found)
    assert [figures[name] for name in ("correct", "split", "merged", "missed", "false_alarms")] == [
        2,
        1,
        2,
        1,
        1,
    ]
    assert figures["recall"] == pytest.approx(100 * (1 + 0.9 + 1 + 1 + 0 + 0.75) / 6, abs=0.01)
    assert figures["precision"] == pytest.approx(100 * 2 / (2 + 1 + 2 + 1), abs=0.01)
    assert [figures[f"{kind}_accuracy"] for kind in ("text", "picture", "table")] == [100, 0, None]
    assert (figures["drawing_precision"], figures["character_error"]) == (0, None)


def test_order(tmp_path):
    # Of 0-1, 1-2, 2-3 and 3-4, only the first and the last still follow each other.
    assert (
        evaluated(tmp_path, page(*map(row, range(5))), page(*map(row, (0, 1, 3, 4, 2))))["order"]
        == 50
    )


def test_character_and_word_error(tmp_path):
    figures = evaluated(
        tmp_path, page(row(0, "آب سرد"), row(1, "نان")), page(row(0, "آب سرو\u200f"), row(1, "نان"))
    )
    assert (figures["character_error"], figures["word_error"]) == (10, 33.33)


def test_folders_with_a_missing_output_and_pictures(tmp_path):
    for name in ("truth/a.xml", "truth/b.xml", "found/a.xml"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(to_page_xml(page(row(1), row(2))))
    result = run(
        "truth", "found", "--pictures", "pictures", program="persian-ocr-eval", cwd=tmp_path
    )
    assert (result.returncode, "b.xml" in result.stderr) == (6, True)
    assert ["correct", "%", "50.00"] in [own.split() for own in result.stdout.splitlines()]
    right, wrong = (
        Image.open(tmp_path / f"pictures/{name}.errors.png").getpixel((100, 55)) for name in "ab"
    )
    assert (right, wrong[0] > wrong[1] + 50) == ((255, 255, 255), True)
    assert_refused(
        run("truth", "found/a.xml", program="persian-ocr-eval", cwd=tmp_path),
        2,
        "two files or two folders",
    )
