"""Running text to draw: prose and rare words, with numbers, signs and English among them."""

import html
import re
from functools import cache
from pathlib import Path
from random import Random

from scripts.training.data.alphabet import (
    DIGITS,
    HALF_SPACE,
    MARKS,
    PERSIAN_DIGITS,
    tidy,
    writable,
)
from scripts.training.data.latin import english, initials
from scripts.training.data.numerals import UNITS, in_script, item_number, number, signed
from scripts.training.data.split import TESTED_SURAS, is_held_out
from scripts.training.data.word_lists import listed, word_list

_PREFIX = re.compile(r"(?<!\S)(ن?می|بی) (?=[آ-ی]{2})")
_SUFFIX = re.compile(
    r"(?<=[آ-ی]{2}) (ها|های|هایی|ها[یي](?:ش|م|ت|شان|مان|تان)|تر|تری|ترین)(?![آ-ی])"
)
_AFTER_HEH = re.compile(r"(?<=[آ-ی]ه) (ای|اند|ام|ایم|اید|اش)(?![آ-ی])")
_CODES = {
    "fas": str.maketrans("يىك" + DIGITS, "ییک" + PERSIAN_DIGITS),
    "ara": str.maketrans("یک" + PERSIAN_DIGITS, "يك" + DIGITS),
}
# The share of running text that each file gives.
TEXTS = {
    "fas": {"prose": 50, "verse": 22, "news": 15, "essays": 7, "sentences": 6},
    "ara": {"books": 62, "vowelled": 38},
}
QURAN = "ara-quran-uthmani.txt"
_BRACKETS = (
    "()",
    "()",
    "«»",
    "«»",
    "[]",
    '""',
    "()",
    "«»",
    "[]",
    "{}",
    "<>",
    "''",
    "﴿﴾",
    "”“",
    "“”",
)


_ALIKE = {  # letters that differ only in their dots
    "fas": ("بپتثنی", "جچحخ", "دذ", "رزژ", "سش", "صض", "طظ", "عغ", "فق"),
    "ara": ("بتثني", "جحخ", "دذ", "رز", "سش", "صض", "طظ", "عغ", "فق"),
}
_STACKED = re.compile("[بتثنيفقلمسصكجحخع][جحخ]|لم[جحخه]|[بتنيفكل]م|لل")


def restore_half_spaces(text: str) -> str:
    text = _PREFIX.sub(rf"\1{HALF_SPACE}", text)
    return _AFTER_HEH.sub(rf"{HALF_SPACE}\1", _SUFFIX.sub(rf"{HALF_SPACE}\1", text))


def text_files(folder: Path, language: str) -> list[Path]:
    return [folder / f"{language}-{name}.txt" for name in TEXTS[language]]


@cache
def paragraphs(path: Path, held_out: bool = False) -> list[str]:
    """A file's text in standard spelling."""
    language, lines = path.name[:3], html.unescape(path.read_text(encoding="utf-8")).splitlines()
    codes = _CODES.get(language, {})
    chosen = (
        s.translate(codes) for n, s in enumerate(lines) if is_held_out("paragraph", n) == held_out
    )
    return [tidy(restore_half_spaces(line) if language == "fas" else line) for line in chosen]


@cache
def _prose(path: Path, held_out: bool) -> list[str]:
    words = " ".join(paragraphs(path, held_out)).split()
    usable = {word for word in set(words) if writable(word)}
    return [word for word in words if word in usable]


def running_text(rng: Random, path: Path, count: int, held_out: bool = False) -> list[str]:
    prose = _prose(path, held_out)
    start = rng.randrange(len(prose) - count)
    return prose[start : start + count]


def english_text(rng: Random, folder: Path, count: int, held_out: bool) -> list[str]:
    """Prose, or a part of a bibliography."""
    words = running_text(
        rng, folder / f"eng-{rng.choice(('web', 'references'))}.txt", count, held_out
    )
    return [word.replace("'", "’") for word in words] if rng.random() < 0.4 else words


def suras(folder: Path, held_out: bool) -> list[str]:
    texts = re.split("^س\\Wور\\Wة\\W ", (folder / QURAN).read_text(encoding="utf-8"), flags=re.M)
    return [
        s
        for n, s in enumerate(texts)
        if n not in TESTED_SURAS and is_held_out("sura", n) == held_out
    ]


@cache
def _quran(folder: Path, held_out: bool) -> list[str]:
    """Returns the Qur'an's words. They bypass `tidy`, which would change their spelling."""
    words = " ".join(suras(folder, held_out)).replace("۞", "۞ ").split()
    return [word for word in words if writable(word)]


def quran(rng: Random, folder: Path, count: int, held_out: bool) -> list[str]:
    words = _quran(folder, held_out)
    start = rng.randrange(len(words) - count)
    return words[start : start + count]


def vocabulary(folder: Path) -> set[str]:
    """The Persian and Arabic words of the texts, and the commoner ones of the word lists."""
    text = " ".join(
        line for name in TEXTS for path in text_files(folder, name) for line in paragraphs(path)
    )
    common = [*word_list("fa")[:30000], *word_list("ar")[:30000]]
    return {*re.findall(f"[ء-ۓ{HALF_SPACE}]+", text), *common}


def _with_fewer_marks(rng: Random, words: list[str]) -> list[str]:
    """Drops vowel marks as printers do: none, some, or all but tanwin and shadda."""
    share = rng.choice((0, 0, 0.1, 0.3, 0.6, 0.85, 1, 1))
    spared = "\u064b\u0651" if rng.random() < 0.7 else ""
    return [
        "".join(s for s in word if s not in MARKS or s in spared or rng.random() < share)
        for word in words
    ]


@cache
def _with_tanwin(folder: Path) -> dict[str, str]:
    """Maps the bare spelling of each word that ends in tanwin to its spelling with it."""
    text = " ".join(paragraphs(folder / "ara-vowelled.txt"))
    bare = re.sub(f"[{MARKS[1:]}]", "", text)
    return {word.replace("\u064b", ""): word for word in re.findall(r"\w{2,}\u064bا\b", bare)}


def cell(rng: Random, language: str) -> str:
    """Returns a short text that stands alone, such as a table cell or a page number."""
    digits = rng.choices((PERSIAN_DIGITS if language == "fas" else DIGITS, "0123456789"), (5, 1))[0]
    figures = "".join(rng.choices(digits, k=rng.randint(1, 3)))
    letter = rng.choice(("الف", *"ابجدهوزحطمنسعصرت", "-", "*", "+"))
    if rng.random() < 0.14:
        return signed(rng, language)
    if rng.random() < 0.5:
        return " ".join(number(rng, language) for _ in range(rng.choice((1, 1, 1, 2))))
    return rng.choice(
        (digits[0], digits[0], figures[0], figures, figures, letter, letter, figures + "°")
    )


def as_typed(rng: Random, words: list[str]) -> list[str]:
    """Imitates careless typing: missing spaces, and spaces confused with half-spaces."""
    text, share = " ".join(words), rng.choice((0.15, 0.3, 0.6))
    for pattern, other, chance in (
        (r"(?<=[ادذرزژو،.:]) (?=[آ-غف-يپچژگکی])", "", share * 0.6),
        (HALF_SPACE, " ", share * 1.4),
        (r"(?<=[ب-خس-غف-هيپچگکی]) (?=[آ-غف-يپچژگکی])", HALF_SPACE, share * 0.15),
    ):
        first, *rest = re.split(f"({pattern})", text)
        pairs = zip(rest[::2], rest[1::2], strict=True)
        text = first + "".join((other if rng.random() < chance else a) + b for a, b in pairs)
    return text.split()


def fully_vowelled(rng: Random, folder: Path, count: int, held_out: bool) -> list[str]:
    return running_text(rng, folder / "ara-vowelled.txt", count, held_out)


def lone_word(rng: Random, language: str) -> str:
    return listed(rng, language[:2], 3).translate(_CODES[language])


@cache
def _stacked_words() -> list[str]:
    return [word for word in word_list("ar") if _STACKED.search(word)]


def stacked(rng: Random, words: list[str]) -> list[str]:
    """Replaces about half the words with ones that have rare stacked ligatures."""
    rich = _stacked_words()
    return [
        rich[int(len(rich) * rng.random() ** 2)] if rng.random() < 0.5 else word for word in words
    ]


def _redotted(rng: Random, word: str, language: str) -> str:
    """Changes one letter's dots, so that the network must read dots and not guess the word."""
    at = rng.randrange(max(len(word) - 1, 1))
    alike = next((group for group in _ALIKE[language] if word[at] in group), word[at])
    return word[:at] + rng.choice(alike) + word[at + 1 :]


def _set_close(rng: Random, words: list[str]) -> list[str]:
    """Removes the space between some numbers and their neighbouring words."""
    text = re.sub(
        r"(?<=[آ-غف-يپچژگکی]) (?=\d+(?: |$))|(?<=\d) (?=[آ-غف-يپچژگکی]{2})",
        lambda _: rng.choice(("", "", " ")),
        " ".join(word.replace(" ", "\0") for word in words),
    )
    return [word.replace("\0", " ") for word in text.split(" ")]


def phrase(
    rng: Random, folder: Path, language: str, count: int, held_out: bool = False
) -> list[str]:
    """`count` pieces in logical order: each is a word, a number, or a whole English phrase."""
    if rng.random() < 0.2:
        words = [listed(rng, language[:2], 2.2).translate(_CODES[language]) for _ in range(count)]
    else:
        [name] = rng.choices(list(TEXTS[language]), list(TEXTS[language].values()))
        words = running_text(rng, folder / f"{language}-{name}.txt", count, held_out)
        words = _with_fewer_marks(rng, words) if name == "vowelled" else words
        if name == "books" and rng.random() < 0.7:  # that text has lost its tanwin
            known = _with_tanwin(folder)
            words = [known.get(word, word) for word in words]
            if rng.random() < 0.3:
                words[rng.randrange(len(words))] = rng.choice(list(known.values()))
    words = ["﷼" if word in ("ریال", "ريال") else word for word in words]  # many faces join it
    if rng.random() < (0.3 if language == "ara" else 1):  # tanwin over the alef, and not before it
        words = [word.replace("\u064bا", "ا\u064b") for word in words]
    numbers = rng.choice((0.02,) * 8 + (0.2, 0.2, 0.6))
    for i, word in enumerate(words):
        chance = rng.random()
        if rng.random() < numbers or (count == 1 and chance > 0.6):
            word = number(rng, language)
        elif chance < 0.022:
            word = english(rng, rng.randint(1, 3))
        elif chance < 0.04:
            word = rng.choice([*"----–—*=+×///||1117", *UNITS, "...", "***", *"﷼" * 6])
        elif chance < 0.046:
            word = rng.choice(
                ("ﷺ", "ﷺ", "الله", "(ص)", "(ع)", "ص", "ج", "ه", "م")
                if language == "ara"
                else ("(ص)", "(ع)", "ص", "ج", "ق", "ش", "الله")
            )
        elif chance < 0.054:
            word += rng.choice(("/", "/", "/", "-", "،", ":")) + rng.choice((*words, ""))
        elif chance < 0.057:  # an account's number, or a symbol with its index
            word = number(rng, language).split()[0].strip(".-()") + initials(rng)
        elif chance < 0.12 and language == "fas" and re.search("[^ا]ه$", word):
            word += "\u0654"
        elif chance > 0.92 and word.isalpha():
            word = _redotted(rng, word, language)
        if i == 0 and count > 2 and rng.random() < 0.07:
            word = item_number(rng, language)
        if rng.random() < 0.02 and word[-1].isalnum():
            word = word.join(rng.choice(_BRACKETS))
        if rng.random() < 0.05 and word[-1] not in "،.:؛؟!,;?":
            word += rng.choice("،،،...::::؛؟!")
        words[i] = word
    if count > 2 and rng.random() < 0.05:
        words[rng.randrange(count)] = in_script(
            rng, str(rng.randrange(10 ** rng.randint(1, 3))), language
        )
        return _set_close(rng, words)
    return _set_close(rng, words) if rng.random() < 0.15 else words
