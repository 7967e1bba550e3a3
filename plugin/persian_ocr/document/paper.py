"""The sheet that a page's text stands on: set upright, with its size and its margins."""

from collections import Counter
from dataclasses import dataclass

from persian_ocr.document.measure import level_box
from persian_ocr.page import Kind, Page, Region
from persian_ocr.raster.geometry import Box, Transform

ON_FIGURE = 0.7  # a region with more than this share in a figure lies on it
_BACKDROP = 0.5  # a backdrop covers more than this share of the page, and of its text


def backdrops(page: Page) -> list[Region]:
    """Pictures that are the background of the page's text, as on a slide or a poster."""
    letters = sum(len(region.text) for region in page.regions)
    return [
        figure
        for figure in page.regions
        if figure.kind in (Kind.PICTURE, Kind.DRAWING)
        and not figure.settled
        and figure.box.area > _BACKDROP * page.width * page.height
        and sum(len(r.text) for r in page.regions if r.box.share_in(figure.box) > ON_FIGURE)
        > _BACKDROP * letters
        and (figure.kind is Kind.PICTURE or any(len(r.lines) > 2 for r in page.regions))
    ]


@dataclass(frozen=True)
class Paper:
    """In the page's pixels, turned so that most of its text is upright."""

    width: int
    height: int
    orientation: float
    _onto: Transform

    @classmethod
    def of(cls, page: Page) -> "Paper":
        turns = Counter[int]()
        for region in page.regions:
            turns[round((region.orientation - page.orientation) / 90) % 4] += len(region.text)
        orientation = page.orientation + 90 * max(turns, key=turns.__getitem__, default=0)
        width, height = (page.width, page.height)[:: -1 if round(orientation / 90) % 2 else 1]
        centred = Transform.shift(-page.width / 2, -page.height / 2)
        onto = centred.then(Transform.turn(orientation)).then(
            Transform.shift(width / 2, height / 2)
        )
        return cls(width, height, orientation, onto)

    @property
    def side(self) -> int:
        """The longer one. Lengths that outlive a page are shares of it."""
        return max(self.width, self.height)

    def quarter_turns(self, region: Region) -> int:
        """The clockwise quarter turns that would set the region upright on this paper."""
        return round((region.orientation - self.orientation) / 90) % 4

    def box(self, region: Region) -> Box:
        """Where it would lie if it were turned level about its own centre."""
        own = level_box(region.outline, region.orientation)
        x, y = Transform.turn(-region.orientation).then(self._onto)([own.centre])[0]
        width, height = (own.width, own.height)[:: -1 if self.quarter_turns(region) % 2 else 1]
        left, top = round(x - width / 2), round(y - height / 2)
        return Box(left, top, left + width, top + height)
