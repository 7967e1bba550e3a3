"""Worn pages with the truth about each line: generated ones, tagged ones from Word files, and born-digital PDFs."""

import json
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from random import Random

import numpy as np
import pypdfium2
from playwright.sync_api import Page as Tab

from persian_ocr.page import Kind, Role
from persian_ocr.raster.geometry import Array, Pixels, Points, Transform, bounds, fill, rectangle
from scripts.pages.sheet import Item
from scripts.training.data import split
from scripts.training.models.layout import born_digital, generated
from scripts.training.models.structure import word
from scripts.training.models.structure.tags import tagged_blocks
from scripts.training.wear import page as wear

_A_FILE = 3  # pages taken from each file
_NAMES = {Role.HEADER: "running", Role.FOOTER: "running"}
_TAGS = {"item": "list-item", "note": "footnote"}


@dataclass(frozen=True)
class Truth:
    """The true labels of one line, or of one block on a tagged page."""

    block: int  # in reading order
    role: str  # one of the network's classes, or "other" where it is not known
    cell: tuple[int, int] | None = None  # its table and its row
    text: str = ""


@dataclass(frozen=True)
class TruePage:
    source: str  # generated, tagged or pdf
    gray: Pixels
    owners: Array  # for each pixel, a place in `truths` plus one; or 0
    truths: list[Truth]
    styled: bool = True  # whether its headings are all known


def _worn(
    rng: Random, source: str, gray: Pixels, parts: list[tuple[Points, Truth]], size: float
) -> TruePage:
    turn, shape = Transform.turn(rng.choice((0, rng.gauss(0, 1.2)))).fitted(bounds(gray.shape))
    gray, owners = turn.warp(gray, shape), np.zeros(shape, np.uint16)
    for number, (outline, _) in enumerate(parts, 1):
        fill(owners, turn(outline), number)
    return TruePage(source, wear.lightly(rng, gray, size), owners, [truth for _, truth in parts])


def line_parts(items: list[Item]) -> list[tuple[Points, Truth]]:
    parts, count = [], 0
    for number, item in enumerate(items):
        for holder in item.cells or (item,):
            role = (
                "cell" if item.cells else _NAMES.get(item.role, item.role) if item.role else "other"
            )
            cell, count = (number, holder.place[0]) if item.cells else None, count + 1
            for line in holder.lines:  # by its body, as the boxes of close lines overlap
                (start, end), size = line.baseline, line.size
                along = (end - start) / max(float(np.hypot(*(end - start))), 1) * size
                up, start, end = (
                    np.array([along[1], -along[0]]),
                    start - 0.15 * along,
                    end + 0.15 * along,
                )
                band = np.array(
                    [start + 0.65 * up, end + 0.65 * up, end - 0.25 * up, start - 0.25 * up]
                )
                parts.append((band, Truth(count, str(role), cell, line.text)))
    return parts


def generated_page(data: Path, plain: bool, rng: Random) -> TruePage:
    sheet, size, _ = generated.typeset(rng, data, plain)
    return _worn(rng, "generated", sheet.gray, line_parts(sheet.items), size)


def office_page(data: Path, held_out: bool, tab: Tab, rng: Random) -> TruePage:
    sheet, size, _ = generated.in_browser(rng, data, held_out, tab)
    return _worn(rng, "generated", sheet.gray, line_parts(sheet.items), size)


def pdf_page(path: Path, number: int, rng: Random) -> TruePage | None:
    """Returns a page of an untagged PDF, of which only the lines are known."""
    if not (labelled := born_digital.labelled_page(path, number)):
        return None
    items = [item for item in labelled[1] if item.kind is Kind.TEXT]
    return _worn(rng, "pdf", np.ascontiguousarray(labelled[0][..., 0]), line_parts(items), 24)


@cache
def tagged_pages(data: Path, held_out: bool) -> list[tuple[Path, int]]:
    return [
        (data / f"tagged/{name}.json", n)
        for name in (row["name"] for row in split.documents(data / "tagged", held_out))
        for n in range(len(json.loads((data / f"tagged/{name}.json").read_text())))
    ]


@cache
def word_pages(data: Path, folder: Path, held_out: bool) -> list[tuple[Path, int]]:
    """The most varied pages of each Word file, typeset into `folder`. One with tables is set twice."""
    sources = {
        f"{row['name']}-{n}": data / f"word/{row['name']}.docx"
        for row in split.documents(data / "word", held_out)
        for n in range(1 + (int(row["tables"]) > 1))
    }
    word.typeset(sources, data / "fonts", folder)
    chosen = []
    for path in (folder / f"{name}.json" for name in sources):
        if not path.exists():
            path.write_text(json.dumps(tagged_blocks(path.with_suffix(".pdf"))))
        rng, worth = Random(path.name), {}
        for n, blocks in enumerate(json.loads(path.read_text())):
            roles = [block["role"] for block in blocks if block["role"] != "other"]
            if len(roles) > 3:
                worth[n] = len(set(roles)) + ("cell" in roles) + 2 * rng.random()
        chosen += [(path, n) for n in sorted(worth, key=worth.__getitem__)[-_A_FILE:]]
    return chosen


def tagged_page(path: Path, number: int, rng: Random) -> TruePage:
    pages, scale = json.loads(path.read_text()), rng.uniform(150, 220) / 72
    gray = (
        pypdfium2.PdfDocument(path.with_suffix(".pdf"))[number]
        .render(scale, grayscale=True)
        .to_numpy()
    )
    parts = [
        (
            rectangle(left - 1, top - 1, right + 1, bottom + 1) * scale,
            Truth(
                n,
                _TAGS.get(block["role"], block["role"]),
                (block["table"], block["row"]) if "table" in block else None,
            ),
        )
        for n, block in enumerate(pages[number])
        for left, top, right, bottom in block["boxes"]
    ]
    styled = any(block["role"] == "heading" for page in pages for block in page)
    return replace(
        _worn(rng, "tagged", gray.reshape(gray.shape[:2]).copy(), parts, 12 * scale), styled=styled
    )
