"""Finds the type size, the orientation and the skew, and sets the page upright.

The network first runs at a guessed scale; one such run is called a "look". If the result shows that
the guess was far off, or that the page is turned or steeply tilted, it runs again with that
corrected.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from persian_ocr.clean.lighting import reduced
from persian_ocr.clean.margins import printed_part, rim
from persian_ocr.clean.type_size import guess_type_size
from persian_ocr.detect import channels
from persian_ocr.detect.line_path import LinePath, tilt_between
from persian_ocr.detect.network import Maps, predict
from persian_ocr.detect.polarity import with_checked_polarity
from persian_ocr.detect.rows import tilt_of_rows
from persian_ocr.detect.sideways import with_sideways
from persian_ocr.detect.tracing import sure_of_tilt, trace
from persian_ocr.raster.geometry import Array, Pixels, Points, Transform, bounds
from persian_ocr.raster.networks import EVEN_ODDS
from persian_ocr.raster.quantiles import median, quantile, weighted_quantile

# Pixels: the type sizes at which layout works; smaller type thresholds badly, and larger only costs
# time.
_WORKING_SIZES = (32, 40)
_SAME_SCALE = (0.85, 1.15)  # a page this near to a working size is not resampled
_SCALE_SLACK = 1.28  # the network works on type up to this factor larger or smaller than it expects
_CLEAR = 0.87  # a look whose lines are less probable than this is unsure
# The slack for an unsure look: lines that are too small merge, and seem larger than they are.
_CLOSE_SLACK = 1.1
_STEEP = 6  # degrees: a page that is tilted more is levelled, and looked at again
_LEVEL = 0.1  # degrees; less is not worth resampling for
# The error of a line's tilt, in degrees, is about this over its length in type sizes.
_TILT_NOISE = 20
_AREA_CELLS = 4  # cells to a type size, in the map of pictures, drawings and tables

_LOOKS = 5  # the most looks at a page: enough to correct its size, its turn and its skew
_FEWEST_SIZES = 6  # the fewest type sizes along an image's longer side, as in a small clipping
# The most type sizes along its shorter side, as in a broadsheet; the longer side has no limit,
# since a screenshot may scroll.
_MOST_SIZES = 300
_LARGEST_VIEW = 600e6  # px: the most that a page is enlarged to
_PAGE_SHAPE = 1.6  # height over width: a taller image is taken for several pages
# Type sizes along a typical book page and a slide; tried if no text is found.
_USUAL_PAGES = (50, 18)
_OTHER_SIZE = 0.4  # log of a ratio: a size nearer than this to one tried would show nothing new
_SIZE_BOUNDS = (6, 8)  # px: the floors for the smallest and for the largest type size that is tried
_WHITE = 0.995  # the quantile of the page's tones that is stretched to white
_DARKEST_WHITE = 100  # grey level: nothing darker is stretched to white

_GRAINS = 2000  # a look with more line cores than this may be seeing texture
_FAINT = 0.7  # it is texture if their mean probability is under this; print has 0.8 or more
_VOTE = 0.6  # probability at which a cell of the map votes for a turn
_PRIOR = (1.5, 1, 1, 1)  # the weights of the votes for each quarter turn: most pages are upright
_SOME_TEXT = 100  # cells of the network's map: one long line
# If the best turn has a smaller share of the votes, the text may lie near a diagonal.
_CLEAR_TURN = 0.45
_SEVERAL_LINES = 3  # long lines: this many do not arise from noise

_MARGIN = 2  # type sizes of blank paper that are kept round the print
_LEAST_MARGIN = 32  # px: the least such margin
_LONG = 10  # type sizes: if no line is this long, the tilt is measured from rows of lines
_SHORT = 3  # type sizes: a shorter line gives the network too few strokes to judge by
_DIAGONAL = 45  # degrees: half-way between two quarter turns
_NO_COLOUR = 128  # the value of Cr and Cb for grey


@dataclass(frozen=True)
class View:
    """The page upright and level, at a working resolution, and without its bare margins.

    All of layout uses its coordinates.
    """

    gray: Pixels
    size: float  # the body type size
    orientation: float  # the clockwise turn, in degrees, that set the page upright
    to_source: Transform
    source_shape: tuple[int, ...]
    chroma: Pixels | None = None  # Cr and Cb, if the page has colours

    @property
    def edge(self) -> Points:
        """The corners of the whole scan."""
        return self.to_source.inverse(bounds(self.source_shape))


@dataclass(frozen=True)
class Detection:
    """The upright page, and what the network saw on it."""

    view: View
    paths: list[LinePath]
    areas: Array  # probabilities of picture, drawing, table and formula over the view, on a coarse grid
    area_step: float  # px of the view for each cell of that grid


@dataclass(frozen=True)
class _Look:
    """One run of the network, at one scale and turn."""

    gray: Pixels  # as the network got it
    maps: Maps
    to_source: Transform  # from the core map
    size: float  # the type size that was assumed
    orientation: float

    @cached_property
    def is_grain(self) -> bool:
        """Whether it shows thousands of faint scraps, as dithering does when it is taken for type."""
        cores = self.maps.core > EVEN_ODDS
        is_faint = bool(cores.any()) and float(self.maps.core[cores].mean()) < _FAINT
        return is_faint and cv2.connectedComponents(cores.view(np.uint8))[0] > _GRAINS

    @cached_property
    def paths(self) -> list[LinePath]:
        return [] if self.is_grain else trace(self.maps)

    @property
    def strength(self) -> float:
        """The mean probability of the lines, weighted by their length."""
        strengths, lengths = zip(*((p.strength, p.length) for p in self.paths), strict=True)
        return float(np.average(strengths, weights=lengths))


def _resample(gray: Pixels, scale: float, orientation: float) -> tuple[Pixels, Transform]:
    small = gray if scale == 1 else reduced(gray, scale)
    shrink = Transform.scale(small.shape[1] / gray.shape[1], small.shape[0] / gray.shape[0])
    turn, shape = Transform.turn(orientation).fitted(bounds(small.shape[:2]))
    if orientation:
        # New corners take the tone of the page's rim, so that they add no edge.
        tone = median(rim(small)) if small.ndim == 2 else _NO_COLOUR
        small = turn.warp(small, shape, tone, cv2.INTER_LINEAR)
    return small, shrink.then(turn)


def _look(gray: Pixels, chroma: Pixels | None, size: float, orientation: float) -> _Look:
    small, transform = _resample(gray, channels.TYPE_SIZE / size, orientation)
    hues = None if chroma is None else _resample(chroma, channels.TYPE_SIZE / size, orientation)[0]
    white = max(quantile(small[::4, ::4], _WHITE), _DARKEST_WHITE)
    small = cv2.convertScaleAbs(small, alpha=255 / white)
    to_source = Transform.scale(channels.STRIDE).then(transform.inverse)
    return _Look(small, predict(small, hues), to_source, size, orientation)


def _votes(look: _Look) -> Array:
    """How much text votes for each number of quarter turns."""
    turn = look.maps.turn[1:]
    return np.zeros(len(turn)) if look.is_grain else np.asarray((turn * (turn > _VOTE)).sum((1, 2)))


def _clearest(gray: Pixels, chroma: Pixels | None, look: _Look) -> _Look:
    """Tries the page turned by 45 degrees if it shows little, and returns the better look.

    The network sees nothing, or only fragments, in text that lies near a diagonal.
    """
    votes, text = _votes(look), look.maps.turn[1:].sum()
    scraps = not votes.argmax() and not sure_of_tilt(look.paths)
    if look.is_grain or text < _SOME_TEXT or (votes.max() > _CLEAR_TURN * text and not scraps):
        return look
    other = _look(gray, chroma, look.size, look.orientation + _DIAGONAL)
    if quarter := int(_votes(other).argmax()):  # only upright text shows at its clearest
        other = _look(gray, chroma, look.size, other.orientation + 90 * quarter)
    clearer = _votes(other).max() > 2 * votes.max() + _SOME_TEXT
    return (
        other if clearer or (scraps and len(sure_of_tilt(other.paths)) >= _SEVERAL_LINES) else look
    )


def _measure(look: _Look) -> tuple[float | None, float]:
    """The type size, if there is text, and the page's orientation."""
    sure = sure_of_tilt(look.paths) or [path for path in look.paths if not path.doubtful]
    if not sure:
        return None, look.orientation
    lengths = [path.length / path.size for path in sure]
    size = (
        weighted_quantile([path.size for path in sure], lengths)
        * look.size
        * channels.STRIDE
        / channels.TYPE_SIZE
    )
    tilt = weighted_quantile([path.tilt for path in sure], [n**2 for n in lengths])
    if max(lengths) < _LONG:
        tilt = tilt_of_rows([path for path in look.paths if not path.doubtful], tilt)
    # An unturned page is not rotated for a tilt within the noise. A page that must be resampled
    # anyway takes the measured tilt.
    noise = 0 if look.orientation % 90 else _TILT_NOISE / math.hypot(*lengths)
    shown = max(lengths) > _SHORT and abs(tilt) > noise
    return size, look.orientation + tilt * shown


def _settled_look(
    gray: Pixels, chroma: Pixels | None, guess: float | None, shape: tuple[int, ...]
) -> tuple[_Look, float, float]:
    """Looks until one confirms its own scale and turn; returns it, the type size and the
    orientation.

    `guess` is an estimate of the type size, and `shape` is that of the scan with its margins.
    """
    longer = max(shape)
    least = max(
        min(shape) / _MOST_SIZES,
        _SIZE_BOUNDS[0],
        _WORKING_SIZES[0] * math.sqrt(math.prod(shape) / _LARGEST_VIEW),
    )
    most = max(min(longer / _FEWEST_SIZES, min(shape)), _SIZE_BOUNDS[1], least)
    retries = [min(longer, _PAGE_SHAPE * shape[1]) / sizes for sizes in _USUAL_PAGES]
    size, orientation = guess or retries[0], 0.0
    faint = None  # the first look that showed lines, though only doubtful ones
    for attempt in range(_LOOKS):
        look = _look(gray, chroma, min(max(size, least), most), orientation)
        look = look if orientation else _clearest(gray, chroma, look)
        quarter = int((_votes(look) * _PRIOR).argmax())
        if quarter and attempt < _LOOKS - 1:
            size, orientation = look.size, look.orientation + 90 * quarter
            continue
        found, orientation = _measure(look)
        retries = [n for n in retries if abs(math.log(n / look.size)) > _OTHER_SIZE]
        faint = faint or (look if found is None and look.paths else None)
        if found is None and retries and gray.min() < gray.max():
            size = retries.pop(0)
            continue
        if found is None:
            look = faint or look
            break
        size = min(max(found, least), most)
        smallest = 1 / (_SCALE_SLACK if look.strength > _CLEAR else _CLOSE_SLACK)
        scaled_well = smallest < size / look.size < _SCALE_SLACK
        if scaled_well and abs(orientation - look.orientation) < _STEEP:
            return look, size, orientation
    return look, look.size, look.orientation


def _with_the_body(
    gray: Pixels, chroma: Pixels | None, look: _Look, paths: list[LinePath]
) -> _Look | None:
    """A look at the page turned by a quarter, if only its running head is upright; else None."""
    long = [path for path in paths if path.length > _SHORT * path.size and not path.doubtful]
    turned = [path for path in long if tilt_between(path.tilt, 0) > _DIAGONAL]
    if not turned or len(long) - len(turned) > _SEVERAL_LINES:
        return None
    quarter = 90 * round(max(turned, key=lambda path: path.length).tilt / 90)
    other = _look(gray, chroma, look.size, look.orientation + quarter)
    return other if _votes(other)[0] > _PRIOR[0] * _votes(look)[0] else None


def detect(gray: Pixels, chroma: Pixels | None = None) -> Detection:
    """The page upright and level, with the paths of its lines and the map of its figures."""
    whole, printed = gray.shape, printed_part(gray, chroma)
    guess = guess_type_size(gray[printed.grown(_LEAST_MARGIN).within(whole).slices])
    kept = printed.grown(max(_MARGIN * guess, _LEAST_MARGIN) if guess else max(whole)).within(whole)
    gray, chroma = gray[kept.slices], None if chroma is None else chroma[kept.slices]
    look, size, orientation = _settled_look(gray, chroma, guess, whole)
    paths = with_sideways(look.paths, look.maps, look.gray)
    if turned := _with_the_body(gray, chroma, look, paths):
        look, (found, orientation) = turned, _measure(turned)
        size, paths = found or size, with_sideways(look.paths, look.maps, look.gray)
    square = 90 * round(orientation / 90)
    orientation = square if abs(orientation - square) < _LEVEL else orientation
    orientation = (orientation + 180) % 360 - 180
    scale = min(max(size, _WORKING_SIZES[0]), _WORKING_SIZES[1]) / size
    scale = 1 if _SAME_SCALE[0] < scale < _SAME_SCALE[1] else scale
    upright, to_view = _resample(gray, scale, orientation)
    hues = None if chroma is None else _resample(chroma, scale, orientation)[0]
    to_source = to_view.inverse.then(Transform.shift(kept.left, kept.top))
    view = View(upright, size * scale, orientation, to_source, whole, hues)
    from_core, step = look.to_source.then(to_view), view.size / _AREA_CELLS
    shape = (math.ceil(upright.shape[0] / step), math.ceil(upright.shape[1] / step))
    to_grid = Transform.scale(2).then(from_core).then(Transform.scale(1 / step))
    areas = np.stack([to_grid.warp(plane, shape, 0) for plane in look.maps.area[1:]])
    paths = [with_checked_polarity(path.moved(from_core), upright) for path in paths]
    return Detection(view, paths, areas, step)
