from collections import Counter
from random import Random

import pytest

from persian_ocr import Kind, Page, Region, Role, to_text
from persian_ocr.load.corrections import changes_of, record_of
from persian_ocr.proof import corrected
from tests.support import line, outline

LINES = [line(100, 100 + 50 * n, 900, 140 + 50 * n, f"سطر {n} از این بند") for n in range(6)]
PAGE = Page(
    width=1000,
    height=800,
    regions=tuple(
        Region(
            outline=outline(100, top, 900, top + 140),
            kind=Kind.TEXT,
            role=Role.PARAGRAPH,
            lines=tuple(own),
        )
        for top, own in ((100, LINES[:3]), (250, LINES[3:]))
    ),
)


def at(own):
    return {"outline": own.outline, "baseline": own.baseline}


def changes(*edits, scale=1):
    page = {"number": 1, "keys": [], "width": 1000 * scale, "height": 800 * scale, "lines": []}
    return changes_of(page | {"edits": edits})


def numbers(page):
    return [[int(own.words[1].text) for own in region.lines] for region in page.regions]


@pytest.mark.parametrize("seed", range(20))
def test_no_edit_of_blocks_loses_a_line_and_each_survives_the_file(seed):
    rng, actions = Random(seed), ("split", "join", "before", "after", "role")
    own = changes(
        *(
            {"do": rng.choice(actions), "role": "heading", "to": at(rng.choice(LINES))}
            | at(rng.choice(LINES))
            for _ in range(8)
        )
    )
    page, fitted = corrected(PAGE, own)
    assert Counter(page.lines) == Counter(LINES) and len(fitted) == 8
    assert all(s.box.share_in(r.box) == 1 for r in page.regions for s in r.lines)
    assert changes(*map(record_of, own)) == own


def test_a_split_holds_in_the_document_though_the_sentence_runs_on():
    page, _ = corrected(PAGE, changes({"do": "split"} | at(LINES[1])))
    assert numbers(page) == [[0], [1, 2], [3, 4, 5]]
    assert to_text(page, reflow=True).splitlines()[0] == LINES[0].text


def test_a_role_that_was_given_holds_in_the_document():
    page, _ = corrected(PAGE, changes({"do": "role", "role": "header"} | at(LINES[0])))
    assert LINES[0].text not in to_text(page, reflow=True)


def test_a_picture_takes_the_place_of_its_lines_on_a_copy_of_another_size():
    page, _ = corrected(
        PAGE, changes({"do": "picture", "outline": outline(0, 180, 2000, 490)}, scale=2)
    )
    assert numbers(page) == [[], [3, 4, 5]] and page.regions[0].kind is Kind.PICTURE


@pytest.mark.parametrize(("top", "want"), [(400, [[3, 4, 5, 9]]), (600, [[3, 4, 5], [9]])])
def test_a_drawn_line_joins_the_paragraph_that_it_touches(top, want):
    new = line(300, top, 900, top + 40, "سطر 9")
    drawn = {"do": "line", "words": [vars(word) for word in new.words]} | at(new)
    assert numbers(corrected(PAGE, changes(drawn))[0])[1:] == want


def test_an_edit_that_fits_nothing_changes_nothing():
    assert corrected(PAGE, changes({"do": "split"} | at(line(0, 700, 500, 740)))) == (PAGE, ())
