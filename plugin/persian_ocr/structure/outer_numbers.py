"""Numbers that stand in a line and are no part of its sentence: an edition's line numbers, and folios."""

from dataclasses import dataclass, replace
from itertools import pairwise

from persian_ocr.lines.text_line import ReadWord, TextLine
from persian_ocr.raster.geometry import Box
from persian_ocr.raster.grouping import runs

# Lengths are in type sizes, unless a comment says otherwise.
_STEP = 5  # lines from one number to the next
_APART = 4.5  # the least between two numbers: those of a list stand closer
_GAP = 0.3  # the least white between a number and its line
_FOLIO_GAP = 0.5  # the same in a running head, where a mere space may be within a title
_ALONE = 1.2  # the least white between a running head and the body
_CLEAR = 3  # above and below a number, in which no text reaches under it


@dataclass(frozen=True)
class _Number:
    line: TextLine
    word: ReadWord
    box: Box  # on the page


def _outer_numbers(line: TextLine, gap: float = _GAP) -> list[_Number]:
    words = sorted(line.words, key=lambda word: word.box.left)
    ends = [(words[0], words[1:2]), (words[-1], words[-2:-1])][: len(words)] if words else []
    return [
        _Number(line, word, Box.around(line.path.outline(word.box)))
        for word, inner in ends
        if word.text.isdecimal()
        and all(word.box.x_overlap(w.box) < -gap * line.size for w in inner)
    ]


def _count_lines(column: list[_Number], lines: list[TextLine]) -> list[_Number]:
    """Those that do, among numbers that stand one under another."""
    numbered = {number.line for number in column}
    others = [line.body() for line in lines if line not in numbered]
    clear = [
        n
        for n in sorted(column, key=lambda number: number.box.top)
        if not any(
            b.x_overlap(n.box) > n.box.width / 2 and b.y_overlap(n.box) > -_CLEAR * n.line.size
            for b in others
        )
    ]
    fifths = [n for n in clear if int(n.word.text) % _STEP == 0]
    apart = all(b.box.top - a.box.top > _APART * a.line.size for a, b in pairwise(clear))
    return clear if apart and len(fifths) >= max(2, len(clear) - 1) else []


def _parted(number: _Number) -> tuple[TextLine | None, TextLine | None]:
    """The number as a line, and the rest of its line."""
    line, box = number.line, number.word.box.grown(_GAP * number.line.size / 2)
    along = line.path.straighten(line.ink + 0.5)[:, 0]
    own = (along >= box.left) & (along <= box.right)
    if len(line.words) == 1:
        return line, None
    if own.all() or not own.any():
        return None, line

    def part(chosen: TextLine, words: list[ReadWord]) -> TextLine:
        moved = (
            replace(w, box=Box.around(chosen.path.straighten(line.path.outline(w.box))))
            for w in words
        )
        return replace(
            line, path=chosen.path, ink=chosen.ink, extent=chosen.extent, words=tuple(moved)
        )

    return (
        part(TextLine.of(line.path, line.ink[own]), [number.word]),
        part(
            TextLine.of(line.path, line.ink[~own]), [w for w in line.words if w is not number.word]
        ),
    )


def without_line_numbers(lines: list[TextLine]) -> tuple[list[TextLine], list[TextLine]]:
    """The lines without them, and the numbers from the top down."""
    found = [number for line in lines for number in _outer_numbers(line)]
    numbers = {
        number.line: number
        for group in runs([(n.box.left, n.box.right) for n in found])
        if len(group) > 1
        for number in _count_lines([found[n] for n in group], lines)
    }
    parts = {line: _parted(number) for line, number in numbers.items()}
    rest = [parts[line][1] if line in parts else line for line in lines]
    return [line for line in rest if line], [number for number, _ in parts.values() if number]


def with_folios_apart(lines: list[TextLine]) -> list[TextLine]:
    """The lines, with the page's number parted from the running head or foot that it stands in."""
    ordered = sorted(lines, key=lambda line: line.body().centre[1])
    for line, inner in (ordered[:2], ordered[:-3:-1]) if len(lines) > 2 else ():
        alone = line.body().y_overlap(inner.body()) < -_ALONE * line.size
        # One digit is as likely a footnote's mark, and four a year.
        folios = [n for n in _outer_numbers(line, _FOLIO_GAP) if 1 < len(n.word.text) < 4]
        if alone and len(folios) == 1 and len(line.words) > 2:
            lines = [n for n in lines if n is not line] + [n for n in _parted(folios[0]) if n]
    return lines
