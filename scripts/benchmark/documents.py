"""python -m scripts.benchmark.documents: how much of generated books' structure comes through."""

import argparse
import re
import tempfile
from collections import Counter
from itertools import accumulate
from pathlib import Path

from rapidfuzz import fuzz
from rapidfuzz.distance import Levenshtein

import persian_ocr
from persian_ocr.document.flow import Flow
from persian_ocr.document.model import Block, Paragraph, Style, Table, notes_of
from scripts.pages.books import Book, compose_book

_NEAR, _ALIKE = 3, 80  # letters by which a break may be off; how alike two readings are, of 100


def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", text)


def _same(a: str, b: str) -> bool:
    return fuzz.ratio(_letters(a), _letters(b)) >= _ALIKE


def _breaks_in_common(true: list[str], found: list[str]) -> int:
    true, found = [_letters(text) for text in true], [_letters(text) for text in found]
    steps, ends = (
        Levenshtein.opcodes("".join(true), "".join(found)),
        list(accumulate(map(len, found))),
    )

    def is_found(end: int) -> bool:
        places = [
            place
            for own in steps
            if own.src_start <= end <= own.src_end
            for place in (min(own.dest_start + end - own.src_start, own.dest_end), own.dest_end)
        ]
        return any(abs(place - other) <= _NEAR for place in places for other in ends)

    return sum(map(is_found, accumulate(map(len, true))))


def tally(book: Book, blocks: list[Block]) -> Counter[str]:
    """For each figure, what is right; and under "NAME of", out of how many."""
    texts = [block for block in blocks if isinstance(block, Paragraph)]
    body = [own.text for own in texts if own.style in (Style.BODY, Style.ITEM)]
    headings = [own for own in texts if own.style is Style.HEADING]
    tables = [
        {(cell.row, cell.column): cell.paragraph.text for cell in block.cells}
        for block in blocks
        if isinstance(block, Table) and not block.verse
    ]
    notes = [note.text for block in blocks for note in notes_of(block)]
    cells = sum(
        max(
            (
                sum(_same(text, own.get(place, "?")) for place, text in true.items())
                for own in tables
            ),
            default=0,
        )
        for true in book.tables
    )
    found = sum(any(_same(text, own.text) for own in headings) for _, text in book.headings)
    figures = {
        "paragraph breaks": (
            2 * _breaks_in_common(book.paragraphs, body),
            len(book.paragraphs) + len(body),
        ),
        "headings": (2 * found, len(book.headings) + len(headings)),
        "cells": (cells, sum(map(len, book.tables))),
        "notes tied": (sum(any(_same(a, b) for b in notes) for a in book.notes), len(book.notes)),
    }
    return Counter(
        {
            name + end: n
            for name, pair in figures.items()
            for end, n in zip(("", " of"), pair, strict=True)
        }
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--books", type=int, default=12)
    parser.add_argument("--seed", type=int, default=100)
    arguments, total = parser.parse_args(), Counter[str]()
    for seed in range(arguments.seed, arguments.seed + arguments.books):
        book = compose_book(seed, language="ara" if seed % 4 == 3 else "fas")
        with tempfile.TemporaryDirectory() as folder:
            pages = list(persian_ocr.read_all(book.save(Path(folder, "book.tif"))))
        total.update(own := tally(book, list(Flow([(p.number, p) for p in pages].copy))))
        print(seed, *own.values())
    for name in (name for name in total if not name.endswith(" of")):
        print(
            f"{name}: {100 * total[name] / max(total[name + ' of'], 1):.1f}% of {total[name + ' of']}"
        )


if __name__ == "__main__":
    main()
