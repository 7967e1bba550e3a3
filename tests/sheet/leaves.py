"""Small pages to photograph."""

import cv2
import numpy as np

from persian_ocr import Box, Role
from scripts.pages import blocks
from scripts.pages.compose import start
from scripts.pages.tables import table

RED = (190, 30, 40)


def leaf(seed, grid=False):
    """A heading and two paragraphs, with a table between them or room for a picture."""
    job, area = start(seed, "fas", 28, 800, 1100)
    y = blocks.heading(job, area, 1.5)
    y = blocks.paragraph(job, blocks.below(area, y), 5)
    y = table(job, Box(area.left, int(y), area.right, int(y) + 260), "grid") if grid else 720
    blocks.paragraph(job, blocks.below(area, y), 4)
    assert job.sheet.items[0].role is Role.HEADING
    return job.sheet


def with_picture(sheet):
    """In RGB, with a red picture that has a darker disc in it."""
    rgb = np.dstack([sheet.gray] * 3)
    rgb[500:690, 240:560] = RED
    return cv2.circle(rgb, (400, 595), 60, (60, 20, 90), -1)
