"""A run: plan, read the pages that are not yet done, write each document as it completes."""

import hashlib
import logging
import os
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from persian_ocr.archive import atomic
from persian_ocr.archive.assemble import assemble
from persian_ocr.archive.executors import execute
from persian_ocr.archive.outputs import Outputs
from persian_ocr.archive.paths import beside
from persian_ocr.archive.plan import Book, Document, Plan, book_of, make_plan
from persian_ocr.archive.records import Record
from persian_ocr.archive.settings import Settings
from persian_ocr.archive.state import TREE_REPORT, BusyError, State, open_state
from persian_ocr.archive.task import Result, Task
from persian_ocr.errors import (
    Cause,
    EngineError,
    InputError,
    PagesFailedError,
    PersianOcrError,
    UsageError,
)
from persian_ocr.load.corrections import Correction, read_corrections
from persian_ocr.load.words import read_words
from persian_ocr.page import Kind
from persian_ocr.version import __version__

_STATE = ".persian-ocr-state"
_SIGNED = "its digital signature is not valid in the new PDF. Keep the original as proof."
log = logging.getLogger(__name__)

# Called with the pages finished, the pages in all, and the page just read, if any.
Progress = Callable[[int, int, tuple[Task, Result] | None], None]


@dataclass
class Summary:
    counts: Counter[str] = field(default_factory=Counter)  # pages by status
    replaced: int = 0  # pages whose old text was
    report: Path | None = None
    failure: PersianOcrError | None = None


def _failure(message: str, exit_code: int, cause: str) -> Record:
    return {"status": "failed", "error": message, "exit_code": exit_code, "cause": cause}


def _row(path: Path, index: int, result: Result) -> Record:
    words = [word for line in result.page.lines for word in line.words] if result.page else []
    letters = sum(len(word.text) for word in words)
    confidence = (
        round(sum(len(word.text) * word.confidence for word in words) / letters, 4)
        if letters
        else None
    )
    regions = result.page.regions if result.page else ()
    handwriting = sum(region.kind is Kind.HANDWRITING for region in regions)
    row = {
        "input": str(path),
        "page": index,
        "status": result.status,
        "seconds": result.seconds,
        "confidence": confidence,
        "words": len(words),
    }
    return (
        row
        | {"language": result.page and result.page.language}
        | ({"text_layer": result.layer} if result.layer else {})
        | ({"unread": result.unread} if result.page else {})
        | ({"handwriting": handwriting} if handwriting else {})
        | ({"corrections": result.corrected} if result.corrected else {})
        | ({"dropped": result.dropped} if result.dropped else {})
        | ({"cleaned": [page.name for page in result.cleaned]} if result.cleaned else {})
        | ({"warnings": result.warnings} if result.warnings else {})
        | (_failure(result.error, result.exit_code, result.cause) if result.error else {})
    )


class _Run:
    def __init__(
        self, plan: Plan, books: list[Book], state: State, progress: Progress, piped: Path | None
    ) -> None:
        self.settings, self.state, self.progress = plan.settings, state, progress
        self.finished, self.piped = 0, piped
        first = plan.documents[0]
        origins = dict.fromkeys(first.outputs.values(), first.inputs) if plan.from_several else {}
        self.outputs = Outputs(self.settings.overwrite, state, bool(plan.folder), origins)
        settings, folder = self.settings, self.settings.options.folder
        self.corrections = read_corrections(settings.corrections) if settings.corrections else []
        lines = (change for change in self.corrections if isinstance(change, Correction))
        for page in sorted({line.page for line in lines if line.cleaned}):
            log.warning(
                "%s, page %d: codes that are no text are left out of a correction.",
                settings.corrections,
                page,
            )
        data = [*folder.glob("*.traineddata"), *folder.glob("model.json")] if folder else []
        if words := Path(settings.options.words) if settings.options.words else None:
            read_words(words)  # a fault in it is said once, and not of every page
        given = filter(None, (settings.layout, settings.corrections, words, *sorted(data)))
        self.common = f"{__version__} {settings!r} {[state.digest(path) for path in given]}"
        self.books = books
        self.total = sum(len(book.pages) for book in self.books)
        self.waiting: Counter[Path] = Counter()

    def _fingerprint(self, *what: object) -> str:
        return hashlib.sha256(ascii((self.common, what)).encode()).hexdigest()

    def _of_document(self, document: Document) -> str:
        return self._fingerprint([(path.name, self.state.digest(path)) for path in document.inputs])

    def _of_page(self, path: Path, index: int) -> str:
        return self._fingerprint(self.state.digest(path), index)

    def tasks(self) -> Iterator[tuple[Book, Task]]:
        for book in self.books:
            document = book.document
            done = self.state.is_done(document.stem, self._of_document(document))
            todo = (
                []
                if done
                else [
                    (p, i, n)
                    for p, i, n in book.pages
                    if not self.state.has_page(document.stem, n, self._of_page(p, i))
                ]
            )
            self.finished += len(book.pages) - len(todo)
            self.progress(self.finished, self.total, None)
            self.waiting[document.stem] = len(todo)
            if not todo and not done:
                self._finish(book)
            links = atomic.STDOUT not in document.outputs.values()
            for path, index, number in todo:
                yield (
                    book,
                    Task(
                        path.absolute() if self.settings.scheduler else path,
                        index,
                        number,
                        self.settings.for_any_folder()
                        if self.settings.scheduler
                        else self.settings,
                        links,
                        path == self.piped,
                        self.state.digest(path),
                    ),
                )

    def take(self, book: Book, task: Task, result: Result) -> None:
        if result.exit_code == EngineError.exit_code:  # no other page would fare better
            raise EngineError(result.error)
        document, settings = book.document, self.settings
        folders = {
            "files": document.files,
            "crops": settings.crops and settings.crops / document.name,
            "debug": settings.debug
            and settings.debug / document.name / (f"p{task.number:04}" if book.total > 1 else ""),
        }
        written, parts = [], {}
        for name, data in result.files.items():
            head, _, rest = name.partition("/")
            if folder := folders.get(head):
                if (folder / rest).resolve() == task.path.resolve():
                    raise UsageError(
                        f"{task.path}: this is an input, and would be overwritten. Choose another output."
                    )
                self.outputs.write(folder / rest, [data])
                written.append(folder / rest)
            else:
                parts[name] = data
        self.state.put_page(
            document.stem,
            task.number,
            self._of_page(task.path, task.index),
            replace(result, files=parts),
            written,
        )
        for warning in result.warnings:
            log.warning("%s: %s", task, warning)
        self.finished += 1
        self.progress(self.finished, self.total, (task, result))
        self.waiting[document.stem] -= 1
        if not self.waiting[document.stem]:
            self._finish(book)

    def _finish(self, book: Book) -> None:
        stem, rows, written = book.document.stem, [], []
        for path, index, number in book.pages:
            result, files = self.state.page(stem, number)
            rows.append(_row(atomic.STDOUT if path == self.piped else path, index, result))
            written += files
        if all(row["status"] == "dropped" for row in rows):
            log.warning("%s: it is all blank, so nothing is written.", book.document.inputs[0])
        try:
            assembled, signed = assemble(book, self.state, self.settings, self.outputs)
            written += assembled
            for path in signed:
                log.warning("%s: %s", path, _SIGNED)
            rows = [
                row | {"signature": "broken", "warnings": [*row.get("warnings", ()), _SIGNED]}
                if path in signed
                else row
                for row, (path, _, _) in zip(rows, book.pages, strict=True)
            ]
        except InputError as error:
            rows = [row | _failure(str(error), error.exit_code, error.cause) for row in rows]
        self.state.put_document(stem, self._of_document(book.document), written, rows)
        del self.waiting[stem]

    def rows(self) -> Iterator[Record]:
        return (row for book in self.books for row in self.state.report(book.document.stem))


def _unfit(run: _Run) -> list[Record]:
    """The corrections that fitted no page. Each is named in a warning."""
    fitted = {index for row in run.rows() for index in row.get("corrections", ())}
    unfit = [change for change in run.corrections if change.index not in fitted]
    for change in unfit:
        log.warning(
            "%s, page %d: this correction fits no line of the pages read: %s",
            *(run.settings.corrections, change.page, change.text),
        )
    return [{"page": change.page, "text": change.text} for change in unfit]


def _conclude(run: _Run, plan: Plan) -> Summary:
    summary = Summary(Counter(row["status"] for row in run.rows()), report=plan.settings.report)
    summary.replaced = sum(row.get("text_layer") == "replaced" for row in run.rows())
    unpacked = [path for book in run.books for path in book.skipped]
    dropped = any("dropped" in row for row in run.rows())
    first, unfit = plan.documents[0], _unfit(run)
    failure = next((row for row in run.rows() if row["status"] == "failed"), None)
    if (
        failure
        and not plan.folder
        and all(row.get("error") == failure["error"] for row in run.rows())
    ):
        kind = InputError if failure["exit_code"] == InputError.exit_code else PersianOcrError
        summary.failure = kind(failure["error"], cause=Cause(failure.get("cause") or Cause.OTHER))
    elif plan.folder:
        summary.report = summary.report or plan.folder / TREE_REPORT
    elif (
        (run.total > 1 or dropped) and first.outputs and atomic.STDOUT not in first.outputs.values()
    ):
        summary.report = summary.report or first.files / "report.json"
    if summary.report:
        head = {
            "format": 1,
            "summary": dict(summary.counts),
            "skipped": [str(path) for path in (*plan.skipped, *unpacked)],
        } | ({"unfit_corrections": unfit} if unfit else {})
        run.outputs.write(summary.report, atomic.json_list(head, "pages", run.rows()))
    elif unpacked:
        log.warning(
            "%s: this is no page, and is skipped%s.",
            unpacked[0],
            f", with {len(unpacked) - 1} more" * (len(unpacked) > 1),
        )
    if failure and not summary.failure:
        more = f"See {summary.report}; the" if summary.report else "The"
        summary.failure = PagesFailedError(
            f"{summary.counts['failed']} of {run.total} pages failed. {more} same command tries only those again."
        )
    return summary


def _state_file(plan: Plan) -> Path | None:
    """None for a pipe or a device, beside which nothing can be kept."""
    first = plan.documents[0]
    if plan.folder:
        return plan.folder / _STATE
    if any(
        path == atomic.STDOUT or (os.path.exists(path) and not os.path.isfile(path))
        for path in first.outputs.values()
    ):
        return None
    stem = first.stem.with_name(first.stem.name[-80:])
    return beside(stem, f".{'.'.join(first.outputs)}{_STATE}", ".")


def run(
    sources: list[Path],
    output: Path | None,
    settings: Settings,
    progress: Progress = lambda *_: None,
    piped: Path | None = None,
    recall: Callable[[Task], Result] | None = None,
) -> Summary:
    """Failed pages do not raise: they are in the summary.

    `piped` is the source that holds standard input. `recall` gives pages that were read before.
    """
    plan = make_plan(sources, output, settings)
    books = [book_of(document, plan.settings) for document in plan.documents]
    if not plan.folder and not books[0].pages:
        raise UsageError(
            f"{sources[0]}: it has {books[0].total} pages, and --pages names none of them. "
            f"Choose from 1-{books[0].total}."
        )
    place = _state_file(plan)
    resumable = bool(plan.folder) or len(books[0].pages) > 1  # else the state is only a lock
    try:
        with open_state(place) as state:
            current = _Run(plan, books, state, progress, piped)
            results = (
                ((book, task, recall(task)) for book, task in current.tasks())
                if recall
                else execute(current.tasks(), plan.settings, current.total)
            )
            with closing(results) as finished:
                for book, task, result in finished:
                    current.take(book, task, result)
            summary = _conclude(current, plan)
        resumable = bool(plan.folder) or (
            resumable and isinstance(summary.failure, PagesFailedError)
        )
    except BusyError:
        resumable = True  # the state is the other run's
        raise
    finally:
        if place and not resumable:
            with suppress(OSError):
                place.unlink()
    return summary
