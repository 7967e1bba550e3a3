"""Regions for all the ink that is neither text nor figure, so that nothing vanishes.

Only lone specks, smaller than a full stop, are left out.
"""

from dataclasses import replace

import cv2
import numpy as np

from persian_ocr.detect.upright import View
from persian_ocr.lines.rules import Rule
from persian_ocr.page import Kind
from persian_ocr.raster.components import find_components, patches
from persian_ocr.raster.geometry import NEIGHBOURS, Box, Mask, Points, fill, tilted_rectangle
from persian_ocr.raster.grouping import connected, near_pairs
from persian_ocr.segment.figures import SLACK, darker_than_paper, unassigned_ink
from persian_ocr.segment.segmentation import DraftRegion, Segmentation

SPECK = 0.16  # type sizes across
_CELL = 1 / 6  # type sizes: the side of a cell of the grid on which ink is gathered
_MOST_PATCHES = 40  # beyond this, ink is gathered over wider distances
_REACHES = (5, 13, 41, 121)  # cells: those distances
_SHAPED = 13  # cells: ink that is gathered over a wider distance is classed as noise
_CORNER = 0.5  # type sizes between the rules of one frame
_FRAMED = 0.9  # ink that surrounds more than this share of a line is a frame
_BADGE = 3  # type sizes across: a frame this small is a disc or a ring round a number
_AT_EDGE = 0.5  # type sizes from the scan's edge: ink that reaches there is its border
# Type sizes: a border larger than this both ways turns a corner, and is split by side.
_TWO_SIDES = 8
_RULE = (2.5, 0.45)  # type sizes: the least length and the most thickness of one
_NOISE = 0.6  # type sizes across: smaller than any letter
_DRAWN = 2.4  # type sizes: the shortest side of a drawing
_OBLONG = 2.5  # the largest ratio of its sides
_INKED = 0.08  # the least share of its middle that is ink
_LABELLED = 0.1  # the largest share of it that is text
_IN_FIGURE = 0.95  # a rule with more than this share in a figure is in that figure's bitmap already
_RIM = 1 / 4  # share of a drawing's width and height, on each side, that is not its middle


def _ruling(rules: list[Rule], texts: list[Box], size: float) -> list[DraftRegion]:
    """Regions for the rules. Rules that enclose text become one frame."""
    regions = []
    for group in connected(
        len(rules), near_pairs([rule.box.grown(_CORNER * size) for rule in rules])
    ):
        touching = [rules[n] for n in group]
        box, upright = (
            Box.union(rule.box for rule in touching),
            sum(rule.upright for rule in touching),
        )
        if (
            upright >= 2
            and sum(rule.level for rule in touching) >= 2
            and any(text.share_in(box) > _FRAMED for text in texts)
        ):
            regions.append(DraftRegion(Kind.FRAME, box.corners))
        else:
            regions += [DraftRegion(Kind.RULE, rule.outline) for rule in touching]
    return regions


def _diagrams(rules: list[Rule], size: float) -> list[DraftRegion]:
    """Slanted rules that meet are the sides of a figure."""
    boxes = [rule.box for rule in rules if not (rule.level or rule.upright)]
    groups = connected(len(boxes), near_pairs([box.grown(_CORNER * size) for box in boxes]))
    return [
        DraftRegion(Kind.DRAWING, box.grown(2).corners)
        for group in groups
        if len(group) > 1
        and min((box := Box.union(boxes[n] for n in group)).width, box.height) > _DRAWN * size
    ]


def _rest(found: Segmentation, figures: list[DraftRegion], view: View, step: float) -> Mask:
    """On a coarse grid, the ink that no line, figure or rule holds."""
    rest = unassigned_ink(found.ink.mask, found.lines)
    shape = (int(rest.shape[0] / step) + 1, int(rest.shape[1] / step) + 1)
    held = np.zeros(shape, np.uint8)
    for outline in (
        [rule.outline for rule in found.rules]
        + [box.grown(step).corners for box in found.leaders]
        + [figure.outline for figure in figures]
    ):
        fill(held, outline / step - 0.5)
    solid = cv2.resize(found.ink.solid, shape[::-1], interpolation=cv2.INTER_NEAREST)
    solid = cv2.morphologyEx(solid, cv2.MORPH_OPEN, NEIGHBOURS)
    components = find_components(rest)
    xs, ys = (
        (components.pixels(components.boxes[:, 2:].max(1) > SPECK * view.size) / step).astype(int).T
    )
    solid[ys, xs] = 1
    return solid & ~held


def _edge_of(points: Points, view: View) -> tuple[Points, Points]:
    """For each point, the nearest side of the scan, and the distance to it in type sizes."""
    xs, ys = view.to_source(points).T
    distances = np.array([xs, ys, view.source_shape[1] - xs, view.source_shape[0] - ys])
    return distances.argmin(0), distances.min(0) / np.hypot(
        view.to_source.a, view.to_source.d
    ) / view.size


def _is_drawing(points: Points, texts: list[Box], size: float, step: float) -> bool:
    """Whether it is a logo or a diagram that the network missed: compact, and inked in its middle."""
    box = Box.around(points)
    short, long = sorted((box.width, box.height))
    if short < _DRAWN * size or long > _OBLONG * short:
        return False
    middle = box.grown(-box.width * _RIM, -box.height * _RIM)
    inside = (points > (middle.left, middle.top)) & (points < (middle.right, middle.bottom))
    lettered = sum(text.share_in(box) * text.area for text in texts)
    inked = inside.all(1).sum() * step**2
    return bool(inked > _INKED * middle.area and lettered < _LABELLED * box.area)


def _classed(points: Points, texts: list[Box], view: View, step: float) -> list[DraftRegion]:
    box, size = Box.around(points).grown(step), view.size
    sides, distances = _edge_of(points, view)
    if distances.min() < _AT_EDGE:
        parts = (
            [points[(sides == side) & (distances > -_AT_EDGE)] for side in range(4)]
            if min(box.width, box.height) > _TWO_SIDES * size
            else [points]
        )
        return [DraftRegion(Kind.NOISE, _around(part, step)) for part in parts if len(part)]
    if _is_drawing(points, texts, size, step):
        return [DraftRegion(Kind.DRAWING, box.corners)]
    if any(text.share_in(box) > _FRAMED for text in texts):
        if max(box.width, box.height) < _BADGE * size:
            return [DraftRegion(Kind.FRAME, box.corners)]
        # Each side becomes a region, since one bitmap of the whole frame would show the page.
        xs, ys = points.T
        sides = np.argmin([xs - box.left, ys - box.top, box.right - xs, box.bottom - ys], 0)
        parts = [points[sides == side] for side in range(4)]
        return [DraftRegion(Kind.FRAME, Box.around(p).grown(step).corners) for p in parts if len(p)]
    thin, long = sorted(cv2.minAreaRect(points.astype(np.float32))[1])
    if long > _RULE[0] * size and thin < _RULE[1] * size:
        return [DraftRegion(Kind.RULE, _around(points, step))]
    return [DraftRegion(Kind.NOISE if long < _NOISE * size else Kind.UNKNOWN, box.corners)]


def _around(points: Points, margin: float) -> Points:
    centre, (width, height), angle = cv2.minAreaRect(points.astype(np.float32))
    return cv2.boxPoints((centre, (width + 2 * margin, height + 2 * margin), angle))


def _is_part(rule: Rule, region: DraftRegion, size: float) -> bool:
    return rule.box.share_in(region.box.grown(size / 2)) > _IN_FIGURE


def _grown(region: DraftRegion, *points: Points) -> DraftRegion:
    """Grows the region's rectangle, at its own tilt, to hold those points too."""
    outline = tilted_rectangle(np.vstack([region.outline, *points]), region.tilt)
    return replace(region, outline=outline)


def _with_cut_shapes(region: DraftRegion, view: View) -> DraftRegion:
    """Grows a picture round the dark shapes that its outline cuts, if they end just outside it.

    The ink mask holds only strokes, so it can miss the edge of a solid shape such as an emblem.
    """
    reach = _around(region.outline, SLACK * view.size)
    box = Box.around(reach).within(view.gray.shape)
    if region.kind is not Kind.PICTURE or not box.area:
        return region
    corner = box.left, box.top
    within, inside = np.zeros((2, box.height, box.width), np.uint8)
    fill(within, reach - corner)
    fill(inside, region.outline - corner)
    shapes = find_components(darker_than_paper(box, view) & within & ~inside)
    cut = shapes.overlap(cv2.dilate(inside, NEIGHBOURS)) > 0
    ending = shapes.overlap(cv2.erode(within, NEIGHBOURS, borderValue=0)) == shapes.mass
    if not (cut & ending).any():
        return region
    return _grown(region, shapes.pixels(cut & ending) + 0.5 + corner)


def with_rim(region: DraftRegion, found: Segmentation, view: View) -> DraftRegion:
    """Grows a figure's outline to cover its own rules, and the ink just outside its edge."""
    if region.kind not in (Kind.PICTURE, Kind.DRAWING):
        return region
    region, size = _with_cut_shapes(region, view), view.size
    ink, rules = found.ink.mask, [r.outline for r in found.rules if _is_part(r, region, size)]
    if rules:
        region = _grown(region, *rules)
    reach = _around(region.outline, size * _CELL)
    box = Box.around(reach).within(ink.shape)
    if not box.area:
        return region
    rim, corner = np.zeros_like(ink[box.slices]), (box.left, box.top)
    fill(rim, reach - corner)
    fill(rim, region.outline - corner, 0)
    if (inked := cv2.findNonZero(rim & ink[box.slices])) is None:
        return region
    return _grown(region, inked.reshape(-1, 2) + 0.5 + corner)


def loose_ink(found: Segmentation, view: View) -> list[DraftRegion]:
    """Regions for all unclaimed ink: drawings that the network missed, frames, noise and the rest."""
    size, step = view.size, view.size * _CELL
    texts = [line.body() for line in found.lines]
    extra = [
        diagram
        for diagram in _diagrams(found.rules, size)
        if sum(text.share_in(diagram.box) * text.area for text in texts)
        < _LABELLED * diagram.box.area
    ]
    rest = _rest(found, found.figures + extra, view, step)
    extra += [DraftRegion(Kind.RULE, box.grown(1).corners) for box in found.leaders]
    extra += [DraftRegion(Kind.UNKNOWN, box.corners) for box in found.stamps]
    tables = [box.grown(2 * step) for box in found.grids + found.tabular]
    for reach in _REACHES:
        gathered = cv2.dilate(rest, np.ones((reach, reach), np.uint8))
        outside = gathered.copy() if tables else gathered
        for box in tables:
            fill(outside, box.corners / step, 0)
        if cv2.connectedComponents(outside)[0] <= _MOST_PATCHES:
            break
    for ys, xs in patches(gathered):
        inked = rest[ys, xs] > 0
        found_here = _classed(
            (np.column_stack([xs[inked], ys[inked]]) + 0.5) * step, texts, view, step
        )
        extra += [DraftRegion(Kind.NOISE, b.outline) if reach > _SHAPED else b for b in found_here]
    return extra


def leftovers(
    found: Segmentation, loose: list[DraftRegion], regions: list[DraftRegion], view: View
) -> list[DraftRegion]:
    """The rules and the `loose` regions that are not part of a figure or a table in `regions`."""
    size = view.size
    figures = [region for region in regions if region.kind is not Kind.TEXT]
    rules = [r for r in found.rules if not any(_is_part(r, figure, size) for figure in figures)]
    tables = [region.box.grown(2 * size * _CELL) for region in regions if region.kind is Kind.TABLE]
    return [
        region
        for region in _ruling(rules, [line.body() for line in found.lines], size) + loose
        if not any(region.box.share_in(box) == 1 for box in tables)
        and Box.around(view.to_source(region.outline)).within(view.source_shape).area
    ]
