"""PAGE 2019-07-15."""

from datetime import UTC, datetime

from lxml import etree

from persian_ocr.page import Kind, Line, Region, Role, Word
from persian_ocr.raster.geometry import Polygon
from persian_ocr.write.entry import PRODUCER, Entry, numbered
from persian_ocr.write.tree import add, printable

NAMESPACE = "http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15"
_OURS = f"{{{NAMESPACE}}}"
TAGS = {
    Kind.TEXT: "TextRegion",
    Kind.PICTURE: "ImageRegion",
    Kind.TABLE: "TableRegion",
    Kind.DRAWING: "LineDrawingRegion",
    Kind.FORMULA: "MathsRegion",
    Kind.HANDWRITING: "GraphicRegion",
    Kind.RULE: "SeparatorRegion",
    Kind.FRAME: "GraphicRegion",
    Kind.NOISE: "NoiseRegion",
    Kind.UNKNOWN: "UnknownRegion",
}
LANGUAGES = {
    "fas": "Persian",
    "ara": "Arabic",
    "eng": "English",
    "pus": "Pashto",
    "urd": "Urdu",
    "ckb": "Kurdish",
}
# PAGE has no words for these two, so they go into `custom`, in the form that other tools use.
CONTINUES_ROW = "row {continues:true;}"
_GRAPHICS = {Kind.FRAME: "frame", Kind.HANDWRITING: "handwritten-annotation"}
_READ = (Kind.TEXT, Kind.PICTURE, Kind.TABLE, Kind.DRAWING, Kind.FORMULA)


def _points(parent: etree._Element, polygon: Polygon, tag: str = "Coords") -> None:
    etree.SubElement(parent, _OURS + tag, points=" ".join([f"{x},{y}" for x, y in polygon]))


def _text(parent: etree._Element, text: str, confidence: float | None = None) -> None:
    if text:
        equivalent = etree.SubElement(parent, _OURS + "TextEquiv")
        if confidence is not None:
            equivalent.set("conf", f"{confidence:.3f}")
        etree.SubElement(equivalent, _OURS + "Unicode").text = printable(text)


def _word(parent: etree._Element, name: str, word: Word) -> None:
    _points(node := etree.SubElement(parent, _OURS + "Word", id=name), word.outline)
    _text(node, word.text, word.confidence)
    if marks := {name: "true" for name in ("bold", "italic", "underlined") if getattr(word, name)}:
        add(node, "TextStyle", None, **marks)


def _direction(left_to_right: bool) -> str:
    return "left-to-right" if left_to_right else "right-to-left"


def _lines(parent: etree._Element, lines: tuple[Line, ...]) -> None:
    if lines:
        parent.set(
            "readingDirection",
            _direction(2 * sum(line.left_to_right for line in lines) > len(lines)),
        )
    for n, line in enumerate(lines, 1):
        name = f"{parent.get('id')}_l{n:03}"
        custom = CONTINUES_ROW if line.continues_row else None
        node = add(
            parent,
            "TextLine",
            id=name,
            readingDirection=_direction(line.left_to_right),
            custom=custom,
        )
        _points(node, line.outline)
        _points(node, line.baseline, "Baseline")
        for k, word in enumerate(line.words, 1):
            _word(node, f"{name}_w{k:02}", word)
        _text(node, line.text, line.confidence)
    _text(parent, "\n".join(line.text for line in lines).strip())


def _region(parent: etree._Element, name: str, region: Region, entry: Entry) -> None:
    node = add(parent, TAGS[region.kind], id=name)
    if region.kind not in (Kind.NOISE, Kind.UNKNOWN):
        node.set("orientation", f"{region.orientation:.2f}")
    if region.kind in _GRAPHICS:
        node.set("type", _GRAPHICS[region.kind])
    elif region.role in (Role.VERSE, Role.LIST_ITEM):  # PAGE has no such types
        node.attrib.update({"type": "paragraph", "custom": f"structure {{type:{region.role};}}"})
    elif region.role:
        node.set("type", region.role.value)
    for files, comments in ((entry.bitmaps, "cropped"), (entry.tracings, "cropped,traced")):
        if name in files:
            add(node, "AlternativeImage", filename=files[name], comments=comments)
    _points(node, region.outline)
    _lines(node, region.lines)
    if region.cells:
        node.set("rows", str(max(cell.row + cell.row_span for cell in region.cells)))
        node.set("columns", str(max(cell.column + cell.column_span for cell in region.cells)))
    for cell in region.cells:
        cell_node = add(
            node,
            "TextRegion",
            id=f"{name}_c{cell.row}_{cell.column}",
            orientation=f"{region.orientation:.2f}",
        )
        _points(cell_node, cell.outline)
        add(
            add(cell_node, "Roles"),
            "TableCellRole",
            rowIndex=cell.row,
            columnIndex=cell.column,
            rowSpan=cell.row_span,
            colSpan=cell.column_span,
        )
        _lines(cell_node, cell.lines)


def page_xml(entry: Entry) -> bytes:
    page = entry.page
    root = etree.fromstring(f'<PcGts xmlns="{NAMESPACE}"/>')
    metadata = add(root, "Metadata")
    now = datetime.fromtimestamp(int(entry.date), UTC).isoformat()
    for tag, text in (("Creator", PRODUCER), ("Created", now), ("LastChange", now)):
        add(metadata, tag).text = text
    english = page.language == "eng"
    node = add(
        root,
        "Page",
        imageFilename=entry.image,
        imageWidth=page.width,
        imageHeight=page.height,
        orientation=f"{page.orientation:.2f}",
        readingDirection=_direction(english),
        primaryLanguage=LANGUAGES.get(page.language or ""),
        primaryScript="Latn - Latin" if english else "Arab - Arabic",
    )
    if page.border:
        _points(add(node, "Border"), page.border)
    if order := [name for name, region in numbered(page) if region.kind in _READ]:
        group = add(add(node, "ReadingOrder"), "OrderedGroup", id=f"p{page.name}_order")
        for index, name in enumerate(order):
            add(group, "RegionRefIndexed", index=index, regionRef=name)
    for name, region in numbered(page):
        _region(node, name, region, entry)
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)
