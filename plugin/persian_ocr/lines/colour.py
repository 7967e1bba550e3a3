"""Uses colour where grey fails: for letters as bright as their background, and for stamps over
text.
"""

from dataclasses import replace

import cv2
import numpy as np

from persian_ocr.detect.line_path import LinePath
from persian_ocr.detect.upright import View
from persian_ocr.raster.components import find_components
from persian_ocr.raster.geometry import NEIGHBOURS, Array, Box, Mask, Pixels, fill
from persian_ocr.raster.quantiles import median, quantile

# Lengths are in type sizes, unless a comment says otherwise.
_LETTERS = (0.6, 0.2, 0)  # above, below and beyond a baseline: the band that is mostly strokes
_WHOLE = (1.05, 0.55, 0.3)  # the same, for the band that holds every dot
_STROKES = 0.93  # the quantile of contrast in the first band that is taken as the letters'
_SAMPLE = np.s_[::2, ::6]  # the pixels that are looked at
_GAIN = 1.5  # grey levels that one level of Cr or Cb is worth
_DARK_GROUND = 100  # grey level: on a darker background, letters are redrawn light

_COLOURED = 16  # levels of Cr and Cb away from the paper's, from which a pixel is coloured
_STAMP = 2.2  # the least width and height of a stamp
_SPARSE = 0.4  # the most of its box that a stamp covers; a tint or a picture covers more
_BLACK_LINE = 0.35  # a line with at least this share of uncoloured dark pixels is printed in black
_LEVEL = 3  # degrees: a coloured line that is tilted less may be the page's own print
_MOST_LIFTED = (
    0.75  # the most light that stamp ink absorbs; with more, black print would vanish too
)
_EDGE_COLOUR = 0.65  # of a stroke's colour: the least that the pixels beside it are taken to have
_MORE_HUE = 1.2  # a line is redrawn only if its colour contrast exceeds its grey contrast so much
_PAPER = 0.8  # the quantile of a stamp's box that is taken as the paper's tone
_DARK = 0.7  # share of the paper's tone under which a pixel is ink
_TYPICAL_INK = 0.7  # the quantile of a stamp's pixels that gives its darkening per unit of colour
_SUMMED = 1.4  # |Cr| + |Cb| is at most about this many times their Euclidean length
_BREAK = 5  # px at half scale: the gap in a stamp's stroke that a black letter makes
_STAMP_MARGIN = 4  # px round a stamp's strokes, to hold their blurred edges
_SAME_STAMP = 0.9  # share of a box inside a known stamp, from which it is part of that stamp


def _inside(path: LinePath, reach: tuple[float, ...], box: Box) -> Mask:
    inside = np.zeros((box.height, box.width), np.uint8)
    fill(inside, path.band(*reach) - (box.left, box.top))
    return inside > 0


def _in_grey(path: LinePath, gray: Pixels, view: View) -> LinePath:
    """Redraws a line in `gray` if it differs from its background more in colour than in tone."""
    assert view.chroma is not None
    box = Box.around(path.band(*_WHOLE)).within(gray.shape)
    if not box.area or not (letters := _inside(path, _LETTERS, box)[_SAMPLE]).any():
        return path
    hues, whole = view.chroma[box.slices], _inside(path, _WHOLE, box)
    planes = [plane[_SAMPLE] for plane in (view.gray[box.slices], hues[..., 0], hues[..., 1])]
    ground = np.array([median(plane[whole[_SAMPLE]]) for plane in planes], np.float32)
    tones, red, blue = (plane[letters] - ground[n] for n, plane in enumerate(planes))
    hue = _GAIN * quantile(red * red + blue * blue, _STROKES) ** 0.5
    if hue < 2 * _COLOURED or hue < _MORE_HUE * (tone := quantile(np.abs(tones), _STROKES)):
        return path
    part = np.dstack([view.gray[box.slices], hues])
    off = np.linalg.norm((part - ground) * (1, _GAIN, _GAIN), axis=2)
    cover, light = (off / np.hypot(tone, hue)).clip(0, 1), bool(ground[0] < _DARK_GROUND)
    np.copyto(gray[box.slices], ground[0] + (255 * light - ground[0]) * cover, "unsafe", whole)
    return replace(path, light=light)


def _is_coloured(band: Mask, tones: Pixels, strength: Array) -> bool:
    dark = band & (tones < _DARK * quantile(tones, _PAPER))
    return bool(dark.any() and (strength[dark] > _COLOURED).mean() > 1 - _BLACK_LINE)


def _near(box: Box, paths: list[LinePath]) -> list[LinePath]:
    return [p for p in paths if Box.around(p.band(*_LETTERS)).share_in(box) > 0 and not p.light]


def _covers_text(
    box: Box, ring: Array, paths: list[LinePath], tones: Pixels, strength: Array
) -> bool:
    """Whether coloured strokes run over black lines, as a stamp's do. `ring` is their mask in `box`."""
    return any(
        2 * path.size < min(box.width, box.height)
        and (ring & (band := _inside(path, _LETTERS, box))).any()
        and not _is_coloured(band, tones, strength)
        for path in _near(box, paths)
    )


def _lift(box: Box, ring: Array, paths: list[LinePath], tones: Pixels, strength: Array) -> None:
    """Removes a stamp's ink from `tones`, but spares level lines of coloured text.

    Stamp ink darkens a pixel in proportion to its colour. Black print has no colour, and stays.
    """
    paper = quantile(tones, _PAPER)
    darkening = quantile((1 - tones[ring] / max(paper, 1)) / strength[ring].clip(1), _TYPICAL_INK)
    # Compression and palettes keep less colour than darkness at a stroke's edge.
    spread = np.maximum(strength, _EDGE_COLOUR * cv2.dilate(strength, NEIGHBOURS))
    lifted = (tones / (1 - (darkening * spread).clip(0, _MOST_LIFTED))).clip(0, paper)
    free = tones < paper
    for path in _near(box, paths):
        if abs(path.tilt) < _LEVEL and _is_coloured(_inside(path, _LETTERS, box), tones, strength):
            free &= ~_inside(path, _WHOLE, box)
    np.copyto(tones, lifted, "unsafe", free)


def _stamps(gray: Pixels, view: View, paths: list[LinePath]) -> list[Box]:
    """Finds the stamps that lie over text, and removes their ink from `gray`."""
    assert view.chroma is not None
    small = view.chroma[::2, ::2]
    paper = [median(small[::8, ::8, n]) for n in (0, 1)]
    off = cv2.absdiff(small, (*paper, 0, 0))
    coloured = (cv2.add(off[..., 0], off[..., 1]) > _SUMMED * _COLOURED).view(np.uint8)
    # Black letters break a stamp's strokes up.
    components = find_components(cv2.dilate(coloured, np.ones((_BREAK, _BREAK), np.uint8)))
    sides, stamps = components.boxes[:, 2:], list[Box]()
    likely = 2 * sides.min(1) > _STAMP * view.size
    likely &= components.overlap(coloured) < _SPARSE * sides.prod(1)
    for points in components.each(likely):
        points = points[coloured[points[:, 1], points[:, 0]] > 0]
        box = Box.around(2 * points).grown(_STAMP_MARGIN).within(gray.shape)
        ring = np.zeros((box.height, box.width), bool)
        ring[2 * points[:, 1] - box.top, 2 * points[:, 0] - box.left] = True
        known = any(box.share_in(other) > _SAME_STAMP for other in stamps)
        strength = np.hypot(
            *np.moveaxis(view.chroma[box.slices] - np.array(paper, np.float32), 2, 0)
        )
        if not known and _covers_text(box, ring, paths, gray[box.slices], strength):
            _lift(box, ring, paths, gray[box.slices], strength)
            stamps.append(box)
    return stamps


def with_colour(view: View, paths: list[LinePath]) -> tuple[View, list[LinePath], list[Box]]:
    """Returns the view with every line visible in grey, the updated paths, and the stamps' boxes."""
    if view.chroma is None:
        return view, paths, []
    gray = view.gray.copy()
    paths = [_in_grey(path, gray, view) for path in paths]
    return replace(view, gray=gray), paths, _stamps(gray, view, paths)
