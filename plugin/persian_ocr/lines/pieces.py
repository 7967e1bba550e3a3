"""Cutting a line into pieces, and joining pieces into a line."""

from dataclasses import replace

import numpy as np

from persian_ocr.lines.rules import Rule
from persian_ocr.lines.text_line import TextLine
from persian_ocr.raster.geometry import Array, Points, Transform

# Lengths are in type sizes, unless a comment says otherwise.
# Share of a line's body height that a rule must cross; a shorter stroke is a letter.
_RULE_CROSSES = 0.8
_RULE_INSET = 0.25  # from the line's ends: a rule nearer than this only borders it
_HAS_COURSE = 3  # a piece this long contributes its baseline to the joined line
_STRAIGHT = 0.12  # a joined baseline that deviates less is made straight
_WORD_SHAPE = 2.5  # a line at least this much wider than high has a height that shows its type size
_SIZE_TO_INK = 1.15  # the type size is at most this many times that height
# But at least this share of the network's estimate, as a word may have no tall letter.
_MOST_SHRUNK = 0.6


def cut(line: TextLine, places: list[float]) -> list[TextLine]:
    """The pieces of a line, cut at those places along it."""
    if not places:
        return [line]
    part = np.searchsorted(sorted(places), line.path.straighten(line.ink + 0.5)[:, 0])
    stops = [line.extent.left, *sorted(places), line.extent.right]
    return [
        TextLine.of(line.path.part(stops[n], stops[n + 1]), line.ink[part == n])
        for n in np.flatnonzero(np.bincount(part))
    ]


def rules_across(line: TextLine, rules: list[Rule]) -> list[float]:
    """The places along a line where upright rules cross it."""
    body, inset = line.body(), _RULE_INSET * line.size
    xs = [
        rule.box.centre[0]
        for rule in rules
        if rule.upright
        and rule.box.y_overlap(body) > _RULE_CROSSES * body.height
        and body.left + inset < rule.box.centre[0] < body.right - inset
    ]
    return [float(line.path.straighten(np.array([x, body.centre[1]]))[0]) for x in xs]


def joined(parts: list[TextLine]) -> TextLine:
    """The pieces as one line, whose baseline runs through theirs."""
    main = max(parts, key=lambda line: line.extent.width)
    if len(parts) == 1:
        return main
    path = main.path
    long = [part.path for part in parts if part.extent.width > _HAS_COURSE * part.size]
    if len(long) > 1:
        long.sort(key=lambda course: float(path.straighten(course.middle)[0]))
        knots: Points = np.vstack([course.baseline for course in long])
        along: Array = path.straighten(knots)[:, 0]
        path = replace(path, baseline=knots[along >= np.maximum.accumulate(along)])
        if np.abs(Transform.turn(path.tilt)(knots - knots[0])[:, 1]).max() < _STRAIGHT * path.size:
            path = replace(path, baseline=path.baseline[[0, -1]])
    return TextLine.of(
        replace(
            path,
            doubtful=all(part.path.doubtful for part in parts),
            dotted=any(part.path.dotted for part in parts),
        ),
        np.vstack([part.ink for part in parts]),
    )


def fitted(line: TextLine) -> TextLine:
    """Limits a line's type size by its ink's height, since the network misjudges single words."""
    size = line.size
    if line.extent.width > _WORD_SHAPE * line.extent.height:
        size = min(size, _SIZE_TO_INK * line.extent.height)
    return replace(line, path=replace(line.path, size=max(size, _MOST_SHRUNK * line.size)))
