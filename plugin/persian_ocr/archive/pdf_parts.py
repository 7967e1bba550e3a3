"""What a worker makes for one page of the PDF: its picture, if needed, and a decision on its old
text.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING

from persian_ocr.archive.task import Result, Task
from persian_ocr.load import Source, is_pdf
from persian_ocr.load.corrections import Change, Correction
from persian_ocr.load.scan import Scan
from persian_ocr.page import Page
from persian_ocr.pipeline.picture import Part
from persian_ocr.proof.places import scaled
from persian_ocr.raster.geometry import Box
from persian_ocr.sheet.flat import FlatPage

if TYPE_CHECKING:
    from persian_ocr.load.pdf_layer import Layer

# Gives the text that a PDF page already has, or None for any other file. It is parsed once, if at all.
OwnText = Callable[[], "Layer | None"]

_PHOTO_QUALITY = 90  # of the JPEG that holds a cleaned photo, which was one to begin with


def picture(task: Task, source: Source, scan: Scan) -> bytes:
    from persian_ocr.write.pdf.pictures import picture_page

    return picture_page(scan, source.stored(task.index), task.settings.pdfa)


def compact(scan: Scan, page: Page, parts: Sequence[Part]) -> bytes:
    """`scan` is the picture that those parts were taken from."""
    from persian_ocr.write.pdf.compact import compact_page

    light = []
    for part in parts:
        to_flat, mesh = part.analysis.detection.view.to_source, part.flat.mesh
        bands = (
            to_flat(s.path.band(1.1, 0.7, 0.5)) for s in part.analysis.found.lines if s.path.light
        )
        light += [Box.around(mesh(band) if mesh else band) for band in bands]
    return compact_page(
        scan, page, max(parts, key=lambda part: len(part.page.text)).type_size, light
    )


def cleaned_picture(task: Task, flat: FlatPage) -> bytes:
    from persian_ocr.write.bitmaps import encoded
    from persian_ocr.write.pdf.pictures import picture_page

    jpeg = encoded(flat.scan.image, "JPEG", quality=_PHOTO_QUALITY) if flat.photographed else None
    return picture_page(flat.scan, jpeg, task.settings.pdfa)


def cleaned_part(task: Task, part: Part) -> bytes:
    if task.settings.compact:
        whole = Part(replace(part.flat, mesh=None), part.analysis)
        return compact(part.flat.scan, part.page, [whole])
    return cleaned_picture(task, part.flat)


def own_text(task: Task, source: Source, scan: Scan) -> OwnText:
    @cache
    def read() -> "Layer | None":
        if not is_pdf(task.path):
            return None
        from persian_ocr.load.pdf import PdfFile
        from persian_ocr.load.pdf_layer import read_layer

        assert isinstance(source, PdfFile)
        return read_layer(source, scan)

    return read


def old_text_when_cleaned(task: Task, layer: "Layer", page: Page) -> str | None:
    """What cleaning does to the page's old text; None if some must stay, which forbids cleaning."""
    from persian_ocr.archive.old_text.verdict import judge

    if task.settings.keep_text:
        return None
    # Text that shows is a stamp on the scan, and is in the cleaned picture too.
    spared = not task.settings.redo and not layer.shows and judge(layer, page, "judge", ()).survives
    return None if spared else "replaced"


def with_pdf(
    task: Task,
    source: Source,
    scan: Scan,
    own: OwnText,
    result: Result,
    changes: Sequence[Change],
    compacted: Callable[[], bytes] | None,
) -> Result:
    """The result with its PDF parts, for a page that is not cleaned."""
    settings = task.settings

    def as_picture(result: Result) -> Result:
        data = compacted() if compacted else picture(task, source, scan)
        return replace(result, files=result.files | {"pdf/page": data})

    if not (layer := own()):
        return as_picture(result)
    from persian_ocr.archive.old_text.settle import settle
    from persian_ocr.load.pdf import PdfFile
    from persian_ocr.write.pdf.archival.claim import page_conforms

    assert isinstance(source, PdfFile) and result.page
    page = result.page
    if settings.pdfa and settings.redo and not page_conforms(source.objects(), task.index):
        return as_picture(replace(result, layer="replaced" if layer.signs else ""))
    if not layer.signs:
        return as_picture(result) if compacted else result
    lines = (
        one for one in changes if isinstance(one, Correction) and one.index in result.corrected
    )
    settled = settle(
        source,
        scan,
        layer,
        page,
        "redo" if settings.redo else "keep" if settings.keep_text else "judge",
        [scaled(line, page).place for line in lines],
    )
    verdict = settled.verdict
    result = replace(
        result,
        status="kept" if verdict.layer == "kept" else result.status,
        layer=verdict.layer,
        warnings=result.warnings + settled.warnings,
    )
    # Compacting would turn a born-digital page's type into a picture, and lose text that is sound.
    if settled.redrawn or (compacted and not verdict.survives and not layer.shows):
        return as_picture(result)
    return replace(result, files=result.files | {"old/edit": verdict.edit.encoded()})
