"""python -m scripts.benchmark.pdf_search OUT.pdf OUT.txt: how much of our text readers can find.

Each pair of neighbouring words is looked for in what the reader extracts from that page. MuPDF is
measured if PyMuPDF is installed.
"""

import re
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path

import pypdfium2

_KINDS = {
    "plain words": "[ء-غف-يپچژگکی]+",
    "a half-space": ".*\u200c.*",
    "digits": r"\d+",
    "a Latin word": "[A-Za-z]+",
}


def _readers(path: Path) -> Iterator[tuple[str, list[str]]]:
    yield (
        "poppler",
        subprocess.run(
            ["pdftotext", path, "-"], capture_output=True, text=True, check=True
        ).stdout.split("\f"),
    )
    yield "pdfium", [page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(path)]
    if find_spec("pymupdf"):
        import pymupdf

        yield "MuPDF", [page.get_text() for page in pymupdf.open(path)]


def _kind(pair: tuple[str, str]) -> str | None:
    """That of the word that is not plain; None if either has punctuation or marks."""
    kinds = [
        next(
            (
                k
                for k, pattern in _KINDS.items()
                if re.fullmatch(pattern, w) and w.replace("\u200c", "").isalnum()
            ),
            None,
        )
        for w in pair
    ]
    return None if None in kinds else kinds[kinds[0] == "plain words"]


def main(pdf: Path, text: Path) -> None:
    pages = text.read_text(encoding="utf-8").split("\f")
    pairs = [
        (n, pair, kind)
        for n, page in enumerate(pages)
        for row in re.split("[\n\t]", page)
        for pair in pairwise(row.split())
        if (kind := _kind(pair))
    ]
    totals = Counter(kind for _, _, kind in pairs)
    print("| pairs with |", " | ".join(f"{kind} ({totals[kind]})" for kind in _KINDS), "|")
    for reader, extracted in _readers(pdf):
        plain = [
            " ".join(re.sub("[\u200e\u200f\u202a-\u202e]", "", page).split()) for page in extracted
        ]
        found = Counter(kind for n, pair, kind in pairs if " ".join(pair) in plain[n])
        print(
            f"| {reader} |",
            " | ".join(f"{100 * found[kind] / max(totals[kind], 1):.1f}" for kind in _KINDS),
            "|",
        )


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:3]))
