import numpy as np
import pytest

from persian_ocr.raster.geometry import Box, Transform, bounds, doubled, halved, tilted_rectangle


def test_an_inverted_box_is_refused():
    with pytest.raises(ValueError, match="inverted"):
        Box(5, 0, 4, 3)


def test_boxes_are_half_open():
    a, b = Box(0, 0, 4, 3), Box(4, 0, 9, 3)
    assert np.zeros((9, 9))[a.slices].shape == (3, 4)
    assert a.x_overlap(b) == 0
    assert a.share_in(b) == 0


@pytest.mark.parametrize("seed", range(10))
def test_a_transform_and_its_inverse_cancel(seed):
    rng = np.random.default_rng(seed)
    transform = (
        Transform.scale(*rng.uniform(0.2, 5, 2))
        .then(Transform.turn(rng.uniform(-180, 180)))
        .then(Transform.shift(*rng.uniform(-99, 99, 2)))
    )
    points = rng.uniform(-500, 500, (20, 2))
    assert transform.inverse(transform(points)) == pytest.approx(points)


@pytest.mark.parametrize("quarters", range(4))
def test_quarter_turns_are_clockwise_and_exact(quarters):
    pixels = np.arange(35, dtype=np.uint8).reshape(5, 7)
    transform, shape = Transform.turn(90 * quarters).fitted(bounds(pixels.shape))
    assert np.array_equal(transform.warp(pixels, shape), np.rot90(pixels, -quarters))


def test_a_positive_tilt_rises_to_the_right():
    top_left, top_right, *_ = tilted_rectangle([(0, 0), (100, 0), (50, 30)], 10)
    assert top_right[1] < top_left[1]


@pytest.mark.parametrize("shape", [(1, 1), (6, 8), (7, 8), (6, 9), (7, 9)])
def test_halving_and_doubling_fill_each_two_by_two(shape):
    for y, x in np.ndindex(shape):
        mask, expected = np.zeros((2, *shape), np.uint8)
        mask[y, x] = expected[y & ~1 : (y | 1) + 1, x & ~1 : (x | 1) + 1] = 1
        assert np.array_equal(doubled(halved(mask), shape), expected)
