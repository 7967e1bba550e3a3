"""Paper in space, and what a camera sees of it.

A place on a page is (u, v), from 0 to 1 across and down. In space a page is 1 high, and z is
towards the camera.
"""

from collections.abc import Callable
from dataclasses import dataclass
from random import Random

import cv2
import numpy as np

from persian_ocr.raster.geometry import Array, Pixels, Points, rectangle

Surface = Callable[[Array, Array], tuple[Array, Array, Array]]  # from u and v to x, y and z
_UNIT = rectangle(0, 0, 1, 1).astype(np.float32)
_GRID = 72  # the pixel-to-page map is solved on a grid with this many nodes a side
_ROUNDS = 9  # iterations of that solver


def loose_sheet(rng: Random, aspect: float, bent: float = 1) -> Surface:
    """Returns a bowed, twisted, folded or crumpled surface. `bent` scales the distortion."""
    bow_across, bow_down, twist, wave = (rng.gauss(0, s) * bent for s in (0.03, 0.03, 0.02, 0.004))
    folds = [
        (rng.random() < 0.3, at + rng.gauss(0, 0.04), rng.uniform(-0.2, 0.2) * bent)
        for at in rng.choice(((), (), (), (0.5,), (0.5, 0.5), (0.33, 0.67)))
    ]
    across, down, phase = rng.uniform(-9, 9), rng.uniform(-9, 9), rng.uniform(0, 6)

    def place(u: Array, v: Array) -> tuple[Array, Array, Array]:
        a, b = 2 * u - 1, 2 * v - 1
        z = (bow_across * a * a + twist * a * b) * min(aspect, 1) + bow_down * b * b
        z = z + wave * np.sin(across * u + down * v + phase)
        for upright, at, slope in folds:
            z = z + slope * np.abs((u - at) * aspect if upright else v - at)
        return a * aspect / 2, b / 2, z

    return place


def open_book(rng: Random, aspect: float, bent: float = 1) -> tuple[Surface, Surface]:
    """Returns the surfaces of the left and right page, each `aspect` wide, meeting at x = 0."""
    reach, squeeze = rng.uniform(0.04, 0.16), rng.uniform(0, 0.3) * bent

    def page(side: int) -> Surface:
        depth, fall, lift = (rng.uniform(*r) * bent for r in ((0.02, 0.1), (0, 0.07), (-0.05, 0.1)))

        def place(u: Array, v: Array) -> tuple[Array, Array, Array]:
            out = (u if side > 0 else 1 - u) * aspect
            near = np.exp(-out.clip(-0.02) / reach)
            z = depth * (1 - near) + lift * out - fall * (out / aspect) ** 2
            return side * (out - squeeze * reach * (1 - near)), v - 0.5, z

        return place

    return page(-1), page(1)


@dataclass(frozen=True)
class Camera:
    shape: tuple[int, int]  # of its picture
    angles: tuple[float, float, float]  # degrees: pitch, yaw and roll
    distance: float
    scale: float = 1  # px for a length of 1 at that distance
    centre: tuple[float, float] = (0, 0)  # where the origin is seen

    def sees(self, surface: Surface, places: Points) -> Points:
        pitch, yaw, roll = np.radians(self.angles)
        turn = (
            cv2.Rodrigues(np.array([0, 0, roll]))[0] @ cv2.Rodrigues(np.array([pitch, yaw, 0]))[0]
        )
        seen = np.stack(surface(places[..., 0], places[..., 1]), -1) @ turn.T
        depth = (1 - seen[..., 2:] / self.distance).clip(0.2)
        return np.asarray(seen[..., :2] * self.scale / depth + self.centre)

    def places(self, surface: Surface) -> Array:
        """Returns the (u, v) page position that each pixel shows.

        Off the page it is approximate.
        """
        step = max(self.shape) / _GRID
        nodes = [round(side / step) for side in self.shape]
        ys, xs = ((np.arange(n) + 0.5) * s / n for n, s in zip(nodes, self.shape, strict=True))
        plane = cv2.getPerspectiveTransform(self.sees(surface, _UNIT).astype(np.float32), _UNIT)
        found = wanted = cv2.perspectiveTransform(np.stack(np.meshgrid(xs, ys), -1), plane)
        for _ in range(_ROUNDS):
            found = found.clip(-0.15, 1.15)
            found = found + 0.8 * (
                wanted - cv2.perspectiveTransform(self.sees(surface, found), plane)
            )
        return cv2.resize(found.astype(np.float32), self.shape[::-1])


def cover_of(places: Array, height: float, aspect: float) -> Array:
    """Returns the share of each pixel that is paper. `height` is the page's rough height in px."""
    u, v = cv2.split(places)
    inside = np.minimum(np.minimum(u, 1 - u) * np.float32(aspect), np.minimum(v, 1 - v))
    return np.asarray((inside * np.float32(height) + 0.5).clip(0, 1))


def tones_of(page: Pixels, places: Array, surface: Surface, light: tuple[float, float]) -> Array:
    """Returns the page as the camera sees it, darker where it slopes away from the light."""
    x, _, z = surface(*np.meshgrid(*[np.linspace(0, 1, 96)] * 2))
    slopes = np.gradient(z, axis=1) / np.gradient(x, axis=1), np.gradient(z, axis=0) * 95
    lit = (1 + light[0] * slopes[0] + light[1] * slopes[1]) / np.sqrt(1 + np.hypot(*slopes) ** 2)
    shade = cv2.resize(lit.clip(0.3, 1.08).astype(np.float32), page.shape[1::-1])
    u, v = cv2.split(places)
    return cv2.remap(
        page * cv2.merge([shade] * 3),
        u * page.shape[1] - 0.5,
        v * page.shape[0] - 0.5,
        cv2.INTER_LINEAR,
        borderMode=cv2.BORDER_REPLICATE,
    )


def outline(steps: int = 24) -> Points:
    """Returns (u, v) points along a page's edge, clockwise from the top left."""
    return np.concatenate(
        [
            np.linspace(a, b, steps, endpoint=False)
            for a, b in zip(_UNIT, np.roll(_UNIT, -1, 0), strict=True)
        ]
    )
