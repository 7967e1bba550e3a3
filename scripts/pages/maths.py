"""Displayed formulas. They look like mathematics, and mean nothing."""

from random import Random

import numpy as np
from PIL import Image, ImageDraw

from persian_ocr.page import Kind
from persian_ocr.raster.geometry import Box, Pixels
from scripts.pages.blocks import Job
from scripts.pages.fonts import system_face
from scripts.pages.sheet import Item

_LETTERS = "xyzabcfgnkmtrPEFVαβθλπσμω"


def _signs(text: str, size: float) -> Pixels:
    """Coverage, with the formula's axis in its middle row."""
    font = system_face(f"LiberationSerif-{'Italic' if text in _LETTERS else 'Regular'}").at(
        max(round(size), 6)
    )
    canvas = Image.new("L", (int(font.getlength(text)) + 2, 2 * round(0.6 * size)))
    ImageDraw.Draw(canvas).text((1, 0.85 * size), text, 255, font, "ls")
    return np.asarray(canvas)


def _row(parts: list[Pixels]) -> Pixels:
    height = max(map(len, parts))
    return np.hstack([np.pad(p, (((height - len(p)) // 2,) * 2, (0, 0))) for p in parts])


def _fraction(over: Pixels, under: Pixels) -> Pixels:
    width, height = max(over.shape[1], under.shape[1]) + 4, max(len(over), len(under))
    whole = np.zeros((2 * height + 2, width), np.uint8)
    for part, top in ((over, height - len(over)), (under, height + 2)):
        left = (width - part.shape[1]) // 2
        whole[top : top + len(part), left : left + part.shape[1]] = part
    whole[height : height + 2] = 220
    return whole


def _term(rng: Random, size: float, depth: int) -> Pixels:
    chance = rng.random() * (1 if depth else 0.6)
    if chance < 0.35:
        return _row(
            [_signs(rng.choice(_LETTERS + "12345"), size) for _ in range(rng.randint(1, 2))]
        )
    if chance < 0.6:
        index = _signs(rng.choice("2nik3"), 0.65 * size)
        shift = (0, 2 * round(0.35 * size))[:: rng.choice((1, -1))]
        return _row([_signs(rng.choice(_LETTERS), size), np.pad(index, (shift, (0, 0)))])
    inner = _sum(rng, size, depth - 1)
    if chance < 0.8:
        return _fraction(inner, _sum(rng, size, depth - 1))
    if chance < 0.9:
        return _row([_signs(rng.choice("∑∫√∏"), size * 1.7), inner])
    return _row([_signs("(", len(inner) / 1.2), inner, _signs(")", len(inner) / 1.2)])


def _sum(rng: Random, size: float, depth: int) -> Pixels:
    parts = [_term(rng, size, depth)]
    for _ in range(rng.randint(0, 1 + depth)):
        parts += [_signs(f" {rng.choice('+−+−×')} ", size), _term(rng, size, depth)]
    return _row(parts)


def formula(job: Job, box: Box) -> float:
    rng, size = job.rng, job.pen.size * job.rng.uniform(0.9, 1.15)
    ink = _row([_sum(rng, size, 0), _signs(" = ", size), _sum(rng, size, rng.randint(1, 2))])
    ink = ink[Box.of(ink).slices]
    if ink.shape[1] > box.width or len(ink) + 2 * size > box.height:
        return box.top
    left = box.left + int((box.width - ink.shape[1]) * rng.choice((0, 0.5, 0.5)))
    top = box.top + int(size * rng.uniform(0.3, 0.8))
    job.sheet.stamp(ink, left, top, job.pen.tone)
    job.sheet.items.append(Item(Kind.FORMULA, Box.of(ink).moved(left, top).grown(3).corners))
    return top + len(ink) + size * rng.uniform(0.3, 0.8)
