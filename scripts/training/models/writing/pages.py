"""Worn and littered pages as our own pipeline reads them, and for each line whether it is writing."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from random import Random

import numpy as np
from rapidfuzz import fuzz

from persian_ocr.detect.upright import detect
from persian_ocr.lines.text_line import TextLine
from persian_ocr.options import Options
from persian_ocr.page import Kind
from persian_ocr.pipeline.whole_page import recognise
from persian_ocr.raster.geometry import Array, Transform, fill
from persian_ocr.recognise.reader import Reader
from persian_ocr.segment import auto
from persian_ocr.segment.segmentation import Segmentation
from persian_ocr.structure.markers import with_markers
from persian_ocr.text.lexicon import bare
from scripts.pages.litter import litter
from scripts.pages.sheet import Sheet
from scripts.training.lock import MODELS
from scripts.training.models.layout import born_digital, generated
from scripts.training.models.structure.pages import line_parts
from scripts.training.run import Run, kept
from scripts.training.wear import page as wear

_REAL = 3  # one page in this many is from a PDF
# Share of a line's ink on true text: it is junk below the first, text above the second.
_ON_WRITING = (0.25, 0.5)
_LEGIBLE = 45  # percent of likeness to the true text
_MISREAD = 0.6  # the soft label of a line that is real text but was misread
_PDF_SIZE = 24  # px: the type size of those pages


def _sheet(data: Path, number: int, rng: Random) -> Sheet | None:
    if number % _REAL:
        sheet, size, _ = generated.typeset(rng, data)
    elif labelled := born_digital.labelled_page(*rng.choice(born_digital.pages(data, number < 0))):
        sheet, size = Sheet(np.ascontiguousarray(labelled[0][..., 0]), labelled[1]), _PDF_SIZE
    else:
        return None
    litter(rng, sheet, size, rng.choice((0, 6, 14, 30)), generated.pictures()[0])
    sheet.gray = wear.faded(rng, sheet.gray) if rng.random() < 0.15 else sheet.gray
    sheet.gray = wear.with_back(rng, sheet.gray) if rng.random() < 0.25 else sheet.gray
    sheet = wear.scanned(rng, sheet, size)
    sheet.gray = wear.compressed(rng, sheet.gray, size) if rng.random() < 0.3 else sheet.gray
    return sheet


def _labels(sheet: Sheet, lines: list[TextLine], to_source: Transform) -> Array:
    """Labels each line from 0 (junk) to 1 (text), or NaN where the truth is unclear."""
    parts, owners = line_parts(sheet.items), np.zeros(sheet.gray.shape, np.int32)
    for item in sheet.items:
        if item.kind is Kind.UNKNOWN:
            fill(owners, item.outline, -1)
    for n, (outline, _) in enumerate(parts, 1):
        fill(owners, outline, n)

    def label(line: TextLine) -> float:
        xs, ys = to_source(line.ink[::3]).astype(int).clip(0, np.array(owners.shape[::-1]) - 1).T
        under = owners[ys, xs]
        if (under > 0).mean() < _ON_WRITING[1]:
            return np.nan if (under != 0).mean() > _ON_WRITING[0] else 0
        truth = parts[np.bincount(under[under > 0]).argmax() - 1][1]
        read, true = (bare(text) or text for text in (line.text, truth.text))
        legible = fuzz.partial_ratio(read, true) > _LEGIBLE if true else line.confidence > 0.2
        return 1 if legible else _MISREAD

    return np.array([label(line) for line in lines])


def _read(data: Path, number: int) -> tuple[Segmentation, Array] | None:
    if not (sheet := _sheet(data, number, Random(f"writing {number}"))):
        return None
    detection = detect(sheet.gray)
    found = recognise(auto.segment(detection, "auto"), Reader(Options(engine="onnx")))[0]
    lines = [replace(line, picture=None) for line in with_markers(found).lines]
    return replace(found, lines=lines), _labels(sheet, lines, detection.view.to_source)


def read_pages(run: Run, numbers: range) -> Iterator[tuple[Segmentation, Array]]:
    """Yields the pages as our pipeline reads them, cached. Negative numbers are validation."""
    folder = run.cache(__name__, MODELS["writing"].data, MODELS["writing"].after)
    for number in numbers:
        page = kept(folder / f"{number:+05}.read", partial(_read, run.data, number))
        if page and page[0].lines:
            yield page
