"""The default method: lines from the network, made exact by the page's own ink."""

from dataclasses import replace

import numpy as np

from persian_ocr.detect.line_path import LinePath
from persian_ocr.detect.upright import Detection
from persian_ocr.lines.badges import with_badges
from persian_ocr.lines.colour import with_colour
from persian_ocr.lines.dot_rows import DotRow, find_dot_rows, with_dot_rows
from persian_ocr.lines.ink import Ink, find_ink
from persian_ocr.lines.kashida import across_kashidas
from persian_ocr.lines.outlined import with_solid_letters
from persian_ocr.lines.ownership import lines_with_ink
from persian_ocr.lines.reversed_words import with_dark_words
from persian_ocr.lines.rules import Rule, faint_grids, find_rules
from persian_ocr.lines.strays import in_rows, stray_lines
from persian_ocr.lines.tone import with_tone
from persian_ocr.raster.components import Components, find_components
from persian_ocr.raster.geometry import Box, Mask, fill
from persian_ocr.segment.figures import find_figures, outside, unassigned_ink, without_pictures
from persian_ocr.segment.formulas import find_formulas
from persian_ocr.segment.grids import ruled_grids, seen_tables
from persian_ocr.segment.joining import whole_lines
from persian_ocr.segment.segmentation import Segmentation

_BADGE = 0.9  # a figure or a rule with more than this share on a badge or a stamp is part of it
_FIGURE_RIM = 1 / 3  # type sizes by which a figure's strokes may stick out of its box


def _letters(
    found: Detection, ink: Ink, components: Components
) -> tuple[list[LinePath], list[Rule], list[Box], Mask]:
    """Separates rules and loose rows of dots from the text.

    Returns the updated paths, the rules, the boxes of those rows, and the ink that lines may own.
    """
    size = found.view.size
    rows = find_dot_rows(ink.mask, components, size)
    paths, loose = with_dot_rows(found.paths, rows, components, size)

    def dots_of(some: list[DotRow]) -> Mask:
        labels = [label for row in some for label in row.dots]
        return components.mask(np.isin(np.arange(len(components.mass)), labels))

    undotted = ink.mask & ~dots_of(rows) if rows else ink.mask  # close dots would pass for a rule
    rules, letters = find_rules(undotted, paths, size)
    if (joined := across_kashidas(paths, rules, undotted)) != paths:
        rules, letters = find_rules(undotted, joined, size)
    if in_lines := [row for row in rows if not any(row is dotted for dotted in loose)]:
        letters = letters | dots_of(in_lines)
    rules += faint_grids(ink.flat, ink.mask, size)
    return joined, rules, [row.box for row in loose], letters


def traced(found: Detection, threshold: str) -> Segmentation:
    """The segmentation before lines are split at gutters and joined across wide spaces."""
    scanned = found.view.gray
    view, paths, stamps = with_colour(found.view, found.paths)
    view, paths = with_dark_words(*with_solid_letters(view, paths))
    paths, badges = with_badges(paths, view)
    size, found = view.size, replace(found, view=view, paths=paths)
    ink = find_ink(view, paths, threshold)
    coarseness = ink.mask.shape[1] / ink.solid.shape[1]
    for badge in badges:  # kept as a bitmap, whether or not it reads
        fill(ink.solid, badge.grown(coarseness).corners / coarseness)
    components = find_components(ink.mask)
    paths, rules, leaders, letters = _letters(found, ink, components)
    # The sides of a stamp's ring are straight enough to pass for rules, which would cut its lines.
    rules = [rule for rule in rules if not any(rule.box.share_in(box) > _BADGE for box in stamps)]
    found = replace(found, paths=paths)
    ownable = without_pictures(letters, found)
    lines = lines_with_ink(components if ownable is ink.mask else find_components(ownable), paths)
    figures = [
        figure
        for figure in find_figures(found, ink, lines, rules)
        if not any(figure.box.share_in(badge.grown(size)) > _BADGE for badge in badges)
    ]
    boxes = [figure.box for figure in figures]
    formulas = [
        formula
        for formula in find_formulas(found, ink.mask, lines)
        if not any(formula.box.mostly_in(box) for box in boxes)
    ]
    rules = outside(rules, boxes + [formula.box for formula in formulas], size * _FIGURE_RIM)
    clear = [line for line in lines if not any(line.box.mostly_in(box) for box in boxes)]
    grids, tabular = list(ruled_grids(clear, rules, size)), seen_tables(found)
    lines += stray_lines(unassigned_ink(letters, lines), lines, boxes, grids + tabular, size)
    lines = [with_tone(line, scanned) for line in lines]
    return Segmentation(ink, lines, figures + formulas, rules, leaders, stamps, grids, tabular)


def completed(found: Segmentation) -> Segmentation:
    lines = whole_lines(found.lines, found.surroundings)
    return replace(found, lines=in_rows(lines, found.grids + found.tabular))


def segment(found: Detection, threshold: str) -> Segmentation:
    return completed(traced(found, threshold))
