"""An OCR-D processor that segments and recognises whole pages."""

from typing import Any

import click
import numpy as np
from ocrd import OcrdPageResult, OcrdPageResultImage, Processor
from ocrd.decorators import ocrd_cli_options, ocrd_cli_wrap_processor
from ocrd_models.ocrd_page import AlternativeImageType, parseString
from ocrd_utils import coordinates_for_segment, points_from_polygon, polygon_from_points
from shapely import MultiPoint, Polygon, box

from persian_ocr.api import read
from persian_ocr.options import Options
from persian_ocr.page import PICTURED
from persian_ocr.recognise.engines import library
from persian_ocr.write.entry import Entry, numbered
from persian_ocr.write.page_xml import page_xml

library()  # now, because OCR-D may call the processor from other threads
_CHILDREN = ("TextRegion", "TextLine", "Word")


def _place(
    segment: Any, image: Any, coordinates: dict[str, Any], page: Polygon, turned: float
) -> Polygon:
    """Map a segment back to the original image, and make it hold its children, as OCR-D demands."""

    def mapped(points: str) -> Any:
        return coordinates_for_segment(polygon_from_points(points), image, coordinates)

    outline = mapped(segment.get_Coords().points)
    shape = Polygon(outline)
    inner = [
        point
        for name in _CHILDREN
        for child in getattr(segment, name, ())
        for point in _place(child, image, coordinates, page, turned).exterior.coords
    ]
    if baseline := getattr(segment, "Baseline", None):
        points = mapped(baseline.points).clip(page.bounds[:2], page.bounds[2:]).astype(int)
        baseline.set_points(points_from_polygon(points))
        inner += points.tolist()
    if (
        not shape.is_valid
        or shape.area < 4
        or (inner and not shape.buffer(1).covers(MultiPoint(inner).convex_hull))
    ):
        shape = MultiPoint([*outline, *inner]).convex_hull.buffer(
            1, join_style="mitre", cap_style="square"
        )
    if not page.covers(shape):
        shape = shape.convex_hull.intersection(page) or shape
    segment.get_Coords().set_points(
        points_from_polygon(np.rint(shape.exterior.coords[:-1]).clip(0).astype(int))
    )
    if getattr(segment, "orientation", None) is not None:
        segment.set_orientation(180 - (180 - segment.orientation - turned) % 360)
    # OCR-D lists the words of a right-to-left line as they lie, from the left.
    if hasattr(segment, "Word") and segment.readingDirection == "right-to-left":
        segment.Word.reverse()
    return shape


class PersianOcr(Processor):
    @property
    def executable(self) -> str:
        return "ocrd-persian-ocr"

    @property
    def metadata_filename(self) -> str:
        return "hosts/ocrd-tool.json"

    def setup(self) -> None:
        chosen: dict[str, Any] = dict(self.parameter) | {
            "language": self.parameter["language"] or None
        }
        self._options = Options(**chosen)

    def process_page_pcgts(self, *input_pcgts: Any, page_id: str | None = None) -> Any:
        result = OcrdPageResult(input_pcgts[0])
        target = result.pcgts.get_Page()
        image, coordinates, _ = self.workspace.image_from_page(
            target, page_id, feature_filter="binarized"
        )
        page = read(image, self._options)
        found = parseString(page_xml(Entry(page)), silence=True).get_Page()
        for name in [name for name in vars(found) if name.endswith("Region")] + [
            "ReadingOrder",
            "primaryScript",
            "readingDirection",
        ]:
            setattr(target, name, getattr(found, name))
        target.primaryLanguage = found.primaryLanguage or target.primaryLanguage
        border = target.get_Border()
        limits = (
            Polygon(polygon_from_points(border.get_Coords().points))
            if border
            else box(0, 0, target.imageWidth, target.imageHeight)
        )
        regions = dict(numbered(page))
        for segment in target.get_AllRegions(depth=1):
            _place(segment, image, coordinates, limits, -coordinates["angle"])
            if regions[segment.id].kind in PICTURED:
                # Cut by OCR-D itself, so that later steps can work out its coordinates.
                bitmap, about = self.workspace.image_from_segment(
                    segment, image, coordinates, feature_filter="deskewed"
                )
                segment.add_AlternativeImage(
                    link := AlternativeImageType(comments=about["features"])
                )
                result.images.append(OcrdPageResultImage(bitmap, f".IMG-{segment.id}", link))
        return result


@click.command()
@ocrd_cli_options
def command(*arguments: Any, **options: Any) -> Any:
    return ocrd_cli_wrap_processor(PersianOcr, *arguments, **options)
