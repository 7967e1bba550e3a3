"""Groups lines into blocks, tables and columns, from the structure network's output.

Successive lines are joined into blocks first. Everything else is decided between whole blocks, by
the mean over the edges that join them, so that a column outvotes one odd pair of lines.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from persian_ocr.graph.neighbours import BESIDE
from persian_ocr.graph.network import APART, CLASSES, NEXT, ROW, SAME, STRUCTURE, graph_of, labels
from persian_ocr.graph.nodes import Nodes, Surroundings
from persian_ocr.lines.text_line import TextLine
from persian_ocr.page import Role
from persian_ocr.raster.geometry import Array, Box
from persian_ocr.raster.grouping import agreed, connected
from persian_ocr.raster.networks import EVEN_ODDS
from persian_ocr.segment.segmentation import DraftRegion
from persian_ocr.structure.blocks import TextBlock, into_rows
from persian_ocr.structure.cells import as_table
from persian_ocr.structure.reading_order import STORY_GAP

_CELL, _NOTE = CLASSES.index("cell"), CLASSES.index("footnote")
_RUNNING = [CLASSES.index("running"), CLASSES.index("page-number")]
# The probability of "cell" that is enough inside a grid or an area marked as a table.
_RULED_CELL = 0.2
_SEEN = 0.4  # the mean probability that an unruled table needs, if the layout network marked it
_UNSEEN = 0.75  # the same, if it did not
_SUREST = 0.01  # probabilities are clipped to 0.01-0.99 before they become votes
_SCRAP = 1.5  # type sizes: a shorter line may be only a speck
_BODY_LINE = 14  # type sizes: a longer line is prose
_LED = 3  # type sizes: the longest number at a leader's end, and the widest gap before it
_RULED_ROW = 2.5  # type sizes from a table's cells to one of its rules, with a missed row between
_BELOW = (Role.FOOTNOTE, Role.FOOTER)
_INSIDE = 0.6  # the share of a block that must lie in a grid or a table

Group = list[int]  # lines, by number
# Share of a table-like area inside some lines' box, from which they are that table.
_HOLDS_AREA = 0.8
_FEWEST_RULES = 3  # level rules that bound a table: over its header, under it, and at its foot
_COLUMN_INSET = 1 / 3  # type sizes by which another block may reach into a column's box


@dataclass(frozen=True)
class Grouped:
    columns: list[list[TextBlock]]  # blocks that follow each other down the page
    tables: list[DraftRegion]


class _Page:
    """Lines that share a tilt, with the structure network's probabilities for them."""

    def __init__(
        self, lines: list[TextLine], tilt: float, around: Surroundings, mirrored: bool
    ) -> None:
        self.lines, self.tilt, self.around = lines, tilt, around
        self.nodes = Nodes([(n, n.extent.left, n.extent.right) for n in lines], tilt, mirrored)
        graph = graph_of(self.nodes, around, whole_lines=True, mirrored=mirrored)
        opinions = zip(*(labels(name, graph) for name in STRUCTURE), strict=True)
        self.edges, (self.classes, self.links) = graph.edges, (np.mean(p, 0) for p in opinions)
        self._tie_leaders()

    def _tie_leaders(self) -> None:
        """A leader is printed to tie a row together, so the numbers at its ends are in that row."""
        nodes, beside = self.nodes, np.flatnonzero(self.edges.kind == BESIDE)
        for edge, i, j in zip(
            beside, self.edges.first[beside], self.edges.second[beside], strict=True
        ):
            number, entry = sorted((i, j), key=lambda n: nodes.width[n])
            near = nodes.left[i] - nodes.right[j] < _LED * nodes.body
            if self.lines[entry].path.dotted and near and self.lines[number].length < _LED:
                self.links[edge], self.classes[number] = np.eye(4)[ROW], self.classes[entry]

    def between(self, groups: list[Group], beside: bool) -> Iterator[tuple[int, int, Array]]:
        """Each pair of neighbouring groups, with the mean probabilities of the edges between them.

        `beside` chooses the horizontal neighbours, and otherwise the vertical ones.
        """
        group_of, found = {n: k for k, group in enumerate(groups) for n in group}, defaultdict(list)
        for n in np.flatnonzero((self.edges.kind == BESIDE) == beside).tolist():
            a, b = group_of.get(self.edges.first[n]), group_of.get(self.edges.second[n])
            if a is not None and b is not None and a != b:
                found[a, b].append(n)
        return ((a, b, self.links[numbers].mean(0)) for (a, b), numbers in found.items())

    def chances(self, group: Group) -> Array:
        """The group's probability of each class. Long lines have more weight than short ones."""
        return np.asarray(np.average(self.classes[group], 0, np.sqrt(self.nodes.width[group])))

    def box(self, group: Group) -> Box:
        return Box.union(self.lines[n].box for n in group)

    def block(self, group: Group) -> TextBlock:
        name = CLASSES[int(self.chances(group)[:_CELL].argmax())]
        if name == "running":
            name = "header" if self.box(group).centre[1] < self.around.page.centre[1] else "footer"
        return TextBlock(
            into_rows([self.lines[n] for n in group], self.tilt), self.tilt, Role(name)
        )


def _merged(groups: list[Group], links: Iterable[tuple[int, int]]) -> list[Group]:
    return [[n for k in merged for n in groups[k]] for merged in connected(len(groups), links)]


def _blocks(page: _Page) -> list[Group]:
    """Clusters lines into blocks. Lines judged apart side by side vote against sharing a block."""
    edges, chances = page.edges, page.links.clip(_SUREST, 1 - _SUREST)
    same, apart = (np.log(p / (1 - p)) for p in (chances[:, SAME], chances[:, APART]))
    votes = np.where(edges.kind == BESIDE, np.minimum(-apart, 0), same)
    given = np.array([line.path.block for line in page.lines])  # by a published method
    votes[(given[edges.first] != given[edges.second]) & (edges.kind != BESIDE)] = 0
    pairs = zip(edges.first.tolist(), edges.second.tolist(), votes.tolist(), strict=True)
    groups = agreed(len(page.lines), pairs)
    return _merged(
        groups, [(a, b) for a, b, p in page.between(groups, True) if p[SAME] > EVEN_ODDS]
    )


def _in_grids(page: _Page, blocks: list[Group]) -> list[list[int]]:
    """The blocks of each ruled table, by number."""
    free, tables = {n: page.box(group) for n, group in enumerate(blocks)}, []
    for grid in sorted(page.around.grids, key=lambda box: box.area):  # a nested one first
        inside = [n for n, box in free.items() if box.share_in(grid) > _INSIDE]
        if inside and page.chances([n for k in inside for n in blocks[k]])[_CELL] > _RULED_CELL:
            tables.append(inside)
            free = {n: box for n, box in free.items() if n not in inside}
    return tables


def _is_credible(page: _Page, lines: Group) -> bool:
    """Whether an unruled table is believable: the network must be sure, and it must hold words."""
    box, around = page.box(lines), page.around
    seen = any(box.mostly_in(area) or area.share_in(box) > _HOLDS_AREA for area in around.tabular)
    return (
        page.chances(lines)[_CELL] > (_SEEN if seen else _UNSEEN)
        and sum(page.lines[n].length > _SCRAP for n in lines) >= 2
    )


def _members(page: _Page, cells: list[int], boxes: list[Box]) -> list[int]:
    """The indices of all blocks within a table's extent, such as a title between its rows.

    The extent includes the level rules that run through the table, unless that takes in prose.
    """
    size, extent = page.nodes.body, Box.union(boxes[n] for n in cells)
    near = extent.grown(0, _RULED_ROW * size)
    rules = [
        rule.box
        for rule in page.around.rules
        if rule.level
        and rule.box.y_overlap(near) > 0
        and rule.box.x_overlap(extent) > _INSIDE * extent.width
    ]
    among, ruled = (
        [n for n, box in enumerate(boxes) if box.share_in(area) > _INSIDE]
        for area in (extent, Box.union([extent, *rules]))
    )
    prose = any(boxes[n].width > _BODY_LINE * size for n in ruled if n not in among)
    return among if prose or len(rules) < _FEWEST_RULES else ruled


def _table_groups(page: _Page, blocks: list[Group]) -> list[list[int]]:
    """The blocks of each table, by number."""
    boxes, tables = [page.box(group) for group in blocks], _in_grids(page, blocks)
    ruled = {n: table for table in tables for n in table}
    seen = {
        n: area
        for area in page.around.tabular
        for n, box in enumerate(boxes)
        if box.share_in(area) > _INSIDE
    }
    cells = {
        n
        for n, group in enumerate(blocks)
        if page.chances(group)[_CELL] > (_RULED_CELL if n in seen else EVEN_ODDS)
        and n not in ruled
        and page.chances(group)[_RUNNING].sum() < _RULED_CELL
    }
    near = [
        (a, b, beside)
        for beside in (False, True)
        for a, b, p in page.between(blocks, beside)
        if p[APART] < EVEN_ODDS or (beside and a in seen and seen[a] == seen.get(b))
    ]
    unruled = []
    for linked in connected(len(blocks), [(a, b) for a, b, _ in near if {a, b} <= cells]):
        # Row heads may stand beside a grid, and column heads or totals over and under it.
        grids = [
            ruled[other]
            for a, b, beside in near
            for one, other in ((a, b), (b, a))
            if one in linked and one in cells and other in ruled and (beside or len(linked) > 2)
        ]
        if grids:
            max(grids, key=grids.count).extend(linked)
        elif len(linked) > 2 and _is_credible(page, [n for k in linked for n in blocks[k]]):
            unruled.append(linked)
    links = [
        (table[0], n)
        for table in tables + unruled
        for n in table + [n for n in _members(page, table, boxes) if n not in ruled]
    ]
    return [linked for linked in connected(len(blocks), links) if len(linked) > 2]


def _in_their_places(blocks: list[TextBlock], size: float) -> list[TextBlock]:
    """Turns footnotes and footers above body text, and headers below it, into paragraphs."""
    body = [
        block.box
        for block in blocks
        if block.role not in (*_BELOW, Role.HEADER, Role.PAGE_NUMBER, Role.MARGINAL_NOTE)
        and block.box.width > _BODY_LINE / 2 * size
    ]

    def placed(block: TextBlock) -> TextBlock:
        box, way = block.box, (block.role in _BELOW) - (block.role is Role.HEADER)
        beyond = (prose for prose in body if prose.x_overlap(box) > 0 > prose.y_overlap(box))
        wrong = any(way * (prose.top - box.top) > 0 for prose in beyond)
        return replace(block, role=Role.PARAGRAPH) if wrong else block

    return list(map(placed, blocks))


def _columns(page: _Page, groups: list[Group], obstacles: list[Box]) -> list[list[TextBlock]]:
    """Chains successive blocks into columns, as long as a column's box holds nothing else."""
    blocks = _in_their_places([page.block(group) for group in groups], page.nodes.body)
    boxes = [block.box for block in blocks]
    column_of = {n: [n] for n in range(len(blocks))}
    pairs = [(p[NEXT] + p[SAME], a, b) for a, b, p in page.between(groups, False)]
    for chance, a, b in sorted(pairs, reverse=True):
        upper, lower = column_of[a], column_of[b]
        far = boxes[b].top - boxes[a].bottom > STORY_GAP * page.nodes.body
        if chance < EVEN_ODDS or far or upper is lower or (upper[-1], lower[0]) != (a, b):
            continue
        whole = Box.union(boxes[n] for n in upper + lower)
        others = [
            box
            for n, box in enumerate(boxes)
            if column_of[n] is not upper and column_of[n] is not lower
        ]
        inner = whole.grown(-page.nodes.body * _COLUMN_INSET)
        if not any(box.share_in(inner) > 0 for box in others + obstacles):
            column_of |= dict.fromkeys(both := upper + lower, both)
    return [
        [blocks[n] for n in column] for first, column in column_of.items() if column[0] == first
    ]


def _table(
    page: _Page, blocks: list[Group], numbers: list[int], turned: list[TextLine]
) -> DraftRegion | None:
    # A frame that holds other text too is not this table's.
    others = [page.box(block) for n, block in enumerate(blocks) if n not in numbers]
    grids = [g for g in page.around.grids if not any(box.share_in(g) > _INSIDE for box in others)]
    cells = [[page.lines[n] for n in blocks[k]] for k in numbers]
    return as_table(cells, turned, page.tilt, replace(page.around, grids=grids), page.nodes.body)


def grouped(
    lines: list[TextLine], tilt: float, around: Surroundings, mirrored: bool, turned: list[TextLine]
) -> Grouped:
    """`turned` are lines at other angles. Those that stand in a table here go into its cells."""
    page = _Page(lines, tilt, around, mirrored)
    blocks, tables, taken = _blocks(page), [], set[int]()
    for numbers in _table_groups(page, blocks):
        if table := _table(page, blocks, numbers, turned):
            tables.append(table)
            taken |= set(numbers)
    rest = [block for n, block in enumerate(blocks) if n not in taken]
    # Notes side by side are each one by itself, and may be on the two pages of a spread.
    notes = {n for n, group in enumerate(rest) if page.chances(group).argmax() == _NOTE}
    rows = [(a, b) for a, b, p in page.between(rest, True) if p[ROW] + p[SAME] > EVEN_ODDS]
    rest = _merged(rest, [(a, b) for a, b in rows if not {a, b} <= notes])
    obstacles = [] if tilt else around.figures + [table.box for table in tables]
    return Grouped(_columns(page, rest, obstacles), tables)
