from dataclasses import replace

import numpy as np
import pytest

from persian_ocr.detect.line_path import LinePath
from persian_ocr.lines.text_line import ReadWord, TextLine
from persian_ocr.raster.geometry import Box
from persian_ocr.segment.segmentation import Segmentation
from persian_ocr.structure.markers import with_markers


def read_line(baseline, *words):
    """Each word is its text, its left and its right, and is a solid bar."""
    boxes = [Box(left, -20, right, -8) for _, left, right in words]
    ink = np.vstack([np.mgrid[box.slices][::-1].reshape(2, -1).T for box in boxes]) + (0, baseline)
    line = TextLine.of(LinePath.straight(0, 0, 1000, baseline, 40), ink)
    read = (ReadWord(text, box, 0.9) for (text, _, _), box in zip(words, boxes, strict=True))
    return replace(line, words=tuple(read))


@pytest.mark.parametrize(
    ("bullet_at", "texts"), [(888, ["• نام پدر", "• پایه"]), (600, ["• نام پدر", "۰", "پایه"])]
)
def test_a_dot_before_a_short_line_is_a_bullet_only_under_other_bullets(bullet_at, texts):
    item = read_line(100, ("•", bullet_at, bullet_at + 12), ("نام", 450, 560), ("پدر", 300, 430))
    lines = [item, read_line(180, ("۰", 888, 900)), read_line(180, ("پایه", 790, 860))]
    assert [line.text for line in with_markers(Segmentation(None, lines, [])).lines] == texts
