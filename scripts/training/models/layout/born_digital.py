"""Training pages from born-digital PDFs: real designs, labelled by their own glyphs, rules and images.

Where a PDF does not say what a thing is, the sheet gets an item of kind NOISE (it may be a table or
a figure) or UNKNOWN (it may be text), and the losses leave that place out.
"""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path
from random import Random
from typing import Any

import cv2
import numpy as np
import pypdfium2
from pypdfium2 import raw

from persian_ocr.detect import channels
from persian_ocr.detect.network import predict
from persian_ocr.page import Kind, Role
from persian_ocr.raster.components import patches
from persian_ocr.raster.geometry import Array, Box, Mask, Pixels
from persian_ocr.raster.quantiles import weighted_quantile
from scripts.pages.sheet import Item, SetLine, Sheet
from scripts.training.data import split
from scripts.training.models.layout import targets
from scripts.training.models.layout.glyphs import (
    Run,
    glyphs_of,
    letter_heights,
    maths_groups,
    runs_of,
    wide_spaces,
)
from scripts.training.wear import page as wear

_SIZE = 24  # px a type size, as rendered
_LARGEST = 3200  # px on a side
_PROSE = 14  # type sizes: a shorter line may be a cell of a table that has no rules
_SHOWN = 25  # grey levels by which text must differ from what lies under it


@cache
def pages(data: Path, held_out: bool) -> list[tuple[Path, int]]:
    paths = split.pdfs(data, held_out)
    found = [(path, n) for path in paths for n in range(len(pypdfium2.PdfDocument(path)))]
    return Random(0).sample(found, len(found))


@lru_cache(200)
def _heights(path: Path) -> dict[str, float]:
    return letter_heights([g for page in pypdfium2.PdfDocument(path) for g in glyphs_of(page)])


def _rendered(page: Any, scale: float, *without: int) -> Pixels:
    """Renders the page in YCrCb, leaving out the PDF objects of the types in `without`."""
    for part in page.get_objects(without, max_depth=8) if without else ():
        raw.FPDFPageObj_SetIsActive(part, False)
    return cv2.cvtColor(
        page.render(scale, may_draw_forms=False).to_numpy()[..., :3], cv2.COLOR_BGR2YCrCb
    )


def _boxes(mask: Mask, reach: int = 1) -> Iterator[Box]:
    for ys, xs in patches(cv2.dilate(mask, np.ones((reach, reach), np.uint8))):
        yield Box.around(np.column_stack([xs, ys])).grown(-(reach // 2)).within(mask.shape)


def _text(runs: list[Run], scale: float, whole: Pixels, bare: Pixels) -> Iterator[Item]:
    def placed(box: Array) -> Box:
        return Box.around(box.reshape(2, 2) * scale).within(whole.shape[:2])

    groups = maths_groups(runs)
    taken = {id(run) for group in groups for run in group}
    lines = [run for run in runs if id(run) not in taken]
    texts = [placed(run.box) for run in lines if run.arabic]
    yield from (Item(Kind.UNKNOWN, placed(gap).corners) for gap in wide_spaces(runs))
    for run in lines:
        box, size = placed(run.box), run.size * scale
        change = whole[box.slices].astype(int) - bare[box.slices]
        if not box.area or np.abs(change).max() < _SHOWN:
            continue
        if box.width < _PROSE * size:
            yield Item(Kind.NOISE, box.grown(1.5 * size, size).corners)
        odd = any(re.search("Nastal|dings|Dingbats|Awesome", g.font) for g in run.glyphs[:1])
        if odd or not 0.3 * size < box.height < 2.4 * size:
            yield Item(Kind.UNKNOWN, box.grown(size / 4).corners)
            continue
        baseline = np.array([(box.left, run.baseline * scale), (box.right, run.baseline * scale)])
        line = SetLine("", box.corners, baseline, size, bool(change[..., 0].sum() > 0))
        bold = all(re.search("Bold|Titr|Bd|Black", g.font, re.I) for g in run.glyphs)
        heading = size > (1.08 if bold else 1.3) * _SIZE
        yield Item(Kind.TEXT, box.corners, Role.HEADING if heading else Role.PARAGRAPH, (line,))
    for group in groups:
        box = Box.union(placed(run.box) for run in group).grown(3)
        inline = any(t.x_overlap(box) > -_SIZE and t.y_overlap(box) > 0.4 * t.height for t in texts)
        if inline or sum(len(run.glyphs) for run in group) < 6:
            yield from (Item(kind, box.corners) for kind in (Kind.UNKNOWN, Kind.NOISE))
        else:
            yield Item(Kind.FORMULA, box.corners)


def _tables(art: Mask, texts: list[Box]) -> Iterator[Box]:
    """Rules that close three or more cells round text, in two rows and two columns or more."""
    runs = [np.ones(shape, np.uint8) for shape in ((1, 2 * _SIZE), (_SIZE, 1))]
    rules = np.maximum(*(cv2.morphologyEx(art, cv2.MORPH_OPEN, run) for run in runs))
    for box in _boxes(rules, 3):
        inside = [text for text in texts if text.share_in(box) > 0.8]
        if len(inside) < 4 or min(box.width, box.height) < 2 * _SIZE:
            continue
        cells = [cell.moved(box.left, box.top) for cell in _boxes(1 - rules[box.slices])]
        cells = [cell for cell in cells if any(text.share_in(cell) > 0.8 for text in inside)]
        rows, columns = {c.top // _SIZE for c in cells}, {c.left // _SIZE for c in cells}
        if len(cells) >= 4 and min(len(rows), len(columns)) >= 2:
            yield box


def _figures(bare: Pixels, drawn: Pixels, texts: list[Box]) -> Iterator[Item]:
    """`bare` is the page without its text, and `drawn` without its images too."""
    edges = cv2.morphologyEx(drawn, cv2.MORPH_GRADIENT, np.ones((3, 3), np.uint8)).max(2) > 20
    art = edges.view(np.uint8)
    for box in _boxes(art, _SIZE // 2):
        if min(box.width, box.height) < 3 * _SIZE:
            continue
        part, runs = art[box.slices], (np.ones(shape, np.uint8) for shape in ((1, 15), (15, 1)))
        straight = np.maximum(*(cv2.morphologyEx(part, cv2.MORPH_OPEN, run) for run in runs))
        if (part > straight).sum() > 0.15 * part.sum():
            worded = sum(text.area for text in texts if text.share_in(box) > 0.8) > 0.04 * box.area
            yield Item(Kind.NOISE if worded else Kind.DRAWING, box.corners)
    for box in _boxes((cv2.absdiff(bare, drawn).max(2) > 6).view(np.uint8), 7):
        if min(box.width, box.height) > 2.5 * _SIZE:
            tones = bare[box.slices][..., 0]
            under = sum(text.area for text in texts if text.share_in(box) > 0.8) > 0.03 * box.area
            photograph = (tones < 235).mean() > 0.6 and tones.std() > 25
            yield Item(Kind.PICTURE if photograph and not under else Kind.NOISE, box.corners)
    yield from (Item(Kind.TABLE, box.corners) for box in _tables(art, texts))
    # Images and outlines may show text that has no glyphs.
    scale = channels.TYPE_SIZE / _SIZE
    seen = predict(targets.reduced(bare[..., 0], scale)).turn[0] < 0.6
    for box in _boxes(seen.view(np.uint8), 3):
        yield Item(Kind.UNKNOWN, box.grown(2).corners * channels.CELL / scale)


def labelled_page(path: Path, number: int) -> tuple[Pixels, list[Item]] | None:
    page = pypdfium2.PdfDocument(path)[number]
    glyphs = list(glyphs_of(page))
    runs = runs_of([g for g in glyphs if g.level], _heights(path))
    if page.get_rotation() or not runs or len(glyphs) > 12_000:
        return None
    scale = _SIZE / weighted_quantile([r.size for r in runs], [len(r.glyphs) for r in runs])
    if scale * max(page.get_size()) > _LARGEST:
        return None
    whole, bare = _rendered(page, scale), _rendered(page, scale, raw.FPDF_PAGEOBJ_TEXT)
    drawn = _rendered(page, scale, raw.FPDF_PAGEOBJ_IMAGE)
    items = list(_text(runs, scale, whole, bare))
    items += [
        Item(
            Kind.UNKNOWN,
            Box.around(np.array([(g.left, g.top), (g.right, g.bottom)]) * scale).grown(8).corners,
        )
        for g in glyphs
        if not g.level
    ]
    return whole, items + list(
        _figures(bare, drawn, [Box.around(i.outline) for i in items if i.lines])
    )


def page(path: Path, number: int, rng: Random) -> tuple[Pixels, Array] | None:
    """Returns the page with simulated scan wear, and its targets. None if it has no text layer."""
    if not (labelled := labelled_page(path, number)):
        return None
    image, items = labelled
    tilt = rng.choices((0, rng.gauss(0, 1.5), rng.gauss(0, 5)), (45, 45, 10))[0]
    sheet = Sheet(np.ascontiguousarray(image[..., 0]), items).tilted(tilt)
    hues = [Sheet(np.ascontiguousarray(image[..., n])).tilted(tilt, 128).gray for n in (1, 2)]
    chance, tinted = rng.random(), ((sheet.gray > 60) & (sheet.gray < 230)).mean() > 0.08
    if chance < 0.25 and not tinted and np.abs(image[..., 1:].astype(int) - 128).mean() < 0.3:
        sheet.gray = wear.bitonal(rng, sheet.gray, rng.uniform(0.4, 0.8), rng.choice((0, 100, 600)))
    elif chance < 0.55:
        sheet.gray = wear.shaded(rng, sheet.gray)
    if chance < 0.3:
        hues = [np.full_like(hue, 128) for hue in hues]
    scale = targets.any_scale(rng, _SIZE)
    return targets.with_targets(
        rng, targets.reduced(np.dstack([sheet.gray, *hues]), scale), sheet, scale
    )
