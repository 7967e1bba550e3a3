"""Whether a font's old text is bad in itself, and ours is better. To differ from ours is no fault.

Text is bad if its codes are no text, or if it has non-words where we surely read words. Text in a
language that we cannot read is safe, as our reading of it is not made of words either.
"""

import re
import unicodedata
from collections import Counter
from itertools import pairwise

from persian_ocr.archive.old_text.fonts import FontText
from persian_ocr.text.lexicon import bare, commonness

SURE = 0.9  # a word's confidence
_SHORTEST = 3  # letters: almost any shorter string is some word
_READABLE = 0.65  # of our words: with fewer in the word list, we cannot read this text
_SURE_SHARE = 0.3  # of our words: the same, for those that are also read surely
_BROKEN = 0.06  # of the words: with more broken, search misses too much
_MALFORMED = 0.3  # of the words: dates, formulas and addresses stay under this
_SAME_TEXT = 0.45  # of the pairs of letters: those that a sound text shares with any fair reading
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
    """Wrong codes may also give such letters, but then the other letters differ from ours too."""

    def pairs(words: list[str]) -> Counter[tuple[str, str]]:
        return Counter(pair for word in words for pair in pairwise(word))

    theirs = pairs([part for word in _words(text.placed) for part in _NEIGHBOURS.split(word)])
    shared = (theirs & pairs(ours)).total() / max(min(theirs.total(), pairs(ours).total()), 1)
    return own_letters("".join(text.placed)) and shared > _SAME_TEXT


def is_bad(text: FontText, letters: str, seen: bool) -> bool:
    """`letters` are the whole layer's, bare. `seen` says that this text is what the page shows."""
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
