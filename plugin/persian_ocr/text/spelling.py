"""Which language a page is in, and the codes that go with it.

Persian and Arabic draw yeh, kaf and most digits alike but encode them differently, and a search
for one code does not find the other. So a page gets one language's codes throughout.
"""

import re
import unicodedata

from persian_ocr.text.direction import percent_last

_ARABIC_DIGITS, _PERSIAN_DIGITS = "٠١٢٣٤٥٦٧٨٩", "۰۱۲۳۴۵۶۷۸۹"
_CODES = {
    "fas": str.maketrans("يىك" + _ARABIC_DIGITS, "ییک" + _PERSIAN_DIGITS),
    "ara": str.maketrans("یک" + _PERSIAN_DIGITS, "يك" + _ARABIC_DIGITS),
}
_INVISIBLE = re.compile(
    "[\x00-\x1f\x7f\u061c\u0640\u200b\u200d-\u200f\u202a-\u202e\u2066-\u2069\ufeff\ufffe\uffff]"
)
_MARKS = re.compile("[\u064b-\u0652\u0670]")
# Signs and short words of one language only, matched in Persian codes.
_TELLS = {
    "fas": re.compile(
        r"[پچژگ]|\u200c|\b(?:از|در|که|را|این|است|با|برای|بود|شد|آن|خود|تا|یک|کرد|نیز|های|شده)\b"
    ),
    "ara": re.compile(
        r"[ةإ]|\b[وفب]?ال\w\w|\bلل\w|\b(?:فی|علی|عن|أن|أو|هذا|هذه|کان|قد|لم|لا|ثم|قال|بن|ذلک|هو)\b"
    ),
}


def visible(text: str) -> str:
    """Without direction marks, kashida and control codes."""
    return _INVISIBLE.sub("", text)


def detect(text: str) -> str:
    """Persian, unless Arabic is the likelier."""
    plain = _MARKS.sub("", text).translate(_CODES["fas"])
    return max(_TELLS, key=lambda language: len(_TELLS[language].findall(plain)))


def spell(word: str, language: str) -> str:
    word = re.sub("\u200c+", "\u200c", word.translate(_CODES.get(language, {})))
    word = re.sub(r"(?<![\w\u064b-\u0654])\u200c|\u200c(?!\w)", "", word)
    return percent_last(unicodedata.normalize("NFC", word))
