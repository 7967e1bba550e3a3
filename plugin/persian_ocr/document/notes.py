"""A page's footnotes, and their marks in its body."""

import re
from collections.abc import Iterable

from persian_ocr.document.model import Inline, Note
from persian_ocr.page import Line, Region, Word
from persian_ocr.raster.geometry import Transform

_OPENING = re.compile(r"[(\[]?(\d{1,3}(?![\d/])|\*+) ?(?:[)\]][.\-–]?|[.\-–](?!\d))? ?")
_STOPS = r"[.،,؛;:؟?!»)\]]*"
_BRACKETED = re.compile(rf"(.*?)([(\[](\d{{1,3}}|\*+)[)\]])({_STOPS})")
_BARE = re.compile(rf"(|.*[^\d/*\-])((\d{{1,3}}|\*+))({_STOPS})")
_RAISED = 0.18  # type sizes from the baseline up to the foot of a mark


def _follows(mark: str, before: str) -> bool:
    if mark.isdecimal() and before.isdecimal():
        return int(mark) == int(before) + 1
    return not mark.isdecimal() or int(mark) == 1


def footnotes(regions: Iterable[Region]) -> list[Note]:
    """The first has no mark if it carries on from the page before."""
    notes: list[Note] = []
    for region in regions:
        for n, line in enumerate(own for own in region.lines if own.words):
            opening = _OPENING.match(line.text)
            if opening and (n == 0 or _follows(opening[1], notes[-1].mark)):
                text = line.text[opening.end() :]
                notes.append(Note(opening[1], opening[0].strip(), text, line.left_to_right))
            elif notes and (n or notes[-1].mark):
                notes[-1].text = f"{notes[-1].text} {line.text}".lstrip()
            else:
                notes.append(Note("", "", line.text, line.left_to_right))
    return notes


def _is_raised(word: Word, line: Line, orientation: float) -> bool:
    level = Transform.turn(orientation)
    baseline, corners = level(line.baseline), level(word.outline)
    nearest = abs(baseline[:, 0] - corners[:, 0].mean()).argmin()
    return bool(baseline[nearest, 1] - corners[:, 1].max() > _RAISED * line.type_size > 0)


def _same(a: str, b: str) -> bool:
    return int(a) == int(b) if a.isdecimal() and b.isdecimal() else a == b


def _tied(word: Word, line: Line, orientation: float, notes: list[Note]) -> list[Inline]:
    """A number is a mark if it is in brackets, or clings to a word, or is raised."""
    for pattern in (_BRACKETED, _BARE):
        if not (match := pattern.fullmatch(word.text)):
            continue
        before, printed, mark, after = match.groups()
        note = next((n for n in notes if not n.reference and _same(n.mark, mark)), None)
        if pattern is _BRACKETED:
            likely = bool(before) or word is not line.words[0]  # else it numbers an item
        else:
            likely = bool(re.search(r"[^\W\d]|»", before)) or _is_raised(word, line, orientation)
        if note and likely:
            note.reference = printed
            return [before, note, after]
    return [word.text]


def content(lines: Iterable[Line], orientation: float, notes: list[Note]) -> list[Inline]:
    """The lines as running text, with each of `notes` in the place of its mark."""
    parts: list[Inline] = []
    for line in lines:
        for word in line.words:
            own = _tied(word, line, orientation, notes) if notes else [word.text]
            for part in filter(None, [" " * bool(parts and own[0]), *own]):
                if isinstance(part, str) and parts and isinstance(parts[-1], str):
                    parts[-1] += part
                else:
                    parts.append(part)
    return parts
