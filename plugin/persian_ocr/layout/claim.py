"""Give every stroke, dot and vowel mark to its line.

A component that crosses one line's core is that line's, however far its tail reaches. One that
crosses two is cut where their zones meet. A mark goes to the line whose letters are nearest.
"""

import numpy as np

from persian_ocr.blots import find_blots, split_by
from persian_ocr.geometry import Array, Mask, Points, fill
from persian_ocr.layout.ink import REDONE
from persian_ocr.layout.strip import Strip
from persian_ocr.layout.thread import Thread

_ZONE = (1.3, 0.8, 0.9)  # type sizes above and below the baseline, and beyond its ends
_CORE = (0.42, 0.06, 0.15)  # the same for its core
_LAYERS = 6
_MARK_REACH = 0.5  # type sizes from a mark to the nearest letter
_SPECK = 0.055  # type sizes across: the smallest dots are nearly twice this


def _zones(threads: list[Thread], shape: tuple[int, ...]) -> tuple[Array, Array]:
    """At half scale: whose core each pixel is in, and whose zone, counting from 1."""
    zones = np.zeros(((shape[0] + 1) // 2, (shape[1] + 1) // 2), np.uint16)
    pairs = [
        (t.band(*(REDONE if t.light else _ZONE)) / 2 - 0.25, t.band(*_CORE) / 2 - 0.25)
        for t in threads
    ]
    pairs = [(o, i) if len(o) == len(i) else (o, _resampled(i, len(o))) for o, i in pairs]
    # Nested bands, widest first, leave each pixel to the line that it is relatively nearest.
    for share in np.linspace(1, 0, _LAYERS)[:-1]:
        for number, (outer, inner) in enumerate(pairs, 1):
            fill(zones, inner + share * (outer - inner), number)
    cores = np.zeros_like(zones)
    for number, (_, inner) in enumerate(pairs, 1):
        fill(cores, inner, number)
    np.copyto(zones, cores, where=cores > 0)
    return cores, zones


def _resampled(outline: Points, count: int) -> Points:
    """A band's outline with another number of points along each side."""
    sides = np.split(outline, 2)
    return np.vstack(
        [side[np.linspace(0, len(side) - 1, count // 2).round().astype(int)] for side in sides]
    )


def _tally(components: Array, lines: Array, count: int) -> tuple[Array, Array, Array]:
    """For each component: the line that most of its pixels vote for, those votes, and all votes."""
    keys = components << 16 | lines
    starts = np.flatnonzero(np.diff(keys, prepend=-1))  # runs of like pixels, which are far fewer
    voting = lines[starts] > 0
    pairs, which = np.unique(keys[starts][voting], return_inverse=True)
    votes = np.bincount(which, np.diff(starts, append=len(keys))[voting], len(pairs))
    order = np.argsort(votes)
    best, most = np.zeros(count, np.uint16), np.zeros(count, int)
    best[pairs[order] >> 16], most[pairs[order] >> 16] = pairs[order] & 0xFFFF, votes[order]
    return best, most, np.bincount(pairs >> 16, votes, count)


def _nearest_letters(centres: Points, owned: Array, reach: Array) -> tuple[Array, Array]:
    """For each mark, the owner of the nearest letter within reach, by probing in rings."""
    owner, distance = np.zeros(len(centres), np.uint16), np.full(len(centres), np.inf)
    turns = np.linspace(0, 2 * np.pi, 16, endpoint=False)
    ring = np.column_stack([np.cos(turns), np.sin(turns)])
    for share in np.linspace(0.15, 1, 8):
        open_ = np.flatnonzero(owner == 0)
        probes = ((centres[open_, None] + ring * (share * reach[open_])[:, None, None]) / 2).astype(
            int
        )
        found = owned[
            probes[..., 1].clip(0, owned.shape[0] - 1), probes[..., 0].clip(0, owned.shape[1] - 1)
        ]
        owner[open_] = found.max(1, initial=0)
        distance[open_[owner[open_] > 0]] = share
    return owner, distance


def claim(ink: Mask, threads: list[Thread]) -> list[Points]:
    """Each thread's own pixels."""
    blots = find_blots(ink)
    if not len(blots.points) or not threads:
        return [np.empty((0, 2), int) for _ in threads]
    (xs, ys), components, count = blots.points.T, blots.labels, len(blots.mass)
    extents, centres = blots.boxes[:, 2:].max(1), blots.boxes[:, :2] + blots.boxes[:, 2:] / 2
    cores, zones = _zones(threads, ink.shape)
    halves = (ys >> 1) * cores.shape[1] + (xs >> 1)
    core, zone = cores.ravel()[halves], zones.ravel()[halves]
    sizes, areas = np.array([1, *(t.size for t in threads)]), blots.mass
    best, most, crossing = _tally(components, core, count)
    zoned = np.bincount(components, zone > 0, count)
    # Cut up: what joins two lines, and what joins a line to something that is no line.
    cut = (best > 0) & ((crossing - most > 0.012 * sizes[best] ** 2) | (zoned < 0.85 * areas))
    foreign = (
        (zoned < 0.3 * areas) & (extents > 3 * sizes[best]) & (crossing < 0.1 * sizes[best] ** 2)
    )
    owner = np.where(cut[components], zone, best[components]) * ~foreign[components]

    owned = np.zeros_like(zones)
    owned.ravel()[halves] = owner
    marks = np.flatnonzero((best == 0) & (zoned > 0.4 * areas))
    home = _tally(components, zone * (best == 0)[components], count)[0][marks]
    extent = extents[marks]
    nearest, distance = _nearest_letters(
        centres[marks], owned, _MARK_REACH * sizes[home] + extent / 2
    )
    at = (centres[marks] / 2).astype(int)
    # Well inside one line's zone, a neighbour's tail passing close by means nothing.
    step = (0.11 * sizes[home]).astype(int)
    border = (
        sum(
            zones[(at[:, 1] + n * step).clip(0, len(zones) - 1), at[:, 0]] == nearest
            for n in (-1, 1)
        )
        > 0
    )
    speck = areas[marks] < (_SPECK * sizes[home]) ** 2
    small = areas[marks] < (2.2 * _SPECK * sizes[home]) ** 2
    fits = (extent < 1.6 * sizes[home]) & ~(speck & (distance > 0.45)) & ~(small & (nearest == 0))
    chosen = np.zeros(count, np.uint16)
    chosen[marks] = np.where(border & (nearest > 0), nearest, home) * fits
    owner = np.where(owner > 0, owner, chosen[components]).astype(np.uint16)

    return split_by(owner, blots.points, len(sizes))[1:]


def inked_strips(ink: Mask, threads: list[Thread]) -> list[Strip]:
    """A strip for each thread that owns more than a speck."""
    pairs = zip(threads, claim(ink, threads), strict=True)
    return [
        Strip.of(thread, own)
        for thread, own in pairs
        if len(own) > (1.3 * _SPECK * thread.size) ** 2
    ]
