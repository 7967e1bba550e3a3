"""Everything on a page that is not type: photographs, drawings, backgrounds and frames."""

from functools import lru_cache
from itertools import pairwise
from pathlib import Path
from random import Random

import cv2
import numpy as np

from persian_ocr.raster.geometry import Array, Box, Pixels
from scripts.pages.sheet import Sheet


def noise(rng: Random, shape: tuple[int, ...], cell: float) -> Array:
    """Returns smooth noise with a standard deviation near 1 and features `cell` px across."""
    size = (int(shape[0] / cell) + 2, int(shape[1] / cell) + 2)
    coarse = np.random.default_rng(rng.getrandbits(32)).standard_normal(size, np.float32)
    return cv2.resize(coarse, (shape[1], shape[0]), interpolation=cv2.INTER_CUBIC)


@lru_cache(400)
def _read(path: Path) -> Pixels:
    image = np.asarray(
        cv2.imread(str(path), cv2.IMREAD_UNCHANGED if path.suffix == ".png" else cv2.IMREAD_COLOR)
    )
    scale = min(1100 / max(image.shape), 1)
    return cv2.resize(image, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)


def photograph(rng: Random, width: int, height: int, files: tuple[Path, ...]) -> Pixels:
    """Returns a crop of one of the files, or synthetic clouds and shapes if there are none."""
    if files and rng.random() < 0.85:
        image = _read(rng.choice(files))
        image = image[:, :, rng.randrange(3)] if image.ndim == 3 else image
        image = np.rot90(image, rng.choice((0, 0, 0, 1, 2)))
        scale = min(image.shape[1] / width, image.shape[0] / height) * rng.uniform(0.5, 1)
        w, h = max(int(width * scale), 1), max(int(height * scale), 1)
        x, y = rng.randint(0, image.shape[1] - w), rng.randint(0, image.shape[0] - h)
        tones = cv2.resize(image[y : y + h, x : x + w], (width, height)).astype(np.float32)
    elif rng.random() < 0.2:  # a wall, tiles or a roof
        tones = (
            np.full((height, width), rng.uniform(60, 190), np.float32)
            + noise(rng, (height, width), 9) * 12
        )
        course, length, joint = rng.randint(12, 45), rng.randint(25, 130), rng.choice((30, 220))
        for n, y in enumerate(range(0, height, course)):
            tones[y : y + 3] = joint
            for x in range(n % 2 * length // 2, width, length):
                tones[y : y + course, x : x + 3] = joint
        corners = np.array([(0, 0), (width, 0), (width, height), (0, height)], np.float32)
        inner = (
            corners
            + np.array([(rng.uniform(0, 0.3), rng.uniform(0, 0.3)) for _ in range(4)], np.float32)
            * (corners.mean(0) - corners)
            * 2
        )
        view = cv2.getPerspectiveTransform(np.roll(inner, rng.randrange(2), 0), corners)
        tones = cv2.GaussianBlur(cv2.warpPerspective(tones, view, (width, height)), (0, 0), 1)
    else:
        tones = (
            120
            + sum(
                noise(rng, (height, width), cell) * rng.uniform(0.3, 1) * cell**0.7
                for cell in (3, 10, 40, 150)
            )
            + np.zeros((height, width), np.float32)
        )
        radius, repeated = rng.randint(8, 50), rng.random() < 0.4
        for n in range(rng.randint(3, 40)):
            across = max(width // (3 * radius), 1)
            at = (
                (n % across * 3 * radius + radius, n // across * 3 * radius + radius)
                if repeated
                else (rng.randrange(width), rng.randrange(height))
            )
            axes = (radius, radius) if repeated else (rng.randint(2, 90), rng.randint(2, 90))
            cv2.ellipse(
                tones,
                at,
                axes,
                rng.randrange(180),
                0,
                360,
                (230 if repeated else rng.randrange(255),),
                -1,
            )
        tones = cv2.GaussianBlur(tones, (0, 0), 1.5) + noise(rng, tones.shape, 4) * 8
    return (
        255 * (tones.clip(0, 255) / 255) ** rng.uniform(0.6, 1.8) * rng.uniform(0.85, 1)
    ).astype(np.uint8)


def cut_out(
    rng: Random, width: int, height: int, files: tuple[Path, ...]
) -> tuple[Pixels, Pixels] | None:
    """Returns a random file's grey levels and alpha, or None if it has no transparency."""
    image = _read(rng.choice(files)) if files else None
    if image is None or image.ndim < 3 or image.shape[2] < 4 or image.dtype != np.uint8:
        return None
    image = cv2.resize(image, (width, height))
    return (image[:, :, 1] * 0.9).astype(np.uint8), image[:, :, 3]


def screened(rng: Random, tones: Pixels) -> Pixels:
    """Returns the picture as a halftone."""
    ys, xs = np.indices(tones.shape, np.float32) * (2 * np.pi / rng.uniform(4, 9))
    screen = 128 + 63 * (np.cos(xs + ys) + np.cos(xs - ys))
    return ((tones > screen) * 255).astype(np.uint8)


def _chart(rng: Random, ink: Pixels, stroke: int) -> None:
    height, width = (n - stroke - 1 for n in ink.shape)
    cv2.polylines(
        ink, [np.array([(stroke, 0), (stroke, height), (width, height)])], False, (255,), stroke
    )
    if rng.random() < 0.3:
        for y in range(0, height, max(height // rng.randint(3, 8), 1)):
            cv2.line(ink, (0, y), (width, y), (rng.choice((120, 255)),), 1)
    xs = np.linspace(stroke, width, rng.randint(5, 14)).astype(int).tolist()
    if rng.random() < 0.35:
        tone, thickness = rng.choice((90, 160, 255)), rng.choice((-1, stroke))
        for left, right in pairwise(xs):
            cv2.rectangle(
                ink,
                ((2 * left + right) // 3, rng.randrange(height)),
                (right, height),
                (tone,),
                thickness,
            )
        return
    for _ in range(rng.randint(1, 3)):
        points = np.array([(x, rng.randrange(height)) for x in xs])
        if rng.random() < 0.4:
            points = cv2.resize(
                points.astype(np.float32), (2, 80), interpolation=cv2.INTER_CUBIC
            ).astype(int)
        cv2.polylines(ink, [points], False, (255,), stroke, cv2.LINE_AA)


def _diagram(rng: Random, ink: Pixels, stroke: int) -> None:
    height, width = ink.shape
    rows, columns = rng.randint(2, 3), rng.randint(2, 4)
    w, h = width // columns // 2 - stroke, height // rows // 2 - stroke
    places = [
        ((2 * c + 1) * width // columns // 2, (2 * r + 1) * height // rows // 2)
        for r in range(rows)
        for c in range(columns)
    ]
    nodes = rng.sample(places, rng.randint(3, len(places)))
    for start, end in pairwise(nodes):
        cv2.line(ink, start, end, (255,), stroke, cv2.LINE_AA)
    for x, y in nodes:
        a, b, shape = (
            max(int(w * rng.uniform(0.5, 0.9)), 2),
            max(int(h * rng.uniform(0.5, 0.9)), 2),
            rng.random(),
        )
        for tone, thickness in ((rng.choice((0, 0, 0, 50)), -1), (255, stroke)):
            if shape < 0.6:
                cv2.rectangle(ink, (x - a, y - b), (x + a, y + b), (tone,), thickness)
            else:
                cv2.ellipse(
                    ink,
                    (x, y),
                    (min(a, b) if shape < 0.8 else a, b),
                    0,
                    0,
                    360,
                    (tone,),
                    thickness,
                    cv2.LINE_AA,
                )


def drawing(rng: Random, width: int, height: int, stroke: int, files: tuple[Path, ...]) -> Pixels:
    """Ink coverage of a chart, a diagram, a pie, or a sketch traced from a photograph."""
    ink, chance = np.zeros((height, width), np.uint8), rng.random()
    if chance < 0.35:
        _chart(rng, ink, stroke)
    elif chance < 0.65:
        _diagram(rng, ink, stroke)
    elif chance < 0.72:
        radius, edges = min(width, height) // 2 - stroke, sorted(rng.sample(range(360), 5))
        for start, end in pairwise([*edges, edges[0] + 360]):
            arc = cv2.ellipse2Poly((width // 2, height // 2), (radius, radius), 0, start, end, 3)
            sector = np.vstack([arc, [(width // 2, height // 2)]]).astype(np.int32)
            cv2.fillPoly(ink, [sector], (rng.choice((0, 0, 60, 140)),))
            cv2.polylines(ink, [sector], True, (255,), stroke, cv2.LINE_AA)
    else:
        tones = cv2.GaussianBlur(
            cv2.equalizeHist(photograph(rng, width, height, files)), (0, 0), rng.uniform(1.5, 4)
        )
        ink = cv2.dilate(cv2.Canny(tones, 15, 40), np.ones((stroke, stroke), np.uint8))
    return ink


def ground(rng: Random, shape: tuple[int, ...], dark: bool) -> Pixels:
    """Returns a background for text: a tint, a gradient or a pattern."""
    tones = np.full(shape, rng.uniform(0, 100) if dark else rng.uniform(165, 242), np.float32)
    chance = rng.random()
    if chance < 0.2:
        tones += np.linspace(-1, 1, shape[1], dtype=np.float32) * rng.uniform(-45, 45)
    elif chance < 0.3:
        tones += noise(rng, shape, rng.uniform(3, 40)) * rng.uniform(5, 18)
    elif chance < 0.42:
        ys, xs = np.indices(shape, np.float32) / rng.uniform(2, 9)
        tones += np.sign(
            np.sin(xs + ys * rng.choice((0, 1, -1))) * np.sin(ys * rng.choice((0, 1)) + 1)
        ) * rng.uniform(5, 20)
    elif chance < 0.55 and not dark:
        return screened(rng, np.maximum(tones, 205).astype(np.uint8))
    return tones.clip(0, 255).astype(np.uint8)


def motif(rng: Random, size: int) -> Pixels:
    """One repeat of a border: a dash, a disc or a rosette, with the space after it."""
    side, chance = max(int(size * rng.uniform(0.4, 1.3)), 6), rng.random()
    if chance < 0.4:
        unit = np.full(
            (max(int(side * rng.uniform(0.1, 0.6)), 2), int(side * rng.uniform(0.4, 2))),
            255,
            np.uint8,
        )
    elif chance < 0.55:
        unit = cv2.circle(
            np.zeros((side, side), np.uint8), (side // 2, side // 2), side // 3, (255,), -1
        )
    else:
        unit = ((noise(rng, (side, side), side / 4) > 0) * 255).astype(np.uint8)
        unit[:] = np.minimum(np.maximum(unit, unit[::-1]), np.maximum(unit[:, ::-1], unit.T))
    return np.pad(
        unit, ((0, 0), (0, int(unit.shape[1] * rng.uniform(0.3 if chance < 0.4 else 0, 0.8))))
    )


def frame(rng: Random, sheet: Sheet, box: Box, size: int, plain: bool = False) -> None:
    """A single, double, dashed or ornamental border, drawn outwards from `box`."""
    chance, stroke = (
        rng.random() * (0.7 if plain else 1.4),
        max(1, round(size * rng.uniform(0.04, 0.14))),
    )
    if chance < 0.7:
        for n in range(1 + (chance > 0.4)):
            b = box.grown(n * (stroke + size * rng.uniform(0.15, 0.5)))
            cv2.rectangle(
                sheet.gray,
                (b.left, b.top),
                (b.right, b.bottom),
                (0,),
                stroke * rng.randint(1, 1 + 2 * n),
            )
        return
    unit = motif(rng, size)
    depth, step = unit.shape
    for x in range(box.left - depth, box.right + depth - step + 1, step):
        sheet.stamp(unit, x, box.top - depth, 0)
        sheet.stamp(unit, x, box.bottom, 0)
    for y in range(box.top, box.bottom - step // 2, step):
        sheet.stamp(unit.T, box.left - depth, y, 0)
        sheet.stamp(unit.T, box.right, y, 0)
