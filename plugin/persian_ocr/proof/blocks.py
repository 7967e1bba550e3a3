"""Edits to a page's blocks: roles, joins, splits and the order."""

from dataclasses import replace

from persian_ocr.load.corrections import Action, Edit
from persian_ocr.page import Kind, Line, Page, Region, Role
from persian_ocr.proof.places import lines_on, region_at
from persian_ocr.proof.shapes import holding


def _rows_of(table: Region) -> list[Line]:
    """Its lines as running text."""
    lines, last_row = [], -1
    for cell in table.cells:
        for n, line in enumerate(cell.lines):
            lines.append(replace(line, continues_row=not n and cell.row == last_row, typed=False))
            last_row = cell.row
    return lines


def with_role(page: Page, edit: Edit) -> list[Region] | None:
    """Sets a block's role. A table that is given one becomes text."""
    regions, at = list(page.regions), region_at(page, edit.place)
    if at is None or not (region := regions[at]).all_lines:
        return None
    if region.cells:
        region = holding(replace(region, kind=Kind.TEXT, cells=()), _rows_of(region), page)
    level = edit.level if edit.role is Role.HEADING else 0
    carries_on = region.carries_on if edit.role is region.role else region.carries_on and None
    regions[at] = replace(region, role=edit.role, level=level, settled=True, carries_on=carries_on)
    return regions


def _line_at(region: Region, edit: Edit) -> int:
    return min(lines_on(region.lines, edit.place), default=0) if edit.place.baseline else 0


def joined(page: Page, edit: Edit) -> list[Region] | None:
    """Joins a block to another, to the line before it, or to the end of the previous page."""
    regions, at = list(page.regions), region_at(page, edit.place)
    other = region_at(page, edit.to) if edit.to else None
    if at is None or (edit.to and other is None):
        return None
    region = regions[at]
    if other is None and (region.lines or region.cells):
        regions[at] = replace(region, carries_on=True, settled=True)
    elif other is None or not (region.lines and regions[other].lines):
        return regions if at == other else None
    elif at == other:
        lines, n = list(region.lines), _line_at(region, edit)
        lines[n] = replace(lines[n], joined=n > 0)
        regions[at] = replace(region, lines=tuple(lines))
    else:
        first, (seam, *rest) = replace(regions[other], settled=True), region.lines
        regions[other] = holding(first, (*first.lines, replace(seam, joined=True), *rest), page)
        del regions[at]
    return regions


def split(page: Page, edit: Edit) -> list[Region] | None:
    """Splits a block at a line.

    At its first line, or for a table, it only detaches it from the block before.
    """
    regions, at = list(page.regions), region_at(page, edit.place)
    if at is None or not ((region := regions[at]).lines or region.cells):
        return None
    rest = replace(region, carries_on=False)
    if cut := _line_at(region, edit):
        halves = holding(region, region.lines[:cut], page), holding(rest, region.lines[cut:], page)
        regions[at : at + 1] = halves
    else:
        regions[at] = rest
    return regions


def moved(page: Page, edit: Edit) -> list[Region] | None:
    regions, at = list(page.regions), region_at(page, edit.place)
    other = region_at(page, edit.to) if edit.to else None
    if at is None or other is None:
        return None
    if at != other:
        regions[at], regions[other] = (replace(regions[n], moved=True) for n in (at, other))
        regions.insert(other - (at < other) + (edit.action is Action.AFTER), regions.pop(at))
    return regions
