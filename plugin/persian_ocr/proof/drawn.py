"""What a person draws on the scan: a picture, a missed line or a missed table."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from persian_ocr.document.measure import level_box, type_size
from persian_ocr.document.paper import ON_FIGURE
from persian_ocr.load.corrections import Edit
from persian_ocr.page import Cell, Kind, Line, Page, Region, Role, Word
from persian_ocr.proof.shapes import holding, with_words
from persian_ocr.proof.tables import cells_for
from persian_ocr.raster.geometry import Box, Polygon, angle, contains
from persian_ocr.sheet.coordinates import home_of
from persian_ocr.text.direction import is_left_to_right

_INSIDE = 0.6  # a line or a figure with more than this share in a drawn area is replaced by it
_NEXT_ROW = 0.8  # line heights: a drawn line joins a block that is this near above or below
_NEXT_WORD = 1  # line heights: a drawn line extends a line of its row that ends this near
_SAME_WORD = 0.3  # a drawn word with more than this share over a word that was read is that word
_FIGURES = set(Kind) - {Kind.TEXT}
# Regions of these kinds have no meaningful place in the reading order.
_LOOSE_KINDS = (Kind.RULE, Kind.FRAME, Kind.NOISE, Kind.UNKNOWN)
_LOOSE_ROLES = (Role.HEADER, Role.FOOTER, Role.PAGE_NUMBER, Role.FOOTNOTE, Role.MARGINAL_NOTE)

_Gone = Callable[[Polygon], bool]


def _orientation(page: Page, outline: Polygon, square: bool = False) -> float:
    """The paper's orientation at that outline.

    With `square`, a slight tilt of the print is ignored.
    """
    tilt, rest = 0.0, page.orientation
    if page.sheets:
        sheet = page.sheets[home_of(outline, [sheet.mesh for sheet in page.sheets])]
        tilts, _ = sheet.mesh.near(sheet.mesh.inverse(Box.around(outline).centre))
        tilt, rest = float(tilts[0]), sheet.orientation
    return angle(tilt + (90 * round(rest / 90) if square else rest))


def _covered_by(outline: Polygon, orientation: float) -> _Gone:
    area = level_box(outline, orientation)
    return lambda other: level_box(other, orientation).share_in(area) > _INSIDE


def _without(page: Page, gone: _Gone, kinds: set[Kind]) -> list[Region | None]:
    """Removes the lines, and the figures of those kinds, that `gone` selects.

    None marks an emptied region.
    """

    def kept(lines: tuple[Line, ...]) -> tuple[Line, ...]:
        return tuple(line for line in lines if not gone(line.outline))

    def cleared(region: Region) -> Region | None:
        if region.kind in kinds and gone(region.outline):
            return None
        if (lines := kept(region.lines)) != region.lines:
            return holding(region, lines, page) if lines else None
        return replace(region, cells=tuple(replace(c, lines=kept(c.lines)) for c in region.cells))

    return list(map(cleared, page.regions))


def _is_in_order(region: Region) -> bool:
    return region.kind not in _LOOSE_KINDS and region.role not in _LOOSE_ROLES


def _cut_by(region: Region, box: Box, orientation: float) -> int:
    """How many of its lines are above that box, if it lies between two of them; else 0."""
    rows = [level_box(line.outline, orientation) for line in region.lines]
    above = sum(row.centre[1] < box.centre[1] for row in rows)
    beside = any(2 * row.y_overlap(box) > row.height for row in rows)
    across = rows and Box.union(rows).x_overlap(box) > 0
    return above if across and not beside and above < len(rows) else 0


def _inserted(page: Page, regions: list[Region | None], new: Region) -> list[Region]:
    """Inserts a region: into a paragraph that it cuts, in place of a block that it replaces, or by
    its neighbour.
    """
    box = level_box(new.outline, new.orientation)
    others = {n: region for n, region in enumerate(regions) if region and _is_in_order(region)}
    boxes = {n: level_box(region.outline, new.orientation) for n, region in others.items()}
    emptied = [n for n, old in enumerate(page.regions) if not regions[n] and _is_in_order(old)]

    def distance(n: int) -> tuple[bool, int]:
        return boxes[n].x_overlap(box) <= 0, -boxes[n].y_overlap(box)

    for n, region in others.items():
        if cut := _cut_by(region, box, new.orientation):
            rest = holding(replace(region, carries_on=None), region.lines[cut:], page)
            regions[n : n + 1] = holding(region, region.lines[:cut], page), new, rest
            break
    else:
        nearest = min(boxes, key=distance, default=None)
        by_it = 0 if nearest is None else nearest + (boxes[nearest].centre[1] < box.centre[1])
        regions.insert(emptied[0] if emptied else by_it, new)
    return list(filter(None, regions))


def with_picture(page: Page, edit: Edit) -> list[Region]:
    outline, turn = edit.place.outline, _orientation(page, edit.place.outline, square=True)
    new = Region(outline=outline, kind=Kind.PICTURE, orientation=turn, settled=True, moved=True)
    return _inserted(page, _without(page, _covered_by(outline, turn), _FIGURES), new)


def lines_in(page: Page, outline: Polygon) -> list[Line]:
    gone = _covered_by(outline, _orientation(page, outline))
    return [line for line in page.lines if gone(line.outline)]


def with_table(page: Page, edit: Edit) -> list[Region] | None:
    """The lines in the area are set in rows and columns."""
    outline, turn = edit.place.outline, _orientation(page, edit.place.outline)
    if not (lines := lines_in(page, outline)):
        return None
    cells = cells_for(lines, level_box(outline, turn), turn, page)
    new = Region(outline=outline, kind=Kind.TABLE, orientation=turn, cells=cells)
    regions = _without(page, _covered_by(outline, turn), _FIGURES)
    return _inserted(page, regions, replace(new, settled=True, moved=True))


def _continued(lines: Sequence[Line], new: Line, orientation: float) -> int | None:
    """The index of the line that a drawn line overlaps or extends."""
    box = level_box(new.outline, orientation)
    shared = {
        n: other.x_overlap(box)
        for n, other in enumerate(level_box(line.outline, orientation) for line in lines)
        if 2 * other.y_overlap(box) > min(other.height, box.height)
        and other.x_overlap(box) > -_NEXT_WORD * box.height
        and not lines[n].typed
    }
    return max(shared, key=shared.__getitem__, default=None)


def _lengthened(line: Line, new: Line, orientation: float, page: Page) -> Line:
    """The line with the new words that it lacks. Its own words all stay."""
    old = [level_box(word.outline, orientation) for word in line.words]
    middle, before, after = (
        level_box(line.outline, orientation).centre[0],
        list[Word](),
        list[Word](),
    )
    for word in new.words:
        box = level_box(word.outline, orientation)
        if all(box.x_overlap(other) < _SAME_WORD * box.width for other in old):
            (before if (box.centre[0] < middle) == line.left_to_right else after).append(word)
    return with_words(line, [*before, *line.words, *after], orientation, page)


def _among(lines: tuple[Line, ...], new: Line, orientation: float, page: Page) -> tuple[Line, ...]:
    """Adds a drawn line: as an extension of one of the lines, or else at its place in the reading
    order.
    """
    if (n := _continued(lines, new, orientation)) is not None:
        return (*lines[:n], _lengthened(lines[n], new, orientation, page), *lines[n + 1 :])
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


def _home(page: Page, regions: list[Region | None], new: Line) -> int | None:
    """The block that a drawn line belongs to: it replaces or extends a line there, or lies close
    by.
    """
    costs = {}
    for n, (old, region) in enumerate(zip(page.regions, regions, strict=True)):
        if old.lines and (not region or region.lines != old.lines):
            costs[n] = -3.0
        elif old.lines and _continued(old.lines, new, old.orientation) is not None:
            costs[n] = -2.0
        elif old.lines:
            block, box = (level_box(part.outline, old.orientation) for part in (old, new))
            gap = max(-block.y_overlap(box) / max(box.height, 1), -1)
            if gap < _NEXT_ROW and 2 * block.x_overlap(box) > min(block.width, box.width):
                # Between a heading and a paragraph, the size of its type decides.
                sizes = max(type_size([new]), 1) / max(type_size(old.lines), 1)
                costs[n] = gap + 2 * abs(float(np.log(sizes)))
    return min(costs, key=costs.__getitem__, default=None)


def with_line(page: Page, edit: Edit) -> list[Region]:
    new = Line(
        outline=edit.place.outline,
        baseline=edit.place.baseline,
        words=edit.words,
        left_to_right=is_left_to_right(" ".join(word.text for word in edit.words)),
        type_size=edit.type_size,
    )
    turn = _orientation(page, new.outline)
    regions = _without(page, _covered_by(new.outline, turn), {Kind.UNKNOWN, Kind.NOISE})
    # Unless it is settled, text on a figure is taken for that figure's label.
    on_figure = any(
        region.kind in (Kind.PICTURE, Kind.DRAWING) and new.box.share_in(region.box) > ON_FIGURE
        for region in page.regions
    )

    def with_it(cell: Cell) -> Cell:
        return replace(cell, lines=_among(cell.lines, new, turn, page))

    for n, region in enumerate(regions):
        cells = list(region.cells) if region else []
        homes = [
            k
            for k, c in enumerate(cells)
            if contains(np.array(c.outline), np.array(new.box.centre))
        ]
        if region and homes:
            cells[homes[0]] = with_it(cells[homes[0]])
            regions[n] = replace(region, cells=tuple(cells), settled=region.settled or on_figure)
            return list(filter(None, regions))
    if (at := _home(page, regions, new)) is None:
        alone = Region(outline=new.outline, kind=Kind.TEXT, orientation=turn, lines=(new,))
        return _inserted(page, regions, replace(alone, role=Role.PARAGRAPH, settled=True))
    home = regions[at] or replace(page.regions[at], lines=())
    if (lines := _among(home.lines, new, home.orientation, page)) != page.regions[at].lines:
        home = holding(home, lines, page)
    regions[at] = replace(home, lines=lines, settled=home.settled or on_figure)
    return list(filter(None, regions))
