"""List items: what opens one, and how deep each stands."""

import re
from dataclasses import dataclass, replace

from persian_ocr.document.model import Paragraph, Style, emphasis_of, marked
from persian_ocr.text.openings import BULLET, ENUMERATOR

MARKER = re.compile(rf"(?:{BULLET} |[•◦▪◄✓]|{ENUMERATOR}(?![.(]) ?)(?=\S)")
DEEPEST = 5
_FURTHER_IN = 0.7  # type sizes: markers that differ by less are flush
_FAR_IN = 1.6  # the same for markers of one kind, whose numbers differ in width


def as_item(paragraph: Paragraph, is_item: bool) -> Paragraph:
    """Splits off a paragraph's marker, if it has one.

    With `is_item`, one that has none gets a bullet.
    """
    first = paragraph.content[0]
    if not isinstance(first, str):
        return paragraph
    # A bold marker is a part by itself.
    if (
        not (match := MARKER.match(first))
        and len(paragraph.content) > 1
        and isinstance(second := paragraph.content[1], str)
    ):
        if (match := MARKER.match(first + second)) and match.end() >= len(first):
            rest = [
                marked((first + second)[match.end() :], emphasis_of(second)),
                *paragraph.content[2:],
            ]
            return replace(paragraph, content=rest, style=Style.ITEM, marker=match[0].strip())
        match = None
    if not match:
        unnumbered = is_item and not re.match(r"\W*\d", first)
        return replace(paragraph, style=Style.ITEM) if unnumbered else paragraph
    rest = [marked(first[match.end() :], emphasis_of(first)), *paragraph.content[1:]]
    return replace(paragraph, content=rest, style=Style.ITEM, marker=match[0].strip())


def _kind(marker: str) -> str:
    if re.search(r"\d", marker):
        return "1"
    return "a" if re.search(r"\w", marker) else re.sub("[–—]", "-", re.sub("[☒☑]", "☐", marker))


@dataclass(frozen=True)
class _Level:
    kind: str
    inset: float


class Nesting:
    """Follows one list. A marker of a new kind, or one set further in, opens a level."""

    def __init__(self) -> None:
        self._open: list[_Level] = []

    def depth(self, marker: str, inset: float) -> int:
        """The next item's depth, from 0. `inset` is from the margin to its marker, in type sizes."""
        opened, levels = _Level(_kind(marker), inset), self._open

        def is_sibling(level: _Level) -> bool:
            if not (opened.kind and level.kind):  # a bullet was missed, and its text is further in
                return abs(inset - level.inset) < 2 * _FAR_IN
            return level.kind == opened.kind and abs(inset - level.inset) < _FAR_IN

        if siblings := [n for n, level in enumerate(levels) if is_sibling(level)]:
            depth = min(siblings, key=lambda n: abs(inset - levels[n].inset))
            del levels[depth + 1 :]
            return depth
        # At the same indent as the last item, only letters after a number open a deeper level.
        while levels and inset < levels[-1].inset + _FURTHER_IN * (
            -1 if (levels[-1].kind, opened.kind) == ("1", "a") else 1
        ):
            levels.pop()
        levels[DEEPEST - 1 :] = []
        levels.append(opened)
        return len(levels) - 1
