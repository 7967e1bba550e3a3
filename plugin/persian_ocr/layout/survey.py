"""Find the type size, which way is up and the skew, and set the page upright.

The network looks at the page at a guessed scale. If what it sees says that the guess was far off,
or that the page is turned or steeply tilted, it looks again with that put right.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import cv2
import numpy as np

from persian_ocr.averages import median, midrange, quantile, weighted_quantile
from persian_ocr.clean.lighting import reduced
from persian_ocr.clean.type_size import guess_type_size
from persian_ocr.geometry import Array, Box, Pixels, Transform, bounds
from persian_ocr.layout import channels
from persian_ocr.layout.network import Maps, predict
from persian_ocr.layout.thread import Thread
from persian_ocr.layout.tracing import sure_of_tilt, trace

_WORKING_SIZES = (32, 40)  # px: the recogniser needs no more, and thresholds need no less
_SCALE_SLACK = 1.28  # the network reads type this far from its proper size
_STEEP = 6  # degrees; beyond this it does better on a levelled page
_LEVEL = 0.1  # degrees; less is not worth resampling for
_LOOKS = 5
_SOME_TEXT = 100  # cells of the network's map: one long line
_SIZES_A_PAGE = (6, 400)  # along its longer side: from a clipping to a broadsheet
_SHORT = 3  # type sizes: a line that shows the network only a few strokes
_INKY = 0.25  # dark letters cover less of their surroundings than this, and a dark ground more


@dataclass(frozen=True)
class View:
    """The page upright and level, at a working resolution. All of layout uses its coordinates."""

    gray: Pixels
    size: float  # of the body type
    orientation: float  # the clockwise turn that made it so
    to_source: Transform
    source_shape: tuple[int, ...]


@dataclass(frozen=True)
class Survey:
    view: View
    threads: list[Thread]
    areas: Array  # probabilities of picture, drawing and table over the view, on a coarse grid
    area_step: float  # px of the view for each cell of that grid


@dataclass(frozen=True)
class _Look:
    maps: Maps
    to_source: Transform  # from the core map
    size: float  # as assumed
    orientation: float

    @cached_property
    def threads(self) -> list[Thread]:
        return trace(self.maps)


def _resample(gray: Pixels, scale: float, orientation: float) -> tuple[Pixels, Transform]:
    small = gray if scale == 1 else reduced(gray, scale)
    shrink = Transform.scale(small.shape[1] / gray.shape[1], small.shape[0] / gray.shape[0])
    turn, shape = Transform.turn(orientation).fitted(bounds(small.shape))
    if orientation:
        # New corners take the tone of the page's rim, so that they add no edge.
        rim = np.concatenate([small[0], small[-1], small[:, 0], small[:, -1]])
        small = turn.warp(small, shape, median(rim), cv2.INTER_LINEAR)
    return small, shrink.then(turn)


def _look(gray: Pixels, size: float, orientation: float) -> _Look:
    small, transform = _resample(gray, channels.TYPE_SIZE / size, orientation)
    white = max(quantile(small[::4, ::4], 0.995), 100)
    maps = predict(cv2.convertScaleAbs(small, alpha=255 / white))
    return _Look(maps, Transform.scale(channels.STRIDE).then(transform.inverse), size, orientation)


def _votes(look: _Look) -> Array:
    """How much text seems turned by each number of quarters."""
    turn = look.maps.turn[1:]
    return np.asarray((turn * (turn > 0.6)).sum((1, 2)))


def _clearest(gray: Pixels, look: _Look) -> _Look:
    """Text that lies near a diagonal looks like nothing, or like scraps, until it is turned half-way."""
    votes, text = _votes(look), look.maps.turn[1:].sum()
    scraps = not votes.argmax() and not sure_of_tilt(look.threads)
    if text < _SOME_TEXT or (votes.max() > 0.45 * text and not scraps):
        return look
    other = _look(gray, look.size, look.orientation + 45)
    if quarter := int(_votes(other).argmax()):  # only upright text shows at its clearest
        other = _look(gray, look.size, other.orientation + 90 * quarter)
    clearer = _votes(other).max() > 2 * votes.max() + _SOME_TEXT
    return other if clearer or (scraps and len(sure_of_tilt(other.threads)) >= 3) else look


def _measure(look: _Look) -> tuple[float | None, float]:
    """The type size, if there is text, and the page's orientation."""
    sure = sure_of_tilt(look.threads) or [t for t in look.threads if not t.doubtful]
    if not sure:
        return None, look.orientation
    lengths = [t.length / t.size for t in sure]
    size = (
        weighted_quantile([t.size for t in sure], lengths)
        * look.size
        * channels.STRIDE
        / channels.TYPE_SIZE
    )
    tilt = weighted_quantile([t.tilt for t in sure], [n**2 for n in lengths])
    return size, look.orientation + (tilt if max(lengths) > 3 else 0)


def _with_checked_polarity(thread: Thread, gray: Pixels) -> Thread:
    """The network can take the white between two dark digits for a light stroke."""
    if not thread.light or thread.length > _SHORT * thread.size:
        return thread
    tones = gray[Box.around(thread.band(1, 0.5, 0.3)).within(gray.shape).slices]
    on_paper = tones.size and (tones < midrange(tones)).mean() < _INKY
    return replace(thread, light=False) if on_paper else thread


def survey(gray: Pixels) -> Survey:
    longer = max(gray.shape)
    least, most = (
        max(longer / _SIZES_A_PAGE[1], 6),
        max(min(longer / _SIZES_A_PAGE[0], min(gray.shape)), 8),
    )
    size, orientation = guess_type_size(gray) or longer / 50, 0.0
    retries = [longer / 50, longer / 18]
    for attempt in range(_LOOKS):
        look = _look(gray, min(max(size, least), max(most, least)), orientation)
        look = look if orientation else _clearest(gray, look)
        quarter = int((_votes(look) * (1.5, 1, 1, 1)).argmax())  # most pages are upright
        if quarter and attempt < _LOOKS - 1:
            size, orientation = look.size, look.orientation + 90 * quarter
            continue
        found, orientation = _measure(look)
        retries = [n for n in retries if abs(math.log(n / look.size)) > 0.4]
        if found is None and retries and gray.min() < gray.max():
            size = retries.pop(0)
            continue
        size = min(max(found or look.size, least), max(most, least))
        scaled_well = 1 / _SCALE_SLACK < size / look.size < _SCALE_SLACK
        if scaled_well and abs(orientation - look.orientation) < _STEEP:
            break
    else:
        size, orientation = look.size, look.orientation
    square = 90 * round(orientation / 90)
    orientation = (
        (square if abs(orientation - square) < _LEVEL else orientation) + 180
    ) % 360 - 180
    scale = min(max(size, _WORKING_SIZES[0]), _WORKING_SIZES[1]) / size
    scale = 1 if 0.85 < scale < 1.15 else scale
    upright, to_view = _resample(gray, scale, orientation)
    view = View(upright, size * scale, orientation, to_view.inverse, gray.shape)
    from_core, step = look.to_source.then(to_view), view.size / 4
    shape = (math.ceil(upright.shape[0] / step), math.ceil(upright.shape[1] / step))
    to_grid = Transform.scale(2).then(from_core).then(Transform.scale(1 / step))
    areas = np.stack([to_grid.warp(plane, shape, 0) for plane in look.maps.area[1:]])
    threads = [_with_checked_polarity(t.moved(from_core), upright) for t in look.threads]
    return Survey(view, threads, areas, step)
