"""Which language a page is in, and the codes that go with it.

Persian and Arabic draw yeh, kaf and most digits alike but encode them differently, and a search
for one code does not find the other. So a page gets one language's codes throughout.
"""

import re
import unicodedata
from functools import lru_cache

from persian_ocr.text import letters
from persian_ocr.text.direction import unit_last

_ARABIC_DIGITS, _PERSIAN_DIGITS = "٠١٢٣٤٥٦٧٨٩", "۰۱۲۳۴۵۶۷۸۹"
_DIGITS = {"ascii": "0123456789", "persian": _PERSIAN_DIGITS, "arabic": _ARABIC_DIGITS}
_PAIRS = ("()", "[]", "{}", "«»", "<>", "≤≥")  # each is drawn as the other in a right-to-left line
_CODES = {
    "fas": str.maketrans("يىك" + _ARABIC_DIGITS, "ییک" + _PERSIAN_DIGITS),
    "ara": str.maketrans("یک" + _PERSIAN_DIGITS, "يك" + _ARABIC_DIGITS),
}
_INVISIBLE = re.compile(
    "[\x00-\x1f\x7f\u061c\u0640\u200b\u200d-\u200f\u202a-\u202e\u2066-\u2069\ufeff\ufffe\uffff]"
)
# The Qur'an's spelling sets a hamza or a small yeh on a stroke of its own. Any other is no text.
_KASHIDA = re.compile("ـ(?![\u064b-\u0652]*[\u0654\u06e7])")
# Many faces draw the two thousands separators alike. All of a number's take the code of its first.
_GROUPED = re.compile(r"(?<!\d)\d{1,3}([,٬])\d{3}(?:[,٬]\d{3})+(?!\d)")
_VOWELS = re.compile("[\u064b-\u0653\u0670\u06d6-\u06dc\u06df-\u06e8\u06ea-\u06ed]|ـ(?=\\W*\u06e7)")
_SAMPLE = 150  # words: enough to tell a page's language by
# Evidence for Arabic, in nats, from shapes that the letter model ignores. A dotted final yeh is
# weak evidence, as some old Persian fonts have it too.
_SHAPES = (
    (re.compile("ي$"), 2),
    (re.compile("[ىی]$"), -1),
    (re.compile("[أإ]"), 1.5),
    (re.compile("[پچژگ]"), -3),
)
_MOST = 5  # nats: the most evidence from one word, since a foreign name is odd in both languages
_ARABIC_PRIOR = -1  # nats: words that both languages have are taken for Persian


def visible(text: str) -> str:
    """Without direction marks, kashida and control codes."""
    return _INVISIBLE.sub("", text)


@lru_cache(4096)
def _evidence(word: str) -> float:
    """The log odds, in nats, that the word is Arabic rather than Persian."""
    persian, arabic = (letters.model(language).cost(word + " ") for language in letters.LANGUAGES)
    shapes = sum(weight * len(pattern.findall(word)) for pattern, weight in _SHAPES)
    return min(max(persian - arabic, -_MOST), _MOST) + shapes


def detect(text: str) -> str:
    """Persian, unless the letters are likelier in Arabic."""
    words = re.findall("[ء-غف-يپ-ۓ\u200c]+", without_vowels(text))
    evidence = sum(map(_evidence, words[:: len(words) // _SAMPLE + 1]))
    return "ara" if evidence + _ARABIC_PRIOR > 0 else "fas"


def coded(text: str, language: str) -> str:
    """With that language's codes for yeh, kaf and the Arabic-script digits."""
    return text.translate(_CODES.get(language, {}))


@lru_cache(4096)
def spell(word: str, language: str) -> str:
    """The word in that language's codes. The rial's ligature is spelt out, so that search finds it."""
    word = _KASHIDA.sub("", word.replace("﷼", "ریال"))
    word = re.sub("μ(?=[A-Za-zΩ])", "µ", word)  # before a unit, mu is the micro sign
    word = _GROUPED.sub(lambda number: re.sub("[,٬]", number[1], number[0]), word)
    word = re.sub("\u200c+", "\u200c", coded(word, language))
    word = re.sub(r"(?<![\w\u064b-\u0654])\u200c|\u200c(?!\w)", "", word)
    # A letter has one vowel. NFC puts tanwin first, which the network also takes for a plain one.
    return unit_last(
        re.sub("([\u064b-\u0650])[\u064b-\u0650]+", r"\1", unicodedata.normalize("NFC", word))
    )


def with_digits(word: str, form: str) -> str:
    """In ascii, persian or arabic. The digits of an address or a Latin word stay as they are."""
    if form == "ascii":
        word = re.sub(r"(?<=\d)[٫٬](?=\d)", lambda match: ".,"[match[0] == "٬"], word)
    elif re.search("[A-Za-z]", word):
        return word
    return re.sub(r"\d", lambda match: _DIGITS[form][int(match[0])], word)


def without_vowels(word: str) -> str:
    """Removes vowel marks and the Qur'an's recitation signs.

    Hamza stays, as it is part of the spelling.
    """
    return _VOWELS.sub("", word).replace("ٱ", "ا")


def variants(signs: str) -> dict[str, str]:
    """Each code under which one of the signs may be read, and the sign that it then stands for."""
    families = [*map("".join, zip(*_DIGITS.values(), strict=True)), "یيى", "کك", *_PAIRS]
    found = {
        code: sign for sign in signs for family in families if sign in family for code in family
    }
    return found | {sign: sign for sign in signs}
