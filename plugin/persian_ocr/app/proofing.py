"""What a proof-reader does to a page: correct lines, type in cells, mend structure, undo and redo."""

from collections.abc import Callable
from dataclasses import replace

import cv2
import numpy as np

from persian_ocr.app import intents
from persian_ocr.app import work as works
from persian_ocr.app.excerpt import Excerpt
from persian_ocr.app.history import History, Sender, Way
from persian_ocr.app.interactive import InteractiveWorker
from persian_ocr.app.job import Job
from persian_ocr.app.records import Saved
from persian_ocr.app.refusal import Reason, Refusal
from persian_ocr.app.replacing import catch_up
from persian_ocr.app.sheets import Sheet, as_read, paper_in, reading_task, task_for
from persian_ocr.app.viewport import Viewport
from persian_ocr.archive.records import Record
from persian_ocr.archive.task import Result
from persian_ocr.load.corrections import Action, Edit, Place, changes_of, place_of, plain, record_of
from persian_ocr.page import Kind, Line, Page, Region, Role
from persian_ocr.proof.drawn import lines_in
from persian_ocr.proof.places import lines_on
from persian_ocr.proof.tables import cell_at
from persian_ocr.raster.geometry import Box

_SMALLEST = 4  # px: the side of a drawn area
_SMALLEST_PAGE = 0.005  # of the picture's area
_DRAWN = (Action.PICTURE, Action.LINE, Action.TABLE)
_MOVES = {"earlier": -1, "later": 1}
_JOIN = "join-previous"


def _parsed(page: Page, record: Record) -> Edit:
    about = {"number": page.number, "keys": [], "width": page.width, "height": page.height}
    (edit,) = changes_of(about | {"edits": [record], "lines": []})
    assert isinstance(edit, Edit)
    return edit


def _check_corners(page: Page, corners: list[list[int]], gutter: list[list[int]]) -> None:
    a, b, c, d = corners
    for own in (corners, *([[a, *gutter, d], [gutter[0], b, c, gutter[1]]] if gutter else ())):
        points = np.array(own, np.float32)
        area = cv2.contourArea(points, oriented=True)
        if not cv2.isContourConvex(points) or area < _SMALLEST_PAGE * page.width * page.height:
            raise Refusal(Reason.CORNERS)


def _on_picture(page: Page, record: Record) -> Record:
    """Converts an `area` drawn in the browser's view into an `outline` in the picture's pixels."""
    if "area" not in record:
        return record
    viewport, gutter = Viewport(page, flat=record["do"] != Action.PAPER), record.get("gutter")
    outline = viewport.on_picture(record["area"])
    return record | {"outline": outline, "gutter": gutter and viewport.on_picture(gutter)}


class Proofing:
    """One request's change to one page. It is made whole or not at all."""

    def __init__(self, job: Job, number: int, sender: Sender, worker: InteractiveWorker) -> None:
        self._job, self._number, self._sender, self._worker = job, number, sender, worker
        self._history = History(job)

    def _made(self, change: Callable[[Record, Sheet], str | None]) -> Saved:
        """Applies `change`, which gets the current work and page, and may return a notice for the
        user.
        """
        job, number, notice = self._job, self._number, None
        with job.editing:
            before = job.version(number)
            if not self._history.has_received(self._sender):
                notice = change(work := job.work(number), Sheet.of(as_read(job, number), work))
            return {"before": before, "version": job.version(number), "notice": notice}

    def _keep(self, work: Record, tag: str = "", reading: Result | None = None) -> None:
        job, number = self._job, self._number
        summary = Sheet.of(reading or as_read(job, number), work).summary
        with job.transaction():
            self._history.begin_step([number], tag and f"{self._sender.author} {number} {tag}")
            works.put(job, number, work, summary, self._sender, reading)

    def _check_text(self, stored: str, new: str | None) -> None:
        """Refuses the edit if another tab has changed this very text.

        Other changes are no conflict.
        """
        known = [plain(text) for text in (self._sender.was, new) if text is not None]
        if stored not in known and self._history.is_overtaken(self._number, self._sender):
            raise Refusal(Reason.CONFLICT, detail=stored)

    def set_line(self, place: Place, text: str | None, checked: bool) -> Saved:
        """Sets a line's text. With None, the line goes back to how it was read."""

        def change(work: Record, sheet: Sheet) -> None:
            lines = list(sheet.page.lines)
            if not (covered := lines_on(lines, place)):
                raise Refusal(Reason.MOVED)
            self._check_text(" ".join(lines[n].text for n in covered), text)
            # Typing in one line is one step to undo.
            tag = "" if checked or text is None else str(place.baseline)
            self._keep(works.with_line(work, lines, place, text, checked), tag)

        return self._made(change)

    def _type_in_cell(self, work: Record, sheet: Sheet, edit: Edit) -> None:
        if not (found := cell_at(sheet.page, edit)):
            raise Refusal(Reason.MOVED)
        cell = found[1]
        self._check_text(" ".join(line.text for line in cell.lines if line.typed), edit.text)
        self._keep(
            works.with_cell(work, cell, edit.text), f"{cell.outline} {cell.row} {cell.column}"
        )

    def _set_paper(self, work: Record, sheet: Sheet, record: Record) -> str | None:
        """Sets the paper's corners. With no outline, they are found automatically again."""
        edits = [edit for edit in work["edits"] if edit["do"] != Action.PAPER]
        if record.get("outline"):
            _check_corners(sheet.page, record["outline"], record.get("gutter") or [])
            edits.append(record_of(_parsed(sheet.page, record)))
        new = work | {"edits": edits}
        if not (reading := _read_again(self._job, self._number, new, self._worker)):
            return "unchanged"
        self._keep(new, reading=reading)
        unfit = (
            len(own.changes) - len(own.result.corrected) for own in (sheet, Sheet.of(reading, new))
        )
        return "unfit" if next(unfit) < next(unfit) else None

    def _lines_read_in(self, page: Page, area: Edit) -> list[Edit]:
        """Reads a drawn area, and returns an edit for each line found in it."""
        line = Line(outline=area.place.outline, baseline=())
        region = Region(outline=line.outline, kind=Kind.TEXT, role=Role.PARAGRAPH, lines=(line,))
        task = replace(
            task_for(self._job, page.number, ()), layout=replace(page, regions=(region,))
        )
        read = self._worker.run(self._job, task).page
        return [
            replace(
                area,
                action=Action.LINE,
                place=Place(s.outline, s.baseline),
                words=s.words,
                type_size=s.type_size,
            )
            for s in (read.lines if read else ())
            if s.words
        ]

    def _drawn(self, page: Page, record: Record) -> list[Edit]:
        action, area = Action(record["do"]), _parsed(page, record | {"do": Action.PICTURE})
        box = Box.around(area.place.outline)
        if box.within((page.height, page.width)) != box or min(box.width, box.height) < _SMALLEST:
            raise Refusal(Reason.INKLESS)
        unread = action is Action.TABLE and not lines_in(page, area.place.outline)
        if not (unread or action is Action.LINE):
            return [replace(area, action=action)]
        if not (lines := self._lines_read_in(page, area)):
            raise Refusal(Reason.INKLESS)
        return lines + [replace(area, action=action)] * unread

    def _edits(self, page: Page, record: Record) -> list[Edit]:
        if record["do"] in _DRAWN:
            return self._drawn(page, record)
        if record["do"] == _JOIN:
            record = intents.join(Excerpt(self._job, page), place_of(record, False))
        elif way := _MOVES.get(record["do"]):
            record = intents.move(Excerpt(self._job, page), place_of(record, False), way)
        return [_parsed(page, record)]

    def _starts_a_paragraph(self, page: Page, place: Place) -> bool:
        at, piece = intents.piece_at(Excerpt(self._job, page), place)
        line = min(lines_on(page.regions[at].lines, place), default=0) if place.baseline else 0
        return line == 0 and not piece.continues

    def _restructure(self, work: Record, sheet: Sheet, record: Record) -> str | None:
        job, edits = self._job, self._edits(sheet.page, record)
        last, first = edits[-1], len(work["edits"])
        new = work | {"edits": [*work["edits"], *map(record_of, edits)]}
        after = Sheet.of(as_read(job, self._number), new)
        if first + len(edits) - 1 not in after.result.corrected:
            is_there = last.action is Action.GRID and cell_at(sheet.page, last)
            raise Refusal(Reason.GRID if is_there else Reason.MOVED)
        if last.action is Action.JOIN:
            excerpts = (Excerpt(job, own.page) for own in (sheet, after))
            intents.check_join(job, next(excerpts), next(excerpts), last.place, last.to)
        if last.action is Action.LINE and after.page == sheet.page:
            return "unchanged"
        starts = last.action is Action.SPLIT and self._starts_a_paragraph(sheet.page, last.place)
        # The corrections of lines that this edit has removed go with them.
        lines = [
            line
            for n, line in enumerate(work["lines"], first)
            if n + len(edits) in after.result.corrected or n not in sheet.result.corrected
        ]
        self._keep(new | {"lines": lines})
        return "unchanged" if starts else None

    def edit(self, asked: Record) -> Saved:
        """Applies a structural edit: one from the corrections file, or an intent such as Join.

        A newly drawn line is read first.
        """

        def change(work: Record, sheet: Sheet) -> str | None:
            record = _on_picture(sheet.page, asked)
            if record["do"] == Action.CELL:
                self._type_in_cell(work, sheet, _parsed(sheet.page, record))
                return None
            if self._history.is_overtaken(self._number, self._sender):
                raise Refusal(Reason.CONFLICT)
            if record["do"] == Action.PAPER:
                return self._set_paper(work, sheet, record)
            return self._restructure(work, sheet, record)

        return self._made(change)


def _read_again(job: Job, number: int, work: Record, worker: InteractiveWorker) -> Result | None:
    """Reads the page again if the work moves the paper's corners; else returns None."""
    stored, wanted = (paper_in(job, number, own) for own in (job.work(number), work))
    return None if stored == wanted else worker.run(job, reading_task(job, number, wanted))


def step(job: Job, way: Way, sender: Sender, worker: InteractiveWorker) -> list[int]:
    """Undoes or redoes one step, and returns the pages that it changed."""
    history = History(job)
    with job.editing:
        if history.has_received(sender):
            return []
        known = history.works(way)
        anew = ((n, _read_again(job, n, work, worker)) for n, work in known.items())
        readings = {n: reading for n, reading in anew if reading}
        summaries = works.summaries(job, known, readings)
        with job.transaction():
            changed = history.works(way)  # a replacement may have reached more pages meanwhile
            summaries |= works.summaries(job, {n: changed[n] for n in changed.keys() - known}, {})
            history.take_step(way)
            history.acknowledge(sender)
            for number, work in changed.items():
                works.put(job, number, work, summaries[number], sender, readings.get(number))
            catch_up(job)
    return sorted(changed)
