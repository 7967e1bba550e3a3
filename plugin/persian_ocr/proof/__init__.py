"""A finished page and a person's changes in; the page as they want it out.

Changes go by place, so they still fit when a later reading cuts the lines differently.
"""

from collections.abc import Iterable

from persian_ocr.load.corrections import Change, Correction, Edit
from persian_ocr.page import Page
from persian_ocr.proof.blocks import edited
from persian_ocr.proof.places import lines_on, scaled
from persian_ocr.proof.wording import reworded


def corrected(page: Page, changes: Iterable[Change]) -> tuple[Page, tuple[int, ...]]:
    """The page with those of the changes that fit, and their indices."""
    fitted, to_scale = [], [scaled(one, page) for one in changes]
    for edit in (one for one in to_scale if isinstance(one, Edit)):
        if result := edited(page, edit):
            page = result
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
