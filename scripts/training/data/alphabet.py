"""The recogniser's alphabet, and the spelling of its training labels.

Labels follow the printed shape. The Persian and Arabic kaf look alike, so they are one class, and
so is each digit. Export gives them the code points of the language.

Yeh cannot be one class: Persian has one code point for shapes that Arabic splits between two. So
the output layer has a row for each of the three code points. Each line is trained in one language's
spelling, with the other language's rows masked. The characters of `persian_ocr.text.signs` are
masked on some lines in the same way.
"""

import re
import string
import unicodedata

from bidi.algorithm import get_display

from persian_ocr.learn.alphabet import FIXED
from persian_ocr.text.direction import mirrored
from persian_ocr.text.signs import UNSPELT, VERSE_END

MARKS = "\u064b\u064c\u064d\u064e\u064f\u0650\u0651\u0652\u0670"
HALF_SPACE = "\u200c"
LETTERS = "ءآأؤإئابةتثجحخدذرزسشصضطظعغفقكلمنهوىيیپچژگڤﷺ"
DIGITS = "٠١٢٣٤٥٦٧٨٩"
PERSIAN_DIGITS = "۰۱۲۳۴۵۶۷۸۹"
PUNCTUATION = "،؛؟٪٫٬.,:;!?%()[]{}«»﴿﴾<>\"'-–/*+=×&@#$_•€£¥°÷±©®§|\\~﷼"
ACCENTED = "éèàüöçáâäãåāčêëēğíîïīıñóôøōšşṣúûūžẓḥḍṭßœÉÖÜÄĀŠÇḤṢṬʿʾ"
ACCENTED += "ḏḫḳġṯṛṃṇǧǰŋəẕżẖḵḌẒĪŪČŽŞİĞÁÈńłřćęěýùòìõæ"
GREEK = "αβγδεζηθκλμνξπρστφχψωςΓΔΘΛΠΣΦΨΩ"  # those that look like no Latin letter
FRACTIONS = "½¼¾⅓⅔⅛"
CURRENCIES = "₹₺₽¢"
TECHNICAL = "^`≤≥≠≈→∞√‰™†"
# The signs of the Qur'an: the pause marks, the small letters, and the maddah.
PAUSES = "\u06d6\u06d7\u06d8\u06d9\u06da\u06db"
QURANIC = PAUSES + "\u06df\u06e0\u06e2\u06ed\u06e7\u06e5\u06e6\u0653"
TATWEEL = "ـ"  # only where the Qur'an's spelling sets a hamza or a small yeh on it
CLASSES = [*FIXED, *LETTERS, *MARKS, "\u0654", HALF_SPACE, *DIGITS]
CLASSES += [*string.digits, *string.ascii_letters, *ACCENTED, *PUNCTUATION]
CLASSES += [*"“”‘’—◦▪◄✓☐☒☑", VERSE_END, *UNSPELT]
CLASSES += [*GREEK, *FRACTIONS, *CURRENCIES, *TECHNICAL, *QURANIC, *"ٱ۞۩", TATWEEL]
INDEX = {sign: n for n, sign in enumerate(CLASSES)}
UNUSED = {"fas": "يى", "ara": "ی"}

_VARIANTS = str.maketrans(
    dict(zip(PERSIAN_DIGITS + "کڪھەہۃµ−٭❊۔\xa0\u06e1", DIGITS + "ككهههةμ-**. \u0652", strict=True))
    | {"ۀ": "ه\u0654", "…": "..."}
    | {"\u08f0": "\u064b", "\u08f1": "\u064c", "\u08f2": "\u064d"}  # the Qur'an's open tanwin
)
_JOINS_BACK = LETTERS.replace("ء", "").replace("ﷺ", "") + "ـ"
_SHIELD = "\u0640"  # stands in for the half-space, which the bidi algorithm deletes


def tidy(text: str) -> str:
    """Normalises spacing, and removes invisible characters that have no effect in print."""
    text = re.sub(
        "[\u200b\u200d-\u200f\u202a-\u202e\ufeff\xad]", "", unicodedata.normalize("NFC", text)
    )
    text = re.sub(r"(?<!\S)ـ+(?!\S)", "-", text).replace("ـ", "")
    text = re.sub(f"{HALF_SPACE}+", HALF_SPACE, text)
    text = re.sub(f"(?<![ئب-خس-غف-هىيیپچگک\u0654]){HALF_SPACE}|{HALF_SPACE}(?![آ-يپ-ی])", "", text)
    text = re.sub(r" +([،؛؟.,:;!?)\]»])", r"\1", " ".join(text.split()))
    return re.sub(r"([(\[«]) +", r"\1", text)


def by_shape(text: str) -> str:
    """Respells the text with the Arabic code points that have the same printed shapes."""
    text = re.sub(f"ی(?=[{MARKS}]*[{_JOINS_BACK}])", "ي", text.translate(_VARIANTS))
    return text.replace("ی", "ى")


def as_drawn(text: str, left_to_right: bool = False) -> str:
    """Returns the text in visual order, by the Unicode bidi algorithm, with brackets mirrored."""
    if not left_to_right and not re.search(r"[\dA-Za-zÀ-ʿΑ-ωḀ-ỿ]", text):
        return mirrored(text)[::-1]
    shielded = text.replace(HALF_SPACE, _SHIELD)
    # The Arabic letter mark makes numbers behave as they do after a word.
    shielded = shielded if left_to_right else "\u061c" + shielded
    drawn = str(get_display(shielded, base_dir="L" if left_to_right else "R"))
    return drawn.replace("\u061c", "").replace(_SHIELD, HALF_SPACE)


def spelt(label: str, spelling: str) -> str:
    return re.sub("[يى]", "ی", label) if spelling == "fas" else label


def writable(text: str) -> bool:
    return all(sign in INDEX for sign in by_shape(text))
