"""Alshameri, Abdou and Mostafa (2012): run-length smearing and an SVM, combined.

Smearing splits lines and misses titles; widened components merge lines. Where one has merged lines
that the other keeps apart they are ANDed, and elsewhere ORed. What is still merged is split at the
valleys of its profile. Both work along the page's axes, so it fails on local skew.
"""

import cv2
import numpy as np

from persian_ocr.detect.upright import View
from persian_ocr.raster.geometry import Array, Mask, halved
from persian_ocr.raster.quantiles import weighted_quantile
from persian_ocr.segment.papers import patterns
from persian_ocr.segment.papers.profiles import lines_in
from persian_ocr.segment.papers.shared_steps import CleanPage, clean_page, finish_segmentation
from persian_ocr.segment.segmentation import Segmentation

_ACROSS, _DOWN = 3.3, 4.4  # type sizes: the paper's 150 and 200 px
_WORD_GAP = 0.8  # type sizes
_RUN_LIMIT, _HEIGHT_LIMIT = 2, 2  # the paper's C1 and C2
_TALLEST_LETTER = 4  # type sizes: a taller component is a figure, and is not widened
_LINE = 3  # type sizes: a shorter piece may be a row of dots
_AGREED = 0.25  # the two results must share this much of a block, or their AND would lose its text
_OWN_REACH = 3  # a tall letter is widened by at least its height over this


def _smeared(mask: Mask, across: float, down: float) -> Mask:
    """Fills white runs up to that length that have ink at both ends."""
    kernel = np.ones((round(down) | 1, round(across) | 1), np.uint8)
    padded = np.pad(mask, [(n, n) for n in kernel.shape])
    return cv2.morphologyEx(padded, cv2.MORPH_CLOSE, kernel)[
        kernel.shape[0] : -kernel.shape[0], kernel.shape[1] : -kernel.shape[1]
    ]


def _by_rules(half: Mask, size: float) -> Mask:
    """The smeared blocks whose height and mean black run are those of text."""
    both = _smeared(half, _ACROSS * size, 1) & _smeared(half, 1, _DOWN * size)
    count, labels, stats, _ = cv2.connectedComponentsWithStats(_smeared(both, _WORD_GAP * size, 1))
    black = np.bincount(labels[half > 0], minlength=count)
    transitions = np.bincount(labels[:, 1:][half[:, 1:] > half[:, :-1]], minlength=count)
    run, height, width = (
        black / np.maximum(transitions, 1),
        stats[:, 3],
        stats[:, 2] * (np.arange(count) > 0),
    )
    if count == 1:
        return both
    text = (
        (run < _RUN_LIMIT * weighted_quantile(run, width))
        & (height < _HEIGHT_LIMIT * weighted_quantile(height, width))
        & (width > 0)
    )
    return text.view(np.uint8)[labels]


def widened_blocks(page: CleanPage) -> tuple[int, Array]:
    """At half scale: boxes widened by the mean height of letters, merged where they overlap."""
    canvas = np.zeros(halved(page.mask).shape, np.uint8)
    chosen = page.components.boxes[page.letters | page.huge]
    extra = round(float(chosen[:, 3].clip(0, page.view.size).mean()) / 2) if len(chosen) else 0
    for x, y, width, height in chosen.tolist():
        reach = max(extra, height // _OWN_REACH) if height < _TALLEST_LETTER * page.view.size else 0
        canvas[
            y // 2 : (y + height + 1) // 2, max(x - reach, 0) // 2 : (x + width + reach + 1) // 2
        ] = 1
    count, labels = cv2.connectedComponents(canvas, connectivity=4)
    return count - 1, labels


def block_histograms(page: CleanPage) -> tuple[Array, Array]:
    """The widened blocks at half scale, and their patterns."""
    count, labels = widened_blocks(page)
    full = np.repeat(np.repeat(labels, 2, 0), 2, 1)[: page.mask.shape[0], : page.mask.shape[1]]
    return labels, patterns.histograms(page.mask, full, count)


def _combined(smeared: Mask, widened: Mask, size: float) -> Array:
    """Labelled blocks: the AND of the two where their OR holds several lines, and else the OR."""
    count, labels, stats, _ = cv2.connectedComponentsWithStats(smeared | widened, connectivity=4)
    both = smeared & widened
    _, inner, parts, centres = cv2.connectedComponentsWithStats(both, connectivity=4)
    outer = np.zeros(len(parts), int)
    outer[inner[both > 0]] = labels[both > 0]
    lines = (parts[:, 2] > _LINE * size) & (outer > 0)
    low, high = np.full(count, np.inf), np.full(count, -np.inf)
    np.minimum.at(low, outer[lines], centres[lines, 1])
    np.maximum.at(high, outer[lines], centres[lines, 1])
    agreed = np.bincount(labels[both > 0], minlength=count) > _AGREED * stats[:, 4]
    stacked = (high - low > size) & agreed
    return cv2.connectedComponents(
        np.where(stacked[labels], both, smeared | widened), connectivity=4
    )[1]


def segment(view: View, threshold: str) -> Segmentation:
    page = clean_page(view, threshold)
    clean = page.components.mask(~page.specks)
    labels, shares = block_histograms(page)
    widened = np.append(False, patterns.look_like_text(shares)).view(np.uint8)[labels]
    blocks = _combined(_by_rules(halved(clean), view.size / 2), widened, view.size / 2)
    noise = float(page.components.mass[page.specks].sum() / page.mask.size)
    groups = page.grouped(page.read_off(blocks, 2) * page.letters)
    return finish_segmentation(
        page,
        [
            path
            for members, points in groups
            for path in lines_in(points, 0, page.size_of(members), noise)
        ],
    )
