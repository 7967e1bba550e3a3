from dataclasses import replace

import numpy as np
import pytest

from persian_ocr.detect.line_path import LinePath
from persian_ocr.lines.text_line import TextLine


def line_of(mask, tilt=0):
    ys, xs = np.nonzero(mask)
    return TextLine.of(LinePath.straight(tilt, 0, 60, 20, 30), np.column_stack([xs, ys]))


@pytest.mark.parametrize("seed", range(8))
def test_columns_agree_with_the_pixels(seed):
    mask = np.random.default_rng(seed).random((30, 60)) < 0.1 * (1 + seed)
    mask[:, 20:24], mask[0, 0], mask[-1, -1] = False, True, True
    shape, paper = line_of(mask).shape, np.pad(~mask, 1, constant_values=True).astype(int)
    sides = paper[:-2, 1:-1] + paper[2:, 1:-1] + paper[1:-1, :-2] + paper[1:-1, 2:]
    assert shape.inked.tolist() == np.flatnonzero(mask.any(0)).tolist()
    assert shape.areas.tolist() == mask.sum(0).tolist()
    assert shape.perimeters.tolist() == (sides * mask).sum(0).tolist()
    tops = shape.silhouette[: len(shape.inked), 1] + 20 - 0.5
    assert tops.tolist() == mask.argmax(0)[shape.inked].tolist()


def test_a_bar_has_its_own_thickness_and_a_copy_of_its_line_shares_the_measurements():
    line = line_of(np.ones((4, 400), bool), tilt=1)
    assert line.shape.stroke_width == pytest.approx(4, abs=0.1)
    assert replace(line, left_to_right=True).shape is line.shape
