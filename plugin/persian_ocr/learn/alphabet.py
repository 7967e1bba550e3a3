"""The signs that a network writes, and which of them a new sign is most like."""

import unicodedata

from persian_ocr.text import signs, spelling

# Tesseract fixes the first three classes: the space, an unused one, and the blank.
FIXED = (" ", "Joined", "|Broken|0|1")

# Letters of Persian, Urdu, Pashto, Kurdish and Sindhi, each under the shipped sign that it is nearest.
_ALIKE = {
    "ك": "کڪګ",
    "ی": "يىېۍێۑےۓ",
    "ي": "یېێ",
    "ى": "ۍےۓ",
    "ه": "ھەہۀۂ",
    "ة": "ۃ",
    "ا": "ٱ",
    "ت": "ټٹٺٽٿ",
    "ب": "ٻڀ",
    "ح": "ځڅڃڄڇ",
    "د": "ډڈڊڌڍڏ",
    "ر": "ړږڑڕڙ",
    "س": "ښ",
    "ن": "ڼںڻ",
    "ل": "ڵ",
    "و": "ۆۇۈۋۊ",
    "گ": "ڳڱ",
    "-": "ـ۔−",
    "–": "—",
    '"': "“”",
    "'": "‘’",
    "•": "◦▪",
    "a": "α",
    "ß": "β",
    "y": "γ",
    "u": "μ",
    "e": "εəæ",
    "l": "ł",
    "%": "‰½¼¾⅓⅔⅛",
    "<": "≤",
    ">": "≥",
    "=": "≈",
    "❦": "۞",
}


def look_alike(sign: str, known: list[str]) -> str | None:
    likes = [like for like, others in _ALIKE.items() if sign in others]
    likes += [like for like in spelling.variants(sign) if like.isascii() == sign.isascii()]
    likes += [signs.lowered(sign), unicodedata.normalize("NFKD", sign)[0]]
    return next((like for like in likes if like in known), None)


def spelt(alphabet: list[str], language: str) -> list[str]:
    """The alphabet in that language's codes."""
    return list(dict.fromkeys(spelling.coded(sign, language) for sign in alphabet))
