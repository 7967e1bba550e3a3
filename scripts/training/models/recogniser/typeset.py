"""Set and draw one line piece by piece, so that faces, spaces and heights can vary inside it."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from random import Random
from typing import Any

import numpy as np

from persian_ocr.raster.geometry import Pixels
from persian_ocr.text.direction import mirrored
from persian_ocr.text.signs import LEADER, UNKNOWN, VERSE_END, raised
from scripts.pages.fonts import (
    Face,
    arabic_faces,
    letter_height,
)
from scripts.pages.ornament import stretched
from scripts.training.data.alphabet import PAUSES, by_shape
from scripts.training.data.line_frame import BASELINE, ROWS, SIZE
from scripts.training.models.recogniser import symbols
from scripts.training.models.recogniser.glyphs import draw_text
from scripts.training.models.recogniser.seen import Stroke

_UNJOINED = re.compile("(?<=[اأإآدذرزژوؤ\u200c])(?=[آ-غف-يپچژگکی])")
_PIECES = re.compile(r"^([(\[«﴿]*)(.*?)([)\]»﴾،؛؟.:!]*)$")
_NUMBER = re.compile(r"(\d+(?:[.,/:،٫٬]\d+)*)")
_WESTERN = re.compile("([A-Za-z0-9](?:[!-~]*[A-Za-z0-9])?)")
_KASHIDA = re.compile("ـ(?![\u064b-\u0652\u08f0-\u08f2]*[\u0654\u06e7])")
_ARABIC = re.compile("[\u0600-\u06ff﴾-﷼]")


@dataclass(frozen=True)
class Style:
    """How one line is set. Lengths are in type sizes."""

    faces: list[Face]  # the first that has a piece's signs draws it
    latin: Face
    space: float
    scale: float = 1
    features: tuple[str, ...] = ()
    loose: bool = False  # a space before punctuation, which the label leaves out
    # In much real print a gap inside a word is as wide as a space, and only the words tell.
    # In dense print it is negative, and letters run under each other.
    inner: float = 0
    bounce: float = 0.012  # of words about the baseline
    kashida: float = 0  # the share of words that are stretched
    longest: int = 3  # tatweels in a stretch
    swash: bool = False  # a final yeh may turn back under its word
    hooked: bool = False  # heh is drawn as Urdu faces draw their own, with a hook under it
    notes: float = 0.03  # the share of words that carry a note's mark
    toothless: float = 0  # the share of pieces whose seen is one long stroke


@dataclass(frozen=True)
class Piece:
    drawn: str
    label: str  # left to right
    face: Face
    direction: str = "rtl"
    scale: float = 1
    rise: float = 0  # in sizes
    gap: float = 0  # in sizes, before the next piece to the left
    picture: Pixels | None = None  # of a sign that is drawn with no face
    seen: Stroke | None = None


def pick_face(rng: Random, faces: list[Face]) -> Face:
    return rng.choices(faces, [face.weight for face in faces])[0]


def set_piece(rng: Random, text: str, style: Style, **placing: Any) -> Piece:
    western = not _ARABIC.search(text)
    if western and re.search(r"\w", text):
        first = style.faces[0]
        # Many faces draw Persian digits for the ASCII ones, so only those with Latin letters serve.
        whole = first.draws(text) and re.match("Amiri|Vazirmatn|DejaVu|FreeSerif", first.path.name)
        if not style.latin.draws(text):
            raise LookupError(text)
        if whole and rng.random() < 0.6:
            return Piece(text, text, first, "ltr", **placing)
        piece = Piece(text, text, style.latin, "ltr", **placing)
        return replace(piece, scale=piece.scale * rng.uniform(0.72, 1.1))
    face = next((face for face in [*style.faces, style.latin] if face.draws(text)), None)
    if "%" in text and face and not face.draws("A"):  # such a face draws it as the Arabic sign
        text = text.replace("%", "٪")
    if face is None or not face.draws(text) or re.search("[A-Za-z0-9]", text):
        raise LookupError(text)
    # Many faces misplace a combining hamza.
    drawn = text.replace("ه\u0654", "ۀ") if face.draws("ۀ") else text
    if drawn[-1] in PAUSES and "DigitalKhatt" not in face.path.name and rng.random() < 0.5:
        drawn = f"{drawn[:-1]} {drawn[-1]}"  # many editions set a pause mark after a space
    if style.swash and face.draws("ے") and (text == "في" or rng.random() < 0.15):
        drawn = re.sub(r"(?<=\w)[يی]$", "ے", drawn)
    drawn = re.sub("ه(?!\u0654)", "ہ", drawn) if style.hooked else drawn
    runs = _NUMBER.split(_KASHIDA.sub("", text))
    label = "".join([run if n % 2 else mirrored(run)[::-1] for n, run in enumerate(runs)][::-1])
    piece = Piece(drawn, label, face, "rtl", **placing)
    if rng.random() < style.toothless and "ـ" not in text:
        length = rng.choice((0.15, 0.3, 0.5, 0.8)) * rng.uniform(0.6, 1.3)
        sag, rise = length * rng.uniform(0, 0.12), length * rng.uniform(0.1, 0.4) + 0.03
        piece = replace(piece, seen=Stroke(length, sag, rise, rng.random() < 0.15))
    return replace(piece, scale=piece.scale * style.scale)


def _symbol(rng: Random, word: str, style: Style) -> Piece | None:
    """The piece for a word that stands for a bullet, an ornament, a verse's end or a leader."""
    if word in symbols.SHAPES:
        picture = symbols.symbol(rng, word)
    elif word == UNKNOWN:
        picture = symbols.unknown(rng)
    elif word == LEADER:
        picture = symbols.leader(rng, rng.choice((style.faces[0], style.faces[0], style.latin)))
    elif word.startswith(VERSE_END):
        picture = symbols.verse_end(rng, word[1:], style.faces)
    else:
        return None
    return Piece("", word, style.latin, picture=picture)


def _figures(rng: Random, number: str, style: Style) -> list[Piece]:
    """Sets a number character by character, with wide spacing and perhaps another face's commas."""
    tracking = rng.uniform(0, min(0.12, max(style.space, 0) / 2))
    spare_room = rng.choice((0, rng.uniform(0, 0.1))) * (len(number) > 4 and not number.isascii())
    spare = replace(style, faces=[rng.choice((style.latin, *style.faces)), *style.faces])
    scale, first, pieces = rng.uniform(0.7, 1.15), set_piece(rng, number, style), []
    for n, sign in enumerate(number):
        narrow = sum(
            digit.isdecimal() and int(digit) < 2 for digit in number[max(n - 1, 0) : n + 1]
        )
        piece = replace(first, drawn=sign, label=sign)
        piece = piece if sign.isdecimal() else set_piece(rng, sign, spare, scale=scale)
        pieces.append(replace(piece, gap=tracking + spare_room * narrow))
    return pieces[::-1]


def note_mark(rng: Random, style: Style, digits: str) -> Piece:
    note = rng.choice(digits[1:]) + rng.choice(("", "", rng.choice(digits)))
    note = f"({note})" if rng.random() < 0.3 else note
    scale, rise = rng.uniform(0.55, 0.8), rng.uniform(0.27, 0.52)
    piece = set_piece(rng, note, style, scale=scale, rise=rise)
    return replace(piece, label=raised(piece.label))


def set_word(rng: Random, word: str, style: Style) -> list[Piece]:
    """A word's pieces, from right to left."""
    if symbol := _symbol(rng, word, style):
        return [symbol]
    word = stretched(rng, word, style.longest) if rng.random() < style.kashida else word
    match, rise, pieces = _PIECES.match(word), rng.gauss(0, style.bounce), list[Piece]()
    assert match
    apart = style.loose or re.search("[A-Za-z0-9]", word)
    parts = [part for part in match.groups() if part] if apart else [word]
    if _ARABIC.search(word):  # each script's stretch has a face of its own
        parts = [piece for part in parts for piece in _WESTERN.split(part) if piece]
    for n, part in enumerate(parts, 1):
        gap = rng.uniform(0.03, 0.3) if style.loose and n < len(parts) else 0
        if part == ":" and rng.random() < 0.5:
            pieces.append(Piece("", ":", style.latin, gap=gap, picture=symbols.colon(rng)))
            continue
        if part in (":", "،", ".", "؛") and rng.random() < 0.5:  # from another fount
            scale, lift = rng.uniform(0.7, 1.3), rng.uniform(-0.04, 0.12)
            spare = replace(style, faces=rng.sample(style.faces, len(style.faces)))
            pieces.append(set_piece(rng, part, spare, scale=scale, rise=lift, gap=gap))
            continue
        if _NUMBER.fullmatch(part) and rng.random() < 0.35:
            pieces += _figures(rng, part, style)
            continue
        *groups, last = _UNJOINED.split(part) if style.inner else [part]
        for letters in groups:
            inner = style.inner * rng.random() ** (1 if letters[-1] in "ورزد\u200c" else 3)
            lift = rise + rng.gauss(0, style.bounce)
            pieces.append(set_piece(rng, letters, style, rise=lift, gap=inner))
        pieces.append(set_piece(rng, last, style, rise=rise, gap=gap))
    return pieces


def set_words(rng: Random, words: list[str], style: Style, digits: str) -> list[Piece]:
    """A line's pieces from right to left; a space in the label is a piece of its own."""
    pieces: list[Piece] = []
    # A Latin phrase is one piece, but the groups of a number are not.
    spaced = [re.split(" ", word) if _ARABIC.search(word) else [word] for word in words]
    for word in (piece for group in spaced for piece in group):
        if rng.random() < 0.02:
            style = replace(style, faces=[*style.faces[1::-1], *style.faces[2:]])
        if pieces:
            gap = style.space * rng.uniform(0.8, 1.25)
            gap += rng.uniform(0, 2.5) if rng.random() < 0.02 else 0
            if style.inner > 0 and rng.random() < 0.25 and pieces[-1].drawn[-1:] in "ادذرزژو":
                gap *= rng.uniform(0, 0.6)
            if not (word[0].isalpha() and pieces[-1].drawn[-1:].isalpha()) or word.isascii():
                gap = max(gap, 0.2)  # only between words can the language tell of a space
            if (
                word[0].isdecimal() and pieces[-1].label[:1].isdecimal()
            ):  # wider than any in a number
                gap = max(gap, 0.26 if word.isascii() else 0.36)
            if LEADER in (word, pieces[-1].label):
                gap = rng.choice((0.06, 0.12, 0.25, 0.5)) * rng.uniform(0.7, 1.3)
            pieces.append(Piece("", " ", style.latin, gap=gap))
        pieces += set_word(rng, word, style)
        if rng.random() < style.notes and not word[-1].isdecimal() and pieces[-1].picture is None:
            if rng.random() < 0.3:
                pieces[-1] = replace(pieces[-1], gap=0)
            pieces.append(note_mark(rng, style, rng.choice((digits, digits, "0123456789"))))
            if rng.random() < 0.2 and word[-1].isalpha():
                pieces.append(set_piece(rng, rng.choice("،."), style))
    return pieces


def _runs(piece: Piece) -> list[tuple[str, str]]:
    """Splits a piece into runs of one direction, in visual order. Numbers run left to right."""
    runs = [piece.drawn] if piece.direction == "ltr" else _NUMBER.split(piece.drawn)
    return [(run, "ltr" if n % 2 else piece.direction) for n, run in enumerate(runs) if run][::-1]


def draw(pieces: list[Piece], features: tuple[str, ...] = ()) -> tuple[Pixels, str]:
    canvas, x = np.zeros((ROWS, SIZE * 48), np.uint8), float(SIZE)
    for piece in pieces[::-1]:
        x += piece.gap * SIZE
        if piece.picture is not None:
            room = canvas[:, max(round(x), 0) :][:, : piece.picture.shape[1]]
            np.maximum(room, piece.picture[:, : room.shape[1]], out=room)
            x += piece.picture.shape[1]
        font = piece.face.path, round(SIZE * piece.scale / letter_height(piece.face))
        for text, direction in _runs(piece):
            at = (x, BASELINE - SIZE * piece.rise)
            x += draw_text(canvas, at, text, font, direction, features, piece.seen)
    if x > canvas.shape[1] - SIZE:
        raise LookupError("too long")
    # Yeh's shape depends on what follows it in reading, so it is settled from right to left.
    label = "".join(by_shape(piece.label[::-1])[::-1] for piece in pieces[::-1])
    return canvas[:, : int(max(x, SIZE) + SIZE)].copy(), label


def spare_faces(data: Path) -> list[Face]:
    names = ("Amiri-Regular", "Scheherazade-R")
    return [face for face in arabic_faces(data / "fonts") if face.path.name.startswith(names)]
