"""The geometric features of each node and edge. Lengths are in body type sizes."""

import numpy as np

from persian_ocr.graph.neighbours import ASKEW, BESIDE, UNDER, Edges
from persian_ocr.graph.nodes import REACH, Nodes, Surroundings
from persian_ocr.raster.geometry import Array
from persian_ocr.raster.quantiles import median

_FAR = 40  # the distance that is given when there is nothing to measure to
_FLUSH = 0.35  # two edges closer than this are aligned
_USUAL_PITCH = 1.6  # the line pitch that is assumed on a page with too few lines to measure it
BY_NETWORK = slice(0, 2)  # the features of a node that come from the layout network
_KNEE = 3  # `squashed` is nearly linear up to a type size over this, and logarithmic beyond
_FINE = 5  # magnifies differences of a fraction of a type size before they are squashed
_PROSE = 6  # the least length of two lines whose distance counts towards the usual pitch
_COLUMN_REACH = 0.6 * REACH  # up and down, to the lines that show a node's column
_OTHER_ROW = 0.4  # the least distance to a baseline that is above or below a node
_SAME_ROW = 0.5  # the most distance to a baseline that is in the node's row
_MIDDLE = 0.2  # from the baseline up to the middle of the letters
_TOP = 0.6  # from the baseline up to the top of most letters
_UNDER_NEXT = 0.3  # a rule or a row nearer than this to a baseline lies on it, and not between rows
_OVERLAP = 0.5  # how far a rule or a figure may overlap a node, and still be beside it
_TALLEST = 3  # the extent of a line's ink is clipped to this
_NOTE_RULE = (0.12, 0.55)  # the shortest and the longest footnote rule, as shares of the text width
_CLOSES = 0.15  # a line closes a gap if it spans all of it but this much at each side
_BY_GAP = 1.5  # a line that ends this near to a gap counts as bordering it
_SLACK = 0.1  # a small length that absorbs rounding, and keeps logarithms and ratios finite


def squashed(lengths: Array) -> Array:
    """A signed logarithm: small differences matter near zero, and only ratios far from it."""
    return np.asarray(np.sign(lengths) * np.log1p(_KNEE * np.abs(lengths)))


def _least(values: Array, where: Array, default: float = _FAR) -> Array:
    return np.asarray(np.where(where, values, default).min(1, initial=default))


class Measures:
    def __init__(self, nodes: Nodes, edges: Edges, around: Surroundings) -> None:
        self._nodes, self._edges, unit = nodes, edges, nodes.body
        self.left, self.right, self.y = nodes.left / unit, nodes.right / unit, nodes.y / unit
        self._width, self._size = nodes.width / unit, nodes.size / unit
        rules = nodes.edges_of([rule.outline for rule in around.rules]) / unit
        level = rules[:, 2] - rules[:, 0] > rules[:, 3] - rules[:, 1]
        self._level, self._upright = rules[level], rules[~level]
        self._figures, self._grids, self._tabular, [self._page] = (
            nodes.edges_of([box.corners for box in boxes]) / unit
            for boxes in (around.figures, around.grids, around.tabular, [around.page])
        )
        under = edges.kind == UNDER
        pitches = (self.y[edges.second] - self.y[edges.first])[under]
        long = np.minimum(self._width[edges.first], self._width[edges.second])[under] > _PROSE
        self._pitch = median(pitches[long]) if long.sum() > 1 else _USUAL_PITCH
        self._column = self._columns()

    def _columns(self) -> Array:
        """Eight features of each node's column.

        They are its indent from the column's two margins; how many nearby lines align with its
        right, left and middle; the distance to the next line above and below; and the other nodes
        in its row.
        """
        result = np.zeros((len(self._nodes), 8))
        for some, others in self._nodes.near(self._nodes.y):
            i, j = some[:, None], others[None]
            drop = self.y[j] - self.y[i]
            stacked = np.minimum(self.right[i], self.right[j]) > np.maximum(
                self.left[i], self.left[j]
            )
            close = stacked & (np.abs(drop) < _COLUMN_REACH)
            middles = (self.left + self.right) / 2
            result[some] = np.column_stack(
                [
                    -_least(-self.right[j], close, np.inf) - self.right[some],
                    self.left[some] - _least(self.left[j], close, np.inf),
                    *(
                        (close & (np.abs(x[i] - x[j]) < _FLUSH)).sum(1) - 1
                        for x in (self.right, self.left, middles)
                    ),
                    _least(-drop, stacked & (drop < -_OTHER_ROW), REACH).clip(0, REACH),
                    _least(drop, stacked & (drop > _OTHER_ROW), REACH).clip(0, REACH),
                    (np.abs(drop) < _SAME_ROW).sum(1) - 1,
                ]
            )
        return result

    def _inside(self, boxes: Array) -> Array:
        x, y = (self.left + self.right)[:, None] / 2, self.y[:, None] - _MIDDLE
        return np.asarray(
            ((x > boxes[:, 0]) & (x < boxes[:, 2]) & (y > boxes[:, 1]) & (y < boxes[:, 3])).any(1)
        )

    def _up_and_down(self, boxes: Array) -> list[Array]:
        """The distance to the nearest of the boxes above and below each node, and that box's width."""
        y, result = self.y[:, None] - _MIDDLE, []
        over = np.minimum(self.right[:, None], boxes[:, 2]) > np.maximum(
            self.left[:, None], boxes[:, 0]
        )
        for distance in (y - boxes[:, 3], boxes[:, 1] - y):
            nearest = _least(distance, over & (distance > -_OVERLAP))
            width = _least(boxes[:, 2] - boxes[:, 0], over & (distance == nearest[:, None]), np.inf)
            result += [squashed(nearest), squashed(np.nan_to_num(width, posinf=0))]
        return result

    def of_nodes(self) -> Array:
        paths, (left, top, right, bottom) = [line.path for line in self._nodes.lines], self._page
        start, end, first, last = self.right.max(), self.left.min(), self.y.min(), self.y.max()
        measure, y = max(start - end, 1), self.y[:, None] - _MIDDLE
        beside = (y > self._upright[:, 1]) & (y < self._upright[:, 3])
        walls = self._upright[:, 0] - self.right[:, None], self.left[:, None] - self._upright[:, 2]
        # The rule over footnotes is short, and need not lie over their text.
        above, spans = y - self._level[:, 3], (self._level[:, 2] - self._level[:, 0]) / measure
        before = np.cumsum(self._width[order := np.argsort(self.y)])[np.argsort(order)]
        extents = (
            np.array([(n.extent.top, n.extent.bottom) for n in self._nodes.lines]).T
            / self._nodes.body
        )
        page = (
            squashed(np.asarray(measure)),
            self._pitch,
            np.log(self._width.sum() / measure + 1),
            squashed(last - first),
        )
        columns = [
            [path.heading for path in paths],
            self._inside(self._tabular),
            *([getattr(path, name) for path in paths] for name in ("light", "doubtful", "dotted")),
            np.log(self._size),
            *extents.clip(-_TALLEST, _TALLEST),
            squashed(self._width),
            self._width / measure,
            *squashed(
                np.array([start - self.right, self.left - end, self.y - first, last - self.y])
            ),
            squashed(np.abs(start - self.right - self.left + end)),
            *squashed(
                np.array([self.y - top, bottom - self.y, right - self.right, self.left - left])
            ),
            (self.y - top) / (bottom - top),
            before / self._width.sum(),
            *squashed(self._column.T),
            *np.log(self._column[:, 5:7].T / self._pitch + _SLACK),
            self._inside(self._figures),
            self._inside(self._grids),
            *self._up_and_down(self._level),
            *self._up_and_down(self._figures),
            *(squashed(_least(wall, beside & (wall > -_OVERLAP))) for wall in walls),
            squashed(
                _least(above, (above > 0) & (spans > _NOTE_RULE[0]) & (spans < _NOTE_RULE[1]))
            ),
            squashed(_least(above, (above > 0) & (spans >= _NOTE_RULE[1]))),
            squashed(_least(-above, (above < 0) & (spans >= _NOTE_RULE[1]))),
            *(np.full(len(paths), value) for value in page),
        ]
        return np.array(columns, np.float32).T

    def _channels(self) -> Array:
        """For each edge across a gap: how far the gap runs up and down, and how many rows align
        with it.
        """
        edges, result = self._edges, np.zeros((len(self._edges.kind), 6))
        across = np.flatnonzero(edges.kind == BESIDE)
        highs, lows = self.left[edges.first[across]], self.right[edges.second[across]]
        for some, others in self._nodes.near(self._nodes.y[edges.first[across]]):
            low, high, j = lows[some, None], highs[some, None], others[None]
            drop = self.y[j] - self.y[edges.first[across[some]], None]
            closing = (self.left[j] < low + _CLOSES) & (self.right[j] > high - _CLOSES)
            up, down = (
                _least(way * drop, closing & (way * drop > _OTHER_ROW), REACH) for way in (-1, 1)
            )
            rows = (
                (drop > -up[:, None] + _UNDER_NEXT)
                & (drop < down[:, None] - _UNDER_NEXT)
                & (np.abs(drop) > _OTHER_ROW)
            )
            result[across[some]] = np.column_stack(
                [
                    up,
                    down,
                    *(
                        (rows & (np.abs(a - b) < _FLUSH)).sum(1)
                        for a, b in ((self.right[j], low), (self.left[j], high))
                    ),
                    *(
                        (rows & (x > low - _BY_GAP) & (x < high + _BY_GAP)).sum(1)
                        for x in (self.right[j], self.left[j])
                    ),
                ]
            )
        return result

    def walled(self) -> Array:
        """Whether an upright rule stands between the two nodes of each edge."""
        i, j, rules = self._edges.first[:, None], self._edges.second[:, None], self._upright
        between = (rules[:, 2] > self.right[j] - _SLACK) & (rules[:, 0] < self.left[i] + _SLACK)
        return np.asarray(
            (between & (rules[:, 1] < self.y[i]) & (rules[:, 3] > self.y[i] - _TOP)).any(1)
        )

    def _barred(self, boxes: Array) -> Array:
        """For each edge, the largest share of its nodes' common width that a box between them
        covers.
        """
        i, j = self._edges.first[:, None], self._edges.second[:, None]
        left, right = (
            np.maximum(self.left[i], self.left[j]),
            np.minimum(self.right[i], self.right[j]),
        )
        middles = (boxes[:, 1] + boxes[:, 3]) / 2
        share = (np.minimum(right, boxes[:, 2]) - np.maximum(left, boxes[:, 0])) / np.maximum(
            right - left, _SLACK
        )
        return -_least(-share, (middles > self.y[i]) & (middles < self.y[j] - _UNDER_NEXT), 0)

    def of_edges(self) -> Array:
        i, j, kind, nodes = self._edges.first, self._edges.second, self._edges.kind, self._nodes
        drop, starts, ends = (
            self.y[j] - self.y[i],
            self.right[i] - self.right[j],
            self.left[i] - self.left[j],
        )
        overlap = np.minimum(self.right[i], self.right[j]) - np.maximum(self.left[i], self.left[j])
        size = np.maximum(self._size[i], self._size[j])
        columns = [
            *(kind == wanted for wanted in (BESIDE, UNDER, ASKEW)),
            [nodes.lines[a] is nodes.lines[b] for a, b in zip(i.tolist(), j.tolist(), strict=True)],
            *squashed(
                np.array([drop, starts, ends, starts + ends, overlap, overlap / size, drop / size])
            ),
            *squashed(np.abs([starts, ends, starts + ends, self._width[i] - self._width[j]])),
            squashed(_FINE * (nodes.left_y[i] - nodes.right_y[j]) / nodes.body) * (kind == BESIDE),
            *(
                squashed(_FINE * (drop - usual)) * (kind == UNDER)
                for usual in (self._pitch, self._column[i, 5], self._column[j, 6])
            ),
            (overlap / np.minimum(self._width[i], self._width[j])).clip(0, 1),
            np.log(self._size[i] / self._size[j]),
            np.abs(np.log(self._size[i] / self._size[j])),
            self.walled(),
            self._barred(self._level),
            self._barred(self._figures),
            *squashed(self._channels().T),
        ]
        return np.array(columns, np.float32).T

    @property
    def spare(self) -> Array:
        """The room that each node leaves at its end."""
        return self._column[:, 1]
