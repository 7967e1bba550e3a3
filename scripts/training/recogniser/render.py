"""Draw one line word by word, so that faces, spaces and heights can vary inside it."""

import re
from dataclasses import dataclass
from pathlib import Path
from random import Random

import numpy as np
from PIL import Image, ImageDraw

from persian_ocr.raster.geometry import Pixels
from persian_ocr.text.direction import reorder
from scripts.pages.fonts import Face, arabic_faces, latin_faces, letter_height
from scripts.pages.ornament import stretched, vowelled
from scripts.training import corpus
from scripts.training.recogniser.alphabet import by_shape

SIZE = 48  # px from the top of alef to the foot of the descenders
_UNJOINED = re.compile("(?<=[اأإآدذرزژوؤ\u200c])(?=[آ-غف-يپچژگکی])")
_PIECES = re.compile(r"^([(\[«﴿]*)(.*?)([)\]»﴾،؛؟.:!]*)$")


@dataclass(frozen=True)
class _Piece:
    drawn: str
    label: str  # left to right
    face: Face
    direction: str = "rtl"
    scale: float = 1
    rise: float = 0  # in sizes
    gap: float = 0  # in sizes, before the next piece to the left


def _pick(rng: Random, faces: list[Face]) -> Face:
    return rng.choices(faces, [face.weight for face in faces])[0]


def _piece(text: str, faces: list[Face], latin: Face, **style: float) -> _Piece:
    """In the first face that has the signs."""
    if (
        re.search("[A-Za-z0-9]", text)
        and not re.search("[\u0600-\u06ff]", text)
        and latin.draws(text)
    ):
        return _Piece(text, text, latin, "ltr", **style)
    face = next((face for face in [*faces, latin] if face.draws(text)), None)
    if face is None or re.search("[A-Za-z0-9]", text):
        raise LookupError(text)
    # Many faces misplace a combining hamza.
    drawn = text.replace("ه\u0654", "ۀ") if face.draws("ۀ") else text
    # The Arabic letter mark makes numbers behave as they do after a word.
    return _Piece("\u061c" + drawn, reorder(text.replace("ـ", "")), face, "rtl", **style)


def _pieces(rng: Random, data: Path, language: str, held_out: bool) -> list[_Piece]:
    """A line's pieces from right to left; a space in the label is a piece of its own."""
    latin = _pick(rng, latin_faces())
    if language == "eng":
        return [_piece(corpus.english(rng, rng.randint(1, 5)), [], latin)]
    known = arabic_faces(data / "fonts", held_out)
    face, other = (
        _pick(rng, [f for f in known if f.persian or language == "ara"]) for _ in range(2)
    )
    spare = [f for f in known if f.path.name.startswith(("Amiri-Regular", "Scheherazade-R"))]
    vowels = rng.choice(
        (0,) * 13 + (0.08, 0.08, 0.2, 0.35, 0.8) if language == "ara" else (0,) * 12 + (0.05, 0.12)
    )
    kashida = rng.choice((0, 0, 0, 0, 0.3, 0.8))
    space = rng.choice((0.1 if language == "ara" else 0.16, 0.19, 0.22, 0.25, 0.28, 0.35, 0.5))
    loose = rng.random() < 0.25  # a space before punctuation, which the label leaves out
    # In much real print a gap inside a word is as wide as a space, and only the words tell.
    gappy = rng.choice((0, 0, 0, 0, 0.1, 0.16, 0.24))
    count = rng.choice((1, 1, 2, 3, 4, 5, 5, 6, 6, 7, 7, 8, 9, 12))
    pieces: list[_Piece] = []
    for word in corpus.phrase(rng, data / "text", language, count, held_out):
        word = vowelled(rng, word, vowels) if vowels and face.draws("\u064e\u0651\u0670") else word
        word = stretched(rng, word, rng.choice((1, 2, 3, 8))) if rng.random() < kashida else word
        if rng.random() < 0.03:
            face, other = other, face
        if pieces:
            gap = space * rng.uniform(0.8, 1.25) + (
                rng.uniform(0, 2.5) if rng.random() < 0.02 else 0
            )
            if gappy and rng.random() < 0.25 and _UNJOINED.match(pieces[-1].drawn[-1:] + "ب", 1):
                gap *= rng.uniform(0, 0.6)
            pieces.append(_Piece("", " ", face, gap=gap))
        match = _PIECES.match(word)
        assert match
        apart = loose or re.search("[A-Za-z0-9]", word)
        parts = [part for part in match.groups() if part] if apart else [word]
        rise = rng.gauss(0, 0.012)
        for part in parts:
            gap = rng.uniform(0.05, 0.3) if loose and part is not parts[-1] else 0
            *joined, last = _UNJOINED.split(part) if gappy else [part]
            for letters in joined:
                inner = gappy * rng.random() ** (1 if letters[-1] in "ورزد\u200c" else 3)
                pieces.append(_piece(letters, [face, *spare], latin, rise=rise, gap=inner))
            pieces.append(_piece(last, [face, *spare], latin, rise=rise, gap=gap))
        if rng.random() < 0.02:
            digits = "۰۱۲۳۴۵۶۷۸۹" if language == "fas" else "٠١٢٣٤٥٦٧٨٩"
            note = "".join(rng.choices(digits[1:], k=rng.choice((1, 1, 2))))
            note = f"({note})" if rng.random() < 0.6 else note
            pieces.append(
                _piece(note, [face, *spare], latin, scale=0.65, rise=rng.uniform(0.2, 0.4))
            )
    return pieces


def render_line(rng: Random, data: Path, language: str, held_out: bool) -> tuple[Pixels, str]:
    """Ink coverage (255 is ink) with room all round, and its label from left to right."""
    while True:
        try:
            pieces = _pieces(rng, data, language, held_out)[::-1]
            break
        except LookupError:  # no face at hand has one of the signs
            continue
    canvas = Image.new("L", (SIZE * 60, int(SIZE * 2.5)))
    draw, x = ImageDraw.Draw(canvas), SIZE / 2
    for piece in pieces:
        x += piece.gap * SIZE
        scale = piece.scale * (0.8 if piece.direction == "ltr" else 1)
        font = piece.face.at(round(SIZE * scale / letter_height(piece.face)))
        if piece.drawn:
            at = (round(x), round(SIZE * (1.55 - piece.rise)))
            draw.text(at, piece.drawn, 255, font, "ls", direction=piece.direction)
            x += font.getlength(piece.drawn, direction=piece.direction)
    if x > canvas.width - SIZE:
        return render_line(rng, data, language, held_out)
    # Yeh's shape depends on what follows it in reading, so it is settled from right to left.
    label = "".join(by_shape(piece.label[::-1])[::-1] for piece in pieces)
    return np.asarray(canvas.crop((0, 0, int(x + SIZE / 2), canvas.height))), label
