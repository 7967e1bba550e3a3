"""Generates books whose paragraphs run on over columns and pages, with their true text."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from PIL import Image

from persian_ocr.page import Kind, Role
from persian_ocr.raster.geometry import Box
from scripts.pages import blocks
from scripts.pages.compose import start
from scripts.pages.pen import Pen
from scripts.pages.sheet import Sheet
from scripts.pages.tables import table

_HEADINGS = (1.9, 1.5, 1.2)  # heading sizes by level, as multiples of the body size
_NOTE_ROWS = 3  # rows kept free for footnotes on each page


@dataclass
class Book:
    sheets: list[Sheet] = field(default_factory=list)
    paragraphs: list[str] = field(default_factory=list)  # of the body, list items too
    headings: list[tuple[int, str]] = field(default_factory=list)
    tables: list[dict[tuple[int, int], str]] = field(default_factory=list)  # by row and column
    notes: list[str] = field(default_factory=list)

    def save(self, path: Path) -> Path:
        first, *rest = (Image.fromarray(sheet.gray) for sheet in self.sheets)
        first.save(path, save_all=True, append_images=rest, dpi=(300, 300), compression="tiff_lzw")
        return path


class _Compositor:
    def __init__(self, seed: int, language: str) -> None:
        self.job, self.area = start(seed, language, 34, 1600, 2100)
        self.book, rng = Book(), self.job.rng
        self.count, self.indent = rng.choice((1, 1, 2)), rng.choice((0, 1.5, 1.5))
        self.parted = rng.choice((0, 0.4)) if self.indent else 0.5
        self.head, self.columns, self.notes = self.words(3), list[Box](), 0
        self.turn()

    def words(self, count: int) -> list[str]:
        return [self.job.pen.words.take().strip(".،:؛") for _ in range(count)]

    def sentences(self, count: int) -> list[str]:
        source, words = self.job.pen.words, list[str]()
        for _ in range(count):
            words += [source.take(), source.take()]
            while not words[-1].endswith("."):
                words.append(source.take())
        return words

    def number(self, value: int) -> str:
        return "".join(self.job.digits[int(digit)] for digit in str(value))

    def turn(self) -> None:
        """Moves to the top of the next column, starting a new page if needed."""
        if not self.columns:
            self.job = job = replace(self.job, sheet=Sheet.blank(*self.job.sheet.gray.shape[::-1]))
            self.book.sheets.append(job.sheet)
            area, small, self.notes = self.area, job.pen.scaled(0.8), 0
            top = blocks.single(job, area, small, Role.HEADER, "start", self.head) + job.pen.pitch
            blocks.single(
                job, area, small, Role.PAGE_NUMBER, "end", [self.number(10 + len(self.book.sheets))]
            )
            self.foot, gutter = int(area.bottom - _NOTE_ROWS * small.pitch), 2 * job.pen.size
            step = (area.width + gutter) // self.count
            rights = range(area.right, area.left, -step)
            self.columns = [Box(x - step + gutter, int(top), x, self.foot - 15) for x in rights]
        self.box = self.columns.pop(0)

    def room(self, rows: float) -> Box:
        if self.box.height < rows * self.job.pen.pitch:
            self.turn()
        return self.box

    def _footnote(self, x: float, y: float) -> None:
        job, self.notes = self.job, self.notes + 1
        small, mark, words = job.pen.scaled(0.8), self.number(self.notes), self.words(6)
        tiny: Pen = replace(job.pen.scaled(0.7), leading=1)
        tiny.set(job.sheet, [f"({mark})"], 0, x - 4, y - 0.85 * job.pen.size)
        if self.notes == 1:
            job.sheet.rule(self.area.right - 400, self.foot, self.area.right, self.foot, 2)
        top = self.foot + 8 + (self.notes - 1) * small.pitch
        small.set(job.sheet, [f"({mark})", *words], self.area.left, self.area.right, top)
        self.book.notes.append(" ".join(words))

    def paragraph(self, words: list[str], marker: str = "") -> None:
        self.book.paragraphs.append(" ".join(words))
        pen, rest, first = self.job.pen, [marker] * bool(marker) + words, True
        while rest:
            box = self.room(1)
            right = box.right - pen.size * ((not first) * 1.2 if marker else first * self.indent)
            fits = max(n for n in range(1, 40) if n == 1 or pen.width(rest[:n]) <= right - box.left)
            row_words, rest, first = rest[:fits], rest[fits:], False
            line = pen.set(
                self.job.sheet, row_words, box.left, right, box.top, "full" if rest else "start"
            )
            spare = line.baseline[0, 0] - box.left > 2 * pen.size
            if not rest and spare and self.notes < 2 and self.job.rng.random() < 0.25:
                self._footnote(*line.baseline[0])
            self.box = blocks.below(box, box.top + pen.pitch * (1 if rest else 1 + self.parted))

    def heading(self, level: int) -> None:
        box = self.room(5)
        job, words = self.job, self.words(self.job.rng.randint(2, 3))
        pen = replace(job.pen, face=job.bold).scaled(_HEADINGS[level - 1])
        end = blocks.single(job, blocks.below(box, box.top + 10), pen, Role.HEADING, "start", words)
        self.book.headings.append((level, " ".join(words)))
        self.box = blocks.below(box, end)

    def extra(self) -> None:
        chance = self.job.rng.random()
        if chance < 0.2:
            for n in range(1, 4):
                self.paragraph(self.sentences(1), self.number(n) + "-" if chance < 0.1 else "•")
            return
        box, before = self.room(11), len(self.job.sheet.items)
        place = replace(box, bottom=int(box.top + 11 * self.job.pen.pitch))
        if chance < 0.65:
            end = table(self.job, place)
        else:
            end = (
                blocks.figure(self.job, place, Kind.PICTURE)
                if chance < 0.85
                else blocks.verse(self.job, place, 3)
            )
        self.box = blocks.below(box, end)
        self.book.tables += [
            {cell.place[:2]: " ".join(line.text for line in cell.lines) for cell in item.cells}
            for item in self.job.sheet.items[before:]
            if item.cells
        ]


def compose_book(seed: int, pages: int = 4, language: str = "fas") -> Book:
    """Composes a book that ends with the first paragraph to finish on or after page `pages`."""
    compositor = _Compositor(seed, language)
    rng = compositor.job.rng
    compositor.heading(1)
    while len(compositor.book.sheets) < pages:
        compositor.paragraph(compositor.sentences(rng.randint(1, 8)))
        if (chance := rng.random()) < 0.25:
            compositor.heading(rng.choice((1, 2, 2, 3, 3)))
        elif chance < 0.5:
            compositor.extra()
    compositor.paragraph(compositor.sentences(6))
    return compositor.book
