"""What only the whole book shows: its language, heading levels, furniture, margins and indents."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace

from persian_ocr.document.furniture import Edges, Furniture
from persian_ocr.document.headings import Levels, Look
from persian_ocr.document.measure import level_box, setting, type_size
from persian_ocr.document.measures import Measures, PageMeasures
from persian_ocr.page import Page, Region, Role
from persian_ocr.raster.quantiles import median

INDENT = 0.6  # type sizes: the smallest indent; flush lines differ by less
_ENOUGH_LINES = 5  # the fewest lines of body text from which a page's type size is measured
_FRONT = 4  # the most title pages, whose display type is left out of the heading levels
# If more than this share of paragraphs is indented, an unindented one is a continuation.
_INDENTING = 0.4
_BODY = (Role.PARAGRAPH, Role.VERSE, Role.LIST_ITEM)
_DEFAULT_SIZE = 0.02  # body type size over the page's longer side, for a book with no text


def _body_size(page: Page) -> float | None:
    lines = [line for region in page.regions if region.role in _BODY for line in region.lines]
    return type_size(lines) if len(lines) >= _ENOUGH_LINES else None


@dataclass(frozen=True)
class Survey:
    """What one flat page adds to the house style. It is small, so that a book's can be kept."""

    language: str
    letters: int
    size: float | None  # of its body type, as a share of its longer side
    headings: list[tuple[str, float]]  # how each opens, and its size
    indented: list[bool]  # its paragraphs
    edges: Edges
    measures: PageMeasures

    @classmethod
    def of(cls, page: Page) -> "Survey":
        """Combines the surveys of all pages, each with its page number."""
        side, body = max(page.width, page.height), _body_size(page)
        headings, indented = [], []
        for region in page.regions:
            lines = [line for line in region.lines if line.words]
            if lines and region.role is Role.HEADING:
                headings.append((lines[0].text[:20], type_size(lines) / side))
            elif len(lines) > 2 and region.role is Role.PARAGRAPH:
                column = level_box(region.outline, region.orientation)
                indented.append(setting(lines, column, region.orientation).indent > INDENT)
        return cls(
            page.language or "fas",
            len(page.text),
            body and body / side,
            headings,
            indented,
            Edges.of(page),
            PageMeasures.of(page),
        )


@dataclass(frozen=True)
class HouseStyle:
    language: str
    indents: bool
    size: float  # of the body type, as a share of a page's longer side
    levels: Levels
    running: Furniture
    pages: int  # that were read
    measures: Measures

    @classmethod
    def of(cls, surveys: Iterable[tuple[int, Survey]]) -> "HouseStyle":
        """Each survey comes with its page's number."""
        languages, indented, running = Counter[str](), list[bool](), Furniture()
        sizes, headings = list[float](), list[tuple[str, float, float | None]]()
        measures, pages = Measures(), 0
        titles = 0  # how many of the headings stand on title pages
        for n, (number, page) in enumerate(surveys):
            languages[page.language] += page.letters
            sizes += [page.size] if page.size else []
            running.note(number, page.edges)
            measures.note(page.measures)
            pages += 1
            headings += [(*heading, page.size) for heading in page.headings]
            indented += page.indented
            titles = len(headings) if n < _FRONT and not sizes else titles
        headings = headings[titles:] if len(headings) > 2 * titles else headings
        usual = median(sizes or [min((size for _, size, _ in headings), default=_DEFAULT_SIZE)])
        return cls(
            max(languages, key=languages.__getitem__, default="fas"),
            sum(indented) > _INDENTING * len(indented),
            usual,
            Levels([Look.of(text, size / (body or usual)) for text, size, body in headings]),
            running,
            pages,
            measures,
        )

    def body_size(self, page: Page) -> float:
        return _body_size(page) or self.size * max(page.width, page.height)

    def level(self, heading: Region, page: Page) -> int:
        size = type_size(line for line in heading.lines if line.words) / self.body_size(page)
        return heading.level or self.levels.level(Look.of(heading.text, size))

    def with_headings(self, page: Page) -> Page:
        """A plain line that is numbered like the book's headings is one of them."""

        def is_heading(region: Region) -> bool:
            plain = region.role in (Role.PARAGRAPH, Role.LIST_ITEM) and not region.settled
            return plain and "\n" not in region.text and self.levels.is_section(region.text)

        regions = (replace(r, role=Role.HEADING) if is_heading(r) else r for r in page.regions)
        return replace(page, regions=tuple(regions))

    def furniture(self, page: Page) -> list[Region]:
        return self.running.of(page, self.body_size(page))
