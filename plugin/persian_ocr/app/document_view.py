"""The part of the logical document that belongs to one page, for the browser to show."""

from collections.abc import Iterator

from persian_ocr.app.excerpt import Excerpt, Part, body_parts, role_of, sources_of, starts_in
from persian_ocr.app.job import Job
from persian_ocr.app.records import DocumentView, Passage, Run
from persian_ocr.app.sheets import versioned_sheet
from persian_ocr.document.model import (
    Align,
    Emphasis,
    Figure,
    Inline,
    Note,
    PageStart,
    Paragraph,
    Running,
    Table,
    emphasis_of,
    notes_of,
)
from persian_ocr.page import number_of
from persian_ocr.write.figures import file_name


class _Passages:
    def __init__(self, job: Job, excerpt: Excerpt, version: int) -> None:
        self._job, self._excerpt, self._version = job, excerpt, version
        self.notes: list[Note] = []  # those whose marks have been met

    def _run(self, part: Inline) -> Run:
        self.notes += [part] if isinstance(part, Note) else []
        return {
            "text": part if isinstance(part, str) else "",
            "bold": Emphasis.BOLD in emphasis_of(part),
            "italic": Emphasis.ITALIC in emphasis_of(part),
            "underlined": Emphasis.UNDERLINED in emphasis_of(part),
            "note": len(self.notes) if isinstance(part, Note) else 0,
            "picture": self._address(part) if isinstance(part, Figure) else None,
            "width": part.width if isinstance(part, Figure) else 0,
            "turn": isinstance(part, PageStart),
        }

    def _address(self, figure: Figure) -> str:
        page = f"jobs/{self._job.id}/pages/{number_of(figure.page)}"
        return f"{page}/figures/{file_name(figure)}?{self._version}"

    def of(self, part: Part, role: str = "") -> Passage:
        here = [(self._excerpt.region_of(source), source.line) for source in sources_of(part)]
        block, line = next((pair for pair in here if pair[0] is not None), (None, 0))
        text = part if isinstance(part, Paragraph) else Paragraph([])
        form = None if isinstance(part, Note) else part.form
        return {
            "role": role or role_of(part),
            "level": text.level or text.depth,
            "marker": text.marker,
            "align": form.align if form else Align.START,
            "left_to_right": not isinstance(part, Figure) and part.left_to_right,
            "runs": list(map(self._run, [part.text] if isinstance(part, Note) else text.content)),
            "cells": [
                {
                    "row": cell.row,
                    "column": cell.column,
                    "row_span": cell.row_span,
                    "column_span": cell.column_span,
                    "text": self.of(cell.paragraph),
                }
                for cell in (part.cells if isinstance(part, Table) else ())
            ],
            "picture": self._address(part) if isinstance(part, Figure) else None,
            "width": part.width if isinstance(part, Figure) else 0,
            "block": block,
            "line": line,
        }


def _body(excerpt: Excerpt) -> Iterator[Part]:
    """The whole of each block that has some content from this page."""
    for block in excerpt.blocks:
        parts = body_parts(block)
        sources = (s for part in (*parts, *notes_of(block)) for s in sources_of(part))
        if any(source.page in excerpt.names for source in sources):
            yield from parts


def _running(excerpt: Excerpt) -> list[Running]:
    starts = (start for block in excerpt.blocks for start in starts_in(block))
    return [running for start in starts if start.name in excerpt.names for running in start.running]


def document_view(job: Job, number: int) -> DocumentView:
    version, sheet = versioned_sheet(job, number)
    passages = _Passages(job, excerpt := Excerpt(job, sheet.page), version)
    body, running = list(map(passages.of, _body(excerpt))), _running(excerpt)
    header, footer = (
        [passages.of(own.block, role_of(own)) for own in running if own.at_foot == at_foot]
        for at_foot in (False, True)
    )
    return {
        "version": version,
        "header": header,
        "body": body,
        "notes": list(map(passages.of, passages.notes)),
        "footer": footer,
        "uses": [
            {"block": n, "role": first.role, "level": first.level, "continues": first.continues}
            for n, (first, *_) in excerpt.pieces.items()
        ],
    }
