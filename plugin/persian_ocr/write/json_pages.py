"""JSON, format 1. `pages.schema.json` beside this file describes it."""

from persian_ocr.page import Cell, Line, Region, Word
from persian_ocr.write.entry import PRODUCER, Entry, numbered

Record = dict[str, object]
HEAD: Record = {"format": 1, "producer": PRODUCER}


def _placed(part: Word | Line | Cell | Region) -> Record:
    box = part.box
    edges = [box.left, box.top, box.right, box.bottom]
    return {"text": part.text, "box": edges, "outline": part.outline}


def _word(word: Word) -> Record:
    marks: Record = {name: True for name in ("bold", "italic", "underlined") if getattr(word, name)}
    return _placed(word) | {"confidence": round(word.confidence, 3)} | marks


def _line(line: Line) -> Record:
    return _placed(line) | {
        "baseline": line.baseline,
        "direction": "ltr" if line.left_to_right else "rtl",
        "continues_row": line.continues_row,
        "confidence": line.confidence and round(line.confidence, 3),
        "words": list(map(_word, line.words)),
    }


def _cell(cell: Cell) -> Record:
    place = {name: getattr(cell, name) for name in ("row", "column", "row_span", "column_span")}
    return place | _placed(cell) | {"lines": list(map(_line, cell.lines))}


def page_record(entry: Entry) -> Record:
    page = entry.page
    regions = [
        {"id": name, "kind": region.kind, "role": region.role}
        | _placed(region)
        | {"orientation": region.orientation, "bitmap": entry.bitmaps.get(name)}
        | {"lines": list(map(_line, region.lines)), "cells": list(map(_cell, region.cells))}
        for name, region in numbered(page)
    ]
    head: Record = {
        "number": page.number,
        "status": "read" if regions else "blank",
        "image": entry.image,
    }
    size: Record = {"width": page.width, "height": page.height, "orientation": page.orientation}
    size |= {"border": page.border} if page.border else {}
    head |= {"name": page.label} if page.label else {}
    return head | size | {"language": page.language, "regions": regions}


def failure_record(number: int, error: str) -> Record:
    return {"number": number, "status": "failed", "error": error, "regions": []}
