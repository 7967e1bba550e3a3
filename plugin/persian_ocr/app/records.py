"""What the server tells the page. scripts/page_records.py copies these types for the page.

A *place* is in the pixels of the picture, and names a line or a block in an edit. A *shape* is in
those of the view, which shows the page upright and a photo flat.
"""

from collections.abc import Sequence
from typing import NotRequired, TypedDict

Points = Sequence[Sequence[float]]


class Failure(TypedDict):
    cause: str
    detail: str  # in English
    file: NotRequired[str]


class Learned(TypedDict, total=False):
    """The character error before and after learning; or why nothing was learned."""

    before: float
    after: float
    cause: str
    detail: str


class PageSummary(TypedDict):
    number: int
    version: int  # it rises with every change
    model: int | None  # the model that has read it
    status: str  # waiting, read or failed
    seconds: NotRequired[float]
    doubts: NotRequired[int]  # words
    lines: NotRequired[int]
    checked: NotRequired[int]
    edited: NotRequired[int]
    tables: NotRequired[bool]
    file: NotRequired[str]  # this and the following are set for a page that failed
    place: NotRequired[int]
    cause: NotRequired[str]
    detail: NotRequired[str]


class JobStatus(TypedDict):
    id: str
    title: str
    language: str | None
    created: float
    model: int
    state: str  # uploading, reading, stopped, done, waiting (for its store) or damaged
    resumes: bool  # it is waiting, and will go on reading
    failure: Failure | None  # of the whole job
    locked: bool  # it needs a password
    expected: int  # files
    arrived: int
    skipped: list[str]  # the first few of the files that are no scans
    skipped_count: int
    total: int  # pages
    left: int
    failed: int
    failures: list[Failure]  # the first few, one for each file and cause
    seconds: float | None  # the estimated time left
    learning: float | None  # the share done
    learning_seconds: float | None
    learned: Learned | None
    pages: list[PageSummary] | None  # not in the list of jobs
    undo: bool
    redo: bool


class JobList(TypedDict):
    jobs: list[JobStatus]
    limit: int  # bytes a file


class Saved(TypedDict):
    before: int  # the page's version
    version: int
    notice: (
        str | None
    )  # unchanged, or unfit: some corrections no longer fit a page that was read anew


class Place(TypedDict):
    outline: Points
    baseline: Points


class WordView(TypedDict):
    text: str
    confidence: float
    doubtful: bool


class LineView(TypedDict):
    index: int  # its index among the page's lines
    place: Place
    shape: Place
    size: float  # of its type, in the view
    left_to_right: bool
    words: list[WordView]
    state: str  # read, edited or checked


class CellView(TypedDict):
    row: int
    column: int
    row_span: int
    column_span: int
    place: Place
    shape: Points
    lines: list[LineView]
    typed: str


class BlockView(TypedDict):
    index: int  # its index among the page's regions
    role: str  # or its kind, if it is no text
    level: int
    place: Place
    shape: Points
    lines: list[LineView]
    cells: list[CellView]


class Picture(TypedDict):
    address: str
    width: int
    height: int
    matrix: list[float]  # the transform onto the view, in SVG's form


class Canvas(TypedDict):
    width: int
    height: int
    pictures: list[Picture]


class PageView(TypedDict):
    number: int
    version: int
    language: str | None
    warnings: list[str]  # small, blurred, glare or illegible
    view: Canvas
    photo: Canvas  # the picture as it was given
    corners: Points  # of the paper, on `photo`
    gutter: Points
    blocks: list[BlockView]


class Run(TypedDict):
    text: str
    bold: bool
    italic: bool
    underlined: bool
    note: int  # from 1, if it is a footnote's mark
    picture: str | None  # the address of an inline picture
    width: float  # of that, in type sizes
    turn: bool  # a page starts here


class Passage(TypedDict):
    """A paragraph, a table or a figure of the document."""

    role: str
    level: int  # of a heading; or the depth of a list item
    marker: str
    align: str
    left_to_right: bool
    runs: list[Run]
    cells: list["PassageCell"]
    picture: str | None  # its address
    width: float  # of a figure, in type sizes
    block: int | None  # where it starts on this page, if any of it is on it
    line: int  # in that block


class PassageCell(TypedDict):
    row: int
    column: int
    row_span: int
    column_span: int
    text: Passage


class Use(TypedDict):
    """A block's role in the document."""

    block: int
    role: str
    level: int
    continues: bool  # it is joined to the one before


class DocumentView(TypedDict):
    version: int
    header: list[Passage]
    body: list[Passage]
    notes: list[Passage]
    footer: list[Passage]
    uses: list[Use]


class Hit(TypedDict):
    page: int
    lines: list[int]


class Found(TypedDict):
    count: int
    hits: list[Hit]  # the first few thousand


class Sample(TypedDict):
    page: int
    before: str
    after: str


class Preview(TypedDict):
    count: int
    unread: int  # the number of pages on which the replacement is still pending
    samples: list[Sample]
