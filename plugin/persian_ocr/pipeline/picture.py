"""The pipeline for a whole picture: it is split into flat pages, and each is analysed."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from persian_ocr.detect.line_path import LinePath
from persian_ocr.detect.tracing import sure_of_tilt
from persian_ocr.detect.upright import Detection
from persian_ocr.lines.ink import find_ink
from persian_ocr.lines.ownership import lines_with_ink
from persian_ocr.load.corrections import Edit
from persian_ocr.load.scan import Scan
from persian_ocr.options import Options
from persian_ocr.page import Page, Sheet
from persian_ocr.pipeline.whole_page import analyse, reader_for
from persian_ocr.proof.places import scaled
from persian_ocr.raster.components import find_components
from persian_ocr.raster.geometry import angle, bounds
from persian_ocr.raster.mesh import Mesh
from persian_ocr.sheet import quality
from persian_ocr.sheet.coordinates import flattened, in_picture
from persian_ocr.sheet.flat import FlatPage, flat_pages, given_pages
from persian_ocr.structure.analysis import Analysis

_SURE = 0.8  # the confidence from which a line beside the sheet counts as legible
_SIGNS = 3  # the fewest letters or digits of such a line
_BRAND = 3  # words: a Latin line this short beside the sheet is a brand name on the desk
_MISREAD = 0.92  # a page whose mean confidence is lower has read badly
_UNREAD = 0.25  # so has a page with more than this share of its writing unread


@dataclass(frozen=True)
class Part:
    """One flat page of a picture, and its reading."""

    flat: FlatPage
    analysis: Analysis

    @property
    def page(self) -> Page:
        return self.analysis.page

    def with_page(self, page: Page) -> "Part":
        return Part(self.flat, replace(self.analysis, page=page))

    @property
    def type_size(self) -> float:
        """The body type size, in pixels of the original picture."""
        view, mesh = self.analysis.detection.view, self.flat.mesh
        return (
            view.size * math.hypot(view.to_source.a, view.to_source.d) * (mesh.scale if mesh else 1)
        )


def _legible(options: Options, found: Detection, paths: list[LinePath]) -> list[LinePath]:
    """The paths that read as real text. With `--layout-only`, every long line counts."""
    if not (reader := reader_for(options)):
        return sure_of_tilt(paths)
    ink = find_ink(found.view, found.paths, options.binarize)
    return [
        line.path
        for line in reader.read(lines_with_ink(find_components(ink.mask), paths), ink)[0]
        if line.confidence > _SURE
        and sum(map(str.isalnum, line.text)) >= _SIGNS
        and not (
            line.text.isascii() and re.search("[A-Za-z]", line.text) and len(line.words) <= _BRAND
        )
    ]


def flatten(scan: Scan, options: Options, paper: Edit | None = None) -> list[FlatPage]:
    """The picture's flat pages. `paper` is the sheet's outline, if a proof-reader has marked it."""
    if paper:
        paper = scaled(paper, Page(width=scan.image.width, height=scan.image.height))
        return given_pages(
            scan, np.array(paper.place.outline, float), np.array(paper.gutter, float)
        )
    return flat_pages(scan, partial(_legible, options), options.clean)


def _with_advice(part: Part) -> Part:
    """Replaces the general "unread" warning with advice on the photo, if a cause is found."""
    flat, analysis = part.flat, part.analysis
    lines = [line for line in part.page.lines if line.words]
    read = (
        np.average(
            [line.confidence or 0 for line in lines], weights=[len(line.text) for line in lines]
        )
        if lines
        else 0
    )
    advice = [quality.GLARE] * flat.glare
    scale, badly = (
        flat.mesh.scale if flat.mesh else 1,
        bool(read < _MISREAD or analysis.unread > _UNREAD),
    )
    cause = quality.cause_of_misreading(
        flat.scan.gray, scale, part.type_size, bool(analysis.detection.paths), badly
    )
    advice += [cause] if cause else []
    return Part(flat, replace(analysis, warnings=tuple(advice) or analysis.warnings))


def _labels(number: int, pages: int) -> list[str]:
    return [f"{number:04}{side}" for side in "ab"] if pages > 1 else [""]


def on_flat_pages(page: Page, flats: Sequence[FlatPage]) -> list[tuple[FlatPage, Page]]:
    """Maps a page that was already read onto its flat pages, in reading order."""
    ordered = flats[:: -1 if page.language == "eng" else 1]
    sheets = tuple(
        Sheet(mesh=flat.mesh, orientation=angle(page.orientation - flat.mesh.tilt), label=label)
        for flat, label in zip(ordered, _labels(page.number, len(flats)), strict=True)
        if flat.mesh
    )
    return list(zip(ordered, flattened(replace(page, sheets=sheets)), strict=True))


def read_parts(
    scan: Scan, options: Options, paper: Edit | None = None, emphasis: bool = True
) -> list[Part]:
    """Reads each flat page, in reading order. The two pages of a spread are labelled a and b."""
    flats = flatten(scan, options, paper)
    parts = [Part(flat, analyse(flat.scan, options, flat.found, emphasis)) for flat in flats]
    if not options.layout_only:
        parts = [_with_advice(part) if part.flat.photographed else part for part in parts]
    if {part.page.language for part in parts if part.page.text} == {"eng"}:
        parts.reverse()
    labels = _labels(scan.number, len(parts))
    return [
        part.with_page(replace(part.page, label=label, dpi=part.flat.scan.dpi))
        for part, label in zip(parts, labels, strict=True)
    ]


def as_one_page(scan: Scan, parts: Sequence[Part]) -> Page:
    """Merges the flat pages' results into one Page, in the picture's coordinates."""
    flat = [
        (p.page, p.flat.mesh, p.flat.outline)
        for p in parts
        if p.flat.mesh and p.flat.outline is not None
    ]
    picture = Page(
        width=scan.image.width, height=scan.image.height, number=scan.number, dpi=scan.dpi
    )
    return in_picture(picture, flat) if flat else parts[0].page


def _side_by_side(pages: Sequence[Page]) -> Page:
    width, height, placed = 0, max(page.height for page in pages), []
    for page in pages[:: 1 if pages[0].language == "eng" else -1]:
        corners = bounds((page.height, page.width)) + (width, 0)
        placed.append((page, Mesh.between(page.width, page.height, corners), corners))
        width += page.width
    placed.sort(key=lambda one: one[0].label)
    return in_picture(Page(width=width, height=height, number=pages[0].number), placed)


def read_pages(scan: Scan, options: Options) -> list[Page]:
    """The picture as one page; or, if it is to be cleaned, its flat pages."""
    parts = read_parts(scan, options)
    return [part.page for part in parts] if options.clean else [as_one_page(scan, parts)]


def read_page(scan: Scan, options: Options) -> Page:
    """As `read_pages`, but two flat pages lie side by side, as in the open book."""
    pages = read_pages(scan, options)
    return pages[0] if len(pages) == 1 else _side_by_side(pages)
