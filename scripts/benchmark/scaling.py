"""How cost grows with pixels, components, pages and jobs."""

import os
import time
from pathlib import Path
from zipfile import ZipFile

import numpy as np
from PIL import Image, ImageDraw

from persian_ocr import Options, read
from persian_ocr.raster.geometry import Pixels
from persian_ocr.write.bitmaps import encoded
from scripts.benchmark.process import OURS, cost
from scripts.pages import blocks
from scripts.pages.compose import compose, start
from scripts.pages.layouts import columns


def _seconds(gray: Pixels, method: str) -> float:
    started = time.process_time()
    read(gray, Options(method=method))
    return time.process_time() - started


def _columns() -> Pixels:
    job, area = start(1, "fas", 36, 1400, 1900)
    columns(job, area, 2, (), 0)
    return job.sheet.gray


def _with_screen(dots: int) -> Pixels:
    """Returns an A4 page with `dots` specks in its lower half."""
    job, area = start(1, "fas", 42, 2480, 3508)
    blocks.paragraph(job, area, 20)
    cells = np.zeros(400 * 560, bool)
    cells[np.random.default_rng(0).choice(cells.size, dots, replace=False)] = True
    job.sheet.gray[1750:3350, 120:2360][
        np.kron(cells.reshape(400, 560), np.pad(np.ones((2, 2)), 1)) > 0
    ] = 0
    return job.sheet.gray


def growth(methods: list[str], scratch: Path) -> None:
    pairs = {
        "pixels": (_columns(), np.tile(_columns(), (2, 5))),
        "components": (_with_screen(15_000), _with_screen(150_000)),
    }
    for method in ("auto", *methods):
        _seconds(pairs["pixels"][0], method)
        ratios = (
            f"{name} {_seconds(large, method) / _seconds(small, method):.1f}"
            for name, (small, large) in pairs.items()
        )
        print(f"Time for ten times as many, {method}:", ", ".join(ratios))
    page = (
        Image.fromarray(compose("newspaper", 1, size=42).gray).resize((2480, 3508)).convert("RGB")
    )
    page.save(scratch / "a4.png")
    print(
        "Peak memory on a colour A4 page at 300 dpi: "
        f"{cost(OURS, scratch / 'a4.png', scratch / 'a4.xml').memory:.0f} MB"
    )


def archive(image: Path, scratch: Path) -> None:
    """Times the conversion of folders that hold many copies of one page."""
    spent = {}
    for count, jobs in ((70, 1), (70, 2), (700, 2)):
        (folder := scratch / f"book-{count}-{jobs}").mkdir()
        for n in range(count):
            os.link(image, folder / f"{n}{image.suffix}")
        spent[count, jobs] = run = cost(
            OURS, folder, folder.with_suffix(".pdf"), "--jobs", str(jobs)
        )
        print(
            f"{count} pages to one PDF with {jobs} jobs: {run.wall:.0f} s, peak {run.memory:.0f} MB",
            flush=True,
        )
    for count in (70, 700):
        formats = [word for kind in ("docx", "md", "epub", "json") for word in ("--format", kind)]
        run = cost(
            OURS, scratch / f"book-{count}-2", scratch / f"{count}.md", "--jobs", "2", *formats
        )
        print(
            f"{count} pages to Word, Markdown, EPUB and JSON: {run.wall:.0f} s, peak {run.memory:.0f} MB"
        )
    print(f"Two jobs are {spent[70, 1].wall / spent[70, 2].wall:.2f} times as fast as one.")


def long_files(scratch: Path) -> None:
    """Times long multi-page files. The pages are tiny, so that seeking dominates the cost."""
    page = Image.new("L", (200, 60), 255)
    ImageDraw.Draw(page).text((20, 15), "page", 0, font_size=24)
    for kind in ("pdf", "tif", "zip"):
        seconds = []
        for count in (100, 1000):
            path = scratch / f"{count}.{kind}"
            if kind == "zip":
                with ZipFile(path, "w") as file:
                    for n in range(count):
                        file.writestr(f"{n}.png", encoded(page))
            else:
                packing = {"compression": "tiff_lzw"} if kind == "tif" else {}
                page.save(path, save_all=True, append_images=[page] * (count - 1), **packing)
            formats = "--format=txt", "--format=pdf"
            seconds.append(
                cost(OURS, path, scratch / f"long-{kind}-{count}", *formats, "--jobs=1").cpu
            )
        print(
            f"100 and 1,000 tiny pages in one {kind}: {seconds[0]:.1f} s and {seconds[1]:.1f} s, "
            f"{seconds[1] / seconds[0]:.1f} times as long",
            flush=True,
        )
