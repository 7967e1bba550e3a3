"""Text in Latin letters to draw: English, addresses, references, invoices and program listings."""

import unicodedata
from random import Random

from scripts.training.numerals import number
from scripts.training.recogniser.alphabet import ACCENTED
from scripts.training.word_lists import listed

_ROMAN = ("I", "II", "II", "III", "III", "IV", "V", "VI", "VII", "VIII", "IX", "XI", "XII", "ii")
_KEYWORDS = ("if", "while", "for", "return", "int", "def", "print", "else", "var", "void", "sum")
_OPERATORS = (
    "=",
    "==",
    "+=",
    "-=",
    "!=",
    "<",
    ">",
    "<=",
    ">=",
    "+",
    "-",
    "*",
    "/",
    "%",
    "&&",
    "||",
)
_CAPITALS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"


def _address(rng: Random) -> str:
    """Of a site or a person; or a name with a sign at its edge."""
    a, b, c = (listed(rng, "en", 3).replace("'", "") for _ in range(3))
    host = f"{a}.{rng.choice(('com', 'com', 'org', 'ir', 'net', 'ac.ir', 'gov.sa', 'edu'))}"
    scheme, initials = rng.choice(("https://", "https://www.", "http://")), a[: rng.randint(1, 2)]
    return rng.choice(
        (f"{scheme}{host}", f"{scheme}{host}/{b[:2]}/{c}", f"{scheme}{host}/{b}/", f"www.{host}")
        + (f"{b}@{host}", f"{b}.{c[:3]}@{host}", f"@{a}", f"@{a}_{b}", f"#{a}", f"{a}\\{b}")
        + (f"{host}/?{b[:2]}={rng.randrange(999)}", initials.upper() + rng.choice(("++", "+", "#")))
        + (f"{scheme}{host}/{b}_{c}",)
    )


def _accented(rng: Random, word: str) -> str:
    """With one or two letters from French, German or a transliteration."""
    for _ in range(rng.choice((1, 1, 2, 3))):
        bases = {"ß": "s", "œ": "o", "ø": "o", "ı": "i", "ʿ": "a", "ʾ": "e"}
        options = [
            (base, sign)
            for sign in ACCENTED + "éééèüöäāāīšššßßêêç"
            if (base := bases.get(sign, unicodedata.normalize("NFD", sign)[0])) in word
        ]
        word = word.replace(*rng.choice(options), 1) if options else word
    return word


def initials(rng: Random) -> str:
    return "".join(rng.choices(_CAPITALS, k=rng.randint(1, 3)))


def _reference(rng: Random, word: str) -> str:
    a, b, year = rng.randrange(99), rng.randrange(400), rng.randint(1800, 2030)
    return rng.choice(
        (f"{word.title()},{rng.choice(('', ' '))}{year}:{b}", f"({year}).", f"[{a}]", f"{a}({b % 9})")
        + (f"vol. {a}", f"no. {a}", f"pp. {b}{rng.choice('-–')}{b + a}", "et al.", rng.choice(_ROMAN))
        + (rng.choice(_ROMAN), f"{initials(rng)}/{year}/{b:05}", f"{initials(rng)}{b}", initials(rng))
    )  # fmt: skip


def english(rng: Random, count: int) -> str:
    case = rng.choice([str.lower] * 4 + [str.title] * 4 + [str.upper])
    words = []
    for _ in range(count):
        word, chance = case(listed(rng, "en", 4)), rng.random()
        if chance < 0.1 and count > 1:
            word = number(rng, "eng")
        elif chance < 0.13:
            word = rng.choice(_CAPITALS) + "."
        elif chance < 0.16:
            word += rng.choice("--//@_&.=+#$") + listed(rng, "en", 3)
        elif chance < 0.25:
            word = _accented(rng, word)
        elif chance < 0.3:
            word = _address(rng)
        elif chance < 0.38:
            word = _reference(rng, word)
        elif chance < 0.44:
            opening, closing = rng.choice(("()", "()", '""', "[]", "“”", "“”", "“”", "‘’"))
            stop = rng.choice(("", "", ",", "."))
            word = rng.choice((opening + word + closing, opening + word, word + stop + closing))
        elif chance < 0.45 and count > 1:
            word = rng.choice(("-", "-", "–", "—", "&", "/", "|"))
        word = word.replace("'", rng.choice("'’"))
        words.append(word + (rng.choice(",,,..::;?!") if rng.random() < 0.15 else ""))
    return " ".join(words)


def listing(rng: Random) -> str:
    """A line of a program."""

    def term() -> str:
        name = rng.choice((*"abcijknxyz", listed(rng, "en", 6).replace("'", "")))
        index, value = rng.choice("ijkn012"), str(rng.randrange(rng.choice((2, 11, 300))))
        return rng.choice((name, name, value, value, f"{name}[{index}]", f"{name}({index})"))

    def expression() -> str:
        space = rng.choice((" ", " ", ""))
        rest = [f"{rng.choice(_OPERATORS)}{space}{term()}" for _ in range(rng.randint(1, 2))]
        return space.join([term(), *rest])

    keyword = rng.choice(_KEYWORDS)
    return rng.choice(
        (f"{keyword} ({expression()}) {{", f"{expression()};", f"{keyword} {expression()}:")
        + (f'{keyword}("{term()}", {term()});', rng.choice(("}", "}", "{", "};", "} else {")))
    )
