"""Light numbers on small dark discs and squares, which the network takes for blots.

Each becomes a line, and a doubtful one unless the network saw it too.
"""

from dataclasses import replace

import cv2
import numpy as np

from persian_ocr.averages import midrange, quantile
from persian_ocr.blots import find_blots
from persian_ocr.geometry import Box, Pixels
from persian_ocr.layout.survey import View
from persian_ocr.layout.thread import Thread

_SIDES = (0.9, 4)  # type sizes
_CELLS = 6  # to a type size, on the grid where badges are sought
_DIGIT = 0.55  # type sizes high


def _number_on(tones: Pixels) -> Box | None:
    """The extent of the light that the dark encloses, if it is shaped and placed like a number."""
    light = (tones > midrange(tones)).view(np.uint8)
    around = np.pad(light, 1, constant_values=1)
    cv2.floodFill(around, None, (0, 0), (0,))
    box, (height, width) = Box.of(around[1:-1, 1:-1]), tones.shape
    central = abs(box.centre[0] / width - 0.5) < 0.15 and abs(box.centre[1] / height - 0.5) < 0.2
    strokes = cv2.countNonZero(around) < 0.6 * box.area  # not the eye of a bold letter
    return box if central and strokes and 0.15 < box.height / height < 0.8 else None


def _dark_blots(view: View) -> list[Box]:
    step = max(round(view.size / _CELLS), 1)
    coarse = view.gray[::step, ::step]
    blots = find_blots((coarse < 0.5 * quantile(coarse[::4, ::4], 0.9)).view(np.uint8))
    sides = blots.boxes[:, 2:] * step / view.size
    likely = (
        (sides.min(1) > _SIDES[0])
        & (sides.max(1) < _SIDES[1])
        & (blots.mass > 0.55 * blots.boxes[:, 2:].prod(1))
    )
    return [
        Box(left, top, left + width, top + height).grown(step).within(view.gray.shape)
        for left, top, width, height in (blots.boxes[likely] * step).tolist()
    ]


def with_badges(threads: list[Thread], view: View) -> tuple[list[Thread], list[Box]]:
    """The threads, with one for each badge in place of the network's tries at it; and the badges."""
    badges = []
    for badge in _dark_blots(view):
        if not (number := _number_on(view.gray[badge.slices])):
            continue
        over = [t for t in threads if Box.around(t.band(0.6, 0.1)).share_in(badge) > 0]
        if all((t.doubtful or t.light) and t.length < badge.width + view.size for t in over):
            y, size = badge.top + number.bottom, number.height / _DIGIT
            own = Thread.straight(
                0, badge.left, badge.right, y, size, all(t.doubtful for t in over)
            )
            threads = [*(t for t in threads if t not in over), replace(own, light=True)]
            badges.append(badge)
    return threads, badges
