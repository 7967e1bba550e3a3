"""The page as dark ink on white, with light lines turned dark and large type kept solid."""

from dataclasses import dataclass

import cv2
import numpy as np

from persian_ocr.clean.binarise import THRESHOLDS
from persian_ocr.clean.borders import border
from persian_ocr.clean.lighting import flatten, ground
from persian_ocr.clean.screen import screen_dots
from persian_ocr.detect.line_path import LinePath
from persian_ocr.detect.upright import View
from persian_ocr.raster.geometry import NEIGHBOURS, Box, Mask, Pixels, fill, pooled
from persian_ocr.raster.quantiles import quantile

REDONE = (1.0, 0.52, 0.3)  # type sizes above, below and beyond a line that is flattened by itself
_RIM = 0.08  # type sizes added to that band, so that its seam does not cross the line's ink
# Scales such a line's type size, so that the closing is just wider than its strokes.
_OWN_STROKE = 0.6
_BLACK = 0.03  # the quantile of its band that is taken as its ink's tone
_TEXTURE = 0.25  # marks fainter than this share of its contrast belong to the picture under it
_GRAIN = 0.055  # type sizes: smaller marks are that picture's halftone, and not dots
_LARGE = 1.8  # times the body size: larger type has strokes wider than the page's closing
_ORNAMENT = 2  # times the body size: a doubtful line this large is seldom text, and is left alone
_PAPER = 0.9  # the quantile of the background that is taken as the paper's tone
_SOLID = 0.42  # a background darker than this share of that tone counts as solid ink
_WRITING = (0.9, 0.5, 0.3)  # type sizes above, below and beyond a line, where faint ink counts
_FINEST_GRAIN = 3  # px: a median filter this small would only round the letters


@dataclass(frozen=True)
class Ink:
    flat: Pixels  # grey, on white
    mask: Mask  # strokes
    solid: Mask  # dark areas too wide for strokes, and borders, at a reduced scale
    scan: Box  # the whole scan, including the blank margins that the arrays leave out
    screen: Mask | None = None  # the dots of printed tints, which are not among the strokes
    # The ink that lines own. If it is given, a line's picture hides only what other lines own.
    owned: Mask | None = None


def _band(path: LinePath, shape: tuple[int, ...]) -> tuple[Box, Mask]:
    """A box round the line, and the mask of the band in it that is flattened again."""
    band = path.band(*(n + _RIM for n in REDONE))
    box = Box.around(band).grown(path.size).within(shape)
    inside = np.zeros((box.height, box.width), np.uint8)
    if box.area:
        fill(inside, band - (box.left, box.top))
    return box, inside > 0


def _without_light_lines(gray: Pixels, paths: list[LinePath]) -> Pixels:
    """Paints out light letters, since the dark strip beside them would be taken for a stroke."""
    wiped = gray.copy() if paths else gray
    for path in paths:
        box, inside = _band(path, gray.shape)
        if inside.any():
            dark = 255 - ground(255 - gray[box.slices], path.size * _OWN_STROKE)
            np.copyto(wiped[box.slices], cv2.resize(dark, inside.shape[::-1]), where=inside)
    return wiped


def _reflatten(gray: Pixels, flat: Pixels, path: LinePath) -> None:
    """Flattens one line again, with its own polarity and stroke width."""
    box, inside = _band(path, gray.shape)
    if not inside.any():
        return
    part = 255 - gray[box.slices] if path.light else gray[box.slices]
    if (grain := round(_GRAIN * path.size) | 1) > _FINEST_GRAIN:
        part = cv2.medianBlur(part, grain)
    evened = flatten(part, ground(part, path.size * _OWN_STROKE))
    alpha = 255 / (255 - _TEXTURE * (255 - quantile(evened[inside], _BLACK)))
    np.copyto(flat[box.slices], cv2.convertScaleAbs(evened, alpha=alpha), where=inside)


def find_ink(view: View, paths: list[LinePath], threshold: str = "auto") -> Ink:
    """The page's ink, by the named threshold. `paths` say where writing is known to be."""
    redone = [
        path
        for path in paths
        if (path.light or path.size > _LARGE * view.size)
        and not (path.doubtful and path.size > _ORNAMENT * view.size)
    ]
    paper = ground(_without_light_lines(view.gray, [p for p in redone if p.light]), view.size)
    flat = flatten(view.gray, paper)
    for path in redone:
        _reflatten(view.gray, flat, path)
    solid = (paper < _SOLID * quantile(paper[::3, ::3], _PAPER)).view(np.uint8)
    text, scale = np.zeros_like(paper), paper.shape[1] / flat.shape[1]
    for path in paths:
        fill(text, path.band(*_WRITING) * scale)
    mask = THRESHOLDS[threshold](flat, view.size, text)
    if (screen := screen_dots(mask, view.size)) is not None:
        mask &= ~screen
    edge = view.edge * scale
    edges = border(pooled(mask, paper.shape) & ~text, solid & ~text, edge, view.size * scale)
    if edges.any():
        mask &= ~cv2.resize(
            cv2.dilate(edges, NEIGHBOURS) & ~text,
            mask.shape[::-1],
            interpolation=cv2.INTER_NEAREST,
        )
    return Ink(flat, mask, solid | (edges & ~text), Box.around(view.edge.round(6)), screen)
