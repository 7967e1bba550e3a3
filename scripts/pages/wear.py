"""What paper and scanners do to a page. None of it moves anything, so the truth still holds."""

from random import Random

import cv2
import numpy as np

from persian_ocr.raster.geometry import Pixels
from scripts.pages.art import noise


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
