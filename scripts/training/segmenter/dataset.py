"""Training pages at the network's scale, with a target for each of its outputs."""

import math
import re
from dataclasses import replace
from functools import cache
from pathlib import Path
from random import Random

import cv2
import numpy as np

from persian_ocr.detect import channels
from persian_ocr.page import Kind, Role
from persian_ocr.raster.geometry import Array, Box, Pixels, Points
from scripts.pages import art, blocks, wear
from scripts.pages.blocks import Job
from scripts.pages.compose import DIGITS
from scripts.pages.fonts import arabic_faces, latin_faces
from scripts.pages.layouts import LAYOUTS
from scripts.pages.ornament import stretched, vowelled
from scripts.pages.pen import Pen, Words
from scripts.pages.sheet import SetLine, Sheet
from scripts.training import corpus

# Planes of a target. SIZE holds 128 + 40 log(size / TYPE_SIZE); TURN and AREA hold class numbers.
CORE, SIZE, LIGHT, HEADING, TURN, AREA = range(6)
_AREAS = {Kind.PICTURE: 1, Kind.DRAWING: 2, Kind.TABLE: 3}
_SHARES = {"book": 10, "poems": 7, "magazine": 20, "newspaper": 11, "report": 24, "feature": 8}
_SHARES |= {"clippings": 5, "spread": 2, "old_print": 8, "title": 5}
_SAMPLES = (
    "aero|aloe[LR]|apple|baboon|basketball|blox|board|building|butterfly|chicky|fruits|graf1|"
    "home|leuven|messi|orange|rubberwhale1|smarties|squirrel|starry|stuff|Suzanne1|left\\.|left01"
)


@cache
def _pictures() -> tuple[tuple[Path, ...], tuple[Path, ...]]:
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
    face = rng.choices(faces, [f.weight for f in faces])[0]
    bold = rng.choice(
        [f for f in faces if re.search("Bold|Bd|Titr|Black|Jadid|Koodak|Homa", f.path.name)]
        + [face] * 5
    )
    if language == "eng":
        words = corpus.english(rng, 90).split()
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
    words = [w for _ in range(8) for w in rng.sample(words, len(words))]
    leading = rng.choice((rng.uniform(1.1, 1.5), rng.uniform(1.3, 1.9), rng.uniform(1.4, 2.4)))
    pen = Pen(
        face,
        size,
        Words(words, rng),
        leading,
        rng.uniform(0.14, 0.42),
        rng.choice((0, 0, 0, 30, 70)),
        rng.choice((1.3, 2.5)),
        left_to_right=language == "eng",
    )
    wide = {"spread": 66, "newspaper": 56, "clippings": 52}.get(layout, rng.randint(28, 54))
    sheet = Sheet.blank(wide * size, rng.randint(44, 58) * size)
    style = (rng.random() < 0.75, rng.choice((0, 1, 1.5, 2)), rng.choice((0, 0, 0.3, 0.8)))
    return Job(rng, sheet, pen, bold, DIGITS[language], *style, *_pictures(), varied=True)


def _typeset(rng: Random, data: Path) -> tuple[Sheet, int]:
    layout = rng.choices(list(_SHARES), list(_SHARES.values()))[0]
    job = _job(rng, data, layout)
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
    if job.sometimes(0.2) and layout not in ("feature", "old_print"):
        art.frame(rng, sheet, area, size)
        area = area.grown(-size * rng.uniform(0.4, 1.5))
    LAYOUTS[layout](job, area)
    if job.sometimes(0.06):  # a line up the margin
        strip = Sheet.blank(area.height // 2, 2 * size)
        blocks.single(
            replace(job, sheet=strip),
            Box(0, 0, area.height // 2, 2 * size),
            replace(job.pen.scaled(0.8), tone=0, light=False),
            Role.MARGINAL_NOTE,
            "centre",
        )
        sheet.paste(strip.tilted(rng.choice((90, -90))), 0, area.top)
    return sheet, size


def _scanned(rng: Random, sheet: Sheet, size: int) -> Sheet:
    tilt = rng.choices(
        (0, rng.gauss(0, 1.5), rng.gauss(0, 6), rng.uniform(-45, 45)), (30, 45, 17, 8)
    )[0]
    if rng.random() < 0.16:  # lying on a desk, or on the scanner's bed
        pad = rng.randint(2, 12) * size
        height, width = (n + 2 * pad for n in sheet.gray.shape)
        desk = Sheet(np.full((height, width), rng.randrange(170), np.uint8))
        desk.gray[:] = (
            desk.gray + art.noise(rng, (height, width), rng.uniform(2, 200)) * rng.uniform(0, 22)
        ).clip(0, 255)
        desk.gray[:] = (desk.gray + art.noise(rng, (height, width), 3) * rng.choice((0, 12))).clip(
            0, 255
        )
        for _ in range(rng.choice((0, 4))):  # other things on the desk
            corners = cv2.boxPoints(
                (
                    (rng.choice((0, width)), rng.randrange(height)),
                    (rng.uniform(1, 2) * pad, rng.uniform(1, 4) * pad),
                    rng.randrange(90),
                )
            )
            cv2.fillPoly(desk.gray, [corners.astype(np.int32)], (rng.randrange(255),))
        desk.gray[pad:-pad, pad:-pad] = 255
        desk.paste(sheet, pad, pad)
        sheet = desk.tilted(tilt, int(desk.gray[0].mean()))
    else:
        sheet = sheet.tilted(tilt, rng.choice((255, 255, 255, 255, 20)))
    chance = rng.random()
    if chance < 0.35:
        sheet.gray = wear.bitonal(
            rng, sheet.gray, rng.uniform(0.4, 1.1), rng.choice((0, 100, 600, 3000))
        )
    elif chance < 0.7:
        sheet.gray = wear.shaded(rng, sheet.gray)
    if rng.random() < 0.25:
        sheet.gray = wear.bordered(rng, sheet.gray, int(size * 1.4))
    for _ in range(rng.choice((0, 0, 0, 6))):  # blots and scratches in the margins
        x, y = (
            rng.choice((rng.randrange(size), sheet.gray.shape[1] - rng.randrange(size))),
            rng.randrange(len(sheet.gray)),
        )
        cv2.ellipse(
            sheet.gray,
            (x, y),
            (rng.randint(1, size // 3), rng.randint(1, 2 * size)),
            rng.gauss(0, 15),
            0,
            360,
            (0,),
            -1,
        )
    return sheet


def _band(line: SetLine, above: float, beneath: float) -> Points:
    start, end = line.baseline
    length = max(float(np.hypot(*(end - start))), 1e-6)
    along = (end - start) / length
    up, extra = (
        np.array([along[1], -along[0]]) * line.size,
        along * max(0.6 * line.size - length, 0) / 2,
    )
    start, end = start - extra, end + extra
    return np.array(
        [start + above * up, end + above * up, end + beneath * up, start + beneath * up]
    )


def _targets(sheet: Sheet, scale: float, shape: tuple[int, int]) -> Array:
    planes = np.zeros((6, *shape), np.uint8)

    def paint(plane: int, points: Points, value: int) -> None:
        cv2.fillPoly(
            planes[plane],
            [np.rint((points * scale - 0.5) * 16).astype(np.int32)],
            (value,),
            shift=4,
        )

    for item in sheet.items:
        if item.kind in _AREAS:
            paint(AREA, item.outline, _AREAS[item.kind])
        turn = round((item.tilt - sheet.tilt) / 90) % 4
        for line in (*item.lines, *(line for cell in item.cells for line in cell.lines)):
            body = _band(line, 0.55, -0.2)
            paint(TURN, body, 1 + turn)
            if turn == 0:
                # Painting adds half a pixel all round.
                trim = 0.4 / (line.size * scale)
                paint(CORE, _band(line, channels.CORE_TOP - trim, channels.CORE_BOTTOM + trim), 255)
                paint(
                    SIZE, body, round(128 + 40 * math.log(line.size * scale / channels.TYPE_SIZE))
                )
                paint(LIGHT, body, line.light)
                paint(HEADING, body, item.role is Role.HEADING)
    return planes


def _page(data: Path, seed: int) -> tuple[Pixels, Array]:
    rng = Random(seed)
    sheet, size = _typeset(rng, data)
    sheet = _scanned(rng, sheet, size)
    # Mostly near the proper scale, and sometimes as far off as the first guess can be.
    scale = (
        channels.TYPE_SIZE
        / size
        * math.exp(rng.gauss(0, 0.13) if rng.random() < 0.88 else rng.uniform(-0.55, 0.6))
    )
    gray = cv2.resize(sheet.gray, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    planes = _targets(sheet, scale, (gray.shape[0], gray.shape[1]))
    if rng.random() < 0.25:  # a page that does not lie flat
        ys, xs = (np.asarray(axis) for axis in np.indices(gray.shape, np.float32))
        ys += art.noise(rng, gray.shape, rng.uniform(120, 400)) * rng.uniform(1, 4)
        gray = cv2.remap(gray, xs, ys, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
        planes = np.stack([cv2.remap(plane, xs, ys, cv2.INTER_NEAREST) for plane in planes])
    height, width = (n // channels.STRIDE for n in gray.shape)
    planes = planes[:, : 2 * height, : 2 * width]
    halved = planes[:, ::2, ::2].copy()
    halved[CORE] = cv2.resize(planes[CORE], (width, height), interpolation=cv2.INTER_AREA)
    return gray[: 2 * height, : 2 * width], halved


def page(data: Path, work: Path, seed: int) -> tuple[Pixels, Array]:
    """A page and its targets; made on first use, and kept in `work`."""
    path = work / f"page-{seed:05}.npz"
    if not path.exists():
        gray, planes = _page(data, seed)
        with path.with_suffix(".part").open("wb") as file:
            np.savez(file, gray=gray, planes=planes)
        path.with_suffix(".part").replace(path)
    with np.load(path) as stored:
        return stored["gray"], stored["planes"]
