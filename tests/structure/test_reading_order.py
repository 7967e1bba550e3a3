from random import Random

import pytest

from persian_ocr import Box, Kind
from persian_ocr.segment.segmentation import DraftRegion
from persian_ocr.structure.reading_order import Unit, in_order
from tests.placed import random_boxes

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
            else Unit(box, (DraftRegion(Kind.TEXT, box.corners, tilt=n),), *heading)
        )
    return result


@pytest.mark.parametrize("name", PAGES)
@pytest.mark.parametrize("mirrored", [False, True])
def test_order_ignores_shuffling_and_follows_mirroring(name, mirrored):
    own = units(PAGES[name], mirrored)
    want = [unit.regions[0].tilt for unit in own if unit.regions]
    for seed in range(5):
        assert [
            region.tilt
            for region in in_order(Random(seed).sample(own, len(own)), 30, left_to_right=mirrored)
        ] == want


@pytest.mark.parametrize("seed", range(20))
def test_no_region_is_lost_or_doubled_however_they_overlap(seed):
    own = units([(b.left, b.top, b.right, b.bottom) for b in random_boxes(seed, 25)])
    assert sorted(region.tilt for region in in_order(own, 30)) == list(range(25))
