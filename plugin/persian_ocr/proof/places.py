"""Which of a page's lines or regions a place means."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from persian_ocr.load.corrections import Change, Edit, Place
from persian_ocr.page import Line, Page
from persian_ocr.raster.geometry import Box, Points, Polygon, Transform
from persian_ocr.raster.mesh import Mesh

_SAME_ROW = 0.35  # heights of the place, between baselines
_COVERED = 0.6  # of the place: with less under today's lines or figure, it no longer fits
_Change = TypeVar("_Change", bound=Change)


def _moved(change: _Change, move: Callable[[Points], Points], page: Page, scale: float) -> _Change:
    def moved(points: Polygon) -> Polygon:
        return tuple((round(x), round(y)) for x, y in move(np.reshape(points, (-1, 2))).tolist())

    def place(old: Place) -> Place:
        return Place(moved(old.outline), moved(old.baseline))

    change = replace(change, place=place(change.place), size=(page.width, page.height))
    if not isinstance(change, Edit):
        return change
    return replace(
        change,
        to=change.to and place(change.to),
        words=tuple(replace(word, outline=moved(word.outline)) for word in change.words),
        type_size=change.type_size * scale,
        gutter=moved(change.gutter),
    )


def scaled(change: _Change, page: Page) -> _Change:
    """The change, scaled to this page's pixels; it may have been made on a copy of another size."""
    if change.size == (page.width, page.height):
        return change
    wide, high = page.width / change.size[0], page.height / change.size[1]
    return _moved(change, Transform.scale(wide, high), page, high)


def on_flat_page(change: _Change, mesh: Mesh, page: Page) -> _Change:
    """Maps a change that was made on a picture onto the flat page that `mesh` took from it."""
    return _moved(change, mesh.inverse, page, 1 / mesh.scale)


def levelling(place: Place) -> Transform:
    (left, y), (right, end) = place.baseline[0], place.baseline[-1]
    return Transform.turn(math.degrees(math.atan2(y - end, right - left)))


def lines_on(lines: Sequence[Line], place: Place) -> dict[int, Box]:
    """The lines that lie along a line's place, with their level boxes; none if it does not fit."""
    level, around = levelling(place), Box.around(place.outline)
    whole, course = Box.around(level(place.outline)), level(place.baseline)

    # The very line that was meant is taken alone, even if another lies over it.
    if same := [n for n, line in enumerate(lines) if line.outline == place.outline]:
        return {same[0]: whole}

    def is_on_it(line: Line, box: Box) -> bool:
        x = (max(box.left, whole.left) + min(box.right, whole.right)) / 2
        off = float(np.interp(x, *level(line.baseline).T) - np.interp(x, *course.T))
        return (
            2 * box.x_overlap(whole) > min(box.width, whole.width)
            and abs(off) < _SAME_ROW * whole.height
        )

    near = {
        n: Box.around(level(line.outline))
        for n, line in enumerate(lines)
        if not line.typed
        and any(y >= around.top for _, y in line.outline)
        and any(y <= around.bottom for _, y in line.outline)
    }
    spans = {n: box for n, box in near.items() if is_on_it(lines[n], box)}
    fits = sum(box.x_overlap(whole) for box in spans.values()) > _COVERED * whole.width
    return spans if fits else {}


def region_at(page: Page, place: Place) -> int | None:
    """The region that holds that line; or, for a place with no baseline, the one that it outlines."""
    if place.baseline:
        owners = [n for n, region in enumerate(page.regions) for _ in region.all_lines]
        return next((owners[n] for n in lines_on(list(page.lines), place)), None)
    box = Box.around(place.outline)
    shares = [min(box.share_in(region.box), region.box.share_in(box)) for region in page.regions]
    return int(np.argmax(shares)) if max(shares, default=0) > _COVERED else None
