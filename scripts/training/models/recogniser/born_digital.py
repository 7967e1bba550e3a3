"""Lines cut from born-digital PDFs, for the faces and the spacing that people really use.

A text layer is often wrong: bad codes, ligatures in reverse, no half-spaces. So a line is kept only
where the layer and the network agree, or where the layer's word is a known one.
"""

import ctypes
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cache
from pathlib import Path
from random import Random
from typing import Any

import cv2
import numpy as np
import pypdfium2
from rapidfuzz.distance import Levenshtein

from persian_ocr.learn.alphabet import spelt
from persian_ocr.learn.network import Recogniser
from persian_ocr.learn.restore import restore
from persian_ocr.lines.framing import NASKH
from persian_ocr.raster.geometry import Box, Pixels
from persian_ocr.raster.quantiles import median
from persian_ocr.recognise import packed
from persian_ocr.recognise.data import bundled
from scripts.training.data import corpus, split
from scripts.training.data.alphabet import HALF_SPACE, MARKS, by_shape, writable
from scripts.training.data.sources import PROSE
from scripts.training.models.recogniser.scanned import coverage_of
from scripts.training.run import Run, kept
from scripts.training.wear.line import framed

_SCALE = 3.5  # px a point
_MOST = 70  # lines from one document, so that long ones do not crowd out the rest
_SHORTEST = 14  # characters; the type size of a shorter line cannot be measured well
_GUTTER = 2  # line heights of white that end a line
_PLAIN = str.maketrans("ى", "ي", MARKS + HALF_SPACE + "ـ\u0654")


@dataclass(frozen=True)
class _Sign:
    text: str
    box: Box
    baseline: float


def _signs(page: Any) -> Iterator[_Sign]:
    layer, height = page.get_textpage(), page.get_height()
    x, y = ctypes.c_double(), ctypes.c_double()
    for n in range(layer.count_chars()):
        code = pypdfium2.raw.FPDFText_GetUnicode(layer, n)
        if 32 <= code < 0x10000 and not pypdfium2.raw.FPDFText_IsGenerated(layer, n):
            left, bottom, right, top = layer.get_charbox(n)
            pypdfium2.raw.FPDFText_GetCharOrigin(layer, n, x, y)
            box = Box.around(np.array([(left, height - top), (right, height - bottom)]) * _SCALE)
            yield _Sign(unicodedata.normalize("NFKC", chr(code)), box, y.value)


def _lines(signs: list[_Sign]) -> Iterator[tuple[Box, str]]:
    """Each line's box, and its text from left to right."""
    rows: dict[int, list[_Sign]] = {}
    for sign in signs:
        rows.setdefault(round(sign.baseline), []).append(sign)
    for row in rows.values():
        row, height = (
            sorted(row, key=lambda s: -s.box.centre[0])[::-1],
            max(s.box.height for s in row),
        )
        parts, text = [[row[0]]], [row[0].text[::-1]]
        for sign in row[1:]:
            gap = sign.box.left - max(s.box.right for s in parts[-1][-3:])
            if gap > _GUTTER * height:
                parts, text = [*parts, []], [*text, ""]
            parts[-1].append(sign)
            text[-1] += " " * (gap > 0.3 * height) + sign.text[::-1]
        for part, written in zip(parts, text, strict=True):
            if len(re.findall("[آ-یپ-گ]", written)) >= _SHORTEST:
                yield (
                    Box.union(s.box for s in part if s.text.strip()),
                    by_shape(written[::-1])[::-1],
                )


def agreed(layer: str, reading: str, known: set[str]) -> str | None:
    """Merges the text layer and the OCR reading into a label, or returns None if they conflict.

    Both are in visual order.
    """
    typed, read = layer.replace("ـ", "").split(), reading.split()
    plain = [[word.translate(_PLAIN) for word in words] for words in (typed, read)]
    if Levenshtein.normalized_distance(*("".join(words) for words in plain)) > 0.15:
        return None
    label: list[str] = []
    for tag, a, b, c, d in SequenceMatcher(None, plain[0], plain[1], autojunk=False).get_opcodes():
        ours, theirs = "".join(plain[1][c:d]), "".join(plain[0][a:b])
        sound = all(word.strip("،.:؛؟")[::-1] in known for word in plain[0][a:b])
        reversed_ligature = ours != theirs and sorted(ours) == sorted(theirs)
        if (
            tag == "equal"
            or reversed_ligature
            or (ours == theirs and HALF_SPACE in "".join(read[c:d]))
        ):
            label += read[c:d]
        elif tag == "replace" and sound and abs(len(ours) - len(theirs)) < 2:
            label += typed[a:b]
        elif ours == theirs and d - c < b - a:  # the layer takes a gap in a word for a space
            label += read[c:d]
        else:
            return None
    return " ".join(label)


def _cut(path: Path) -> Iterator[tuple[Pixels, str]]:
    """Dark lines on a light ground, from the document's pages in a seeded order."""
    pages = list(pypdfium2.PdfDocument(path))
    Random(0).shuffle(pages)
    for page in pages:
        if (
            page.get_rotation()
            or max(page.get_size()) > 1500
            or not (lines := list(_lines(list(_signs(page)))))
        ):
            continue
        gray = page.render(_SCALE, grayscale=True).to_numpy()
        for box, text in lines:
            picture = gray[box.grown(2).within(gray.shape).slices]
            if (
                len(picture) >= 22
                and picture.size
                and median(picture) > 200
                and picture.min() < 110
            ):
                yield picture, text


def _labelled(path: Path, known: set[str], reader: Recogniser) -> list[tuple[bytes, str]]:
    lines: list[tuple[bytes, str]] = []
    for tried, (picture, layer) in enumerate(_cut(path)):
        encoded = cv2.imencode(".png", picture)[1].tobytes()
        label = agreed(layer, reader.read(framed(coverage_of(encoded), NASKH)), known)
        if label and writable(label):
            lines.append((encoded, label))
        if len(lines) == _MOST or tried > 15 + 4 * len(lines):  # a layer that is of no use
            break
    return lines


@cache
def pdf_lines(run: Run, held_out: bool) -> list[tuple[bytes, str]]:
    """Returns each line's encoded image and label, as checked by the shipped network."""

    def collect() -> list[tuple[bytes, str]]:
        known = {by_shape(word).translate(_PLAIN) for word in corpus.vocabulary(run.data / "text")}
        reader = restore(bundled(), packed.NASKH)
        reader = reader.with_signs(spelt(reader.signs, "ara"))
        return [
            line
            for path in split.pdfs(run.data, held_out)
            for line in _labelled(path, known, reader)
        ]

    folder = run.cache(__name__, ("pdf", "tagged", *PROSE), ("naskh",))
    return kept(folder / ("held-out" if held_out else "training"), collect)
