"""The level of each heading, from its number where it has one, and else from its size across the book."""

import re
from collections import defaultdict
from dataclasses import dataclass

from persian_ocr.raster.quantiles import median

LEVELS = 6
_SIZES = 4  # the most heading levels that size alone can tell apart
_NEXT_SIZE = 0.87  # a heading under this share of a level's size belongs to the next level
_CHAPTER = re.compile(r"(فصل|الفصل|الباب|Chapter|CHAPTER)\b")
_TITLE = re.compile(
    r"[-–.)]\s*[^\W\d]\S*(\s\S+){0,6}(?<![.،؛,;\d])"
)  # after a number: seven words at most
_NUMBER = re.compile(r"[-–(]? ?(\d{1,2}(?: ?[-–.] ?\d{1,2})*)(?![\d/])")
_ROUNDING = 0.999  # so that a heading of exactly a level's least size is in that level


@dataclass(frozen=True)
class Look:
    size: float  # its type size over the body's
    depth: int | None  # the number of parts in its number; 0 if it opens with "Chapter" or the like

    @classmethod
    def of(cls, text: str, size: float) -> "Look":
        number = _NUMBER.match(text)
        return cls(
            size, 0 if _CHAPTER.match(text) else number and len(re.findall(r"\d+", number[1]))
        )


def _least_sizes(sizes: list[float]) -> list[float]:
    """Clusters the sizes, and returns the smallest size of each cluster but the last."""
    groups: list[list[float]] = []
    for size in sorted(sizes, reverse=True):
        if not groups or size < _NEXT_SIZE * median(groups[-1]):
            groups.append([])
        groups[-1].append(size)
    # Levels are few, so a size that is used once gives way to those that are used often.
    while len(groups) > _SIZES:
        rarest = min(range(len(groups) - 1), key=lambda n: len(groups[n]) + len(groups[n + 1]))
        groups[rarest : rarest + 2] = [groups[rarest] + groups[rarest + 1]]
    return [group[-1] for group in groups[:-1]]


class Levels:
    def __init__(self, looks: list[Look]) -> None:
        sizes = defaultdict(list)
        for look in looks:
            if look.depth is not None:
                sizes[look.depth].append(look.size)
        self._sections = {depth for depth, own in sizes.items() if depth > 1 and len(own) > 1}
        self._by_depth = {depth: median(of_depth) for depth, of_depth in sorted(sizes.items())}
        # Under chapters, sections are numbered either 1, 2, 3 or 2-1, 2-2, 2-3.
        self._offset = int({0, 1} <= sizes.keys())
        self._least = _least_sizes([look.size for look in looks])

    def is_section(self, text: str) -> bool:
        """Whether a line is a short title, numbered as several of the book's headings are.

        A clause ends in a stop, and an entry of the contents in its page's number.
        """
        number = _NUMBER.match(text)
        title = number and re.fullmatch(_TITLE, text[number.end() :])
        return bool(title) and Look.of(text, 1).depth in self._sections

    def _of_depth(self, depth: int) -> int:
        return min(max(depth + self._offset, 1), LEVELS)

    def level(self, look: Look) -> int:
        if look.depth is not None:
            return self._of_depth(look.depth)
        if not self._by_depth:
            return 1 + sum(look.size < _ROUNDING * least for least in self._least)
        # It ranks with the numbered headings of its size, or under all that are larger.
        depth, size = min(self._by_depth.items(), key=lambda known: abs(known[1] - look.size))
        step = int(look.size < _NEXT_SIZE * size) - int(size < _NEXT_SIZE * look.size)
        return min(max(self._of_depth(depth) + step, 1), LEVELS)
