"""How long the app takes to open a long book: `python -m scripts.benchmark.app [SCAN] [--pages N]`.

One page is read, and stored as every page of the book.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path

from persian_ocr.app.sheets import Sheet, figures_of, reading_task
from persian_ocr.app.shelf import Shelf
from persian_ocr.archive.process import process
from scripts.pages.web.browser import open_tab

_ON_PAGE = "body:has(#list [aria-current=true]:nth-child({}))"


def _stored_book(work: Path, scan: Path, pages: int) -> str:
    with closing(Shelf(work, "auto")) as shelf:
        job = shelf.add(title="book", language=None)
        job.add_file(Path(shutil.copy(scan, job.folder)), scan.name, "")
        job.set_pages([(job.uploads()[0].path, n + 1) for n in range(pages)])
        read = process(reading_task(job, 1, None))
        assert read.page, read.error
        summary = Sheet.of(read, job.work(1)).summary
        shown = {name: data for name, data in read.files.items() if not name.startswith("pdf")}
        with job.transaction():
            for number in range(1, pages + 1):
                copy = replace(read, page=replace(read.page, number=number), files=shown)
                job.put_result(number, copy, summary, figures_of(read.page))
                job.set_model(number, 0)
            job.note(state="done")
    return job.id


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scan", type=Path, nargs="?", default=Path("docs/sample.png"))
    parser.add_argument("--pages", type=int, default=1000)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as work, open_tab() as tab:
        job = _stored_book(Path(work), arguments.scan, arguments.pages)
        command = [sys.executable, "-m", "persian_ocr.commands.app", "--no-browser", "--port", "0"]
        with subprocess.Popen(
            [*command, "--folder", work], stdout=subprocess.PIPE, text=True
        ) as app:
            try:
                assert app.stdout
                address = app.stdout.readline().strip()
                tab.set_default_timeout(300_000)
                for name, step, sign in (
                    ("open it", partial(tab.goto, f"{address}#{job}"), ".field"),
                    ("turn a page", partial(tab.click, "#next"), _ON_PAGE.format(2)),
                    ("the first document view", partial(tab.click, "#show-document"), "article"),
                    (
                        "the next page's",
                        partial(tab.click, "#next"),
                        f"{_ON_PAGE.format(3)} article",
                    ),
                ):
                    started = time.perf_counter()
                    step()
                    tab.wait_for_selector(sign)
                    print(f"{name:26}{time.perf_counter() - started:6.2f} s", flush=True)
            finally:
                app.terminate()


if __name__ == "__main__":
    main()
