"""The page as dark ink on white, with light lines turned dark and large type kept solid."""

from dataclasses import dataclass

import cv2
import numpy as np

from persian_ocr.averages import quantile
from persian_ocr.clean.binarise import THRESHOLDS
from persian_ocr.clean.borders import border
from persian_ocr.clean.lighting import flatten, ground
from persian_ocr.geometry import Box, Mask, Pixels, bounds, fill, pooled
from persian_ocr.layout.survey import View
from persian_ocr.layout.thread import Thread

REDONE = (1.0, 0.52, 0.3)  # type sizes above, below and beyond a line that is flattened by itself
_TEXTURE = 0.25  # of its contrast: what is fainter is the picture that it is printed on
_LARGE = 1.8  # of the body size: strokes may be wider than the page's closing
_SOLID = 0.42  # of the paper's brightness: a darker ground is ink in its own right


@dataclass(frozen=True)
class Ink:
    flat: Pixels  # grey, on white
    mask: Mask  # strokes
    solid: Mask  # dark areas too wide for strokes, and borders, at a reduced scale


def _band(thread: Thread, shape: tuple[int, ...]) -> tuple[Box, Mask]:
    """A box round the line, and the part of it that is redone."""
    band = thread.band(*(n + 0.08 for n in REDONE))
    box = Box.around(band).grown(thread.size).within(shape)
    inside = np.zeros((box.height, box.width), np.uint8)
    if box.area:
        fill(inside, band - (box.left, box.top))
    return box, inside > 0


def _without_light_lines(gray: Pixels, threads: list[Thread]) -> Pixels:
    """The dark between light letters and the paper beyond would pass for a stroke."""
    wiped = gray.copy() if threads else gray
    for thread in threads:
        box, inside = _band(thread, gray.shape)
        if inside.any():
            dark = 255 - ground(255 - gray[box.slices], thread.size * 0.6)
            np.copyto(wiped[box.slices], cv2.resize(dark, inside.shape[::-1]), where=inside)
    return wiped


def _reflatten(gray: Pixels, flat: Pixels, thread: Thread) -> None:
    """Redo one line with its own polarity and stroke width."""
    box, inside = _band(thread, gray.shape)
    if not inside.any():
        return
    part = 255 - gray[box.slices] if thread.light else gray[box.slices]
    own = flatten(part, ground(part, thread.size * 0.6))
    alpha = 255 / (255 - _TEXTURE * (255 - quantile(own[inside], 0.03)))
    np.copyto(flat[box.slices], cv2.convertScaleAbs(own, alpha=alpha), where=inside)


def find_ink(view: View, threads: list[Thread], threshold: str = "auto") -> Ink:
    redone = [
        t
        for t in threads
        if (t.light or t.size > _LARGE * view.size) and not (t.doubtful and t.size > 2 * view.size)
    ]
    paper = ground(_without_light_lines(view.gray, [t for t in redone if t.light]), view.size)
    flat = flatten(view.gray, paper)
    for thread in redone:
        _reflatten(view.gray, flat, thread)
    solid = (paper < _SOLID * quantile(paper[::3, ::3], 0.9)).view(np.uint8)
    text, scale = np.zeros_like(paper), paper.shape[1] / flat.shape[1]
    for thread in threads:
        fill(text, thread.band(0.9, 0.5, 0.3) * scale)
    mask = THRESHOLDS[threshold](flat, view.size, text)
    edge = view.to_source.inverse(bounds(view.source_shape)) * scale
    edges = border(pooled(mask, paper.shape) & ~text, solid & ~text, edge, view.size * scale)
    if edges.any():
        mask &= ~cv2.resize(
            cv2.dilate(edges, np.ones((3, 3), np.uint8)) & ~text,
            mask.shape[::-1],
            interpolation=cv2.INTER_NEAREST,
        )
    return Ink(flat, mask, solid | (edges & ~text))
