"""Draw one line piece by piece, so that faces, spaces and heights can vary inside it."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from random import Random
from typing import Any

import numpy as np

from persian_ocr.raster.geometry import Pixels
from persian_ocr.text.direction import mirrored
from persian_ocr.text.signs import LEADER, ORNAMENT, VERSE_END, raised
from persian_ocr.text.spelling import without_vowels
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
from scripts.training import corpus, latin, numerals
from scripts.training.recogniser import symbols
from scripts.training.recogniser.alphabet import DIGITS, PERSIAN_DIGITS, QURANIC, by_shape
from scripts.training.recogniser.glyphs import BASELINE, ROWS, SIZE, draw_text
from scripts.training.recogniser.seen import Stroke

_UNJOINED = re.compile("(?<=[اأإآدذرزژوؤ\u200c])(?=[آ-غف-يپچژگکی])")
_PIECES = re.compile(r"^([(\[«﴿]*)(.*?)([)\]»﴾،؛؟.:!]*)$")
_NUMBER = re.compile(r"(\d+(?:[.,/:،٫٬]\d+)*)")
_WESTERN = re.compile("([A-Za-z0-9](?:[!-~]*[A-Za-z0-9])?)")
_ARABIC = re.compile("[\u0600-\u06ff﴾-﷼]")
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
    hooked: bool = False  # heh is drawn as Urdu faces draw their own, with a hook under it
    toothless: float = 0  # the share of pieces whose seen is one long stroke


@dataclass(frozen=True)
class _Piece:
    drawn: str
    label: str  # left to right
    face: Face
    direction: str = "rtl"
    scale: float = 1
    rise: float = 0  # in sizes
    gap: float = 0  # in sizes, before the next piece to the left
    picture: Pixels | None = None  # of a sign that is drawn with no face
    seen: Stroke | None = None


def _pick(rng: Random, faces: list[Face]) -> Face:
    return rng.choices(faces, [face.weight for face in faces])[0]


def _piece(rng: Random, text: str, style: Style, **placing: Any) -> _Piece:
    western = not _ARABIC.search(text)
    if western and re.search(r"\w", text):
        first = style.faces[0]
        # Many faces draw Persian digits for the ASCII ones, so only those with Latin letters serve.
        whole = first.draws(text) and re.match("Amiri|Vazirmatn|DejaVu|FreeSerif", first.path.name)
        if not style.latin.draws(text):
            raise LookupError(text)
        if whole and rng.random() < 0.6:
            return _Piece(text, text, first, "ltr", **placing)
        piece = _Piece(text, text, style.latin, "ltr", **placing)
        return replace(piece, scale=piece.scale * rng.uniform(0.72, 1.1))
    face = next((face for face in [*style.faces, style.latin] if face.draws(text)), None)
    if face is None or re.search("[A-Za-z0-9]", text):
        raise LookupError(text)
    # Many faces misplace a combining hamza.
    drawn = text.replace("ه\u0654", "ۀ") if face.draws("ۀ") else text
    if style.swash and face.draws("ے") and (text == "في" or rng.random() < 0.15):
        drawn = re.sub(r"(?<=\w)[يی]$", "ے", drawn)
    drawn = re.sub("ه(?!\u0654)", "ہ", drawn) if style.hooked else drawn
    runs = _NUMBER.split(text.replace("ـ", ""))
    label = "".join([run if n % 2 else mirrored(run)[::-1] for n, run in enumerate(runs)][::-1])
    piece = _Piece(drawn, label, face, "rtl", **placing)
    if rng.random() < style.toothless and "ـ" not in text:
        length = rng.choice((0.15, 0.3, 0.5, 0.8)) * rng.uniform(0.6, 1.3)
        sag, rise = length * rng.uniform(0, 0.12), length * rng.uniform(0.1, 0.4) + 0.03
        piece = replace(piece, seen=Stroke(length, sag, rise, rng.random() < 0.15))
    return replace(piece, scale=piece.scale * style.scale)


def _symbol(rng: Random, word: str, style: Style) -> _Piece | None:
    """The piece for a word that stands for a bullet, an ornament, a verse's end or a leader."""
    if word in symbols.SHAPES:
        picture = symbols.symbol(rng, word)
    elif word == LEADER:
        picture = symbols.leader(rng, rng.choice((style.faces[0], style.faces[0], style.latin)))
    elif word.startswith(VERSE_END):
        picture = symbols.verse_end(rng, word[1:], style.faces)
    else:
        return None
    return _Piece("", word, style.latin, picture=picture)


def _figures(rng: Random, number: str, style: Style) -> list[_Piece]:
    """A number set sign by sign: on wide bodies, and maybe with another fount's separators."""
    tracking = rng.uniform(0, min(0.12, max(style.space, 0) / 2))
    spare_room = rng.choice((0, rng.uniform(0, 0.1))) * (len(number) > 4 and not number.isascii())
    spare = replace(style, faces=[rng.choice((style.latin, *style.faces)), *style.faces])
    scale, first, pieces = rng.uniform(0.7, 1.15), _piece(rng, number, style), []
    for n, sign in enumerate(number):
        narrow = sum(
            digit.isdecimal() and int(digit) < 2 for digit in number[max(n - 1, 0) : n + 1]
        )
        piece = replace(first, drawn=sign, label=sign)
        piece = piece if sign.isdecimal() else _piece(rng, sign, spare, scale=scale)
        pieces.append(replace(piece, gap=tracking + spare_room * narrow))
    return pieces[::-1]


def _note_mark(rng: Random, style: Style, digits: str) -> _Piece:
    note = rng.choice(digits[1:]) + rng.choice(("", "", rng.choice(digits)))
    note = f"({note})" if rng.random() < 0.3 else note
    scale, rise = rng.uniform(0.55, 0.8), rng.uniform(0.27, 0.52)
    piece = _piece(rng, note, style, scale=scale, rise=rise)
    return replace(piece, label=raised(piece.label))


def _word(rng: Random, word: str, style: Style) -> list[_Piece]:
    """A word's pieces, from right to left."""
    if symbol := _symbol(rng, word, style):
        return [symbol]
    word = stretched(rng, word, style.longest) if rng.random() < style.kashida else word
    match, rise, pieces = _PIECES.match(word), rng.gauss(0, style.bounce), list[_Piece]()
    assert match
    apart = style.loose or re.search("[A-Za-z0-9]", word)
    parts = [part for part in match.groups() if part] if apart else [word]
    if _ARABIC.search(word):  # each script's stretch has a face of its own
        parts = [piece for part in parts for piece in _WESTERN.split(part) if piece]
    for n, part in enumerate(parts, 1):
        gap = rng.uniform(0.03, 0.3) if style.loose and n < len(parts) else 0
        if part == ":" and rng.random() < 0.5:
            pieces.append(_Piece("", ":", style.latin, gap=gap, picture=symbols.colon(rng)))
            continue
        if part in (":", "،", ".", "؛") and rng.random() < 0.5:  # from another fount
            scale, lift = rng.uniform(0.7, 1.3), rng.uniform(-0.04, 0.12)
            spare = replace(style, faces=rng.sample(style.faces, len(style.faces)))
            pieces.append(_piece(rng, part, spare, scale=scale, rise=lift, gap=gap))
            continue
        if _NUMBER.fullmatch(part) and rng.random() < 0.35:
            pieces += _figures(rng, part, style)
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
            pieces.append(_Piece("", " ", style.latin, gap=gap))
        pieces += _word(rng, word, style)
        if rng.random() < 0.03 and not word[-1].isdecimal() and pieces[-1].picture is None:
            if rng.random() < 0.3:
                pieces[-1] = replace(pieces[-1], gap=0)
            pieces.append(_note_mark(rng, style, rng.choice((digits, digits, "0123456789"))))
            if rng.random() < 0.2 and word[-1].isalpha():
                pieces.append(_piece(rng, rng.choice("،."), style))
    return pieces


def _runs(piece: _Piece) -> list[tuple[str, str]]:
    """Its stretches of one direction, from left to right. Numbers run left to right."""
    runs = [piece.drawn] if piece.direction == "ltr" else _NUMBER.split(piece.drawn)
    return [(run, "ltr" if n % 2 else piece.direction) for n, run in enumerate(runs) if run][::-1]


def _draw(pieces: list[_Piece], features: tuple[str, ...] = ()) -> tuple[Pixels, str]:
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


def _spares(data: Path) -> list[Face]:
    names = ("Amiri-Regular", "Scheherazade-R")
    return [face for face in arabic_faces(data / "fonts") if face.path.name.startswith(names)]


def _as_in_the_quran(rng: Random, word: str) -> str:
    """With the joining alef, and now and then a sign for the reciter."""
    word = re.sub("^ا(?=ل|.\u0652)", "ٱ", word)
    if rng.random() < 0.4:
        word = word.replace("\u0652", "\u06e1")
    if re.search("ه[\u064f\u0650]$", word) and rng.random() < 0.7:
        return word + ("\u06e5" if word[-1] == "\u064f" else "\u06e6")
    if word[-1] in "ىي" and rng.random() < 0.4:
        return word[:-1] + "ى\u0653"
    return word + rng.choice(QURANIC[1:-2]) * (rng.random() < 0.06)


def _with_signs(rng: Random, words: list[str], language: str) -> list[str]:
    """As a list, a form, a table of contents or an ornamented page has them."""
    kind, words = rng.random(), words[:5]
    if kind < 0.08:
        return [numerals.item_number(rng, language), *words[:3]]
    if kind < 0.24:
        return [rng.choice("•••◦◦▪▪◄◄✓✓"), *words]
    if kind < 0.62:
        page = numerals.in_script(
            rng, str(rng.choice((rng.randrange(1, 400), 10 * rng.randrange(1, 40)))), language
        )
        other = numerals.number(rng, language)
        ends: tuple[list[str], ...] = (
            [page],
            [page],
            [page],
            [other],
            [],
            words[3:],
            [*words[3:4], LEADER],
        )
        opening = rng.choice((words[:3], words[:2], words[:1], [*words[:1], other], []))
        return [*opening, LEADER, *rng.choice(ends)]
    if kind > 0.96:
        return [ORNAMENT] * rng.randint(1, 8)
    for _ in range(rng.randint(1, 3)):
        sign = rng.choice("☐☐☐☒☒☑✓") if kind < 0.83 else ORNAMENT
        words.insert(rng.randint(0, len(words)), sign)
    return words[: rng.choice((1, 9, 9, 9, 9, 9))]


def _latin_line(rng: Random, style: Style) -> list[_Piece]:
    if rng.random() < 0.12:
        fixed = [face for face in latin_faces() if re.search("Mono|courier|code", face.path.name)]
        text = latin.listing(rng)
        return [_Piece(text, text, rng.choice([*fixed, style.latin]), "ltr", rng.uniform(0.8, 1.1))]
    pieces = [_piece(rng, latin.english(rng, rng.randint(1, 5)), style, scale=1.05)]
    if rng.random() < 0.12:  # a footnote opens with its mark, and a term ends with one
        mark = _note_mark(rng, style, rng.choice(("0123456789", "0123456789", PERSIAN_DIGITS)))
        space = _Piece("", " ", style.latin, gap=rng.uniform(0.15, 0.35))
        pieces = rng.choice(([*pieces, space, mark], [*pieces, space, mark], [mark, *pieces]))
    return pieces


def naskh_line(
    rng: Random, data: Path, kind: str, held_out: bool, bookish: bool = False
) -> tuple[Pixels, str]:
    """Ink coverage (255 is ink), and its label from left to right.

    `kind` is fas, ara, eng, dense for early print, metal for its ligatures, cell, word, signs or
    vowelled. Raises LookupError if no face has a sign. A `bookish` line is in one of the commonest faces.
    """
    language = "ara" if kind in ("vowelled", "metal") else kind
    if kind in ("dense", "cell", "word", "signs"):
        language = rng.choice(("fas", "fas", "fas", "ara", "ara"))
    known = [f for f in arabic_faces(data / "fonts", held_out) if f.persian or language == "ara"]
    if bookish:  # Amiri's ligatures hide the most
        known = [f for f in known if f.weight >= 6] or known
        known += [f for f in known if f.path.name == "Amiri-Regular.ttf"] * 5
    if kind == "dense":
        known = [f for f in known if f.weight >= 2 and "Sans" not in f.path.name] or known
        known += [f for f in known if re.match("Amiri|Mirza|Katibeh", f.path.name)] * 3
    if kind == "metal":  # few faces stack their letters
        known = [
            f for f in known if re.match("Amiri-(Regular|Bold)\\.|Mirza|Katibeh", f.path.name)
        ] or known
    if kind == "cell" or rng.random() < 0.1:  # its stop stands nearly as high as its zero
        known += [f for f in known if re.match("Amiri-(Regular|Bold)\\.", f.path.name)] * 2
    if kind == "vowelled":
        known += [f for f in known if re.match("(?i)Amiri|Scheherazade|Noto.?Naskh", f.path.name)]
    count = rng.choice((1, 1, 2, 3, 4, 5, 5, 6, 6, 7, 7, 8, 9, 12))
    style = Style(
        [_pick(rng, known), _pick(rng, known), *_spares(data)],
        _pick(rng, latin_faces()),
        space=rng.choice((0.1 if language == "ara" else 0.14, 0.19, 0.22, 0.25, 0.28, 0.35, 0.5)),
        features=rng.choice(_FEATURES),
        loose=rng.random() < 0.35,
        inner=rng.choice((0, 0, 0, 0, 0.1, 0.16, 0.24)),
        kashida=rng.choice((0, 0, 0, 0, 0.3, 0.8)),
        longest=rng.choice((1, 2, 3, 8, 50 if count < 3 else 8)),
        swash=rng.random() < 0.12,
    )
    if kind == "eng":
        return _draw(_latin_line(rng, style))
    digits = PERSIAN_DIGITS if language == "fas" else DIGITS
    if kind == "word":
        return _draw(_word(rng, corpus.lone_word(rng, language), style), style.features)
    if kind == "vowelled":
        words = corpus.fully_vowelled(rng, data / "text", min(count, 7), held_out)
        if rng.random() < 0.5:
            words = [_as_in_the_quran(rng, word) for word in words]
            for _ in range(rng.randint(1, 2)):
                verse = str(rng.randint(1, rng.choice((4, 9, 40, 286))))
                verse = verse.translate(str.maketrans("0123456789", DIGITS))
                words.insert(rng.randint(1, len(words)), VERSE_END + verse)
        return _draw(_words(rng, words, replace(style, inner=0), digits))
    if kind == "cell":  # screen faces draw the zero as a ring
        rings = [face for face in known if re.match("Noto|Vazir|Sahel|Shabnam", face.path.name)]
        faces = [_pick(rng, rings)] if rings and rng.random() < 0.3 else []
        style = replace(style, faces=faces + style.faces)
        style = replace(style, kashida=0, space=max(style.space, 0.25), loose=False)
        return _draw(_words(rng, [corpus.cell(rng, language)], style, digits))
    words = corpus.phrase(rng, data / "text", language, count, held_out)
    if kind == "signs":
        words = _with_signs(rng, words, language)
    elif kind == "metal":
        words, style = (
            corpus.stacked(rng, words),
            replace(style, features=rng.choice(((), ("dlig",)))),
        )
    elif kind == "dense":
        style = replace(style, space=rng.uniform(-0.08, 0.08), inner=rng.uniform(-0.2, -0.02))
        style = replace(style, bounce=0.03, kashida=0.05, longest=3, loose=False)
        words = [word for word in words if not re.search(r"[\dA-Za-z]", word)] or ["و"]
    elif rng.random() < (0.2 if bookish else 0.1) and style.faces[0].draws("\u064e\u0651\u0670"):
        words = [vowelled(rng, word, 0.1) for word in words]
    if kind == "fas" and not style.inner and style.space > 0.18 and rng.random() < 0.7:
        # Where spaces are even and clear, the print is to be believed and not the language.
        words, style = corpus.as_typed(rng, words), replace(style, bounce=0)
    return _draw(_words(rng, words, style, digits), style.features)


def nastaliq_words(rng: Random, data: Path, held_out: bool) -> list[str]:
    """Verse, Persian prose, and some Arabic."""
    count = rng.choice((1, 2, 3, 4, 5, 6, 6, 7, 7, 8, 9, 11))
    if rng.random() < 0.35:
        return corpus.running_text(rng, data / "text/fas-verse.txt", count, held_out)
    words = corpus.phrase(rng, data / "text", rng.choice(("fas", "fas", "ara")), count, held_out)
    words = [without_vowels(word) if rng.random() < 0.9 else word for word in words]
    return [word for word in words if word and not re.search("[!-~]{2}|[A-Za-z0-9¥]", word)] or [
        "و"
    ]


def nastaliq_line(
    rng: Random, data: Path, held_out: bool, only_nastaliq: bool = False
) -> tuple[Pixels, str]:
    """The same as `naskh_line`. Here `held_out` is the text, and not the faces."""
    faces = [f for f in nastaliq_faces(data / "fonts") if is_nastaliq(f) or not only_nastaliq]
    face, words = _pick(rng, faces), nastaliq_words(rng, data, held_out)
    style = Style(
        [face, face, *_spares(data)],
        latin_faces()[0],
        space=rng.uniform(-0.06, rng.choice((0.15, 0.2, 0.5))),
        scale=(0.95 if "Mehr" in face.path.name else NASTALIQ_SCALE) if is_nastaliq(face) else 0.85,
        inner=rng.choice((0, 0, -0.1, 0.06, 0.15, 0.3)),  # metal type stands apart
        bounce=rng.uniform(0, 0.06),
        kashida=rng.choice((0, 0, 0.25)) if "Iran" in face.path.name else 0,
        longest=1,
        swash=rng.random() < 0.12,
        hooked=is_nastaliq(face) and "Iran" not in face.path.name and rng.random() < 0.7,
        toothless=rng.choice((0, 0.3, 0.6, 0.9)) * is_nastaliq(face),
    )
    if "Iran" in face.path.name and rng.random() < 0.3:  # a tatweel draws out seen, teeth and all
        seen = re.compile("(?<=[سش])(?=[آ-غف-يپچژگکی])")
        words = [seen.sub("ـ", word, 1) if rng.random() < 0.7 else word for word in words]
    if rng.random() < 0.02:
        words = [ORNAMENT, f"({words[0]})", ORNAMENT]
    elif rng.random() < 0.08:
        words.insert(rng.randint(0, len(words)), ORNAMENT)
    elif rng.random() < 0.4 and face.draws(whole := " ".join(words)):  # with the face's own kerning
        return _draw([_piece(rng, whole, style)])
    return _draw(_words(rng, words, style, PERSIAN_DIGITS))
