"""Finds page furniture: running heads, banners, and page and line numbers.

One page can only suggest it. It is confirmed by recurring in the same place on other pages.
"""

import re
from collections import defaultdict
from dataclasses import dataclass

from rapidfuzz import fuzz

from persian_ocr.document.measure import type_size
from persian_ocr.page import Kind, Page, Region, Role

_EDGE = 0.17  # the share of the page's height, at the top and the bottom, where furniture stands
_PLACES = 50  # vertical positions on a page; things one position apart are in the same place
_ALIKE = 80  # the least similarity, out of 100, between two readings of one running head
_RECURS = 3  # pages that share a running head; in a shorter document, two
# Pages: the window in which recurrence is sought, which bounds the work on a long book.
_RECENT = 60
_PLAIN = 1.15  # times the body size: a larger line that recurs now and then is a heading
_EVERYWHERE = 0.6  # whatever recurs on this share of the pages is furniture, however it looks
_LONGEST_HEAD = 10  # words: a longer line that stands on one page only is body text
_FIGURES = (Kind.PICTURE, Kind.DRAWING, Kind.UNKNOWN)
_RUNNING = (Role.HEADER, Role.FOOTER)
_FAR_SIDE = 1.2 * _EDGE  # share of the page's height that the whole box must lie within


@dataclass(frozen=True)
class _Mark:
    """What is remembered of something at a page's edge."""

    letters: str  # empty for a figure
    width: float  # as a share of the page's; its side may change from page to page
    running: bool


def _place(region: Region, page: Page) -> int | None:
    box = region.box
    at_edge = box.bottom < _FAR_SIDE * page.height or box.top > (1 - _FAR_SIDE) * page.height
    at_edge = at_edge and abs(box.centre[1] / page.height - 0.5) > 0.5 - _EDGE
    # A bare number may be a sum that the page ends with.
    fit = region.kind in _FIGURES or re.search(r"[^\W\d]", region.text)
    return (
        round(_PLACES * box.centre[1] / page.height)
        if fit and (at_edge or region.role in _RUNNING)
        else None
    )


def _mark(region: Region, page: Page) -> _Mark:
    width = region.box.width / page.width
    return _Mark(re.sub(r"[\W\d_]", "", region.text), width, region.role in _RUNNING)


def _alike(a: _Mark, b: _Mark) -> bool:
    if a.letters or b.letters:
        return fuzz.ratio(a.letters, b.letters) >= _ALIKE
    return abs(a.width - b.width) < 1 / _PLACES


@dataclass(frozen=True)
class Edges:
    """What stands at the top and the foot of one page."""

    marks: list[tuple[int, _Mark]]  # each with its place down the page
    numbers: list[int]

    @classmethod
    def of(cls, page: Page) -> "Edges":
        edges = cls([], [])
        for region in page.regions:
            if (place := _place(region, page)) is not None:
                edges.marks.append((place, _mark(region, page)))
            if place is not None or region.role is Role.PAGE_NUMBER:
                edges.numbers.extend(map(int, re.findall(r"(?<!\d)\d{1,4}(?!\d)", region.text)))
        return edges


class Furniture:
    """Call `note` for every page first; then it can be asked about each."""

    def __init__(self) -> None:
        self._pages = 0
        self._marks = defaultdict[int, list[tuple[int, _Mark]]](list)  # by place, with their pages
        self._offsets = defaultdict[int, set[int]](set)  # printed number less place: the pages

    def note(self, page: int, edges: Edges) -> None:
        self._pages += 1
        for place, mark in edges.marks:
            self._marks[place].append((page, mark))
        for number in edges.numbers:
            self._offsets[number - page].add(page)

    def counts_pages(self, number: int, page: Page) -> bool:
        """Whether a number at this page's edge goes up in step with those of the pages about it."""
        pages = self._offsets.get(number - page.number, ())
        return any(page.number + step in pages for step in (-2, -1, 1, 2))

    def _near(self, place: int, page: Page) -> list[tuple[int, _Mark]]:
        marks = (mark for n in (-1, 0, 1) for mark in self._marks.get(place + n, ()))
        return [(on, mark) for on, mark in marks if abs(on - page.number) < _RECENT / 2]

    def recurs(self, region: Region, page: Page) -> bool:
        """Whether this furniture is on another page too."""
        if (place := _place(region, page)) is None:
            return False
        this = _mark(region, page)
        return any(on != page.number and _alike(m, this) for on, m in self._near(place, page))

    def _is_furniture(self, region: Region, page: Page, body: float) -> bool:
        if region.settled:
            return region.role in (*_RUNNING, Role.PAGE_NUMBER)
        if region.role is Role.PAGE_NUMBER or (
            region.role is Role.MARGINAL_NOTE and re.fullmatch(r"[\d\s]+", region.text)
        ):
            return True
        if (place := _place(region, page)) is None:
            return region.role in _RUNNING
        this = _mark(region, page)
        near = self._near(place, page)
        alike = [(on, mark) for on, mark in near if _alike(mark, this)]
        pages, seen = len({on for on, _ in alike}), min(self._pages, _RECENT / 2)
        if pages >= max(_EVERYWHERE * seen, 2 if this.running or not this.letters else _RECURS):
            return len(region.cells) < 2 * _RECURS and region.role is not Role.FOOTNOTE
        if this.running:  # a chapter's own head may stand on one page, but where the others' do
            company = self._pages < _RECURS or any(
                mark.running and on != page.number for on, mark in near
            )
            return pages > 1 or (company and len(region.text.split()) <= _LONGEST_HEAD)
        plain = len(region.lines) == 1 and type_size(region.lines) < _PLAIN * body
        recurs = pages >= _RECURS or any(mark.running for _, mark in alike)
        return plain and bool(this.letters) and recurs and region.role is not Role.FOOTNOTE

    def of(self, page: Page, body: float) -> list[Region]:
        """`body` is the page's usual type size."""
        return [region for region in page.regions if self._is_furniture(region, page, body)]
