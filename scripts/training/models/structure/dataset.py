"""Training graphs: the lines that our pipeline finds on a page, labelled from the truth under them.

Each page is processed once and cached. Lines of generated pages take their true text, which saves
running OCR on them.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from random import Random

import numpy as np

from persian_ocr.detect.upright import detect
from persian_ocr.graph.cues import TEXT_OF_NODES
from persian_ocr.graph.neighbours import BESIDE
from persian_ocr.graph.network import APART, CLASSES, NEXT, ROW, SAME, Graph, graph_of
from persian_ocr.graph.nodes import Nodes, Stretch
from persian_ocr.graph.tilts import by_tilt, usual_tilt
from persian_ocr.lines.ink import Ink
from persian_ocr.lines.text_line import ReadWord, TextLine
from persian_ocr.options import Options
from persian_ocr.pipeline.whole_page import recognise
from persian_ocr.raster.geometry import Array, Transform
from persian_ocr.recognise.reader import Reader
from persian_ocr.segment import auto
from persian_ocr.segment.joining import in_stretches
from persian_ocr.segment.segmentation import Segmentation
from persian_ocr.structure.doubts import settle_doubts, without_doubts
from persian_ocr.text.direction import is_left_to_right
from persian_ocr.text.openings import BULLET, CAPTION, ENUMERATOR
from scripts.pages.web.browser import open_tab
from scripts.training.lock import MODELS
from scripts.training.models.layout import born_digital
from scripts.training.models.structure import pages, word
from scripts.training.models.structure.pages import TruePage, Truth
from scripts.training.run import Run, kept

UNKNOWN = -1
_TABBED = 2.5  # type sizes: a wider gap in a tagged block may be a space or a tab
_BOLD = 0.1  # a short block may be a heading if its log stroke width exceeds the body's by this
_PAGES, _HELD_OUT = 900, 100  # that are generated


@dataclass(frozen=True)
class Sample:
    source: str
    graph: Graph
    links: Array  # each edge's class, or UNKNOWN
    classes: Array  # for each node, which classes may be right


@dataclass(frozen=True)
class Traced:
    page: TruePage
    to_source: Transform
    found: Segmentation

    def owner(self, stretch: Stretch) -> int | None:
        """Returns the index of the true line or block under most of the stretch."""
        (line, left, right), owners = stretch, self.page.owners
        places = [
            (x, -up * line.size) for x in np.linspace(left, right, 9)[1:-1] for up in (0.08, 0.3)
        ]
        xs, ys = (self.to_source(line.path.bend(places)) / 2).astype(int).T
        votes = np.bincount(
            owners[ys.clip(0, len(owners) - 1), xs.clip(0, owners.shape[1] - 1)], minlength=2
        )
        return int(votes[1:].argmax()) if votes[1:].sum() > 3 else None


def _without_pixels(found: Segmentation) -> Segmentation:
    nothing = np.empty((*found.ink.flat.shape[:2], 0), np.uint8)
    return replace(found, ink=Ink(nothing, nothing, nothing, found.ink.scan))


def _with_ink_as(line: TextLine, dtype: type) -> TextLine:
    """Copies a line without its image and caches. With 16-bit ink it is small to store."""
    shape = replace(line.shape, ink=line.ink.astype(dtype))
    return TextLine(line.path, shape, line.words, line.left_to_right)


def _traced(make: Callable[[], TruePage | None]) -> Traced | None:
    if not (page := make()):
        return None
    detection = detect(page.gray)
    found = auto.traced(detection, "auto")
    if page.source != "tagged":  # only those are read, and need their pixels
        found = _without_pixels(found)
    lines = [_with_ink_as(line, np.int16) for line in found.lines]
    small = replace(page, gray=page.gray[:0], owners=page.owners[::2, ::2].copy())
    return Traced(small, detection.view.to_source, replace(found, lines=lines))


def _wide(traced: Traced) -> Segmentation:
    lines = [_with_ink_as(line, int) for line in traced.found.lines]
    return replace(traced.found, lines=lines)


def gap_samples(traced: Traced) -> Iterator[Sample]:
    found, source = _wide(traced), traced.page.source
    for stretches, tilt in in_stretches(found.lines, found.rules):
        nodes, owners = Nodes(stretches, tilt), [traced.owner(stretch) for stretch in stretches]
        graph = graph_of(nodes, found.surroundings, whole_lines=False)
        if source == "tagged":
            owners = [
                None
                if n is None or traced.page.truths[n].role == "other"
                else traced.page.truths[n].block
                for n in owners
            ]
        links = np.full(len(graph.edges.kind), UNKNOWN)
        for n in np.flatnonzero(graph.edges.kind == BESIDE):
            i, j = graph.edges.first[n], graph.edges.second[n]
            a, b, gap = owners[i], owners[j], (nodes.left[i] - nodes.right[j]) / nodes.body
            if a is None or b is None:
                links[n] = APART if source == "generated" and a != b else UNKNOWN
            elif a != b:  # a PDF's lines break at a change of font, and at every wide space
                links[n] = UNKNOWN if source == "pdf" and gap < 1.2 else APART
            elif source != "tagged" or gap < _TABBED:
                links[n] = SAME
        yield Sample(source, graph, links, np.ones((len(nodes), len(CLASSES)), bool))


def _whole(line: TextLine) -> Stretch:
    return line, line.extent.left, line.extent.right


def _with_true_text(traced: Traced, found: Segmentation) -> list[TextLine]:
    """Gives each found line its true words, shared out where a true line was split."""
    pieces, rng = defaultdict(list), Random(len(found.lines))
    for line in found.lines:
        pieces[traced.owner(_whole(line))].append(line)
    junk = without_doubts(replace(found, lines=pieces.pop(None, []))).lines
    lines = [
        replace(line, words=(ReadWord("٠", line.extent, 0.5),))
        for line in junk
        if rng.random() < 0.3
    ]
    for number, parts in pieces.items():
        assert number is not None
        words = traced.page.truths[number].text.split()
        words = words[1:] if len(words) > 2 and rng.random() < 0.08 else words  # a marker is missed
        forwards = is_left_to_right(" ".join(words))
        parts.sort(key=lambda line: line.box.left, reverse=not forwards)
        stops = np.cumsum([0, *(line.extent.width for line in parts)]) / sum(
            n.extent.width for n in parts
        )
        for line, start, end in zip(
            parts, stops * len(words), stops[1:] * len(words), strict=False
        ):
            share_of_words = words[round(start) : round(end)] or words[:1]
            read = tuple(ReadWord(text, line.extent, 0.9) for text in share_of_words)
            lines.append(replace(line, words=read, left_to_right=forwards))
    return lines


def _link(a: Truth | None, b: Truth | None, beside: bool, one_line: bool, source: str) -> int:
    if a is None or b is None:
        return APART if source == "generated" and a is not b else UNKNOWN
    if "other" in (a.role, b.role) or (source == "tagged" and a.role == b.role == "running"):
        return UNKNOWN
    if a.block == b.block:
        return SAME if not beside or one_line else ROW
    if a.cell and b.cell:
        return APART if a.cell[0] != b.cell[0] else ROW if beside else NEXT
    return NEXT if not beside and b.block == a.block + 1 and not (a.cell or b.cell) else APART


def _allowed(truth: Truth | None, lines: list[TextLine], weight: float, page: TruePage) -> set[str]:
    """Returns the classes that count as right for a block with these `lines`.

    Several may be right, as authors often type lists, captions and headings without their styles.
    """
    if truth is None or truth.role == "other":
        return set(CLASSES)
    text = min(lines, key=lambda line: line.box.top).text
    if page.source != "tagged" or truth.role in ("cell", "footnote"):
        return {truth.role}
    if truth.role == "running":
        return {"running", "page-number"}
    if re.match(CAPTION, text) and len(lines) < 3:
        return {"caption"}
    if truth.role == "heading":
        return {"heading"} if len(lines) < 3 else {"heading", "paragraph"}
    marked = truth.role == "list-item" or re.match(f"{BULLET}|{ENUMERATOR}", text)
    titled = len(lines) < 3 and (
        weight > _BOLD or (not page.styled and not text.endswith(".") and len(text) < 60)
    )
    return (
        {"list-item" if marked else "paragraph"}
        | ({"heading"} if titled else set())
        | (set() if re.match(r"\W|\d", text) else {"paragraph"})
    )


def _read_lines(traced: Traced) -> Segmentation:
    found = auto.completed(_wide(traced))
    if traced.page.source == "tagged":
        found = settle_doubts(recognise(found, Reader(Options(engine="onnx")))[0])
    else:
        found = replace(found, lines=_with_true_text(traced, found))
    lines = [_with_ink_as(line, np.int16) for line in found.lines]
    return replace(_without_pixels(found), lines=lines)


def structure_samples(traced: Traced, kept_at: Path) -> Iterator[Sample]:
    found, page = kept(kept_at, partial(_read_lines, traced)), traced.page
    mirrored = 2 * sum(line.left_to_right for line in found.lines) > len(found.lines)
    level, tilted = by_tilt(found.lines)
    for lines, tilt in [(level, 0.0)] * bool(level) + [
        (group, usual_tilt(group)) for group in tilted
    ]:
        nodes = Nodes(list(map(_whole, lines)), tilt, mirrored)
        graph = graph_of(nodes, found.surroundings, whole_lines=True, mirrored=mirrored)
        owners = [traced.owner(_whole(line)) for line in lines]
        truths, edges = [None if n is None else page.truths[n] for n in owners], graph.edges
        links = [
            _link(
                truths[i],
                truths[j],
                kind == BESIDE,
                page.source == "tagged" or owners[i] == owners[j],
                page.source,
            )
            for i, j, kind in zip(edges.first, edges.second, edges.kind, strict=True)
        ]
        blocks = defaultdict(list)
        for line, truth in zip(lines, truths, strict=True):
            blocks[truth and truth.block].append(line)
        weights = graph.of_nodes[:, -TEXT_OF_NODES - 2]
        allowed = [
            _allowed(t, blocks[t and t.block], w, page)
            for t, w in zip(truths, weights, strict=True)
        ]
        classes = np.array([[name in names for name in CLASSES] for names in allowed])
        yield Sample(page.source, graph, np.array(links, int), classes)


def _traced_pages(run: Run, held_out: bool) -> Iterator[tuple[str, Traced]]:
    """Generated pages, office documents, tagged pages, Word files and PDFs; each with a name for its files."""
    data, count = run.data, run.count(_HELD_OUT if held_out else _PAGES)
    work = run.cache(__name__, MODELS["gaps"].data, MODELS["gaps"].after)
    name, pdfs = "held" if held_out else "page", born_digital.pages(data, held_out)
    makers: dict[str, Callable[[Random], TruePage | None]] = {
        f"tagged-{n}": partial(pages.tagged_page, *place)
        for n, place in enumerate(pages.tagged_pages(data, held_out))
    }
    makers |= {
        f"word-{path.stem}-{n}": partial(pages.tagged_page, path, n)
        for path, n in pages.word_pages(data, run.cache(word.__name__, ("word", "fonts")), held_out)
    }
    pdfs = [place for place in pdfs if place[0].parent.name == "pdf"][: count // 8]
    makers |= {f"pdf-{n}": partial(pages.pdf_page, *place) for n, place in enumerate(pdfs)}
    makers |= {f"generated-{n}": partial(pages.generated_page, data, False) for n in range(count)}
    makers |= {
        f"plain-{n}": partial(pages.generated_page, data, True) for n in range(count * 4 // 5)
    }
    with open_tab() as tab:
        office = partial(pages.office_page, data, held_out, tab)
        for key, make in (makers | {f"office-{n}": office for n in range(count)}).items():
            path = work / f"{name}-{key}.traced"
            if traced := kept(path, partial(_traced, partial(make, Random(path.name)))):
                yield path.stem, traced


@cache
def samples(run: Run, held_out: bool) -> list[Sample]:
    """For the model of gaps, or that of structure."""
    traced_pages, model = _traced_pages(run, held_out), MODELS[run.name]
    if run.name == "gaps":
        return [sample for _, traced in traced_pages for sample in gap_samples(traced)]
    read = run.cache(__name__, model.data, model.after)
    return [
        sample
        for name, traced in traced_pages
        if traced.page.source != "pdf"
        for sample in structure_samples(traced, read / f"{name}.read")
    ]
