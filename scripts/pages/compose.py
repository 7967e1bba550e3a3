"""A page from a seed, in the project's own words and freely licensed faces."""

from pathlib import Path
from random import Random

from persian_ocr.raster.geometry import Box
from scripts.pages.blocks import Job
from scripts.pages.fonts import system_face
from scripts.pages.layouts import LAYOUTS
from scripts.pages.pen import Pen, Words
from scripts.pages.sheet import Sheet

DIGITS = {"fas": "۰۱۲۳۴۵۶۷۸۹", "ara": "٠١٢٣٤٥٦٧٨٩", "eng": "0123456789"}


def start(
    seed: int, language: str = "fas", size: int = 36, width: int = 1700, height: int = 2300
) -> tuple[Job, Box]:
    """A blank sheet with its style, and the area inside its margins."""
    rng = Random(seed)
    family = "NotoNaskhArabic" if language == "fas" else "Amiri"
    words = Words(
        Path(__file__).with_name(f"{language}.txt").read_text(encoding="utf-8").split(), rng
    )
    pen = Pen(system_face(f"{family}-Regular"), size, words, leading=rng.uniform(1.45, 1.8))
    job = Job(rng, Sheet.blank(width, height), pen, system_face(f"{family}-Bold"), DIGITS[language])
    return job, Box(0, 0, width, height).grown(-3 * size)


def compose(layout: str, seed: int, language: str = "fas", size: int = 36) -> Sheet:
    width, height = {"spread": (80, 52), "newspaper": (60, 72)}.get(layout, (48, 64))
    job, area = start(seed, language, size, width * size, height * size)
    LAYOUTS[layout](job, area)
    return job.sheet
