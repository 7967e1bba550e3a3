"""The cleaned page as connected components, and the steps that the published methods share."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from persian_ocr.averages import weighted_quantile
from persian_ocr.blots import Blots, find_blots, patches, split_by
from persian_ocr.clean.lighting import ground
from persian_ocr.geometry import Array, Box, Mask, Points, pooled
from persian_ocr.layout.claim import inked_strips
from persian_ocr.layout.figures import darker_than_paper, merged, outside, unclaimed
from persian_ocr.layout.grouping import connected, near_pairs
from persian_ocr.layout.ink import Ink, find_ink
from persian_ocr.layout.mend import mend
from persian_ocr.layout.parts import Block, Segmentation
from persian_ocr.layout.rules import Rule, find_rules
from persian_ocr.layout.survey import View
from persian_ocr.layout.thread import Thread
from persian_ocr.layout.tracing import with_settled_tilts
from persian_ocr.page import Kind

_SPECK = 0.07  # type sizes: the side of its area
_MARK = 0.33  # type sizes: the longer side of a dot or vowel
_TALLEST = 4.5  # type sizes: the letters of a banner headline
_PICTURE_DENSITY = 0.4


@dataclass(frozen=True)
class Components:
    view: View
    ink: Ink
    rules: list[Rule]
    mask: Mask  # the ink without its rules
    blots: Blots  # of that

    @cached_property
    def specks(self) -> Array:
        return self.blots.mass < (_SPECK * self.view.size) ** 2

    @cached_property
    def huge(self) -> Array:
        width, height = self.blots.boxes[:, 2:].T / self.view.size
        return (height > _TALLEST) | ((height > 2.5) & (width > 12))

    @cached_property
    def letters(self) -> Array:
        return (self.blots.boxes[:, 2:].max(1) > _MARK * self.view.size) & ~self.huge & ~self.specks

    def grouped(self, group_of: Array) -> list[tuple[Array, Points]]:
        """The components and pixels of each group, given each component's group; 0 is none."""
        count = group_of.max() + 1
        groups = (
            split_by(group_of, np.arange(len(group_of)), count)[1:],
            split_by(group_of[self.blots.labels], self.blots.points, count)[1:],
        )
        return [(own, points) for own, points in zip(*groups, strict=True) if len(points)]

    def read_off(self, plane: Array, step: float) -> Array:
        """Each component's value in a map with cells `step` pixels wide."""
        values = np.zeros(len(self.blots.mass), plane.dtype)
        xs, ys = (self.blots.points / step).astype(int).T
        np.maximum.at(
            values,
            self.blots.labels,
            plane[ys.clip(0, plane.shape[0] - 1), xs.clip(0, plane.shape[1] - 1)],
        )
        return values

    def size_of(self, own: Array) -> float:
        """The type size of some letters: the page's, unless they are clearly larger or smaller."""
        tall = weighted_quantile(self.blots.boxes[own, 3], self.blots.mass[own], 0.75) / 0.8
        return tall if tall > 1.35 * self.view.size else self.view.size


def components(view: View, threshold: str) -> Components:
    ink = find_ink(view, [], threshold)
    rules, mask = find_rules(ink.mask, [], view.size)
    return Components(view, ink, rules, mask, find_blots(mask))


def _tables(rules: list[Rule], size: float) -> list[Block]:
    """Three or more level rules of one length, close under one another."""
    boxes = [rule.box for rule in rules if rule.level and rule.box.width > 8 * size]
    near = near_pairs([box.grown(0, 2 * size) for box in boxes])
    links = [
        (i, j)
        for i, j in near
        if boxes[i].x_overlap(boxes[j]) > 0.9 * max(boxes[i].width, boxes[j].width)
    ]
    return [
        Block(Kind.TABLE, Box.union(boxes[n] for n in group).corners)
        for group in connected(len(boxes), links)
        if len(group) >= 3
    ]


def _mottled(view: View) -> Mask:
    """Where the ground itself changes from place to place, as a photograph's does and a tint's does not."""
    paper = ground(view.gray, view.size)
    busy = (cv2.morphologyEx(paper, cv2.MORPH_GRADIENT, np.ones((5, 5), np.uint8)) > 20).view(
        np.uint8
    )
    side = np.ones((11, 11), np.uint8)
    return cv2.morphologyEx(cv2.morphologyEx(busy, cv2.MORPH_CLOSE, side), cv2.MORPH_OPEN, side)


def _figures(page: Components, rest: Mask, texts: list[Box]) -> list[Block]:
    """Large clusters of what is not text. The share of dark pixels tells a picture from a drawing."""
    size, gray = page.view.size, page.view.gray
    solid = page.ink.solid | _mottled(page.view)
    step = gray.shape[1] / solid.shape[1]
    side = np.ones((round(0.6 * size / step) | 1,) * 2, np.uint8)
    blocks = []
    for ys, xs in patches(
        cv2.morphologyEx(pooled(rest, solid.shape) | solid, cv2.MORPH_CLOSE, side),
        int(2 * (size / step) ** 2),
    ):
        box = Box.around(np.column_stack([xs, ys]) * step).grown(step).within(gray.shape)
        at_edge = box.grown(size / 2).within(gray.shape) != box.grown(size / 2)
        if min(box.width, box.height) < 3 * size or at_edge or box.area > 0.6 * gray.size:
            continue
        dark = darker_than_paper(box, page.view).mean()
        if dark >= _PICTURE_DENSITY and len(xs) * step**2 > _PICTURE_DENSITY * box.area:
            blocks.append(Block(Kind.PICTURE, box.corners))
        # With more text in it, it is a frame or a table.
        elif sum(text.area for text in texts if text.share_in(box) > 0.7) < 0.07 * box.area:
            blocks.append(Block(Kind.DRAWING, box.corners))
    return merged(blocks, size)


def conclude(
    page: Components, threads: list[Thread], text_in_figures: bool = False
) -> Segmentation:
    """Give the lines their dots, mend them at wide spaces and gutters, and class what is left."""
    strips, size = inked_strips(page.mask, with_settled_tilts(threads)), page.view.size
    rest = unclaimed(page.ink.mask, strips)
    xs, ys = page.blots.pixels(page.specks).T
    rest[ys, xs] = 0
    figures = _figures(page, rest, [strip.body() for strip in strips])
    boxes = [figure.box for figure in figures]
    least = 4 if text_in_figures else np.inf  # type sizes: shorter lines on a figure are its debris
    strips = [
        s
        for s in strips
        if s.extent.width > least * s.size or not any(s.box.share_in(box) > 0.7 for box in boxes)
    ]
    rules = outside(page.rules, boxes, size)
    tables = _tables(rules, size)
    return Segmentation(
        page.ink, mend(strips, rules, [table.box for table in tables]), figures + tables, rules
    )
