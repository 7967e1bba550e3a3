"""The default method: lines from the network, made exact by the page's own ink."""

from dataclasses import replace

from persian_ocr.geometry import fill
from persian_ocr.layout.badges import with_badges
from persian_ocr.layout.claim import inked_strips
from persian_ocr.layout.figures import find_figures, outside, unclaimed, without_pictures
from persian_ocr.layout.ink import find_ink
from persian_ocr.layout.mend import mend
from persian_ocr.layout.parts import Segmentation
from persian_ocr.layout.rescue import rescue
from persian_ocr.layout.rules import find_rules
from persian_ocr.layout.survey import Survey
from persian_ocr.layout.table_finding import find_tables


def segment(found: Survey, threshold: str) -> Segmentation:
    threads, badges = with_badges(found.threads, found.view)
    size, found = found.view.size, replace(found, threads=threads)
    ink = find_ink(found.view, found.threads, threshold)
    for badge in badges:  # kept as a bitmap, whether or not it reads
        fill(ink.solid, badge.corners * ink.solid.shape[1] / ink.mask.shape[1])
    rules, letters = find_rules(ink.mask, found.threads, size)
    strips = inked_strips(without_pictures(letters, found), found.threads)
    figures = [
        figure
        for figure in find_figures(found, ink, strips)
        if not any(figure.box.share_in(badge.grown(size)) > 0.9 for badge in badges)
    ]
    boxes = [figure.box for figure in figures]
    rules = outside(rules, boxes, size / 3)
    tables = find_tables(
        found, [s for s in strips if not any(s.box.share_in(box) > 0.5 for box in boxes)], rules
    )
    # The labels of a large diagram can fall into rows and columns.
    tables = [table for table in tables if not any(table.box.share_in(box) > 0.35 for box in boxes)]
    strips += rescue(unclaimed(letters, strips), strips, boxes, size)
    return Segmentation(
        ink, mend(strips, rules, [table.box for table in tables]), figures + tables, rules
    )
