"""The way of a page, from pixels to a Page."""

from dataclasses import replace

from persian_ocr.detect.upright import detect
from persian_ocr.load.scan import Scan
from persian_ocr.options import Options
from persian_ocr.recognise.reader import Reader
from persian_ocr.segment.methods import segment
from persian_ocr.segment.segmentation import Segmentation
from persian_ocr.structure.analysis import Analysis
from persian_ocr.structure.doubts import settle_doubts, without_doubts
from persian_ocr.structure.leftovers import leftovers, with_rim
from persian_ocr.structure.regions import ordered_regions
from persian_ocr.structure.to_page import to_page


def reader_for(options: Options) -> Reader | None:
    return None if options.layout_only else Reader(options)


def recognise(found: Segmentation, reader: Reader) -> tuple[Segmentation, str | None]:
    lines, language = reader.read(found.lines, found.ink)
    return replace(found, lines=lines), language


def analyse(scan: Scan, options: Options) -> Analysis:
    reader = reader_for(options)
    detection = detect(scan.gray)
    found = segment(detection, options.method, options.binarize)
    if reader:
        found, language = recognise(found, reader)
        found = settle_doubts(found)
    else:
        found, language = without_doubts(found), options.language and options.language.split("+")[0]
    regions = ordered_regions(found, detection.view.size)
    rest = leftovers(found, regions, detection.view)
    regions = [with_rim(region, found.ink.mask, detection.view.size) for region in regions] + rest
    return Analysis(
        to_page(regions, detection.view, language, scan.number), detection, found, regions
    )
