"""A job's work as a corrections file, for `--corrections` and for learning."""

import base64
import io
from collections.abc import Iterator

from PIL import Image

from persian_ocr.app.job import Job
from persian_ocr.app.sheets import as_read
from persian_ocr.archive import atomic
from persian_ocr.archive.records import Record
from persian_ocr.load.corrections import Place, format_for, place_of
from persian_ocr.proof.places import levelling
from persian_ocr.raster.geometry import Box, Transform
from persian_ocr.write.bitmaps import encoded

_LEAST_RIM = 24  # px


def _pictured(scan: Image.Image, scale: float, place: Place) -> Record:
    """A crop of the line, levelled and with its neighbours round it, and the line's place in that
    crop.
    """
    level = Transform.scale(scale).then(levelling(place))
    box = Box.around(level(place.outline))
    box = box.grown(max(box.height, _LEAST_RIM))
    there = level.then(Transform.shift(-box.left, -box.top))
    back = there.inverse.then(Transform.scale(scale))
    picture = scan.transform(
        (box.width, box.height),
        Image.Transform.AFFINE,
        (back.a, back.b, back.c, back.d, back.e, back.f),
        Image.Resampling.BICUBIC,
        fillcolor="white",
    )
    data = base64.b64encode(encoded(picture, "JPEG", quality=92)).decode()
    moved = {
        name: there(points).round().astype(int).tolist() for name, points in vars(place).items()
    }
    return {"data": f"data:image/jpeg;base64,{data}"} | moved


def _pages(job: Job) -> Iterator[Record]:
    for number in (summary["number"] for summary in job.summaries() if summary["status"] == "read"):
        if not any((work := job.work(number)).values()):
            continue
        page, parts = as_read(job, number).page, job.parts(number, "html/%")
        assert page
        scan = Image.open(io.BytesIO(parts["html/scan"]))
        for line in (line for line in work["lines"] if line["checked"]):
            line["picture"] = _pictured(scan, scan.width / page.width, place_of(line))
        keys = parts["html/keys"].decode().split()
        yield {"number": number, "keys": keys, "width": page.width, "height": page.height} | work


def corrections_file(job: Job) -> Iterator[bytes]:
    edits = (edit for page in job.summaries() for edit in job.work(page["number"])["edits"])
    head = {"format": format_for(edits), "title": job.facts["title"]}
    return atomic.json_list(head, "pages", _pages(job))
