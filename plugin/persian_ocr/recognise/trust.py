"""The chance that a word is right, from the network's confidence and from what the language allows.

The network doubts most words of a worn print, and may be sure of one that does not exist. So a
logistic model weighs its confidence with the word list, the letter model and the rest of the line.
It changes no text. The language says nothing of a number, which is as sure as its least sure sign.
"""

import json
import math
from dataclasses import replace
from functools import cache, lru_cache
from importlib.resources import files

from persian_ocr.lines.text_line import ReadWord
from persian_ocr.text import letters, lexicon
from persian_ocr.text.lexicon import SHIPPED, WordList

_CEILING = 0.94  # the highest confidence that Tesseract gives a word
_USUAL_COST = 2.4  # the letter model's usual cost, in nats a letter
_LONG = 4  # letters: almost any shorter string is some word
_SUREST = 0.999  # 1 is kept for words that a person has corrected


def _logit(confidence: float) -> float:
    share = min(max(confidence / _CEILING, 0.03), 0.995)
    return math.log(share / (1 - share))


@lru_cache(2**13)
def _by_language(word: str, language: str, listed: WordList) -> tuple[float, ...]:
    letters_alone = lexicon.bare(word)
    commonness, telling = listed.commonness(word), min(len(letters_alone) / _LONG, 1)
    odd = 0.0
    if not letters_alone.isascii() and commonness <= lexicon.DERIVED:
        cost = letters.model(language).cost(word + " ") / (len(letters_alone) + 1)
        odd = min(cost - _USUAL_COST, 3)
    return (
        float(not commonness) * telling,
        float(commonness == lexicon.DERIVED),
        commonness / 5 * telling,
        odd,
        float(letters_alone.isascii()),
        1 - telling,
    )


def features(
    words: tuple[ReadWord, ...], language: str, listed: WordList = SHIPPED
) -> list[tuple[str, list[float]]]:
    """For each word: the model that judges it, and that model's inputs. `language` may be empty."""
    line = sum(_logit(word.confidence) for word in words) / max(len(words), 1)
    result = []
    for word in words:
        of_word = [1, _logit(word.confidence), math.log(len(word.text))]
        if language and lexicon.bare(word.text) and not any(map(str.isdecimal, word.text)):
            result.append(("word", [*of_word, line, *_by_language(word.text, language, listed)]))
        else:
            result.append(("other", of_word[:2]))
    return result


@cache
def _weights() -> dict[str, list[float]]:
    weights: dict[str, list[float]] = json.loads(
        files(__package__).joinpath("trust.json").read_text()
    )
    return weights


def with_trust(
    words: tuple[ReadWord, ...], language: str, listed: WordList = SHIPPED
) -> tuple[ReadWord, ...]:
    logits = (
        sum(weight * value for weight, value in zip(_weights()[kind], values, strict=True))
        for kind, values in features(words, language, listed)
    )
    return tuple(
        replace(word, trust=min(round(1 / (1 + math.exp(-logit)), 3), _SUREST))
        for word, logit in zip(words, logits, strict=True)
    )
