"""Formulas within a line, as TeX and Word set them. They look like mathematics, and mean nothing."""

from dataclasses import dataclass
from functools import cache
from random import Random

import numpy as np
from PIL import Image, ImageDraw

from persian_ocr.raster.geometry import Box, Pixels
from scripts.pages.fonts import SYSTEM, Face, load_face
from scripts.training.data.alphabet import PERSIAN_DIGITS
from scripts.training.data.line_frame import BASELINE, ROWS, SIZE

# Each family's italic, upright and symbols; the first that is installed and has a sign draws it.
_FAMILIES = (
    ("MathJax_Math-Italic", "MathJax_Main-Regular", "MathJax_Size1-Regular"),
    ("MathJax_Math-Italic", "MathJax_Main-Regular", "MathJax_Size1-Regular"),
    ("MathJax_Math-BoldItalic", "MathJax_Main-Bold", "MathJax_Size1-Regular"),
    ("Caladea-Italic", "Caladea-Regular", "MathJax_Main-Regular"),
    ("Caladea-BoldItalic", "Caladea-Bold", "MathJax_Main-Bold"),
    ("LiberationSerif-Italic", "LiberationSerif-Regular", "MathJax_Main-Regular"),
)
_SPARE = (
    "LiberationSerif-Italic",
    "LiberationSerif-Regular",
    "NotoSansMath-Regular",
    "Amiri-Regular",
)
_LETTERS = "xxxyyzabcdfghijkmnnpqrstuvwABCDEFGHKLMNPQRSTVWXXYZαβγδεθλμπρστφωΩΔ"
_SIGNS = "++−−×===<>≤≥∈≈→⊂∪∩≠·∗±|"
_NAMES = ("log", "sin", "cos", "max", "min", "exp", "lim", "ln")


@cache
def _faces(names: tuple[str, ...]) -> list[Face]:
    paths = (next(SYSTEM.rglob(f"{name}.[ot]tf"), None) for name in names)
    return [load_face(path) for path in paths if path]


@dataclass(frozen=True)
class _Setter:
    """Each method draws from `x` on a baseline at `y`, and returns where it ends."""

    rng: Random
    family: tuple[str, ...]
    digits: str  # Persian books often set their own in formulas
    pen: ImageDraw.ImageDraw

    def sign(self, text: str, x: float, y: float, size: float, italic: bool = False) -> float:
        faces = _faces(self.family[not italic :] + _SPARE[not italic :])
        font = next((face for face in faces if face.draws(text)), faces[-1]).at(max(round(size), 6))
        self.pen.text((x, y), text, 255, font, "ls")
        return x + font.getlength(text)

    def atom(self, x: float, y: float, size: float) -> float:
        if self.rng.random() < 0.25:
            value = self.rng.choice((0, 1, 1, 2, 2, 3, self.rng.randrange(100)))
            return self.sign("".join(self.digits[int(n)] for n in str(value)), x, y, size)
        letters = self.rng.choices(_LETTERS, k=self.rng.choice((1, 1, 1, 1, 1, 2, 3, 5)))
        end = x
        for letter in letters:
            end = self.sign(letter, end, y, size, italic=True)
        if self.rng.random() < 0.08:  # a bar or an arrow over it
            self.pen.line([(x + 0.1 * size, y - 0.75 * size), (end, y - 0.75 * size)], 255, 1)
        return end

    def term(self, x: float, y: float, size: float, depth: int) -> float:
        rng, small = self.rng, 0.7 * size
        kind = rng.choices(
            ("atom", "index", "call", "fraction", "root", "sum"), (30, 38, 14, 10, 3, 5)
        )[0]
        if kind == "atom" or not depth:
            return self.atom(x, y, size)
        if kind == "call":
            name = rng.choice((*_NAMES, *[""] * 5))
            x = self.sign(name, x, y, size) if rng.random() < 0.4 else self.atom(x, y, size)
            left, right = rng.choice(("()", "()", "()", "[]", "{}", "||"))
            return self.sign(
                right, self.sum(self.sign(left, x, y, size), y, size, depth - 1), y, size
            )
        if kind == "fraction":
            end = (
                max(self.sum(x + 3, y + drop * size, small, depth - 1) for drop in (-0.42, 0.38))
                + 3
            )
            self.pen.line([(x, y - 0.25 * size), (end, y - 0.25 * size)], 255, rng.choice((1, 2)))
            return end + 2
        if kind == "root":
            end = self.sum(start := x + 0.6 * size, y, size, depth - 1)
            hook = [
                (x, y - 0.25 * size),
                (x + 0.25 * size, y + 0.1 * size),
                (start, y - 0.8 * size),
            ]
            self.pen.line([*hook, (end, y - 0.8 * size)], 255, 2)
            return end
        x = self.atom(x, y, size) if kind == "index" else self.sign(rng.choice("∑∑∫∏"), x, y, size)
        drops = rng.choice(((0.2,), (0.2,), (-0.4,), (0.28, -0.42)))
        return max(self.sum(x, y + drop * size, small, 0, rng.random() < 0.7) for drop in drops)

    def sum(self, x: float, y: float, size: float, depth: int, single: bool = False) -> float:
        x = self.term(x, y, size, depth)
        for _ in range(0 if single else self.rng.choice((0, 1, 1, 1 + depth))):
            space = 0.25 * size * bool(depth)
            sign = self.rng.choice(_SIGNS + ",,/")
            x = self.term(
                self.sign(sign, x + space * (sign not in ",/"), y, size) + space, y, size, depth
            )
        return x


def formula(rng: Random) -> Pixels:
    """Ink coverage on the baseline of a drawn line. It is longer than one sign."""
    while True:
        canvas, size = Image.new("L", (14 * SIZE, ROWS)), SIZE * rng.uniform(0.75, 1.1)
        digits = PERSIAN_DIGITS if rng.random() < 0.2 else "0123456789"
        _Setter(rng, rng.choice(_FAMILIES), digits, ImageDraw.Draw(canvas)).sum(
            4, BASELINE, size, 2
        )
        if Box.of(ink := np.asarray(canvas)).width > size:
            return ink
