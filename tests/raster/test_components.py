import cv2
import numpy as np
import pytest

from persian_ocr.raster.components import find_components


@pytest.mark.parametrize("connectivity", [4, 8])
@pytest.mark.parametrize("seed", range(12))
def test_blots_are_opencvs_components(seed, connectivity):
    rng = np.random.default_rng(seed)
    mask = (rng.random(rng.integers(1, 60, 2)) < rng.uniform(0.05, 0.7)).view(np.uint8)
    mask[rng.random(len(mask)) < 0.3] = 0
    _, _, expected, _ = cv2.connectedComponentsWithStats(mask, connectivity=connectivity)
    components = find_components(mask, connectivity)
    found = np.column_stack([components.boxes, components.mass])
    assert sorted(found[1:].tolist()) == sorted(expected[1:].tolist())
    assert np.array_equal(components.mask(components.mass > 0), mask)
    for points, row in zip(
        components.each(components.mass > 2), found[components.mass > 2], strict=True
    ):
        assert [*cv2.boundingRect(points), len(points)] == row.tolist()


def test_bare_paper_has_no_blots():
    components = find_components(np.zeros((5, 7), np.uint8))
    assert components.mass.tolist() == [0]
    assert components.points.shape == (0, 2)


def test_more_blots_than_sixteen_bits_can_number():
    mask = np.zeros((600, 600), np.uint8)
    mask[::2, ::2] = 1
    assert find_components(mask).mass.tolist() == [0] + [1] * 90_000
