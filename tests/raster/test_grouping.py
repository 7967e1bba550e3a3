import pytest

from persian_ocr.raster.grouping import agreed, connected, near_pairs
from tests.placed import random_boxes


@pytest.mark.parametrize("seed", range(5))
def test_the_sweep_finds_just_the_pairs_that_overlap(seed):
    boxes = random_boxes(seed, 60)
    want = {
        (i, j) for j, b in enumerate(boxes) for i, a in enumerate(boxes[:j]) if a.share_in(b) > 0
    }
    assert {tuple(sorted(pair)) for pair in near_pairs(boxes)} == want


def test_links_make_groups():
    assert connected(6, [(0, 3), (4, 3), (1, 5)]) == [[0, 3, 4], [1, 5], [2]]


def test_one_vote_does_not_chain_what_many_keep_apart():
    columns = [(n, n + 1, 4) for n in (0, 1, 3, 4)]
    gutter = [(n, n + 3, -2) for n in range(3)]
    assert agreed(7, [*columns, *gutter, (2, 6, 3), (5, 6, 2)]) == [[0, 1, 2, 6], [3, 4, 5]]
