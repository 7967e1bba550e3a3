"""Lines to learn from, cut exactly as reading cuts them."""

import io
import logging
import re
import time
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from random import Random

import cv2
import numpy as np

from persian_ocr.archive.inputs import list_inputs
from persian_ocr.detect.upright import detect
from persian_ocr.errors import InputError
from persian_ocr.lines.framing import Band
from persian_ocr.lines.ink import Ink
from persian_ocr.lines.text_line import TextLine, reading_through
from persian_ocr.load import open_source, page_count
from persian_ocr.load.corrections import Correction, read_corrections
from persian_ocr.load.images import ImageFile
from persian_ocr.load.layout import read_layout
from persian_ocr.load.names import SCAN_EXTENSIONS
from persian_ocr.options import Options
from persian_ocr.page import Line, Word
from persian_ocr.pipeline.picture import read_parts
from persian_ocr.raster.geometry import Box, Pixels, to_polygon
from persian_ocr.raster.quantiles import median
from persian_ocr.segment.given import given_lines

_TRUTH = ".gt.txt"
_SHORTEST = 4  # type sizes: a shorter line is too short for the letter model to judge its reading
log = logging.getLogger(__name__)


@dataclass(frozen=True)
class CutLine:
    name: str  # for messages
    text: str  # in logical order; empty if it is not known
    pictures: tuple[Pixels, ...]  # one for each band that was asked for


def _plain(text: str) -> str:
    """Without ligature codes, direction marks and kashida, none of which is a sign to learn."""
    text = re.sub(
        "[\ufb50-\ufd3d\ufe70-\ufefc]+", lambda m: unicodedata.normalize("NFKC", m[0]), text
    )
    text = re.sub("(?<=[^\\W\\dـ])ـ+(?=[^\\W\\dـ])", "", unicodedata.normalize("NFC", text))
    shown = (
        s for s in " ".join(text.split()) if s == "\u200c" or unicodedata.category(s)[0] != "C"
    )
    return " ".join("".join(shown).split())


def _cut(name: str, text: str, line: TextLine, ink: Ink, bands: list[Band]) -> CutLine:
    return CutLine(name, _plain(text), tuple(line.framed(ink, band)[0] for band in bands))


def _of_page(gray: Pixels, lines: dict[str, Line], bands: list[Band]) -> Iterator[CutLine]:
    ink, inked = given_lines(list(lines.values()), detect(gray), "auto")
    ink = reading_through(ink, [part for part in inked if part])
    for (name, line), parts in zip(lines.items(), inked, strict=True):
        if parts and line.text:
            yield _cut(name, line.text, parts, ink, bands)
        elif line.text:
            log.warning("%s: there is no ink in this line, so it is left out.", name)


def _line(
    outline: tuple[tuple[int, int], ...], baseline: tuple[tuple[int, int], ...], text: str
) -> Line:
    return Line(
        outline=outline, baseline=baseline, words=(Word(outline=outline, text=text, confidence=1),)
    )


def _of_corrections(path: Path, bands: list[Band]) -> Iterator[CutLine]:
    lines = (change for change in read_corrections(path) if isinstance(change, Correction))
    corrections = [line for line in lines if line.checked and line.pictured and line.text]
    for correction in Random(0).sample(corrections, len(corrections)):
        assert correction.pictured
        name = f"{path}, page {correction.page}, «{correction.text[:30]}»"
        gray = ImageFile(name, lambda data=correction.picture: io.BytesIO(data)).scan(1).gray  # type: ignore[misc]
        yield from _of_page(
            gray,
            {
                name: _line(
                    correction.pictured.outline, correction.pictured.baseline, correction.text
                )
            },
            bands,
        )


def _image_for(stem: Path, named: str = "") -> Path:
    """The image that a transcription names, or else the one with its own name."""
    base = re.split(r"[/\\]", named)[-1]
    places = [stem.parent / named, stem.parent / base, stem.parent.parent / base] if base else []
    endings = [case(e) for e in sorted(SCAN_EXTENSIONS) for case in (str.lower, str.upper)]
    places += [
        stem.with_name(stem.name + kind + e) for kind in ("", ".bin", ".nrm") for e in endings
    ]
    if not (found := next(filter(Path.is_file, places), None)):
        raise InputError(
            f"{stem}: its image is missing. Put it beside the text, under the same name."
        )
    return found


def _of_line_picture(path: Path, bands: list[Band]) -> Iterator[CutLine]:
    data = path.read_bytes()
    try:
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("cp1256", "replace")  # Windows' code page for Arabic script
    gray = open_source(_image_for(path.with_name(path.name.removesuffix(_TRUTH)))).scan(1).gray
    pad = len(gray)
    padded = cv2.copyMakeBorder(
        gray, pad, pad, pad, pad, cv2.BORDER_CONSTANT, value=(median(gray),)
    )
    outline = to_polygon(Box(0, 0, *gray.shape[::-1]).moved(pad, pad).corners, padded.shape)
    return _of_page(padded, {str(path): _line(outline, (), text.strip())}, bands)


def _of_layout(path: Path, bands: list[Band]) -> Iterator[CutLine]:
    layout, named = read_layout(path)
    gray = (
        open_source(_image_for(path.with_name(path.stem.removesuffix(".alto")), named)).scan(1).gray
    )
    if gray.shape != (layout.height, layout.width):
        raise InputError(
            f"{path}: it is for an image of another size. Give the image that it was made for."
        )
    lines = {f"{path}, line {n}": line for n, line in enumerate(layout.lines, 1)}
    return _of_page(gray, lines, bands) if any(line.text for line in lines.values()) else iter(())


def _of_folder(folder: Path, bands: list[Band]) -> Iterator[CutLine]:
    files = sorted(p for p in folder.rglob("*") if p.name.lower().endswith((".xml", _TRUTH)))
    files = [path for path in files if path.name.lower() not in ("mets.xml", "metadata.xml")]
    for path in Random(0).sample(files, len(files)):
        try:
            yield from (_of_line_picture if path.name.endswith(_TRUTH) else _of_layout)(path, bands)
        except InputError as error:
            log.warning("%s It is left out.", error)
        except OSError as error:
            log.warning("%s: cannot be read (%s), so it is left out.", path, error.strerror)


def labelled(source: Path, bands: list[Band]) -> Iterator[CutLine]:
    """Labelled lines from a corrections file, a PAGE or ALTO file, or a folder, in a seeded order."""
    if source.is_dir():
        return _of_folder(source, bands)
    if source.suffix.lower() in SCAN_EXTENSIONS:
        raise InputError(
            f"{source}: a scan has no text to learn from. Proof-read it first, or add --unlabelled."
        )
    return (_of_layout if source.suffix.lower() == ".xml" else _of_corrections)(source, bands)


def unlabelled(source: Path, bands: list[Band], options: Options) -> Iterator[CutLine]:
    """The lines that we find on scans, with the pages in a seeded order."""
    pages = [
        (scan.path, n + 1)
        for scan in list_inputs([source], set())[0]
        for n in range(page_count(scan.path))
    ]
    for path, number in Random(0).sample(pages, len(pages)):
        try:
            parts = read_parts(open_source(path).scan(number), options)
        except InputError as error:
            if len(pages) == 1:
                raise
            log.warning("%s It is left out.", error)
            continue
        for found in (part.analysis.found for part in parts):
            long = (line for line in found.lines if line.length > _SHORTEST)
            yield from (_cut(f"{path}, page {number}", "", line, found.ink, bands) for line in long)


def gathered(lines: Iterator[CutLine], until: float, enough: int, most: float) -> list[CutLine]:
    """Collects the lines. Once there are `enough`, it stops at `most` or at the time `until`."""
    found = []
    for line in lines:
        found.append(line)
        if len(found) >= enough and (len(found) > most or time.monotonic() > until):
            log.warning("only %d lines are used. More --steps or --minutes take more.", len(found))
            break
    return found


def stretched(picture: Pixels, factor: float) -> Pixels:
    width = max(round(picture.shape[1] * factor), 1)
    return np.asarray(cv2.resize(picture, (width, len(picture)), interpolation=cv2.INTER_CUBIC))
