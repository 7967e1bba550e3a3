"""Finds the paper's outline and its gutter from the network's coarse maps.

The outline is then snapped to the strongest edge near it. That fails where a printed frame runs
closer to the paper's edge than the network's own error.
"""

from dataclasses import dataclass
from itertools import pairwise

import cv2
import numpy as np

from persian_ocr.raster.geometry import Array, Mask, Pixels, Points
from persian_ocr.raster.networks import EVEN_ODDS

# Lengths are in px of a copy of the picture with this longer side.
WORKING_SIDE = 900
_SMALLEST = 0.02  # the least share of the picture that a sheet covers
_STEP = 5  # between the points of an outline
_REACH = 11  # on each side of the outline, within which the edge is sought
_CLEAR_EDGE = 12  # grey levels a pixel: the slope at which an edge's score is half its maximum
_PULL = 0.5  # the cost of moving a point by the full reach, where a perfect edge scores 1
_STIFFNESS = 0.12  # the cost of a sideways step of one pixel between neighbouring points
_AT_BORDER = 5  # an outline so near the picture's border is where the picture ends, not the paper
_CORNER = 40  # degrees of turn that make a corner
_TRIMMED = 4  # points that are dropped at each end of a side, where the corner rounds it
_SHORTEST_SIDE = 14  # points
_SEEN = 0.4  # the share of a side that must be visible for it to be straightened
_STRAIGHT = 0.004  # and the most that it may deviate, as a share of the page
_CONVEX = 0.88  # the least share of its convex hull that a sheet fills
_SIDED = 0.45  # the least share of its visible outline that is straight sides
_BOWED = 0.13  # the most that a side deviates from straight, as a share of its length
# The least share of the paper's extent along which the network must see the gutter.
_GUTTER_SPAN = 0.6
_GUTTER_WIDTH = 2.5  # cells of the network's map either side of it
_CORNER_SPAN = 6  # outline points on each side of a point, over which its turn is measured
_SHORTEST_GUTTER = 1 / 4  # share of the map's shorter side
_ALONG = (1, 3)  # the blur along the outline, in its points, that steadies the edge's place


@dataclass(frozen=True)
class Gutter:
    point: Points
    normal: Points  # of length 1

    def offsets(self, points: Points) -> Array:
        """How far they lie to one side of it."""
        return np.asarray((points - self.point) @ self.normal)


def _spread(probabilities: Array, shape: tuple[int, ...]) -> Mask:
    return np.asarray(cv2.resize(probabilities, shape[1::-1]) > EVEN_ODDS).view(np.uint8)


def evenly(curve: Points, step: float) -> Points:
    """Points along a curve, about that far apart."""
    along = np.concatenate([[0], np.hypot(*np.diff(curve, axis=0).T).cumsum()])
    places = np.linspace(0, along[-1], max(round(along[-1] / step), 1) + 1)
    return np.column_stack([np.interp(places, along, values) for values in curve.T])


def _best_path(gains: Array) -> Array:
    """The column in each row, for the most gain with few sideways steps (Viterbi)."""
    columns = np.arange(gains.shape[1])
    moves = -_STIFFNESS * (columns[:, None] - columns) ** 2.0
    total, origins = gains[0], []
    for row in gains[1:]:
        reached = total + moves
        origins.append(reached.argmax(1))
        total = reached.max(1) + row
    path = [int(total.argmax())]
    for origin in reversed(origins):
        path.append(int(origin[path[-1]]))
    return np.array(path[::-1])


def at_border(points: Points, shape: tuple[int, ...], within: float = _AT_BORDER) -> Mask:
    """Whether each lies so near the border of a picture of that shape."""
    return np.asarray(np.minimum(points, shape[1::-1] - points).min(1) < within)


def _snapped(outline: Points, pixels: Pixels) -> Points:
    along = np.roll(outline, -2, 0) - np.roll(outline, 2, 0)
    normals = along[:, ::-1] * (1, -1) / np.hypot(*along.T)[:, None].clip(1e-6)
    offsets = np.arange(-_REACH - 1, _REACH + 2)
    places = (outline[:, None] + normals[:, None] * offsets[:, None] - 0.5).astype(np.float32)
    strip = cv2.remap(
        cv2.blur(pixels, (2, 2)).astype(np.float32),
        places + 0.5,
        None,
        cv2.INTER_LINEAR,
        borderMode=cv2.BORDER_REPLICATE,
    )
    change = np.atleast_3d(cv2.blur(strip[:, 2:] - strip[:, :-2], _ALONG)) / 2
    strength = np.abs(change).max(2)
    gains = strength / (strength + _CLEAR_EDGE) - _PULL * (offsets[1:-1] / _REACH) ** 2
    moves = cv2.blur(offsets[1:-1][_best_path(gains)].astype(np.float32)[:, None], _ALONG)
    moves[at_border(outline, pixels.shape, 1)] = 0
    return np.asarray((outline + normals * moves).clip(0, pixels.shape[1::-1]))


def paper_outline(paper: Array, pixels: Pixels) -> Points | None:
    """The outline of the largest sheet. `pixels` is the picture at the working size."""
    contours = cv2.findContours(
        _spread(paper, pixels.shape), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE
    )[0]
    contour = max(contours, key=cv2.contourArea, default=None)
    if contour is None or cv2.contourArea(contour) < _SMALLEST * len(pixels) * pixels.shape[1]:
        return None
    ring = np.vstack([contour, contour[:1]])[:, 0] * np.divide(
        pixels.shape[1::-1], np.subtract(pixels.shape[1::-1], 1).clip(1)
    )
    return _snapped(evenly(ring, _STEP)[:-1], pixels)


def visible_sides(outline: Points, shape: tuple[int, ...]) -> list[Points]:
    """The parts of an outline between its corners, except where the picture's border cuts it off."""
    outline = evenly(np.vstack([outline, outline[:1]]), _STEP)[:-1]
    ahead, behind = (
        (np.roll(outline, n, 0) - outline) @ (1, 1j) for n in (-_CORNER_SPAN, _CORNER_SPAN)
    )
    turn = np.abs(np.degrees(np.angle(-ahead * behind.conj())))
    ended = (turn > _CORNER) | at_border(outline, shape)
    outline, ended = (np.roll(values, -int(ended.argmax()), 0) for values in (outline, ended))
    cuts = [*np.flatnonzero(ended).tolist(), len(outline)]
    return [
        outline[a + _TRIMMED : b - _TRIMMED + 1]
        for a, b in pairwise(cuts)
        if b - a > _SHORTEST_SIDE
    ]


def is_like_a_sheet(outline: Points, shape: tuple[int, ...]) -> bool:
    """Whether it is nearly convex, and most of what shows of it is nearly straight sides."""
    points = outline.astype(np.float32)
    if cv2.contourArea(points) < _CONVEX * cv2.contourArea(cv2.convexHull(points)):
        return False
    straight = 0
    for side in visible_sides(outline, shape):
        chord = (side - side[0]) @ (1, 1j) / ((side[-1] - side[0]) @ (1, 1j) or 1)
        straight += (len(side) + 2 * _TRIMMED) * (np.abs(chord.imag).max() < _BOWED)
    showing = np.count_nonzero(~at_border(evenly(np.vstack([outline, outline[:1]]), _STEP), shape))
    return bool(straight >= _SIDED * showing)


def find_gutter(gutter: Array, paper: Array, shape: tuple[int, ...]) -> Gutter | None:
    """The straight gutter that runs across the paper, if any, in a picture of that shape."""
    ys, xs = np.nonzero(gutter > EVEN_ODDS)
    if len(xs) < min(gutter.shape) * _SHORTEST_GUTTER:
        return None
    cells = np.column_stack([xs, ys]).astype(np.float32) + 0.5
    dx, dy, x, y = cv2.fitLine(cells, cv2.DIST_WELSCH, 0, 0.01, 0.01).ravel()
    way, middle = np.array([dx, dy], float), np.array([x, y], float)
    near = np.abs((cells - middle) @ (-dy, dx)) < _GUTTER_WIDTH
    seen = len(np.unique(((cells[near] - middle) @ way).round()))
    line = middle + np.arange(-max(paper.shape), max(paper.shape))[:, None] * way
    columns, rows = line[((line > 0) & (line < paper.shape[::-1])).all(1)].astype(int).T
    if seen < _GUTTER_SPAN * max(
        np.count_nonzero(paper[rows, columns] > EVEN_ODDS), min(paper.shape) * _SHORTEST_GUTTER
    ):
        return None
    scale = np.divide(shape[1::-1], gutter.shape[::-1])
    dx, dy = way * scale
    return Gutter(middle * scale, np.array([dy, -dx]) / np.hypot(dx, dy))


def halves(outline: Points, gutter: Gutter, apart: float) -> list[Points]:
    """Splits the outline at the gutter, keeping `apart` from it.

    A side with no paper is left out.
    """
    found = []
    for side in (1, -1):
        offsets, kept = side * gutter.offsets(outline) - apart, []
        for n, (point, offset) in enumerate(zip(outline, offsets, strict=True)):
            if (offsets[n - 1] > 0) != (offset > 0):
                kept.append(point + (outline[n - 1] - point) * offset / (offset - offsets[n - 1]))
            kept += [point] * bool(offset > 0)
        found += [np.array(kept)] * bool(offsets.max() > _AT_BORDER)
    return found


def squared(outline: Points, edges: list[Points]) -> Points:
    """Makes a flattened page's outline convex, with straight sides, as paper is cut.

    A side is straightened where most of it lies on one line. That restores what a shadow hid, and
    removes what the network added from the desk.
    """
    low, high = outline.min(0), outline.max(0)
    middle, side = (low + high) / 2, (high - low).max()
    for axis, end in np.ndindex(2, 2):
        along = [edge for edge in edges if np.ptp(edge, axis=0).argmin() == axis]
        own = [edge for edge in along if (edge[:, axis].mean() > middle[axis]) == end]
        if sum(np.ptp(edge[:, 1 - axis]) for edge in own) > _SEEN * np.ptp(outline[:, 1 - axis]):
            places = np.vstack(own)[:, axis]
            if np.median(np.abs(places - np.median(places))) < _STRAIGHT * side:
                (high if end else low)[axis] = np.median(places)
    return np.asarray(cv2.convexHull(outline.clip(low, high).astype(np.float32))[:, 0], float)
