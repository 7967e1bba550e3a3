"""A page's "work": its edits and corrected lines, in the form of the corrections file."""

from collections.abc import Mapping, Sequence

from persian_ocr.app.history import History, Sender
from persian_ocr.app.job import Job
from persian_ocr.app.sheets import Sheet, as_read, figures_of
from persian_ocr.archive.records import Record
from persian_ocr.archive.task import Result
from persian_ocr.load.corrections import Action, Place, place_of
from persian_ocr.page import Cell, Line
from persian_ocr.proof.places import lines_on


def with_line(
    work: Record, lines: Sequence[Line], place: Place, text: str | None, checked: bool
) -> Record:
    """The work with a line's correction replacing any that it covers.

    With no text, those are removed.
    """
    covered = lines_on(lines, place).keys()

    def stays(other: Record) -> bool:
        its = lines_on(lines, place_of(other)).keys()
        return not (its and (its & covered if text is None else its <= covered))

    new = [] if text is None else [vars(place) | {"text": text, "checked": checked}]
    return work | {"lines": [*filter(stays, work["lines"]), *new]}


def with_cell(work: Record, cell: Cell, text: str) -> Record:
    """The work with a cell's text. It replaces the last edit if that was typed in the same cell."""
    where = {
        "do": Action.CELL,
        "outline": list(map(list, cell.outline)),
        "cell": [cell.row, cell.column],
    }
    edits = work["edits"]
    again = bool(edits) and where.items() <= edits[-1].items()
    return work | {"edits": [*edits[: len(edits) - again], where | {"text": text}]}


def summaries(
    job: Job, works: Mapping[int, Record], readings: Mapping[int, Result]
) -> dict[int, Record]:
    """Each page's summary. This is slow for many pages, so call it before locking the store."""
    return {
        n: Sheet.of(readings.get(n) or as_read(job, n), work).summary for n, work in works.items()
    }


def put(
    job: Job,
    number: int,
    work: Record,
    summary: Record,
    sender: Sender,
    reading: Result | None = None,
) -> None:
    """Stores a page's work; call it within a transaction.

    `reading` is a new result, if the work moved the paper's corners.
    """
    history = History(job)
    if reading:
        job.put_result(number, reading, summary, figures_of(reading.page))
        job.set_model(number, job.facts["model"])
        history.acknowledge(sender, number)
    job.put_work(number, work, summary)
    history.acknowledge(sender, number)
