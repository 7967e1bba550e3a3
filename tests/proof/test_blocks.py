from collections import Counter
from dataclasses import replace
from random import Random

import pytest

from persian_ocr import Kind, Page, Region, Role, to_text
from persian_ocr.document.flow import Flow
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


def drawn(new):
    return {"do": "line", "words": [vars(word) for word in new.words]} | at(new)


def test_a_line_drawn_over_a_part_of_another_doubles_nothing():
    assert corrected(PAGE, changes(drawn(line(600, 100, 900, 140, "سطر 0"))))[0] == PAGE


def test_words_drawn_beside_a_line_become_more_of_it_and_keep_its_role():
    short = line(500, 100, 900, 140, "فصل 1")
    page = replace(PAGE, regions=(replace(PAGE.regions[0], role=Role.HEADING, lines=(short,)),))
    for new, text in (
        (line(300, 100, 490, 140, "آغاز"), "فصل 1 آغاز"),
        (line(490, 98, 900, 142, "فصل 2"), "فصل 2"),
    ):
        (region,) = corrected(page, changes(drawn(new)))[0].regions
        assert (region.role, region.text) == (Role.HEADING, text)


def test_clearing_one_of_two_lines_that_overlap_leaves_the_other():
    twin = line(300, 104, 900, 144, "تکرار")
    page = replace(PAGE, regions=(*PAGE.regions, replace(PAGE.regions[0], lines=(twin,))))
    about = {"number": 1, "keys": [], "width": 1000, "height": 800}
    assert (
        corrected(page, changes_of(about | {"lines": [at(twin) | {"text": ""}]}))[0].text
        == PAGE.text
    )


def test_a_picture_drawn_within_a_paragraph_stands_between_its_halves():
    page, _ = corrected(PAGE, changes({"do": "picture", "outline": outline(90, 145, 910, 195)}))
    kinds = [type(block).__name__ for block in Flow(lambda: [(1, page)])]
    assert numbers(page) == [[0], [], [2], [3, 4, 5]] and kinds[1:4] == [
        "Paragraph",
        "Figure",
        "Paragraph",
    ]
