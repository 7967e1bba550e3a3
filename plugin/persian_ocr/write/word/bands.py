"""Finds blocks that are printed side by side, such as a letterhead's or two signatures.

Word has them in one row of a borderless table. Lengths are shares of the paper's longer side.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from persian_ocr.document.flow import Flow
from persian_ocr.document.model import Align, Block, Figure, Form, Paragraph, Place, Style

_TALLEST = 0.3  # taller text side by side is in columns, which flow one after the other
_COLUMNS = 5  # the most in a band; more are scraps, such as the labels of an axis
_MOST = 16  # blocks in a band
_OVERLAP = 0.5  # the share of each column's height that must lie beside the tallest column
_Part = Paragraph | Figure


def _form(block: _Part) -> Form:
    assert block.form
    return block.form


def _place(blocks: Sequence[_Part]) -> Place:
    left, top, right, bottom = zip(*(_form(block).place or () for block in blocks), strict=True)
    return Place(min(left), min(top), max(right), max(bottom))


def _columns(blocks: Sequence[_Part]) -> list[list[_Part]]:
    """Groups the blocks into columns, from the left. Each column keeps the reading order."""
    starts, reach = list[float](), -1.0
    for place in sorted(_place([block]) for block in blocks):
        starts += [place.left] * (place.left > reach)
        reach = max(reach, place.right)
    return [
        [block for block in blocks if start <= _place([block]).left < end]
        for start, end in pairwise([*starts, float("inf")])
    ]


def _is_band(columns: list[list[_Part]]) -> bool:
    """Whether there are several columns, and each stands beside the tallest."""
    places = [_place(column) for column in columns]
    tallest = max(places, key=lambda place: place.bottom - place.top)
    figures = all(isinstance(block, Figure) for column in columns for block in column)
    return (
        1 < len(places) <= _COLUMNS
        and (figures or max(p.bottom for p in places) - min(p.top for p in places) < _TALLEST)
        and all(
            min(p.bottom, tallest.bottom) - max(p.top, tallest.top) > _OVERLAP * (p.bottom - p.top)
            for p in places
        )
    )


def _in_cell(block: _Part, left: float, right: float, above: float, left_to_right: bool) -> _Part:
    """Sets the block's indents and space so that it keeps its place in a cell with those edges.

    A figure is indented in the direction of the document, which is `left_to_right`.
    """
    form, place = _form(block), _place([block])
    start, end = right - place.right, place.left - left
    if block.left_to_right if isinstance(block, Paragraph) else left_to_right:
        start, end = end, start
    align = form.align if form.pitch else Align.CENTRE
    # Our face may be wider than the printed one, so the free side gets all the room there is.
    spare = min(start, end) + form.size
    start, end = {
        Align.CENTRE: (start - spare, end - spare),
        Align.END: (0, end),
        Align.START: (start - form.size, 0),
        Align.JUSTIFY: (start - form.size, end - form.size),
    }[align]
    placed = replace(form, align=align, start=max(start, 0), end=max(end, 0), first=0)
    return replace(block, form=replace(placed, before=max(place.top - above, 0)))


@dataclass(frozen=True)
class Band:
    columns: list[list[_Part]]  # from the left
    before: float  # the white above it
    left_to_right: bool  # the direction of the document

    def cells(self, left: float, right: float) -> list[tuple[float, list[_Part]]]:
        """Each cell's share of the row, and its blocks, for a row between those margins."""
        places = [_place(column) for column in self.columns]
        middles = [(a.right + b.left) / 2 for a, b in pairwise(places)]
        edges = [min(left, places[0].left), *middles, max(right, places[-1].right)]
        cells, top = [], min(place.top for place in places)
        for column, (start, end) in zip(self.columns, pairwise(edges), strict=True):
            above = [top, *(_place([block]).bottom for block in column)]
            blocks = [
                _in_cell(b, start, end, y, self.left_to_right)
                for b, y in zip(column, above, strict=False)
            ]
            cells.append(((end - start) / (edges[-1] - edges[0]), blocks))
        return cells


def parts_of(block: Block | Band) -> Sequence[Block]:
    """A band's blocks, or the one block that is no band."""
    return (
        [part for column in block.columns for part in column]
        if isinstance(block, Band)
        else [block]
    )


def _banded(blocks: list[_Part], left_to_right: bool) -> Iterator[_Part | Band]:
    """Takes the longest run that forms a band, wherever one starts."""
    at = 0
    while at < len(blocks):
        runs = (blocks[at:end] for end in range(min(at + _MOST, len(blocks)), at + 1, -1))
        run = next((run for run in runs if _is_band(_columns(run))), blocks[at : at + 1])
        lower = _place(run[:1]).top - _place(run).top
        before = max(_form(run[0]).before - lower, 0)
        yield Band(_columns(run), before, left_to_right) if run[1:] else run[0]
        at += len(run)


def with_bands(flow: Flow) -> Iterator[Block | Band]:
    """The blocks of a book, with a Band in place of those that stand side by side.

    Word does not navigate to a heading in a table, so one joins a band only on a lone page.
    """
    styles = (Style.BODY, Style.CAPTION) + (Style.HEADING,) * (flow.style.pages == 1)
    left_to_right = flow.language == "eng"

    def may_join(block: _Part) -> bool:
        if isinstance(block, Paragraph) and (block.style not in styles or block.sources[1:]):
            return False
        return bool(block.form and block.form.place)

    waiting: list[_Part] = []
    for block in flow.blocks(headers=True):
        if isinstance(block, _Part) and may_join(block):
            waiting.append(block)
        else:
            yield from (*_banded(waiting, left_to_right), block)
            waiting = []
    yield from _banded(waiting, left_to_right)
