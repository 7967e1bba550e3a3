"""Lines as running text, with their emphasis, their blanks and the marks of their notes."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from persian_ocr.document.forms import margins
from persian_ocr.document.measure import level_box, type_size
from persian_ocr.document.model import PLAIN, Emphasis, Figure, Inline, emphasis_of, marked
from persian_ocr.document.notes import Ties
from persian_ocr.page import Line, Word
from persian_ocr.raster.geometry import Box
from persian_ocr.text.lexicon import commonness

_DOTS, _DOTS_WIDTH = "…", 1.1  # a blank is a run of these; the type sizes of blank for each
_BLANK_LENGTHS = (2, 30)  # the fewest and the most of them
_ROOM = 2  # type sizes: a line that leaves this much more room than the next word needs ended early
_WORD = 2.5  # the least Zipf frequency of a known word
_ALIKE = 1 / 4  # share of that room within which two lines count as equally short
_COMPOUND = _WORD + 0.5  # a hyphen stays if both parts are commoner than this, and the whole is not


def _blank(width: float, line: Line) -> str:
    """Dots that are a little shorter than the printed blank, so that they fit where it did."""
    count = int(width / (_DOTS_WIDTH * max(type_size([line]), 1)))
    return _DOTS * min(max(count, _BLANK_LENGTHS[0]), _BLANK_LENGTHS[1])


def _words(line: Line, orientation: float) -> Iterator[tuple[Word | None, str]]:
    """Each word with its text, in reading order. A blank has dots, and no word."""
    way = 1 if line.left_to_right else -1
    boxes = (level_box(blank, orientation) for blank in line.blanks)
    blanks = sorted((way * box.centre[0], _blank(box.width, line)) for box in boxes)
    for word in line.words:
        while blanks and blanks[0][0] < way * level_box(word.outline, orientation).centre[0]:
            yield None, blanks.pop(0)[1]
        yield word, word.text
    yield from ((None, dots) for _, dots in blanks)


def _ended_early(lines: Sequence[Line], orientation: float, short_lines: bool) -> list[bool]:
    """For each line but the last, whether the next word would have fitted, as in an address."""
    boxes = [level_box(line.outline, orientation) for line in lines]
    whole, room = Box.union(boxes), _ROOM * type_size(lines)
    white = [start + end for start, end in zip(*margins(boxes, whole, False), strict=True)]
    early = [
        left > room + level_box(after.words[0].outline, orientation).width
        and not (after.continues_row or line.continues_row)
        for left, (line, after) in zip(white, pairwise(lines), strict=False)
    ]
    # Beside a picture, many lines are short alike. Where most lines end early, the longest does too.
    alike = [abs(a - b) < room * _ALIKE for a, b in pairwise(white)]
    early = [own and not any(alike[max(n - 1, 0) : n + 1]) for n, own in enumerate(early)]
    mostly = short_lines or 2 * sum(early) >= len(early)
    return [(own or mostly) and not line.joined for own, line in zip(early, lines[1:], strict=True)]


def _rejoined(before: str, after: str) -> str | None:
    """If a Latin word is hyphenated at a line's end, the text to join its tail to; else None.

    Only a compound keeps its hyphen.
    """
    head, tail = re.search(r"([A-Za-z]{2,})-$", before), re.match(r"[A-Za-z]{2,}", after)
    if not (head and tail):
        return None
    whole, parts = commonness(head[1] + tail[0]), min(commonness(head[1]), commonness(tail[0]))
    compound = tail[0][0].isupper() != head[1].isupper() or (whole < _COMPOUND < parts)
    return before if compound or re.search("[/@]", before.split()[-1]) else before[:-1]


def _emphasis(word: Word, heading: bool) -> Emphasis:
    flags = (word.bold and not heading, word.italic, word.underlined)
    return Emphasis(sum(kind.value for kind, is_on in zip(Emphasis, flags, strict=True) if is_on))


def content(
    lines: Sequence[Line],
    orientation: float,
    ties: Ties,
    plain: bool = False,
    prose: bool = False,
    short_lines: bool = False,
) -> list[Inline]:
    """The lines as a paragraph's content.

    With `plain`, as for a heading, nothing is marked bold. With `prose`, a line that ends early
    keeps its line break; with `short_lines` as well, every line does.
    """
    lines = [line for line in lines if line.words or line.blanks]
    full = prose and lines and all(line.words for line in lines)
    early = _ended_early(lines, orientation, short_lines) if full else [False] * len(lines)
    openers = {
        id(line.words[0]): own for line, own in zip(lines[1:], early, strict=False) if line.words
    }
    parts: list[Inline] = []

    def add(text: str, emphasis: Emphasis = PLAIN) -> None:
        if parts and isinstance(last := parts[-1], str) and emphasis_of(last) == emphasis:
            text = f"{parts.pop()}{text}"
        parts.extend([marked(text, emphasis)] * bool(text))

    for word, text in (pair for line in lines for pair in _words(line, orientation)):
        before, note, after = ties.get(id(word), (text, None, ""))
        emphasis = _emphasis(word, plain) if word else PLAIN
        last = parts[-1] if parts and id(word) in openers else None
        if isinstance(last, str) and (head := _rejoined(last, before)):
            parts[-1] = marked(head, emphasis_of(last))
        elif parts and (before or isinstance(note, Figure)):
            space = "\n" if openers.get(id(word)) else " "
            add(space, emphasis if emphasis_of(parts[-1]) == emphasis else PLAIN)
        if before:
            add(before, emphasis)
        if note:
            parts.append(note)
            add(after)
    return parts
