"""A flat page's pixels: resampled once, evenly lit, and with no desk or thumb on them."""

import cv2
import numpy as np
from PIL import Image

from persian_ocr.clean.lighting import reduced
from persian_ocr.detect.upright import Detection
from persian_ocr.load.scan import Scan
from persian_ocr.raster.components import find_components
from persian_ocr.raster.geometry import Array, Mask, Pixels, Points, Transform, fill
from persian_ocr.raster.mesh import Mesh
from persian_ocr.raster.networks import EVEN_ODDS
from persian_ocr.sheet import light, quality
from persian_ocr.sheet.edges import WORKING_SIDE
from persian_ocr.sheet.meshes import TYPE_SIZE, bands
from persian_ocr.sheet.pages import Leaf

# Share of the page's longer side that is trimmed off the paper, so that no desk shows.
_INSET = 0.004
_THUMB = 11  # px of the working copy: a thumb is thicker than this, and no stroke is
_SEEN = 0.1  # the least share of a blot that the network must mark as a thumb
_ONE_TONE = 0.3  # if this share of the pixels is exactly one tone, it is a screenshot and not paper
_WHITE = 235  # grey level: a lighter ground is white paper
_NEUTRAL = 12  # levels of Cr and Cb: a page with no more anywhere is stored in grey
_LETTERS = (1, 0.5)  # type sizes above and below a baseline that count as text, in the glare test
_PURE_WHITE = 250  # grey level: a scanner also clips paper to one tone this light
_HUE_SCALE = 0.25  # the page is reduced so much before its colour is judged, to average out noise


def _painted(mesh: Mesh, outlines: list[Points]) -> Mask:
    """Outlines in the picture, as a mask on the flat page."""
    mask = np.zeros((mesh.height, mesh.width), np.uint8)
    if outlines:
        ends = np.cumsum([len(outline) for outline in outlines])[:-1]
        for outline in np.split(mesh.inverse(np.vstack(outlines)) - 0.5, ends):
            fill(mask, outline)
    return mask


def _on_page(mesh: Mesh, plane: Array, to_plane: Transform) -> Mask:
    """Where a coarse map of probabilities over the picture says yes."""
    moved = Mesh.of(mesh.width, mesh.height, to_plane(np.array(mesh.nodes)))
    return np.asarray(
        moved.warp(np.ascontiguousarray(plane), 1, cv2.INTER_LINEAR) > EVEN_ODDS
    ).view(np.uint8)


def _paper(mesh: Mesh, leaf: Leaf) -> Mask:
    """The part of the flat page that is no desk."""
    points = mesh.inverse(np.vstack([leaf.outline, *bands(leaf.beside)]))
    paper = np.zeros((mesh.height, mesh.width), np.uint8)
    fill(paper, cv2.convexHull(points.astype(np.float32))[:, 0] - 0.5)
    inset = np.ones((2 * round(_INSET * max(paper.shape)) + 1,) * 2, np.uint8)
    return np.asarray(cv2.erode(paper, inset, borderValue=0)) if leaf.edges else paper


def _thumbs(flat: Pixels, seen: Mask, paper: Mask) -> Mask:
    """The blots that reach in from the paper's edge, where the network has `seen` a part of a thumb."""
    if not seen.any():
        return seen
    small = np.atleast_3d(cv2.resize(flat, seen.shape[::-1], interpolation=cv2.INTER_NEAREST)).min(
        2
    )
    disc = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (_THUMB, _THUMB))
    blots = find_components(
        cv2.morphologyEx(((small < _WHITE) | (seen > 0)) & paper, cv2.MORPH_OPEN, disc)
    )
    edge = paper - cv2.erode(paper, disc, borderValue=0)
    chosen = (blots.overlap(seen) > _SEEN * blots.mass) & (blots.overlap(edge) > 0)
    return np.asarray(cv2.dilate(blots.mask(chosen), disc))


def _printed(mesh: Mesh, leaf: Leaf, found: Detection) -> Mask:
    """The mask of pictures, drawings and the dark backgrounds of light text."""
    to_areas = found.view.to_source.inverse.then(Transform.scale(1 / found.area_step))
    pictures = _on_page(mesh, found.areas[0] + found.areas[1], to_areas)
    return np.asarray(pictures | _painted(mesh, bands([line for line in leaf.lines if line.light])))


def has_glare(gray: Pixels, mesh: Mesh, leaf: Leaf) -> bool:
    coarse = mesh.with_side(light.SIDE)
    text = _painted(coarse, [line.band(*_LETTERS) for line in leaf.lines])
    return quality.has_glare(coarse.warp(gray, 1, cv2.INTER_LINEAR), text, leaf.size / coarse.scale)


def _has_a_screens_ground(gray: Pixels) -> bool:
    counts = np.bincount(gray[::7, ::7].ravel())
    return bool(counts.max() > _ONE_TONE * counts.sum() and counts.argmax() < _PURE_WHITE)


def _as_scan(pixels: Pixels, source: Scan, mesh: Mesh, bitonal: bool) -> Scan:
    gray = pixels if pixels.ndim == 2 else cv2.cvtColor(pixels, cv2.COLOR_RGB2GRAY)
    if pixels.ndim == 3:
        hues = cv2.cvtColor(reduced(pixels, _HUE_SCALE), cv2.COLOR_RGB2YCrCb)[..., 1:]
        pixels = gray if max(hues.max() - 128.0, 128.0 - hues.min()) < _NEUTRAL else pixels
    image = Image.fromarray(gray > 127 if bitonal else pixels)
    dpi = source.dpi and round(source.dpi / mesh.scale, 1)
    return Scan(image, np.asarray(image.convert("L")) if bitonal else gray, dpi, source.number)


def flat_scan(
    scan: Scan, mesh: Mesh, leaf: Leaf, found: Detection, covered: Array | None, even: bool
) -> Scan:
    """`covered` is the map of thumbs, which only a photo has. With `even`, the light is evened."""
    photographed, flat = covered is not None, mesh.warp(scan.pixels)
    working = mesh.with_side(WORKING_SIDE)
    kept = _paper(working, leaf)
    dark = 2 * sum(s.length for s in leaf.lines if s.light) > sum(s.length for s in leaf.lines)
    if even and not dark and (photographed or not _has_a_screens_ground(scan.gray)):
        coarse = mesh.with_side(light.SIDE)
        inside = cv2.resize(kept, (coarse.width, coarse.height), interpolation=cv2.INTER_NEAREST)
        printed = _printed(coarse, leaf, found)
        flat = light.evenly_lit(flat, leaf.size / mesh.scale, inside > 0, printed > 0, photographed)
    if covered is not None:
        to_map = Transform.scale(*np.divide(covered.shape[::-1], scan.gray.shape[::-1]))
        kept &= 1 - _thumbs(flat, _on_page(working, covered, to_map), kept)
    kept |= _painted(working, bands(leaf.lines + leaf.beside))
    if not kept.all():
        ground = np.median(flat[::16, ::16], (0, 1))
        outside = cv2.resize(kept, flat.shape[1::-1], interpolation=cv2.INTER_NEAREST) == 0
        flat[outside] = 255 if ground.min() > _WHITE else ground
    return _as_scan(flat, scan, mesh, scan.image.mode == "1" and not photographed)


def flattened_again(scan: Scan, mesh: Mesh) -> Scan:
    """Flattens a picture with a mesh that is already known, in order to cut out its figures."""
    flat = mesh.warp(scan.pixels)
    if len(mesh.nodes) > 2:
        coarse = mesh.with_side(light.SIDE)
        inside = np.ones((coarse.height, coarse.width), bool)
        flat = light.evenly_lit(flat, TYPE_SIZE, inside, ~inside, True)
    return _as_scan(flat, scan, mesh, False)
