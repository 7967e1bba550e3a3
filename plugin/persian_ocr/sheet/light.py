"""Evens out the light, in colour, by dividing the page by the local tone of its blank paper.

Under pictures and tints that tone is interpolated from their surroundings, so they keep their own
colour. A tint is told from a shadow by its hue or its sharp edge; a grey one that fades into the
paper turns white.
"""

import cv2
import numpy as np

from persian_ocr.clean.lighting import reduced
from persian_ocr.raster.geometry import NEIGHBOURS, Array, Mask, Pixels

SIDE = 400  # px: the longer side of the copy in which light is measured
_STROKE = 0.9  # type sizes: a closing this wide wipes out the writing
# Tones are logarithms, so these are about shares of the light.
_STEP = 0.05  # a smaller change is no edge
_SHARP = 0.6  # a printed edge makes this share of its wide change within the narrow distance
_HUE = 0.13  # a colour further than this from the paper's is print
_SHADOW_HUE = 0.26  # the same, where no edge separates it from the paper, as shadows are tinted
_SAME = 0.06  # an enclosed area that is less than this darker than the paper round it is paper too
_DEEPEST_SHADOW = 1.1
_WHITE = 0.97  # the paper's tone is scaled by this, so that its grain turns white
_LEAST_PAPER = 0.15  # a page with a smaller share of blank paper is left alone
_DARKEST_PAPER = 30  # grey level: so is a page whose paper is darker
_NARROW, _WIDE = 3, 9  # px over which a change is measured, to tell a sharp edge from a soft one
_ENOUGH_KNOWN = 4  # a cell keeps its own value if one in this many of its pixels is known
_BRIGHT_FIRST = 3  # the power of brightness by which areas are weighted, to find the main paper
_SHEET_RIM = (5, 5)  # px: the kernel whose erosion leaves the rim of the sheet
_CLOSING = (5, SIDE / 12)  # px: the narrowest and the widest closing
_DARK_OFFSET = 4  # grey levels added before the logarithm, so that black stays finite
_SMOOTHING = 0.8  # px of blur on the estimated light, which hides the seams of the filling


def _filled(tones: Array, known: Mask) -> Array:
    """Fills the unknown tones from the known ones round them, with an image pyramid."""
    levels = [np.dstack([tones * known[..., None], known]).astype(np.float32)]
    while max(levels[-1].shape[:2]) > 1:
        levels.append(cv2.pyrDown(levels[-1]))
    result = levels[-1][..., :-1] / levels.pop()[..., -1:].clip(1e-9)
    for level in reversed(levels):
        sureness = (_ENOUGH_KNOWN * level[..., -1:]).clip(0, 1)
        coarse = np.atleast_3d(cv2.resize(result, level.shape[1::-1]))
        result = level[..., :-1] / level[..., -1:].clip(1e-9) * sureness + coarse * (1 - sureness)
    return np.asarray(result)


def _change(tones: Array, side: int) -> Array:
    change = cv2.morphologyEx(tones, cv2.MORPH_GRADIENT, np.ones((side, side), np.uint8))
    return np.asarray(np.atleast_3d(change).max(2))


def _bare_paper(tones: Array, allowed: Mask, inside: Mask, shadows: bool) -> Mask:
    near, lightness = _change(tones, _NARROW), tones.mean(2)
    edges = ((near > _STEP) & (near > _SHARP * _change(tones, _WIDE))).view(np.uint8)
    edges = cv2.morphologyEx(edges, cv2.MORPH_CLOSE, NEIGHBOURS) > 0
    count, areas = cv2.connectedComponents((allowed & ~edges).view(np.uint8), connectivity=4)
    if count < 2:
        return np.zeros_like(allowed)
    sizes = np.bincount(areas.ravel(), minlength=count)
    main = (
        areas
        == 1 + np.bincount(areas.ravel(), np.exp(_BRIGHT_FIRST * lightness).ravel())[1:].argmax()
    )
    hues = tones - lightness[..., None]
    lightest = main & (lightness >= np.median(lightness[main]))
    most = np.where(main & shadows, _SHADOW_HUE, _HUE)
    plain = np.abs(hues - np.median(hues[lightest], 0)).max(2) < most
    plain &= lightness > np.median(lightness[lightest]) - _DEEPEST_SHADOW
    if not (main & plain).any():
        return np.zeros_like(allowed)
    darker = _filled(lightness[..., None], main & plain)[..., 0] - lightness
    paper = np.bincount(areas.ravel(), darker.ravel()) / sizes.clip(1) < _SAME
    # A shadow with a sharp edge comes in from the side, where print seldom reaches.
    within = cv2.erode(inside.view(np.uint8), np.ones(_SHEET_RIM, np.uint8), borderValue=0) > 0
    paper[np.unique(areas[inside & ~within])] |= shadows
    paper[0] = False
    return np.asarray(paper[areas] & plain)


def evenly_lit(pixels: Pixels, size: float, inside: Mask, printed: Mask, shadows: bool) -> Pixels:
    """`size` is the type size. With `shadows`, some may have sharp edges, as in a photo.

    The masks, at `SIDE`, show the sheet and what is known to be no bare paper.
    """
    small = cv2.resize(
        reduced(pixels, 2 * len(inside) / len(pixels)),
        inside.shape[::-1],
        interpolation=cv2.INTER_AREA,
    )
    side = int(np.clip(_STROKE * size * len(small) / len(pixels), *_CLOSING)) | 1
    ground = cv2.morphologyEx(small, cv2.MORPH_CLOSE, np.ones((side, side), np.uint8))
    tones = np.log(np.atleast_3d(ground).astype(np.float32) + _DARK_OFFSET)
    paper = _bare_paper(tones, inside & ~printed, inside, shadows)
    if paper.sum() <= _LEAST_PAPER * inside.sum() or np.median(ground[paper]) < _DARKEST_PAPER:
        return pixels
    light = cv2.GaussianBlur(
        (np.exp(_filled(tones, paper)) - _DARK_OFFSET) * _WHITE, (0, 0), _SMOOTHING
    )
    light = cv2.resize(light.round().clip(1, 255).astype(np.uint8), pixels.shape[1::-1])
    return cv2.divide(pixels, light, light, scale=255)
