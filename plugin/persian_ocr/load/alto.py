"""A layout from an ALTO file of any producer, in versions 2 to 4."""

import re
from collections.abc import Iterator

from lxml import etree

from persian_ocr.load.page_xml import NamedLine, Node
from persian_ocr.page import Kind, Line, Page, Region, Role, Word
from persian_ocr.raster.geometry import Box, Polygon

_KINDS = {"TextBlock": Kind.TEXT, "Illustration": Kind.PICTURE, "GraphicalElement": Kind.RULE}
_ROLES = {role.value: role for role in Role} | {"title": Role.HEADING}


def _points(text: str) -> Polygon:
    """Parses a list of points. Producers separate the numbers with spaces, commas or both."""
    numbers = [max(round(float(n)), 0) for n in re.split(r"[\s,]+", text.strip()) if n]
    return tuple(zip(numbers[::2], numbers[1::2], strict=False))


def _outline(node: Node) -> Polygon:
    """Its polygon, or its box; failing both, the box round all that it holds."""
    shape = node.find("{*}Shape/{*}Polygon")
    if shape is not None and len(points := _points(shape.get("POINTS", ""))) >= 3:
        return points
    if node.get("WIDTH") and node.get("HEIGHT"):
        x, y, width, height = (float(node.get(n, 0)) for n in ("HPOS", "VPOS", "WIDTH", "HEIGHT"))
        every = list(_points(f"{x} {y} {x + width} {y + height}"))
    else:
        parts = node.iterchildren("{*}TextLine", "{*}String")
        every = [*_points(node.get("BASELINE", "")), *(p for part in parts for p in _outline(part))]
    return tuple((int(x), int(y)) for x, y in Box.around(every or [(0, 0)]).corners)


def _line(node: Node) -> Line:
    outline = _outline(node)
    text = " ".join(word.get("CONTENT", "") for word in node.iterfind("{*}String"))
    return NamedLine(
        name=node.get("ID", ""),
        outline=outline,
        baseline=_points(
            node.get("BASELINE", "")
        ),  # before version 4.2 a lone height, so no points
        words=tuple(Word(outline=outline, text=word, confidence=1) for word in text.split()),
    )


def _regions(page: Node, labels: dict[str, str]) -> Iterator[Region]:
    for node in page.iter(*(f"{{*}}{tag}" for tag in _KINDS)):
        kind = _KINDS[etree.QName(node).localname]
        tags = [labels.get(name, name).lower() for name in node.get("TAGREFS", "").split()]
        lines = tuple(map(_line, node.iterfind("{*}TextLine")))
        if not lines and "illustration" in tags:
            kind = Kind.PICTURE
        role = next((_ROLES[tag] for tag in tags if tag in _ROLES), Role.PARAGRAPH)
        yield Region(
            outline=_outline(node),
            kind=kind,
            orientation=float(node.get("ROTATION", 0)),
            role=role if kind is Kind.TEXT else None,
            lines=lines,
        )


def page_of(root: Node) -> tuple[Page, str]:
    """The page, and the name of its image. The order of the blocks is the reading order."""
    pages = root.findall("{*}Layout/{*}Page")
    if len(pages) != 1:
        raise ValueError(f"it has {len(pages)} pages, and one is needed")
    if (unit := (root.findtext(".//{*}MeasurementUnit") or "pixel").strip()) != "pixel":
        raise ValueError(f"it is measured in {unit}, and pixels are needed")
    labels = {tag.get("ID", ""): tag.get("LABEL", "") for tag in root.iterfind("{*}Tags/*")}
    width, height = (round(float(pages[0].get(name, ""))) for name in ("WIDTH", "HEIGHT"))
    page = Page(width=width, height=height, regions=tuple(_regions(pages[0], labels)))
    return page, (root.findtext(".//{*}fileName") or "").strip()
