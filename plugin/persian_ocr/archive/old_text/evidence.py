"""Decides whether a font's old text is bad, and ours better. Merely differing from ours is not
enough.

Text is bad if its codes are not characters, or if it has non-words where we confidently read words.
Text in a language that we cannot read is safe, as our reading of it is not made of words either.
"""

import re
import unicodedata
from collections import Counter
from itertools import pairwise

from persian_ocr.archive.old_text.fonts import FontText
from persian_ocr.text.lexicon import bare, commonness

SURE = 0.9  # a word's confidence
_SHORTEST = 3  # letters: almost any shorter string is some word
_READABLE = 0.65  # if a smaller share of our words is in the word list, we cannot read this text
_SURE_SHARE = 0.3  # the same, for the listed words that are also read confidently
_BROKEN = 0.06  # with a larger share of broken words, search misses too much
# The share of malformed words that is bad; dates, formulas and addresses stay under it.
_MALFORMED = 0.3
# A sound text shares at least this much of its letter pairs with any fair reading.
_SAME_TEXT = 0.45
# A text with this many distinct letters beyond Persian and Arabic is in another language.
_OWN_LETTERS = (
    3  # different ones beyond Persian's and Arabic's: with so many it is another language
)
_NEIGHBOURS = re.compile("[\u0679-\u067d\u067f-\u0685\u0687-\u0697\u0699-\u06a8\u06aa-\u06d5]")
_COMMON = re.compile("[گیۀ]")  # Persian's own letters, in that range
_ARABIC = re.compile("[\u0600-\u06ff\u0750-\u077f]")


def _script(sign: str) -> str:
    return unicodedata.name(sign, "?").split()[0]


def is_malformed(word: str) -> bool:
    """Whether no language writes such a word."""
    word = unicodedata.normalize("NFKC", word)
    if any(unicodedata.category(sign) in ("Cc", "Co", "Cn") for sign in word) or "�" in word:
        return True
    if re.search(r"://|www\.|@|^\W*(doi|DOI|10\.)", word):
        return False
    letters = [sign for sign in word if sign.isalpha()]
    scripts = set(map(_script, letters))
    scripts |= {"LATIN"} if re.search("[\u0300-\u036f]", word) and "ARABIC" in scripts else set()
    mixed = len(scripts) > 1 and bool(scripts & {"ARABIC", "CYRILLIC", "GREEK"})
    capitals = sum(a.islower() and b.isupper() for a, b in pairwise(word)) > len(word) / 8
    return mixed or capitals or bool(letters and re.search(r"[~^`|<>\\]|\w[;:!$]+[^\W\d]", word))


def _words(texts: list[str]) -> list[str]:
    return [word for word in map(bare, texts) if len(word) >= _SHORTEST]


def _known(texts: list[str]) -> float:
    """The share of them that are well formed and in the word list."""
    words = [word for word in texts if len(bare(word)) >= _SHORTEST]
    return sum(commonness(word) > 0 and not is_malformed(word) for word in words) / max(
        len(words), 1
    )


def own_letters(text: str) -> bool:
    """Whether it has letters of Urdu, Kurdish, Pashto or the like."""
    plain = _COMMON.sub("", unicodedata.normalize("NFKC", text))
    return len(set(_NEIGHBOURS.findall(plain))) >= _OWN_LETTERS


def _is_other_language(text: FontText, ours: list[str]) -> bool:
    """Whether the text is in a related language.

    Wrong codes may give such letters too, but then the other letters also differ from ours.
    """

    def pairs(words: list[str]) -> Counter[tuple[str, str]]:
        return Counter(pair for word in words for pair in pairwise(word))

    theirs = pairs([part for word in _words(text.placed) for part in _NEIGHBOURS.split(word)])
    shared = (theirs & pairs(ours)).total() / max(min(theirs.total(), pairs(ours).total()), 1)
    return own_letters("".join(text.placed)) and shared > _SAME_TEXT


def is_bad(text: FontText, letters: str, seen: bool) -> bool:
    """Whether the font's text is bad.

    `letters` are the whole layer's; `seen` means that it is visible.
    """
    ours = _words([word.text for word in text.ours])
    sure = _words([w.text for w in text.ours if w.confidence > SURE and commonness(w.text)])
    if not sure or _known(ours) < _READABLE or len(sure) < _SURE_SHARE * len(ours):
        return False
    missing = sum(word not in letters for word in sure)
    if missing < max(_BROKEN * len(sure), 2) and not (seen and missing == len(ours)):
        return False
    if sum(map(is_malformed, text.extracted)) > _MALFORMED * len(text.extracted):
        return True
    known, theirs = max(map(_known, (text.placed, text.extracted))), _words(text.placed)
    if _is_other_language(text, ours):
        return False
    arabic = [bool(_ARABIC.search(word)) for word in (*theirs, *sure)]
    they_are, we_are = (
        2 * sum(side) > len(side) for side in (arabic[: len(theirs)], arabic[len(theirs) :])
    )
    if they_are != we_are:
        # A hidden layer may be a translation. Cyrillic and Greek look much like Latin to us.
        return seen and we_are and 2 * missing > len(sure)
    if not we_are and (not seen or any(_script(s) != "LATIN" for word in theirs for s in word)):
        return False
    # A ligature that is coded in reverse often makes another word, and so does many a wrong letter.
    swapped = sum(word not in letters and word.replace("لا", "ال") in letters for word in sure)
    return known - swapped / len(ours) < _known(ours) - _BROKEN / 2
