"""Parts of forms and technical papers: filled blanks, comb boxes, black bars and formulas."""

import re
from dataclasses import replace
from random import Random

import cv2
import numpy as np

from persian_ocr.raster.geometry import Box, Pixels
from persian_ocr.text.signs import LEADER, ORNAMENT
from scripts.training.data import latin
from scripts.training.data.line_frame import BASELINE, ROWS, SIZE
from scripts.training.models.recogniser import symbols
from scripts.training.models.recogniser.typeset import Piece, Style, draw, set_piece, set_words


def _inked(pieces: list[Piece]) -> tuple[Pixels, str]:
    """The pieces drawn with no margin at the sides, and their label."""
    coverage, label = draw(pieces)
    box = Box.of(coverage > 0)
    if not box.area:
        raise LookupError(label)
    return coverage[:, box.left : box.right], label


def filled_blank(rng: Random, words: list[str], style: Style, digits: str) -> Piece:
    """Words typed on a dotted line, which runs on under them."""
    faces = rng.choice((style.faces, [*style.faces[1::-1], *style.faces[2:]]))
    value, label = _inked(set_words(rng, words, replace(style, faces=faces), digits))
    value = np.roll(value, -round(SIZE * rng.uniform(0, 0.3)), 0)
    left, right = (round(SIZE * rng.choice((0, 1, 1)) * rng.uniform(1.3, 4)) for _ in "lr")
    canvas = np.pad(value, ((0, 0), (left, right)))
    dots = symbols.leader(rng, rng.choice((style.faces[0], style.latin)))
    dots = np.pad(dots, ((0, 0), (0, 3)))
    dots = np.tile(dots, canvas.shape[1] // dots.shape[1] + 1)[:, : canvas.shape[1]]
    label = f"{LEADER} " * bool(left) + label + f" {LEADER}" * bool(right)
    return Piece("", label, style.latin, picture=np.maximum(canvas, dots))


def comb(rng: Random, signs: str, style: Style) -> Piece:
    """One sign to a box. The boxes touch or stand apart, and some are open at the top."""
    side, apart = round(SIZE * rng.uniform(0.85, 1.6)), rng.choice((0, 0, rng.randint(3, 12)))
    bottom = round(BASELINE + SIZE * rng.uniform(0.12, 0.55))
    top = round(BASELINE - SIZE * rng.choice((rng.uniform(0.8, 1.25),) * 5 + (0.15,)))
    canvas = np.zeros((ROWS, len(signs) * (side + apart) + 4), np.uint8)
    first, thickness = set_piece(rng, signs, style), rng.choice((1, 1, 2, 2, 3))
    for n, sign in enumerate(signs):
        left = 2 + n * (side + apart)
        glyph = _inked([replace(first, drawn=sign, label=sign)])[0][:, : side - 4]
        at = left + (side - glyph.shape[1]) // 2
        canvas[:, at : at + glyph.shape[1]] = glyph
        corners = [(left, top), (left, bottom), (left + side, bottom), (left + side, top)]
        cv2.polylines(canvas, [np.array(corners)], top < BASELINE - SIZE / 2, (255,), thickness)
    return Piece("", signs, style.latin, picture=canvas)


def black_bar(rng: Random, style: Style) -> Piece:
    return Piece("", ORNAMENT, style.latin, picture=symbols.black_bar(rng))


def formula(rng: Random, style: Style) -> Piece:
    """A compound, or a symbol with its index. Lowered digits are labelled as plain ones."""
    text = latin.compound(rng)
    whole = set_piece(rng, text, style)
    scale, drop = rng.uniform(0.58, 0.8), rng.uniform(0.08, 0.28)
    parts = [replace(whole, drawn=part, label=part) for part in re.findall(r"\d+|\D+", text)]
    parts = [
        replace(part, scale=part.scale * scale, rise=-drop) if part.label.isdecimal() else part
        for part in parts
    ]
    picture, label = _inked(parts[::-1])
    return Piece("", label, style.latin, picture=np.pad(picture, ((0, 0), (1, 1))))


def among(rng: Random, groups: list[list[Piece]], style: Style) -> list[Piece]:
    """The groups from right to left, with a space between each two."""
    pieces: list[Piece] = []
    for group in filter(None, groups):
        gap = max(style.space, 0.22) * rng.uniform(0.85, 1.6)
        pieces += [Piece("", " ", style.latin, gap=gap), *group] if pieces else group
    return pieces
