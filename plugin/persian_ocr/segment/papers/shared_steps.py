"""The cleaned page as connected components, and the steps that the published methods share."""

from dataclasses import dataclass, replace
from functools import cached_property

import cv2
import numpy as np

from persian_ocr.clean.lighting import ground
from persian_ocr.detect.line_path import LinePath
from persian_ocr.detect.tracing import with_settled_tilts
from persian_ocr.detect.upright import View
from persian_ocr.lines.ink import Ink, find_ink
from persian_ocr.lines.ownership import lines_with_ink
from persian_ocr.lines.rules import Rule, find_rules
from persian_ocr.page import Kind
from persian_ocr.raster.components import Components, find_components, patches, split_by
from persian_ocr.raster.geometry import Array, Box, Mask, Points, pooled
from persian_ocr.raster.grouping import connected, near_pairs
from persian_ocr.raster.quantiles import weighted_quantile
from persian_ocr.segment.figures import darker_than_paper, merged, outside, unassigned_ink
from persian_ocr.segment.grids import ruled_grids
from persian_ocr.segment.joining import whole_lines
from persian_ocr.segment.segmentation import DraftRegion, Segmentation

_SPECK = 0.07  # type sizes: a component with less area than a square of this side is a speck
_MARK = 0.33  # type sizes: the longer side of a dot or vowel
_TALLEST = 4.5  # type sizes: the letters of a banner headline
_BAR = (12, 2.5)  # type sizes across and down: a component larger both ways is no word
_TALL_LETTERS = 0.75  # the quantile of letters' heights that is measured
_LETTER_HEIGHT = 0.8  # what that quantile is in type sizes
_OTHER_SIZE = 1.35  # times the body size: a smaller measured size is within the error of measuring

_TABLE_RULE = 8  # type sizes: the shortest rule of a table
_ROW = 4  # type sizes: the largest distance between two of its rules
_SAME_LENGTH = 0.9  # two rules of a table overlap by this share of the longer
_LEAST_RULES = 3  # over the head, under it, and at the foot

_EDGE = 20  # grey levels of change in the ground: more than a tint's
_FIGURE_GAP = 0.6  # type sizes between the strokes of one figure
_LEAST_FIGURE = 2  # square type sizes: the least ink in a figure
_NARROWEST = 3  # type sizes: the shortest side of a figure
_LARGEST = 0.6  # share of the page: anything larger is its border or its background
_PICTURE_DENSITY = 0.4  # the dark share of its box, from the pyramid paper
_ON_FIGURE = 0.7  # a line with more than this share in a figure lies on it
_MOST_TEXT = 0.07  # a drawing with a larger share of text is a frame or a table
_DEBRIS = 4  # type sizes: shorter lines on a figure are its own strokes
_EDGE_SPAN = (5, 5)  # px of the reduced background over which that change is measured
_MOTTLE = (11, 11)  # px of it: the least extent of a mottled area, and its largest hole


@dataclass(frozen=True)
class CleanPage:
    view: View
    ink: Ink
    rules: list[Rule]
    mask: Mask  # the ink without its rules
    components: Components  # of that

    @cached_property
    def specks(self) -> Array:
        return self.components.mass < (_SPECK * self.view.size) ** 2

    @cached_property
    def huge(self) -> Array:
        width, height = self.components.boxes[:, 2:].T / self.view.size
        return (height > _TALLEST) | ((height > _BAR[1]) & (width > _BAR[0]))

    @cached_property
    def letters(self) -> Array:
        return (
            (self.components.boxes[:, 2:].max(1) > _MARK * self.view.size)
            & ~self.huge
            & ~self.specks
        )

    def grouped(self, group_of: Array) -> list[tuple[Array, Points]]:
        """The components and pixels of each group, given each component's group; 0 is none."""
        count = group_of.max() + 1
        groups = (
            split_by(group_of, np.arange(len(group_of)), count)[1:],
            split_by(group_of[self.components.labels], self.components.points, count)[1:],
        )
        return [(members, points) for members, points in zip(*groups, strict=True) if len(points)]

    def read_off(self, plane: Array, step: float) -> Array:
        """Each component's value in a map with cells `step` pixels wide."""
        values = np.zeros(len(self.components.mass), plane.dtype)
        xs, ys = (self.components.points / step).astype(int).T
        np.maximum.at(
            values,
            self.components.labels,
            plane[ys.clip(0, plane.shape[0] - 1), xs.clip(0, plane.shape[1] - 1)],
        )
        return values

    def size_of(self, members: Array) -> float:
        """The type size of some letters: the page's, unless they are clearly larger or smaller."""
        tall = (
            weighted_quantile(
                self.components.boxes[members, 3], self.components.mass[members], _TALL_LETTERS
            )
            / _LETTER_HEIGHT
        )
        return tall if tall > _OTHER_SIZE * self.view.size else self.view.size


def clean_page(view: View, threshold: str) -> CleanPage:
    """The page's ink, its rules, and the components of the rest."""
    ink = find_ink(view, [], threshold)
    rules, mask = find_rules(ink.mask, [], view.size)
    return CleanPage(view, ink, rules, mask, find_components(mask))


def _tables(rules: list[Rule], size: float) -> list[Box]:
    """Three or more level rules of one length, close under one another."""
    boxes = [rule.box for rule in rules if rule.level and rule.box.width > _TABLE_RULE * size]
    near = near_pairs([box.grown(0, _ROW / 2 * size) for box in boxes])
    links = [
        (i, j)
        for i, j in near
        if boxes[i].x_overlap(boxes[j]) > _SAME_LENGTH * max(boxes[i].width, boxes[j].width)
    ]
    return [
        Box.union(boxes[n] for n in group)
        for group in connected(len(boxes), links)
        if len(group) >= _LEAST_RULES
    ]


def _mottled(view: View) -> Mask:
    """Where the ground itself changes from place to place, as a photograph's does and a tint's does not."""
    paper = ground(view.gray, view.size)
    busy = (
        cv2.morphologyEx(paper, cv2.MORPH_GRADIENT, np.ones(_EDGE_SPAN, np.uint8)) > _EDGE
    ).view(np.uint8)
    side = np.ones(_MOTTLE, np.uint8)
    return cv2.morphologyEx(cv2.morphologyEx(busy, cv2.MORPH_CLOSE, side), cv2.MORPH_OPEN, side)


def _figures(page: CleanPage, rest: Mask, texts: list[Box]) -> list[DraftRegion]:
    """Large clusters of what is not text. The share of dark pixels tells a picture from a drawing."""
    size, gray = page.view.size, page.view.gray
    solid = page.ink.solid | _mottled(page.view)
    step = gray.shape[1] / solid.shape[1]
    side = np.ones((round(_FIGURE_GAP * size / step) | 1,) * 2, np.uint8)
    figures = []
    for ys, xs in patches(
        cv2.morphologyEx(pooled(rest, solid.shape) | solid, cv2.MORPH_CLOSE, side),
        int(_LEAST_FIGURE * (size / step) ** 2),
    ):
        box = Box.around(np.column_stack([xs, ys]) * step).grown(step).within(gray.shape)
        at_edge = box.grown(size / 2).within(gray.shape) != box.grown(size / 2)
        if (
            min(box.width, box.height) < _NARROWEST * size
            or at_edge
            or box.area > _LARGEST * gray.size
        ):
            continue
        dark = darker_than_paper(box, page.view).mean()
        if dark >= _PICTURE_DENSITY and len(xs) * step**2 > _PICTURE_DENSITY * box.area:
            figures.append(DraftRegion(Kind.PICTURE, box.corners))
        elif (
            sum(text.area for text in texts if text.share_in(box) > _ON_FIGURE)
            < _MOST_TEXT * box.area
        ):
            figures.append(DraftRegion(Kind.DRAWING, box.corners))
    return merged(figures, size)


def finish_segmentation(
    page: CleanPage, paths: list[LinePath], text_in_figures: bool = False
) -> Segmentation:
    """Give the lines their dots, split and join them, and class what is left."""
    lines, size = (
        lines_with_ink(find_components(page.mask), with_settled_tilts(paths)),
        page.view.size,
    )
    rest = unassigned_ink(page.ink.mask, lines)
    xs, ys = page.components.pixels(page.specks).T
    rest[ys, xs] = 0
    figures = _figures(page, rest, [line.body() for line in lines])
    boxes = [figure.box for figure in figures]
    least = _DEBRIS if text_in_figures else np.inf
    lines = [
        line
        for line in lines
        if line.extent.width > least * line.size
        or not any(line.box.share_in(box) > _ON_FIGURE for box in boxes)
    ]
    rules = outside(page.rules, boxes, size)
    grids = list(ruled_grids(lines, rules, size))
    found = Segmentation(page.ink, lines, figures, rules, grids=grids, tabular=_tables(rules, size))
    return replace(found, lines=whole_lines(lines, found.surroundings))
