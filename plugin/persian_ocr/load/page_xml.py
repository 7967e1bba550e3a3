"""A layout from a PAGE file of any producer, in the 2013 to 2019 namespaces."""

from collections.abc import Iterator
from dataclasses import dataclass

from lxml import etree

from persian_ocr.page import Cell, Kind, Line, Page, Region, Role, Word
from persian_ocr.raster.geometry import Box, Polygon

Node = etree._Element
_KINDS = {
    "TextRegion": Kind.TEXT,
    "ImageRegion": Kind.PICTURE,
    "TableRegion": Kind.TABLE,
    "LineDrawingRegion": Kind.DRAWING,
    "GraphicRegion": Kind.DRAWING,
    "ChartRegion": Kind.DRAWING,
    "MapRegion": Kind.DRAWING,
    "MathsRegion": Kind.FORMULA,
    "SeparatorRegion": Kind.RULE,
    "NoiseRegion": Kind.NOISE,
}
_GRAPHICS = {
    "frame": Kind.FRAME,
    "decoration": Kind.FRAME,
    "handwritten-annotation": Kind.HANDWRITING,
}
_LANGUAGES = {"Persian": "fas", "Arabic": "ara", "English": "eng"}


@dataclass(frozen=True, kw_only=True)
class NamedLine(Line):
    name: str  # its id in the file, for messages


def _points(node: Node, tag: str = "Coords") -> Polygon:
    element = node.find(f"{{*}}{tag}")
    if element is None:
        return ()
    pairs = [p.split(",") for p in element.get("points", "").split()] or [
        [p.get("x", ""), p.get("y", "")] for p in element.iterfind("{*}Point")
    ]
    return tuple((max(round(float(x)), 0), max(round(float(y)), 0)) for x, y in pairs)


def _outline(node: Node) -> Polygon:
    """The node's outline. Editors allow a line with only a baseline, and a region with only its
    lines.
    """
    if len(points := _points(node)) >= 3:
        return points
    every = [
        point
        for part in node.iter(etree.Element)
        for tag in ("Coords", "Baseline")
        for point in _points(part, tag)
    ]
    return tuple((int(x), int(y)) for x, y in Box.around(every or [(0, 0)]).corners)


def _text(node: Node) -> str:
    first = min(node.iterfind("{*}TextEquiv"), key=lambda n: int(n.get("index", 0)), default=None)
    return "" if first is None else first.findtext("{*}Unicode") or ""


def _lines(node: Node) -> tuple[Line, ...]:
    """The node's lines. Each word gets its line's outline."""
    lines = []
    for element in node.iterfind("{*}TextLine"):
        outline = _outline(element)
        text = _text(element) or " ".join(_text(word) for word in element.iterfind("{*}Word"))
        words = tuple(Word(outline=outline, text=word, confidence=1) for word in text.split())
        lines.append(
            NamedLine(
                name=element.get("id", ""),
                outline=outline,
                baseline=_points(element, "Baseline"),
                words=words,
                continues_row="continues:true" in element.get("custom", ""),
            )
        )
    return tuple(lines)


def _cell(node: Node) -> Cell | None:
    """A cell, from PAGE's own form or from Transkribus's TableCell."""
    role = (
        node
        if etree.QName(node).localname == "TableCell"
        else node.find("{*}Roles/{*}TableCellRole")
    )
    if role is None:
        return None
    row, column = (
        int(role.get(long) or role.get(short) or 0)
        for long, short in (("rowIndex", "row"), ("columnIndex", "col"))
    )
    return Cell(
        outline=_outline(node),
        row=row,
        column=column,
        row_span=int(role.get("rowSpan", 1)),
        column_span=int(role.get("colSpan", 1)),
        lines=_lines(node),
    )


def _regions(parent: Node, orientation: float) -> Iterator[tuple[Node, Region]]:
    """Nested regions follow the one that holds them."""
    for node in parent.iterchildren(etree.Element):
        tag = etree.QName(node).localname
        if not tag.endswith("Region") or (
            etree.QName(parent).localname == "TableRegion" and _cell(node)
        ):
            continue
        kind = _GRAPHICS.get(node.get("type", "")) or _KINDS.get(tag, Kind.UNKNOWN)
        custom = node.get("custom", "").replace(" ", "")
        named = [role for role in Role if f"type:{role};" in custom] + [
            role for role in Role if role == node.get("type")
        ]
        cells = [
            cell
            for child in node.iterchildren(etree.Element)
            if kind is Kind.TABLE and (cell := _cell(child))
        ]
        role = (named[0] if named else Role.PARAGRAPH) if kind is Kind.TEXT else None
        angle = float(node.get("orientation", orientation))
        yield (
            node,
            Region(
                outline=_outline(node),
                kind=kind,
                orientation=angle,
                role=role,
                lines=_lines(node),
                cells=tuple(sorted(cells, key=lambda c: (c.row, c.column))),
            ),
        )
        yield from _regions(node, angle)


def _references(group: Node) -> Iterator[str]:
    if name := group.get("regionRef"):
        yield name
    for member in sorted(group.iterchildren(etree.Element), key=lambda n: int(n.get("index", 0))):
        yield from _references(member)


def _page(node: Node) -> Page:
    listed = [name for order in node.iterfind("{*}ReadingOrder") for name in _references(order)]
    ranks = {name: n for n, name in reversed(list(enumerate(listed)))}

    def rank(pair: tuple[Node, Region]) -> int:
        names = (n.get("id", "") for n in (pair[0], *pair[0].iterancestors()))
        return next((ranks[name] for name in names if name in ranks), len(listed))

    orientation = float(node.get("orientation", 0))
    regions = tuple(region for _, region in sorted(_regions(node, orientation), key=rank))
    language = _LANGUAGES.get(node.get("primaryLanguage", ""))
    return Page(
        width=int(node.get("imageWidth", "")),
        height=int(node.get("imageHeight", "")),
        regions=regions,
        orientation=orientation,
        language=language,
    )


def page_of(root: Node) -> tuple[Page, str]:
    """The page, and the name of its image."""
    node = root.find("{*}Page")
    if node is None:
        raise ValueError("it has no PcGts/Page element")
    return _page(node), node.get("imageFilename", "")
