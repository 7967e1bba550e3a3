"""Finds program listings: runs of Latin-script regions in which most lines look like code."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from persian_ocr.document.measure import level_box
from persian_ocr.page import Region, Role
from persian_ocr.raster.geometry import Box
from persian_ocr.raster.quantiles import median, quantile

_CODE = re.compile(
    r"""^(\#|//|/\*|>>>|\$\ |</?\w+.*>)          # a comment, a prompt or a tag
    | ^(import|from|def|class|return|if|elif|else|for|while|try|except|print|end|pip|sudo)\b(?!(\ [a-z]+,?){4})
    | [{}]$ | ([)\]]|\+\+|^\w+(\ \w+)?);$           # a brace, or the end of a statement
    | [A-Za-z_]\w*\((?!s\))                       # a call
    | [\w\])]\ ?[-+*:]?=\ ?[-\w\[({"']            # an assignment
    """,
    re.VERBOSE,
)
_MOSTLY = 0.6  # the least share of a listing's lines that look like code
_FEWEST = 2  # and their least number
_LEAST_INDENT = 1.4  # signs: the starts of flush lines differ by less
_BLANK_LINE = 1.7  # times the usual step from line to line
_FITS = (Role.PARAGRAPH, Role.LIST_ITEM, Role.HEADING, Role.CAPTION, Role.VERSE)
_PROSE = 3  # a region is prose if fewer than one in this many of its lines look like code
# The quantile of the steps between lines that is taken for one with no blank line.
_USUAL_STEP = 0.3


def _is_latin(region: Region) -> bool:
    """Whether most of the region is ASCII. A listing may hold a comment in Persian."""
    signs = "".join(region.text.split())
    return (
        bool(region.lines)
        and region.role in _FITS
        and 2 * sum(map(str.isascii, signs)) > len(signs)
    )


def _code_lines(region: Region) -> int:
    return sum(bool(_CODE.search(line.text)) for line in region.lines)


def listings(regions: Sequence[Region]) -> Iterator[list[Region]]:
    """The listings among a page's regions, in reading order.

    Regions that a proof-reader set are skipped.
    """
    read = [region for region in regions if region.text]
    for latin, group in groupby(read, lambda region: _is_latin(region) and not region.settled):
        # A paragraph of prose ends a listing, and may stand between two.
        for prose, own in groupby(
            group, lambda r: len(r.lines) > 1 and _PROSE * _code_lines(r) < len(r.lines)
        ):
            run = list(own)
            coded = [n for n, region in enumerate(run) if _code_lines(region)]
            if latin and coded and not prose:
                run = run[coded[0] : coded[-1] + 1]
                if sum(map(_code_lines, run)) >= max(
                    _MOSTLY * sum(len(r.lines) for r in run), _FEWEST
                ):
                    cuts = [n for n, region in enumerate(run) if n and region.carries_on is False]
                    yield from (run[a:b] for a, b in pairwise([0, *cuts, None]))


def source_of(listing: Sequence[Region]) -> str:
    """Its text, with spaces for its indents and its blank lines."""
    rows: list[tuple[Box, str]] = []
    for region in listing:
        for line in (line for line in region.lines if line.words):
            box, text = level_box(line.outline, listing[0].orientation), line.text
            if rows and 2 * box.y_overlap(rows[-1][0]) > box.height:  # a comment beside its line
                (first, text), (second, rest) = sorted(
                    [rows.pop(), (box, text)], key=lambda r: r[0].left
                )
                box, text = Box.union([first, second]), f"{text}  {rest}"
            rows.append((box, text))
    sign, left = (
        median([box.width / len(text) for box, text in rows]),
        min(box.left for box, _ in rows),
    )
    steps = [b.centre[1] - a.centre[1] for (a, _), (b, _) in pairwise(rows)]
    # Lines that start nearly alike get one indent, as a language may depend on that.
    indents, last = {left: 0}, left
    for start in sorted(box.left for box, _ in rows):
        last = start if start - last > _LEAST_INDENT * sign else last
        indents[start] = round((last - left) / sign)
    usual = quantile(steps, _USUAL_STEP) if steps else 0
    return "\n".join(
        "\n" * (step > _BLANK_LINE * usual) + " " * indents[box.left] + text
        for step, (box, text) in zip([0, *steps], rows, strict=True)
    )
