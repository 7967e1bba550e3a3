"""Jobs whose pages are made up and stored as if they had been read, so that a test knows every block."""

import io
import secrets
from itertools import count

from PIL import Image

from persian_ocr import Cell, Kind, Page, Region, Role
from persian_ocr.app.job import Job
from persian_ocr.app.sheets import Sheet, figures_of
from persian_ocr.archive.task import Result
from tests.support import line, outline

WIDTH, HEIGHT, PITCH = 1000, 1400, 50
LETTERS = "بتثجحخسشصضطظعغفقلمن"


def name_of(number):
    """A word that no other number has."""
    digits = (number // len(LETTERS) ** n % len(LETTERS) for n in range(3))
    return "ک" + "".join(LETTERS[digit] for digit in digits)


class Typist:
    """Sets blocks down a page. No word comes twice."""

    def __init__(self):
        self._numbers, self.top = count(), 100

    def words(self, many):
        return " ".join(name_of(next(self._numbers)) for _ in range(many))

    def text(self, rows=3, role=Role.PARAGRAPH, stop=".", opening="", top=None):
        """Its last line is short if it ends in a stop, and else full."""
        top = self.top if top is None else top
        lines = []
        for n in range(rows):
            short, y = n == rows - 1 and stop, top + PITCH * n
            text = opening * (not n) + self.words(3 if short else 6) + stop * bool(short)
            lines.append(line(500 if short else 100, y, 900, y + 40, text))
        self.top = top + PITCH * (rows + 1)
        box = outline(min(own.box.left for own in lines), top, 900, top + PITCH * rows - 10)
        return Region(outline=box, kind=Kind.TEXT, role=role, lines=tuple(lines))

    def table(self, rows=3, columns=3, empty=()):
        top, wide, cells = self.top, 800 // columns, []
        for row, column in ((row, column) for row in range(rows) for column in range(columns)):
            right, y = 900 - wide * column, top + 60 * row
            own = (
                ()
                if (row, column) in empty
                else (line(right - wide + 20, y + 10, right - 20, y + 50, self.words(2)),)
            )
            cells.append(
                Cell(
                    outline=outline(right - wide, y, right, y + 60),
                    row=row,
                    column=column,
                    lines=own,
                )
            )
        self.top = top + 60 * rows + PITCH
        return Region(
            outline=outline(100, top, 900, top + 60 * rows), kind=Kind.TABLE, cells=tuple(cells)
        )

    def page(self, number, *regions):
        self.top = 100
        return Page(width=WIDTH, height=HEIGHT, regions=regions, language="fas", number=number)


def _blank(kind):
    Image.new("L", (WIDTH, HEIGHT), 235).save(file := io.BytesIO(), kind)
    return file.getvalue()


def stored_job(work, pages, title="book", unread=0):
    """In that work folder, before the app is started. `unread` more pages wait after those."""
    folder, total = work / "jobs" / secrets.token_hex(8), len(pages) + unread
    state = "stopped" if unread else "done"
    job = Job.new(folder, "auto", title=title, language=None, created=0, model=0, state=state)
    picture, scan = _blank("PNG"), _blank("JPEG")
    with job.transaction():
        for n in range(total):
            (folder / "upload").write_bytes(picture)
            job.add_file(folder / "upload", f"{n}.png", str(n))
        job.set_pages([(upload.path, 1) for upload in job.uploads()])
        for page in pages:
            store_page(job, page, scan)
    return job


def store_page(job, page, scan):
    result = Result(
        "read", page, files={"html/scan": scan, "html/keys": f"key:{page.number}".encode()}
    )
    summary = Sheet.of(result, {"edits": [], "lines": []}).summary
    job.put_result(page.number, result, summary, figures_of(page))
    job.set_model(page.number, 0)
