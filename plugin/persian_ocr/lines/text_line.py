"""A line of text with its own ink, and the clean picture of it that gets read."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import cv2
import numpy as np

from persian_ocr.detect.line_path import LinePath
from persian_ocr.lines.framing import INK_MARGIN, Band, frame
from persian_ocr.lines.ink import Ink
from persian_ocr.lines.shape import Shape
from persian_ocr.raster.geometry import NEIGHBOURS, Array, Box, Pixels, Points, Transform, sampled

_ABOVE, _BELOW = 0.62, 0.24  # type sizes: the least height of a crop, so that a lone dash stays one
# Type sizes above the baseline: the most that a crop shows, so that a stray mark cannot shrink its
# letters.
_HIGHEST = 0.95
_LOWEST = 0.45  # the same, below the baseline
_HALO = 0.3  # type sizes round a line's ink in which faint dots are kept
_BODY = (0.6, 0.2)  # type sizes above and below the baseline: letters without their tips
BODY_HEIGHT = 0.8  # type sizes: the two together
_STRIDE = 0.5  # type sizes between the points of a contour
_CORE = (0.45, 0.1)  # type sizes above and below the baseline that a contour always covers
# Type sizes: a body that is taller than this, and than its width, is a sideways line's.
_UPRIGHT = 2
_CLEARANCE = 1.5  # px from the centre of a line's outermost pixel to its contour


@dataclass(frozen=True)
class ReadWord:
    text: str
    box: Box  # straightened
    confidence: float  # the network's own
    # The probability that it is right, with the language taken into account.
    trust: float | None = None
    raised: str = ""  # its superscript digits, such as a footnote mark
    bold: bool = False
    italic: bool = False
    underlined: bool = False

    @property
    def sureness(self) -> float:
        """`trust` if it has been worked out, and otherwise `confidence`."""
        return self.confidence if self.trust is None else self.trust


@dataclass(frozen=True, eq=False)
class TextLine:
    path: LinePath
    shape: Shape
    words: tuple[ReadWord, ...] = ()
    left_to_right: bool = False
    leaders: tuple[Box, ...] = ()  # straightened: the rows of dots that were read as no text
    picture: Pixels | None = None  # what the words were read from

    @classmethod
    def of(cls, path: LinePath, ink: Points) -> TextLine:
        """The path is cut or extended to fit the ink."""
        along, across = path.straighten(ink + 0.5).T
        extent = Box.around(
            [(along.min() - 0.5, across.min() - 0.5), (along.max() + 0.5, across.max() + 0.5)]
        )
        if len(path.baseline) == 2:  # new ends would change a curved path's frame
            path = path.part(extent.left, extent.right)
        return cls(path, Shape(path, ink, extent))

    @property
    def ink(self) -> Points:
        return self.shape.ink

    @property
    def extent(self) -> Box:
        return self.shape.extent

    @property
    def size(self) -> float:
        return self.path.size

    @property
    def length(self) -> float:
        """In type sizes."""
        return self.extent.width / self.size

    @property
    def outline(self) -> Points:
        return self.shape.outline

    @cached_property
    def _envelope(self) -> tuple[Array, Array, Array]:
        """Places along the line, and the top and the bottom of its ink there."""
        along, across = self.shape.silhouette.T
        count = max(round(self.extent.width / (_STRIDE * self.size)), 1)
        parts = (
            ((along - self.extent.left) * count / self.extent.width).astype(int).clip(0, count - 1)
        )
        tops, bottoms = (
            np.full(count + 2, -_CORE[0] * self.size),
            np.full(count + 2, _CORE[1] * self.size),
        )
        np.minimum.at(tops, parts + 1, across - _CLEARANCE)
        np.maximum.at(bottoms, parts + 1, across + _CLEARANCE)
        stops = np.linspace(self.extent.left - 1, self.extent.right + 1, count + 1)
        return stops, np.minimum(tops[1:], tops[:-1]), np.maximum(bottoms[1:], bottoms[:-1])

    def contour(self, left: float, right: float) -> Points:
        """An outline of that stretch that follows the ink, clockwise from the top left."""
        stops, tops, bottoms = self._envelope
        xs = np.array([left, *stops[(stops > left + 1) & (stops < right - 1)], right])
        over, under = (
            np.column_stack([xs, np.interp(xs, stops, edge)]) for edge in (tops, bottoms)
        )
        return self.path.bend(np.vstack([over, under[::-1]]))

    @property
    def box(self) -> Box:
        return self.shape.box

    @cached_property
    def text(self) -> str:
        return " ".join(word.text for word in self.words)

    @cached_property
    def confidence(self) -> float:
        letters = sum(len(word.text) for word in self.words)
        return sum(len(word.text) * word.confidence for word in self.words) / max(letters, 1)

    def body(self, tilt: float = 0) -> Box:
        """The box of the letters without ascenders and descenders, in the frame levelled by `tilt`."""
        return self._body(tilt) if tilt else self._level_body

    @cached_property
    def _level_body(self) -> Box:
        return self._body(0)

    def _body(self, tilt: float) -> Box:
        size, extent = self.size, self.extent
        band = Box(extent.left, round(-_BODY[0] * size), extent.right, round(_BODY[1] * size))
        points = self.path.outline(band)
        points = Transform.turn(tilt)(points) if tilt else points
        around, middle = Box.around(points), sum(points[:, 1].tolist()) / len(points)
        if around.height > around.width and around.height > _UPRIGHT * size:
            return around
        half = BODY_HEIGHT / 2 * size
        return Box(around.left, round(middle - half), around.right, round(middle + half))

    def crop(self, page: Ink) -> tuple[Pixels, Box]:
        """The line straightened, in grey, with nothing of its neighbours; and the box that it shows."""
        size, extent = self.size, self.extent
        shown = Box(
            extent.left - 1,
            round(min(max(extent.top, -_HIGHEST * size), -_ABOVE * size)) - 1,
            extent.right + 1,
            round(min(max(extent.bottom, _BELOW * size), _LOWEST * size)) + 1,
        )
        return self._straightened(page, shown, masked=True), shown

    def framed(self, page: Ink, band: Band | None) -> tuple[Pixels, Transform]:
        """The picture that a network reads, and the transform from it to straightened coordinates.

        With no band, it is the box round the ink.
        """
        if band is None:
            gray, shown = self.crop(page)
        else:
            top, bottom = band.rows(band.fitted(self.size, self.extent.top, self.extent.bottom))
            shown = Box(self.extent.left - 2, top, self.extent.right + 2, bottom)
            gray = self._straightened(page, shown, band.masked)
        whole = Box(0, 0, shown.width, shown.height)
        picture, transform = frame(
            gray, whole, 0 if band else INK_MARGIN, band.stretch if band else 1
        )
        return picture, transform.inverse.then(Transform.shift(shown.left, shown.top))

    def _masked(self, page: Ink, area: Box) -> Pixels:
        """That part of the page, with other ink than this line's made white."""
        mine = np.zeros((area.height, area.width), np.uint8)
        mine[self.ink[:, 1] - area.top, self.ink[:, 0] - area.left] = 1
        if page.owned is not None:
            others = page.owned[area.slices] & ~mine
            if not others.any():
                return page.flat[area.slices]
            keep = (cv2.dilate(others, NEIGHBOURS, iterations=2) ^ 1) | cv2.dilate(mine, NEIGHBOURS)
            return page.flat[area.slices] | (keep - np.uint8(1))
        others = page.mask[area.slices] & ~mine
        others |= 0 if page.screen is None else page.screen[area.slices]
        halo = np.ones((2 * round(_HALO * self.size) + 1,) * 2, np.uint8)
        keep = (
            cv2.dilate(mine, halo) & ~cv2.dilate(others, NEIGHBOURS, iterations=2)
        ) | cv2.dilate(mine, NEIGHBOURS)
        return page.flat[area.slices] | (keep - np.uint8(1))

    def _straightened(self, page: Ink, shown: Box, masked: bool) -> Pixels:
        around = Box.around(self.path.outline(Box.union([shown, self.extent])))
        area = around.grown(2).within(page.flat.shape)
        gray = self._masked(page, area) if masked else page.flat[area.slices]
        columns = np.arange(shown.left, shown.right) + 0.5
        top = self.path.bend(np.column_stack([columns, np.full(len(columns), shown.top + 0.5)]))
        top = (top - (area.left + 0.5, area.top + 0.5)).astype(np.float32)
        down = Transform.turn(-self.path.tilt)([(0, n) for n in range(shown.height)]).astype(
            np.float32
        )
        xs, ys = (top[None, :, n] + down[:, None, n] for n in (0, 1))
        return sampled(gray, xs, ys, cv2.INTER_CUBIC, outside=255)


def reading_through(page: Ink, lines: list[TextLine]) -> Ink:
    """The page for a network that can read through rules, stamps and halftones.

    A line's picture then hides only the ink of other lines.
    """
    owned = np.zeros_like(page.mask)
    for xs, ys in (line.ink.T for line in lines):
        owned.ravel()[ys.astype(np.intp) * owned.shape[1] + xs] = 1
    return replace(page, owned=owned)
