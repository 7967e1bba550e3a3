"""A sheet as the network sees it, and a target for each of the network's outputs."""

import math
from random import Random

import cv2
import numpy as np

from persian_ocr.detect import channels
from persian_ocr.page import Kind, Role
from persian_ocr.raster.geometry import Array, Pixels, Points
from scripts.pages import art
from scripts.pages.sheet import SetLine, Sheet

# Planes of a target. SIZE holds 128 + 40 log(size / TYPE_SIZE); TURN and AREA hold class numbers.
CORE, SIZE, LIGHT, HEADING, TURN, AREA, UNSURE = range(7)
UNSURE_AREA = 1  # bit of the UNSURE plane: the kind of area here is unknown
UNSURE_TEXT = 2  # bit of the UNSURE plane: it is unknown whether there is text here
_AREAS = {Kind.PICTURE: 1, Kind.DRAWING: 2, Kind.TABLE: 3, Kind.FORMULA: 4}
_UNSURE = {Kind.NOISE: UNSURE_AREA, Kind.UNKNOWN: UNSURE_TEXT}


def _band(line: SetLine, above: float, beneath: float) -> Points:
    start, end = line.baseline
    length = max(float(np.hypot(*(end - start))), 1e-6)
    along = (end - start) / length
    up = np.array([along[1], -along[0]]) * line.size
    extra = along * max(0.6 * line.size - length, 0) / 2
    start, end = start - extra, end + extra
    return np.array(
        [start + above * up, end + above * up, end + beneath * up, start + beneath * up]
    )


def _painted(sheet: Sheet, scale: float, shape: tuple[int, ...]) -> Array:
    planes = np.zeros((UNSURE + 2, *shape), np.uint8)

    def paint(plane: int, points: Points, value: int) -> None:
        corners = np.rint((points * scale - 0.5) * 16).astype(np.int32)
        cv2.fillPoly(planes[plane], [corners], (value,), shift=4)

    for item in sheet.items:
        if item.kind in _AREAS:
            paint(AREA, item.outline, _AREAS[item.kind])
            paint(UNSURE, item.outline, 0)
        elif bit := _UNSURE.get(item.kind):
            paint(UNSURE + bit - 1, item.outline, bit)
        turn = round((item.tilt - sheet.tilt) / 90) % 4
        for line in (*item.lines, *(line for cell in item.cells for line in cell.lines)):
            body = _band(line, 0.55, -0.2)
            paint(TURN, body, 1 + turn)
            if turn == 0:
                trim = 0.4 / (line.size * scale)  # painting adds half a pixel all round
                paint(CORE, _band(line, channels.CORE_TOP - trim, channels.CORE_BOTTOM + trim), 255)
                size = 128 + 40 * math.log(line.size * scale / channels.TYPE_SIZE)
                paint(SIZE, body, min(max(round(size), 1), 255))
                paint(LIGHT, body, line.light)
                paint(HEADING, body, item.role is Role.HEADING)
    planes[UNSURE] |= planes[-1]
    return planes[:-1]


def any_scale(rng: Random, size: float) -> float:
    """Picks a scale, usually near the right one, sometimes as wrong as a first guess can be."""
    off = rng.gauss(0, 0.13) if rng.random() < 0.88 else rng.uniform(-0.55, 0.6)
    return channels.TYPE_SIZE / size * math.exp(off)


def reduced(pixels: Pixels, scale: float) -> Pixels:
    return cv2.resize(pixels, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)


def with_targets(rng: Random, image: Pixels, sheet: Sheet, scale: float) -> tuple[Pixels, Array]:
    """`image` is the sheet at that scale, in YCrCb. The targets are at half of its size."""
    shape = image.shape[:2]
    planes = _painted(sheet, scale, shape)
    if rng.random() < 0.3:  # a page that does not lie flat, or is seen from one side
        ys, xs = (np.asarray(axis) for axis in np.indices(shape, np.float32))
        across, down = xs / shape[1] - 0.5, ys / shape[0] - 0.5
        ys += art.noise(rng, shape, rng.uniform(120, 400)) * rng.uniform(1, 4)
        ys += across * down * shape[0] * rng.choice((0, rng.gauss(0, 0.1)))
        xs += across * down * shape[1] * rng.choice((0, rng.gauss(0, 0.1)))
        image = cv2.remap(image, xs, ys, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
        planes = np.stack([cv2.remap(plane, xs, ys, cv2.INTER_NEAREST) for plane in planes])
    height, width = (n // channels.STRIDE for n in shape)
    planes = planes[:, : 2 * height, : 2 * width]
    halved = planes[:, ::2, ::2].copy()
    halved[CORE] = cv2.resize(planes[CORE], (width, height), interpolation=cv2.INTER_AREA)
    return image[: 2 * height, : 2 * width], halved
