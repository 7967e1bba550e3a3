"""From the network's line cores to threads.

Each patch of core is one line. Its axis gives the tilt, and a low polynomial the curve. A patch
too thick to be one line is traced again at a higher threshold. Lines under about a tenth of a
type size apart from core to core cannot be parted.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import cv2
import numpy as np
from numpy.typing import ArrayLike

from persian_ocr.blots import patches
from persian_ocr.geometry import Array, Box, Points, Transform
from persian_ocr.layout import channels
from persian_ocr.layout.grouping import near_pairs
from persian_ocr.layout.network import Maps
from persian_ocr.layout.thread import Thread, tilt_between

_CENTRE = (channels.CORE_TOP + channels.CORE_BOTTOM) / 2  # type sizes above the baseline
_SURE_TILT = 5  # type sizes: a shorter line's own tilt means little
_CURVED = 0.1  # type sizes off straight
_FORKED = 0.2  # type sizes of spread across a patch; one clean core has 0.12
_SURE_CORE = 0.75  # mean probability


def axis_tilt(points: Points, weights: Array) -> float:
    """The tilt of the points' long axis, from -90 to 90. Here and below, the weights sum to 1."""
    centred = points - weights @ points
    (xx, xy), (_, yy) = ((centred.T * weights) @ centred).tolist()
    return -math.degrees(math.atan2(2 * xy, xx - yy)) / 2


def _curve(xs: Array, ys: Array, weights: Array, degree: int) -> Array:
    """The polynomial of least squares, for `xs` in -1..1."""
    powers = np.ones((degree + 1, len(xs)))  # the highest first
    for n in reversed(range(degree)):
        np.multiply(powers[n + 1], xs, out=powers[n])
    weighted = powers * weights
    return cv2.solve(weighted @ powers.T, weighted @ ys[:, None], flags=cv2.DECOMP_SVD)[1][:, 0]


def _fit(points: Points, weights: Array, size: float, tilt: float) -> tuple[Thread, float]:
    """The thread through a core, and how far the core spreads from it, in type sizes."""
    along, across = Transform.turn(tilt)(points).T
    start, end, middle = float(along.min()) - 0.5, float(along.max()) + 0.5, float(weights @ across)
    length = (end - start) / size
    knots: ArrayLike = [(x, middle + _CENTRE * size) for x in (start, end)]
    fitted: Array | float = middle
    if length > 10:
        places = (2 * along - start - end) / (end - start)
        curve = _curve(places, across, weights, min(int(length / 7) + 1, 5))
        stops = np.linspace(-1, 1, int(length / 2.5))
        heights = np.polyval(curve, stops)
        if np.abs(heights[1:-1] - middle).max() > _CURVED * size:
            stops = (stops * (end - start) + start + end) / 2
            knots = np.column_stack([stops, heights + _CENTRE * size])
            fitted = np.polyval(curve, places)
    spread = math.sqrt(weights @ (across - fitted) ** 2) / size
    return Thread(Transform.turn(-tilt)(knots), size), spread


def _trace(maps: Maps, ys: Array, xs: Array, threshold: float) -> Iterator[Thread]:
    core = maps.core.take(ys * maps.core.shape[1] + xs).astype(float)
    cells, total = (ys >> 1) * maps.size.shape[1] + (xs >> 1), float(core.sum())
    points, weights = np.column_stack([xs, ys]) + 0.5, core / total
    size = math.exp(weights @ maps.size.take(cells))
    long = len(xs) > 0.4 * size * 1.5 * size
    thread, spread = _fit(points, weights, size, axis_tilt(points, weights) if long else 0)
    if spread > _FORKED and threshold < 0.95 and long:
        threshold = (1 + threshold) / 2 - 0.02
        strong = np.zeros((np.ptp(ys) + 1, np.ptp(xs) + 1), np.uint8)
        strong[ys - ys.min(), xs - xs.min()] = core > threshold
        for rows, columns in patches(strong, 3):
            yield from _trace(maps, rows + ys.min(), columns + xs.min(), threshold)
        return
    upside_down, heading, light = (
        float(plane.take(cells).sum()) / len(cells)
        for plane in (maps.turn[3], maps.heading, maps.light)
    )
    if upside_down > 0.85 and thread.length > 2 * _SURE_TILT * size:  # pasted so
        thread = _fit(points, weights, size, thread.tilt + 180)[0]
    doubtful = total / len(xs) < _SURE_CORE or thread.length < 0.3 * size
    yield Thread(thread.baseline, size, light > 0, 1 / (1 + math.exp(-heading)), doubtful)


def _sideways(maps: Maps) -> Iterator[Thread]:
    """Lines up or down an upright page. They have no core, only the coarse map of turned text."""
    for channel, tilt in ((2, 90), (4, -90)):
        for ys, xs in patches(maps.turn[channel] > 0.5, 20):
            size = 2 * len(xs) / (np.ptp(ys) + 1) / 0.8
            if 2 * np.ptp(ys) > 3 * size:
                points, votes = 2.0 * np.column_stack([xs, ys]) + 1, maps.turn[channel][ys, xs]
                thread = _fit(points, votes / votes.sum(dtype=float), size, tilt)[0]
                yield replace(thread, doubtful=True)


def nearest_tilt(point: Points, sure: list[Thread]) -> float:
    """The tilt of the nearest of some long lines; level if there are none."""
    if not sure:
        return 0
    starts, ends = (np.array([thread.baseline[n] for thread in sure]) for n in (0, -1))
    share = ((point - starts) * (ends - starts)).sum(1) / ((ends - starts) ** 2).sum(1)
    nearest = starts + share.clip(0, 1)[:, None] * (ends - starts)
    return sure[int(np.hypot(*(nearest - point).T).argmin())].tilt


def sure_of_tilt(threads: list[Thread]) -> list[Thread]:
    return [t for t in threads if t.length > _SURE_TILT * t.size and not t.doubtful]


def _without_strays(threads: list[Thread]) -> list[Thread]:
    """A short core within the height of a long line is that line's tail, or its footnote mark."""
    strays = set()
    for pair in near_pairs([Box.around(thread.band(0.8, 0.4)) for thread in threads]):
        short, long = sorted((threads[n] for n in pair), key=lambda thread: thread.length)
        along, across = long.straighten(short.band(_CENTRE, -_CENTRE).mean(0))
        within = long.span[0] < along < long.span[1] and -0.95 < across / long.size < 0.55
        if (
            within
            and short.length < min(2.5 * long.size, long.length / 3)
            and short.size > 0.5 * long.size
        ):
            strays.add(short)
    return [thread for thread in threads if thread not in strays]


def with_settled_tilts(threads: list[Thread]) -> list[Thread]:
    """A short line takes the tilt of the nearest long one, unless its own is clearly another."""
    sure = sure_of_tilt(threads)
    guides = [t for t in sure if t.length > 1.6 * _SURE_TILT * t.size] or sure
    settled = []
    for thread in threads:
        if thread.length < 1.6 * _SURE_TILT * thread.size and guides:
            tilt = nearest_tilt(thread.middle, guides)
            if thread.length < 3.5 * thread.size or tilt_between(tilt, thread.tilt) < 5:
                thread = thread.at_tilt(tilt)
        settled.append(thread)
    return settled


def trace(maps: Maps) -> list[Thread]:
    """In the coordinates of `maps.core`."""
    threads = [t for ys, xs in patches(maps.core > 0.5, 3) for t in _trace(maps, ys, xs, 0.5)]
    return _without_strays(with_settled_tilts(threads)) + list(_sideways(maps))
