"""What stands in a line and is no letter: bullets, tick boxes, ornaments, verse ends and leaders.

Each is drawn as ink coverage of a line's height, from the symbol fonts or by geometry.
"""

from functools import cache
from random import Random

import cv2
import numpy as np

from persian_ocr.raster.geometry import Box, Pixels, Points, Transform
from persian_ocr.text.signs import ORNAMENT, VERSE_END
from scripts.pages.fonts import SYSTEM, Face, latin_faces, letter_height, load_face
from scripts.training.data.line_frame import BASELINE, ROWS, SIZE
from scripts.training.models.recogniser.glyphs import draw_text

# For each sign: the glyphs that it stands for, and the least and the most of their height in type sizes.
SHAPES = {
    "•": ("●", 0.22, 0.55),
    "◦": ("○⚬❍", 0.3, 0.6),
    "▪": ("■■■◆❖", 0.24, 0.65),
    "◄": ("◄◀➢➢➤►⮘⮚←⇐", 0.4, 0.75),
    "✓": ("✓✔✓🗸", 0.5, 0.9),
    "☐": ("☐☐□❑❒◻", 0.5, 1.1),
    "☒": ("☒☒⊠🗵🗷", 0.55, 1.1),
    "☑": ("☑🗹", 0.55, 1.1),
    ORNAMENT: ("✿❀❁❂❃❈❉❊❋❦❧✤✥✾✽❄❅❆☙⚜✺✹❇🙐🙑🙒🙖🙘🙚🙞🙠🙢🙤🙨🙪🏵", 0.6, 1.4),
}
# Cyrillic, Hebrew, Armenian and Georgian letters; mathematics; currencies; and pictograms.
_OUTSIDE = (
    "бджзилцчшщъыэюяБДЖИЛЦЧШЩЪЫЭЮЯאבגהכלמעפצקשתԱԲԳԴԽԾՋაბგდლფღჯ"
    "∀∂∃∅∇∈∉∝∠∧∩∪∫∮∴≅≡≪≫⊂⊃⊆⊕⊗⊥ℝℕℤℏℵ↑↓↔↕↗↘⇌⇔¶‡№℅℞₿₩₪₫₦₱₴₸₼¤⅜⅝⅞⅕⅙þðÞÆŒ¿♀♂♠♣♥♪☎✉✂⚠☺☼⌘⌚"
)
_SYMBOL_FONTS = (
    "DejaVuSans",
    "DejaVuSans-Bold",
    "FreeSerif",
    "FreeMono",
    "NotoSansSymbols2-Regular",
)
_ENCLOSING = (
    "Amiri",
    "Scheherazade",
    "Lateef",
    "Harmattan",
    "DigitalKhatt",
)  # they set a verse's number in its sign


@cache
def _symbol_faces() -> list[Face]:
    names = (*_SYMBOL_FONTS, "opens___", "Amiri-Regular", "Scheherazade-Regular")
    return [load_face(path) for name in names for path in SYSTEM.rglob(f"{name}.ttf")]


def _cut_out(text: str, face: Face, direction: str = "ltr") -> Pixels:
    """Draws the text large, and crops it to its ink."""
    canvas = np.zeros((300, 500), np.uint8)
    draw_text(canvas, (150, 200), text, (face.path, 80), direction)
    box = Box.of(canvas > 0)
    if not box.area:
        raise LookupError(text)
    return canvas[box.slices]


def _scaled(picture: Pixels, height: float) -> Pixels:
    size = max(round(picture.shape[1] * height / len(picture)), 1), max(round(height), 1)
    return cv2.resize(picture, size, interpolation=cv2.INTER_AREA)


def _in_line(picture: Pixels, height: float, middle: float) -> Pixels:
    """Scales a picture to `height` and centres it `middle` above the baseline, in type sizes."""
    picture = _scaled(picture, height * SIZE)
    top = round(BASELINE - middle * SIZE - len(picture) / 2)
    return np.pad(picture, ((top, ROWS - top - len(picture)), (2, 2)))


def _polygon(canvas: Pixels, points: Points, thickness: int = 0) -> None:
    corners = [np.rint(points * 16).astype(np.int32)]
    if thickness:
        cv2.polylines(canvas, corners, True, (255,), thickness, cv2.LINE_AA, 4)
    else:
        cv2.fillPoly(canvas, corners, (255,), cv2.LINE_AA, 4)


def _lobed(rng: Random, radius: float, lobes: int, depth: float) -> Points:
    """A round outline about the middle of a canvas of 120 px."""
    turns = np.linspace(0, 2 * np.pi, 160, endpoint=False)
    radii = radius * (1 - depth * np.abs(np.sin(turns * lobes / 2)) ** rng.uniform(0.6, 3))
    return 60 + radii[:, None] * np.column_stack([np.sin(turns), np.cos(turns)])


def _rosette(rng: Random) -> Pixels:
    canvas, petals = np.zeros((120, 120), np.uint8), rng.choice((4, 6, 7, 8, 8, 10, 12))
    thickness = rng.choice((-1, -1, 3, 5))
    for n in range(petals):
        angle = 360 * n / petals
        centre = Transform.turn(-angle)([(36, 0)])[0] + 60
        cv2.ellipse(canvas, (centre.tolist(), (40, 150 / petals), angle), (255,), thickness)
    _polygon(canvas, _lobed(rng, rng.uniform(6, 18), petals, 0.3), rng.choice((0, 3)))
    narrow = rng.choice((1, 1, rng.uniform(0.55, 1)))
    return cv2.resize(canvas, None, fx=narrow, fy=1, interpolation=cv2.INTER_AREA)


def symbol(rng: Random, sign: str) -> Pixels:
    glyphs, least, most = SHAPES[sign]
    glyph, height = rng.choice(glyphs), rng.uniform(least, most)
    faces = [face for face in _symbol_faces() if face.draws(glyph)]
    if sign == ORNAMENT and (not faces or rng.random() < 0.35):
        picture = _rosette(rng)
    elif not faces:
        raise LookupError(glyph)
    else:
        picture = _cut_out(glyph, rng.choice(faces))
    if sign in ("◄", ORNAMENT) and rng.random() < 0.5:
        picture = picture[:, ::-1].copy()
    return _in_line(picture, height, rng.uniform(0.2, 0.42))


def verse_end(rng: Random, digits: str, faces: list[Face]) -> Pixels:
    """The sign round a verse's number."""
    if rng.random() < 0.65:
        enclosing = [f for f in faces if f.path.name.startswith(_ENCLOSING) and f.draws(VERSE_END)]
        picture = _cut_out(VERSE_END + digits, rng.choice(enclosing))
    else:
        picture, lobes = np.zeros((120, 120), np.uint8), rng.choice((4, 6, 8, 12, 16))
        _polygon(picture, _lobed(rng, 56, lobes, rng.uniform(0, 0.2)), rng.randint(2, 6))
        if rng.random() < 0.6:
            _polygon(picture, _lobed(rng, 44, lobes, 0), rng.randint(2, 4))
        figures = _cut_out(digits, faces[0])
        figures = _scaled(figures, min(rng.uniform(36, 50), 68 * len(figures) / figures.shape[1]))
        top, left = (60 - side // 2 for side in figures.shape)
        picture[top : top + len(figures), left : left + figures.shape[1]] |= figures
    return _in_line(picture, rng.uniform(0.85, 1.45), rng.uniform(0.15, 0.35))


def leader(rng: Random, face: Face) -> Pixels:
    """A row of at least six dots or dashes."""
    dot = rng.choice("........-")
    if not face.draws(dot):
        raise LookupError(dot)
    length = SIZE * rng.choice((2, 3, 3, 4, 6, 12)) * rng.uniform(0.8, 1.4)
    canvas, x, count = np.zeros((ROWS, 20 * SIZE), np.uint8), 2.0, 0
    font = face.path, round(SIZE * rng.uniform(0.7, 1.1) / letter_height(face))
    tracking = SIZE * rng.choice((0, 0, 0, rng.uniform(-0.05, 0.1), rng.uniform(0.1, 0.7)))
    y, direction = BASELINE + SIZE * rng.uniform(-0.03, 0.1), rng.choice(("ltr", "rtl"))
    while x < length or count < 6:
        x += max(draw_text(canvas, (x, y), dot, font, direction) + tracking, 0.14 * SIZE)
        count += 1
    return canvas[:, : Box.of(canvas > 0).right + 1]


def black_bar(rng: Random) -> Pixels:
    """What hides a name or a number in a redacted document."""
    top, bottom = (round(BASELINE + SIZE * rng.uniform(*r)) for r in ((-1.1, -0.55), (0.05, 0.5)))
    canvas = np.zeros((ROWS, round(SIZE * rng.uniform(1.2, 8))), np.uint8)
    canvas[top:bottom] = 255
    return canvas


def unknown(rng: Random) -> Pixels:
    """A sign that the alphabet lacks, and that looks like none of its own."""
    sign = rng.choice(_OUTSIDE)
    faces = [face for face in [*_symbol_faces(), *latin_faces()] if face.draws(sign)]
    if not faces:
        raise LookupError(sign)
    face, canvas = rng.choice(faces), np.zeros((ROWS, 4 * SIZE), np.uint8)
    font = face.path, round(SIZE * rng.uniform(0.75, 1.1) / letter_height(face))
    advance = draw_text(canvas, (1, BASELINE), sign, font, "ltr")
    if canvas.max() < 128:
        raise LookupError(sign)
    return canvas[:, : round(advance) + 2]


def colon(rng: Random) -> Pixels:
    """Draws a metal-type colon: two low, heavy, unequal dots set close together."""
    radius, corners = rng.uniform(0.05, 0.085), rng.choice((4, 6, 12, 12))
    foot, apart = rng.uniform(-0.04, 0.12), radius * rng.uniform(2.4, 4.5)
    turns = np.linspace(0, 2 * np.pi, corners, endpoint=False)
    ring = np.column_stack([np.cos(turns), np.sin(turns)]) * radius
    canvas = np.zeros((ROWS, SIZE // 4 + 1), np.uint8)
    for height in (foot, foot + apart):
        dot = Transform.turn(rng.gauss(0, 25))(
            ring * (rng.uniform(0.7, 1.1), rng.uniform(0.9, 1.35))
        )
        _polygon(canvas, SIZE * (dot + (0.125 + rng.gauss(0, 0.012), -height)) + (0, BASELINE))
    return canvas
