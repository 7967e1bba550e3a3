"""Sets a document in Chromium, and returns it as a Sheet with its truth."""

import base64
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from random import Random
from typing import Any

import cv2
import numpy as np
from playwright.sync_api import Page as Tab
from playwright.sync_api import sync_playwright

from persian_ocr.page import Kind, Role
from persian_ocr.raster.geometry import Box, rectangle
from scripts.pages import art
from scripts.pages.compose import DIGITS
from scripts.pages.fonts import Face, letter_height
from scripts.pages.sheet import Item, SetLine, Sheet
from scripts.pages.web.documents import KINDS
from scripts.pages.web.parts import Parts

_Record = dict[str, Any]


@contextmanager
def open_tab() -> Iterator[Tab]:
    if not (program := shutil.which("chromium") or shutil.which("chromium-browser")):
        raise SystemExit("Install Chromium.")
    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update"]
        yield playwright.chromium.launch(executable_path=program, args=quiet).new_page()


def _font(name: str, face: Face) -> str:
    """Returns a @font-face rule. Faces differ twofold in size, so each is scaled to one height."""
    data, scale = base64.b64encode(face.path.read_bytes()).decode(), 100 / letter_height(face)
    return f"@font-face {{ font-family: {name}; src: url(data:font/ttf;base64,{data}); size-adjust: {scale:.0f}% }}"


def _lines(records: list[_Record]) -> tuple[SetLine, ...]:
    return tuple(
        SetLine(
            " ".join(word for word in line["words"] if word.strip("._")),  # a blank is no text
            rectangle(
                line["left"], line["y"] - line["up"], line["right"], line["y"] + line["down"]
            ),
            np.array([(line["left"], line["y"]), (line["right"], line["y"])]),
            line["up"] + line["down"],
            line["light"],
        )
        for line in records
    )


def _cells(rows: list[list[_Record]]) -> Iterator[Item]:
    for n, row in enumerate(rows):
        column = 0
        for cell in row:
            yield Item(
                Kind.TEXT,
                rectangle(*cell["box"]),
                lines=_lines(cell["lines"]),
                place=(n, column, cell["span"]),
            )
            column += cell["span"]


def _add(rng: Random, sheet: Sheet, record: _Record, photographs: tuple[Path, ...]) -> None:
    box = Box.around(rectangle(*record["box"])).within(sheet.gray.shape)
    if record["rows"]:
        sheet.items.append(Item(Kind.TABLE, box.corners, cells=tuple(_cells(record["rows"]))))
    elif record["role"]:
        sheet.add_text(list(_lines(record["lines"])), Role(record["role"]))
    elif min(box.width, box.height) > 40:
        drawn = record["picture"] == "logo" or rng.random() < 0.6
        sheet.gray[box.slices] = (
            255 - art.drawing(rng, box.width, box.height, 2, photographs)
            if drawn
            else art.photograph(rng, box.width, box.height, photographs)
        )
        sheet.items.append(Item(Kind.DRAWING if drawn else Kind.PICTURE, box.corners))


def typeset(
    rng: Random,
    tab: Tab,
    language: str,
    faces: tuple[Face, Face],
    words: Callable[[int], list[str]],
    photographs: tuple[Path, ...] = (),
) -> tuple[Sheet, int]:
    """A page of any kind, and its type size. `faces` are those of its text and of its display type."""
    digits, accent = (
        DIGITS[rng.choice((language, language, "eng"))],
        f"hsl({rng.randrange(360)} 60% 32%)",
    )
    [kind] = rng.choices(list(KINDS), list(KINDS.values()))
    document, size = (
        kind(Parts(rng, language, digits, words, accent, rng.random())),
        rng.randint(22, 30),
    )
    width = size * rng.randint(*document.measure)
    height, margin = round(width * document.shape), width * rng.uniform(0.03, 0.12)
    style = f"""{_font("text", faces[0])} {_font("display", faces[1])}
        body {{ margin: 0; padding: {0.7 * margin}px {margin}px; height: {height}px;
            box-sizing: border-box; overflow: hidden;
            display: flex; flex-direction: column; gap: 1em; font: {size}px/{rng.uniform(1.35, 2.1):.2f} text }}
        main {{ flex: 1; min-height: 0 }} main > div {{ margin-bottom: {rng.choice((0, 0.3, 0.6, 1))}em }}"""
    tab.set_viewport_size({"width": width, "height": height})
    tab.set_content(
        f'<!doctype html><style>{style}</style><body dir="rtl">'
        f"<main>{document.body}</main><div>{document.foot}</div>"
    )
    tab.evaluate("Promise.all([...document.fonts].map((face) => face.load()))")
    records = tab.evaluate(
        Path(__file__).with_name("boxes.js").read_text(encoding="utf-8").rstrip(";\n")
    )
    sheet = Sheet(
        np.asarray(cv2.imdecode(np.frombuffer(tab.screenshot(), np.uint8), cv2.IMREAD_GRAYSCALE))
    )
    for record in records:
        _add(rng, sheet, record, photographs)
    return sheet, size
