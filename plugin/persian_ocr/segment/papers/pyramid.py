"""Broumandnia and Shanbehzadeh (2008): regions from the top of an image pyramid, then boxes.

Each region is levelled by itself, its components' boxes merge into lines, a profile test keeps the
lines that are text, and those merge into blocks. It fails where a space is wider than a gutter.
"""

from dataclasses import replace

import cv2
import numpy as np

from persian_ocr.detect.line_path import LinePath
from persian_ocr.detect.upright import View
from persian_ocr.raster.geometry import Array, Box, Points, halved
from persian_ocr.raster.grouping import connected, near_pairs
from persian_ocr.raster.quantiles import median
from persian_ocr.segment.papers.profiles import lines_in, pulses, skew, smoothed
from persian_ocr.segment.papers.shared_steps import CleanPage, clean_page, finish_segmentation
from persian_ocr.segment.segmentation import Segmentation

_TOP_CELL = 0.9  # type sizes, at most: the paper's "under 100 px a side", for A4 at 300 dpi
_WORD_GAP, _LINE_GAP = 0.85, 1.6  # type sizes
_SAME_LINE, _SAME_BLOCK = 0.4, 0.5  # shares of the smaller box that must overlap
_SIZE_OF_BOX = 0.8  # a large letter's type size is at least this share of its height
_ROW_PULSE = 0.3  # a pulse's threshold, as a share of half the darkest row; smoothing halves a peak
_COLUMN_PULSE = 0.01  # of the line's height: any ink at all
_ONE_WORD = 4  # type sizes: a line this short may have no gap
_LETTERS = (0.7, 0.3)  # type sizes above and below the baseline: a line's box
_MIDDLE = 0.2  # type sizes from the baseline up to the middle of the letters
_REACH = 0.6  # type sizes round that middle, whose ink is tested
_SMOOTHING = 5  # a line's row profile is blurred by a type size over this, so that dots merge in


def _regions(page: CleanPage) -> Array:
    """Each letter's region. As a component is in one region, none intrudes on another."""
    top, step = page.components.mask(page.letters), 1
    while 2 * step <= _TOP_CELL * page.view.size:
        top, step = halved(top), 2 * step
    return page.read_off(cv2.connectedComponents(top)[1], step) * page.letters


def _level_boxes(page: CleanPage, tilts: Array) -> list[Box]:
    """Each component's box, in its region's level frame."""
    angles, (xs, ys) = np.radians(tilts)[page.components.labels], page.components.points.T
    edges = np.full((4, len(tilts)), np.inf)
    for n, values in enumerate(
        (xs * np.cos(angles) - ys * np.sin(angles), xs * np.sin(angles) + ys * np.cos(angles))
    ):
        np.minimum.at(edges[n], page.components.labels, values)
        np.minimum.at(edges[n + 2], page.components.labels, -values - 1)
    edges = np.nan_to_num(edges * [[1], [1], [-1], [-1]], posinf=0, neginf=0)
    return [Box(*row) for row in edges.T.astype(int).tolist()]


def _is_text(points: Points, size: float) -> bool:
    """One pulse down the levelled line, and along it at least two, unless it is one short word."""
    columns, rows = (np.bincount((values - values.min()).astype(int)) for values in points.T)
    down = pulses(smoothed(rows, size / _SMOOTHING), _ROW_PULSE * rows.max() / 2)
    return down == 1 and (
        pulses(columns, _COLUMN_PULSE * len(rows)) >= 2 or len(columns) < _ONE_WORD * size
    )


def _into_blocks(paths: list[LinePath]) -> list[LinePath]:
    boxes = [Box.around(path.band(*_LETTERS)) for path in paths]
    near = near_pairs(
        [box.grown(0, _LINE_GAP / 2 * path.size) for box, path in zip(boxes, paths, strict=True)]
    )
    links = [
        (i, j)
        for i, j in near
        if boxes[i].x_overlap(boxes[j]) >= _SAME_BLOCK * min(boxes[i].width, boxes[j].width)
    ]
    return [
        replace(paths[n], block=block)
        for block, group in enumerate(connected(len(paths), links))
        for n in group
    ]


def _line_numbers(page: CleanPage, tilts: Array) -> Array:
    """Each letter's line, from 1, given each component's tilt."""
    letters, every = np.flatnonzero(page.letters), _level_boxes(page, tilts)
    boxes = [every[n] for n in letters]
    gaps = [_WORD_GAP * max(page.view.size, box.height * _SIZE_OF_BOX) for box in boxes]

    def one_line(i: int, j: int) -> bool:
        a, b = boxes[i], boxes[j]
        if tilts[letters[i]] != tilts[letters[j]]:  # of two regions: compare them as they lie
            a, b = on_page[i], on_page[j]
        return -a.x_overlap(b) < (gaps[i] + gaps[j]) / 2 and a.y_overlap(b) >= _SAME_LINE * min(
            a.height, b.height
        )

    on_page = [
        Box(x, y, x + width, y + height)
        for x, y, width, height in page.components.boxes[letters].tolist()
    ]
    near = near_pairs([box.grown(gap / 2, 0) for box, gap in zip(on_page, gaps, strict=True)])
    line_of = np.zeros(len(tilts), int)
    for number, group in enumerate(
        connected(len(letters), [pair for pair in near if one_line(*pair)]), 1
    ):
        line_of[letters[group]] = number
    return line_of


def segment(view: View, threshold: str) -> Segmentation:
    page = clean_page(view, threshold)
    tilts = np.zeros(len(page.components.mass))
    for members, points in page.grouped(_regions(page)):
        tilts[members] = skew(points, page.size_of(members))
    paths = []
    for members, points in page.grouped(_line_numbers(page, tilts)):
        tilt, size = median(tilts[members]), page.size_of(members)
        for path in lines_in(points, tilt, size):
            level = path.straighten(points.astype(float))
            if _is_text(level[(np.abs(level[:, 1] + _MIDDLE * size) < _REACH * size)], size):
                paths.append(path)
    return finish_segmentation(page, _into_blocks(paths))
