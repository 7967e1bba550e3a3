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


def _reflatten(gray: Pixels, flat: Pixels, thread: Thread) -> None:
    """Redo one line with its own polarity and stroke width."""
    band = thread.band(*(n + 0.08 for n in REDONE))
    box = Box.around(band).grown(thread.size).within(gray.shape)
    if not box.area:
        return
    part = 255 - gray[box.slices] if thread.light else gray[box.slices]
    inside = np.zeros(part.shape, np.uint8)
    fill(inside, band - (box.left, box.top))
    own = flatten(part, ground(part, thread.size * 0.6))
    darkest = quantile(own[inside > 0], 0.03) if inside.any() else 0
    np.copyto(
        flat[box.slices],
        cv2.convertScaleAbs(own, alpha=255 / (255 - _TEXTURE * (255 - darkest))),
        where=inside > 0,
    )


def find_ink(view: View, threads: list[Thread], threshold: str = "auto") -> Ink:
    paper = ground(view.gray, view.size)
    flat = flatten(view.gray, paper)
    solid = (paper < _SOLID * quantile(paper[::3, ::3], 0.9)).view(np.uint8)
    text, scale = np.zeros_like(paper), paper.shape[1] / flat.shape[1]
    for thread in threads:
        fill(text, thread.band(0.9, 0.5, 0.3) * scale)
        if (thread.light or thread.size > _LARGE * view.size) and not (
            thread.doubtful and thread.size > 2 * view.size
        ):
            _reflatten(view.gray, flat, thread)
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
