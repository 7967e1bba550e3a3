"""A character 5-gram model of Persian and of Arabic.

It knows letters, not words, so names and rare words cost only a little more than common ones. It
ignores what printers vary: vowel marks, hamza on alef and the dots of a final yeh. All digits are
one sign to it, and all Latin letters another, so it never prefers one number to another.
"""

from bisect import bisect_left
from functools import cache, lru_cache
from importlib.resources import files
from importlib.resources.abc import Traversable

import numpy as np

from persian_ocr.text import signs

LANGUAGES = ("fas", "ara")
ORDER = 5
BITS = 6  # a sign's code, from 1; an n-gram's key is its signs' codes, the last one lowest
_MASK = (1 << BITS) - 1
SCALE = 12  # stored units to a nat

_SIGNS = (
    *(" \n", "\u200c", "اأإٱ", "يیى", "كک", "هۀ", *"ءآؤئبةتثجحخدذرزسشصضطظعغفقلمنوپچژگ"),
    *("،,", "؛;", "؟?!", ".", ":", "()[]{}﴿﴾", "«»\"'“”‘’", "-–—", "/٫٬"),
)
_CODES = {sign: code for code, alike in enumerate(_SIGNS, 1) for sign in alike}
_DIGIT, _FOREIGN, _OTHER = range(len(_SIGNS) + 1, len(_SIGNS) + 4)
_QURANIC = {"\u0670", "ـ", *map(chr, range(0x6D6, 0x6DD)), *map(chr, range(0x6DF, 0x6E9)), "\u06ed"}
START = _CODES[" "]  # the context of a line's first sign


@cache
def code(sign: str) -> int:
    """The sign's code in the model; 0 for a mark that it ignores."""
    if "\u064b" <= sign <= "\u065f" or sign in _QURANIC:
        return 0
    return _CODES.get(sign) or (
        _DIGIT if signs.lowered(sign).isdigit() else _FOREIGN if sign.isalpha() else _OTHER
    )


def encoded(text: str) -> list[int]:
    return [number for number in map(code, text) if number]


def last(key: int, count: int) -> int:
    """The key of an n-gram's last signs."""
    return key & ((1 << BITS * count) - 1)


def is_foreign(context: int) -> bool:
    """Whether one of the last two signs is a Latin letter, after which the model is unreliable."""
    return context & _MASK == _FOREIGN or context >> BITS & _MASK == _FOREIGN


class LetterModel:
    def __init__(self, language: str, stored: Traversable) -> None:
        with stored.open("rb") as file, np.load(file) as arrays:
            self._keys = memoryview(arrays[f"{language}_keys"])
            self._costs = arrays[f"{language}_costs"].tobytes()
        self.step = lru_cache(2**14)(self._step)

    def _place(self, key: int) -> int | None:
        at = bisect_left(self._keys, key)
        return at if at < len(self._keys) and self._keys[at] == key else None

    def _step(self, context: int, code: int) -> tuple[float, int]:
        """The cost in nats of one more sign, and the context after it."""
        key, cost = context << BITS | code, 0
        for length in range(ORDER, -1, -1):
            if (at := self._place(gram := last(key, length))) is not None:
                break
            if gram >> BITS * (length - 1) and (before := self._place(gram >> BITS)) is not None:
                cost += self._costs[2 * before + 1]
        assert at is not None  # the empty n-gram is always there
        return (cost + self._costs[2 * at]) / SCALE, last(key, ORDER - 1)

    def cost(self, text: str) -> float:
        """The negative log probability of the text, in nats."""
        total, context = 0.0, START
        for sign in encoded(text):
            cost, context = self.step(context, sign)
            total += cost
        return total


@cache
def model(language: str) -> LetterModel:
    return LetterModel(language, files(__package__) / "letters.npz")
