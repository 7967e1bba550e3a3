"""The kinds of line that are drawn for training: what each says, and in which style."""

import re
from dataclasses import replace
from pathlib import Path
from random import Random

from persian_ocr.raster.geometry import Pixels
from persian_ocr.text.signs import LEADER, ORNAMENT, UNKNOWN, VERSE_END
from persian_ocr.text.spelling import without_vowels
from scripts.pages.fonts import (
    NASTALIQ_SCALE,
    arabic_faces,
    is_nastaliq,
    latin_faces,
    nastaliq_faces,
    quranic_faces,
)
from scripts.pages.ornament import vowelled
from scripts.training.data import corpus, latin, numerals
from scripts.training.data.alphabet import DIGITS, PERSIAN_DIGITS
from scripts.training.models.recogniser import office
from scripts.training.models.recogniser.typeset import (
    Piece,
    Style,
    draw,
    note_mark,
    pick_face,
    set_piece,
    set_word,
    set_words,
    spare_faces,
)

_MADINA_FORMS = ("cv01", "cv02", "cv03", "cv11", "cv12", "cv16")  # its stretched letters
_CLOSED_TANWIN = str.maketrans("\u08f0\u08f1\u08f2", "\u064b\u064c\u064d")
_FEATURES = ((),) * 6 + (("dlig",), ("dlig",), ("-liga", "-calt"), ("ss01", "ss02", "swsh"))


def _with_signs(rng: Random, words: list[str], language: str) -> list[str]:
    """Adds the symbols of a list, a form, a table of contents or an ornamented page."""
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


def _latin_line(rng: Random, data: Path, style: Style, held_out: bool) -> list[Piece]:
    kind = rng.random()
    if kind < 0.24:
        fixed = [
            face for face in latin_faces() if re.search("Mono|courier|code|Typew", face.path.name)
        ]
        face = rng.choice((rng.choice(fixed), style.latin))
        text = latin.listing(rng, held_out)
        return [Piece(text, text, face, "ltr", rng.uniform(0.8, 1.1))]
    if kind < 0.62:
        words = corpus.english_text(rng, data / "text", rng.randint(2, 7), held_out)
    else:
        words = latin.english(rng, rng.randint(1, 5)).split()
    if re.search("[^ -→≈-≥√∞]|[\u0590-\u06ff]", "".join(words)):
        raise LookupError(words)
    scale, spaced = rng.uniform(0.8, 1.1), []
    for word in words[::-1]:  # word by word, as justified text has its spaces
        space = Piece("", " ", style.latin, gap=max(style.space, 0.21) * rng.uniform(0.95, 1.1))
        spaced += [space, Piece(word, word, style.latin, "ltr", scale)]
    pieces = spaced[1:]
    if rng.random() < 0.08:  # a footnote opens with its mark, and a term ends with one
        mark = note_mark(rng, style, rng.choice(("0123456789", "0123456789", PERSIAN_DIGITS)))
        space = Piece("", " ", style.latin, gap=rng.uniform(0.15, 0.35))
        pieces = rng.choice(([*pieces, space, mark], [*pieces, space, mark], [mark, *pieces]))
    return pieces


def _form_line(rng: Random, words: list[str], style: Style, language: str) -> list[Piece]:
    """A label, and then a filled blank, a comb of boxes or a black bar."""
    digits, kind = PERSIAN_DIGITS if language == "fas" else DIGITS, rng.random()
    label, rest = words[: rng.randint(0, 2)], words[2 : rng.randint(3, 5)]
    if label and label[-1][-1].isalpha() and rng.random() < 0.6:
        label[-1] += ":"
    if kind < 0.5:
        value = rng.choice((rest, rest, [numerals.number(rng, language)]))
        field, rest = office.filled_blank(rng, value or words, style, digits), []
    elif kind < 0.78:
        number = "".join(rng.choices("00123456789", k=rng.randint(2, 10)))
        field, rest = office.comb(rng, numerals.in_script(rng, number, language), style), []
    else:
        field, rest = office.black_bar(rng, style), rest[: rng.randint(0, 3)]
    before, after = (set_words(rng, part, style, digits) for part in (label, rest))
    return office.among(rng, [before, [field], after], style)


def _technical_line(rng: Random, words: list[str], style: Style, language: str) -> list[Piece]:
    """Persian or Arabic words by turns with terms, units, formulas and signs."""
    digits, groups = PERSIAN_DIGITS if language == "fas" else DIGITS, []
    for _ in range(rng.choice((1, 2, 2, 3))):
        taken, kind = rng.choice((0, 1, 1, 2)), rng.random()
        groups.append(set_words(rng, words[:taken], style, digits))
        words = words[taken:]
        if kind < 0.12:
            groups.append([office.formula(rng, style)])
        else:
            term = UNKNOWN if kind < 0.22 else latin.term(rng)
            term = numerals.signed(rng, language) if kind > 0.82 else term
            groups.append(set_words(rng, [term], style, digits))
    return office.among(
        rng, [*groups, set_words(rng, words[: rng.randint(0, 1)], style, digits)], style
    )


def _quran_line(rng: Random, data: Path, style: Style, held_out: bool) -> tuple[Pixels, str]:
    face = pick_face(rng, quranic_faces(data / "fonts"))
    words = corpus.quran(rng, data / "text", rng.randint(2, 7), held_out)
    madina = face.path.name.startswith("DigitalKhatt")
    if not face.draws("\u08f0"):
        words = [word.translate(_CLOSED_TANWIN) for word in words]
    if not madina and rng.random() < 0.5:  # the sukun of Madina, as other faces code it
        words = [word.replace("\u0652", "\u06e1") for word in words]
    faces = [face, face, *spare_faces(data)]
    space = rng.uniform(0.03, 0.22) if madina else rng.uniform(0.12, 0.35)
    kashida = rng.choice((0, 0, 0.4)) * (not madina)
    style = Style(faces, style.latin, space, rng.uniform(0.85, 1.1), kashida=kashida, notes=0)
    features = tuple(rng.sample(_MADINA_FORMS, rng.choice((0, 0, 1, 2)))) * madina
    return draw(set_words(rng, words, style, DIGITS), features)


def naskh_line(
    rng: Random, data: Path, kind: str, held_out: bool, bookish: bool = False
) -> tuple[Pixels, str]:
    """Ink coverage (255 is ink), and its label from left to right.

    `kind` is a source of `dataset.MIX`. Raises LookupError if no face has a sign.
    A `bookish` line is in one of the commonest faces.
    """
    language = "ara" if kind in ("vowelled", "metal", "quran") else kind
    if kind in ("dense", "cell", "word", "signs", "form", "technical"):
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
        [pick_face(rng, known), pick_face(rng, known), *spare_faces(data)],
        pick_face(rng, latin_faces()),
        space=rng.choice((0.1 if language == "ara" else 0.14, 0.19, 0.22, 0.25, 0.28, 0.35, 0.5)),
        features=rng.choice(_FEATURES),
        loose=rng.random() < 0.35,
        inner=rng.choice((0, 0, 0, 0, 0.1, 0.16, 0.24)),
        kashida=rng.choice((0, 0, 0, 0, 0.3, 0.8)),
        longest=rng.choice((1, 2, 3, 8, 50 if count < 3 else 8)),
        swash=rng.random() < 0.12,
    )
    if kind == "eng":
        return draw(
            _latin_line(rng, data, style, held_out), rng.choice(((), (), ("-liga", "-kern")))
        )
    if kind == "quran":
        return _quran_line(rng, data, style, held_out)
    digits = PERSIAN_DIGITS if language == "fas" else DIGITS
    if kind == "word":
        return draw(set_word(rng, corpus.lone_word(rng, language), style), style.features)
    if kind == "vowelled":
        words = corpus.fully_vowelled(rng, data / "text", min(count, 7), held_out)
        if rng.random() < 0.2:
            for _ in range(rng.randint(1, 2)):
                verse = str(rng.randint(1, rng.choice((4, 9, 40, 286))))
                verse = verse.translate(str.maketrans("0123456789", DIGITS))
                words.insert(rng.randint(1, len(words)), VERSE_END + verse)
        return draw(set_words(rng, words, replace(style, inner=0), digits))
    if kind == "cell":  # screen faces draw the zero as a ring
        rings = [face for face in known if re.match("Noto|Vazir|Sahel|Shabnam", face.path.name)]
        faces = [pick_face(rng, rings)] if rings and rng.random() < 0.3 else []
        style = replace(style, faces=faces + style.faces)
        style = replace(style, kashida=0, space=max(style.space, 0.25), loose=False)
        return draw(set_words(rng, [corpus.cell(rng, language)], style, digits))
    if kind in ("form", "technical"):
        words = corpus.phrase(rng, data / "text", language, 7, held_out)
        style = replace(style, inner=0, kashida=0, space=max(style.space, 0.19), notes=0)
        return draw(
            (_form_line if kind == "form" else _technical_line)(rng, words, style, language)
        )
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
        # With even, clear spaces, the label follows the print even where the spacing is wrong.
        words, style = corpus.as_typed(rng, words), replace(style, bounce=0)
    return draw(set_words(rng, words, style, digits), style.features)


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
    face, words = pick_face(rng, faces), nastaliq_words(rng, data, held_out)
    style = Style(
        [face, face, *spare_faces(data)],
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
        return draw([set_piece(rng, whole, style)])
    return draw(set_words(rng, words, style, PERSIAN_DIGITS))
