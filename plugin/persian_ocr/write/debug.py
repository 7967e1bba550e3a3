"""Pictures of each stage of one page, for finding out why it came out as it did."""

from collections.abc import Iterator

import cv2
import numpy as np

from persian_ocr.lines.framing import NASKH
from persian_ocr.page import Kind, Page, Role
from persian_ocr.raster.geometry import Pixels, Points, Polygon, fill
from persian_ocr.segment.figures import unassigned_ink
from persian_ocr.structure.analysis import Analysis

COLOURS = {
    Kind.TEXT: (0, 100, 220),
    Kind.PICTURE: (0, 160, 60),
    Kind.TABLE: (230, 120, 0),
    Kind.DRAWING: (170, 0, 200),
    Kind.FORMULA: (220, 0, 130),
    Kind.RULE: (0, 170, 170),
    Kind.FRAME: (140, 110, 40),
    Kind.NOISE: (150, 150, 150),
    Kind.HANDWRITING: (0, 150, 170),
    Kind.UNKNOWN: (230, 0, 0),
}
_LINE_TINTS = ((255, 225, 110), (160, 220, 255))


def _draw(
    canvas: Pixels,
    points: Points | Polygon,
    colour: tuple[int, ...],
    width: int,
    closed: bool = True,
) -> None:
    cv2.polylines(
        canvas, [np.rint(np.asarray(points)).astype(np.int32)], closed, colour, width, cv2.LINE_AA
    )


def overlay(gray: Pixels, page: Page) -> Pixels:
    """RGB: regions coloured by class and numbered in reading order, and lines in alternate tints."""
    tints = np.full((*gray.shape, 3), 255, np.uint8)
    for n, line in enumerate(page.lines):
        cv2.fillPoly(tints, [np.array(line.outline, np.int32)], _LINE_TINTS[n % 2])
    canvas = cv2.multiply(
        cv2.cvtColor(gray // 4 * 3 + 63, cv2.COLOR_GRAY2RGB), tints, scale=1 / 255
    )
    unit = max(gray.shape) / 1000
    for region in page.regions:
        _draw(canvas, region.outline, COLOURS[region.kind], max(round(1.5 * unit), 1))
        for cell in region.cells:
            _draw(canvas, cell.outline, COLOURS[region.kind], max(round(unit), 1))
    for n, region in enumerate(page.regions, 1):
        if region.kind in (Kind.TEXT, Kind.PICTURE, Kind.TABLE, Kind.DRAWING, Kind.FORMULA):
            label = (
                f"{n} {'' if region.role is Role.PARAGRAPH else region.role or region.kind}".strip()
            )
            style = (cv2.FONT_HERSHEY_SIMPLEX, 0.5 * unit)
            (width, height), _ = cv2.getTextSize(label, *style, max(round(unit), 1))
            x, y = min(region.outline[1][0], page.width - width), max(region.outline[1][1], height)
            cv2.rectangle(
                canvas, (x, y - height), (x + width, y + height // 4), COLOURS[region.kind], -1
            )
            cv2.putText(
                canvas, label, (x, y), *style, (255, 255, 255), max(round(unit), 1), cv2.LINE_AA
            )
    return canvas


def stages(gray: Pixels, analysis: Analysis) -> Iterator[tuple[str, Pixels]]:
    """File names and pictures, in the order of the stages."""
    view, found = analysis.detection.view, analysis.found
    yield "01-input.png", gray
    yield "02-upright.png", view.gray
    areas = cv2.resize(np.dstack([*analysis.detection.areas[2::-1]]), view.gray.shape[::-1])
    detection = (view.gray[:, :, None] * (1 - 0.5 * areas)).astype(np.uint8)
    for path in analysis.detection.paths:
        _draw(
            detection,
            path.baseline,
            (255, 160, 0) if path.doubtful else (230, 0, 0),
            2,
            closed=False,
        )
    yield "03-network.png", detection
    yield "04-even-light.png", found.ink.flat
    yield "05-ink.png", 255 - 255 * found.ink.mask
    rest = unassigned_ink(found.ink.mask, found.lines)
    for region in found.figures:
        fill(rest, region.outline, 0)
    yield "06-unclaimed.png", 255 - 255 * rest
    yield "07-overlay.png", overlay(gray, analysis.page)
    for n, line in enumerate(found.lines, 1):
        picture = line.framed(found.ink, NASKH)[0] if line.picture is None else line.picture
        yield f"08-lines/{n:04}.png", picture
