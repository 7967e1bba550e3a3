"""The commonest words of Persian, Arabic and English."""

import re
from functools import cache
from random import Random

import wordfreq

from scripts.training.data.alphabet import HALF_SPACE, tidy


@cache
def word_list(language: str, count: int = 60000) -> list[str]:
    """Returns a language's words by falling frequency. `language` is fa, ar or en."""
    pattern = "[a-z']+" if language == "en" else f"[ء-غف-يپچژگکی{HALF_SPACE}]+"
    words = (tidy(word) for word in wordfreq.top_n_list(language, count))
    return [word for word in words if re.fullmatch(pattern, word)]


def listed(rng: Random, language: str, bias: float) -> str:
    """Picks a random word from the list. A higher `bias` favours commoner words."""
    words = word_list(language)
    return words[int(len(words) * rng.random() ** bias)]
