"""The way of a page, from pixels to a Page."""

from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

from persian_ocr.geometry import Box, Pixels
from persian_ocr.layout.arrange import arrange
from persian_ocr.layout.leftovers import leftovers, with_rim
from persian_ocr.layout.methods import segment
from persian_ocr.layout.parts import Block, Segmentation
from persian_ocr.layout.publish import publish
from persian_ocr.layout.strip import ReadWord
from persian_ocr.layout.survey import Survey, survey
from persian_ocr.load.scan import Scan
from persian_ocr.options import Options
from persian_ocr.page import Page
from persian_ocr.recognise import data
from persian_ocr.recognise.reader import Reader
from persian_ocr.review import review, without_doubts


@dataclass(frozen=True)
class Analysis:
    """The Page, and the evidence for it."""

    page: Page
    survey: Survey
    found: Segmentation
    blocks: list[Block]  # one for each region


@lru_cache(8)
def reader_for(options: Options) -> Reader | None:
    if options.layout_only:
        return None
    folder = (
        Path(options.tessdata_dir)
        if options.tessdata_dir
        else data.stock()
        if options.model == "stock"
        else None
    )
    return Reader(options.language, folder, options.engine)


def recognise(found: Segmentation, reader: Reader) -> tuple[Segmentation, str | None]:
    crops: list[tuple[Pixels, Box]] = [strip.crop(found.ink) for strip in found.strips]
    readings, language = reader.read([picture for picture, _ in crops])
    strips = []
    for strip, (_, shown), reading in zip(found.strips, crops, readings, strict=True):
        words = tuple(
            ReadWord(text, box.moved(shown.left, shown.top).clipped(strip.extent), confidence)
            for text, box, confidence in reading.words
        )
        strips.append(replace(strip, words=words, left_to_right=reading.left_to_right))
    return replace(found, strips=strips), language


def analyse(scan: Scan, options: Options) -> Analysis:
    reader = reader_for(options)
    seen = survey(scan.gray)
    found = segment(seen, options.method, options.binarize)
    if reader:
        found, language = recognise(found, reader)
        found = review(found)
    else:
        found, language = without_doubts(found), options.language and options.language.split("+")[0]
    blocks = arrange(found, seen.view.size)
    rest = leftovers(found, blocks, seen.view)
    blocks = [with_rim(block, found.ink.mask, seen.view.size) for block in blocks] + rest
    return Analysis(publish(blocks, seen.view, language, scan.number), seen, found, blocks)
