"""Cut lines that run across a gutter or a rule, and join those that a wide space broke."""

from dataclasses import replace

import numpy as np

from persian_ocr.detect.line_path import tilt_between
from persian_ocr.lines.gutters import GUTTER, Neighbours, gaps
from persian_ocr.lines.rules import Rule
from persian_ocr.lines.text_line import TextLine
from persian_ocr.raster.geometry import Array, Box, Points, Transform
from persian_ocr.raster.grouping import connected, near_pairs

# Lengths are in type sizes, unless a comment says otherwise.
_RULE_CROSSES = 0.8  # of a line's body: a shorter upright stroke is a letter
_RULE_INSET = 0.25  # from the line's ends: a rule nearer than this only borders it
_LEAST_PIECE = 1.5  # a cut leaves at least a short word
_AT_MARGIN = 0.6  # how near a gap must be to where the neighbouring lines start
_BEFORE_MARGIN = 3  # of text to the left of such a gap: less is a hanging number
_SLIVER = 0.2  # the width of a rule
_PROBE = 0.7  # the width of white that is sought where a gap is too narrow to judge by

_WIDEST_SPACE = 4  # in loosely justified text
_CELL_SPACE = 0.7  # the same in a table, where more parts two cells
_PLAIN_SPACE = 1.3  # no wider than in ordinary justified text
_SCRAP = 2.5  # a piece this short shows no tilt, size or polarity of its own
_SAME_TILT = 4  # degrees between the pieces of one line
_SAME_SIZE = (0.65, 1.5)  # the ratio of their type sizes
_STEP, _RAISED = 0.4, 0.75  # between their baselines; and up to a footnote mark
_STROKES = 0.2  # above the baseline: where the letters' main strokes run
_LETTERS = 0.7  # above the baseline: the top of tall letters
_NARROW_GUTTER_ROWS = 4  # rows that must share a narrow gap, for it to be a gutter
_NUMBER_GAP, _ENTRY = 1.5, 4  # from an entry's number to its text; and the least such text
_NARROW_CHANNEL = 0.8  # white this narrow is likelier a chance river than a gutter

_HAS_COURSE = 3  # a piece this long adds its baseline to the joined line's
_STRAIGHT = 0.12  # off a straight line, under which the joined baseline is one
_WORD_SHAPE = 2.5  # width over height, from which a line's height tells its type size
_SIZE_TO_INK = 1.15  # the most that a type size exceeds that height
_MOST_SHRUNK = 0.6  # of the network's size: a word may have no tall letter at all


def _cut(line: TextLine, places: list[float]) -> list[TextLine]:
    """The pieces of a line, cut at those places along it."""
    if not places:
        return [line]
    part = np.searchsorted(sorted(places), line.path.straighten(line.ink + 0.5)[:, 0])
    stops = [line.extent.left, *sorted(places), line.extent.right]
    return [
        TextLine.of(line.path.part(stops[n], stops[n + 1]), line.ink[part == n])
        for n in np.flatnonzero(np.bincount(part))
    ]


def _rules_across(line: TextLine, rules: list[Rule]) -> list[float]:
    """The places along a line where upright rules cross it."""
    body, inset = line.body(), _RULE_INSET * line.size
    xs = [
        rule.box.centre[0]
        for rule in rules
        if rule.upright
        and rule.box.y_overlap(body) > _RULE_CROSSES * body.height
        and body.left + inset < rule.box.centre[0] < body.right - inset
    ]
    return [float(line.path.straighten(np.array([x, body.centre[1]]))[0]) for x in xs]


def _is_closed_gutter(line: TextLine, neighbours: Neighbours, start: float) -> bool:
    """Whether a gutter that a swash or a stain all but closes begins at that place."""
    channel = neighbours.channel(line.path, start, start + _PROBE * line.size)
    return channel.runs_through and not channel.closed


def _whites(line: TextLine) -> list[tuple[int, int]]:
    """The line's gaps. Two wide ones are one if only a scrap of a worn column rule parts them."""
    whites: list[tuple[int, int]] = []
    for left, right in gaps(line, GUTTER / 3):
        start, end = whites[-1] if whites else (left, left)
        if min(end - start, right - left) > GUTTER * line.size and left - end < _SLIVER * line.size:
            whites[-1] = start, right
        else:
            whites.append((left, right))
    return whites


def _gutters_across(line: TextLine, neighbours: Neighbours) -> list[float]:
    """The places along a line where gutters cross it."""
    size, places, margins = line.size, list[float](), neighbours.margins(line).tolist()
    for left, right in _whites(line):
        before, after = (left - line.extent.left) / size, (line.extent.right - right) / size
        if after < _LEAST_PIECE:
            continue
        if (gap := (right - left) / size) > GUTTER:
            parted = neighbours.channel(line.path, left, right).parts(gap, before, after)
        else:
            start = next((x for x in margins if abs(x - left) < _AT_MARGIN * size), None)
            parted = (
                start is not None
                and before >= _BEFORE_MARGIN
                and _is_closed_gutter(line, neighbours, start)
            )
        if parted and not (places and left - places[-1] < _LEAST_PIECE * size):
            places.append((left + right) / 2)
    return places


def _join(parts: list[TextLine]) -> TextLine:
    """The pieces as one line, whose baseline runs through theirs."""
    main = max(parts, key=lambda line: line.extent.width)
    if len(parts) == 1:
        return main
    path = main.path
    long = [part.path for part in parts if part.extent.width > _HAS_COURSE * part.size]
    if len(long) > 1:
        long.sort(key=lambda own: float(path.straighten(own.middle)[0]))
        knots: Points = np.vstack([own.baseline for own in long])
        along: Array = path.straighten(knots)[:, 0]
        path = replace(path, baseline=knots[along >= np.maximum.accumulate(along)])
        if np.abs(Transform.turn(path.tilt)(knots - knots[0])[:, 1]).max() < _STRAIGHT * path.size:
            path = replace(path, baseline=path.baseline[[0, -1]])
    return TextLine.of(
        replace(
            path,
            doubtful=all(part.path.doubtful for part in parts),
            dotted=any(part.path.dotted for part in parts),
        ),
        np.vstack([part.ink for part in parts]),
    )


def _alike(a: TextLine, b: TextLine) -> bool:
    """Whether two pieces agree in tilt, type size and polarity."""
    return (
        tilt_between(a.path.tilt, b.path.tilt) <= _SAME_TILT
        and _SAME_SIZE[0] < b.size / a.size < _SAME_SIZE[1]
        and a.path.light == b.path.light
    )


def _is_ruled(line: TextLine, left: float, right: float, rules: list[Rule]) -> bool:
    """Whether an upright rule reaches in among the letters, in that stretch of the line's path."""
    ends = [(left, -_LETTERS * line.size), (right, 0)]
    between = Box.around(line.path.bend(np.array(ends))).grown(2)
    return any(
        r.upright and r.box.x_overlap(between) > 0 and r.box.y_overlap(between) > 0 for r in rules
    )


def _one_line(a: TextLine, b: TextLine, neighbours: Neighbours, rules: list[Rule]) -> bool:
    """Whether the white between two pieces is only a space."""
    a, b = (a, b) if a.extent.width > b.extent.width else (b, a)
    size, short = a.size, b.extent.width < _SCRAP * a.size
    ends = a.path.straighten(b.path.bend(np.array([(b.extent.left, 0), (b.extent.right, 0)])))
    after = ends[:, 0].mean() > a.extent.centre[0]
    left, right, rise = (
        (a.extent.right, *ends[0]) if after else (ends[1, 0], a.extent.left, ends[1, 1])
    )
    gap = (right - left) / size
    if (
        not (short or _alike(a, b))
        or not -(_RAISED if short else _STEP) < rise / size < _STEP
        or gap > _WIDEST_SPACE
        or _is_ruled(a, left, right, rules)
    ):
        return False
    if gap < GUTTER:
        channel = neighbours.channel(a.path, min(left, right - _PROBE * size), right)
        return short or channel.rows < _NARROW_GUTTER_ROWS
    channel = neighbours.channel(a.path, left, right)
    if channel.parts(gap, *(part.extent.width / size for part in ((a, b) if after else (b, a)))):
        return short and after and gap < _NUMBER_GAP and a.extent.width > _ENTRY * size
    if gap < _PLAIN_SPACE and (short or not channel.rows or channel.is_bridged(gap)):
        return True
    # A wide space is one if lines cross it again within a row or two.
    return (
        not b.path.doubtful
        and channel.closed > 0
        and channel.rows <= 2 * channel.closed + (channel.width < _NARROW_CHANNEL)
    )


def _fitted(line: TextLine) -> TextLine:
    """With its type size checked: the network misjudges that of a word by itself."""
    size = line.size
    if line.extent.width > _WORD_SHAPE * line.extent.height:
        size = min(size, _SIZE_TO_INK * line.extent.height)
    return replace(line, path=replace(line.path, size=max(size, _MOST_SHRUNK * line.size)))


def split_and_join(lines: list[TextLine], rules: list[Rule], tables: list[Box]) -> list[TextLine]:
    """The lines, each now whole and within one column."""
    if not lines:
        return []
    neighbours, pieces, origins = Neighbours(lines), [], []
    for n, line in enumerate(lines):
        gutters = [] if line.path.dotted else _gutters_across(line, neighbours)
        parts = _cut(line, _rules_across(line, rules) + gutters)
        pieces += parts
        origins += [n] * len(parts)
    reach = []
    for piece in pieces:
        tabular = any(piece.box.share_in(table) > 0.5 for table in tables)
        space = _CELL_SPACE if tabular else _WIDEST_SPACE
        inset = min(_STROKES * piece.size, piece.box.height / 4)  # a zero is hardly higher
        reach.append(piece.box.grown(piece.size * space / 2, -inset))
    links = [
        (i, j)
        for i, j in near_pairs(reach)
        if origins[i] != origins[j] and _one_line(pieces[i], pieces[j], neighbours, rules)
    ]
    return [_fitted(_join([pieces[n] for n in group])) for group in connected(len(pieces), links)]
