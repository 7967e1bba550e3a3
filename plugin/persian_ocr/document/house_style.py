"""What only the whole book shows: its language, heading sizes, running heads and use of indents."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from rapidfuzz import fuzz, process

from persian_ocr.document.measure import level_box, setting, type_size
from persian_ocr.document.model import Leaf
from persian_ocr.page import Page, Region, Role
from persian_ocr.raster.quantiles import median

INDENT = 0.6  # type sizes: the least, more than the starts of flush lines differ
_ENOUGH_LINES = 5  # of body text on a page, to measure its type by
_NEXT_LEVEL = 0.87  # of a level's size: a smaller heading is of the next
_LEVELS = 4
_FRONT = 4  # pages before the text, whose display type would use up the levels
_INDENTING = 0.4  # of paragraphs: with more indented, a flush first line carries one on
_RECURS, _ALIKE = 3, 85  # pages that share a running head; and how alike its readings are, of 100
_PLAIN = 1.15  # of the body size: a larger line that recurs is a heading, such as "Exercises"
_EDGE = 0.15  # of the page's height: where running heads and footers stand
_LONGEST_HEAD = 10  # words: a longer line that stands on one page only is body text


def _letters(text: str) -> str:
    return re.sub(r"[\W\d_]", "", text)


def _body_size(page: Page) -> float | None:
    lines = [n for r in page.regions if r.role in (Role.PARAGRAPH, Role.VERSE) for n in r.lines]
    return type_size(lines) if len(lines) >= _ENOUGH_LINES else None


def _at_edge(page: Page) -> list[Region]:
    """The single lines with which the page opens and closes."""
    texts = [r for r in page.regions if r.lines and r.role is not Role.PAGE_NUMBER]
    return [
        region
        for region in dict.fromkeys(texts[:1] + texts[-1:])
        if len(region.lines) == 1 and abs(region.box.centre[1] / page.height - 0.5) > 0.5 - _EDGE
    ]


def _levels(sizes: list[float]) -> list[float]:
    """The least size of each level of heading but the last."""
    groups: list[list[float]] = []
    for size in sorted(sizes, reverse=True):
        if not groups or size < _NEXT_LEVEL * median(groups[-1]):
            groups.append([])
        groups[-1].append(size)
    # Levels are few, so a size that is used once gives way to those that are used often.
    while len(groups) > _LEVELS:
        rarest = min(range(len(groups) - 1), key=lambda n: len(groups[n]) + len(groups[n + 1]))
        groups[rarest : rarest + 2] = [groups[rarest] + groups[rarest + 1]]
    return [group[-1] for group in groups[:-1]]


@dataclass(frozen=True)
class HouseStyle:
    language: str
    indents: bool
    size: float  # of the body type, as a share of a page's longer side
    levels: list[float]
    heads: list[str]  # the letters of each line at a page's edge

    @classmethod
    def of(cls, leaves: Iterable[Leaf]) -> "HouseStyle":
        languages, indented = Counter[str](), list[bool]()
        sizes, headings, heads = list[float](), list[tuple[float, float | None]](), list[str]()
        titles = 0  # how many of the headings stand on title pages
        for n, page in enumerate(page for _, page in leaves if page):
            languages[page.language or "fas"] += len(page.text)
            side, body = max(page.width, page.height), _body_size(page)
            sizes += [body / side] if body else []
            heads += [_letters(region.text) for region in _at_edge(page)]
            for region in page.regions:
                lines = [line for line in region.lines if line.words]
                if lines and region.role is Role.HEADING:
                    headings.append((type_size(lines) / side, body and body / side))
                elif len(lines) > 2 and region.role is Role.PARAGRAPH:
                    column = level_box(region.outline, region.orientation)
                    indented.append(setting(lines, column, region.orientation).indent > INDENT)
            titles = len(headings) if n < _FRONT and not sizes else titles
        headings = headings[titles:] if len(headings) > 2 * titles else headings
        usual = median(sizes or [min((size for size, _ in headings), default=0.02)])
        return cls(
            max(languages, key=languages.__getitem__, default="fas"),
            sum(indented) > _INDENTING * len(indented),
            usual,
            _levels([size / (body or usual) for size, body in headings]),
            heads,
        )

    def body_size(self, page: Page) -> float:
        return _body_size(page) or self.size * max(page.width, page.height)

    def level(self, heading: Region, page: Page) -> int:
        size = type_size(line for line in heading.lines if line.words) / self.body_size(page)
        return 1 + sum(size < 0.999 * least for least in self.levels)

    def _recurs(self, region: Region) -> bool:
        own = _letters(region.text)
        alike = process.extract(
            own, self.heads, scorer=fuzz.ratio, score_cutoff=_ALIKE, limit=_RECURS
        )
        return bool(own) and len(alike) == _RECURS

    def furniture(self, page: Page) -> list[Region]:
        """The page's number, running heads and footers."""
        edge, body = _at_edge(page), self.body_size(page)

        def is_running(region: Region) -> bool:
            if region.role in (Role.HEADER, Role.FOOTER):
                return len(region.text.split()) <= _LONGEST_HEAD or self._recurs(region)
            return (
                region in edge and type_size(region.lines) < _PLAIN * body and self._recurs(region)
            )

        return [r for r in page.regions if r.role is Role.PAGE_NUMBER or is_running(r)]
