"""A page's footnotes, and their marks in its body."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from persian_ocr.document.model import Figure, Note, Source
from persian_ocr.page import Line, Page, Region, Word
from persian_ocr.raster.geometry import Transform

_OPENING = re.compile(r"[(\[]?(\d{1,3}(?![\d/])|\*+) ?(?:[)\]][.\-–]?|[.\-–](?!\d))? ?")
_STOPS = r"[.،,؛;:؟?!»)\]]*"
_BRACKETED = re.compile(rf"(.*?)([(\[](\d{{1,3}}|\*+)[)\]])({_STOPS})")
_BARE = re.compile(rf"(|.*[^\d/*\-])((\d{{1,3}}|\*+))({_STOPS})")
_GLOSS = re.compile(r"([ -~]*[A-Za-z)]) ?(\d{1,3})")  # Latin words, and then a number
_RAISED = 0.18  # type sizes from the baseline up to the foot of a mark

# By a word's id: its text before a mark, the note or the picture that stands there, and the rest.
Ties = dict[int, tuple[str, Note | Figure, str]]


def _follows(mark: str, before: str) -> bool:
    if mark.isdecimal() and before.isdecimal():
        return int(mark) == int(before) + 1
    return not mark.isdecimal() or int(mark) == 1


def _with_mark_first(line: Line) -> str:
    """The line's text, with a raised mark that was read last moved to the front.

    A Latin gloss has its mark at the left, which comes last if the line was read right to left.
    """
    first, last = line.words[0], line.words[-1]
    if (
        last.raised
        and last.text == last.raised
        and not first.raised
        and not _OPENING.match(line.text)
    ):
        return " ".join(word.text for word in (last, *line.words[:-1]))
    return line.text


def footnotes(page: Page, regions: Sequence[Region]) -> list[Note]:
    """The page's footnotes. Each region starts one, and so does each line with the next mark."""
    notes: list[Note] = []
    for place, region in enumerate(page.regions):
        lines = [(k, line) for k, line in enumerate(region.lines) if line.words]
        for n, (k, line) in enumerate(lines if region in regions else ()):
            source, joined = (
                Source(page.name, place, k),
                line.joined or (region.carries_on and not n),
            )
            text = _with_mark_first(line)
            opening = None if joined else _OPENING.match(text)
            only_a_mark = notes and not notes[-1].text and region.carries_on is None
            if opening and (n == 0 or line.words[0].raised or _follows(opening[1], notes[-1].mark)):
                rest = text[opening.end() :]
                note = Note(
                    opening[1], opening[0].strip(), rest, line.left_to_right or rest.isascii()
                )
            elif n or only_a_mark:
                notes[-1].text = f"{notes[-1].text} {text}".lstrip()
                notes[-1].sources += [source] * (not n)
                continue
            else:
                note = Note("", "", text, line.left_to_right)
            note.settled, note.carries_on, note.sources = (
                region.settled,
                region.carries_on,
                [source],
            )
            notes.append(note)
    return notes


def _stands_high(word: Word, line: Line, orientation: float) -> bool:
    level = Transform.turn(orientation)
    baseline, corners = level(line.baseline), level(word.outline)
    nearest = abs(baseline[:, 0] - corners[:, 0].mean()).argmin()
    return bool(baseline[nearest, 1] - corners[:, 1].max() > _RAISED * line.type_size > 0)


@dataclass(frozen=True)
class _Candidate:
    word: Word
    before: str
    printed: str
    mark: str
    after: str
    raised: bool


def _candidate(word: Word, line: Line, orientation: float) -> _Candidate | None:
    """A number may be a mark if it is raised, or in brackets, or clings to a word."""
    if word.raised and (
        found := re.fullmatch(rf"(.*?)([(\[]({word.raised})[)\]])(\D*)", word.text)
        or re.fullmatch(rf"(.*)(({word.raised}))(\D*)", word.text)
    ):
        return _Candidate(word, found[1], found[2], found[3], found[4], True)
    if found := _BRACKETED.fullmatch(word.text):
        likely, raised = (
            bool(found[1]) or word is not line.words[0],
            False,
        )  # else it numbers an item
    elif found := _BARE.fullmatch(word.text):
        raised = _stands_high(word, line, orientation)
        likely = raised or bool(re.search(r"[^\W\d]|»", found[1]))
    return (
        _Candidate(word, found[1], found[2], found[3], found[4], raised)
        if found and likely
        else None
    )


def _candidates(regions: Iterable[Region]) -> Iterator[_Candidate]:
    for region in regions:
        for line in region.all_lines:
            yield from filter(
                None, (_candidate(word, line, region.orientation) for word in line.words)
            )


def _same(a: str, b: str) -> bool:
    return int(a) == int(b) if a.isdecimal() and b.isdecimal() else a == b


def _mark_glosses(notes: list[Note], candidates: list[_Candidate]) -> None:
    """A Latin gloss in a right-to-left line has its mark at the right, where it reads as the last word.

    That number is taken for the mark only if the body has it raised, and no other note has it.
    """
    for note in notes:
        if (
            not note.mark
            and (gloss := _GLOSS.fullmatch(note.text))
            and any(found.raised and _same(found.mark, gloss[2]) for found in candidates)
            and not any(_same(other.mark, gloss[2]) for other in notes)
        ):
            note.text, note.mark, note.opening = gloss[1], gloss[2], gloss[2]


def tie(notes: list[Note], regions: Iterable[Region]) -> Ties:
    """Links each note to its mark in the body.

    They are matched by number; where a small digit was misread, by their order among the raised
    marks.
    """
    candidates, chosen = list(_candidates(regions)) if notes else [], dict[int, int]()
    _mark_glosses(notes, candidates)
    for raised in (True, False):  # a citation such as [2] gives way to a raised 2
        for n, note in enumerate(notes):
            fitting = (
                k
                for k, candidate in enumerate(candidates)
                if candidate.raised == raised and _same(candidate.mark, note.mark)
            )
            if (
                n not in chosen
                and (k := next((k for k in fitting if k not in chosen.values()), None)) is not None
            ):
                chosen[n] = k
    for n in range(len(notes)):
        low = max((k for other, k in chosen.items() if other < n), default=-1)
        high = min((k for other, k in chosen.items() if other > n), default=len(candidates))
        free = [
            k for k in range(low + 1, high) if candidates[k].raised and k not in chosen.values()
        ]
        if n not in chosen and free:
            chosen[n] = free[0]
    ties = Ties()
    for n, k in chosen.items():
        tied, notes[n].reference = candidates[k], candidates[k].printed
        notes[n].mark = notes[n].mark or tied.mark
        ties[id(tied.word)] = tied.before, notes[n], tied.after
    return ties
