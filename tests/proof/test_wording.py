import json
from dataclasses import replace
from itertools import pairwise
from random import Random

import pytest

from persian_ocr import Kind, Page, Region, convert
from persian_ocr.load import open_source
from persian_ocr.load.corrections import Correction, Place, page_keys
from persian_ocr.proof import corrected
from tests.support import assert_refused, line, outline, run


def page_of(*lines):
    region = Region(outline=outline(0, 0, 1000, 500), kind=Kind.TEXT, lines=lines)
    return Page(width=1000, height=500, regions=(region,))


def correction(own, text, size=(1000, 500)):
    return Correction(
        index=0, text=text, page=1, keys=(), size=size, place=Place(own.outline, own.baseline)
    )


@pytest.mark.parametrize("seed", range(20))
def test_boxes_are_refitted_in_order_and_sound_words_keep_theirs(seed):
    rng, words = Random(seed), ["یک", "دو", "سه", "چهار", "پنج", "شش"]
    old, new = line(100, 100, 900, 140, " ".join(words)), words[:5]
    for n in range(rng.randint(1, 3)):
        at = rng.randrange(len(new) + 1)
        new[at : at + rng.randrange(3)] = ["نو" * (n + 1)] * rng.randrange(3)
    page, fitted = corrected(page_of(old), [correction(old, " ".join([*new, "شش"]))])
    [own] = page.lines
    assert (fitted, own.text.split(), own.confidence) == ((0,), [*new, "شش"], 1)
    assert own.words[-1].box == old.words[-1].box
    assert all(a.box.centre[0] > b.box.centre[0] for a, b in pairwise(own.words))


def test_it_fits_a_line_that_is_now_split_joined_or_scaled():
    whole, right = line(100, 100, 900, 140, "یک دو سه چهار"), line(500, 101, 900, 141, "یک دو")
    left, below = line(100, 100, 500, 140, "سه چهار"), line(100, 140, 900, 180, "پنج")

    def texts(page, own):
        return [one.text for one in corrected(page, [own])[0].lines]

    assert texts(page_of(right, left, below), correction(whole, "یک ۲ ۳ چهار")) == [
        "یک ۲",
        "۳ چهار",
        "پنج",
    ]
    assert texts(page_of(whole), correction(left, "۳ ۴")) == ["یک دو ۳ ۴"]
    assert texts(page_of(whole), correction(line(200, 200, 1800, 280), "نو", (2000, 1000))) == [
        "نو"
    ]


def test_those_that_fit_nowhere_are_named(scan, page, tmp_path):
    first = next(page.lines)
    nowhere = replace(first, outline=outline(0, 0, 300, 30), baseline=((0, 20), (300, 20)))

    def record(keys, *pairs):
        lines = [
            {"text": text, "outline": own.outline, "baseline": own.baseline} for own, text in pairs
        ]
        return {
            "number": 1,
            "keys": keys,
            "width": page.width,
            "height": page.height,
            "lines": lines,
        }

    keys = page_keys(open_source(scan).scan(1), "", 1)
    pages = [record(keys, (first, "درست"), (nowhere, "بیجا")), record(["other"], (first, "دیگر"))]
    (path := tmp_path / "c.json").write_text(json.dumps({"format": 1, "pages": pages}))
    convert(scan, tmp_path / "same.pdf")  # the page is known by its pixels in another file
    result = run(tmp_path / "same.pdf", "-", "--corrections", path, "--report", tmp_path / "r.json")
    assert (result.returncode, result.stdout.splitlines()[0]) == (0, "درست")
    assert [row.split()[-1] for row in result.stderr.splitlines()[:2]] == ["بیجا", "دیگر"]
    assert len(json.loads((tmp_path / "r.json").read_text())["unfit_corrections"]) == 2


@pytest.mark.parametrize(
    ("content", "cause"), [("[]", "not a corrections file"), ('{"format": 4}', "Upgrade")]
)
def test_another_file_is_refused(scan, tmp_path, content, cause):
    (path := tmp_path / "c.json").write_text(content)
    assert_refused(run(scan, "-", "--corrections", path), 3, "c.json", cause)


def test_codes_that_are_no_text_stay_out(scan, page, tmp_path):
    first, keys = next(page.lines), page_keys(open_source(scan).scan(1), "", 1)
    own = {"text": "یک\ud800 دو\0", "outline": first.outline, "baseline": first.baseline}
    record = {"number": 1, "keys": keys, "width": page.width, "height": page.height, "lines": [own]}
    (tmp_path / "c.json").write_text(json.dumps({"format": 1, "pages": [record]}))
    result = run(
        scan, "out.txt", "--format=txt", "--format=page", "--corrections", "c.json", cwd=tmp_path
    )
    assert_refused(result, 0, "no text")
    assert (tmp_path / "out.txt").read_text().startswith("یک دو\n")
