"""Turns the network's map of line cores into baselines.

Each patch of core is one line. Its principal axis gives the tilt, and a low polynomial the curve. A
patch too thick to be one line is traced again at a higher threshold. Lines whose cores are under
about a tenth of a type size apart cannot be separated.
"""

import math
from collections.abc import Iterator

import cv2
import numpy as np
from numpy.typing import ArrayLike

from persian_ocr.detect import channels
from persian_ocr.detect.line_path import LinePath, tilt_between
from persian_ocr.detect.network import Maps
from persian_ocr.raster.components import patches
from persian_ocr.raster.geometry import Array, Box, Points, Transform
from persian_ocr.raster.grouping import near_pairs
from persian_ocr.raster.networks import EVEN_ODDS

# Type sizes from the baseline up to the middle of a core.
_CENTRE = (channels.CORE_TOP + channels.CORE_BOTTOM) / 2
_CORE_HEIGHT = 0.4  # type sizes
_LEAST_CORE = 3  # px of the core map: fewer are noise
_SURE_CORE = 0.75  # mean probability; a line with less is doubtful
_SHORTEST = 0.3  # type sizes: narrower than most digits, so doubtful

_HAS_AXIS = 1.5  # type sizes: a shorter core is too round to show a tilt
_OWN_TILT = 3.5  # type sizes: a shorter line always takes the tilt of its neighbour
_SURE_TILT = 5  # type sizes: a shorter line's own tilt means little
_GUIDE = 1.6 * _SURE_TILT  # type sizes: a line this long sets the tilt of shorter ones nearby
_OTHER_TILT = 5  # degrees: a short line that differs more from its neighbour really is tilted

_MAY_CURVE = 10  # type sizes: paper does not bend visibly over less
_CURVED = 0.1  # type sizes: a baseline that deviates more from straight is stored as a curve
_A_BEND = 7  # type sizes of line length for each degree of the polynomial
_MOST_BENDS = 5  # the polynomial's highest degree
_KNOT_STEP = 2.5  # type sizes between the points of a curved baseline
_FORKED = 0.2  # type sizes: a patch with more spread holds several lines; one clean core has 0.12
_HIGHEST_THRESHOLD = 0.95  # probability: above it, even a clean core breaks up
# The probability needed to flip a line; high, as a wrongly flipped line is lost.
_UPSIDE_DOWN = 0.85

_LETTERS = (1, 0.4)  # type sizes above and below the baseline that a line's letters reach
_MARK_RISE = -1.2  # type sizes down from a baseline to the highest place of a madda
_WIDEST_MARK = 0.8  # type sizes: the width of a madda
# Type sizes down from a baseline, between which a fragment belongs to that line.
_TAIL_RISE = (-0.95, 0.55)
_LONGEST_TAIL = 2.5  # type sizes: a swash, or a footnote mark in brackets
_TAIL_SHARE = 3  # a line is at least this many times as long as its tail
_TAIL_SIZE = 0.5  # a fragment in type smaller than this share of the line's is a line of its own
_UNDERSHOOT = 0.02  # each new threshold stays this far under half-way to 1, where cores saturate


def axis_tilt(points: Points, weights: Array) -> float:
    """The tilt of the points' long axis, from -90 to 90. Here and below, the weights sum to 1."""
    centred = points - weights @ points
    (xx, xy), (_, yy) = ((centred.T * weights) @ centred).tolist()
    return -math.degrees(math.atan2(2 * xy, xx - yy)) / 2


def _curve(xs: Array, ys: Array, weights: Array, degree: int) -> Array:
    """The coefficients of the weighted least-squares polynomial, for `xs` from -1 to 1."""
    powers = np.ones((degree + 1, len(xs)))  # the highest first
    for n in reversed(range(degree)):
        np.multiply(powers[n + 1], xs, out=powers[n])
    weighted = powers * weights
    return cv2.solve(weighted @ powers.T, weighted @ ys[:, None], flags=cv2.DECOMP_SVD)[1][:, 0]


def _fit(points: Points, weights: Array, size: float, tilt: float) -> tuple[LinePath, float]:
    """The path through a core, and how far the core spreads from it, in type sizes."""
    along, across = Transform.turn(tilt)(points).T
    start, end, middle = float(along.min()) - 0.5, float(along.max()) + 0.5, float(weights @ across)
    length = (end - start) / size
    knots: ArrayLike = [(x, middle + _CENTRE * size) for x in (start, end)]
    fitted: Array | float = middle
    if length > _MAY_CURVE:
        places = (2 * along - start - end) / (end - start)
        curve = _curve(places, across, weights, min(int(length / _A_BEND) + 1, _MOST_BENDS))
        stops = np.linspace(-1, 1, int(length / _KNOT_STEP))
        heights = np.polyval(curve, stops)
        if np.abs(heights[1:-1] - middle).max() > _CURVED * size:
            stops = (stops * (end - start) + start + end) / 2
            knots = np.column_stack([stops, heights + _CENTRE * size])
            fitted = np.polyval(curve, places)
    spread = math.sqrt(weights @ (across - fitted) ** 2) / size
    return LinePath(Transform.turn(-tilt)(knots), size), spread


def _trace(maps: Maps, ys: Array, xs: Array, threshold: float) -> Iterator[LinePath]:
    """The paths in one patch of core, which was cut out at the probability `threshold`."""
    core = maps.core.take(ys * maps.core.shape[1] + xs).astype(float)
    cells, total = (ys >> 1) * maps.size.shape[1] + (xs >> 1), float(core.sum())
    points, weights = np.column_stack([xs, ys]) + 0.5, core / total
    size = math.exp(weights @ maps.size.take(cells))
    long = len(xs) > _CORE_HEIGHT * size * _HAS_AXIS * size
    path, spread = _fit(points, weights, size, axis_tilt(points, weights) if long else 0)
    if spread > _FORKED and threshold < _HIGHEST_THRESHOLD and long:
        threshold = (1 + threshold) / 2 - _UNDERSHOOT
        strong = np.zeros((np.ptp(ys) + 1, np.ptp(xs) + 1), np.uint8)
        strong[ys - ys.min(), xs - xs.min()] = core > threshold
        for rows, columns in patches(strong, _LEAST_CORE):
            yield from _trace(maps, rows + ys.min(), columns + xs.min(), threshold)
        return
    upside_down, heading, light = (
        float(plane.take(cells).sum()) / len(cells)
        for plane in (maps.turn[3], maps.heading, maps.light)
    )
    # A clipping pasted in upside down.
    if upside_down > _UPSIDE_DOWN and path.length > 2 * _SURE_TILT * size:
        path = _fit(points, weights, size, path.tilt + 180)[0]
    strength, heading = total / len(xs), 1 / (1 + math.exp(-heading))
    doubtful = strength < _SURE_CORE or path.length < _SHORTEST * size
    yield LinePath(path.baseline, size, light > 0, heading, doubtful=doubtful, strength=strength)


def nearest_tilt(point: Points, sure: list[LinePath]) -> float:
    """The tilt of the nearest of some long lines; level if there are none."""
    if not sure:
        return 0
    starts, ends = (np.array([path.baseline[n] for path in sure]) for n in (0, -1))
    share = ((point - starts) * (ends - starts)).sum(1) / ((ends - starts) ** 2).sum(1)
    nearest = starts + share.clip(0, 1)[:, None] * (ends - starts)
    return sure[int(np.hypot(*(nearest - point).T).argmin())].tilt


def sure_of_tilt(paths: list[LinePath]) -> list[LinePath]:
    """The paths that are long enough to show their tilt."""
    return [path for path in paths if path.length > _SURE_TILT * path.size and not path.doubtful]


def _without_tails(paths: list[LinePath]) -> list[LinePath]:
    """Drops short cores that lie within a long line's height: they are its descenders or marks."""
    tails = set()
    for pair in near_pairs([Box.around(path.band(*_LETTERS)) for path in paths]):
        short, long = sorted((paths[n] for n in pair), key=lambda path: path.length)
        along, across = long.straighten(short.band(_CENTRE, -_CENTRE).mean(0))
        tail = (
            _TAIL_RISE[0] < across / long.size < _TAIL_RISE[1]
            and short.length < min(_LONGEST_TAIL * long.size, long.length / _TAIL_SHARE)
            and short.size > _TAIL_SIZE * long.size
        )
        mark = (
            short.doubtful > long.doubtful
            and _MARK_RISE < across / long.size < 0
            and short.length < _WIDEST_MARK * long.size
        )
        if long.span[0] < along < long.span[1] and (tail or mark):
            tails.add(short)
    return [path for path in paths if path not in tails]


def with_settled_tilts(paths: list[LinePath]) -> list[LinePath]:
    """A short line takes the tilt of the nearest long one, unless its own is clearly another."""
    sure = sure_of_tilt(paths)
    guides = [path for path in sure if path.length > _GUIDE * path.size]
    guides = guides or [path for path in sure if abs(path.tilt) > _OTHER_TILT / 2]
    settled = []
    for path in paths:
        if path.length < _GUIDE * path.size:
            tilt = nearest_tilt(path.middle, guides)
            if path.length < _OWN_TILT * path.size or tilt_between(tilt, path.tilt) < _OTHER_TILT:
                path = path.at_tilt(tilt)
        settled.append(path)
    return settled


def trace(maps: Maps) -> list[LinePath]:
    """The path of every line, in the coordinates of `maps.core`."""
    cores = patches(maps.core > EVEN_ODDS, _LEAST_CORE)
    paths = [path for ys, xs in cores for path in _trace(maps, ys, xs, EVEN_ODDS)]
    return _without_tails(with_settled_tilts(paths))
