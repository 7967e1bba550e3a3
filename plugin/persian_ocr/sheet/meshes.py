"""The mesh of a page: bent to fit a photo, or a plain turn for a scan."""

import math
from collections.abc import Callable
from dataclasses import replace

import cv2
import numpy as np

from persian_ocr.clean.lighting import reduced
from persian_ocr.detect.line_path import LinePath
from persian_ocr.detect.tracing import sure_of_tilt
from persian_ocr.raster.geometry import Box, Pixels, Points, Transform, off_square
from persian_ocr.raster.mesh import Mesh
from persian_ocr.raster.quantiles import weighted_quantile
from persian_ocr.sheet import fitting, guides
from persian_ocr.sheet.edges import evenly, squared
from persian_ocr.sheet.fitting import Curve
from persian_ocr.sheet.pages import Leaf

TYPE_SIZE = 32  # px: a photo's smaller type is enlarged as it is flattened, and so resampled once
_MOST_ENLARGED = 3  # the largest factor of enlargement
_LARGEST = 12e6  # px: no page is enlarged beyond this
_ROUND_LINE = (1.3, 0.8, 0.6)  # type sizes that are kept above, below and beyond every line
_WHOLE = 0.97  # if the paper covers this share of the picture, there is no desk to cut off
_FLAT = 0.3  # type sizes: a mesh that moves its lines less is not worth resampling for
_LEVEL = 0.1  # degrees: a scan that is tilted less is not resampled
_SLIGHT = 3  # degrees: a scan that is turned by less keeps its size
# A correct mesh leaves this share of the lines level to within this many degrees.
_LEVELLED = (0.85, 1)
_OUTLINE_STEPS = 24  # points of an outline along a page's longer side

_Map = Callable[[Points], Points]
_LETTERS = (0.9, 0.4)  # type sizes above and below a baseline that a turned scan must still hold
_NEARLY_ALL = 0.95  # the share of the baselines' points that must move less than `_FLAT`


def bands(lines: list[LinePath]) -> list[Points]:
    return [line.band(*_ROUND_LINE) for line in lines]


def _extent(leaf: Leaf, shape: tuple[int, ...]) -> Points:
    """Points that the flat page must hold."""
    return np.asarray(
        np.vstack([leaf.outline, *bands(leaf.lines + leaf.beside)]).clip(0, shape[::-1])
    )


def _with_square_outline(leaf: Leaf, onto: _Map, back: _Map) -> Leaf:
    """Straightens the leaf's outline.

    `onto` maps the picture to the flat page, and `back` inverts it.
    """
    hull = squared(onto(leaf.outline), list(map(onto, leaf.edges)))
    step = np.ptp(hull, axis=0).max() / _OUTLINE_STEPS
    sides = zip(hull, np.roll(hull, -1, 0), strict=True)
    return replace(
        leaf, outline=back(np.vstack([evenly(np.array(ends), step)[:-1] for ends in sides]))
    )


def bent(leaf: Leaf, gray: Pixels) -> tuple[Leaf, Mesh]:
    baselines = [line.baseline for line in sure_of_tilt(leaf.lines)]
    curves = [Curve(edge, fitting.EDGE) for edge in leaf.edges]
    curves += [Curve(baseline, fitting.BASELINE) for baseline in baselines]
    curves += [Curve(margin, fitting.MARGIN) for margin in guides.margins(baselines, leaf.size)]
    # Rules are sought on a first flattening, on which they are nearly level.
    rough = fitting.fitted(curves, leaf.outline).mesh(leaf.outline)
    scale = guides.RULES_SIDE / max(rough.width, rough.height)
    small, rough = reduced(gray, min(scale, 1)), rough.resized(scale)
    rules = guides.rules(rough.warp(small, len(small) / len(gray), cv2.INTER_LINEAR))
    flattening = fitting.fitted(
        curves + [Curve(rough(rule[::8]), fitting.RULE) for rule in rules], leaf.outline
    )
    leaf = _with_square_outline(leaf, flattening, flattening.inverse)
    mesh = flattening.mesh(_extent(leaf, gray.shape))
    room = math.sqrt(_LARGEST / (mesh.width * mesh.height))
    return leaf, mesh.resized(max(min(TYPE_SIZE / leaf.size, _MOST_ENLARGED, room), 1))


def rigid(leaf: Leaf, shape: tuple[int, ...], straighten: bool) -> tuple[Leaf, Mesh]:
    """The mesh of a scanned page, which is flat already and is only cut out and rotated."""
    sure = sure_of_tilt(leaf.lines) if straighten else []
    tilts, weights = [off_square(s.tilt) for s in sure], [s.length**2 for s in sure]
    tilt = weighted_quantile(tilts, weights) if sure else 0
    turn = Transform.turn(tilt * (abs(tilt) > _LEVEL))
    leaf = _with_square_outline(leaf, turn, turn.inverse)
    box = Box.around(turn(_extent(leaf, shape)).round())
    if not leaf.edges and abs(tilt) < _SLIGHT:  # it keeps the size that the scanner gave it
        x, y = turn(middle := np.divide(shape[::-1], 2)) - middle
        box = Box(0, 0, *shape[::-1]).moved(round(x), round(y))
        lines = [Box.around(turn(line.band(*_LETTERS))) for line in leaf.lines]
        box = Box.union([box, *lines])
    return leaf, Mesh.between(box.width, box.height, turn.inverse(box.corners))


def is_whole_and_flat(leaf: Leaf, mesh: Mesh, shape: tuple[int, ...], photographed: bool) -> bool:
    """Whether it needs no cutting out, and its lines are straight and parallel as they are.

    A scanner's dark borders need none: they are found later, as they lie.
    """
    on_desk = cv2.contourArea(leaf.outline.astype(np.float32)) < _WHOLE * math.prod(shape)
    if leaf.cut or (photographed and on_desk):
        return False
    if not photographed or not (sure := sure_of_tilt(leaf.lines)):
        return True
    placed = np.vstack([evenly(line.baseline, leaf.size) for line in sure])
    seen, flat = placed @ (1, 1j), mesh.inverse(placed) @ (1, 1j)
    seen, flat = seen - seen.mean(), flat - flat.mean()
    turned = flat * (seen @ flat.conj()) / (flat @ flat.conj())  # the nearest turn and scaling
    return bool(np.quantile(np.abs(turned - seen), _NEARLY_ALL) < _FLAT * leaf.size)


def is_borne_out(leaf: Leaf, mesh: Mesh) -> bool:
    """Whether to trust the mesh: the paper's edges are visible, or it levels nearly all lines.

    A page of pasted clippings fits no single bend.
    """
    if leaf.edges or not (sure := sure_of_tilt(leaf.lines)):
        return True
    starts, ends = (mesh.inverse([line.baseline[n] for line in sure]) @ (1, 1j) for n in (0, -1))
    tilts = [abs(off_square(tilt)) for tilt in np.degrees(np.angle(ends - starts))]
    return weighted_quantile(tilts, np.abs(ends - starts), _LEVELLED[0]) < _LEVELLED[1]


def upright(mesh: Mesh, leaf: Leaf, orientation: float) -> Mesh:
    """Turns the mesh by quarters so that the leaf's lines are upright; with none, by `orientation`."""
    base = mesh.tilt
    votes = np.zeros(4)
    votes[round((orientation - base) / 90) % 4] = 1
    for line in sure_of_tilt(leaf.lines):
        votes[round((line.tilt - base) / 90) % 4] += line.length
    return mesh.turned(int(votes.argmax()))
