"""Fixtures are drawn by our own generator; these helpers draw them and compare results."""

import os
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw
from rapidfuzz.distance import Levenshtein

from persian_ocr import Box, Line, Word
from persian_ocr.evaluate.matching import match
from persian_ocr.evaluate.measures import count, figures
from scripts.pages import blocks
from scripts.pages.compose import start
from scripts.pages.fonts import system_face

ROOT = Path(__file__).parents[1]
BIN = Path(sys.executable).parent


def run(*arguments, program="persian-ocr", **settings):
    settings = {"capture_output": True, "text": True, "timeout": 240} | settings
    return subprocess.run([BIN / program, *map(os.fspath, arguments)], check=False, **settings)


def paragraph_sheet(seed=1, language="fas", rows=5, size=36):
    job, area = start(seed, language, size, 36 * size, (2 * rows + 7) * size)
    blocks.paragraph(job, area, rows)
    return job.sheet


def printed(*lines, face="Amiri-Regular", size=52, direction="rtl"):
    """Whole lines laid out by raqm, so that their order on the page is Unicode's and not ours."""
    image = Image.new("L", (1500, 110 * len(lines) + 120), 255)
    for n, text in enumerate(lines):
        at, anchor = (1420, "rs") if direction == "rtl" else (80, "ls")
        font = system_face(face).at(size)
        ImageDraw.Draw(image).text((at, 130 + 110 * n), text, 0, font, anchor, direction=direction)
    return image


def error(want, got):
    """Character error, with all white space as one space."""
    want, got = " ".join(want.split()), " ".join(got.split())
    return Levenshtein.distance(want, got) / len(want)


def text_of(sheet):
    return sheet.truth("fas").text


def measured(sheet, page):
    truth = sheet.truth("fas")
    matching = match(*([line.outline for line in own.lines] for own in (truth, page)))
    return figures(count(truth, page, matching))


def outline(left, top, right, bottom):
    return tuple(map(tuple, Box(left, top, right, bottom).corners.astype(int).tolist()))


def line(left, top, right, bottom, text=""):
    """Its words share the width equally, from the right."""
    words = text.split()
    edges = np.linspace(right, left, len(words) + 1).astype(int).tolist()
    own = tuple(
        Word(outline=outline(edges[n + 1] + 8, top, edges[n], bottom), text=word, confidence=0.9)
        for n, word in enumerate(words)
    )
    y = top + (bottom - top) * 7 // 10
    return Line(
        outline=outline(left, top, right, bottom), baseline=((left, y), (right, y)), words=own
    )


def assert_refused(result, code, *phrases):
    assert result.returncode == code, result.stderr
    assert len(result.stderr.strip().splitlines()) == 1, result.stderr
    for phrase in phrases:
        assert phrase in result.stderr


def pdf_text(path, page=None):
    pages = ["-f", str(page), "-l", str(page)] if page else []
    text = subprocess.run(
        ["pdftotext", *pages, path, "-"], capture_output=True, text=True, check=True
    ).stdout
    return text.translate(dict.fromkeys([0x200F, *range(0x202A, 0x202F)]))


def pairs_found(text, haystack):
    """The share of neighbouring plain words in `text` that a search of `haystack` finds."""
    rows = [row.split() for row in text.splitlines()]
    pairs = [f"{a} {b}" for row in rows for a, b in pairwise(row) if (a + b).isalpha()]
    assert len(pairs) >= 10
    return sum(pair in haystack for pair in pairs) / len(pairs)
