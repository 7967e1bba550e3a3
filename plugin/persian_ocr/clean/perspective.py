"""A photographed sheet: where it lies on the desk, and the map that makes it flat and square.

The sheet's four edges give the whole correction. Where they are out of view, lines of text that
run together give that part of it which matters for reading.
"""

import cv2
import numpy as np

from persian_ocr.clean.lighting import reduced
from persian_ocr.raster.geometry import Array, Pixels, Points, bounds

_SIDE = 320  # px: the longer side of the picture in which the sheet is sought
_DESK = 0.06  # of the picture: a scan has less that is dark
_SMALLEST = 0.2  # of the picture: the sheet
_QUADRILATERAL = 0.95  # of the sheet's area: what four straight edges must hold
_KEYSTONE = 0.03  # opposite edges differ in length by more than this share in a photograph
_INSET = 0.006  # of its size, taken off all round so that no desk shows
_LINES = 6  # long ones, to see them run together
_FAN = 3.5  # degrees from the first to the last
_FIT = 0.2  # the scatter about an even fan, over that
_GRADUAL = 0.5  # of the fan's rate: what must show between neighbouring lines


def _corners(outline: Array) -> Points | None:
    """Clockwise from the top left."""
    hull = cv2.convexHull(outline)
    corners = cv2.approxPolyN(hull, 4).reshape(-1, 2) if len(hull) > 4 else hull.reshape(-1, 2)
    if len(corners) != 4 or cv2.contourArea(outline) < _QUADRILATERAL * cv2.contourArea(corners):
        return None
    x, y = (corners - corners.mean(0)).T
    ordered = corners[np.argsort(np.arctan2(y, x))] + 0.5
    return np.roll(ordered, -int(ordered.sum(1).argmin()), 0)


def find_sheet(gray: Pixels) -> Points | None:
    """The corners of a light sheet that is seen in perspective on a darker ground."""
    step = max(max(gray.shape) // (2 * _SIDE), 1)
    small = reduced(gray[::step, ::step], min(_SIDE * step / max(gray.shape), 1))
    paper = cv2.morphologyEx(small, cv2.MORPH_CLOSE, np.ones((5, 5), np.uint8))
    _, light = cv2.threshold(paper, 0, 1, cv2.THRESH_OTSU)
    light = cv2.morphologyEx(light, cv2.MORPH_OPEN, np.ones((7, 7), np.uint8))
    outlines = cv2.findContours(light, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    outline = max(outlines, key=cv2.contourArea, default=None)
    if outline is None or not _SMALLEST < cv2.contourArea(outline) / small.size < 1 - _DESK:
        return None
    if (corners := _corners(outline)) is None:
        return None
    # An edge of the picture is no edge of the sheet, and says nothing of its shape.
    middles = (corners + np.roll(corners, -1, 0)) / 2
    if (np.minimum(middles, np.array(small.shape[::-1]) - middles) < 3).any():
        return None
    sides = np.hypot(*(np.roll(corners, -1, 0) - corners).T)
    if np.abs(np.log(sides[:2] / sides[2:])).max() < _KEYSTONE:
        return None
    return np.asarray(
        (corners + (corners.mean(0) - corners) * 2 * _INSET) * gray.shape[1] / small.shape[1]
    )


def fanned(baselines: list[Points], shape: tuple[int, ...]) -> Points | None:
    """Four corners that hold the whole picture, and whose top and bottom run with the lines there."""
    if len(baselines) < _LINES:
        return None
    ends = np.array([(baseline[0], baseline[-1]) for baseline in baselines])
    (x0, y0), (x1, y1) = ends.transpose(1, 2, 0)
    if (np.abs(y1 - y0) > 0.6 * np.abs(x1 - x0)).any():
        return None
    slopes, half = (y1 - y0) / (x1 - x0), shape[1] / 2
    heights = y0 + slopes * (half - x0)
    if np.ptp(heights) < shape[0] / 4:
        return None
    rate, first = np.polyfit(heights, slopes, 1)
    fan, scatter = abs(rate) * np.ptp(heights), np.std(slopes - first - rate * heights)
    if np.degrees(fan) < _FAN or scatter > _FIT * fan or abs(rate) * half > 0.4:
        return None
    # Pasted clippings may fan out too, but by steps: within each, the lines are parallel.
    order = np.argsort(heights)
    rises, drops = (values[order[2:]] - values[order[:-2]] for values in (slopes, heights))
    if np.median(rises / np.maximum(drops, 1)) / rate < _GRADUAL:
        return None
    xs, ys = bounds(shape).T
    through = (ys - first * (xs - half)) / (1 + rate * (xs - half))
    ends = np.array([through.min()] * 2 + [through.max()] * 2)
    return np.column_stack([xs, ends + (first + rate * ends) * (xs - half)])


def flattening(corners: Points) -> tuple[Array, tuple[int, int]]:
    """The homography that takes the corners to those of an array, and that array's shape."""
    sides = np.hypot(*(np.roll(corners, -1, 0) - corners).T)
    shape = round(sides[1::2].mean()), round(sides[::2].mean())
    return cv2.getPerspectiveTransform(
        corners.astype(np.float32), bounds(shape).astype(np.float32)
    ), shape
