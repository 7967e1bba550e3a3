"""The likeliest text for the network's choices, given what the language allows.

A CTC prefix beam search, from the right, with the letter model and the word list. It can only choose among signs to
which the network gave one percent or more, so it settles doubts and invents nothing.
"""

import math
from dataclasses import dataclass

from persian_ocr.recognise.raw_line import Step
from persian_ocr.text import letters, lexicon

_WEIGHT = 0.45  # of the letter model against the network, which knows some of the language itself
_USUAL = 2.4  # nats a sign: given back for each, or dropping a sign would always pay
_UNLISTED = 1.2  # nats against a word that the list lacks: too few to overrule a clear print
_VOWELS = set("\u064e\u064f\u0650\u0652")
_BARE_SHADDA = 0.25  # of its chance, among words with no vowels: the letter model is blind to marks
_WIDTH, _MARGIN = 5, 6  # texts kept, and the most nats that one may lie behind the best


@dataclass(frozen=True)
class Sign:
    text: str
    step: int  # from the left
    score: float  # log-likelihood of the line, from its right end up to this sign


_Signs = tuple[Sign, "_Signs"] | None  # linked, the leftmost first
_State = tuple[int, str]  # the letter model's context, and what the last step showed
_Beam = dict[_State, tuple[float, str, _Signs]]  # the score, the text, and its signs


def _against(text: str) -> float:
    """Nats against the word that a text ends with. The list has no say on numbers or Latin words."""
    word = lexicon.bare(text.rpartition(" ")[2])
    if len(word) < 3 or word.isascii():
        return 0
    commonness = lexicon.commonness(word)
    return 0 if commonness > lexicon.DERIVED else _UNLISTED / 2 if commonness else _UNLISTED


def _advanced(beam: _Beam, step: Step, number: int, model: letters.LetterModel) -> _Beam:
    following: _Beam = {}
    for (context, shown), (before, text, signs) in beam.items():
        for choice, probability in step:
            score, state, own, linked = before + math.log(probability), context, text, signs
            if choice and choice != shown:
                if code := letters.code(choice):
                    cost, state = model.step(context, code)
                    # The model cannot know where a sentence ends.
                    silent = choice == "." or letters.is_foreign(context)
                    score += 0 if silent else _WEIGHT * (_USUAL - cost)
                score -= _against(text) if choice == " " else 0
                own, linked = text + choice, (Sign(choice, number, score), signs)
            if rival := following.get((state, choice)):
                best = max(rival[0], score)
                if rival[1] == own:  # two alignments of one text
                    best += math.log1p(math.exp(-abs(rival[0] - score)))
                score, own, linked = (best, *rival[1:]) if rival[0] > score else (best, own, linked)
            following[state, choice] = score, own, linked
    if len(following) < 2:
        return following or beam
    ranked = sorted(following.items(), key=lambda item: -item[1][0])[:_WIDTH]
    return {state: own for state, own in ranked if own[0] > ranked[0][1][0] - _MARGIN}


def decode(steps: list[Step], language: str) -> list[Sign]:
    """The signs from left to right."""
    model = letters.model(language)
    if not any(sign in _VOWELS and chance > 0.5 for step in steps for sign, chance in step):
        steps = [[(s, p * _BARE_SHADDA if s == "\u0651" else p) for s, p in step] for step in steps]
    beam: _Beam = {(letters.START, ""): (0, "", None)}
    for number in reversed(range(len(steps))):
        # A sure step that repeats the one before changes no text, and no rank.
        if len(steps[number]) > 1 or steps[number : number + 1] != steps[number + 1 : number + 2]:
            beam = _advanced(beam, steps[number], number, model)
    # A line ends where a word does.
    _, (_, _, linked) = max(
        beam.items(),
        key=lambda own: (
            own[1][0] - _against(own[1][1]) - _WEIGHT * model.step(own[0][0], letters.START)[0]
        ),
    )
    signs = []
    while linked:
        sign, linked = linked
        signs.append(sign)
    return signs
