"""How a page is shown: upright, and with a photo's flat pages side by side."""

from dataclasses import dataclass

import numpy as np

from persian_ocr.app.records import Canvas, Points
from persian_ocr.page import Page
from persian_ocr.raster.geometry import Polygon, Transform, bounds, to_polygon
from persian_ocr.raster.mesh import Mesh


@dataclass(frozen=True)
class _Leaf:
    width: int
    height: int
    onto: Transform  # the transform onto the view
    mesh: Mesh | None  # to the picture; None if the page is the picture itself


class Viewport:
    """The view of a page. Without `flat`, it shows the picture as it was given."""

    def __init__(self, page: Page, flat: bool = True) -> None:
        self._shape, self.width, self.height = (page.height, page.width), 0, 0
        shown = [(s.mesh.width, s.mesh.height, s.orientation, s.mesh) for s in page.sheets if flat]
        whole = [(page.width, page.height, page.orientation, None)]
        way, self._leaves = 1 if page.language == "eng" else -1, list[_Leaf]()
        for width, height, orientation, mesh in (shown or whole)[::way]:  # from the left
            turn, (down, across) = Transform.turn(90 * round(orientation / 90)).fitted(
                bounds((height, width))
            )
            self._leaves.append(
                _Leaf(width, height, turn.then(Transform.shift(self.width, 0)), mesh)
            )
            self.width, self.height = self.width + across, max(self.height, down)
        self._leaves = self._leaves[::way]

    def shape(self, points: Polygon, leaf: int = 0) -> Points:
        """Maps points of a flat page into the view."""
        placed: Points = self._leaves[leaf].onto(np.reshape(points, (-1, 2))).round().tolist()
        return placed

    def on_picture(self, points: Points) -> Polygon:
        """Maps points of the view into the picture, through the flat page that their middle is on."""
        middle = np.mean(points, 0)
        leaf = min(
            self._leaves,
            key=lambda own: np.abs(own.onto.inverse(middle) / (own.width, own.height) - 0.5).max(),
        )
        flat = leaf.onto.inverse(points)
        return to_polygon(leaf.mesh(flat) if leaf.mesh else flat, self._shape)

    def canvas(self, addresses: list[str]) -> Canvas:
        """The view's size and pictures. `addresses` has the URL of each flat page's picture."""
        return {
            "width": self.width,
            "height": self.height,
            "pictures": [
                {
                    "address": address,
                    "width": leaf.width,
                    "height": leaf.height,
                    "matrix": [getattr(leaf.onto, name) for name in "adbecf"],
                }
                for leaf, address in zip(self._leaves, addresses, strict=True)
            ],
        }
