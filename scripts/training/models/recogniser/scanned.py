"""Real lines with their text, brought to the size and baseline of drawn ones."""

import re
import zipfile
from functools import cache
from pathlib import Path

import cv2
import numpy as np

from persian_ocr.raster.geometry import Box, Pixels, Transform
from persian_ocr.raster.quantiles import quantile
from persian_ocr.text.direction import is_left_to_right
from persian_ocr.text.spelling import without_vowels
from scripts.training.data.alphabet import DIGITS, as_drawn, by_shape, tidy, writable
from scripts.training.data.line_frame import BASELINE, ROWS, SIZE
from scripts.training.data.split import is_held_out

# How often each archive's lines are repeated. The small archives hold the rarer faces.
_PRINTED = {"ara-real-lines.zip": 1, "ara-more-real-lines.zip": 2, "fas-real-lines.zip": 4}
_ARCHIVES = {
    "real": _PRINTED | {"fas-shahnama-lines.zip": 1},
    "pen": {"manuscript-lines.zip": 1, "urd-lithograph-lines.zip": 3},
}
_URDU = str.maketrans("ےۓںٹڈڑۂ◦", "یئنتدرۀ ")  # each to the Persian letter of its shape
_LINE_HEIGHT = 1.1  # height that holds 99% of a long line's ink, in type sizes
_STRAY_MARK = re.compile(
    "(?:^| )[\u064b-\u0652]"
)  # a sign of text copied out of a PDF, in disorder


def placed(coverage: Pixels, baseline: float, size: float) -> Pixels:
    """Ink coverage scaled to `SIZE` and set on `BASELINE`."""
    scale = SIZE / size
    coverage = cv2.resize(coverage, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    shift = Transform.shift(SIZE, round(BASELINE - baseline * scale))
    return shift.warp(coverage, (ROWS, coverage.shape[1] + 2 * SIZE), 0)


def coverage_of(encoded: bytes) -> Pixels:
    """Decodes a line image to ink coverage, with its baseline at the foot of its darkest rows."""
    gray = np.asarray(cv2.imdecode(np.frombuffer(encoded, np.uint8), cv2.IMREAD_GRAYSCALE))
    paper = max(quantile(gray, 0.6), 128)
    coverage = cv2.convertScaleAbs(np.minimum(gray, int(paper)), alpha=-255 / paper, beta=255)
    rows = (coverage > 110).sum(1)
    top, bottom = np.searchsorted(np.cumsum(rows), rows.sum() * np.array((0.003, 0.993)))
    size = max(bottom + 1 - top, 0.6 * len(gray)) / _LINE_HEIGHT
    darkest = np.convolve(rows, np.ones(int(size / 8) | 1), "same").argmax()
    return placed(coverage, float(darkest + 0.06 * size), size)


@cache
def scanned_lines(data: Path, source: str, held_out: bool) -> list[tuple[bytes, str]]:
    """Each line's image file and its label. `source` is real for print, or pen."""
    lines = []
    for file, copies in _ARCHIVES[source].items():
        with zipfile.ZipFile(data / file) as archive:
            for name in sorted(n for n in archive.namelist() if n.endswith(".png")):
                if is_held_out(source, name) != held_out:
                    continue
                text = tidy(archive.read(name.replace(".png", ".gt.txt")).decode().translate(_URDU))
                text = text if source == "real" and file in _PRINTED else without_vowels(text)
                if len(text) < 8 or not writable(text) or _STRAY_MARK.search(text):
                    continue
                if not re.search("[A-Za-z]", text):  # many typed ASCII for Arabic digits
                    text = text.translate(str.maketrans("0123456789?,", DIGITS + "؟،"))
                line = archive.read(name), as_drawn(by_shape(text), is_left_to_right(text))
                lines += [line] * (1 if held_out else copies)
    return lines


@cache
def lithograph_lines(data: Path, held_out: bool) -> list[bytes]:
    """The image files of the real lines that are surely Nastaliq."""
    with zipfile.ZipFile(data / "urd-lithograph-lines.zip") as archive:
        names = sorted(name for name in archive.namelist() if name.endswith(".png"))
        return [archive.read(n) for n in names if is_held_out("pen", n) == held_out]


def is_inked(coverage: Pixels) -> bool:
    return Box.of(coverage > 150).area > 0
