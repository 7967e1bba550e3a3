"""Generated training pages, worn as scans."""

import re
from dataclasses import replace
from functools import cache
from pathlib import Path
from random import Random

import cv2
import numpy as np
from playwright.sync_api import Page as Tab

from persian_ocr.page import Role
from persian_ocr.raster.geometry import Array, Box, Pixels
from scripts.pages import across, art, blocks, charts, forms, furniture, ledgers, office
from scripts.pages.blocks import Job
from scripts.pages.compose import DIGITS
from scripts.pages.fonts import arabic_faces, is_nastaliq, latin_faces, nastaliq_faces
from scripts.pages.layouts import LAYOUTS, broadsheet
from scripts.pages.litter import litter
from scripts.pages.ornament import stretched, vowelled
from scripts.pages.pen import Pen, Words
from scripts.pages.sheet import Sheet
from scripts.pages.web import browser
from scripts.training.data import corpus
from scripts.training.data.latin import english
from scripts.training.models.layout import colour, targets
from scripts.training.wear import page as wear

_SHARES = {"book": 8, "poems": 5, "magazine": 14, "newspaper": 6, "report": 9, "feature": 4}
_SHARES |= {"clippings": 2, "spread": 2, "old_print": 7, "title": 3, "office": 30, "excerpt": 14}
_SHARES |= {"tags": 7}
_PLAIN_SHARES = {"broadsheet": 6, "poems": 2, "magazine": 1, "book": 1, "edition": 5, "ledgers": 5}
_LAYOUTS = LAYOUTS | {
    "office": office.office,
    "excerpt": office.excerpt,
    "broadsheet": broadsheet,
    "edition": office.edition,
    "ledgers": office.ledgers,
    "tags": furniture.tags,
}
_FURNITURE = (*furniture.BLOCKS, ledgers.ledger, charts.labelled_figure, across.couplets)
_FURNITURE += (office.nested_list, office.section_heading, *forms.BLOCKS)
_NASTALIQ = {"poems": 0.35, "book": 0.08, "title": 0.15}  # the share of those that are set in it
_SAMPLES = (
    "aero|aloe[LR]|apple|baboon|basketball|blox|board|building|butterfly|chicky|fruits|graf1|"
    "home|leuven|messi|orange|rubberwhale1|smarties|squirrel|starry|stuff|Suzanne1|left\\.|left01"
)


@cache
def pictures() -> tuple[tuple[Path, ...], tuple[Path, ...]]:
    """Photographs and cut-out objects, from Debian's packages."""
    share = Path("/usr/share")
    samples = [
        p
        for p in (share / "doc/opencv-doc/examples/data").glob("*g")
        if re.search(_SAMPLES, p.name)
    ]
    photographs = sorted([*samples, *(share / "backgrounds/mate/nature").glob("*.jpg")])
    groups = ("animals", "food", "household", "people", "plants", "town", "vehicles")
    cut_outs = sorted(
        p for group in groups for p in (share / "tuxpaint/stamps" / group).rglob("*.png")
    )
    if not (photographs and cut_outs):
        raise SystemExit("Install opencv-doc, mate-backgrounds and tuxpaint-stamps-default.")
    return tuple(photographs), tuple(cut_outs)


def _job(rng: Random, data: Path, layout: str) -> Job:
    language = rng.choices(("fas", "ara", "eng"), (48, 45, 7))[0]
    faces = (
        latin_faces()
        if language == "eng"
        else [f for f in arabic_faces(data / "fonts") if f.persian or language == "ara"]
    )
    plain = [f for f in faces if not re.search("Bold|Bd|Titr|Black|-700-", f.path.name)]
    face = rng.choices(
        choices := plain if rng.random() < 0.85 else faces, [f.weight for f in choices]
    )[0]
    calligraphic = [f for f in nastaliq_faces(data / "fonts") if is_nastaliq(f)]
    if language == "fas" and rng.random() < _NASTALIQ.get(layout, 0):
        face = rng.choices(calligraphic, [f.weight for f in calligraphic])[0]
    bold = rng.choice(
        [f for f in faces if re.search("Bold|Bd|Titr|Black|Jadid|Koodak|Homa|-700-", f.path.name)]
        + calligraphic * (language == "fas")
    )
    if language == "eng":
        words = english(rng, 90).split()
    else:
        vowels = rng.choice((0, 0, 0, 0.3, 0.85)) if language == "ara" else 0
        kashida = rng.choice((0, 0, 0.15, 0.5))
        words = [
            w
            for _ in range(5)
            for piece in corpus.phrase(rng, data / "text", language, 18)
            for w in piece.split()
        ]
        words = [
            vowelled(rng, stretched(rng, w, 8) if rng.random() < kashida else w, vowels)
            for w in words
        ]
        words = [w for w in words if (face.draws(w) and bold.draws(w)) or w.isascii()] or ["الكتاب"]
    size = rng.randint(22, 32)
    phrases = [words[n : n + 5] for n in range(0, len(words), 5)]
    words = [w for _ in range(8) for phrase in rng.sample(phrases, len(phrases)) for w in phrase]
    leading = rng.choice((rng.uniform(1.1, 1.5), rng.uniform(1.3, 1.9), rng.uniform(1.4, 2.4)))
    pen = Pen(
        face,
        size,
        Words(words, rng),
        max(leading, 1.4) if is_nastaliq(face) else leading,
        rng.uniform(0.14, 0.42),
        rng.choice((0, 0, 0, 30, 70)),
        rng.choice((1.3, 2.5)),
        left_to_right=language == "eng",
    )
    wide = {"spread": 66, "newspaper": 56, "clippings": 52}.get(
        layout, rng.randint(20 if layout == "excerpt" else 28, 54)
    )
    sheet = Sheet.blank(wide * size, rng.randint(44, 58) * size)
    if layout == "broadsheet":
        sheet = Sheet.blank(rng.randint(46, 84) * size, rng.randint(70, 105) * size)
    style = (rng.random() < 0.75, rng.choice((0, 1, 1.5, 2)), rng.choice((0, 0, 0.3, 0.8)))
    latin = Pen(
        rng.choice(latin_faces()),
        size,
        Words(english(rng, 40).split(), rng),
        pen.leading,
        tone=pen.tone,
        left_to_right=True,
    )
    return Job(
        rng, sheet, pen, bold, DIGITS[language], *style, *pictures(), varied=True, latin=latin
    )


def typeset(rng: Random, data: Path, plain: bool = False) -> tuple[Sheet, int, str]:
    """Draws a page. `plain` pages hold only columns, prose and verse, or tables."""
    shares = _PLAIN_SHARES if plain else _SHARES
    layout = rng.choices(list(shares), list(shares.values()))[0]
    job = replace(_job(rng, data, layout), furniture=_FURNITURE)
    if plain:
        job = replace(job, furniture=(), varied=rng.random() < 0.4, justified=rng.random() < 0.9)
    sheet, size = job.sheet, job.pen.size
    area = Box(0, 0, *sheet.gray.shape[::-1]).grown(-size * rng.uniform(1.5, 5))
    if job.sometimes(0.1) and layout not in ("clippings", "spread"):
        dark = rng.random() < 0.35
        sheet.gray[:] = art.ground(rng, sheet.gray.shape, dark)
        job = replace(job, pen=replace(job.pen, tone=255 * dark, light=dark))
    if job.sometimes(0.1):  # a watermark
        mark = Sheet.blank(area.width, 12 * size)
        blocks.single(
            replace(job, sheet=mark),
            Box(0, 0, area.width, 12 * size),
            replace(job.pen.scaled(4), tone=0, leading=2),
            Role.HEADING,
            "centre",
        )
        sheet.stamp(
            (255 - mark.tilted(rng.uniform(0, 50)).gray) // rng.randint(4, 8),
            area.left,
            area.top + area.height // 4,
            0,
        )
    if job.sometimes(0.2) and layout not in ("feature", "old_print", "excerpt"):
        art.frame(rng, sheet, area, size)
        area = area.grown(-size * rng.uniform(0.4, 1.5))
    if layout in ("book", "report") and job.sometimes(0.15):  # a few things on a bare page
        y = float(area.top)
        while area.bottom - y > 4 * size:
            y = rng.choice(furniture.BLOCKS)(job, blocks.below(area, y)) + size * rng.uniform(1, 6)
    else:
        _LAYOUTS[layout](job, area)
    if job.sometimes(0.08) and layout != "excerpt":  # a line up the margin
        strip = Sheet.blank(area.height // 2, 2 * size)
        blocks.single(
            replace(job, sheet=strip),
            Box(0, 0, area.height // 2, 2 * size),
            replace(job.pen.scaled(0.8), tone=0, light=False),
            Role.MARGINAL_NOTE,
            "centre",
        )
        sheet.paste(strip.tilted(rng.choice((90, -90))), 0, area.top)
    return sheet, size, layout


def in_browser(rng: Random, data: Path, held_out: bool, tab: Tab) -> tuple[Sheet, int, str]:
    """A letter, a form, a slide or the like, as Chromium sets it."""
    language = rng.choice(("fas", "ara"))
    faces = [
        face for face in arabic_faces(data / "fonts", held_out) if face.persian or language == "ara"
    ]
    body, display = rng.choices(faces, [face.weight for face in faces], k=2)
    text = corpus.text_files(data / "text", language)[0]

    def words(count: int) -> list[str]:
        pieces = corpus.running_text(rng, text, count, held_out)
        return [piece for piece in pieces if body.draws(piece) and display.draws(piece)]

    return *browser.typeset(rng, tab, language, (body, display), words, pictures()[0]), "browser"


def page(rng: Random, sheet: Sheet, size: int, layout: str) -> tuple[Pixels, Array]:
    """Returns the sheet with simulated wear, in YCrCb, and its targets."""
    if rng.random() < 0.25:
        litter(rng, sheet, size, rng.choice((0, 6, 14, 30)), pictures()[0])
    if layout == "old_print":  # heavily inked
        side = rng.choice((1, 2, 2, 3))
        sheet.gray = cv2.erode(sheet.gray, np.ones((side, side), np.uint8))
    sheet, scale = wear.scanned(rng, sheet, size), targets.any_scale(rng, size)
    gray = targets.reduced(sheet.gray, scale)
    image = colour.coloured(rng, gray, sheet, scale) if rng.random() < 0.45 else colour.plain(gray)
    return targets.with_targets(rng, image, sheet, scale)
