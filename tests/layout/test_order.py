from random import Random

import pytest

from persian_ocr import Box, Kind
from persian_ocr.layout.grouping import connected, near_pairs
from persian_ocr.layout.order import Unit, in_order
from persian_ocr.layout.parts import Block

# Boxes in reading order; a fifth number is the size of a heading, and None marks a rule.
PAGES = {
    "headline over the middle column": [
        (400, 0, 600, 50, 2),
        (700, 80, 1000, 900),
        (350, 80, 650, 900),
        (0, 80, 300, 900),
    ],
    "chance gap": [
        (550, 0, 1000, 400),
        (550, 440, 1000, 900),
        (0, 0, 450, 400),
        (0, 440, 450, 900),
    ],
    "chance subheading": [
        (550, 0, 1000, 400),
        (800, 430, 1000, 460, 1.2),
        (550, 480, 1000, 900),
        (0, 0, 450, 400),
        (0, 475, 450, 900),
    ],
    "rule between stories": [
        (550, 0, 1000, 400),
        (0, 0, 450, 400),
        (0, 420, 1000, 422, None),
        (550, 440, 1000, 900),
        (0, 440, 450, 900),
    ],
    "stories in bands": [
        *[
            (800, 30, 1000, 55, 1.2),
            (550, 70, 1000, 400),
            (250, 0, 450, 25, 1.2),
            (0, 40, 450, 400),
        ],
        *[
            (800, 440, 1000, 470, 1.2),
            (550, 490, 1000, 900),
            (250, 440, 450, 470, 1.2),
            (0, 490, 450, 900),
        ],
    ],
    "columns between wide paragraphs": [
        (0, 0, 1000, 200),
        (550, 230, 1000, 600),
        (0, 230, 450, 600),
        (0, 630, 1000, 900),
    ],
}


def units(specs, mirrored=False):
    result = []
    for n, (left, top, right, bottom, *heading) in enumerate(specs):
        box = (
            Box(1000 - right, top, 1000 - left, bottom)
            if mirrored
            else Box(left, top, right, bottom)
        )
        result.append(
            Unit(box)
            if heading == [None]
            else Unit(box, (Block(Kind.TEXT, box.corners, tilt=n),), *heading)
        )
    return result


@pytest.mark.parametrize("name", PAGES)
@pytest.mark.parametrize("mirrored", [False, True])
def test_order_ignores_shuffling_and_follows_mirroring(name, mirrored):
    own = units(PAGES[name], mirrored)
    want = [unit.blocks[0].tilt for unit in own if unit.blocks]
    for seed in range(5):
        assert [
            block.tilt
            for block in in_order(Random(seed).sample(own, len(own)), 30, left_to_right=mirrored)
        ] == want


def random_boxes(seed, count):
    rng = Random(seed)
    return [
        Box(
            x := rng.randrange(900),
            y := rng.randrange(900),
            x + rng.randint(1, 300),
            y + rng.randint(1, 300),
        )
        for _ in range(count)
    ]


@pytest.mark.parametrize("seed", range(20))
def test_no_block_is_lost_or_doubled_however_they_overlap(seed):
    own = units([(b.left, b.top, b.right, b.bottom) for b in random_boxes(seed, 25)])
    assert sorted(block.tilt for block in in_order(own, 30)) == list(range(25))


@pytest.mark.parametrize("seed", range(5))
def test_the_sweep_finds_just_the_pairs_that_overlap(seed):
    boxes = random_boxes(seed, 60)
    want = {
        (i, j) for j, b in enumerate(boxes) for i, a in enumerate(boxes[:j]) if a.share_in(b) > 0
    }
    assert {tuple(sorted(pair)) for pair in near_pairs(boxes)} == want


def test_links_make_groups():
    assert connected(6, [(0, 3), (4, 3), (1, 5)]) == [[0, 3, 4], [1, 5], [2]]
