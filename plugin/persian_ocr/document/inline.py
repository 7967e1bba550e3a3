"""Lines as running text, with their bold words, their blanks and the marks of their notes."""

from collections.abc import Iterable, Iterator

from persian_ocr.document.measure import level_box
from persian_ocr.document.model import Bold, Inline
from persian_ocr.document.notes import Ties
from persian_ocr.page import Line, Word

BLANK = "……"


def _words(line: Line, orientation: float) -> Iterator[Word | None]:
    """None stands for a blank."""
    way = 1 if line.left_to_right else -1
    blanks = sorted(way * level_box(blank, orientation).centre[0] for blank in line.blanks)
    for word in line.words:
        while blanks and blanks[0] < way * level_box(word.outline, orientation).centre[0]:
            blanks.pop(0)
            yield None
        yield word
    yield from [None] * len(blanks)


def content(
    lines: Iterable[Line], orientation: float, ties: Ties, plain: bool = False
) -> list[Inline]:
    """If it is `plain`, as a heading is, nothing is marked as bold."""
    parts: list[Inline] = []

    def add(text: str, bold: bool = False) -> None:
        if parts and isinstance(last := parts[-1], str) and isinstance(last, Bold) == bold:
            text = f"{parts.pop()}{text}"
        parts.extend([Bold(text) if bold else text] * bool(text))

    for word in (word for line in lines for word in _words(line, orientation)):
        before, note, after = ties.get(id(word), (word.text if word else BLANK, None, ""))
        bold = bool(word and word.bold and not plain)
        if parts and before:
            add(" ", bold and isinstance(parts[-1], Bold))
        if before:
            add(before, bold)
        if note:
            parts.append(note)
            add(after)
    return parts
