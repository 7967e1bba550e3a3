"""Seen and sheen as calligraphers write them and few faces do: one long stroke, with no teeth."""

from dataclasses import dataclass

import cv2
import numpy as np

from persian_ocr.raster.geometry import Box, Pixels

_BOWL = 0.58  # of the width of a final seen: its teeth lie to the right of this


@dataclass(frozen=True)
class Stroke:
    """How one hand writes it. Lengths are in ems."""

    length: float  # that is added to the teeth's
    sag: float  # of the stroke's middle
    rise: float  # of its start, where no letter joins it
    dotted: bool  # seen has three dots under it, to tell it from sheen


def toothless(
    glyph: Pixels, em: int, stroke: Stroke, opens: bool, closes: bool
) -> tuple[Pixels, int, int]:
    """Redraws a glyph as one stroke. Returns it, its added width and its added height in px.

    `opens` and `closes` say whether it starts or ends a run of joined letters. Its dots move to the
    middle of the stroke.
    """
    _, labels, stats, _ = cv2.connectedComponentsWithStats((glyph > 60).view(np.uint8))
    is_body = labels == 1 + stats[1:, 4].argmax()
    near = cv2.dilate(is_body.view(np.uint8), np.ones((3, 3), np.uint8))
    box, added, room = Box.of(is_body), round(stroke.length * em), em // 2
    start = box.left + round(_BOWL * box.width) if closes else box.left + 1
    teeth = is_body[:, start : box.right]
    foot = len(glyph) - teeth[::-1].argmax(0)
    nib = 2 * float(cv2.distanceTransform(is_body.view(np.uint8), cv2.DIST_L2, 3).max()) - 1
    # The stroke runs from where the next letter or the bowl begins to where the last one ends.
    first, last = (np.flatnonzero(teeth[:, x]).mean() for x in (0, -1))
    first = min(first, teeth[:, 0].argmax() + nib / 2)
    last = min(first, foot[-2:].mean()) - stroke.rise * em if opens else last
    along = np.linspace(0, 1, teeth.shape[1] + added)
    middle = first + (last - first) * along**2 + stroke.sag * em * 4 * along * (1 - along)
    half = nib / 2 * (1 - (0.65 if opens else 0.35) * along**3)

    result = np.zeros((len(glyph) + 2 * room, glyph.shape[1] + added), np.uint8)
    result[room:-room, : start + 1] = (glyph * near)[:, : start + 1]
    rows = np.arange(len(result))[:, None] - room
    drawn = (255 * (half + 0.5 - abs(rows - middle)).clip(0, 1)).astype(np.uint8)
    for part, place in (
        (drawn, result[:, start : start + len(along)]),
        (glyph * (1 - near), result[room:-room, added // 2 : added // 2 + glyph.shape[1]]),
    ):
        np.maximum(place, part, out=place)
    if stroke.dotted:
        x, y = start + len(along) / 2, room + middle[len(along) // 2] + 1.7 * nib
        for across, down in ((-0.55, 0), (0.55, 0), (0, 0.9)):
            centre = round(x + across * nib), round(y + down * nib)
            cv2.circle(result, centre, max(round(nib / 2.2), 1), (255,), -1, cv2.LINE_AA)
    return result, added, room
