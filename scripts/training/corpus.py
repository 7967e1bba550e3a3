"""Running text to draw: prose, rare words, numbers, dates, references and English."""

import re
from functools import cache
from pathlib import Path
from random import Random

import wordfreq

from scripts.training.recogniser.alphabet import DIGITS, HALF_SPACE, PERSIAN_DIGITS, tidy, writable

_PREFIX = re.compile(r"(?<!\S)(ن?می|بی) (?=[آ-ی]{2})")
_SUFFIX = re.compile(
    r"(?<=[آ-ی]{2}) (ها|های|هایی|ها[یي](?:ش|م|ت|شان|مان|تان)|تر|تری|ترین)(?![آ-ی])"
)
_AFTER_HEH = re.compile(r"(?<=[آ-ی]ه) (ای|اند|ام|ایم|اید|اش)(?![آ-ی])")
_CODES = {
    "fas": str.maketrans("يىك" + DIGITS, "ییک" + PERSIAN_DIGITS),
    "ara": str.maketrans("یک" + PERSIAN_DIGITS, "يك" + DIGITS),
}
_BRACKETS = ("()", "()", "«»", "«»", "[]", '""', "()", "«»", "[]", "{}", "<>", "''", "﴿﴾")


def restore_half_spaces(text: str) -> str:
    text = _PREFIX.sub(rf"\1{HALF_SPACE}", text)
    return _AFTER_HEH.sub(rf"{HALF_SPACE}\1", _SUFFIX.sub(rf"{HALF_SPACE}\1", text))


@cache
def _prose(folder: Path, language: str, held_out: bool) -> list[str]:
    """Words in running order. Every fiftieth paragraph is kept for validation."""
    words: list[str] = []
    for path in sorted(folder.glob(f"{language}-*.txt")):
        for n, line in enumerate(path.read_text(encoding="utf-8").splitlines()):
            if (n % 50 == 0) == held_out:
                line = line.translate(_CODES[language])
                words += tidy(restore_half_spaces(line) if language == "fas" else line).split()
    return [word for word in words if writable(word)]


@cache
def _word_list(language: str) -> list[str]:
    pattern = "[a-z']+" if language == "en" else f"[ء-غف-يپچژگکی{HALF_SPACE}]+"
    words = (tidy(word) for word in wordfreq.top_n_list(language, 60000))
    return [word for word in words if re.fullmatch(pattern, word)]


def _listed(rng: Random, language: str, bias: float) -> str:
    words = _word_list(language)
    return words[int(len(words) * rng.random() ** bias)]


def number(rng: Random, language: str) -> str:
    def n() -> int:
        return rng.randrange(10 ** rng.choice((1, 1, 2, 2, 3, 3, 4)))

    year, month, day = rng.randint(1200, 2030), rng.randint(1, 12), rng.randint(1, 31)
    text = rng.choice(
        [f"{n()}"] * 8
        + [f"{year}", f"{year}/{month}/{day}", f"{year}/{month:02}/{day:02}", f"{n()}/{n()}"]
        + [f"{n()}-{n()}", f"{n()}٫{n() % 100}", f"{n()}.{n() % 100}", f"{n()}٪", f"{n()}%"]
        + [f"{n() % 100}٫{n() % 10}٪", f"{n()}٬{n() % 1000:03}", f"{n()},{n() % 1000:03}"]
        + [f"{month}:{day:02}", f"({n()})", f"{n()}-", f"{n()}.", f"[{n()}]", f"{n()}،"]
    )
    if language == "eng" or rng.random() < 0.15:
        return text.translate(str.maketrans("٫٬٪،", ".,%,"))
    return text.translate(
        str.maketrans("0123456789", PERSIAN_DIGITS if language == "fas" else DIGITS)
    )


def english(rng: Random, count: int) -> str:
    case = rng.choice([str.lower] * 4 + [str.title] * 4 + [str.upper])
    words = []
    for _ in range(count):
        word, chance = case(_listed(rng, "en", 4)), rng.random()
        if chance < 0.08 and count > 1:
            word = number(rng, "eng")
        elif chance < 0.12:
            word = rng.choice("ABCDEFGHIJKLMNOPQRSTUVWXYZ") + "."
        elif chance < 0.15:
            word += rng.choice("-/@_&.=+#$") + _listed(rng, "en", 3)
        elif chance < 0.18:
            plain, accented = rng.choice(("eé", "eé", "eè", "aà", "uü", "oö", "cç"))
            word = word.replace(plain, accented, 1)
        elif chance < 0.22:
            word = word.join(rng.choice(("()", "()", '""', "[]")))
        words.append(word + (rng.choice(",,,..:;?!") if rng.random() < 0.15 else ""))
    return " ".join(words)


def phrase(
    rng: Random, folder: Path, language: str, count: int, held_out: bool = False
) -> list[str]:
    """`count` pieces in logical order: each is a word, a number, or a whole English phrase."""
    if rng.random() < 0.33:
        words = [_listed(rng, language[:2], 2.2).translate(_CODES[language]) for _ in range(count)]
    else:
        prose = _prose(folder, language, held_out)
        start = rng.randrange(len(prose) - count)
        words = prose[start : start + count]
    numbers = rng.choice((0.02,) * 10 + (0.2, 0.7))
    for i, word in enumerate(words):
        chance = rng.random()
        if rng.random() < numbers or (count == 1 and chance > 0.6):
            word = number(rng, language)
        elif chance < 0.012:
            word = english(rng, rng.randint(1, 3))
        elif chance < 0.024:
            word = rng.choice([*"---–*=+×/•", "...", "***"])
        elif chance < 0.03:
            word = rng.choice(
                ("ﷺ", "ﷺ", "الله", "(ص)", "(ع)", "ص", "ج", "ه", "م")
                if language == "ara"
                else ("(ص)", "(ع)", "ص", "ج", "ق", "ش", "الله")
            )
        elif chance < 0.1 and language == "fas" and re.search("[^ا]ه$", word):
            word += "\u0654"
        if i == 0 and count > 2 and rng.random() < 0.02:
            word = "•"
        if rng.random() < 0.02 and word[-1].isalnum():
            word = word.join(rng.choice(_BRACKETS))
        if rng.random() < 0.04 and word[-1] not in "،.:؛؟!,;?":
            word += rng.choice("،،،...::؛؟!")
        words[i] = word
    return words
