"""Settles the order of section, figure and table numbers such as ۲-۴-۳, which are printed both
ways.

One number does not show which way it runs. Its neighbours do: the part that counts up is the last.
"""

import re
from collections import defaultdict
from itertools import pairwise

_NUMBER = re.compile(r"(?<![\d.,/:–-])\d{1,2}(?:([-.])\d{1,2})(?:\1\d{1,2})*(?![\d/]|[.,:–-]\d)")
LONE_DASHED = re.compile(r"-\d{1,3}")
_LABELS = ("شکل", "شكل", "الشكل", "جدول", "الجدول", "نمودار", "تصویر", "مثال", "قضیه", "تعریف")
_SKIPPED = 2  # the largest step between two numbers, which allows for a misread one between them


def _follows(a: list[int], b: list[int]) -> bool:
    """Whether b is the next section after a: a sibling, a first child, or one further up."""
    shared = next((n for n, (x, y) in enumerate(zip(a, b, strict=False)) if x != y), None)
    if shared is None:
        return len(b) > len(a) and set(b[len(a) :]) == {1}
    return 0 < b[shared] - a[shared] <= _SKIPPED and set(b[shared + 1 :]) <= {1}


def _evidence(numbers: list[list[int]]) -> float:
    """A step in the last part says more than one in the first: a page seldom holds two chapters."""
    return sum(_follows(a, b) * (1 if a[0] == b[0] else 0.5) for a, b in pairwise(numbers))


def item_numbers(column: list[str]) -> dict[int, tuple[str, str]]:
    """Finds the item numbers among lines such as `۱-`, which look like negative numbers in print.

    They are item numbers if their column counts up. `column` has the lines in visual order, from
    the top. The result has the same form as that of `section_numbers`.
    """
    steps = sum(int(b[1:]) == int(a[1:]) + 1 for a, b in pairwise(column))
    return {n: (text, f"{text[1:]}-") for n, text in enumerate(column) if 2 * steps >= len(column)}


def section_numbers(lines: list[list[str]]) -> dict[int, tuple[str, str]]:
    """By line index: each number as it is printed, and as it should be stored.

    Each line is a list of its words from the right, in visual order. Numbers whose neighbours do
    not settle their order are left out.
    """
    series: dict[str, list[tuple[int, re.Match[str]]]] = defaultdict(list)
    for n, words in enumerate(lines):
        label = words[0][::-1] if words and words[0][::-1] in _LABELS else ""
        rest = words[bool(label) :]
        titled = label or any(sign.isalpha() for word in rest[1:] for sign in word)
        if rest and titled and (match := _NUMBER.search(rest[0])):
            series[label + match[1]].append((n, match))
    found = {}
    for key, members in series.items():
        numbers = [[int(part) for part in match[0].split(key[-1])] for _, match in members]
        if key == "." and max(map(len, numbers)) < 3:  # these may as well be decimal fractions
            continue
        lead = _evidence(numbers) - _evidence([parts[::-1] for parts in numbers])
        for n, match in members if abs(lead) >= 1 else ():
            found[n] = match[0], key[-1].join(match[0].split(key[-1])[:: 1 if lead > 0 else -1])
    return found
