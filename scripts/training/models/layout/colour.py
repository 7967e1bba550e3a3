"""Colour for a generated page, which is drawn in grey. Images here are YCrCb."""

from random import Random

import cv2
import numpy as np

from persian_ocr.page import Kind
from persian_ocr.raster.geometry import Array, Box, Pixels, fill
from scripts.pages import art
from scripts.pages.sheet import Sheet


def _hue(rng: Random, least: float, most: float) -> Array:
    angle = rng.uniform(0, 2 * np.pi)
    return rng.uniform(least, most) * np.array([np.cos(angle), np.sin(angle)], np.float32)


def _recolour(rng: Random, part: Array, inside: Array, light: bool) -> None:
    """Coloured letters; or letters and ground of two colours, which may be equally bright."""
    low, high = np.quantile(part[..., 0][inside], (0.02, 0.98))
    if high - low < 60:
        return
    ground = ((part[..., :1] - low) / (high - low)).clip(0, 1)
    ground = 1 - ground if light else ground
    ink, paper = _hue(rng, 35, 80), _hue(rng, 0, 20)
    if rng.random() < 0.5:
        part[..., 1:][inside] += (ink * (1 - ground))[inside]
        return
    paper -= ink * rng.uniform(0.2, 1)
    tone, step = rng.uniform(90, 170), rng.uniform(0, 60) * (1 if light else -1)
    part[inside] = (
        np.array([tone + step, *ink]) * (1 - ground) + np.array([tone, *paper]) * ground
    )[inside]


def _stamp(rng: Random, image: Array) -> None:
    ring, radius = np.zeros_like(image[..., 0], np.uint8), rng.randint(22, 60)
    centre = rng.randrange(ring.shape[1]), rng.randrange(len(ring))
    for inset in (0, rng.randint(3, 12)):
        cv2.circle(ring, centre, radius - inset, (255,), rng.randint(1, 2), cv2.LINE_AA)
    cover = ring / np.float32(255) * rng.uniform(0.5, 1)
    image[..., 1:] += _hue(rng, 40, 80) * (cover * image[..., 0] / 255)[..., None]
    image[..., 0] *= 1 - cover * rng.uniform(0.4, 0.65)


def plain(gray: Pixels) -> Pixels:
    return np.dstack([gray, *[np.full_like(gray, 128)] * 2])


def coloured(rng: Random, gray: Pixels, sheet: Sheet, scale: float) -> Pixels:
    """`gray` is the sheet at that scale."""
    image = np.zeros((*gray.shape, 3), np.float32)
    image[..., 0] = gray
    # Tints and dark grounds take a colour, and the paper a slight cast.
    ground = cv2.medianBlur(gray, 15)[..., None] / np.float32(max(np.quantile(gray, 0.9), 1))
    tinted = (4 * (1 - ground)).clip(0, 1) * (1.2 - np.abs(gray[..., None] / 255 - ground)).clip(
        0, 1
    )
    image[..., 1:] = _hue(rng, 0, 12) * ground + _hue(rng, 0, 50) * tinted
    for item in sheet.items:
        box = Box.around(item.outline * scale).grown(4).within(gray.shape)
        if min(box.width, box.height) < 6:
            continue
        part, inside = image[box.slices], np.zeros((box.height, box.width), np.uint8)
        fill(inside, item.outline * scale - (box.left, box.top))
        if item.kind in (Kind.PICTURE, Kind.DRAWING) and rng.random() < 0.8:
            shade = (255 - part[..., 0]).clip(0, 80) / 80 * inside
            for n in (1, 2):
                patches = art.noise(rng, inside.shape, rng.uniform(15, 120)) * rng.uniform(3, 22)
                part[..., n] += (patches + (part[..., 0] - 128) * rng.gauss(0, 0.15)) * shade
        elif item.lines and inside.any() and rng.random() < 0.15:
            _recolour(rng, part, cv2.dilate(inside, np.ones((9, 9))) > 0, item.lines[0].light)
    for _ in range(rng.choice((0, 0, 2))):
        _stamp(rng, image)
    return (image + (0, 128, 128)).clip(0, 255).astype(np.uint8)
