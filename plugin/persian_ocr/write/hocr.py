"""hOCR 1.2, as XHTML that also parses as HTML."""

from collections.abc import Iterable, Iterator

from lxml import etree

from persian_ocr.page import PICTURED, Kind, Line, Region
from persian_ocr.raster.geometry import Box
from persian_ocr.write.entry import LANGUAGE_TAGS, PRODUCER, Entry, numbered
from persian_ocr.write.tree import Node, add, printable, streamed, url

_CLASSES = {
    Kind.TEXT: "ocr_carea",
    Kind.PICTURE: "ocr_photo",
    Kind.TABLE: "ocr_table",
    Kind.DRAWING: "ocr_linedrawing",
    Kind.FORMULA: "ocr_math",
    Kind.RULE: "ocr_separator",
    Kind.FRAME: "ocr_linedrawing",
    Kind.NOISE: "ocr_noise",
    Kind.HANDWRITING: "ocr_image",
    Kind.UNKNOWN: "ocr_image",
}
_CAPABILITIES = [
    "ocr_page",
    *dict.fromkeys(_CLASSES.values()),
    "ocr_par",
    "ocr_line",
    "ocrx_word",
    "ocrp_dir",
    "ocrp_lang",
    "ocrp_wconf",
]


def _bbox(box: Box) -> str:
    return f"bbox {box.left} {box.top} {box.right} {box.bottom}"


def _line(parent: Node, name: str, line: Line, orientation: float) -> None:
    (x0, y0), (x1, y1), box = line.baseline[0], line.baseline[-1], line.box
    title = _bbox(box)
    # Readers take `textangle` for a turned frame, so a mere tilt is told by the baseline alone.
    if abs(orientation) <= 45 and x1 > x0:
        slope = (y1 - y0) / (x1 - x0)
        title += f"; baseline {slope:.4f} {round(y0 + slope * (box.left - x0) - box.bottom)}"
    else:
        title += f"; textangle {orientation % 360:.2f}"
    node = add(
        parent,
        "span",
        "",
        class_="ocr_line",
        id=name,
        title=title,
        dir="ltr" if line.left_to_right else "rtl",
    )
    node.tail = "\n"
    for n, word in enumerate(line.words, 1):
        title = f"{_bbox(word.box)}; x_wconf {round(100 * word.confidence)}"
        span = add(
            node,
            "span",
            class_="ocrx_word",
            id=f"{name}_w{n:02}",
            title=title,
        )
        span.tail = " " * (n < len(line.words))
        for tag in ["strong"] * word.bold + ["em"] * word.italic:
            span = add(span, tag)
        span.text = printable(word.text)


def _paragraph(parent: Node, name: str, lines: tuple[Line, ...], region: Region, box: Box) -> None:
    if lines:
        direction = "ltr" if 2 * sum(line.left_to_right for line in lines) > len(lines) else "rtl"
        node = add(
            parent,
            "p",
            class_="ocr_par",
            id=f"{name}_par",
            title=_bbox(box),
            dir=direction,
        )
        for n, line in enumerate(lines, 1):
            _line(node, f"{name}_l{n:03}", line, region.orientation)


def _region(parent: Node, name: str, region: Region, entry: Entry) -> None:
    title = f"{_bbox(region.box)}; textangle {region.orientation % 360:.2f}"
    if name in entry.bitmaps:
        title += f'; image "{_quoted(entry.bitmaps[name])}"'
    node = add(
        parent, "div", "", class_=_CLASSES[region.kind], id=name, title=title, data_role=region.role
    )
    node.tail = "\n"
    if name in entry.bitmaps:
        shown = region.kind in PICTURED
        add(
            node,
            "img",
            src=url(entry.bitmaps[name]),
            alt=region.kind,
            hidden=None if shown else "hidden",
        )
    if name in entry.tracings:
        add(node, "a", "", href=url(entry.tracings[name]), type="image/svg+xml")
    _paragraph(node, name, region.lines, region, region.box)
    if region.cells:
        table = add(node, "table", dir="rtl")
        rows = [
            add(table, "tr", "")
            for _ in range(max(cell.row + cell.row_span for cell in region.cells))
        ]
        for cell in region.cells:
            cell_id = f"{name}_c{cell.row}_{cell.column}"
            box = add(
                rows[cell.row],
                "td",
                "",
                id=cell_id,
                rowspan=cell.row_span,
                colspan=cell.column_span,
            )
            _paragraph(box, cell_id, cell.lines, region, cell.box)


def _quoted(path: str) -> str:
    """hOCR has no escapes, and its readers split at semicolons."""
    return path.replace('"', "%22").replace(";", "%3B")


def _page(entry: Entry) -> Node:
    page = entry.page
    title = f'image "{_quoted(entry.image)}"; ' if entry.image else ""
    title += f"bbox 0 0 {page.width} {page.height}; ppageno {page.number - 1}"
    if entry.dpi:
        title += f"; scan_res {entry.dpi:.0f} {entry.dpi:.0f}"
    language, direction = (
        LANGUAGE_TAGS.get(page.language or ""),
        "ltr" if page.language == "eng" else "rtl",
    )
    node = add(
        etree.Element("body"),
        "div",
        "\n",
        class_="ocr_page",
        id=f"p{page.name}",
        title=title,
        lang=language,
        dir=direction,
    )
    for name, region in numbered(page):
        _region(node, name, region, entry)
    return node


def hocr(entries: Iterable[Entry]) -> Iterator[bytes]:
    root = etree.fromstring('<html xmlns="http://www.w3.org/1999/xhtml"/>')
    head = add(root, "head")
    add(head, "title", "Recognised text")
    add(head, "meta", http_equiv="Content-Type", content="text/html; charset=utf-8")
    add(head, "meta", name="ocr-system", content=PRODUCER)
    add(head, "meta", name="ocr-langs", content=" ".join(LANGUAGE_TAGS.values()))
    add(head, "meta", name="ocr-scripts", content="Arab Latn")
    add(head, "meta", name="ocr-capabilities", content=" ".join(_CAPABILITIES))
    yield b'<?xml version="1.0" encoding="UTF-8"?>\n<!DOCTYPE html>\n'
    yield from streamed(root, add(root, "body", "\n"), map(_page, entries))
