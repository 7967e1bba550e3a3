"""Times persian-ocr and Tesseract on the same pages, and scores both where there is truth."""

import shutil
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from fnmatch import fnmatch
from pathlib import Path
from typing import Any
from unittest.mock import patch

from lxml import html

from persian_ocr import Box, Kind, Line, Options, Page, Region, Word, to_page_xml
from persian_ocr.evaluate.compare import compare
from persian_ocr.load import open_source
from persian_ocr.load.layout import read_layout
from persian_ocr.pipeline import picture, whole_page
from persian_ocr.raster.geometry import to_polygon
from persian_ocr.raster.quantiles import median
from persian_ocr.write.bitmaps import bitmaps
from scripts.benchmark.process import OURS, Cost, cost

# Orientation detection and Sauvola's threshold: what it needs for turned and shaded pages.
_BEST = ("--psm", "1", "-c", "thresholding_method=2")
_IMAGES = (".jpg", ".jpeg", ".png", ".tif", ".tiff")
# The functions that are timed, by the module that calls them. `flatten` finds the sheet and the lines.
_STAGES = {
    picture: ("flatten",),
    whole_page: (
        "segment",
        "recognise",
        "settle_doubts",
        "with_emphasis",
        "ordered_regions",
        "with_insets",
        "leftovers",
        "to_page",
    ),
}


def _pages_in(folder: Path) -> list[tuple[Path, Path | None]]:
    """Returns each image with its PAGE truth. In a folder with no truth, all images are taken."""
    return [
        (truth.with_name(read_layout(truth)[1]), truth) for truth in sorted(folder.glob("*.xml"))
    ] or [(path, None) for path in sorted(folder.glob("*")) if path.suffix.lower() in _IMAGES]


def gather(folders: list[Path], patterns: list[str], scratch: Path) -> list[Path]:
    """Copies the images into `scratch`/in, and any truth into `scratch`/truth."""
    images = []
    for place in ("truth", "in"):
        (scratch / place).mkdir()
    for image, truth in (page for folder in folders for page in _pages_in(folder)):
        name = (truth or image).stem
        if not patterns or any(fnmatch(name, pattern) for pattern in patterns):
            images.append(Path(shutil.copyfile(image, scratch / "in" / (name + image.suffix))))
            if truth:
                shutil.copyfile(truth, scratch / "truth" / truth.name)
    if not images:
        raise SystemExit("Those folders hold no such page images.")
    return images


def _tesseracts_pages(hocr: Path, images: list[Path], folder: Path) -> None:
    def outline(node: Any) -> Any:
        edges = node.get("title").split("bbox ")[1].split(";")[0].split()
        return to_polygon(Box(*map(int, edges)).corners, (10**6, 10**6))

    def line(node: Any) -> Line:
        words = tuple(
            Word(outline=outline(w), text=w.text_content(), confidence=1)
            for w in node.find_class("ocrx_word")
        )
        return Line(outline=outline(node), baseline=outline(node)[:1:-1], words=words)

    folder.mkdir()
    for image, node in zip(
        images, html.parse(str(hocr)).getroot().find_class("ocr_page"), strict=True
    ):
        regions = tuple(
            Region(outline=outline(p), kind=Kind.TEXT, lines=tuple(map(line, p)))
            for p in node.find_class("ocr_par")
        )
        width, height = outline(node)[2]
        (folder / f"{image.stem}.xml").write_text(
            to_page_xml(Page(width=width, height=height, regions=regions)), encoding="utf-8"
        )


def _accuracy(truth: Path, output: Path, read: bool) -> str:
    """Returns the table's three accuracy cells. A dash stands for what cannot be measured."""
    figures = compare(truth, output)[0] if any(truth.iterdir()) else {}
    shown = [figures.get("correct_percent"), figures.get("order")]
    shown.append(figures.get("character_error") if read else None)
    return " | ".join("-" if figure is None else f"{figure:.1f}" for figure in shown)


def _row(name: str, runs: list[Cost], base: list[Cost], count: int, accuracy: str) -> None:
    ratios = [ours.cpu / theirs.cpu for ours, theirs in zip(runs, base, strict=True)]
    print(
        f"| {name} | {median([run.cpu for run in runs]) / count:.2f} "
        f"| {median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f}) "
        f"| {max(run.memory for run in runs):.0f} | {accuracy} |"
    )


def _round(
    images: list[Path], language: str, methods: list[str], folder: Path
) -> Iterator[tuple[str, Cost, Path]]:
    """Each contender's name, cost and PAGE files; plain Tesseract first."""
    folder.mkdir()
    (listing := folder / "list.txt").write_text("".join(f"{image}\n" for image in images))
    for n, flags in enumerate(((), _BEST)):
        output = folder / f"t{n}"
        spent = cost("tesseract", listing, output, "-l", language, *flags, "hocr")
        _tesseracts_pages(output.with_suffix(".hocr"), images, output)
        yield " ".join(["tesseract", *flags]), spent, output
    for n, switches in enumerate(
        [
            [],
            ["--engine", "onnx"],
            ["--layout-only"],
            *(["--layout-only", "--method", method] for method in methods),
        ]
    ):
        output = folder / f"p{n}"
        spent = cost(OURS, images[0].parent, f"{output}/", "--jobs", "1", *switches)
        yield " ".join(["persian-ocr", *switches]), spent, output


def side_by_side(
    images: list[Path], language: str, methods: list[str], rounds: int, scratch: Path
) -> None:
    """The contenders take turns, since the speed of a shared machine drifts."""
    print(f"{len(images)} pages, one thread each; medians; rounds: {rounds}.\n", flush=True)
    runs: defaultdict[str, list[Cost]] = defaultdict(list)
    outputs = {}
    for n in range(rounds):
        for name, spent, output in _round(images, language, methods, scratch / f"round-{n}"):
            runs[name].append(spent)
            outputs[name] = output
    print(
        "| | CPU s a page | against Tesseract (range) | peak MB | lines correct % | order % "
        "| character error % |\n|---|---|---|---|---|---|---|"
    )
    for name, output in outputs.items():
        accuracy = _accuracy(scratch / "truth", output, read="layout-only" not in name)
        _row(name, runs[name], runs["tesseract"], len(images), accuracy)


def by_stage(images: list[Path]) -> None:
    """Prints the CPU time of each stage of the pipeline."""
    spent: Counter[str] = Counter()

    def timed(name: str, stage: Callable[..., Any]) -> Callable[..., Any]:
        def run(*arguments: Any) -> Any:
            started = time.process_time_ns()
            result = stage(*arguments)
            spent[name] += time.process_time_ns() - started
            return result

        return run

    with ExitStack() as patches:
        for module, names in _STAGES.items():
            for name in names:
                patches.enter_context(
                    patch.object(module, name, timed(name, getattr(module, name)))
                )
        for image in images:
            scan = timed("load", open_source(image).scan)(1)
            page = picture.read_page(scan, Options())
            timed(
                "write",
                lambda page, scan: (to_page_xml(page), list(bitmaps(page, scan.image, scan.gray))),
            )(page, scan)
    print(
        "\nCPU ms a page by stage:",
        ", ".join(f"{name} {total / len(images) / 1e6:.0f}" for name, total in spent.items()),
    )


def cold_start(images: list[Path], language: str, scratch: Path) -> None:
    some = images[:: max(len(images) // 4, 1)]
    ours = sum(cost(OURS, image, scratch / "cold.xml", repeats=2).wall for image in some)
    theirs = sum(
        cost("tesseract", image, scratch / "cold", "-l", language, "hocr", repeats=2).wall
        for image in some
    )
    print(
        f"One page from a cold start, over {len(some)} pages: "
        f"{ours / len(some):.2f} s, {ours / theirs:.2f} of Tesseract's time."
    )
    print(
        ", ".join(
            f"{flag} {cost(OURS, flag, repeats=3).wall:.2f} s" for flag in ("--help", "--version")
        )
    )
