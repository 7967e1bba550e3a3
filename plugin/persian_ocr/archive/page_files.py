"""The files that a worker makes for a page: those that are written, and the parts of whole outputs."""

import json
from collections.abc import Iterator, Sequence

from persian_ocr.archive.settings import EDITABLE, LINKING
from persian_ocr.archive.task import Task
from persian_ocr.load.corrections import Change
from persian_ocr.load.scan import Scan
from persian_ocr.page import Page
from persian_ocr.pipeline.picture import Part
from persian_ocr.proof import marks
from persian_ocr.proof.places import scaled
from persian_ocr.write.bitmaps import bitmaps, encoded

Files = Iterator[tuple[str, bytes]]


def shown_files(
    task: Task, scan: Scan, page: Page, keys: Sequence[str], changes: Sequence[Change]
) -> Files:
    """The files for formats that show the page as `scan` has it."""
    formats = task.settings.formats
    if task.links and set(formats) & set(LINKING):
        yield from ((f"files/{name}", data) for name, data in bitmaps(page, scan.image, scan.gray))
        if not scan.is_file:
            yield (
                f"files/p{page.name}.png",
                encoded(scan.image, dpi=(scan.dpi, scan.dpi) if scan.dpi else None),
            )
    if "html" in formats:
        from persian_ocr.write.review.page import pictures, work_on

        folder = f"html{page.label}"
        yield from ((f"{folder}/{name}", data) for name, data in pictures(page, scan.eight_bit))
        yield f"{folder}/keys", " ".join(keys).encode()
        yield (
            f"{folder}/work",
            work_on(marks(page, changes), [scaled(one, page) for one in changes]),
        )


def figures(task: Task, scan: Scan, page: Page) -> Files:
    """The figure files for Word, Markdown and EPUB. `scan` and `page` are flat."""
    if set(task.settings.formats) & set(EDITABLE):
        from persian_ocr.write.figures import figure_files

        for name, data in figure_files(page, scan.eight_bit):
            yield f"figures/{name}", data
            if task.links and "md" in task.settings.formats:
                yield f"files/{name}", data


def previews(task: Task, parts: Sequence[Part]) -> Files:
    """Small pictures of the flat pages, where they differ from the picture itself."""
    if task.previews:
        from persian_ocr.write.review.page import preview

        for n, part in enumerate(part for part in parts if part.flat.mesh):
            yield f"flat/{n}", preview(part.page, part.flat.scan.eight_bit)


def _crops(task: Task, parts: Sequence[Part]) -> Files:
    from persian_ocr.write.crops import crops

    places, first = [], 1
    for part in parts:
        # Their ids are those of the page that is written, and their corners are on the input.
        name = part.page.name if task.settings.options.clean else f"{part.page.number:04}"
        for crop in crops(part.analysis, task.settings.crop_lines, name, first, part.flat.mesh):
            yield f"crops/{crop.name}.png", encoded(crop.picture, dpi=(300, 300))
            places.append(
                {
                    "file": f"{crop.name}.png",
                    "id": crop.name,
                    "source": str(task.path),
                    "page": task.index,
                    "corners": crop.corners,
                }
            )
        first += 0 if task.settings.options.clean else len(part.page.regions)
    yield "map/crops", json.dumps(places).encode()


def stage_files(task: Task, parts: Sequence[Part]) -> Files:
    """Debug pictures and crops."""
    if task.settings.debug:
        from persian_ocr.write.debug import stages

        for part in parts:
            folder = f"debug/{part.page.label[-1]}" if part.page.label else "debug"
            pictures = stages(part.flat.scan.gray, part.analysis)
            yield from ((f"{folder}/{name}", encoded(picture)) for name, picture in pictures)
    if task.settings.crops:
        yield from _crops(task, parts)
