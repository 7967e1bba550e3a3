"""Finds neighbours and groups without comparing all pairs."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from persian_ocr.raster.geometry import Box


def near_pairs(boxes: Sequence[Box]) -> Iterator[tuple[int, int]]:
    """Each pair of boxes that overlap, found by a sweep down the page."""
    if not boxes:
        return
    edges = np.array([(b.left, b.top, b.right, b.bottom) for b in boxes])
    order = np.argsort(edges[:, 1], kind="stable")
    left, top, right, bottom = edges[order].T
    ends: list[int] = np.asarray(np.searchsorted(top, bottom)).tolist()
    for n, end in enumerate(ends):
        if end > n + 1:
            touching = (left[n + 1 : end] < right[n]) & (right[n + 1 : end] > left[n])
            for other in order[n + 1 : end][touching].tolist():
                yield int(order[n]), other


def connected(count: int, links: Iterable[tuple[int, int]]) -> list[list[int]]:
    """The connected groups of the numbers below `count`, given links between them (union-find)."""
    parent = list(range(count))

    def root(n: int) -> int:
        while parent[n] != n:
            parent[n] = parent[parent[n]]
            n = parent[n]
        return n

    for a, b in links:
        parent[root(a)] = root(b)
    groups = defaultdict(list)
    for n in range(count):
        groups[root(n)].append(n)
    return list(groups.values())


def runs(spans: Sequence[tuple[float, float]], gap: float = 0) -> list[list[int]]:
    """Groups intervals on one axis; the groups are in order, and more than `gap` apart."""
    groups: list[list[int]] = []
    end = -np.inf
    for n in sorted(range(len(spans)), key=lambda n: spans[n]):
        if spans[n][0] - end > gap:
            groups.append([])
        groups[-1].append(n)
        end = max(end, spans[n][1])
    return groups


def column_boxes(boxes: Sequence[Box], gap: float = 0) -> list[Box]:
    """The bounding box of each column of boxes, from the left."""
    groups = runs([(box.left, box.right) for box in boxes], gap)
    return [Box.union(boxes[n] for n in group) for group in groups]


def agreed(count: int, votes: Iterable[tuple[int, int, float]]) -> list[list[int]]:
    """Clusters numbers by votes for (positive) and against joining each pair.

    This is greedy correlation clustering. The strongest join comes first, and two groups join only
    if the votes between them have a positive sum. So one wrong vote cannot chain two groups that
    many other votes keep apart.
    """
    between: list[dict[int, float]] = [defaultdict(float) for _ in range(count)]
    for a, b, vote in votes:
        between[a][b] += vote
        between[b][a] += vote
    waiting = [(-vote, a, b) for a in range(count) for b, vote in between[a].items() if a < b]
    heapq.heapify(waiting)
    links = []
    while waiting and waiting[0][0] < 0:
        vote, a, b = heapq.heappop(waiting)
        if between[a].get(b) != -vote:  # one of them has joined another since
            continue
        a, b = sorted((a, b), key=lambda n: -len(between[n]))
        links.append((a, b))
        for other, more in between[b].items():
            del between[other][b]
            if other != a:
                between[other][a] = between[a][other] = between[a][other] + more
                heapq.heappush(waiting, (-between[a][other], a, other))
        between[b].clear()
    return connected(count, links)
