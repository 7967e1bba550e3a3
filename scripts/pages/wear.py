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


def bordered(rng: Random, gray: Pixels, most: int) -> Pixels:
    """The dark edges of a scanner's bed, up to `most` px wide."""
    result = gray.copy()
    for turns in rng.sample(range(4), rng.randint(1, 4)):
        side = np.rot90(result, turns)
        depth = np.linspace(rng.uniform(0, most), rng.uniform(0, most), side.shape[1])
        depth += noise(rng, (1, side.shape[1]), 20)[0] * rng.uniform(0, most / 10)
        side[:most][np.arange(most)[:, None] < depth] = rng.randrange(60)
    return result
