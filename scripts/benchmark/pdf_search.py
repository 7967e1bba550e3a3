"""python -m scripts.benchmark.pdf_search OUT.pdf OUT.txt [PDFJS]: how much of our text readers find.

Each pair of neighbouring words is looked for in what the reader extracts from that page. MuPDF is
measured if PyMuPDF is installed, and pdf.js if PDFJS is a folder where npm has put pdfjs-dist.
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

_LETTERS = "ء-غف-يپچژگکی"
_KINDS = {
    "plain words": f"[{_LETTERS}]+",
    "a half-space": f"[{_LETTERS}\u200c]+",
    "a stop": f"[{_LETTERS}]+[.،:]",
    "brackets": f"[(«][{_LETTERS}]+[»)]",
    "Persian or ASCII digits": "[0-9۰-۹]{2,}",
    "Arabic digits": "[٠-٩]{2,}",
    "a Latin word": "[A-Za-z]+",
}
_PDFJS = """
const { getDocument } = await import("pdfjs-dist/legacy/build/pdf.mjs");
const pdf = await getDocument({ url: process.argv[1], verbosity: 0 }).promise;
for (let n = 1; n <= pdf.numPages; n++) {
    const { items } = await (await pdf.getPage(n)).getTextContent();
    process.stdout.write(items.map((item) => item.str + (item.hasEOL ? "\\n" : "")).join("") + "\\f");
}
"""


def _pages(*command: str | Path, folder: Path | None = None) -> list[str]:
    done = subprocess.run(command, capture_output=True, text=True, check=True, cwd=folder)
    return done.stdout.split("\f")


def _readers(path: Path, pdfjs: Path | None) -> Iterator[tuple[str, list[str]]]:
    yield "poppler", _pages("pdftotext", path, "-")
    yield "pdfium", [page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(path)]
    if find_spec("pymupdf"):
        import pymupdf

        yield "MuPDF", [page.get_text() for page in pymupdf.open(path)]
    if pdfjs:
        command = ("node", "--input-type=module", "-e", _PDFJS, path.absolute())
        yield "pdf.js", _pages(*command, folder=pdfjs)


def _kind(pair: tuple[str, str]) -> str | None:
    """Classifies a pair by its word that is not plain. Returns None if neither is plain."""
    kinds = [next((k for k in _KINDS if re.fullmatch(_KINDS[k], word)), None) for word in pair]
    return kinds[kinds[0] == "plain words"] if "plain words" in kinds else None


def main(pdf: Path, text: Path, pdfjs: Path | None = None) -> None:
    pages = text.read_text(encoding="utf-8").split("\f")
    pairs = [
        (n, pair, kind)
        for n, page in enumerate(pages)
        for row in re.split("[\n\t]", page)
        for pair in pairwise(row.split())
        if (kind := _kind(pair))
    ]
    totals = Counter(kind for _, _, kind in pairs)
    kinds = [kind for kind in _KINDS if totals[kind]]
    print("| pairs with |", " | ".join(f"{kind} ({totals[kind]})" for kind in kinds), "|")
    for reader, extracted in _readers(pdf, pdfjs):
        plain = [
            " ".join(re.sub("[\u200e\u200f\u202a-\u202e]", "", page).split()) for page in extracted
        ]
        found = Counter(kind for n, pair, kind in pairs if " ".join(pair) in plain[n])
        print(f"| {reader} |", " | ".join(f"{100 * found[k] / totals[k]:.1f}" for k in kinds), "|")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:4]))
