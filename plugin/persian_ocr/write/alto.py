"""ALTO 4."""

from collections.abc import Iterable, Iterator
from itertools import chain

from lxml import etree

from persian_ocr.page import Cell, Kind, Line, Region, Role, Word
from persian_ocr.version import __version__
from persian_ocr.write.entry import LANGUAGE_TAGS, Entry, numbered
from persian_ocr.write.tree import Node, add, streamed

_ROOT = '<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#" SCHEMAVERSION="4.4"/>'


def _style(word: Word) -> str | None:
    styles = {"bold": word.bold, "italics": word.italic, "underline": word.underlined}
    return " ".join(name for name, is_on in styles.items() if is_on) or None


def _placed(
    parent: Node, tag: str, name: str, thing: Region | Cell | Line | Word, **attributes: object
) -> Node:
    box = thing.box
    node = add(
        parent,
        tag,
        ID=name,
        HPOS=box.left,
        VPOS=box.top,
        WIDTH=box.width,
        HEIGHT=box.height,
        **attributes,
    )
    if not isinstance(thing, Word):
        add(add(node, "Shape"), "Polygon", POINTS=" ".join(f"{x},{y}" for x, y in thing.outline))
    return node


def _text(block: Node, lines: tuple[Line, ...]) -> None:
    for n, line in enumerate(lines, 1):
        name, baseline = (
            f"{block.get('ID')}_l{n:03}",
            " ".join(f"{x},{y}" for x, y in line.baseline),
        )
        node = _placed(
            block,
            "TextLine",
            name,
            line,
            BASELINE=baseline,
            BASEDIRECTION="ltr" if line.left_to_right else "rtl",
        )
        for k, word in enumerate(line.words, 1):
            if k > 1:
                add(node, "SP")
            _placed(
                node,
                "String",
                f"{name}_w{k:02}",
                word,
                CONTENT=word.text,
                STYLE=_style(word),
                WC=f"{word.confidence:.3f}",
            )
        if not line.words:  # the schema wants a String in every line
            add(node, "String", CONTENT="")


def _page(entry: Entry) -> Node:
    page = entry.page
    language = LANGUAGE_TAGS.get(page.language or "")
    node = add(
        etree.Element("Layout"),
        "Page",
        ID=f"p{page.name}",
        PHYSICAL_IMG_NR=page.number,
        WIDTH=page.width,
        HEIGHT=page.height,
        LANG=language,
    )
    space = add(node, "PrintSpace", HPOS=0, VPOS=0, WIDTH=page.width, HEIGHT=page.height)
    for name, region in numbered(page):
        turn, bitmap = f"{region.orientation:.2f}", entry.bitmaps.get(name)
        if region.kind is Kind.TEXT:
            _text(
                _placed(space, "TextBlock", name, region, ROTATION=turn, TAGREFS=region.role),
                region.lines,
            )
        elif region.kind is Kind.TABLE:
            table = _placed(
                space, "ComposedBlock", name, region, ROTATION=turn, TYPE="table", FILEID=bitmap
            )
            for cell in region.cells:
                _text(
                    _placed(
                        table, "TextBlock", f"{name}_c{cell.row}_{cell.column}", cell, ROTATION=turn
                    ),
                    cell.lines,
                )
        elif region.kind is Kind.RULE:
            _placed(space, "GraphicalElement", name, region)
        else:
            _placed(
                space, "Illustration", name, region, ROTATION=turn, TYPE=region.kind, FILEID=bitmap
            )
    etree.indent(node)
    return node


def alto(entries: Iterable[Entry]) -> Iterator[bytes]:
    """At least one page. ALTO names one image, which is the first page's."""
    first = next(rest := iter(entries))
    root = etree.fromstring(_ROOT)
    description = add(root, "Description")
    add(description, "MeasurementUnit", "pixel")
    add(add(description, "sourceImageInformation"), "fileName", first.image)
    software = add(add(description, "Processing", ID="ocr"), "processingSoftware")
    add(software, "softwareName", "persian-ocr")
    add(software, "softwareVersion", __version__)
    tags = add(root, "Tags")
    for role in Role:
        add(tags, "StructureTag", ID=role, LABEL=role)
    layout = add(root, "Layout")
    etree.indent(root)
    yield b'<?xml version="1.0" encoding="UTF-8"?>\n'
    yield from streamed(root, layout, map(_page, chain([first], rest)))
