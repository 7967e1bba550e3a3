"""Photos, scans and designs, each with its paper, its gutter and what a thumb covers."""

import math
from dataclasses import dataclass, replace
from random import Random

import cv2
import numpy as np

from persian_ocr.raster.geometry import Array, Pixels, Points
from scripts.pages import desks
from scripts.pages.art import noise
from scripts.pages.camera import (
    Camera,
    Surface,
    cover_of,
    loose_sheet,
    open_book,
    outline,
    tones_of,
)
from scripts.training.models.sheet.faces import Faces
from scripts.training.models.sheet.rulings import ruled
from scripts.training.wear import page as wear

# What the network learns from, and why.
MIX = {
    "photo": 40,  # sheets, receipts and cards, from afar and from so near that no edge shows
    "book photo": 16,  # spreads, and pages with a strip of the facing one
    "scan": 20,  # must be left alone, whatever its tint, rules, columns or dark borders
    "tilted scan": 4,  # askew on a white lid, which is no photo
    "book scan": 11,  # a gutter may be only a shadow or a line
    "design": 20,  # a pale panel is no sheet
}
_EDGE = outline(8)
_EVENLY_LIT = 0.14  # of photos


@dataclass(frozen=True)
class Scene:
    rgb: Pixels
    maps: Array  # paper, gutter and covered, from 0 to 1
    camera: bool


def _aimed(
    rng: Random, shape: desks.Shape, surfaces: list[Surface], photo: bool, fill: float
) -> Camera:
    """Returns a camera placed so that the pages fill the share `fill` of the picture."""
    tilt = rng.choice((3, 8, 16)) * photo
    roll = rng.choice((rng.gauss(0, 1), rng.gauss(0, 4), rng.gauss(0, 4), rng.gauss(0, 20)))
    angles = rng.gauss(0, tilt), rng.gauss(0, 0.6 * tilt), roll * (1 if photo else 0.1)
    camera = Camera(shape, angles, rng.uniform(1.1, 2.4) if photo else 30)
    seen = np.vstack([camera.sees(surface, _EDGE) for surface in surfaces])
    room = np.array(shape[::-1]) / np.ptp(seen, axis=0)
    scale = fill * (room.max() if fill > 1 else room.min())
    slack = np.abs(shape[::-1] - scale * np.ptp(seen, axis=0)) / 2 + 0.02 * max(shape) * photo
    middle = np.array(shape[::-1]) / 2 - scale * (seen.min(0) + seen.max(0)) / 2
    x, y = middle + slack * [rng.triangular(-1.1, 1.1) for _ in range(2)]
    return replace(camera, scale=scale, centre=(x, y))


def _polygon(shape: desks.Shape, points: Points) -> Array:
    cover = np.zeros(shape, np.uint8)
    cv2.fillPoly(cover, [((points - 0.5) * 16).astype(np.int32)], (255,), cv2.LINE_AA, 4)
    return cover / np.float32(255)


def _cast_shadow(rng: Random, picture: Array, cover: Array) -> None:
    shift = np.array([(1, 0, rng.gauss(0, 2)), (0, 1, rng.gauss(0, 2))])
    shadow = cv2.blur(cv2.warpAffine(cover, shift, cover.shape[::-1]), (rng.randint(2, 12),) * 2)
    picture *= cv2.merge([1 - shadow * np.float32(rng.uniform(0.08, 0.6))] * 3)


def _under_a_sheet(rng: Random, faces: Faces, picture: Array, camera: Camera, tint: Array) -> None:
    """Draws a second sheet, which the main one will partly cover."""
    pitch, yaw, roll = camera.angles
    x, y = (n + rng.gauss(0, 0.25) * camera.scale for n in camera.centre)
    other = replace(camera, angles=(pitch, yaw, roll + rng.gauss(0, 25)), centre=(x, y))
    places = other.places(flat := loose_sheet(rng, 0.71, 0))
    tones = tones_of(faces.page(rng, 0.71), places, flat, (0, 0)) * tint * rng.uniform(0.8, 1)
    desks.lay(picture, tones, cover_of(places, camera.scale, 0.71))


def _binding(rng: Random, picture: Array, seen: Points, tint: Array) -> None:
    """A book's cover, and the edges of its other leaves."""
    middle = seen.mean(0)
    hull = cv2.convexHull(seen.astype(np.float32))[:, 0] - middle
    across = 1 + rng.uniform(0, 0.07)
    for grown, tone in (
        ((across + 0.025, 1.04), desks.colour(rng, 10, 150)),
        ((across, 1.005), tint * np.float32(rng.uniform(140, 225))),
    ):
        if rng.random() < 0.6:
            desks.lay(picture, tone, _polygon(picture.shape[:2], hull * grown + middle))


def _with_gutter(rng: Random, pages: list[Pixels]) -> list[Pixels]:
    """The left page and the right, with a shadow or a dark line where they meet."""
    line, reach = rng.choice((0, rng.uniform(0.1, 0.8))), rng.uniform(0.006, 0.1)
    shadow, shaded = rng.uniform(0 if line > 0.2 else 0.15, 0.85), []
    for page, order in zip(pages, (-1, 1), strict=True):
        away = np.linspace(0, 1, page.shape[1], dtype=np.float32)[::order]
        dark = shadow * rng.uniform(0.6, 1) * np.exp(-((away / reach) ** rng.choice((1, 2))))
        dark = dark + line * np.exp(-away / 0.006)
        dark = dark * np.linspace(rng.uniform(0.6, 1), rng.uniform(0.6, 1), len(page))[:, None]
        shaded.append((page * cv2.merge([1 - dark.clip(0, 0.95)] * 3)).astype(np.uint8))
    return shaded


def _framed_book(rng: Random, shape: desks.Shape, surfaces: list[Surface], photo: bool) -> Camera:
    if shape[1] > shape[0] * 1.1 and rng.random() < 0.85:
        fill = rng.choice((rng.uniform(0.7, 1), rng.uniform(0.9, 1), rng.uniform(1, 1.1)))
        return _aimed(rng, shape, surfaces, photo, fill)
    side = rng.randrange(2)  # one page, and a strip of the other
    camera = _aimed(rng, shape, surfaces[side : side + 1], photo, rng.uniform(0.8, 1.2))
    strip = rng.uniform(0.02, 0.25) * shape[1]
    return replace(camera, centre=(strip if side else shape[1] - strip, camera.centre[1]))


def _paper_scene(rng: Random, faces: Faces, shape: desks.Shape, book: bool, photo: bool) -> Scene:
    wide = shape[1] / shape[0]
    if book:
        aspect = rng.uniform(0.58, 0.8) if wide > 1.1 else min(max(wide * 0.95, 0.58), 1)
        surfaces = list(open_book(rng, aspect, rng.uniform(0.3, 1.2) if photo else 0.05))
        pages = _with_gutter(rng, [ruled(rng, faces.page(rng, aspect), 0.15) for _ in surfaces])
        camera = _framed_book(rng, shape, surfaces, photo)
    else:
        usual = 1.41 if wide > 1 and rng.random() < 0.75 else 0.71
        aspect = rng.choice((usual, usual, usual, math.exp(rng.uniform(-1.2, 0.7))))
        aspect = aspect if photo or rng.random() < 0.1 else wide
        surfaces = [loose_sheet(rng, aspect, rng.choice((0.15, 0.5, 1, 1.4)) * photo)]
        near = rng.uniform(1, 1.4) if photo else rng.uniform(1.005, 1.15)
        far = (
            [rng.uniform(0.4, 0.8), *[rng.uniform(0.7, 1)] * 3]
            if photo
            else [near, rng.uniform(0.88, 1), rng.uniform(0.7, 1.05)]
        )
        camera = _aimed(rng, shape, surfaces, photo, rng.choice((near, *far)))
        pages = [ruled(rng, faces.page(rng, aspect), 0.25 if photo else 0.55)]
    tint = desks.colour(rng, 170, 255) / 255 * 0.45 + 0.55
    tint = tint if rng.random() < 0.25 else np.ones(3, np.float32)
    seen = np.vstack([camera.sees(surface, _EDGE) for surface in surfaces])
    if photo:
        picture = desks.desk(rng, shape, faces.photographs, faces.cut_outs)
        tint = tint * np.float32(
            rng.choice((1, 1, rng.uniform(0.6, 1)))
        )  # a desk may be the lighter
        if not book and rng.random() < 0.1:
            _under_a_sheet(rng, faces, picture, camera, tint)
    else:
        picture = np.full(
            (*shape, 3), rng.choice((0, rng.uniform(10, 70), rng.uniform(0, 150))), np.float32
        )
    if book:
        _binding(rng, picture, seen, tint)
    places = [camera.places(surface) for surface in surfaces]
    covers = [cover_of(one, camera.scale, aspect) for one in places]
    maps = np.zeros((3, *shape), np.float32)
    maps[0] = np.sum(covers, 0).clip(0, 1)
    fills = maps[0].mean() > 0.85 and abs(camera.angles[1]) < 8
    if photo and rng.random() > _EVENLY_LIT:
        _cast_shadow(rng, picture, maps[0])
    light = rng.gauss(0, 0.45), rng.gauss(0, 0.45)
    for n, (page, one, surface) in enumerate(zip(pages, places, surfaces, strict=True)):
        # The first page also goes under the second, so that no desk shows between them.
        desks.lay(picture, tones_of(page, one, surface, light) * tint, covers[n] if n else maps[0])
    if book:
        spine = camera.sees(surfaces[1], np.array([(0, 0), (0, 1)], float)) - 0.5
        line = cv2.line(
            np.zeros(shape, np.uint8), *(spine * 16).astype(int).tolist(), (255,), 5, cv2.LINE_AA, 4
        )
        maps[1] = line / np.float32(255)
    for _ in range(rng.choice((0, 0, 0, 0, 0, 1, 1 + book)) * photo):
        at = camera.sees(rng.choice(surfaces), np.array([rng.choice((0, 1)), rng.uniform(0.3, 1)]))
        if not book or abs(at[0] - camera.centre[0]) > camera.scale / 4:
            tones, cover = desks.thumb(
                rng, shape, at, seen.mean(0) - at, camera.scale * rng.uniform(0.05, 0.1)
            )
            desks.lay(picture, tones, cover)
            maps[2] = np.maximum(maps[2], cover * maps[0])
    # Some photos are as evenly lit as scans, and only their shape and their desk tell.
    worn = wear.photographed if photo and (fills or rng.random() > _EVENLY_LIT) else wear.rescanned
    return Scene(worn(rng, picture), maps, photo)


def _askew(rng: Random, faces: Faces, shape: desks.Shape) -> Array:
    page = cv2.resize(ruled(rng, faces.page(rng, shape[1] / shape[0]), 0.3), shape[::-1])
    turn = cv2.getRotationMatrix2D(
        (shape[1] / 2, shape[0] / 2), rng.gauss(0, 8), rng.uniform(0.75, 1)
    )
    return cv2.warpAffine(page, turn, shape[::-1], borderValue=(255,) * 3).astype(np.float32)


def scene(rng: Random, faces: Faces, shape: desks.Shape, kind: str) -> Scene:
    if kind not in ("design", "tilted scan"):
        return _paper_scene(rng, faces, shape, "book" in kind, "photo" in kind)
    maps = np.zeros((3, *shape), np.float32)
    maps[0] = 1
    picture = faces.design(rng, shape) if kind == "design" else _askew(rng, faces, shape)
    picture += noise(rng, shape, 1)[..., None] * rng.choice((0, 0, 2))
    return Scene(picture.clip(0, 255).astype(np.uint8), maps, False)
