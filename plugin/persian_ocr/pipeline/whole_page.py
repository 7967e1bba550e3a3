"""The pipeline for one flat page, from its pixels to a Page."""

from dataclasses import dataclass, replace

from persian_ocr.detect.upright import Detection, View, detect
from persian_ocr.load.scan import Scan
from persian_ocr.options import Options
from persian_ocr.page import Kind
from persian_ocr.pipeline.scrap import read_as_line
from persian_ocr.raster.geometry import Pixels
from persian_ocr.recognise.reader import Reader
from persian_ocr.segment import turned_heads
from persian_ocr.segment.methods import segment
from persian_ocr.segment.segmentation import DraftRegion, Segmentation
from persian_ocr.structure.analysis import Analysis
from persian_ocr.structure.axes import with_axes
from persian_ocr.structure.doubts import settle_doubts, without_doubts
from persian_ocr.structure.emphasis import with_emphasis
from persian_ocr.structure.insets import with_insets
from persian_ocr.structure.leftovers import leftovers, loose_ink, with_rim
from persian_ocr.structure.markers import with_markers
from persian_ocr.structure.regions import ordered_regions
from persian_ocr.structure.to_page import to_page
from persian_ocr.structure.unread import unread_share, warnings_for

_SCRAP = 160  # px: an image less high than this may be a single, tightly cropped line
_SURE = 0.6  # the confidence from which a line of such an image counts as well read


def reader_for(options: Options) -> Reader | None:
    return None if options.layout_only else Reader(options)


def recognise(found: Segmentation, reader: Reader) -> tuple[Segmentation, str | None]:
    count = len(found.lines)
    lines, language = reader.read(found.lines + turned_heads.rivals(found), found.ink)
    return replace(found, lines=turned_heads.with_winners(lines[:count], lines[count:])), language


def _is_scrap(gray: Pixels, read: Segmentation) -> bool:
    """Whether the image is a small crop that should be read again as a single line.

    That is so if no line was read confidently, or if its one row has any unsure piece.
    """
    unsure = [n.path.doubtful or n.confidence < _SURE or len(n.text) < 2 for n in read.lines]
    one_row = any(2 * line.size > read.ink.scan.height for line in read.lines)
    return len(gray) < _SCRAP and (any if one_row else all)(unsure)


@dataclass(frozen=True)
class _Text:
    """A page's lines after recognition, without those that turned out not to be text."""

    detection: Detection
    found: Segmentation
    language: str | None
    unread: float = 0


def _read(scan: Scan, detection: Detection, found: Segmentation, options: Options) -> _Text:
    if not (reader := reader_for(options)):
        language = options.language and options.language.split("+")[0]
        return _Text(detection, without_doubts(found), language)
    read, language = recognise(found, reader)
    found = settle_doubts(read := with_markers(read))
    if _is_scrap(scan.gray, read):
        as_line = read_as_line(scan.gray, options.binarize, reader)
        if any(line.confidence > _SURE for line in as_line[1].lines):
            detection, found, language = as_line
            read = found
    return _Text(detection, found, language, unread_share(read, found, detection))


def _with_drawings(
    found: Segmentation, view: View, method: str
) -> tuple[Segmentation, list[DraftRegion]]:
    """Adds the drawings that segmentation missed; also returns the remaining unclaimed ink."""
    loose = loose_ink(found, view)
    drawings = [region for region in loose if region.kind is Kind.DRAWING]
    # A published method classes its own figures, and what it leaves may be text that it missed.
    if method != "auto":
        return found, [replace(r, kind=Kind.UNKNOWN) if r in drawings else r for r in loose]
    return replace(found, figures=found.figures + drawings), [r for r in loose if r not in drawings]


def analyse(
    scan: Scan, options: Options, detection: Detection | None = None, emphasis: bool = True
) -> Analysis:
    """Runs every stage on one page. Pass `detection` if the layout network has already seen it.

    Without `emphasis`, no word is marked bold, italic or underlined, which saves time.
    """
    detection = detection or detect(scan.gray, scan.chroma)
    text = _read(scan, detection, segment(detection, options.method, options.binarize), options)
    view, found = text.detection.view, text.found
    if emphasis:
        found = replace(found, lines=with_emphasis(found.lines, found.ink.mask))
    found, loose = _with_drawings(found, view, options.method)
    found, loose = with_axes(found, loose, view.size)
    regions = [with_rim(r, found, view) for r in ordered_regions(found, view.size)]
    regions = with_insets(regions, found.ink) + leftovers(found, loose, regions, view)
    page = to_page(regions, view, text.language, scan.number)
    return Analysis(page, text.detection, found, regions, warnings_for(text.unread), text.unread)
