"""Assigns every stroke, dot and vowel mark to its line.

A line's core is a narrow band along its baseline, and its zone is a wide one. A component that
crosses one core belongs to that line, however far its tail reaches. One that crosses two is cut
where their zones meet. A mark goes to the line whose letters are nearest.
"""

from itertools import pairwise

import numpy as np

from persian_ocr.detect.line_path import LinePath
from persian_ocr.lines.ink import REDONE
from persian_ocr.lines.text_line import TextLine
from persian_ocr.raster.components import Components, pixels_of
from persian_ocr.raster.geometry import Array, Points, fill

_ZONE = (1.3, 0.8, 0.9)  # type sizes above and below the baseline, and beyond its ends
_CORE = (0.42, 0.06, 0.15)  # the same for its core
_LAYERS = 6  # nested bands between zone and core, which place a border to a sixth of a type size

# Square type sizes, about one dot: a component with more in a second core is cut.
_SECOND_CORE = 0.012
_WHOLE = 0.85  # a component with a smaller share in zones has run into something else, and is cut
# A frame or a picture that merely brushes a line:
_FOREIGN_ZONED = 0.3  # has less than this share in any zone,
_FOREIGN_EXTENT = 3  # is more type sizes across than this,
_FOREIGN_CROSSING = 0.1  # and has fewer square type sizes than this in a core

# A component outside all cores is a mark if more than this share of it is in a zone.
_MARK_ZONED = 0.4
# A component taller than this many type sizes needs that share: it may be a digit of the next row.
_TALL_MARK, _TALL_ZONED = 0.55, 0.75
_LARGEST_MARK = 1.6  # type sizes across: a madda, or the bar of a gaf
_MARK_REACH = 0.5  # type sizes from a mark to the nearest letter
_BORDER = 0.11  # type sizes, at half scale: a mark this near to a neighbour's zone may belong there
_SPECK = 0.055  # type sizes across: the smallest dots are nearly twice this
_SPECK_REACH = 0.45  # a speck counts as a worn dot only within this share of a mark's reach
_DOT = 2.2 * _SPECK  # type sizes across: a smaller mark is kept only with a letter within reach
_LEAST_LINE = 1.3 * _SPECK  # type sizes across: a line with less ink is only a speck
_PROBES = 16  # points on each ring round a mark: enough not to miss a thin stroke
_RINGS = np.linspace(0.15, 1, 8)  # the rings' radii, as shares of the mark's reach


def _zones(paths: list[LinePath], shape: tuple[int, ...]) -> tuple[Array, Array]:
    """Two maps at half scale: the line whose core, and whose zone, each pixel is in. 0 is none."""
    zones = np.zeros(((shape[0] + 1) // 2, (shape[1] + 1) // 2), np.uint16)
    pairs = [
        (path.band(*(REDONE if path.light else _ZONE)) / 2 - 0.25, path.band(*_CORE) / 2 - 0.25)
        for path in paths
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


def _cut_at_borders(runs: Array, cores: Array, zones: Array) -> Array:
    """The runs of ink, cut so that each lies in one zone, and in one core or none."""
    (xs, ys, lengths, _), width = runs, zones.shape[1]
    zone, core = zones.ravel(), cores.ravel()
    borders = np.flatnonzero((zone[1:] != zone[:-1]) | (core[1:] != core[:-1])) + 1
    first, last = (
        np.searchsorted(borders, (ys >> 1) * width + (x >> 1), "right")
        for x in (xs, xs + lengths - 1)
    )
    counts = last - first + 1
    pieces, ends = runs.repeat(counts, 1), (xs + lengths).repeat(counts)
    place = np.arange(len(ends)) - (np.cumsum(counts) - counts).repeat(counts)
    later = np.flatnonzero(place)
    pieces[0, later] = ends[later - 1] = 2 * (
        borders[first.repeat(counts)[later] + place[later] - 1] % width
    )
    pieces[2] = ends - pieces[0]
    return pieces


def _tally(runs: Array, lines: Array, count: int) -> tuple[Array, Array, Array]:
    """For each component: the line that most of its pixels vote for, those votes, and all votes."""
    _, _, lengths, labels = runs[:, lines > 0]
    pairs, which = np.unique(labels.astype(np.int64) << 16 | lines[lines > 0], return_inverse=True)
    votes = np.bincount(which, lengths, len(pairs))
    order = np.argsort(votes)
    best, most = np.zeros(count, np.uint16), np.zeros(count, int)
    best[pairs[order] >> 16], most[pairs[order] >> 16] = pairs[order] & 0xFFFF, votes[order]
    return best, most, np.bincount(pairs >> 16, votes, count)


def _nearest_letters(centres: Points, owned: Array, reach: Array) -> tuple[Array, Array]:
    """For each mark, the owner of the nearest letter within reach, by probing in rings.

    Also returns the distance, as a share of the reach.
    """
    owner, distance = np.zeros(len(centres), np.uint16), np.full(len(centres), np.inf)
    turns = np.linspace(0, 2 * np.pi, _PROBES, endpoint=False)
    ring = np.column_stack([np.cos(turns), np.sin(turns)])
    for share in _RINGS:
        open_ = np.flatnonzero(owner == 0)
        around = centres[open_, None] + ring * (share * reach[open_])[:, None, None]
        probes = (around / 2).astype(int)
        found = owned[
            probes[..., 1].clip(0, owned.shape[0] - 1), probes[..., 0].clip(0, owned.shape[1] - 1)
        ]
        owner[open_] = found.max(1, initial=0)
        distance[open_[owner[open_] > 0]] = share
    return owner, distance


def _mark_owners(
    boxes: Array, areas: Array, home: Array, size: Array, zones: Array, owned: Array
) -> Array:
    """The line of each mark, or 0. `home` is the line in whose zone it lies, and `size` that line's."""
    extent, centres = boxes[:, 2:].max(1), boxes[:, :2] + boxes[:, 2:] / 2
    nearest, distance = _nearest_letters(centres, owned, _MARK_REACH * size + extent / 2)
    # Well inside one line's zone, a neighbour's tail passing close by means nothing.
    (xs, ys), step = (centres / 2).astype(int).T, (_BORDER * size).astype(int)
    above, below = (zones[(ys + n * step).clip(0, len(zones) - 1), xs] for n in (-1, 1))
    border = (above == nearest) | (below == nearest)
    far_speck = (areas < (_SPECK * size) ** 2) & (distance > _SPECK_REACH)
    lone_dot = (areas < (_DOT * size) ** 2) & (extent < 2 * _DOT * size) & (nearest == 0)
    fits = (extent < _LARGEST_MARK * size) & ~far_speck & ~lone_dot
    return np.asarray(np.where(border & (nearest > 0), nearest, home) * fits)


def _paint(owned: Array, runs: Array, owners: Array) -> None:
    """Writes the owner of each run into the half-scale map `owned`."""
    xs, ys, lengths, _ = runs
    counts = ((xs + lengths + 1) >> 1) - (xs >> 1)
    starts = (ys >> 1).astype(np.intp) * owned.shape[1] + (xs >> 1) + counts - np.cumsum(counts)
    owned.ravel()[starts.repeat(counts) + np.arange(counts.sum())] = owners.repeat(counts)


def assign_ink(components: Components, paths: list[LinePath]) -> list[Points]:
    """Each line's own pixels."""
    if not components.runs.size or not paths:
        return [np.empty((0, 2), int) for _ in paths]
    cores, zones = _zones(paths, components.shape)
    runs, count = _cut_at_borders(components.runs, cores, zones), len(components.mass)
    xs, ys, lengths, labels = runs
    core, zone = cores[ys >> 1, xs >> 1], zones[ys >> 1, xs >> 1]
    sizes, areas = np.array([1, *(path.size for path in paths)]), components.mass
    best, most, crossing = _tally(runs, core, count)
    zoned, size = np.bincount(labels, lengths * (zone > 0), count), sizes[best]
    # Cut up: what joins two lines, and what joins a line to something that is no line.
    cut = (best > 0) & ((crossing - most > _SECOND_CORE * size**2) | (zoned < _WHOLE * areas))
    foreign = (
        (zoned < _FOREIGN_ZONED * areas)
        & (components.boxes[:, 2:].max(1) > _FOREIGN_EXTENT * size)
        & (crossing < _FOREIGN_CROSSING * size**2)
    )
    owner = np.where(cut[labels], zone, best[labels]) * ~foreign[labels]

    owned, chosen = np.zeros_like(zones), np.zeros(count, np.uint16)
    _paint(owned, runs, owner)
    home = _tally(runs, zone * (best == 0)[labels], count)[0]
    tall = components.boxes[:, 3] > _TALL_MARK * sizes[home]
    marks = np.flatnonzero((best == 0) & (zoned > np.where(tall, _TALL_ZONED, _MARK_ZONED) * areas))
    home = home[marks]
    for _ in range(2):  # twice, as a tanwin's upper stroke is near only to its lower stroke
        chosen[marks] = _mark_owners(
            components.boxes[marks], areas[marks], home, sizes[home], zones, owned
        )
        new = (owner == 0) & (chosen[labels] > 0)
        owner[new] = chosen[labels[new]]
        left = chosen[marks] == 0
        marks, home = marks[left], home[left]
        if not len(marks):
            break
        _paint(owned, runs[:, new], owner[new])
    order = np.argsort(owner, kind="stable")[np.count_nonzero(owner == 0) :]
    points = pixels_of(runs[:, order])
    stops = np.cumsum(np.bincount(owner, lengths, len(sizes))[1:]).astype(int).tolist()
    return [points[start:end] for start, end in pairwise([0, *stops])]


def lines_with_ink(components: Components, paths: list[LinePath]) -> list[TextLine]:
    """A text line for each path that owns more than a speck."""
    pairs = zip(paths, assign_ink(components, paths), strict=True)
    return [
        TextLine.of(path, pixels)
        for path, pixels in pairs
        if len(pixels) > (_LEAST_LINE * path.size) ** 2
    ]
