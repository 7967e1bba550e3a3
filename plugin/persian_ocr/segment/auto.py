"""The default method: lines from the network, made exact by the page's own ink."""

from dataclasses import replace

from persian_ocr.detect.upright import Detection
from persian_ocr.lines.badges import with_badges
from persian_ocr.lines.ink import find_ink
from persian_ocr.lines.kashida import across_kashidas
from persian_ocr.lines.ownership import lines_with_ink
from persian_ocr.lines.rules import find_rules
from persian_ocr.lines.split_and_join import split_and_join
from persian_ocr.lines.strays import stray_lines
from persian_ocr.raster.geometry import fill
from persian_ocr.segment.figures import find_figures, outside, unassigned_ink, without_pictures
from persian_ocr.segment.segmentation import Segmentation
from persian_ocr.segment.tables import find_tables

_BADGE = 0.9  # of a figure: with more on a badge, it is that badge
_FIGURE_RIM = 3  # a figure's strokes reach up to a type size over this beyond its box
_LABELS = 0.35  # of a table: with more on a figure, it is a diagram's labels in rows and columns


def segment(found: Detection, threshold: str) -> Segmentation:
    paths, badges = with_badges(found.paths, found.view)
    size, found = found.view.size, replace(found, paths=paths)
    ink = find_ink(found.view, found.paths, threshold)
    for badge in badges:  # kept as a bitmap, whether or not it reads
        fill(ink.solid, badge.corners * ink.solid.shape[1] / ink.mask.shape[1])
    rules, letters = find_rules(ink.mask, found.paths, size)
    if (paths := across_kashidas(found.paths, rules, ink.mask)) != found.paths:
        found = replace(found, paths=paths)
        rules, letters = find_rules(ink.mask, paths, size)
    lines = lines_with_ink(without_pictures(letters, found), found.paths)
    figures = [
        figure
        for figure in find_figures(found, ink, lines)
        if not any(figure.box.share_in(badge.grown(size)) > _BADGE for badge in badges)
    ]
    boxes = [figure.box for figure in figures]
    rules = outside(rules, boxes, size / _FIGURE_RIM)
    clear = [line for line in lines if not any(line.box.share_in(box) > 0.5 for box in boxes)]
    tables = [
        table
        for table in find_tables(found, clear, rules)
        if not any(table.box.share_in(box) > _LABELS for box in boxes)
    ]
    lines += stray_lines(unassigned_ink(letters, lines), lines, boxes, size)
    lines = split_and_join(lines, rules, [table.box for table in tables])
    return Segmentation(ink, lines, figures + tables, rules)
