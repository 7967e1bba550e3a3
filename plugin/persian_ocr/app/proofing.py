"""What a proof-reader does to a job: correct lines, mend structure, replace, and undo."""

import re
from dataclasses import replace

from persian_ocr.app.job import Job
from persian_ocr.app.refusal import Refusal
from persian_ocr.app.sheets import Errands, Sheet, as_read, sheet_of, task_for
from persian_ocr.archive.records import Record
from persian_ocr.load.corrections import Action, Edit, Place, place_of, record_of
from persian_ocr.page import Kind, Line, Page, Region, Role
from persian_ocr.proof.places import lines_on
from persian_ocr.raster.geometry import Box

_SMALLEST = 4  # px: the side of a drawn area
_IN_WORD = "[\\w\u200c\u064b-\u065f\u0670]"


def _keep(job: Job, works: dict[int, Record], tag: str | None = "") -> None:
    pages = {n: (work, Sheet.of(as_read(job, n), work).summary) for n, work in works.items()}
    job.put_work(pages, tag)


def _with_line(work: Record, place: Place, text: str, checked: bool) -> Record:
    others = [line for line in work["lines"] if place_of(line) != place]
    return work | {"lines": [*others, vars(place) | {"text": text, "checked": checked}]}


def set_line(job: Job, number: int, place: Place, text: str | None, checked: bool) -> None:
    """With no text, the line goes back to how it was read."""
    with job.lock:
        work = job.work(number)
        # Only edits decide where the lines are.
        lines = list(Sheet.of(as_read(job, number), work | {"lines": []}).page.lines)
        if not (covered := lines_on(lines, place).keys()):
            raise Refusal("moved")
        if text is None:
            others = [
                one for one in work["lines"] if not covered & lines_on(lines, place_of(one)).keys()
            ]
            return _keep(job, {number: work | {"lines": others}})
        # Typing in one line is one step to undo.
        tag = "" if checked else f"{number} {place.baseline}"
        _keep(job, {number: _with_line(work, place, text, checked)}, tag)


def _drawn_lines(job: Job, page: Page, edit: Edit, errands: Errands) -> list[Edit]:
    """What is read in a drawn area, which may hold several lines."""
    outline = edit.place.outline
    line = Line(outline=outline, baseline=())
    area = Region(outline=outline, kind=Kind.TEXT, role=Role.PARAGRAPH, lines=(line,))
    layout = replace(page, regions=(area,))
    read = errands.run(job, replace(task_for(job, page.number, ()), layout=layout)).page
    lines = [line for line in (read.lines if read else ()) if line.words]
    if not lines:
        raise Refusal("inkless")
    return [
        replace(edit, place=Place(s.outline, s.baseline), words=s.words, type_size=s.type_size)
        for s in lines
    ]


def add_edit(job: Job, number: int, record: Record, errands: Errands) -> None:
    """`record` is as the corrections file has it, but that a drawn line is yet to be read."""
    read = as_read(job, number)
    is_line = record["do"] == Action.LINE
    asked = record | {"do": Action.PICTURE} if is_line else record  # it is only an area so far
    sheet = Sheet.of(read, {"edits": [asked], "lines": []})
    edit, page = sheet.changes[0], sheet.page
    assert isinstance(edit, Edit)
    box = Box.around(edit.place.outline)
    outside = min(box.left, box.top) < 0 or box.right > page.width or box.bottom > page.height
    if edit.action is Action.PICTURE and (outside or min(box.width, box.height) < _SMALLEST):
        raise Refusal("inkless")
    edits = (
        _drawn_lines(job, page, replace(edit, action=Action.LINE), errands) if is_line else [edit]
    )
    with job.lock:
        work = job.work(number)
        first, work = len(work["edits"]), work | {"edits": [*work["edits"], *map(record_of, edits)]}
        if first not in Sheet.of(as_read(job, number), work).result.corrected:
            raise Refusal("moved")
        _keep(job, {number: work})


def _pattern(text: str, whole_words: bool) -> re.Pattern[str]:
    """Keyboards differ in the yeh and the kaf that they type."""
    forms = {sign: f"[{pair}]" for pair in ("یي", "کك") for sign in pair}
    body = "".join(forms.get(sign) or re.escape(sign) for sign in text)
    return re.compile(f"(?<!{_IN_WORD}){body}(?!{_IN_WORD})" if whole_words else body)


def replace_all(job: Job, old: str, new: str, whole_words: bool) -> int:
    """How many were replaced. The lines count as edited, since nobody has seen them since."""
    pattern, count, works = _pattern(old, whole_words), 0, dict[int, Record]()
    with job.lock:
        for number in (
            summary["number"] for summary in job.summaries() if summary["status"] == "read"
        ):
            for line in sheet_of(job, number).page.lines if old else ():
                text, found = pattern.subn(lambda _: new, line.text)
                if text != line.text:
                    work = works.get(number) or job.work(number)
                    works[number] = _with_line(
                        work, Place(line.outline, line.baseline), text, False
                    )
                    count += found
        if works:
            _keep(job, works)
    return count


def undo(job: Job) -> list[int]:
    """The pages that it changed."""
    with job.lock:
        _keep(job, works := job.before_last_step(), None)
    return list(works)
