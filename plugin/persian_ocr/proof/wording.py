"""Puts corrected text into the lines of a finished page."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np
from rapidfuzz.distance import Levenshtein

from persian_ocr.load.corrections import Correction
from persian_ocr.page import Line, Page, Word
from persian_ocr.proof.places import levelling, lines_on
from persian_ocr.raster.geometry import Box, Points, Transform, to_polygon
from persian_ocr.text.direction import is_left_to_right

# Lengths are in heights of the corrected line.
_ROOM = 0.3  # the narrowest gap in which a missed word can have stood
_SPACE = 0.15  # left between words that share out one box


def shared_out(box: Box, texts: list[str], left_to_right: bool, height: int) -> list[Box]:
    """Each word gets a part of the box, by its letters."""
    lengths = np.cumsum([0, *(len(re.findall(r"\w", text)) + 1 for text in texts)])
    shares = lengths / lengths[-1] if left_to_right else 1 - lengths / lengths[-1]
    boxes = []
    for left, right in map(sorted, pairwise(box.left + shares * box.width)):
        gap = min(_SPACE * height, (right - left) / 3) / 2
        left, right = left + gap * (left > box.left), right - gap * (right < box.right)
        boxes.append(Box(round(left), box.top, max(round(right), round(left) + 1), box.bottom))
    return boxes


def _refitted(
    old: list[Word], texts: list[str], place: Box, level: Transform, left_to_right: bool
) -> Iterator[Points]:
    """An outline for each new word. A word that replaces exactly one old word keeps its outline."""
    boxes = [Box.around(level(word.outline)) for word in old]
    start, end = (Box(x, place.top, x, place.bottom) for x in (place.left, place.right))
    around = [start, *boxes, end] if left_to_right else [end, *boxes, start]
    changes: list[list[int]] = []
    for step in Levenshtein.opcodes([word.text for word in old], texts):
        if changes and step.tag != "equal" and changes[-1][4]:
            changes[-1][1], changes[-1][3] = step.src_end, step.dest_end
        else:
            changes.append(
                [step.src_start, step.src_end, step.dest_start, step.dest_end, step.tag != "equal"]
            )
    for a, b, c, d, _ in changes:
        if b - a == d - c:
            yield from (np.array(word.outline) for word in old[a:b])
        elif c < d:
            left, right = sorted((around[a], around[a + 1]), key=lambda box: box.centre[0])
            if a < b:
                box = Box.union(boxes[a:b])
            else:
                x, half = (
                    (left.right + right.left) / 2,
                    max(right.left - left.right, _ROOM * place.height) / 2,
                )
                box = Box(round(x - half), place.top, round(x + half), place.bottom)
            parts = shared_out(box, texts[c:d], left_to_right, place.height)
            yield from (level.inverse(part.corners) for part in parts)


def _apply(lines: list[Line], correction: Correction, page: Page) -> bool:
    """Changes `lines` in place; whether it fitted."""
    if not (spans := lines_on(lines, correction.place)):
        return False
    level = levelling(correction.place)
    place = Box.around(level(correction.place.outline))

    def is_replaced(word: Word) -> bool:
        return place.left <= level(word.outline)[:, 0].mean() <= place.right

    texts, first = correction.text.split(), lines[next(iter(spans))]
    old = [word for n in spans for word in lines[n].words if is_replaced(word)]
    left_to_right = is_left_to_right(correction.text, first.left_to_right)
    new: dict[int, list[Word]] = {n: [] for n in spans}
    for text, outline in zip(
        texts, _refitted(old, texts, place, level, left_to_right), strict=True
    ):
        box = Box.around(level(outline))
        polygon = to_polygon(outline, (page.height, page.width))
        was = max(
            old, key=lambda word: Box.around(level(word.outline)).x_overlap(box), default=None
        )
        raised = was.raised if was and was.raised in text else ""
        # In a line that was only edited, the other words are as doubtful as they were.
        confidence = was.confidence if was and was.text == text and not correction.checked else 1
        new[max(spans, key=lambda n: spans[n].x_overlap(box))].append(
            Word(
                outline=polygon,
                text=text,
                confidence=confidence,
                raised=raised,
                bold=bool(was and was.bold),
                italic=bool(was and was.italic),
                underlined=bool(was and was.underlined),
            )
        )
    for n, words in new.items():
        kept = [word for word in lines[n].words if not is_replaced(word)]
        way = lines[n].left_to_right if kept else left_to_right
        before = [w for w in kept if (level(w.outline)[:, 0].mean() < place.left) == way]
        after = [word for word in kept if word not in before]
        lines[n] = replace(lines[n], words=(*before, *words, *after), left_to_right=way)
    return True


def reworded(page: Page, corrections: list[Correction]) -> tuple[Page, tuple[int, ...]]:
    """The page with those of its corrections that fit, and their indices."""
    lines = list(page.lines)
    fitted = tuple(
        correction.index for correction in corrections if _apply(lines, correction, page)
    )
    return page.with_lines(lines), fitted
