"""The blocks of a PDF that LibreOffice tagged, in the form of the tagged pages' own truth."""

import re
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import pikepdf
import pypdfium2
import pypdfium2.raw

Block = dict[str, Any]  # its role and its boxes; for a cell, its table and its row
_JUMP = 30  # points; a line this far above the previous one starts a new column
_HOLDERS = (
    "Document",
    "Part",
    "Sect",
    "Div",
    "L",
    "LI",
    "LBody",
    "Table",
    "TR",
    "TOC",
    "NonStruct",
)


def _children(node: Any) -> list[Any]:
    kids = node.get("/K", [])
    return list(kids) if isinstance(kids, pikepdf.Array | list) else [kids]


def _is_element(child: Any) -> bool:
    return isinstance(child, pikepdf.Dictionary) and "/S" in child


def _contents(node: Any) -> Iterator[tuple[Any, int]]:
    """The page and the number of each piece of marked content under it."""
    for child in _children(node):
        if isinstance(child, int):
            yield node.Pg.objgen, child
        elif "/MCID" in child:
            yield child.get("/Pg", node.get("/Pg")).objgen, int(child.MCID)
        elif "/S" in child:
            yield from _contents(child)


def _kind(element: Any, roles: Any) -> str:
    """The standard name for its style, without the slash."""
    return str(roles.get(str(element.S), element.S))[1:]


def _kinds(node: Any, roles: Any) -> Iterator[str]:
    """Yields the standard tag names of all elements under the node."""
    for child in _children(node):
        if _is_element(child):
            yield _kind(child, roles)
            yield from _kinds(child, roles)


def _is_mixed(node: Any, roles: Any) -> bool:
    """Whether it looks like several blocks: it anchors a table or a chart, or is a cell of many."""
    kinds = set(_kinds(node, roles))
    if kinds & {"Table", "Div", "Figure", "L"}:
        return True
    filled = (child for child in _children(node) if _is_element(child) and any(_contents(child)))
    return "P" in kinds and len(list(filled)) > 1


def _blocks(node: Any, roles: Any, above: dict[str, Any]) -> Iterator[tuple[Block, Any]]:
    """`above` has the nearest element of each kind that holds the node."""
    style, kind = str(node.S), _kind(node, roles)
    if kind in _HOLDERS:
        for child in _children(node):
            if _is_element(child):
                yield from _blocks(child, roles, above | {kind: node.objgen[0]})
    elif kind != "Note" and _is_mixed(node, roles):
        yield {"role": "other"}, node
    elif kind in ("TD", "TH"):
        yield {"role": "cell", "table": above["Table"], "row": above["TR"]}, node
    elif kind == "Note":
        yield {"role": "note"}, node
    elif kind in ("Figure", "Formula", "TOCI") or "Div" in above or "TOC" in above:
        yield {"role": "other"}, node
    elif re.match(r"/(Heading|Title|H\d)", style) or re.fullmatch(r"H\d?", kind):
        yield {"role": "heading"}, node
    else:
        yield {"role": "item" if "L" in above else "paragraph"}, node


def _text_boxes(page: Any) -> Iterator[tuple[int, list[float]]]:
    """Yields each text object's marked-content id, or -1, and its box in points."""
    height = page.get_height()
    for drawn in page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_TEXT], 1):
        left, bottom, right, top = drawn.get_bounds()
        if right > left and top > bottom:
            number = pypdfium2.raw.FPDFPageObj_GetMarkedContentID(drawn.raw)
            yield number, [left, height - top, right, height - bottom]


def _by_column(boxes: list[list[float]]) -> list[list[list[float]]]:
    """Splits a paragraph's boxes where it continues at the top of the next column."""
    parts = [boxes[:1]]
    for before, box in pairwise(boxes):
        if box[3] < before[1] - _JUMP:
            parts.append([])
        parts[-1].append(box)
    return parts


def _page(blocks: list[Block], owners: dict[int, int], page: Any) -> list[Block]:
    boxes: dict[int | None, list[list[float]]] = {}
    for number, box in _text_boxes(page):
        boxes.setdefault(owners.get(number), []).append(box)
    untagged, body = boxes.pop(None, []), [box for held in boxes.values() for box in held]
    found = [
        blocks[n] | {"boxes": part}
        for n in sorted(n for n in boxes if n is not None)
        for part in _by_column(boxes[n])
    ]
    top, bottom = min((box[1] for box in body), default=0), max((box[3] for box in body), default=0)
    margin = 0.12 * page.get_height()
    head = [box for box in untagged if box[3] < min(top, margin)]
    foot = [box for box in untagged if box[1] > max(bottom, page.get_height() - margin)]
    rest = [box for box in untagged if box not in head and box not in foot]
    others = (("running", foot), ("other", rest))
    found += [{"role": role, "boxes": held} for role, held in others if held]
    return [{"role": "running", "boxes": head}] * bool(head) + found


def tagged_blocks(path: Path) -> list[list[Block]]:
    """Returns the blocks of each page, in reading order."""
    with pikepdf.open(path) as pdf:
        root, blocks = pdf.Root.StructTreeRoot, list[Block]()
        owners: dict[Any, dict[int, int]] = {page.objgen: {} for page in pdf.pages}
        for top in _children(root):
            for block, node in _blocks(top, root.get("/RoleMap", {}), {}):
                for page, number in _contents(node):
                    owners[page][number] = len(blocks)
                blocks.append(block)
    pages = pypdfium2.PdfDocument(path)
    return [_page(blocks, of_page, pages[n]) for n, of_page in enumerate(owners.values())]
