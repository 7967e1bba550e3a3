"""Which cells of a table are numbers, and their values."""

import re
from collections.abc import Sequence
from itertools import pairwise

Amount = tuple[int | float, str]  # a value, and Excel's format for it

_NUMBER = re.compile(r"(-?)(\d{1,3}(?:([,٬،])\d{3})(?:\3\d{3})*|\d+)(?:([.٫])(\d+))?([%٪]?)")
_MOST_DIGITS = 15  # Excel keeps no more
_SLASHED = re.compile(r"[-(]?(\d[\d,٬،]*)/(\d{1,3})[-)]?[%٪]?")
_YEARS = (range(1300, 1500), range(1900, 2100))


def as_number(text: str) -> Amount | None:
    """Its value and Excel's format for it, if it is plainly a number that Excel would keep as printed."""
    if not (match := _NUMBER.fullmatch(text)):
        return None
    sign, whole, grouped, point, fraction, percent = (part or "" for part in match.groups())
    digits = re.sub(r"\D", "", whole)
    # 1.234 is a thousand and more to some printers.
    unclear = (
        point == "." and len(fraction) == 3 and not grouped and len(digits) <= 3 and int(digits)
    )
    if unclear or (len(digits) > 1 and not int(digits[0])) or len(digits + fraction) > _MOST_DIGITS:
        return None
    shown = (
        ("#,##0" if grouped else "0")
        + f".{'0' * len(fraction)}" * bool(fraction)
        + "%" * bool(percent)
    )
    if not (fraction or percent):
        return int(sign + digits), shown
    return float(f"{sign}{digits}.{fraction or 0}e{-2 * bool(percent)}"), shown


def _may_be_a_date(whole: str, part: str) -> bool:
    """A year and a month, or a month or a day with its leading zero."""
    year = whole.isdecimal() and any(int(whole) in years for years in _YEARS)
    return (year and 0 < int(part) <= 12) or (len(whole) > 1 and not int(whole[0]))


def _in_accounts(text: str, slash: bool) -> Amount | None:
    """Parses accounting forms: a loss in brackets, a trailing minus, and Persian's slash as decimal
    point.
    """
    text = re.sub("[−–]", "-", text)
    if slash and _SLASHED.fullmatch(text):
        text = text.replace("/", "٫")
    if loss := re.fullmatch(r"\((\d.*)\)", text):
        amount = as_number(f"-{loss[1]}")
        return amount and (amount[0], f"{amount[1]};({amount[1]})")
    return as_number(re.sub(r"^(\d.*)-$", r"-\1", text))


def amounts(column: Sequence[str]) -> list[Amount | None]:
    """The value of each cell that is a number. The column decides what one cell leaves open.

    `(۲)` and `۲-` may number a row, and `۲/۵` may be a date, a clause or a mark out of five. They
    count as amounts only in a column that has a plain number, and never in one that holds a date.
    """
    plain = [as_number(text) for text in column]
    slashed = [match for text in column if (match := _SLASHED.fullmatch(text))]
    dated = any(re.search(r"\d/\d+/\d", text) for text in column) or any(
        _may_be_a_date(*match.groups()) for match in slashed
    )
    out_of = (
        len(slashed) > 1
        and len({match[2] for match in slashed}) == 1
        and int(slashed[0][2]) % 10 == 0
    )
    # Row numbers count up, whatever marks they have.
    digits = [int(own) for text in column if (own := re.sub(r"\D", "", text)[:_MOST_DIGITS])]
    counts = all(b - a == 1 for a, b in pairwise(digits))
    if not any(plain) or counts:
        return plain
    slash = not (dated or out_of)
    return [own or _in_accounts(text, slash) for own, text in zip(plain, column, strict=True)]
