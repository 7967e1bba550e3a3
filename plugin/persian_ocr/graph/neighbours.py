"""Which nodes are neighbours: the nearest on each side, and the nearest few above and below."""

from dataclasses import dataclass

import numpy as np

from persian_ocr.graph.nodes import REACH, Nodes
from persian_ocr.raster.geometry import Array

# Where an edge's second node lies: left of the first; under it; or lower and to one side.
BESIDE, UNDER, ASKEW = range(3)

# Lengths are in type sizes.
_SAME_ROW = 0.62  # the most between the facing ends of two baselines in one row
_NEXT_ROW = 0.42  # the least from one baseline down to another
_ASKEW = (3.2, 12)  # down and across, to a half-line that is set on a row of its own
_DROP_COST = 8  # in choosing that half-line, a step down costs this many steps across


@dataclass(frozen=True)
class Edges:
    first: Array
    second: Array
    kind: Array


def _nearest(cost: Array, some: Array, others: Array) -> Array:
    """Pairs each of `some` with the one of `others` at the lowest cost, if that is finite."""
    best = cost.argmin(1)
    found = np.isfinite(cost[np.arange(len(some)), best])
    return np.column_stack([some[found], others[best[found]]])


def neighbours(nodes: Nodes) -> Edges:
    pairs: list[list[Array]] = [[], [], []]
    for some, others in nodes.near(nodes.y):
        i, j = some[:, None], others[None]
        size, small = (
            np.maximum(nodes.size[i], nodes.size[j]),
            np.minimum(nodes.size[i], nodes.size[j]),
        )
        overlap = np.minimum(nodes.right[i], nodes.right[j]) - np.maximum(
            nodes.left[i], nodes.left[j]
        )
        leftwards, drop = nodes.middle[j] < nodes.middle[i], nodes.y[j] - nodes.y[i]
        step = np.where(
            leftwards, nodes.left_y[i] - nodes.right_y[j], nodes.right_y[i] - nodes.left_y[j]
        )
        stacked = (
            (overlap > 0) & (np.abs(drop) > _NEXT_ROW * small) & (np.abs(drop) < REACH * nodes.body)
        )
        in_row = (np.abs(step) < _SAME_ROW * size) & (i != j) & ~(stacked & (overlap > small))
        for side, way in ((leftwards, 1), (~leftwards, -1)):
            cost = np.where(in_row & side, np.abs(step) - overlap, np.inf)
            pairs[BESIDE].append(_nearest(cost, some, others)[:, ::way])
        for way in (1, -1):
            distance = np.where(stacked & ~in_row & (way * drop > 0), way * drop, np.inf)
            row = np.isfinite(distance) & (
                distance < distance.min(1, keepdims=True) + _SAME_ROW * size
            )
            for cost in (-overlap, np.abs(nodes.right[i] - nodes.right[j])):
                pairs[UNDER].append(_nearest(np.where(row, cost, np.inf), some, others)[:, ::way])
        askew = (overlap <= 0) & (drop > _NEXT_ROW * size) & (drop < _ASKEW[0] * size) & ~in_row
        askew &= (-overlap < _ASKEW[1] * size) & ~in_row.any(1, keepdims=True)
        pairs[ASKEW].append(
            _nearest(np.where(askew, _DROP_COST * drop - overlap, np.inf), some, others)
        )
    # Two parts of one line are neighbours, however it bends.
    parts = np.flatnonzero([a is b for a, b in zip(nodes.lines, nodes.lines[1:], strict=False)])
    pairs[BESIDE].append(np.column_stack([parts + 1, parts]))
    unique = [np.unique(np.vstack(found) @ (len(nodes), 1)) for found in pairs]
    first, second = np.divmod(np.concatenate(unique), len(nodes))
    return Edges(first, second, np.repeat(np.arange(3), [len(found) for found in unique]))
