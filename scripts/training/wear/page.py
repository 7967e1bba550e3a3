"""What paper and scanners do to a page. Only `scanned` moves anything."""

from random import Random

import cv2
import numpy as np

from persian_ocr.raster.geometry import Array, Pixels
from scripts.pages.art import noise
from scripts.pages.sheet import Sheet


def shaded(rng: Random, gray: Pixels) -> Pixels:
    """Uneven light, a gutter shadow, and the other side showing through."""
    height, width = gray.shape
    back = cv2.blur(np.roll(gray[:, ::-1], rng.randrange(40), 0), (5, 5))
    through = 1 - (255 - back) * np.float32(rng.uniform(0, 0.22) / 255)
    light = 0.8 + rng.uniform(0.02, 0.13) * noise(
        rng, gray.shape, max(height, width) / rng.uniform(1, 3)
    )
    across = (np.arange(width, dtype=np.float32) / width - rng.choice((0, 0.5, 1))) / rng.uniform(
        0.02, 0.2
    )
    light = light.clip(0.45, 1) * (1 - rng.uniform(0, 0.55) * np.exp(-(across**2)))
    black = rng.uniform(0, 70)
    return ((black + gray * np.float32(1 - black / 255)) * through * light).astype(np.uint8)


def bitonal(rng: Random, gray: Pixels, spread: float = 0.7, specks: int = 300) -> Pixels:
    soft = cv2.GaussianBlur(gray, (0, 0), spread) + noise(rng, gray.shape, 1.6) * rng.uniform(3, 16)
    result = ((soft > rng.uniform(125, 175)) * 255).astype(np.uint8)
    for _ in range(specks):
        cv2.circle(
            result,
            (rng.randrange(gray.shape[1]), rng.randrange(len(gray))),
            rng.choice((0, 0, 1, 1, 2)),
            (0,),
            -1,
        )
    return result


def patterned(rng: Random, gray: Pixels, size: int) -> Pixels:
    """With a dot screen, a banknote's waves or a screen's stripes behind all of it or a band."""
    top = rng.choice((0, rng.randrange(len(gray))))
    part = gray[top : top + (rng.randint(3, 12) * size if top else len(gray))]
    ys, xs = (np.arange(n, dtype=np.float32) for n in part.shape)
    if (kind := rng.random()) < 0.4:
        turn = np.float32(2 * np.pi / (size * rng.uniform(0.12, 0.3) * 1.41))
        waves = np.cos((xs + ys[:, None]) * turn) + np.cos((xs - ys[:, None]) * turn)
        ink = (waves - rng.uniform(0.4, 1.3)).clip(0, 0.5) * rng.uniform(1, 2)
    elif kind < 0.65:
        across = ys[:, None] + size * rng.uniform(0.05, 0.3) * np.sin(
            xs / (size * rng.uniform(0.2, 1))
        )
        ink = np.cos(across * (2 * np.pi / (size * rng.uniform(0.2, 0.55)))).clip(
            0, 1
        ) * rng.uniform(0.2, 0.55)
    else:
        across = xs + ys[:, None] * rng.gauss(0, 0.3) + noise(rng, part.shape, 40 * size) * size
        ink = (np.cos(across * (2 * np.pi / (size * rng.uniform(0.15, 0.6)))) + 1) * rng.uniform(
            0.1, 0.3
        )
    result = gray.copy()
    result[top : top + len(part)] = part * (1 - ink)
    return result


def bordered(rng: Random, gray: Pixels, most: int) -> Pixels:
    """The dark edges of a scanner's bed, up to `most` px wide."""
    result = gray.copy()
    for turns in rng.sample(range(4), rng.randint(1, 4)):
        side = np.rot90(result, turns)
        depth = np.linspace(rng.uniform(0, most), rng.uniform(0, most), side.shape[1])
        depth += noise(rng, (1, side.shape[1]), 20)[0] * rng.uniform(0, most / 10)
        side[:most][np.arange(most)[:, None] < depth] = rng.randrange(60)
    return result


def compressed(rng: Random, gray: Pixels, size: float) -> Pixels:
    """As a small JPEG, enlarged again."""
    scale = min(rng.uniform(9, 22) / size, 1)
    small = cv2.resize(gray, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    packed = cv2.imencode(".jpg", small, (cv2.IMWRITE_JPEG_QUALITY, rng.randint(40, 90)))[1]
    small = np.asarray(cv2.imdecode(packed, cv2.IMREAD_GRAYSCALE))
    return cv2.resize(small, gray.shape[::-1], interpolation=cv2.INTER_CUBIC)


def with_back(rng: Random, gray: Pixels) -> Pixels:
    """With print that shows through from the leaf's back."""
    back = np.roll(gray[:, ::-1], rng.randrange(len(gray)), 0)
    back = cv2.GaussianBlur(back, (0, 0), rng.uniform(0.5, 1.6))
    return (gray * (1 - (255 - back) * np.float32(rng.uniform(0.1, 0.4) / 255))).astype(np.uint8)


def faded(rng: Random, gray: Pixels) -> Pixels:
    """Fades a band of the print until it is as pale as show-through. It still counts as text."""
    top, gray = rng.randrange(len(gray)), gray.copy()
    band = gray[top : top + len(gray) // 4]
    band[:] = 255 - (255 - band) * rng.uniform(0.2, 0.5)
    return gray


def lightly(rng: Random, gray: Pixels, size: float) -> Pixels:
    """Applies one mild degradation at random: thresholding, shading, low resolution or none."""
    if (chance := rng.random()) < 0.25 and size > 26 and np.median(gray) > 230:
        gray = bitonal(rng, gray, rng.uniform(0.4, 0.9), rng.choice((0, 100, 600)))
    elif chance < 0.45:
        gray = shaded(rng, gray)
    elif chance < 0.6:
        small = cv2.resize(
            gray,
            None,
            fx=(scale := min(rng.uniform(11, 20) / size, 1)),
            fy=scale,
            interpolation=cv2.INTER_AREA,
        )
        gray = cv2.resize(small, gray.shape[::-1], interpolation=cv2.INTER_CUBIC)
    return gray


def scanned(rng: Random, sheet: Sheet, size: int) -> Sheet:
    """Simulates a scan with skew, wear and perhaps a desk around it.

    The truth is moved to match.
    """
    if rng.random() < 0.14:
        sheet.gray = patterned(rng, sheet.gray, size)
    tilt = rng.choices(
        (0, rng.gauss(0, 1.5), rng.gauss(0, 6), rng.uniform(-45, 45)), (30, 45, 17, 8)
    )[0]
    if rng.random() < 0.16:  # lying on a desk, or on the scanner's bed
        pad = rng.randint(2, 12) * size
        height, width = (n + 2 * pad for n in sheet.gray.shape)
        desk = Sheet(np.full((height, width), rng.randrange(170), np.uint8))
        desk.gray[:] = (
            desk.gray + noise(rng, (height, width), rng.uniform(2, 200)) * rng.uniform(0, 22)
        ).clip(0, 255)
        desk.gray[:] = (desk.gray + noise(rng, (height, width), 3) * rng.choice((0, 12))).clip(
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
        sheet.gray = bitonal(
            rng, sheet.gray, rng.uniform(0.4, 1.1), rng.choice((0, 100, 600, 3000))
        )
    elif chance < 0.7:
        sheet.gray = shaded(rng, sheet.gray)
    if rng.random() < 0.25:
        sheet.gray = bordered(rng, sheet.gray, int(size * 1.4))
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


def relit(rng: Random, image: Pixels) -> tuple[Array, Array]:
    """Changes the lighting of a YCrCb page. Returns its luma, and its chroma at half size."""
    gray = (image[..., 0] / np.float32(255)) ** rng.uniform(0.7, 1.4)
    noise = np.random.default_rng(rng.getrandbits(32))
    if rng.random() < 0.35:
        gray = cv2.GaussianBlur(gray, (0, 0), rng.uniform(0.3, 0.8))
    if rng.random() < 0.5:
        black = rng.uniform(0, 0.4)
        gray = black + gray * (rng.uniform(0.8, 1) - black)
    if rng.random() < 0.5:
        gray += noise.standard_normal(gray.shape, np.float32) * rng.uniform(0, 0.03)
    chroma = cv2.resize(image, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)[
        ..., 1:
    ] - np.float32(128)
    if chroma.any():
        chroma = cv2.transform(
            chroma, cv2.getRotationMatrix2D((0, 0), rng.uniform(0, 360), rng.uniform(0.7, 1.2))
        )
        chroma += noise.standard_normal(chroma.shape, np.float32) * rng.uniform(0, 2)
    return gray.clip(0, 1) * 255, chroma + 128


def photographed(rng: Random, picture: Array) -> Pixels:
    """An RGB scene under a room's light, with the shadow of a hand, and through a phone's lens."""
    shape, side = picture.shape[:2], max(picture.shape)
    small = (48, 48)  # light changes slowly, so it is worked out at this size
    ys, xs = np.indices(small, np.float32) / 24 - 1
    light = (
        1
        + rng.gauss(0, 0.08) * xs
        + rng.gauss(0, 0.08) * ys
        - rng.uniform(0, 0.2) * (xs**2 + ys**2)
    )
    light += noise(rng, small, 20) * rng.uniform(0, 0.07)
    if rng.random() < 0.45:
        shadow = (noise(rng, small, rng.uniform(14, 40)) - rng.uniform(0.2, 1)) * rng.uniform(1, 14)
        light *= 1 - shadow.clip(0, 1) * rng.uniform(0.1, 0.55)
    cast = np.exp(
        np.array([1, 0, -1]) * rng.gauss(0, 0.09) + np.array([0, 1, 0]) * rng.gauss(0, 0.03)
    )
    exposure = cast / cast.max() * rng.choice((rng.uniform(0.35, 0.8), rng.uniform(0.7, 1.1)))
    picture = picture * cv2.resize(cv2.transform(light, exposure[:, None]), shape[::-1])
    picture += cv2.merge([noise(rng, shape, 1) * rng.uniform(0.3, 3) + rng.uniform(0, 18)] * 3)
    return cv2.GaussianBlur(
        picture.clip(0, 255).astype(np.uint8), (0, 0), side * rng.uniform(0.0005, 0.002)
    )


def rescanned(rng: Random, picture: Array) -> Pixels:
    """An RGB page as a flatbed gives it: clean, grey, stained or bitonal."""
    shape, kind = picture.shape[:2], rng.random()
    if kind < 0.3:  # old paper
        stains = 1 + noise(rng, shape, max(shape) / rng.uniform(2, 12)) * rng.uniform(0, 0.035)
        stains += noise(rng, shape, 1.5) * rng.uniform(0, 0.02)
        aged = np.array([0.03, 0.17, 0.5]) * rng.choice((0, rng.random(), rng.random()))
        picture = picture * cv2.transform(stains, (1 - aged[:, None]) * rng.uniform(0.7, 1))
    elif kind < 0.45:  # a threshold turns a shadow into a black band
        gray = picture.mean(2, keepdims=True) + noise(rng, shape, 2)[..., None] * 8
        picture = ((gray - rng.uniform(60, 120)) * 2.2).repeat(3, 2)
    return picture.clip(0, 255).astype(np.uint8)
