"""A page with each true line coloured by its verdict."""

import cv2
import numpy as np

from persian_ocr.evaluate.matching import Matching
from persian_ocr.page import Page
from persian_ocr.raster.geometry import Pixels

COLOURS = {
    "correct": (0, 170, 60),
    "split": (240, 150, 0),
    "merged": (0, 90, 255),
    "missed": (230, 0, 0),
    "false alarm": (190, 0, 200),
}


def errors_picture(gray: Pixels | None, truth: Page, found: Page, matching: Matching) -> Pixels:
    """RGB, with a key along the top; on blank paper if the page's image is not to be had."""
    if gray is None or gray.shape != (truth.height, truth.width):
        gray = np.full((truth.height, truth.width), 255, np.uint8)
    canvas, unit = cv2.cvtColor(gray, cv2.COLOR_GRAY2RGB), max(gray.shape) / 1000
    tinted, found_lines = canvas.copy(), list(found.lines)
    marked = [
        *zip(truth.lines, matching.verdicts, strict=True),
        *((found_lines[n], "false alarm") for n in matching.false_alarms),
    ]
    for line, verdict in marked:
        outline = [np.array(line.outline, np.int32)]
        cv2.polylines(canvas, outline, True, COLOURS[verdict], max(round(unit), 1))
        if verdict != "correct":
            cv2.fillPoly(tinted, outline, COLOURS[verdict])
    canvas = cv2.addWeighted(canvas, 0.7, tinted, 0.3, 0)
    for n, (verdict, colour) in enumerate(COLOURS.items()):
        cv2.putText(
            canvas,
            verdict,
            (round((10 + 110 * n) * unit), round(20 * unit)),
            cv2.FONT_HERSHEY_SIMPLEX,
            0.6 * unit,
            colour,
            max(round(1.5 * unit), 1),
        )
    return canvas
