"""Finds light numbers on small dark discs and squares, which the network takes for stains.

Each becomes a line. It is marked doubtful unless the network found it too.
"""

from dataclasses import replace

import cv2
import numpy as np

from persian_ocr.detect.line_path import LinePath
from persian_ocr.detect.upright import View
from persian_ocr.raster.components import find_components
from persian_ocr.raster.geometry import Box, Pixels
from persian_ocr.raster.quantiles import midrange, quantile

_SIDES = (0.9, 4)  # type sizes: the range of a badge's sides, from one digit to three
_CELLS = 6  # cells to a type size, in the grid on which badges are sought
_PAPER = 0.9  # the quantile of the page that is taken as the paper's tone
_DARK = 0.5  # a badge is darker than this share of that tone
_FILLED = 0.55  # the least share of its box that a badge fills; a disc fills 0.79, less its digits
# How far the number may be off centre, as shares of the badge's width and height.
_OFF_CENTRE = (0.15, 0.2)
_NUMBER_HEIGHT = (0.15, 0.8)  # the range of the number's height, as shares of the badge's
_STROKES = 0.6  # the most of its box that a number fills; the counter of a bold letter fills more
_DIGIT = 0.55  # a digit's height, in type sizes
_DIGIT_BAND = (0.6, 0.1)  # type sizes above and below a baseline that digits stand in


def _number_on(tones: Pixels) -> Box | None:
    """The box of the light pixels inside a dark patch, if they are shaped and placed like a number."""
    light = (tones > midrange(tones)).view(np.uint8)
    around = np.pad(light, 1, constant_values=1)
    cv2.floodFill(around, None, (0, 0), (0,))
    box, (height, width) = Box.of(around[1:-1, 1:-1]), tones.shape
    off = abs(box.centre[0] / width - 0.5), abs(box.centre[1] / height - 0.5)
    central = off[0] < _OFF_CENTRE[0] and off[1] < _OFF_CENTRE[1]
    strokes = cv2.countNonZero(around) < _STROKES * box.area
    sized = _NUMBER_HEIGHT[0] < box.height / height < _NUMBER_HEIGHT[1]
    return box if central and strokes and sized else None


def _dark_patches(view: View) -> list[Box]:
    step = max(round(view.size / _CELLS), 1)
    coarse = view.gray[::step, ::step]
    components = find_components(
        (coarse < _DARK * quantile(coarse[::4, ::4], _PAPER)).view(np.uint8)
    )
    sides = components.boxes[:, 2:] * step / view.size
    likely = (
        (sides.min(1) > _SIDES[0])
        & (sides.max(1) < _SIDES[1])
        & (components.mass > _FILLED * components.boxes[:, 2:].prod(1))
    )
    return [
        Box(left, top, left + width, top + height).grown(step).within(view.gray.shape)
        for left, top, width, height in (components.boxes[likely] * step).tolist()
    ]


def with_badges(paths: list[LinePath], view: View) -> tuple[list[LinePath], list[Box]]:
    """Replaces the network's paths on each badge with one for its number; also returns the badges."""
    badges = []
    for badge in _dark_patches(view):
        if not (number := _number_on(view.gray[badge.slices])):
            continue
        over = [p for p in paths if Box.around(p.band(*_DIGIT_BAND)).share_in(badge) > 0]
        if all(p.length < badge.width + view.size for p in over):
            y, size = badge.top + number.bottom, number.height / _DIGIT
            digits = LinePath.straight(
                0, badge.left, badge.right, y, size, all(p.doubtful for p in over)
            )
            paths = [*(p for p in paths if p not in over), replace(digits, light=True)]
            badges.append(badge)
    return paths, badges
