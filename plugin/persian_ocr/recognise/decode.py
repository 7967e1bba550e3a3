"""Decodes the network's output with the help of the language.

It is a CTC prefix beam search, from the right, scored with the letter model and the word list. It
can only choose among signs to which the network gave one percent or more, so it invents nothing.
"""

import math
import re
from functools import lru_cache
from operator import itemgetter
from typing import NamedTuple

from persian_ocr.recognise.raw_line import Step
from persian_ocr.text import letters, lexicon
from persian_ocr.text.lexicon import SHIPPED, WordList
from persian_ocr.text.signs import UNKNOWN

_WEIGHT = 0.38  # the letter model's weight; low, as the network knows some of the language itself
# Nats: the bonus for each sign, without which dropping signs would always score better.
_USUAL = 2.8
_UNLISTED = 1.2  # nats: the penalty for an unlisted word; too small to overrule clear print
_RARER = 0.6  # nats: the penalty for each tenfold by which a word is rarer than `_COMMON`
_COMMON = 5.5  # the log frequency from which a word has no penalty
_UNLISTED_ENGLISH = 1.8  # nats: the penalty for a Latin word that is not in the English list
_ODD_CASE = 1  # nats: the penalty for a change of case inside a word
_CASE_CHANGE = re.compile("[a-z][A-Z]|[A-Z]{2}[a-z]")
_UNKNOWN = 0.1  # scales the probability of the "unknown sign" class
_ADDED = 2  # nats: the bonus for a word in the user's list
_RAREST = 3  # the log frequency of the rarest listed words
_SHADDA = "\u0651"
_VOWELS = set("\u064e\u064f\u0650\u0652")
# Scales a shadda's probability in unvowelled text, as the letter model ignores marks.
_BARE_SHADDA = 0.25
_WIDTH = 8  # the beam's width
_MARGIN = 4.5  # nats: hypotheses further behind the best are pruned


class Sign(NamedTuple):
    text: str
    step: int  # from the left
    score: float  # log-likelihood of the line, from its right end up to this sign


_Signs = tuple[str, int, float, "_Signs"] | None  # linked, the leftmost first
# A hypothesis: its score, its text, the last step's sign, the letter model's context, and its
# signs.
_Text = tuple[float, str, str, int, _Signs]
_SCORE = itemgetter(0)


def _against_latin(text: str) -> float:
    """The penalty for unlisted English words in the text, and for odd changes of case."""
    runs = re.findall(r"(?<![\w\d])[^\W\d_]{3,}(?![\w\d])", text)
    unlisted = sum(lexicon.commonness(run) <= lexicon.DERIVED for run in runs)
    return _UNLISTED_ENGLISH * unlisted + _ODD_CASE * len(_CASE_CHANGE.findall(text))


@lru_cache(2**14)
def _against(word: str) -> float:
    """The penalty in nats for a word, given from the right as it is decoded. Numbers have none."""
    if lexicon.bare(word).isascii():
        return _against_latin(word[::-1])
    if len(word := lexicon.bare(word)) < 3:
        return 0
    commonness = lexicon.commonness(word)
    if commonness > lexicon.DERIVED:
        return _RARER * max(_COMMON - commonness, 0)
    return _RARER * (_COMMON - _RAREST) + (_UNLISTED / 2 if commonness else _UNLISTED)


def _for_word(text: str, model: letters.LetterModel, words: WordList) -> float:
    """The score in nats of the text's last word.

    A word in the user's list is refunded what the letter model charged for its unusual letters.
    """
    word = text.rpartition(" ")[2]
    if words.added and words.is_added(word[::-1] if lexicon.bare(word).isascii() else word):
        odd = model.cost(word + " ") - _USUAL * len(letters.encoded(word + " "))
        return _ADDED + _WEIGHT * max(odd, 0) * (words.shipped and not word.isascii())
    return -_against(word) if words.shipped else 0


def _advanced(
    beam: list[_Text], step: Step, number: int, model: letters.LetterModel, words: WordList
) -> list[_Text]:
    """The best texts after one more step, the best first."""
    if len(step) == 1 and len(beam) == 1 and not step[0][0]:  # a sure blank, and nothing to rank
        score, text, _, context, signs = beam[0]
        return [(score + math.log(step[0][1]), text, "", context, signs)]
    following: dict[tuple[int, str, str], _Text] = {}
    floor, margin = -math.inf, _MARGIN * (2 if words.added else 1)  # a name may lag until it ends
    for choice, probability in sorted(step, key=itemgetter(1), reverse=True):
        likelihood, code = math.log(probability), letters.code(choice) if choice else 0
        for score, text, shown, context, signs in beam:
            if (score := score + likelihood) < floor:
                break
            if choice and choice != shown:
                if code:
                    # The model cannot know where a sentence ends.
                    silent = choice == "." or letters.is_foreign(context) or not words.shipped
                    cost, context = model.step(context, code)
                    score += 0 if silent else _WEIGHT * (_USUAL - cost)
                if choice == " ":
                    score += _for_word(text, model, words)
                text, signs = text + choice, (choice, number, score, signs)
            # Hypotheses with the same state are merged. A user's word and a Latin word are scored
            # only when they end, so their text is part of the state.
            whole = words.added or letters.is_foreign(context)
            state = context, choice, text.rpartition(" ")[2] if whole else ""
            if rival := following.get(state):
                best = max(rival[0], score)
                if rival[1] == text:  # two alignments of one text
                    best += math.log1p(math.exp(-abs(rival[0] - score)))
                text, signs = (rival[1], rival[4]) if rival[0] > score else (text, signs)
                score = best
            following[state] = score, text, choice, context, signs
            floor = max(floor, score - margin)
    ranked = sorted(following.values(), key=_SCORE, reverse=True)[:_WIDTH]
    return [candidate for candidate in ranked if candidate[0] > floor] or beam


def decode(steps: list[Step], language: str, words: WordList = SHIPPED) -> list[Sign]:
    """The signs from left to right."""
    model = letters.model(language)
    vowelled = any(sign in _VOWELS and chance > 0.5 for step in steps for sign, chance in step)
    # The letter model charges nothing for an unknown sign, which would thus win every doubt.
    factors = {UNKNOWN: _UNKNOWN} | ({} if vowelled else {_SHADDA: _BARE_SHADDA})
    if any(sign in factors for step in steps for sign, _ in step):
        steps = [[(sign, p * factors.get(sign, 1)) for sign, p in step] for step in steps]
    beam: list[_Text] = [(0, "", "", letters.START, None)]
    for number in reversed(range(len(steps))):
        # A sure step that repeats the one before changes no text, and no rank.
        if len(steps[number]) > 1 or steps[number : number + 1] != steps[number + 1 : number + 2]:
            beam = _advanced(beam, steps[number], number, model, words)

    def ended(candidate: _Text) -> float:
        """A line ends where a word does."""
        cost = model.step(candidate[3], letters.START)[0]
        return candidate[0] + _for_word(candidate[1], model, words) - _WEIGHT * cost * words.shipped

    signs, linked = [], max(beam, key=ended)[4]
    while linked:
        signs.append(Sign(*linked[:3]))
        linked = linked[3]
    return signs
