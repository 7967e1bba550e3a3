"""Simulates a phone photo of a sheet or an open book, and maps page points into it."""

from collections.abc import Sequence
from dataclasses import dataclass
from random import Random

import cv2
import numpy as np

from persian_ocr.raster.geometry import Pixels, Points
from scripts.pages import desks
from scripts.pages.art import noise
from scripts.pages.camera import Camera, Surface, cover_of, loose_sheet, open_book, tones_of


@dataclass(frozen=True)
class Photo:
    rgb: Pixels
    camera: Camera
    surfaces: Sequence[Surface]  # one for each page, in reading order
    size: tuple[int, int]  # the width and the height of a page

    def place(self, points: Points, page: int = 0) -> Points:
        """Maps points from a page's pixels to the photo's."""
        return self.camera.sees(self.surfaces[page], np.divide(points, self.size))


def photo_of(rng: Random, *pages: Pixels) -> Photo:
    """One page lies on a desk. Two are an open book, with the first on the right. They are grey or RGB."""
    height, width = pages[0].shape[:2]
    aspect, shape = width / height, (int(height * 1.3), int(width * (len(pages) + 0.35)))
    surfaces = open_book(rng, aspect)[::-1] if pages[1:] else [loose_sheet(rng, aspect)]
    angles = rng.uniform(-12, 12), rng.uniform(-7, 7), rng.uniform(-4, 4)
    camera = Camera(shape, angles, 1.7, height * 0.97, (shape[1] / 2, shape[0] / 2))
    picture = cv2.resize(desks.surface(rng, (shape[0] // 3, shape[1] // 3)) * 0.6, shape[::-1])
    for n, (page, surface) in enumerate(zip(pages, surfaces, strict=True)):
        paper = np.atleast_3d(page) * np.array([0.86, 0.84, 0.79], np.float32) + 12
        if pages[1:]:  # the gutter's shadow
            paper *= (
                1
                - 0.5
                * np.exp(-np.linspace(0, 30, width, dtype=np.float32))[:: -1 if n else 1, None]
            )
        places = camera.places(surface)
        desks.lay(
            picture, tones_of(paper, places, surface, (0.3, 0.3)), cover_of(places, height, aspect)
        )
    shadow = (noise(rng, (40, 40), 25) * 2).clip(0, 1)
    picture *= cv2.resize(1 - 0.25 * cv2.blur(shadow, (5, 5)), shape[::-1])[..., None]
    rgb = cv2.GaussianBlur(picture.clip(0, 255).astype(np.uint8), (0, 0), 0.6)
    return Photo(rgb, camera, surfaces, (width, height))
