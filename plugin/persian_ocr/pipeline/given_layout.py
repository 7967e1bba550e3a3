"""Reads a page whose layout the user has supplied, wholly or in part."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TypeVar

from persian_ocr.detect.upright import Detection, detect
from persian_ocr.errors import InputError
from persian_ocr.load.scan import Scan
from persian_ocr.options import Options
from persian_ocr.page import Cell, Kind, Line, Page, Region
from persian_ocr.pipeline.scrap import read_as_line
from persian_ocr.pipeline.whole_page import reader_for, recognise
from persian_ocr.raster.geometry import contains
from persian_ocr.segment.given import given_lines, one_line, spans_rows
from persian_ocr.segment.methods import segment
from persian_ocr.segment.segmentation import Segmentation
from persian_ocr.structure.analysis import Analysis
from persian_ocr.structure.doubts import settle_doubts, without_doubts
from persian_ocr.structure.emphasis import with_emphasis
from persian_ocr.structure.regions import one_region, ordered_regions
from persian_ocr.structure.to_page import lines_of, to_page

_Holder = TypeVar("_Holder", Region, Cell)


def read_plain(scan: Scan, options: Options, single_line: bool) -> Page:
    """The image as one block of text, or as one line."""
    reader, language = reader_for(options), None
    if single_line and reader:
        detection, found, language = read_as_line(scan.gray, options.binarize, reader)
    elif single_line:
        detection, found = one_line(scan.gray, options.binarize)
    else:
        detection = detect(scan.gray, scan.chroma)
        found = segment(detection, options.method, options.binarize)
        if reader:
            found, language = recognise(found, reader)
            found = settle_doubts(found)
    return to_page(one_region(found.lines), detection.view, language, scan.number)


def _holders(layout: Page) -> list[Region | Cell]:
    texts = [region for region in layout.regions if region.kind is Kind.TEXT]
    return [*texts, *(cell for region in layout.regions for cell in region.cells)]


def _with_lines(layout: Page, given: Page, detection: Detection, options: Options) -> Page:
    """Adds the lines that we find to regions and cells that have none, or have lost some."""
    pairs = zip(_holders(layout), _holders(given), strict=True)
    wanting = [part for part, before in pairs if len(part.lines) < max(len(before.lines), 1)]
    if not wanting:
        return layout
    view, to_view = detection.view, detection.view.to_source.inverse
    found = without_doubts(segment(detection, options.method, options.binarize))
    taken = [to_view(line.outline) for line in layout.lines]
    free = [
        s for s in found.lines if not any(contains(outline, s.outline.mean(0)) for outline in taken)
    ]

    def filled(part: _Holder) -> _Holder:
        if part not in wanting:
            return part
        inside = [line for line in free if contains(to_view(part.outline), line.outline.mean(0))]
        free[:] = [line for line in free if line not in inside]
        regions = ordered_regions(Segmentation(found.ink, inside, []), view.size)
        lines = lines_of([row for region in regions for row in region.rows], view)
        if part.lines:
            lines = tuple(sorted(part.lines + lines, key=lambda line: to_view(line.box.centre)[1]))
        return replace(part, lines=lines)

    regions = tuple(replace(filled(r), cells=tuple(map(filled, r.cells))) for r in layout.regions)
    return replace(layout, regions=regions)


def _without_false_lines(layout: Page, detection: Detection) -> tuple[Page, tuple[str, ...]]:
    """Removes given lines that span several rows of text, and returns a warning that names them."""
    false = [line for line in layout.lines if spans_rows(line, detection)]
    if not false:
        return layout, ()

    def cleared(part: _Holder) -> _Holder:
        return replace(part, lines=tuple(line for line in part.lines if line not in false))

    names = [
        getattr(line, "name", "") or f"that at {line.box.left},{line.box.top}" for line in false
    ]
    regions = tuple(replace(cleared(r), cells=tuple(map(cleared, r.cells))) for r in layout.regions)
    return replace(layout, regions=regions), (
        f"these boxes of the layout hold several rows of text, and cannot be lines: {', '.join(names)}. "
        "The lines that we find there are read in their place.",
    )


def read_layout_as_given(scan: Scan, layout: Page, options: Options) -> Analysis:
    """Regions, lines and order stay as they are; only the words are new."""
    if (layout.height, layout.width) != scan.gray.shape:
        raise InputError(
            f"the layout is for an image of {layout.width} x {layout.height} pixels, but this one has "
            f"{scan.image.width} x {scan.image.height}. Give the image that the layout was made for."
        )
    detection = detect(scan.gray, scan.chroma)
    given, (layout, warnings) = layout, _without_false_lines(layout, detection)
    layout = _with_lines(layout, given, detection, options)
    ink, inked = given_lines(list(layout.lines), detection, options.binarize)
    found, language = Segmentation(ink, [line for line in inked if line], []), layout.language
    if reader := reader_for(options):
        found, language = recognise(found, reader)
        found = replace(found, lines=with_emphasis(found.lines, found.ink.mask))
    read = iter(lines_of([found.lines], detection.view))
    results: Iterator[Line | None] = (next(read) if line else None for line in inked)

    def reread(line: Line) -> Line:
        new = next(results)
        baseline = (
            line.baseline if len(line.baseline) >= 2 else new.baseline if new else line.outline[:2]
        )
        return Line(
            outline=line.outline,
            continues_row=line.continues_row,
            baseline=baseline,
            words=new.words if new else (),
            left_to_right=bool(new and new.left_to_right),
            type_size=new.type_size if new else 0,
        )

    def region(old: Region) -> Region:
        lines = tuple(map(reread, old.lines))
        return replace(
            old,
            lines=lines,
            cells=tuple(replace(cell, lines=tuple(map(reread, cell.lines))) for cell in old.cells),
        )

    page = replace(
        layout, regions=tuple(map(region, layout.regions)), language=language, number=scan.number
    )
    return Analysis(page, detection, found, [], warnings)
