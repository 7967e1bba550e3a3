"""Draw one line piece by piece, so that faces, spaces and heights can vary inside it."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from random import Random
from typing import Any

import cv2
import numpy as np

from persian_ocr.raster.geometry import Pixels, Points, Transform
from persian_ocr.text.direction import mirrored
from scripts.pages.fonts import (
    NASTALIQ_SCALE,
    Face,
    arabic_faces,
    is_nastaliq,
    latin_faces,
    letter_height,
    nastaliq_faces,
)
from scripts.pages.ornament import stretched, vowelled
from scripts.training import corpus
from scripts.training.recogniser.alphabet import DIGITS, PERSIAN_DIGITS, by_shape
from scripts.training.recogniser.glyphs import draw_text

SIZE = 40  # px from the top of alef to the foot of the descenders
ROWS, BASELINE = 104, 68  # px: a drawn line's height, and its baseline from the top
_UNJOINED = re.compile("(?<=[اأإآدذرزژوؤ\u200c])(?=[آ-غف-يپچژگکی])")
_PIECES = re.compile(r"^([(\[«﴿]*)(.*?)([)\]»﴾،؛؟.:!]*)$")
_NUMBER = re.compile(r"(\d+(?:[.,/:،٫٬]\d+)*)")
_FEATURES = ((),) * 6 + (("dlig",), ("dlig",), ("-liga", "-calt"), ("ss01", "ss02", "swsh"))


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


@dataclass(frozen=True)
class _Piece:
    drawn: str
    label: str  # left to right
    face: Face
    direction: str = "rtl"
    scale: float = 1
    rise: float = 0  # in sizes
    gap: float = 0  # in sizes, before the next piece to the left
    dots: tuple[Points, ...] = ()  # outlines in px from its origin, for a sign drawn with no face


def _pick(rng: Random, faces: list[Face]) -> Face:
    return rng.choices(faces, [face.weight for face in faces])[0]


def _piece(rng: Random, text: str, style: Style, **placing: Any) -> _Piece:
    western = not re.search("[\u0600-\u06ff﴾-﷼]", text)
    if western and re.search(r"\w", text):
        own = style.faces[0]
        # Many faces draw Persian digits for the ASCII ones, so only those with Latin letters serve.
        whole = own.draws(text) and re.match("Amiri|Vazirmatn|DejaVu|FreeSerif", own.path.name)
        if not style.latin.draws(text):
            raise LookupError(text)
        if whole and rng.random() < 0.6:
            return _Piece(text, text, own, "ltr", **placing)
        piece = _Piece(text, text, style.latin, "ltr", **placing)
        return replace(piece, scale=piece.scale * rng.uniform(0.72, 1))
    face = next((face for face in [*style.faces, style.latin] if face.draws(text)), None)
    if face is None or re.search("[A-Za-z0-9]", text):
        raise LookupError(text)
    # Many faces misplace a combining hamza.
    drawn = text.replace("ه\u0654", "ۀ") if face.draws("ۀ") else text
    if style.swash and face.draws("ے") and (text == "في" or rng.random() < 0.15):
        drawn = re.sub(r"(?<=\w)[يی]$", "ے", drawn)
    runs = _NUMBER.split(text.replace("ـ", ""))
    label = "".join([run if n % 2 else mirrored(run)[::-1] for n, run in enumerate(runs)][::-1])
    piece = _Piece(drawn, label, face, "rtl", **placing)
    return replace(piece, scale=piece.scale * style.scale)


def _colon(rng: Random) -> tuple[Points, ...]:
    """As metal founts have it: low, close and heavy, of ovals or lozenges that wear makes unequal."""
    radius, corners = rng.uniform(0.05, 0.085), rng.choice((4, 6, 12, 12))
    foot, apart = rng.uniform(-0.04, 0.12), radius * rng.uniform(2.4, 4.5)
    turns = np.linspace(0, 2 * np.pi, corners, endpoint=False)
    ring = np.column_stack([np.cos(turns), np.sin(turns)]) * radius
    return tuple(
        SIZE
        * (
            Transform.turn(rng.gauss(0, 25))(ring * (rng.uniform(0.7, 1.1), rng.uniform(0.9, 1.35)))
            + (radius + 0.04 + rng.gauss(0, 0.012), -height)
        )
        for height in (foot, foot + apart)
    )


def _word(rng: Random, word: str, style: Style) -> list[_Piece]:
    """A word's pieces, from right to left."""
    word = stretched(rng, word, style.longest) if rng.random() < style.kashida else word
    match, rise, pieces = _PIECES.match(word), rng.gauss(0, style.bounce), list[_Piece]()
    assert match
    apart = style.loose or re.search("[A-Za-z0-9]", word)
    parts = [part for part in match.groups() if part] if apart else [word]
    for n, part in enumerate(parts, 1):
        gap = rng.uniform(0.03, 0.3) if style.loose and n < len(parts) else 0
        if part == ":" and rng.random() < 0.5:
            pieces.append(_Piece("", ":", style.latin, gap=gap, dots=_colon(rng)))
            continue
        if part in (":", "،", ".", "؛") and rng.random() < 0.5:  # from another fount
            scale, lift = rng.uniform(0.7, 1.3), rng.uniform(-0.04, 0.12)
            spare = replace(style, faces=rng.sample(style.faces, len(style.faces)))
            pieces.append(_piece(rng, part, spare, scale=scale, rise=lift, gap=gap))
            continue
        if part.isdecimal() and rng.random() < 0.3:  # figures on wide bodies
            tracking = rng.uniform(0, min(0.12, max(style.space, 0) / 2))
            spare_room = rng.choice((0, rng.uniform(0, 0.13))) * (len(part) > 4)
            gaps = [
                tracking + spare_room * sum(int(digit) < 2 for digit in part[max(n - 1, 0) : n + 1])
                for n in range(len(part))
            ]
            joined = [_piece(rng, d, style, gap=own) for d, own in zip(part, gaps, strict=True)][
                ::-1
            ]
            pieces += [replace(piece, scale=joined[0].scale) for piece in joined]
            continue
        *groups, last = _UNJOINED.split(part) if style.inner else [part]
        for letters in groups:
            inner = style.inner * rng.random() ** (1 if letters[-1] in "ورزد\u200c" else 3)
            lift = rise + rng.gauss(0, style.bounce)
            pieces.append(_piece(rng, letters, style, rise=lift, gap=inner))
        pieces.append(_piece(rng, last, style, rise=rise, gap=gap))
    return pieces


def _words(rng: Random, words: list[str], style: Style, digits: str) -> list[_Piece]:
    """A line's pieces from right to left; a space in the label is a piece of its own."""
    pieces: list[_Piece] = []
    for word in words:
        if rng.random() < 0.02:
            style = replace(style, faces=[*style.faces[1::-1], *style.faces[2:]])
        if pieces:
            gap = style.space * rng.uniform(0.8, 1.25)
            gap += rng.uniform(0, 2.5) if rng.random() < 0.02 else 0
            if style.inner > 0 and rng.random() < 0.25 and pieces[-1].drawn[-1:] in "ادذرزژو":
                gap *= rng.uniform(0, 0.6)
            if not (word[0].isalpha() and pieces[-1].drawn[-1:].isalpha()) or word.isascii():
                gap = max(gap, 0.2)  # only between words can the language tell of a space
            pieces.append(_Piece("", " ", style.latin, gap=gap))
        pieces += _word(rng, word, style)
        if rng.random() < 0.025 and word[-1].isalpha() and not word.isascii():
            note = "".join(rng.choices(digits[1:], k=rng.choice((1, 1, 2))))
            note = f"({note})" if rng.random() < 0.5 else note
            scale, rise = rng.uniform(0.55, 0.85), rng.uniform(0.2, 0.5)
            pieces.append(_piece(rng, note, style, scale=scale, rise=rise))
    return pieces


def _runs(piece: _Piece) -> list[tuple[str, str]]:
    """Its stretches of one direction, from left to right. Numbers run left to right."""
    runs = [piece.drawn] if piece.direction == "ltr" else _NUMBER.split(piece.drawn)
    return [(run, "ltr" if n % 2 else piece.direction) for n, run in enumerate(runs) if run][::-1]


def _draw(pieces: list[_Piece], features: tuple[str, ...] = ()) -> tuple[Pixels, str]:
    canvas, x = np.zeros((ROWS, SIZE * 48), np.uint8), float(SIZE)
    for piece in pieces[::-1]:
        x += piece.gap * SIZE
        for dot in piece.dots:
            corners = np.rint((dot + (x, BASELINE)) * 16).astype(np.int32)
            cv2.fillConvexPoly(canvas, corners, (255,), cv2.LINE_AA, 4)
        x += 0.25 * SIZE * bool(piece.dots)
        font = piece.face.path, round(SIZE * piece.scale / letter_height(piece.face))
        for text, direction in _runs(piece):
            at = (x, BASELINE - SIZE * piece.rise)
            x += draw_text(canvas, at, text, font, direction, features)
    if x > canvas.shape[1] - SIZE:
        raise LookupError("too long")
    # Yeh's shape depends on what follows it in reading, so it is settled from right to left.
    label = "".join(by_shape(piece.label[::-1])[::-1] for piece in pieces[::-1])
    return canvas[:, : int(max(x, SIZE) + SIZE)].copy(), label


def _spares(data: Path) -> list[Face]:
    names = ("Amiri-Regular", "Scheherazade-R")
    return [face for face in arabic_faces(data / "fonts") if face.path.name.startswith(names)]


def naskh_line(rng: Random, data: Path, kind: str, held_out: bool) -> tuple[Pixels, str]:
    """Ink coverage (255 is ink), and its label from left to right.

    `kind` is fas, ara, eng, dense for early print, or cell. Raises LookupError if no face has a sign.
    """
    latin = _pick(rng, latin_faces())
    language = rng.choice(("fas", "fas", "ara")) if kind in ("dense", "cell") else kind
    known = [f for f in arabic_faces(data / "fonts", held_out) if f.persian or language == "ara"]
    if kind == "dense":
        known = [f for f in known if f.weight >= 2 and "Sans" not in f.path.name] or known
        known += [f for f in known if re.match("Amiri|Mirza|Katibeh", f.path.name)] * 3
    count = rng.choice((1, 1, 2, 3, 4, 5, 5, 6, 6, 7, 7, 8, 9, 12))
    style = Style(
        [_pick(rng, known), _pick(rng, known), *_spares(data)],
        latin,
        space=rng.choice((0.1 if language == "ara" else 0.14, 0.19, 0.22, 0.25, 0.28, 0.35, 0.5)),
        features=rng.choice(_FEATURES),
        loose=rng.random() < 0.35,
        inner=rng.choice((0, 0, 0, 0, 0.1, 0.16, 0.24)),
        kashida=rng.choice((0, 0, 0, 0, 0.3, 0.8)),
        longest=rng.choice((1, 2, 3, 8, 50 if count < 3 else 8)),
        swash=rng.random() < 0.12,
    )
    if kind == "eng":
        return _draw([_piece(rng, corpus.english(rng, rng.randint(1, 5)), style, scale=1.15)])
    if kind == "cell":  # screen faces draw the zero as a ring
        rings = [face for face in known if re.match("Noto|Vazir|Sahel|Shabnam", face.path.name)]
        faces = [_pick(rng, rings)] if rings and rng.random() < 0.3 else []
        style = replace(style, faces=faces + style.faces)
        return _draw([_piece(rng, corpus.cell(rng, language), style)])
    words = corpus.phrase(rng, data / "text", language, count, held_out)
    if kind == "dense":
        style = replace(style, space=rng.uniform(-0.08, 0.08), inner=rng.uniform(-0.2, -0.02))
        style = replace(style, bounce=0.03, kashida=0.05, longest=3, loose=False)
        words = [word for word in words if not re.search(r"[\dA-Za-z]", word)] or ["و"]
    elif rng.random() < 0.1 and style.faces[0].draws("\u064e\u0651\u0670"):
        words = [vowelled(rng, word, 0.1) for word in words]
    if kind == "fas" and not style.inner and style.space > 0.18 and rng.random() < 0.7:
        # Where spaces are even and clear, the print is to be believed and not the language.
        words, style = corpus.as_typed(rng, words), replace(style, bounce=0)
    digits = PERSIAN_DIGITS if language == "fas" else DIGITS
    return _draw(_words(rng, words, style, digits), style.features)


def nastaliq_words(rng: Random, data: Path, held_out: bool) -> list[str]:
    """Mostly verse; otherwise the prose of a title."""
    count = rng.choice((1, 2, 3, 4, 5, 6, 6, 7, 7, 8, 9, 11))
    if rng.random() < 0.55:
        return corpus.running_text(rng, data / "text/fas-verse.txt", count, held_out)
    words = corpus.phrase(rng, data / "text", "fas", count, held_out)
    return [word for word in words if not re.search("[!-~]{2}|[A-Za-z0-9¥]", word)] or ["و"]


def nastaliq_line(rng: Random, data: Path, held_out: bool) -> tuple[Pixels, str]:
    """The same as `naskh_line`. Here `held_out` is the text, and not the faces."""
    face, words = _pick(rng, nastaliq_faces(data / "fonts")), nastaliq_words(rng, data, held_out)
    style = Style(
        [face, face, *_spares(data)],
        latin_faces()[0],
        space=rng.uniform(-0.06, 0.2),
        scale=NASTALIQ_SCALE if is_nastaliq(face) else 0.85,
        inner=rng.choice((0, -0.1, 0.06)),
        bounce=rng.uniform(0, 0.06),
        kashida=rng.choice((0, 0, 0.25)) if "Iran" in face.path.name else 0,
        swash=rng.random() < 0.08,
    )
    if rng.random() < 0.45 and face.draws(whole := " ".join(words)):  # with the face's own kerning
        return _draw([_piece(rng, whole, style)])
    return _draw(_words(rng, words, style, PERSIAN_DIGITS))
