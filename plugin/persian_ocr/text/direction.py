"""Between the order in which signs are drawn and the order in which they are read.

Unicode's bidi algorithm runs one way only, and deletes half-spaces on the way. For a line of one
main direction, though, it amounts to a reversal that spares numbers and foreign phrases, and that
reversal is its own inverse. It cannot recover embeddings two deep, such as Persian quoted inside
an English phrase inside a Persian line.
"""

import re

_MIRRORED = str.maketrans("()[]{}«»<>", ")(][}{»«><")
_DIGIT = "0-9٠-٩۰-۹"
_LATIN = "A-Za-zÀ-ÖØ-öø-ž"
_ARABIC = "ء-ٰٕٱ-ۓﷺ"
_NUMBER = f"[{_DIGIT}]+(?:[.,/:،٫٬][{_DIGIT}]+)*"
_INNER = f"[{_LATIN}0-9 .,:;/'’&+=*_@#%!?–-]"
# A phrase may hold a bracket only together with its partner.
_PHRASE = (
    f"[0-9]*[{_LATIN}](?:(?:{_INNER}|\\({_INNER}*\\)|\\[{_INNER}*\\])*[{_LATIN}0-9])?"
    f"(?:\\([{_LATIN}0-9]+\\))?"
)
_LEFT_TO_RIGHT = re.compile(f"({_PHRASE}|{_NUMBER})")
_RIGHT_TO_LEFT = re.compile(f"([{_ARABIC}](?:[^{_LATIN}]*[{_ARABIC}])?)")
_PERCENT_FIRST = re.compile(f"(?<![{_DIGIT}])([%٪])({_NUMBER})")


def is_left_to_right(text: str, page_is: bool = False) -> bool:
    """Whether a line runs left to right. One with no letters follows its page."""
    latin, arabic = (len(re.findall(f"[{letters}]", text)) for letters in (_LATIN, _ARABIC))
    if not latin and not arabic:
        return page_is
    # A Persian line may well be mostly English; an English line is seldom a fifth Persian.
    return latin > (1 if page_is else 4) * arabic


def mirrored(text: str) -> str:
    """Brackets as a right-to-left line shows them."""
    return text.translate(_MIRRORED)


def reordering(text: str, left_to_right: bool = False) -> list[tuple[int, str]]:
    """The signs of `text` in the other order, each with the index that it came from."""
    runs: list[list[tuple[int, str]]] = []
    start = 0
    pattern = _RIGHT_TO_LEFT if left_to_right else _LEFT_TO_RIGHT
    for n, run in enumerate(pattern.split(text)):
        if left_to_right and n % 2:
            runs.append([(start + i, sign) for i, sign in reordering(run)])
        elif left_to_right or n % 2:
            runs.append(list(enumerate(run, start)))
        else:
            runs.append(list(enumerate(mirrored(run), start))[::-1])
        start += len(run)
    return [sign for run in (runs if left_to_right else runs[::-1]) for sign in run]


def reorder(text: str, left_to_right: bool = False) -> str:
    """Logical order to drawn order (left to right, brackets as they look), or back."""
    return "".join(sign for _, sign in reordering(text, left_to_right))


def leading_number(word: str) -> str:
    """At the start of a line no letter comes before it, so a hyphenated number is drawn as typed."""
    if re.fullmatch("[0-9۰-۹]+(-[0-9۰-۹]+)+", word):
        return "-".join(word.split("-")[::-1])
    return word


def percent_last(word: str) -> str:
    """Printers set the percent sign on either side of its number; it is always read after it."""
    return _PERCENT_FIRST.sub(r"\2\1", word)
