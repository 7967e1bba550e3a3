"""Applies a person's corrections and edits to a finished page.

Changes are located by their place on the page, so they still fit when a later reading cuts the
lines differently.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace

from persian_ocr.load.corrections import Action, Change, Correction, Edit
from persian_ocr.page import Page, Region
from persian_ocr.proof import blocks, drawn, tables
from persian_ocr.proof.places import lines_on, scaled
from persian_ocr.proof.wording import reworded

# Each gives the page's new regions, or None if the edit fits nothing on it.
_EDITORS: dict[Action, Callable[[Page, Edit], list[Region] | None]] = {
    Action.ROLE: blocks.with_role,
    Action.JOIN: blocks.joined,
    Action.SPLIT: blocks.split,
    Action.BEFORE: blocks.moved,
    Action.AFTER: blocks.moved,
    Action.PICTURE: drawn.with_picture,
    Action.LINE: drawn.with_line,
    Action.TABLE: drawn.with_table,
    Action.GRID: tables.with_other_grid,
    Action.CELL: tables.with_typed_cell,
    Action.PAPER: lambda page, _: list(page.regions),  # it had its effect before the page was read
}


def corrected(page: Page, changes: Iterable[Change]) -> tuple[Page, tuple[int, ...]]:
    """The page with those of the changes that fit, and their indices."""
    fitted, to_scale = [], [scaled(one, page) for one in changes]
    for edit in (one for one in to_scale if isinstance(one, Edit)):
        if (regions := _EDITORS[edit.action](page, edit)) is not None:
            page = replace(page, regions=tuple(regions))
            fitted.append(edit.index)
    page, lines = reworded(page, [one for one in to_scale if isinstance(one, Correction)])
    return page, (*fitted, *lines)


def marks(page: Page, changes: Iterable[Change]) -> dict[int, bool]:
    """Whether each line that was worked on is checked, by its place among the page's lines."""
    lines = list(page.lines)
    return {
        n: change.checked
        for change in changes
        if isinstance(change, Correction)
        for n in lines_on(lines, scaled(change, page).place)
    }
