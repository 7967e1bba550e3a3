"""Lines whose place is given: by a corrected layout, or by "this image is one line"."""

from dataclasses import replace

import cv2
import numpy as np

from persian_ocr.detect.line_path import LinePath, tilt_between
from persian_ocr.detect.tracing import axis_tilt
from persian_ocr.detect.upright import Detection, View
from persian_ocr.lines.ink import Ink, find_ink
from persian_ocr.lines.ownership import assign_ink
from persian_ocr.lines.rules import find_rules
from persian_ocr.lines.text_line import TextLine
from persian_ocr.page import Line
from persian_ocr.raster.components import find_components
from persian_ocr.raster.geometry import Box, Pixels, Transform, contains, fill
from persian_ocr.raster.grouping import runs
from persian_ocr.segment.segmentation import Segmentation

_MIDDLE = 0.2  # type sizes above the baseline: a height that any line's outline holds
_LEAST_OUTLINE = 8  # px high: less says nothing of the type size
# The type size, as a share of the height of an outline drawn with a baseline.
_SIZE_IN_OUTLINE = 0.7
_SIZE_IN_BOX = 0.75  # the same, for an outline with no baseline
_BASELINE = 0.65  # where a baseline lies, as a share of its line's height from the top
# A baseline with less than this share of the height under it is just the outline's edge.
_FOOT = 0.1
_ROWS = 3  # an outline that holds this many rows is no line; a generous one may hold two
_OTHER_ROW = 0.6  # type sizes between baselines: less is the same row
_SMALLEST_TYPE = 4  # px
_HAS_AXIS = 3  # type sizes: a shorter outline shows no tilt
_BARE_BASELINE = 0.4  # type sizes: an outline no higher than this was not drawn round the letters
# If a smaller share of a one-line image is light, its letters are the light part.
_LIGHT_SHARE = 0.4
# How high an image's ink is, in type sizes, and where its baseline lies as a share of that: for a
# line with dots and marks, for one without, and for digits.
FITS = ((1.2, _BASELINE), (0.95, 0.68), (0.62, 1))


def _seen_in(line: Line, detection: Detection) -> list[LinePath]:
    """The network's lines that lie in a given one, the longest first."""
    outline = detection.view.to_source.inverse(line.outline)
    inside = [p for p in detection.paths if contains(outline, p.band(_MIDDLE, -_MIDDLE).mean(0))]
    return sorted(inside, key=lambda path: -path.length)


def spans_rows(line: Line, detection: Detection) -> bool:
    """Whether the outline holds several rows of text. Some programs export all lines like that."""
    seen = [path for path in _seen_in(line, detection) if not path.doubtful]
    if len(seen) < _ROWS:
        return False
    heights = seen[0].straighten(np.array([path.middle for path in seen]))[:, 1]
    return len(runs([(y, y) for y in heights.tolist()], _OTHER_ROW * seen[0].size)) >= _ROWS


def _on_baseline(path: LinePath, like: LinePath) -> LinePath:
    """Moves a given baseline to the one we found. Some editors draw theirs under the descenders."""
    drop = float(path.straighten(like.bend((sum(like.span) / 2, 0)))[1])
    moved = path.baseline + Transform.turn(-path.tilt)((0, drop))
    return replace(path, baseline=moved, size=like.size, light=like.light)


def _given_path(line: Line, detection: Detection) -> LinePath:
    """Along the given baseline, with the height, size and polarity of what the network saw there."""
    to_view = detection.view.to_source.inverse
    outline, like = to_view(line.outline), next(iter(_seen_in(line, detection)), None)
    if len(set(line.baseline)) >= 2:
        path = LinePath(to_view(line.baseline), detection.view.size)
        # Some editors draw a baseline in the direction of reading.
        if tilt_between(path.tilt, like.tilt if like else 0) > 90:
            path = replace(path, baseline=path.baseline[::-1])
        across = path.straighten(outline)[:, 1]
        height = float(np.ptp(across))
        if like or height <= _LEAST_OUTLINE:
            return _on_baseline(path, like) if like else path
        if across.max() > _FOOT * height:
            return replace(path, size=_SIZE_IN_OUTLINE * height)
    long = Box.around(outline).width > _HAS_AXIS * detection.view.size
    evenly = np.full(len(outline), 1 / len(outline))
    tilt = like.tilt if like else axis_tilt(outline, evenly) if long else 0
    box = Box.around(Transform.turn(tilt)(outline))
    if like:
        return replace(like.part(box.left, box.right), doubtful=False)
    return LinePath.straight(
        tilt,
        box.left,
        box.right,
        box.top + _BASELINE * box.height,
        max(_SIZE_IN_BOX * box.height, _SMALLEST_TYPE),
    )


def given_lines(
    lines: list[Line], detection: Detection, threshold: str
) -> tuple[Ink, list[TextLine | None]]:
    """For each line, the ink that is its own and lies in its outline; None where there is none."""
    paths = [_given_path(line, detection) for line in lines]
    ink = find_ink(detection.view, paths, threshold)
    owned = assign_ink(find_components(find_rules(ink.mask, paths, detection.view.size)[1]), paths)
    inked: list[TextLine | None] = []
    for line, path, points in zip(lines, paths, owned, strict=True):
        outline = detection.view.to_source.inverse(line.outline)
        if np.ptp(path.straighten(outline)[:, 1]) > _BARE_BASELINE * path.size:
            box, reach = Box.around(outline).grown(path.size), round(path.size / 2) | 1
            mask = np.zeros((box.height, box.width), np.uint8)
            fill(mask, outline - (box.left, box.top))
            xs, ys = (points - (box.left, box.top)).clip(0, (box.width - 1, box.height - 1)).T
            points = points[cv2.dilate(mask, np.ones((reach, 5), np.uint8))[ys, xs] > 0]
        inked.append(TextLine.of(path, points) if len(points) else None)
    return ink, inked


def one_line(
    gray: Pixels, threshold: str, fit: tuple[float, float] = FITS[0]
) -> tuple[Detection, Segmentation]:
    """The whole image as a single level line."""
    level, _ = cv2.threshold(gray, 0, 1, cv2.THRESH_OTSU)
    light = bool((gray > level).mean() < _LIGHT_SHARE)
    box = (
        Box.of(gray > level if light else gray <= level)
        if gray.min() < gray.max()
        else Box(0, 0, 0, 0)
    )
    view = View(gray, max(box.height / fit[0], _LEAST_OUTLINE), 0, Transform(), gray.shape)
    path = replace(
        LinePath.straight(0, box.left, box.right, box.top + fit[1] * box.height, view.size),
        light=light,
    )
    ink = find_ink(
        replace(view, gray=255 - gray if light else gray), [replace(path, light=False)], threshold
    )
    points = cv2.findNonZero(ink.mask)
    lines = [] if points is None else [TextLine.of(path, points.reshape(-1, 2))]
    return Detection(view, [path], np.zeros((4, 1, 1), np.float32), max(gray.shape)), Segmentation(
        ink, lines, []
    )
