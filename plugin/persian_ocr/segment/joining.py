"""Makes whole lines from traced ones, with a network that tells word spaces from gutters.

A traced line may run across a gutter, or be broken at a wide space. So every line is cut at its
wider gaps, and neighbouring parts are joined again wherever the network sees a space.
"""

from collections import defaultdict

import numpy as np

from persian_ocr.graph.neighbours import BESIDE, Edges
from persian_ocr.graph.network import SAME, graph_of, labels
from persian_ocr.graph.nodes import Nodes, Stretch, Surroundings
from persian_ocr.graph.tilts import by_tilt, usual_tilt
from persian_ocr.lines.pieces import cut, fitted, joined, rules_across
from persian_ocr.lines.rules import Rule
from persian_ocr.lines.text_line import TextLine
from persian_ocr.raster.geometry import Array
from persian_ocr.raster.grouping import connected
from persian_ocr.raster.networks import EVEN_ODDS

_GAP = 0.42  # type sizes: narrower white is never a gutter
# The structure network can still tie what was wrongly cut, but nothing parts what was wrongly joined.
_WIDE = 0.8  # type sizes: a wider gap needs the probability `_SURE` to be joined
_SURE = 0.85  # high, since the structure network can repair a wrong cut but not a wrong join
_DOT = 0.3  # type sizes: the width of an Arabic zero
_BY_DOT = 0.7  # type sizes: the widest gap between a zero and the rest of its number


def _stretches(line: TextLine) -> list[Stretch]:
    """The parts of a line between its wide gaps, from the left. A dotted line stays whole."""
    inked = line.shape.inked
    gaps = np.flatnonzero(np.diff(inked) > (np.inf if line.path.dotted else _GAP * line.size))
    starts, ends = inked[np.append(0, gaps + 1)], inked[np.append(gaps, -1)] + 1
    return [(line, a, b) for a, b in zip(starts.tolist(), ends.tolist(), strict=True)]


def in_stretches(lines: list[TextLine], rules: list[Rule]) -> list[tuple[list[Stretch], float]]:
    """For each group of lines that share a tilt: their stretches, and that tilt."""
    upright = [rule for rule in rules if rule.upright]
    level, tilted = by_tilt(
        [part for line in lines for part in cut(line, rules_across(line, upright))]
    )
    groups = [(level, 0.0), *((group, usual_tilt(group)) for group in tilted)]
    return [
        ([stretch for line in group for stretch in _stretches(line)], tilt)
        for group, tilt in groups
        if group
    ]


def _by_a_dot(nodes: Nodes, edges: Edges, gaps: Array) -> Array:
    """The edges from each dot to the nearest thing close beside it: a zero stays with its number."""
    tied = np.zeros(len(gaps), bool)
    close = np.flatnonzero((edges.kind == BESIDE) & (gaps < _BY_DOT))
    for dot in np.flatnonzero(nodes.width < _DOT * nodes.body):
        if len(touching := close[(edges.first[close] == dot) | (edges.second[close] == dot)]):
            tied[touching[gaps[touching].argmin()]] = True
    return tied


def _whole(stretches: list[Stretch], tilt: float, around: Surroundings) -> list[TextLine]:
    graph = graph_of(nodes := Nodes(stretches, tilt), around, whole_lines=False)
    edges = graph.edges
    gaps = (nodes.left[edges.first] - nodes.right[edges.second]) / nodes.body
    spaces = labels("gaps", graph)[1][:, SAME] > np.where(gaps > _WIDE, _SURE, EVEN_ODDS)
    spaces = (spaces | _by_a_dot(nodes, edges, gaps)) & (edges.kind == BESIDE) & ~graph.walled
    links = zip(edges.first[spaces].tolist(), edges.second[spaces].tolist(), strict=True)
    group_of = {n: k for k, group in enumerate(connected(len(stretches), links)) for n in group}
    by_line: dict[TextLine, list[int]] = defaultdict(list)
    for n, (line, _, _) in enumerate(stretches):
        by_line[line].append(n)
    groups: dict[int, list[TextLine]] = defaultdict(list)
    for line, numbers in by_line.items():
        breaks = [n for n in numbers[1:] if group_of[n] != group_of[n - 1]]
        places = [(stretches[n - 1][2] + stretches[n][1]) / 2 for n in breaks]
        for n, piece in zip([numbers[0], *breaks], cut(line, places), strict=True):
            groups[group_of[n]].append(piece)
    return [fitted(joined(pieces)) for pieces in groups.values()]


def whole_lines(lines: list[TextLine], around: Surroundings) -> list[TextLine]:
    """The lines, each now whole and within one column."""
    groups = in_stretches(lines, around.rules)
    return [line for stretches, tilt in groups for line in _whole(stretches, tilt, around)]
