"""What a sheet is photographed on: desks, floors, cloth and carpets, and the things that lie there.

Pictures are RGB, as floats from 0 to 255.
"""

from functools import lru_cache
from pathlib import Path
from random import Random

import cv2
import numpy as np

from persian_ocr.raster.geometry import Array, Pixels
from scripts.pages.art import noise

Shape = tuple[int, int]


@lru_cache(2000)
def _rgba(path: Path) -> Pixels:
    from PIL import Image

    with Image.open(path) as image:
        image.thumbnail((900, 900) if path.suffix == ".jpg" else (300, 300))
        return np.asarray(image.convert("RGBA"))


def colour(rng: Random, darkest: float = 10, lightest: float = 245) -> Array:
    """Returns a random colour, usually a grey or a brown."""
    tone, kind = rng.uniform(darkest, lightest), rng.random()
    if kind < 0.35:
        shares = [1, rng.uniform(0.65, 0.92), rng.uniform(0.35, 0.7)]
        shares[2] = max(shares[2], 2 * shares[1] - 1.15)
    else:
        shares = [rng.uniform(0.9 if kind < 0.72 else 0.15, 1) for _ in range(3)]
    return np.array(shares, np.float32) * np.float32(tone / max(shares))


def _axes(rng: Random, shape: Shape) -> tuple[Array, Array]:
    """Coordinates in hundredths of the picture's size, turned at random."""
    turn = rng.choice((rng.gauss(0, 0.06), rng.gauss(np.pi / 2, 0.06), rng.uniform(0, np.pi)))
    cos, sin = (np.float32(100 / max(shape) * f(turn)) for f in (np.cos, np.sin))
    ys, xs = np.arange(shape[0], dtype=np.float32)[:, None], np.arange(shape[1], dtype=np.float32)
    return xs * cos + ys * sin, ys * cos - xs * sin


def _pattern(rng: Random, shape: Shape) -> Array:
    """Returns a texture: the share of a second colour in each pixel, from 0 to 1."""
    (along, across), kind, unit = _axes(rng, shape), rng.randrange(9), max(shape) / 100
    if kind == 0:  # wood, perhaps in planks
        grain = np.random.default_rng(rng.getrandbits(32)).random(4096, np.float32)
        across = across + noise(rng, shape, 30 * unit) * rng.uniform(0, 1.5)
        share = grain[(across * rng.uniform(0.6, 4)).astype(int) % 4096] * rng.uniform(0.1, 0.6)
        return share + (across % rng.uniform(8, 30) < rng.choice((0, 0, 0.5, 1.2)))
    if kind == 1:  # tiles, keys or a quilt
        step, joint = rng.uniform(4, 45), rng.uniform(0.3, 1.5)
        return np.asarray((along % step < joint) | (across % step < joint), np.float32)
    if kind == 2:  # stripes or checks
        step = rng.uniform(3, 25)
        return (along % step < step / 2) * 0.5 + (across % step < step / 2) * rng.choice((0, 0.5))
    if kind == 3:  # printed cloth
        blots = noise(rng, shape, rng.uniform(1.5, 10) * unit)
        blots = blots if rng.random() < 0.6 else 1 - 3 * np.abs(blots)
        return (blots - rng.uniform(-0.3, 1.2)) * rng.uniform(2, 12)
    if kind == 4:  # a woven ornament
        side = max(int(rng.uniform(4, 20) * unit), 4)
        tile = noise(rng, (side, side), side / rng.uniform(2, 7)) * 4
        return np.pad(tile, [(0, max(n - side, 0)) for n in shape], "symmetric")[
            : shape[0], : shape[1]
        ]
    if kind in (
        5,
        6,
    ):  # streaks of grain, brushed metal or a rush mat, which look like lines of text
        grain = np.random.default_rng(rng.getrandbits(32)).standard_normal((256, 256), np.float32)
        along, across = along / rng.uniform(3, 30), across / rng.uniform(0.25, 1.2)
        streaks = cv2.remap(grain, along, across, cv2.INTER_LINEAR, borderMode=cv2.BORDER_WRAP)
        return np.asarray(rng.uniform(0.1, 0.5) + streaks * rng.uniform(0.1, 0.5))
    cells = (rng.uniform(0.3, 1), rng.uniform(1, 6), rng.uniform(10, 50))  # stone, pile or soil
    return np.asarray(0.4 + sum(noise(rng, shape, n * unit) * rng.uniform(0, 0.3) for n in cells))


def surface(rng: Random, shape: Shape, photographs: tuple[Path, ...] = ()) -> Array:
    if photographs and rng.random() < 0.33:
        image = np.rot90(_rgba(rng.choice(photographs)), rng.randrange(4))
        scale = min(np.divide(image.shape[:2], shape)) * rng.uniform(0.25, 1)
        height, width = (max(int(n * scale), 1) for n in shape)
        y, x = rng.randint(0, len(image) - height), rng.randint(0, image.shape[1] - width)
        part = cv2.resize(image[y : y + height, x : x + width], shape[::-1]).astype(np.float32)
        mixing = np.eye(4, dtype=np.float32)[rng.choice(([0, 1, 2], rng.sample(range(3), 3)))]
        vivid = rng.uniform(0.2, 1)
        mixing = vivid * mixing + (1 - vivid) * np.array([0.33, 0.33, 0.33, 0], np.float32)
        return cv2.transform(part, mixing * rng.uniform(0.3, 1.2))
    ground = colour(rng, rng.choice((10, 10, 10, 170)))
    other = rng.choice((colour(rng), ground * rng.uniform(0.2, 0.9), ground * rng.uniform(0.8, 1)))
    share = _pattern(rng, shape).astype(np.float32).clip(0, 1)
    share += noise(rng, shape, max(shape) / rng.uniform(60, 300)) * rng.choice((0, 0.03, 0.15))
    return cv2.transform(share, np.column_stack([other - ground, ground]))


def lay(picture: Array, tones: Array, cover: Array) -> None:
    """Blends `tones`, an image or one colour, into the picture with the alpha mask `cover`."""
    x, y, width, height = cv2.boundingRect((cover > 0).view(np.uint8))
    window = slice(y, y + height), slice(x, x + width)
    if width:
        under, share = picture[window], cv2.merge([cover[window]] * 3)
        under += ((tones[window] if tones.ndim == 3 else tones) - under) * share


def _shape_at(rng: Random, shape: Shape, side: float) -> Array:
    """Returns the alpha mask of a box, a disc or a cable that is `side` px across."""
    cover, kind = np.zeros(shape, np.uint8), rng.random()
    centre = rng.uniform(0, shape[1]), rng.uniform(0, shape[0])
    box = centre, (side, side * rng.choice((0.06, 0.3, 0.6, 1, 1))), rng.uniform(0, 180)
    if kind < 0.55:
        cv2.fillPoly(cover, [cv2.boxPoints(box).astype(np.int32)], (255,), cv2.LINE_AA)
    else:
        cv2.ellipse(cover, box, (255,), -1 if kind < 0.85 else rng.randint(1, 5), cv2.LINE_AA)
    return cover / np.float32(255)


def _cut_out(rng: Random, shape: Shape, path: Path) -> Array:
    image = _rgba(path)
    scale = max(shape) * rng.uniform(0.15, 0.9) / max(image.shape)
    middle = np.array(image.shape[1::-1]) / 2
    matrix = cv2.getRotationMatrix2D(middle, rng.uniform(0, 360), scale)
    matrix[:, 2] += np.array([rng.uniform(0, n) for n in shape[::-1]]) - middle
    return cv2.warpAffine(image, matrix, shape[::-1]).astype(np.float32)


def desk(
    rng: Random, shape: Shape, photographs: tuple[Path, ...] = (), cut_outs: tuple[Path, ...] = ()
) -> Array:
    picture = surface(rng, shape, photographs)
    if rng.random() < 0.35:  # a mat, or the floor beyond the table's edge
        cover = _shape_at(rng, shape, max(shape) * rng.uniform(0.6, 1.4))
        lay(picture, surface(rng, shape, photographs), cover)
    for _ in range(rng.choice((0, 0, 1, 2, 4))):
        if cut_outs and rng.random() < 0.55:
            thing = _cut_out(rng, shape, rng.choice(cut_outs))
            lay(picture, thing[..., :3], thing[..., 3] / 255)
        else:
            cover = _shape_at(rng, shape, max(shape) * rng.uniform(0.08, 0.5))
            lay(picture, colour(rng, rng.choice((10, 10, 220))), cover)
    return picture


def thumb(rng: Random, shape: Shape, at: Array, inwards: Array, size: float) -> tuple[Array, Array]:
    """Returns the colours and alpha mask of a thumb, `size` px wide, holding a sheet at `at`."""
    cover = np.zeros(shape, np.uint8)
    way = inwards / np.hypot(*inwards) + np.array([rng.gauss(0, 0.4), rng.gauss(0, 0.4)])
    tip, wrist = at + way * size * rng.uniform(0.2, 1.5), at - way * size * 2.5
    for start, end, width in ((tip, wrist, size), (wrist, wrist - way * size * 9, 3 * size)):
        ends = [point.astype(int).tolist() for point in (start, end)]
        cv2.line(cover, *ends, (255,), max(int(width), 1), cv2.LINE_AA)
    skin = np.array([1, rng.uniform(0.62, 0.8), rng.uniform(0.5, 0.66)], np.float32)
    rounding = 0.5 + cv2.blur(cover, (int(size) | 1,) * 2) / np.float32(510)
    return rounding[..., None] * skin * np.float32(rng.uniform(70, 235)), cover / np.float32(255)
