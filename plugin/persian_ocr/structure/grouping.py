"""Lines into blocks, tables and columns, from what the structure network says of them.

Lines that follow each other make blocks first. All else is decided between whole blocks, by the
mean over the edges that join them, so that a column outvotes one odd pair of lines.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from persian_ocr.graph.neighbours import BESIDE
from persian_ocr.graph.network import APART, CLASSES, NEXT, ROW, SAME, graph_of, labels
from persian_ocr.graph.nodes import Nodes, Surroundings
from persian_ocr.lines.text_line import TextLine
from persian_ocr.page import Role
from persian_ocr.raster.geometry import Array, Box
from persian_ocr.raster.grouping import connected
from persian_ocr.segment.segmentation import DraftRegion
from persian_ocr.structure.blocks import TextBlock, into_rows
from persian_ocr.structure.cells import as_table

_CELL = CLASSES.index("cell")
_RULED_CELL = 0.2  # the network's probability: less will do where rules close cells round the text
_INSIDE = 0.6  # of a block's box, to lie in a grid or a table

Group = list[int]  # lines, by number


@dataclass(frozen=True)
class Grouped:
    columns: list[list[TextBlock]]  # blocks that follow each other down the page
    tables: list[DraftRegion]


class _Page:
    """Lines of one tilt, with what the network says of them."""

    def __init__(
        self, lines: list[TextLine], tilt: float, around: Surroundings, mirrored: bool
    ) -> None:
        self.lines, self.tilt, self.around = lines, tilt, around
        self.nodes = Nodes([(n, n.extent.left, n.extent.right) for n in lines], tilt, mirrored)
        graph = graph_of(self.nodes, around, whole_lines=True, mirrored=mirrored)
        self.edges, (self.classes, self.links) = graph.edges, labels("structure", graph)

    def between(self, groups: list[Group], beside: bool) -> Iterator[tuple[int, int, Array]]:
        """Each two groups that are neighbours in that way, and the mean probabilities of their edges."""
        group_of, found = {n: k for k, group in enumerate(groups) for n in group}, defaultdict(list)
        for n in np.flatnonzero((self.edges.kind == BESIDE) == beside).tolist():
            a, b = group_of.get(self.edges.first[n]), group_of.get(self.edges.second[n])
            if a is not None and b is not None and a != b:
                found[a, b].append(n)
        return ((a, b, self.links[numbers].mean(0)) for (a, b), numbers in found.items())

    def chances(self, group: Group) -> Array:
        """Of each class. A long line has more say than a scrap."""
        return np.asarray(np.average(self.classes[group], 0, np.sqrt(self.nodes.width[group])))

    def box(self, group: Group) -> Box:
        return Box.union(self.lines[n].box for n in group)

    def block(self, group: Group) -> TextBlock:
        name = CLASSES[int(self.chances(group)[:_CELL].argmax())]
        if name == "running":
            name = "header" if self.box(group).centre[1] < self.around.shape[0] / 2 else "footer"
        return TextBlock(
            into_rows([self.lines[n] for n in group], self.tilt), self.tilt, Role(name)
        )


def _merged(groups: list[Group], links: Iterable[tuple[int, int]]) -> list[Group]:
    return [[n for k in own for n in groups[k]] for own in connected(len(groups), links)]


def _blocks(page: _Page) -> list[Group]:
    groups = [[n] for n in range(len(page.lines))]
    for beside in (False, True):
        groups = _merged(
            groups, [(a, b) for a, b, p in page.between(groups, beside) if p[SAME] > 0.5]
        )
    return groups


def _table_groups(page: _Page, blocks: list[Group]) -> list[list[int]]:
    """The blocks of each table, by number."""
    boxes, chances = [page.box(own) for own in blocks], [page.chances(own)[_CELL] for own in blocks]
    cells, links = {n for n, chance in enumerate(chances) if chance > 0.5}, list[tuple[int, int]]()
    grid_of: dict[int, Box] = {}
    for grid in sorted(page.around.grids, key=lambda box: box.area):  # a nested one first
        inside = [
            n for n, box in enumerate(boxes) if box.share_in(grid) > _INSIDE and n not in grid_of
        ]
        if (
            inside
            and np.average([chances[n] for n in inside], weights=[len(blocks[n]) for n in inside])
            > _RULED_CELL
        ):
            cells |= set(inside)
            grid_of |= dict.fromkeys(inside, grid)
            links += [(inside[0], n) for n in inside]
    for beside in (False, True):
        links += [
            (a, b)
            for a, b, p in page.between(blocks, beside)
            if {a, b} <= cells and p[APART] < 0.5 and not (a in grid_of and b in grid_of)
        ]
    tables = [own for own in connected(len(blocks), links) if len(own) > 2]
    # What lies among a table's cells is a part of it: a title of some rows, or cells that it missed.
    extents = [Box.union(boxes[n] for n in own) for own in tables]
    for own, extent in zip(tables, extents, strict=True):
        links += [
            (own[0], n)
            for n, box in enumerate(boxes)
            if box.share_in(extent) > _INSIDE and n not in grid_of
        ]
    return [own for own in connected(len(blocks), links) if len(own) > 2]


def _columns(page: _Page, groups: list[Group], obstacles: list[Box]) -> list[list[TextBlock]]:
    """Blocks that follow each other, as far as the box round them holds nothing else."""
    blocks = [page.block(group) for group in groups]
    boxes = [block.box for block in blocks]
    column_of = {n: [n] for n in range(len(blocks))}
    pairs = [(p[NEXT] + p[SAME], a, b) for a, b, p in page.between(groups, False)]
    for chance, a, b in sorted(pairs, reverse=True):
        upper, lower = column_of[a], column_of[b]
        if chance < 0.5 or upper is lower or (upper[-1], lower[0]) != (a, b):
            continue
        whole = Box.union(boxes[n] for n in upper + lower)
        others = [
            box
            for n, box in enumerate(boxes)
            if column_of[n] is not upper and column_of[n] is not lower
        ]
        if not any(box.share_in(whole) > 0.1 for box in others + obstacles):
            column_of |= dict.fromkeys(both := upper + lower, both)
    return [
        [blocks[n] for n in column] for first, column in column_of.items() if column[0] == first
    ]


def grouped(
    lines: list[TextLine], tilt: float, around: Surroundings, mirrored: bool, turned: list[TextLine]
) -> Grouped:
    """`turned` are lines at other angles. Those that stand in a table here go into its cells."""
    page = _Page(lines, tilt, around, mirrored)
    blocks, tables, taken = _blocks(page), [], set[int]()
    for numbers in _table_groups(page, blocks):
        cells = [[lines[n] for n in blocks[k]] for k in numbers]
        if table := as_table(cells, turned, tilt, around, page.nodes.body):
            tables.append(table)
            taken |= set(numbers)
    rest = [block for n, block in enumerate(blocks) if n not in taken]
    rest = _merged(rest, [(a, b) for a, b, p in page.between(rest, True) if p[ROW] + p[SAME] > 0.5])
    obstacles = [] if tilt else around.figures + [table.box for table in tables]
    return Grouped(_columns(page, rest, obstacles), tables)
