"""The lines and displayed formulas of a PDF page, from the places of its glyphs."""

import ctypes
import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np
from pypdfium2 import raw

from persian_ocr.raster.geometry import Array
from persian_ocr.raster.grouping import connected

# Lengths are in type sizes.
_SPACE = 0.9  # a narrower gap is a word space
_GUTTER = 1.8  # a wider gap separates two lines; gaps between the two limits are left unlabelled
_MATHS = re.compile("CMMI|CMSY|CMEX|Math|MSBM|esint")
_ARABIC = re.compile("[\u0621-\u064a\u066e-\u06d3\ufb50-\ufefc]")
_LEADER = 4  # dots in a row


@dataclass(frozen=True)
class Glyph:
    """One glyph of a PDF page. Positions are in points from the top left."""

    text: str
    font: str
    em: float
    left: float
    top: float
    right: float
    bottom: float
    baseline: float
    level: bool


@dataclass
class Run:
    """Glyphs that stand in one line."""

    glyphs: list[Glyph]
    size: float
    baseline: float

    @property
    def box(self) -> Array:
        edges = np.array([(g.left, g.top, g.right, g.bottom) for g in self.glyphs])
        return np.concatenate([edges[:, :2].min(0), edges[:, 2:].max(0)])

    @property
    def arabic(self) -> bool:
        return any(_ARABIC.match(g.text) and not _MATHS.search(g.font) for g in self.glyphs)

    @property
    def maths(self) -> int:
        return sum(bool(_MATHS.search(g.font)) for g in self.glyphs)


def glyphs_of(page: Any) -> Iterator[Glyph]:
    layer, (x0, _, _, y1) = page.get_textpage(), page.get_cropbox()
    x, y, matrix = ctypes.c_double(), ctypes.c_double(), raw.FS_MATRIX()
    name = ctypes.create_string_buffer(128)
    for n in range(layer.count_chars()):
        left, bottom, right, top = layer.get_charbox(n)
        text = chr(min(raw.FPDFText_GetUnicode(layer, n), 0x10FFFF))
        if raw.FPDFText_IsGenerated(layer, n) or min(right - left, top - bottom) < 0.15:
            continue
        raw.FPDFText_GetCharOrigin(layer, n, x, y)
        raw.FPDFText_GetMatrix(layer, n, matrix)
        raw.FPDFText_GetFontInfo(layer, n, name, len(name), None)
        em = raw.FPDFText_GetFontSize(layer, n) * math.hypot(matrix.c, matrix.d)
        level = abs(matrix.b) < 0.02 * abs(matrix.a)
        box = (left - x0, y1 - top, right - x0, y1 - bottom)
        if em > 1 and not (text.isspace() and top - bottom < 0.1 * em):
            yield Glyph(text, name.value.decode("latin-1"), em, *box, y1 - y.value, level)


def letter_heights(glyphs: list[Glyph]) -> dict[str, float]:
    """Returns each font's height from ascender to descender, in ems."""
    reaches = defaultdict(list)
    for g in glyphs:
        if g.level and not g.text.isdigit():
            reaches[g.font].append(((g.baseline - g.top) / g.em, (g.bottom - g.baseline) / g.em))
    heights = {
        font: np.quantile(of_font, 0.95, 0).sum()
        for font, of_font in reaches.items()
        if len(of_font) > 30
    }
    usual = float(np.median(list(heights.values()) or [1]))
    return defaultdict(lambda: usual, {f: float(h) for f, h in heights.items() if 0.6 < h < 1.5})


def _without_leaders(row: list[Glyph]) -> Iterator[Glyph]:
    for dots, group in groupby(row, lambda g: g.text in ".…_·"):
        members = list(group)
        if not dots or sum(3 if g.text == "…" else 1 for g in members) < _LEADER:
            yield from members


def _on_baselines(glyphs: list[Glyph], heights: dict[str, float]) -> Iterator[Run]:
    ordered = sorted(glyphs, key=lambda g: g.baseline)
    steps = np.diff([g.baseline for g in ordered], prepend=0) > [0.06 * g.em for g in ordered]
    for _, group in groupby(zip(np.cumsum(steps), ordered, strict=True), lambda pair: pair[0]):
        parts, end = list[list[Glyph]](), -math.inf
        for g in _without_leaders(sorted((g for _, g in group), key=lambda g: g.left)):
            if g.left - end > _SPACE * g.em * heights[g.font]:
                parts.append([])
            parts[-1].append(g)
            end = max(end, g.right)
        for part in parts:
            size = float(np.median([g.em * heights[g.font] for g in part]))
            yield Run(part, size, float(np.median([g.baseline for g in part])))


def runs_of(glyphs: list[Glyph], heights: dict[str, float]) -> list[Run]:
    """Groups glyphs into lines. Marks, indices and fragments join the longest run nearby."""
    runs = sorted(_on_baselines(glyphs, heights), key=lambda run: -len(run.glyphs))
    for _ in range(2):  # an index can bridge two runs
        kept, boxes = list[Run](), list[Array]()
        for run in runs:
            left, top, right, bottom = run.box
            for n, (main, box) in enumerate(zip(kept, boxes, strict=True)):
                rise = (main.baseline - (top + bottom) / 2) / main.size
                beside = max(left - box[2], box[0] - right) < _SPACE * main.size
                reach = (-0.6, 1.2) if bottom - top < 0.45 * main.size else (-0.3, 0.75)
                if beside and reach[0] < rise < reach[1] and run.size < 1.7 * main.size:
                    main.glyphs += run.glyphs
                    boxes[n] = main.box
                    break
            else:
                kept.append(run)
                boxes.append(run.box)
        runs = kept
    return runs


def wide_spaces(runs: list[Run]) -> Iterator[Array]:
    """Yields the ambiguous gaps, which may be word spaces or may separate two lines."""
    boxes = [run.box for run in runs]
    for a, one in zip(runs, boxes, strict=True):
        for b, other in zip(runs, boxes, strict=True):
            if (
                abs(a.baseline - b.baseline) < 0.3 * a.size
                and 0 < other[0] - one[2] < _GUTTER * a.size
            ):
                yield np.array(
                    [one[2], a.baseline - 0.6 * a.size, other[0], a.baseline + 0.2 * a.size]
                )


def maths_groups(runs: list[Run]) -> list[list[Run]]:
    """Runs with no Arabic letter that lie together, and are largely in mathematical fonts."""
    latin = [r for r in runs if not r.arabic and (len(r.glyphs) < 8 or 5 * r.maths > len(r.glyphs))]
    boxes = [run.box + np.array([-0.7, -0.3, 0.7, 0.3]) * run.size for run in latin]
    links = [
        (i, j)
        for i, a in enumerate(boxes)
        for j, b in enumerate(boxes[:i])
        if (a[:2] < b[2:]).all() and (b[:2] < a[2:]).all()
    ]
    groups = [[latin[n] for n in group] for group in connected(len(latin), links)]
    return [g for g in groups if 5 * sum(r.maths for r in g) > sum(len(r.glyphs) for r in g)]
