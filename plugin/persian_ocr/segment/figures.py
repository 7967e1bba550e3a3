"""Pictures and drawings: the network says roughly where, and the ink says exactly."""

import math
from dataclasses import replace
from itertools import pairwise

import cv2
import numpy as np

from persian_ocr.clean.lighting import reduced
from persian_ocr.detect.tracing import nearest_tilt, sure_of_tilt
from persian_ocr.detect.upright import Detection, View
from persian_ocr.lines.ink import Ink
from persian_ocr.lines.rules import Rule
from persian_ocr.lines.text_line import TextLine
from persian_ocr.page import Kind
from persian_ocr.raster.components import Components, find_components, patches
from persian_ocr.raster.geometry import (
    NEIGHBOURS,
    Array,
    Box,
    Mask,
    Points,
    fill,
    pooled,
    tilted_rectangle,
)
from persian_ocr.raster.grouping import column_boxes, connected, near_pairs
from persian_ocr.raster.networks import EVEN_ODDS
from persian_ocr.raster.quantiles import quantile
from persian_ocr.segment.segmentation import DraftRegion

# Lengths are in type sizes, unless a comment says otherwise.
_SMALLEST = 2.2  # on a side: less is an icon or a bullet
# The least shorter side of a figure after fitting it to its ink, as a share of that.
_THINNEST = 0.7
SLACK = 0.8  # how far the network's edge of a figure may be off
_ASKEW = (0.5, 45)  # degrees: a figure shares the tilt of the text beside it, within these
_STROKE_OF = 0.8  # a rule with more than this share on a figure is one of the figure's strokes
_LETTERS = (0.85, 0.45, 0.25)  # above, below and beyond a line on a picture: its own ink
_TOUCHING = 0.3  # drawings this close together are merged
_OVERLAPPING = 0.25  # figures are merged if more than this share of either lies in the other

_LABEL = 0.7  # a line with more than this share on a drawing is one of its labels
# A component with more than this share where the network saw a figure belongs to it.
_IN_PATCH = 0.3
_PAGE_RULE = 20  # the least length of a rule that may run along several figures and paragraphs
_RULE_REACH = 2  # cells of the grid, from such a rule to a figure that it runs along
_PROSE = 12  # a longer line is prose, and not a label
_PROSE_LINES = 3  # this many such lines show that a drawing has grown round a paragraph
_CRUMB = 2  # grid cells: a component up to this size counts only in a figure with no strokes
_STROKE = 20  # grid cells: the size from which a component is a stroke
_BARE_RANGE = 25  # grey levels over a whole figure: less is bare paper
# A figure with more than this share within the text's extent is not the desk or the lid.
_AMID_TEXT = 0.2
_EDGE = 20  # grey levels of local change that make an edge
_PLAIN = 0.25  # a surface with a smaller share of edges is plain
_PAPER = 0.92  # the quantile of a figure's surroundings that is taken as the paper's tone
_DARK = 0.75  # ink is darker than this share of that tone
_DENSE = 0.6  # a figure with a larger share of ink is a picture; drawings are mostly paper

_NARROWEST_PAIR = 10  # the least width of two figures side by side
_NARROWEST_PART = 4  # the least width of each
_LEVEL = 1  # degrees: figures that are tilted more are not cut apart
_TEXT_NEAR = 6  # text this close above or below them shows where they may be cut
_FOOT = 2  # the most between a figure's bottom and its caption
_CAPTION = 2  # the least width of a caption
_MOST_CAPTIONS = 3  # a row with more lines than this is an axis's labels
_BARE_COLUMN = 0.004  # a column of pixels with a smaller share of ink is blank
_RULED_COLUMN = 0.9  # one with a larger share is a rule
_MARGIN = 1 / 6  # the white that is kept round each picture, when several are cut apart
_PLAIN_SCALE = 3  # px to a type size at which a surface is tested: its grain is averaged away
_TONE_RANGE = (0.03, 0.97)  # the quantiles between which a flat tone is measured, ignoring specks
_PICTURE_REACH = 3 * SLACK  # beyond what the network saw: how far a picture's own ink may lie


def unassigned_ink(ink: Mask, lines: list[TextLine]) -> Mask:
    """Strokes that no line owns."""
    rest = ink.copy()
    for xs, ys in (line.ink.T for line in lines):
        rest.ravel()[ys.astype(np.intp) * rest.shape[1] + xs] = 0
    return rest


def outside(rules: list[Rule], figures: list[Box], margin: float) -> list[Rule]:
    """The rules that are not strokes of a figure."""
    return [
        r
        for r in rules
        if not any(r.box.share_in(box.grown(margin)) > _STROKE_OF for box in figures)
    ]


def without_pictures(ink: Mask, found: Detection) -> Mask:
    """The ink without that of pictures, whose grain would be taken for the dots of nearby lines."""
    pictures = (found.areas[0] > EVEN_ODDS).view(np.uint8)
    if not pictures.any():
        return ink
    pictures = cv2.dilate(pictures, NEIGHBOURS)
    pictures = cv2.resize(
        pictures, None, fx=found.area_step, fy=found.area_step, interpolation=cv2.INTER_NEAREST
    )
    for path in found.paths:
        fill(pictures, path.band(*_LETTERS), 0)
    return ink & ~pictures[: ink.shape[0], : ink.shape[1]]


def grid_corners(ys: Array, xs: Array, step: float) -> Points:
    """The outer corners of some grid cells."""
    hull = cv2.convexHull(np.column_stack([xs, ys]).astype(np.int32)).reshape(-1, 1, 2)
    return (hull + np.array([(0, 0), (1, 0), (1, 1), (0, 1)])).reshape(-1, 2) * step


def merged(regions: list[DraftRegion], size: float) -> list[DraftRegion]:
    """Merges figures that overlap, and drawings that nearly touch. The largest gives the kind."""
    boxes = [region.box for region in regions]

    def one(i: int, j: int) -> bool:
        drawn = (
            regions[i].kind is regions[j].kind is Kind.DRAWING
            and min(boxes[i].x_overlap(boxes[j]), boxes[i].y_overlap(boxes[j])) > -_TOUCHING * size
        )
        return drawn or max(boxes[i].share_in(boxes[j]), boxes[j].share_in(boxes[i])) > _OVERLAPPING

    groups = connected(
        len(regions), [pair for pair in near_pairs([b.grown(size) for b in boxes]) if one(*pair)]
    )
    if len(groups) == len(regions):
        return regions
    mains = [regions[max(group, key=lambda n: boxes[n].area)] for group in groups]
    outlines = [np.vstack([regions[n].outline for n in group]) for group in groups]
    return merged(
        [
            replace(main, outline=tilted_rectangle(points, main.tilt))
            for main, points in zip(mains, outlines, strict=True)
        ],
        size,
    )


def _drawn_extent(ys: Array, xs: Array, components: Components) -> tuple[Array, Array]:
    """The cells of every component that lies largely in the patch."""
    patch = np.zeros(components.shape, np.uint8)
    patch[ys, xs] = 1
    inside, mass = components.overlap(patch), components.mass
    belongs = inside > _IN_PATCH * mass
    belongs &= (mass > _CRUMB) | (inside == mass) & (mass[belongs].max(initial=0) < _STROKE)
    columns, rows = components.pixels(belongs).T
    return rows, columns


def _is_surround(region: DraftRegion, view: View, lines: list[TextLine]) -> bool:
    """Whether it is the desk or the scanner's lid: at the scan's edge, clear of the text, and plain."""
    height, width = view.source_shape
    placed, box = Box.around(view.to_source(region.outline)), region.box.within(view.gray.shape)
    if not box.area or np.ptp(view.gray[box.slices]) < _BARE_RANGE:
        return True
    if placed.share_in(Box(0, 0, width, height).grown(-view.size / 2)) == 1:
        return False
    if lines and box.share_in(Box.union(line.box for line in lines)) > _AMID_TEXT:
        return False
    tones = reduced(view.gray[box.slices], _PLAIN_SCALE / view.size)
    return bool((cv2.morphologyEx(tones, cv2.MORPH_GRADIENT, NEIGHBOURS) > _EDGE).mean() < _PLAIN)


def _is_ground(region: DraftRegion, view: View, lines: list[TextLine]) -> bool:
    """Whether the picture is only a flat background for the words on it."""
    box = region.box.grown(-view.size / 2).within(view.gray.shape)
    if region.kind is not Kind.PICTURE or not box.area:
        return False
    bare = np.ones((box.height, box.width), np.uint8)
    for line in lines:
        if line.box.share_in(box) > 0:
            fill(bare, line.path.band(*_LETTERS) - (box.left, box.top), 0)
    tones = view.gray[box.slices][::2, ::2][bare[::2, ::2] > 0]
    return bool(
        not bare.all()
        and tones.size
        and quantile(tones, _TONE_RANGE[1]) - quantile(tones, _TONE_RANGE[0]) < _BARE_RANGE
    )


def darker_than_paper(box: Box, view: View) -> Mask:
    """Which pixels of the box are darker than the paper round about it."""
    around = view.gray[box.grown(view.size).within(view.gray.shape).slices]
    return view.gray[box.slices] < math.ceil(_DARK * quantile(around[::4, ::4], _PAPER))


def _classed(region: DraftRegion, view: View) -> DraftRegion:
    """Turns a drawing that is dark nearly all over into a picture."""
    dense = (
        region.kind is Kind.DRAWING
        and darker_than_paper(region.box.within(view.gray.shape), view).mean() > _DENSE
    )
    return replace(region, kind=Kind.PICTURE) if dense else region


def _captions(figure: Box, near: list[Box], size: float) -> list[Box]:
    """The row of lines at its foot, if they are as long as captions and not an axis's labels."""
    under = [body for body in near if body.x_overlap(figure) == body.width]
    foot = [body for body in under if abs(body.centre[1] - figure.bottom) < _FOOT * size]
    level = foot and max(b.top for b in foot) < min(b.bottom for b in foot)
    fit = all(b.width > _CAPTION * size and b.top > figure.centre[1] for b in foot)
    return foot if level and fit and len(foot) <= _MOST_CAPTIONS else []


def _parted(region: DraftRegion, view: View, lines: list[TextLine]) -> list[DraftRegion]:
    """Splits a region into figures side by side.

    It is cut where blank paper lines up with a gutter, or with the gap between two captions.
    """
    box, size = region.box.within(view.gray.shape), view.size
    if abs(region.tilt) > _LEVEL or box.width < _NARROWEST_PAIR * size:
        return [region]
    near = [
        body
        for line in lines
        if (body := line.body()).y_overlap(box) > -_TEXT_NEAR * size and body.x_overlap(box) > 0
    ]
    if len(captions := _captions(box, near, size)) > 1:
        near, box = captions, replace(box, bottom=min(box.bottom, *(b.top for b in captions)))
    dark = darker_than_paper(box, view)
    bare = np.flatnonzero(dark.mean(0) < _BARE_COLUMN) + box.left
    cuts = [
        x
        for a, b in pairwise(column_boxes(near))
        for x in bare[(bare > a.right) & (bare < b.left)][:1]
        if box.left + _NARROWEST_PART * size < x < box.right - _NARROWEST_PART * size
    ]
    if not cuts:
        return [region]
    parts = []
    for left, right in pairwise([box.left, *cuts, box.right]):
        plate = dark[:, left - box.left : right - box.left].copy()
        plate[:, : round(size / 2)] &= plate[:, : round(size / 2)].mean(0) < _RULED_COLUMN
        if (inked := Box.of(plate)).area:
            outline = inked.moved(left, box.top).grown(size * _MARGIN).corners
            parts.append(replace(region, outline=outline, tilt=0))
    return parts


def _extent(
    ys: Array, xs: Array, kind: Kind, components: Components, prose: list[Box], slack: float
) -> tuple[Array, Array]:
    """The grid cells of a figure, given those in which the network saw it.

    A picture keeps the network's cells and the ink close by: its pale parts hold no ink, and its
    dark parts may run into a frame. A drawing is all of its strokes, unless they lead round a
    paragraph. `prose` and `slack` are in cells.
    """
    rows, columns = _drawn_extent(ys, xs, components)
    seen = Box.around(np.column_stack([xs, ys]))
    if kind is Kind.DRAWING:
        whole = Box.around(np.column_stack([columns, rows])) if len(rows) else seen
        if sum(b.mostly_in(whole) and 2 * b.share_in(seen) < 1 for b in prose) < _PROSE_LINES:
            return rows, columns
    reach = seen.grown(slack)
    near = (
        (columns >= reach.left)
        & (columns <= reach.right)
        & (rows >= reach.top)
        & (rows <= reach.bottom)
    )
    return np.concatenate([ys, rows[near]]), np.concatenate([xs, columns[near]])


def _labels(lines: list[TextLine], ys: Array, xs: Array, step: float) -> list[Points]:
    """The outlines of the lines that lie where the network saw a figure, at those cells."""
    seen = np.zeros((ys.max() + 1, xs.max() + 1), np.uint8)
    seen[ys, xs] = 1
    places = ((line, Box.around(line.body().corners / step)) for line in lines)
    return [
        n.outline
        for n, box in places
        if seen[box.within(seen.shape).slices].sum() > _LABEL * box.area
    ]


def _passes_by(rule: Rule, figures: Mask, step: float) -> bool:
    """Whether a rule runs past the figures, as a column rule does, rather than being part of one."""
    along = figures[Box.around(rule.outline / step).grown(_RULE_REACH).within(figures.shape).slices]
    return bool(along.size and along.any(int(rule.upright)).mean() < _STROKE_OF)


def find_figures(
    found: Detection, ink: Ink, lines: list[TextLine], rules: list[Rule]
) -> list[DraftRegion]:
    """The page's pictures and drawings."""
    size, step, (picture, drawing, *_) = found.view.size, found.area_step, found.areas
    mask = cv2.morphologyEx(
        (picture + drawing > EVEN_ODDS).view(np.uint8), cv2.MORPH_OPEN, NEIGHBOURS
    )
    if not mask.any():
        return []
    rest = pooled(unassigned_ink(ink.mask, lines), mask.shape)
    rest |= cv2.resize(ink.solid, mask.shape[::-1], interpolation=cv2.INTER_NEAREST)
    for rule in rules:
        long = max(rule.box.width, rule.box.height) > _PAGE_RULE * size
        if long and _passes_by(rule, mask, step):
            cv2.polylines(rest, [np.rint(rule.outline / step - 0.5).astype(np.int32)], True, 0, 2)
    components = find_components(rest)
    sure, regions = sure_of_tilt([line.path for line in lines]), []
    prose = [Box.around(line.box.corners / step) for line in lines if line.length > _PROSE]
    for ys, xs in patches(mask, int((_SMALLEST * size / step) ** 2)):
        kind = Kind.PICTURE if picture[ys, xs].sum() > drawing[ys, xs].sum() else Kind.DRAWING
        rows, columns = _extent(ys, xs, kind, components, prose, _PICTURE_REACH * size / step)
        if len(rows):
            points = grid_corners(rows, columns, step)
            if kind is Kind.DRAWING:  # a chart's labels stand outside its strokes
                points = np.vstack([points, *_labels(lines, ys, xs, step)])
            tilt = nearest_tilt(points.mean(0), sure)
            tilt = tilt if _ASKEW[0] < abs(tilt) < _ASKEW[1] else 0
            regions.append(DraftRegion(kind, tilted_rectangle(points, tilt), tilt))
    regions = [
        region
        for region in regions
        if not (_is_surround(region, found.view, lines) or _is_ground(region, found.view, lines))
    ]
    return [
        _classed(part, found.view)
        for whole in merged(regions, size)
        for part in _parted(whole, found.view, lines)
        if min(part.box.width, part.box.height) > _SMALLEST * size * _THINNEST
    ]
