"""Printed frames and grids, whose upright rules the network must not take for a gutter or an edge."""

from random import Random

import cv2
import numpy as np

from persian_ocr.raster.geometry import Box, Pixels
from scripts.pages import art, desks
from scripts.pages.sheet import Sheet


def _framed(rng: Random, page: Pixels) -> Pixels:
    height, width = page.shape[:2]
    left, right = (
        int(width * rng.choice((rng.uniform(0.02, 0.08), rng.uniform(0.03, 0.25)))) for _ in "ab"
    )
    top, bottom = (int(height * rng.uniform(0.015, 0.1)) for _ in "ab")
    box = Box(left, top, width - rng.choice((left, right)), height - bottom)
    framed, lines = np.full_like(page, 255), Sheet.blank(width, height)
    framed[box.slices] = cv2.resize(page, (box.width, box.height), interpolation=cv2.INTER_AREA)
    art.frame(rng, lines, box, rng.choice((6, 10, 20)), plain=rng.random() < 0.6)
    ink = rng.choice((np.zeros(3), np.zeros(3), desks.colour(rng, 40, 200)))
    return np.minimum(framed, np.maximum(lines.gray[..., None], ink.astype(np.uint8)))


def _gridded(rng: Random, page: Pixels) -> Pixels:
    """A table that fills the page, or that was cut out closely."""
    height, width = page.shape[:2]
    inset = rng.choice((0, rng.uniform(0, 0.04), rng.uniform(0.03, 0.18), rng.uniform(0.03, 0.18)))
    box = Box(0, 0, width, height).grown(-width * rng.uniform(inset, 0.2), -height * inset)
    xs = np.cumsum([0] + [rng.uniform(0.5, 2) for _ in range(rng.randint(1, 6))])
    xs = (box.left + xs * box.width / xs[-1]).astype(int).tolist()
    ys = np.linspace(box.top, box.bottom, rng.choice((3, 4, 5, 8, 14, 25))).astype(int).tolist()
    table, ink, stroke = (
        np.full_like(page, 255),
        (rng.choice((0, 0, 120)),) * 3,
        rng.choice((1, 1, 2, 3)),
    )
    table[box.slices] = page[box.slices]
    for x in xs:
        table[box.top : box.bottom, max(x - rng.randint(4, 25), 0) : x + rng.randint(3, 15)] = 255
    for x in xs:
        cv2.line(table, (x, box.top), (x, box.bottom), ink, stroke)
    for y in ys if rng.random() < 0.8 else (*ys[:2], ys[-1]):
        cv2.line(table, (box.left, y), (box.right, y), ink, stroke)
    return table


def ruled(rng: Random, page: Pixels, share: float) -> Pixels:
    """That share of pages get a frame or a grid."""
    return rng.choice((_framed, _gridded))(rng, page) if rng.random() < share else page
