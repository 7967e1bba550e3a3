"""Edits to a page's structure: roles, joins, splits, the order, pictures and missed lines."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from persian_ocr.document.measure import level_box
from persian_ocr.load.corrections import Action, Edit
from persian_ocr.page import Cell, Kind, Line, Page, Region, Role
from persian_ocr.proof.places import lines_on, region_at
from persian_ocr.raster.geometry import Box, Polygon, Transform, contains, to_polygon
from persian_ocr.text.direction import is_left_to_right

_INSIDE = 0.6  # of a line or a figure: with more in a drawn area, it is replaced
_NEXT_ROW = 0.8  # heights of a drawn line: it belongs to a paragraph that comes so near


def _holding(region: Region, lines: tuple[Line, ...], page: Page) -> Region:
    """The region with other lines, and an outline to fit."""
    box = Box.union([level_box(line.outline, region.orientation) for line in lines])
    corners = Transform.turn(-region.orientation)(box.corners)
    first = replace(lines[0], continues_row=False)
    outline = to_polygon(corners, (page.height, page.width))
    return replace(region, outline=outline, lines=(first, *lines[1:]))


def _without(page: Page, gone: Callable[[Polygon], bool], kinds: set[Kind]) -> list[Region | None]:
    """Less the lines that are gone, and such figures of those kinds. None marks an emptied place."""

    def kept(lines: tuple[Line, ...]) -> tuple[Line, ...]:
        return tuple(line for line in lines if not gone(line.outline))

    def cleared(region: Region) -> Region | None:
        if region.kind in kinds and gone(region.outline):
            return None
        if (lines := kept(region.lines)) != region.lines:
            return _holding(region, lines, page) if lines else None
        return replace(region, cells=tuple(replace(c, lines=kept(c.lines)) for c in region.cells))

    return list(map(cleared, page.regions))


def _inserted(regions: list[Region | None], new: Region) -> list[Region]:
    """In the first emptied place; else after the nearest block above it, or before all."""
    box = level_box(new.outline, new.orientation)
    boxes = {
        n: level_box(region.outline, new.orientation)
        for n, region in enumerate(regions)
        if region and region.kind not in (Kind.RULE, Kind.FRAME, Kind.NOISE)
    }
    above = [
        (other.x_overlap(box) > 0, other.bottom, n)
        for n, other in boxes.items()
        if other.centre[1] < box.centre[1]
    ]
    at = regions.index(None) if None in regions else max(above)[2] + 1 if above else 0
    return [region for region in (*regions[:at], new, *regions[at:]) if region]


def _covered_by(outline: Polygon, orientation: float) -> Callable[[Polygon], bool]:
    area = level_box(outline, orientation)
    return lambda other: level_box(other, orientation).share_in(area) > _INSIDE


def _picture(page: Page, edit: Edit) -> list[Region]:
    quarter = 90 * round(page.orientation / 90)
    new = Region(outline=edit.place.outline, kind=Kind.PICTURE, orientation=quarter, settled=True)
    gone = _covered_by(new.outline, quarter)
    return _inserted(_without(page, gone, set(Kind) - {Kind.TEXT}), new)


def _among(lines: tuple[Line, ...], new: Line, orientation: float) -> tuple[Line, ...]:
    """Before the first line that a reader meets after it."""
    box = level_box(new.outline, orientation)
    boxes = [level_box(line.outline, orientation) for line in lines]
    beside = [abs(other.centre[1] - box.centre[1]) < box.height / 2 for other in boxes]
    later = (
        n
        for n, other in enumerate(boxes)
        if ((other.left < box.left) != new.left_to_right if beside[n] else other.top > box.top)
    )
    at = next(later, len(lines))
    after = [replace(line, continues_row=True) for line in lines[at : at + 1] if beside[at]]
    new = replace(new, continues_row=at > 0 and beside[at - 1])
    return (*lines[:at], new, *after, *lines[at + len(after) :])


def _line(page: Page, edit: Edit) -> list[Region]:
    new = Line(
        outline=edit.place.outline,
        baseline=edit.place.baseline,
        words=edit.words,
        left_to_right=is_left_to_right(" ".join(word.text for word in edit.words)),
        type_size=edit.type_size,
    )
    regions = _without(page, _covered_by(new.outline, page.orientation), {Kind.UNKNOWN, Kind.NOISE})

    def with_it(cell: Cell) -> Cell:
        is_home = contains(np.array(cell.outline), np.array(new.box.centre))
        return replace(cell, lines=_among(cell.lines, new, page.orientation)) if is_home else cell

    gaps = {}
    for n, region in enumerate(regions):
        if region and (cells := tuple(map(with_it, region.cells))) != region.cells:
            regions[n] = replace(region, cells=cells)
            return list(filter(None, regions))
        if region and region.lines:
            old_box, box = (level_box(part.outline, region.orientation) for part in (region, new))
            if 2 * old_box.x_overlap(box) > min(old_box.width, box.width):
                gap = max(old_box.top - box.bottom, box.top - old_box.bottom)
                gaps[n] = gap / max(box.height, 1)
    nearest = min(gaps, key=lambda n: gaps[n], default=None)
    if None not in regions and nearest is not None and gaps[nearest] < _NEXT_ROW:
        home = regions[nearest]
        assert home
        regions[nearest] = _holding(home, _among(home.lines, new, home.orientation), page)
        return list(filter(None, regions))
    alone = Region(
        outline=new.outline,
        kind=Kind.TEXT,
        orientation=page.orientation,
        role=Role.PARAGRAPH,
        lines=(new,),
    )
    return _inserted(regions, alone)


def _of_block(page: Page, edit: Edit) -> list[Region] | None:
    regions, at = list(page.regions), region_at(page, edit.place)
    other = region_at(page, edit.to) if edit.to else None
    if at is None or (edit.to and other is None):
        return None
    edited = regions[at]
    if at == other:
        return regions
    if other is not None and edit.action in (Action.BEFORE, Action.AFTER):
        regions.insert(other - (at < other) + (edit.action is Action.AFTER), regions.pop(at))
    elif not edited.lines or (other is not None and not regions[other].lines):
        return None
    elif edit.action is Action.ROLE:
        regions[at] = replace(edited, role=edit.role, settled=True)
    elif edit.action is Action.JOIN and other is not None:
        first = replace(regions[other], settled=True)
        regions[other] = _holding(first, first.lines + edited.lines, page)
        del regions[at]
    elif edit.action is Action.JOIN:  # to the page before
        regions[at] = replace(edited, carries_on=True)
    else:
        cut, rest = (
            min(lines_on(edited.lines, edit.place), default=0),
            replace(edited, carries_on=False),
        )
        halves = (edited, edited.lines[:cut]), (rest, edited.lines[cut:])
        regions[at : at + 1] = [_holding(half, lines, page) for half, lines in halves if lines]
    return regions


def edited(page: Page, edit: Edit) -> Page | None:
    """None if the edit fits nothing on the page."""
    drawn = {Action.PICTURE: _picture, Action.LINE: _line}
    regions = drawn.get(edit.action, _of_block)(page, edit)
    return None if regions is None else replace(page, regions=tuple(regions))
