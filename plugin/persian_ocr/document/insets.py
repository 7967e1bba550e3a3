"""Formulas and handwriting that stand within a line, as words of that line."""

from dataclasses import replace

from persian_ocr.document.measure import level_box
from persian_ocr.page import Kind, Line, Page, Region, Word

INSETS = (Kind.FORMULA, Kind.HANDWRITING)
_STAND_IN = "\ufffc"  # the object replacement character
_WITHIN = 0.6  # the share of an inset that must lie in a line's box
# If words cover more than this share of its width, a proof-reader has typed it out.
_TYPED_OVER = 0.3


def _lies_in(inset: Region, line: Line) -> bool:
    box, turn = level_box(inset.outline, inset.orientation), inset.orientation
    return box.share_in(level_box(line.outline, turn)) > _WITHIN


def _lines_round(inset: Region, page: Page) -> list[Line]:
    return [line for line in page.lines if _lies_in(inset, line)] if inset.kind in INSETS else []


def is_within_a_line(region: Region, page: Page) -> bool:
    return bool(_lines_round(region, page))


def is_typed_over(region: Region, page: Page) -> bool:
    if not (lines := _lines_round(region, page)):
        return False
    box = level_box(region.outline, region.orientation)
    words = (level_box(word.outline, region.orientation) for line in lines for word in line.words)
    return sum(max(box.x_overlap(word), 0) for word in words) > _TYPED_OVER * box.width


def _with_word(line: Line, word: Word, orientation: float) -> Line:
    way = 1 if line.left_to_right else -1
    *places, own = (way * level_box(w.outline, orientation).centre[0] for w in (*line.words, word))
    at = next((n for n, place in enumerate(places) if place > own), len(places))
    return replace(line, words=(*line.words[:at], word, *line.words[at:]))


def with_stand_ins(host: Region, insets: dict[int, Region]) -> tuple[Region, dict[int, Word]]:
    """Inserts a placeholder word for each inset in the host's lines; also returns those words by
    key.
    """
    words: dict[int, Word] = {}

    def of_lines(lines: tuple[Line, ...]) -> tuple[Line, ...]:
        filled = list(lines)
        for n, line in enumerate(lines):
            for key, inset in insets.items():
                if key not in words and _lies_in(inset, line):
                    words[key] = Word(outline=inset.outline, text=_STAND_IN, confidence=1)
                    filled[n] = _with_word(filled[n], words[key], host.orientation)
        return tuple(filled)

    if not insets:
        return host, words
    cells = tuple(replace(cell, lines=of_lines(cell.lines)) for cell in host.cells)
    return replace(host, lines=of_lines(host.lines), cells=cells), words
