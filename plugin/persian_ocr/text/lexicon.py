"""Whether something is a word of Persian, Arabic or English, and how common a one.

The list is only evidence: names and rare words are not in it. It holds a checksum of each word's
bare spelling, so about one string in ten thousand passes for a word by chance.
"""

import re
import unicodedata
import zlib
from bisect import bisect_left
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files

import numpy as np

DERIVED = 1.0  # the commonness of a listed word with a prefix or a suffix that the list lacks
USERS = 6.0  # the commonness of a word that a user has listed
SCALE = 30  # stored units to one of commonness

_ALIKE = str.maketrans("يىئكةۀھہأإآٱؤ", "یییکههههااااو")
_PREFIXES = ("", "و", "ب", "ل", "ف", "ال", "وال", "بال", "فال", "لل", "ن", "می", "نمی")
_SUFFIXES = (
    *("", "ی", "ه", "ا", "ها", "های", "هایی", "ان", "ات", "ین", "ون", "ش", "م", "ت", "ند", "ید"),
    *("یم", "ای", "تر", "شان", "هم", "کم", "نا", "ک", "ست", "را"),
)
_STEM = 4  # letters: almost any shorter string is some word


@lru_cache(2**14)
def bare(text: str) -> str:
    """The word's letters alone, without what writers vary: marks, hamza, accents and case."""
    letters = unicodedata.normalize("NFKC", text).translate(_ALIKE).casefold()
    return re.sub("[\\W\\d_ـۥۦ]", "", unicodedata.normalize("NFD", letters))


def key(word: str) -> int:
    """The checksum under which a word, as `bare` gives it, is stored."""
    return zlib.crc32(word.encode())


@cache
def _table() -> tuple[memoryview, bytes]:
    with files(__package__).joinpath("words.npz").open("rb") as file, np.load(file) as arrays:
        return memoryview(arrays["keys"]), arrays["commonness"].tobytes()


def _listed(word: str) -> float:
    keys, values = _table()
    at = bisect_left(keys, wanted := key(word))
    return values[at] / SCALE if at < len(keys) and keys[at] == wanted else 0


@lru_cache(2**14)
def commonness(word: str) -> float:
    """The word's Zipf frequency: log10 of its count per thousand million words; 0 if unlisted."""
    if not (letters := bare(word)):
        return 0
    stems = (
        letters[len(prefix) : len(letters) - len(suffix)]
        for prefix in _PREFIXES
        if letters.startswith(prefix)
        for suffix in _SUFFIXES
        if letters.endswith(suffix)
    )
    return _listed(letters) or DERIVED * any(len(stem) >= _STEM and _listed(stem) for stem in stems)


@lru_cache(2)
def _bare_words(words: frozenset[str]) -> frozenset[str]:
    return frozenset(filter(None, map(bare, words)))


@dataclass(frozen=True)
class WordList:
    """The words that decoding prefers."""

    added: frozenset[str] = frozenset()  # a user's, as they were typed
    shipped: bool = True  # whether our own list and the letter model count

    def is_added(self, word: str) -> bool:
        return bool(self.added) and bare(word) in _bare_words(self.added)

    def commonness(self, word: str) -> float:
        return USERS if self.is_added(word) else commonness(word) if self.shipped else 0


SHIPPED = WordList()
