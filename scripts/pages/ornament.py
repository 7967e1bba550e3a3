"""What a compositor adds to plain words: vowel marks and stretched letters."""

import re
from random import Random

_VOWELS = ["\u064e"] * 9 + ["\u0650"] * 5 + ["\u064f"] * 4 + ["\u0652"] * 4
_VOWELS += ["\u0651", "\u0651", "\u064e\u0651", "\u064e\u0651", "\u0650\u0651", "\u064f\u0651"]
_ENDINGS = ("\u064c", "\u064d", "\u064b", "\u0670")
JOINS_ON = "[ئبت-خس-غف-هيیپچگکہھ]"  # a letter that joins the one after it
_JOINT = re.compile(f"(?<={JOINS_ON})(?!(?<=ل)[اأإآ])(?=[آ-غف-يپچژگکی])")


def vowelled(rng: Random, word: str, share: float) -> str:
    """Adds random vowel marks to about `share` of the letters. They need not be grammatical."""
    if re.search("[\u064b-\u0654]|لله", word):
        return word
    signs = []
    for i, sign in enumerate(word):
        if "ب" <= sign <= "ی" and sign.isalpha() and sign != "ى" and rng.random() < share:
            sign += rng.choice(_ENDINGS if i == len(word) - 1 and rng.random() < 0.3 else _VOWELS)
        signs.append(sign)
    return "".join(signs)


def stretched(rng: Random, word: str, most: int) -> str:
    """Inserts up to `most` tatweels at one of the word's joints."""
    joints = [match.start() for match in _JOINT.finditer(word)]
    if not joints or "لله" in word:
        return word
    at = rng.choice(joints)
    return word[:at] + "ـ" * rng.randint(1, most) + word[at:]
