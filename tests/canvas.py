"""A blank picture that a test writes and draws on itself."""

import numpy as np
from PIL import Image, ImageDraw

from persian_ocr import Box, read
from scripts.pages.fonts import system_face


class Canvas:
    def __init__(self, width=1100, height=500, ground="white"):
        self.image = Image.new("RGB", (width, height), ground)
        self.pen = ImageDraw.Draw(self.image)

    def write(self, x, y, text, colour="black", anchor="rs", face="Amiri-Regular", **more):
        """Returns its box."""
        settings = {"font": system_face(face).at(46), "anchor": anchor, "direction": "rtl"}
        self.pen.text((x, y), text, colour, **settings, **more)
        return Box.around(np.reshape(self.pen.textbbox((x, y), text, **settings), (2, 2)))

    def rows(self):
        return [row.split("\t") for row in read(self.image).text.splitlines() if row]
