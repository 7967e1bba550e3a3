"""Converts between visual order ("as drawn") and logical order.

Unicode's bidi algorithm only goes from logical to visual order, and deletes half-spaces on the way.
For a line with one main direction, though, it amounts to a reversal that spares numbers and foreign
phrases, and that reversal is its own inverse.

Typesetters also override the algorithm, to keep a phone number or `C++` left to right. The print
does not show whether they did, so the pattern of the text decides. Embeddings two deep, such as
Persian in an English phrase in a Persian line, are lost.
"""

import re
from itertools import pairwise

_MIRRORED = str.maketrans("()[]{}«»<>≤≥", ")(][}{»«><≥≤")
_DIGIT = "0-9٠-٩۰-۹"
_LATIN = "A-Za-zµÀ-ÖØ-öø-žǦǧǰəʾʿΑ-ωḀ-ỿ"  # and Greek
# Arabic letters, with their marks, and the digits that the networks write.
_ARABIC = r"\u0621-\u06d3\u06d5-\u06dc\u06df-\u06ef\u06fa-\u06ff\u0750-\u077fﷺ﷼"
_FRACTIONS, _CURRENCIES = "½¼¾⅓⅔⅛", "$€£¥₹₺₽"
_NUMBER = f"۝?[{_DIGIT}]+(?:[.,/:،٫٬][{_DIGIT}]+)*[{_FRACTIONS}]?"
_INNER = f"[{_LATIN}0-9 .,:;/\\\\'‘’“”\"&+=*_@#%!?~{_CURRENCIES}°±÷×©®™§^`|<>≤≥≠≈→—–-]"
_BRACKETED = f"\\((?:{_INNER}|[][]|\\({_INNER}*\\))*\\)|\\[{_INNER}*\\]"
# Units that cannot be mistaken for a word or a symbol; and AM and PM.
_UNIT = (
    "(?:(?:[kmµμn]g|[mµμd]L|ml|[kcmµμn]m|m?mol|m?IU|[kMG]Hz|Hz|[kKMGT]B|[kMG]bps|mAh?|k[VW]h?|[kM]Pa|"
    f"ppm|rpm|dB|kcal|AM|PM)(?:/[a-zA-Zµμ]{{1,3}})?|g/d?L|m/s|U/m?L)(?![{_LATIN}])"
)
_MONTH = "(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]*"
# Unicode joins ASCII digits to the Latin word before them. So any that stand to the left of one
# were kept there by the typesetter, and come first.
_AMOUNT = f"(?:(?<![^ (])[-+<>≤≥])?[{_CURRENCIES}]?[0-9]+(?:[.,:/ -][0-9]+)*[{_FRACTIONS}%]?(?: ?°|[ /-])?"
_PHRASE = (
    f"(?:(?<![\\w@#])[@#]|(?<!\\w)_+|{_AMOUNT}|{_NUMBER} (?={_UNIT}))?[{_LATIN}]"
    # A phrase may hold a bracket only together with its partner.
    f"(?:(?:{_INNER}|{_BRACKETED})*[{_LATIN}0-9_])?(?: ?(?=\\([{_LATIN}])(?:{_BRACKETED})|{_BRACKETED})*"
    f"(?:(?<=[A-Z])[٠-٩۰-۹]+)?"  # an account's number, or a symbol's index
    # No right-to-left word opens with one of these, so they end the phrase.
    f"(?:(?:[+#/®™]+|(?<=[A-Z])[-.])(?![\\w.]))?"
)
# Before Unicode paired brackets, and in Word still, one that ends a phrase is drawn at its other end.
_UNCLOSED = f"(?<=[(\\[])[{_LATIN}]{_INNER}*[(\\[]{_INNER}*[{_LATIN}0-9](?!{_INNER}*[])])"
_DEGREES = f"(?:(?<![^ (])-)?{_NUMBER} ?°[CF](?![{_LATIN}])"
_PRICE = f"(?:(?<![^ (])-)?[{_CURRENCIES}][0-9]+(?:[.,][0-9]+)*"
_MASKED = f"[{_DIGIT}]{{3,}}(?:[ -][{_DIGIT}]+)?(?:[ -]?[*xX×•]{{2,}})+[ -]?(?:[{_DIGIT}]{{1,2}}-)?[{_DIGIT}]{{2,}}"
_GROUPS = f"\\+?(?:\\([{_DIGIT}]+\\) ?)?{_NUMBER}(?:[ –-]{_NUMBER})*"
_LEFT_TO_RIGHT = re.compile(
    f"(?P<masked>{_MASKED})|{_DEGREES}|{_UNCLOSED}|(?P<phrase>{_PHRASE})|{_PRICE}|(?P<groups>{_GROUPS})"
)
# As Unicode draws `10 mg`, `25 °C` and `21 Oct 2023` after a right-to-left word.
_NUMBER_LAST = re.compile(
    f"({_UNIT}|{_MONTH}[ -]\\d{{4}}(?=[ -]\\d\\d?$)|[CF](?=° ))°?[ -](\\d+(?:[.,:]\\d+)*)"
)
_NEGATIVE = re.compile(f"(?<![^ (])-{_NUMBER}[%٪]?(?![^ )])")
_RIGHT_TO_LEFT = re.compile(f"[{_ARABIC}](?:[^{_LATIN}]*[{_ARABIC}])?")
_UNIT_FIRST = re.compile(f"(?<![{_DIGIT}])([%٪‰°])({_NUMBER})")

_PHONE_DIGITS = range(7, 16)
_ACCOUNT_GROUP, _ACCOUNT_GROUPS = 4, 4  # a bank card has four groups of four
_CARD_HEAD = 6  # digits that a masked card number shows first
_YEARS = range(1200, 2100)  # in either calendar
_ISBN_STARTS = (978, 979)

_Signs = list[tuple[int, str]]  # each with its index in the text that it came from


def _counts(text: str) -> tuple[int, int]:
    return len(re.findall(f"[{_LATIN}]", text)), len(re.findall(f"[{_ARABIC}]", text))


def is_left_to_right(text: str, page_is: bool = False) -> bool:
    """Whether text runs left to right, by its letters. With none, it follows its page."""
    latin, arabic = _counts(text)
    if not latin and not arabic:
        return page_is
    # A Persian line may well be mostly English; an English line is seldom a fifth Persian.
    return latin > (1 if page_is else 4) * arabic


def runs_left_to_right(drawn: str, page_is: bool) -> bool:
    """Whether a line in visual order runs left to right.

    Its two ends count more than its letters.
    """
    if not page_is and re.match(r"[،؛؟]|[.:](?![.\d])", drawn):
        return False  # it ends at the left
    if re.fullmatch("[{};]+", drawn):
        return True  # a line of a program
    if re.match(
        f"\\d+[.)] [{_LATIN}]|[{_LATIN}][{_LATIN} -]*(?: \\({_INNER}*\\))?: [{_ARABIC}]", drawn
    ):
        return True  # an entry of a glossary: its number, or the colon after its term
    letters = re.findall(f"[{_LATIN}{_ARABIC}]", drawn)
    starts, ends = (bool(letters) and _counts(letters[n])[0] > 0 for n in (0, -1))
    stop = re.search(r"(?<![.\d])[.,;:?!]$", drawn) and not re.search(r"\b[A-Z]\.$", drawn)
    if starts and (stop or (ends and (page_is or re.match("[A-Z][a-z]* [a-z]", drawn)))):
        return True
    return is_left_to_right(drawn, page_is)


def opens_in_latin(drawn: str) -> bool:
    """Whether its leftmost letter is Latin, with no right-to-left closing punctuation before it."""
    return bool(re.match(f"(?![،؛؟.:])[^{_ARABIC}]*?[{_LATIN}]", drawn))


def mirrored(text: str) -> str:
    """Brackets as a right-to-left line shows them."""
    return text.translate(_MIRRORED)


def _leads(groups: list[str]) -> bool:
    """Whether the digit groups start like a phone number, a date or an ISBN."""
    first, digits = groups[0], sum(map(len, groups))
    phone = int(first[0]) == 0 < int(first) and len(first) > 2 and digits in _PHONE_DIGITS
    date = int(first) in _YEARS and [len(group) <= 2 for group in groups] == [False, True, True]
    return phone or date or (len(groups) > 2 and digits == 13 and int(first) in _ISBN_STARTS)


def _may_be_backwards(text: str) -> bool:
    """Whether groups of three digits could also be a sum set right to left, or two numbers."""
    first, *rest = text.split()
    if not rest[-1].isdecimal():
        return False
    return int(rest[-1][0]) > 0 and (len(first) == 3 or len(rest) == 1) if int(first[0]) else True


def _is_one_number(text: str) -> bool:
    """Whether groups of digits, from left to right, are the parts of one long number."""
    groups = re.findall(r"\d+", text)
    digits, lengths = sum(map(len, groups)), {len(group) for group in groups[1:]}
    if re.fullmatch(r"\d{1,3}( \d{3})+([.,٫]\d+)?", text) and not _may_be_backwards(text):
        return True
    if len(groups) < 2 or re.search("[.,/:،٫٬]", text):
        return text[0] == "+" and text[1:].isdecimal() and digits in _PHONE_DIGITS
    if text[0] in "+(":
        return digits in _PHONE_DIGITS and (text[0] == "+" or _leads(groups))
    if _leads(groups) and (" " not in text or int(groups[0][0]) == 0):
        return True
    if _leads(groups[::-1]):
        return False
    if " " not in text:  # two of like length are a range, or a page and a volume
        return digits >= _PHONE_DIGITS.start and (
            len(groups) > 2 or len(groups[0]) != len(groups[1])
        )
    card = len(groups) >= _ACCOUNT_GROUPS and lengths == {len(groups[0])} == {_ACCOUNT_GROUP}
    return card and not all(int(group) in _YEARS for group in groups)


def _is_rising_range(text: str) -> bool:
    match = re.fullmatch(r"(\d\d+)[–-](\d\d+)", text)
    return bool(match and len(match[1]) == len(match[2]) and int(match[1]) < int(match[2]))


def _is_masked_backwards(text: str) -> bool:
    """Whether a masked number has its start (a card's six digits, or an area code) on the right."""

    def likeness(side: str) -> int:
        digits = re.sub(r"\D", "", side)
        return 2 * (len(digits) == _CARD_HEAD) + (
            int(digits[0]) == 0 < int(digits[1]) and len(digits) < _CARD_HEAD
        )

    left, *_, right = re.split("[*xX×•]+", text)
    return likeness(right) > likeness(left)


def _is_negative(match: re.Match[str], drawn: bool) -> bool:
    """Whether a dash to the left of a number is a minus sign.

    The item number `۱۲-` looks the same in print. It is followed by words, and has no decimals.
    """
    text, number = match.string, match[0][1:]
    if not drawn or not any(map(str.isalpha, text)):
        return True
    decimal = re.fullmatch(r"\d+[./٫]\d+[%٪]?", number)
    return bool(decimal and (int(number[0]) == 0 or len(text[match.end() :].split()) > 1))


def _spared(text: str, drawn: bool) -> list[tuple[int, int]]:
    """The stretches of a right-to-left line that run from left to right."""
    spans = []
    for match in _LEFT_TO_RIGHT.finditer(text):
        if drawn and match["masked"] and _is_masked_backwards(match[0]):
            spans += [number.span() for number in re.compile(r"\d+").finditer(text, *match.span())]
            continue
        if drawn and match["phrase"] and (parts := _NUMBER_LAST.fullmatch(text, *match.span())):
            spans += [parts.span(1), parts.span(2)]
            continue
        if not match["groups"] or _is_one_number(match[0]):
            spans.append(match.span())
            continue
        for word in re.compile(r"\S+").finditer(text, *match.span()):
            # At the start of a line no letter comes before it, so a section's number is as typed.
            opens = word.end() == len(text) and re.fullmatch(r"\d+(-\d+)+", word[0])
            if _is_one_number(word[0]) or (drawn and (opens or _is_rising_range(word[0]))):
                spans.append(word.span())
            else:
                spans += [
                    number.span() for number in re.compile(_NUMBER).finditer(text, *word.span())
                ]
    signed = {m.start() + 1: m.span() for m in _NEGATIVE.finditer(text) if _is_negative(m, drawn)}
    return [(signed[a][0], max(b, signed[a][1])) if a in signed else (a, b) for a, b in spans]


def _reordering(text: str, left_to_right: bool, drawn: bool) -> _Signs:
    signs, back = list(enumerate(text)), list(enumerate(mirrored(text)))
    if left_to_right:
        for start, end in (match.span() for match in _RIGHT_TO_LEFT.finditer(text)):
            reordered = _reordering(text[start:end], False, drawn)
            signs[start:end] = [(start + n, sign) for n, sign in reordered]
        return signs
    for start, end in _spared(text, drawn):
        back[start:end] = signs[start:end][::-1]
    return back[::-1]


def reading_order(drawn: str, left_to_right: bool = False) -> _Signs:
    """From signs as they are drawn (left to right, brackets as they look) to logical order."""
    return _reordering(drawn, left_to_right, drawn=True)


def drawing_order(text: str, left_to_right: bool = False) -> _Signs:
    """From logical to visual order."""
    return _reordering(text, left_to_right, drawn=False)


def stretches(text: str, left_to_right: bool) -> list[tuple[str, bool]]:
    """Logical text cut where its direction changes; each part with whether it runs left to right."""
    if left_to_right:
        spans = [match.span() for match in _RIGHT_TO_LEFT.finditer(text)]
    else:  # any renderer gets a plain number right
        spans = [(a, b) for a, b in _spared(text, False) if not re.fullmatch(_NUMBER, text[a:b])]
    edges = [0, *(edge for span in spans for edge in span), len(text)]
    parts = enumerate(text[start:end] for start, end in pairwise(edges))
    return [(part, left_to_right != bool(n % 2)) for n, part in parts if part]


def unit_last(word: str) -> str:
    """Printers set a percent or degree sign on either side of its number; it is read after it."""
    return _UNIT_FIRST.sub(r"\2\1", word)
