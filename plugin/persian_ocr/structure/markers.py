"""Joins a bullet or a number to its list item, where a wide gap made them separate lines."""

import re
from dataclasses import replace

from persian_ocr.lines.pieces import joined
from persian_ocr.lines.text_line import TextLine
from persian_ocr.raster.geometry import Box
from persian_ocr.raster.grouping import near_pairs
from persian_ocr.segment.segmentation import Segmentation
from persian_ocr.text.openings import ENUMERATOR

_MARKER = re.compile(f"[•●○◦▪■◄☐☑☒✓۰٠]|{ENUMERATOR}|-\\d{{1,3}}")  # by itself, ۱- is read as -۱
_ZEROS = ("۰", "٠")  # a small bullet is read as one of these
_PROSE = 8  # type sizes: a zero before a line this long is a bullet
_REACH = 2.5  # type sizes: the widest gap between a marker and its item
_ITEM = 2  # type sizes: the shortest item
_SMALLEST = 0.18  # type sizes: a smaller spot is a speck
# Type sizes down from the item's baseline, between which a marker's middle lies.
_ON_ROW = (-0.6, 0.1)


def _opens(marker: TextLine, line: TextLine, bullets: list[Box]) -> Box | None:
    """The marker's box along the line, if it stands on that line's row, before its start.

    A dot may be a zero. It is a bullet before a long line, or in the column of the page's `bullets`.
    """
    box, size = Box.around(line.path.straighten(marker.outline)), line.size
    gap = line.extent.left - box.right if line.left_to_right else box.left - line.extent.right
    on_row = _ON_ROW[0] * size < box.centre[1] < _ON_ROW[1] * size and box.height > _SMALLEST * size
    in_list = any(2 * marker.box.x_overlap(bullet) > marker.box.width for bullet in bullets)
    long = in_list or line.length > (_PROSE if marker.text in _ZEROS else _ITEM)
    return box if on_row and long and line.words and 0 <= gap < _REACH * size else None


def with_markers(found: Segmentation) -> Segmentation:
    lines, tables = found.lines, found.grids + found.tabular
    markers = {
        n
        for n, line in enumerate(lines)
        if (_MARKER.fullmatch(line.text) or (line.path.light and line.text.isdecimal()))  # a badge
        and not any(line.box.share_in(box) for box in tables)
    }
    bullets = [
        Box.around(line.path.outline(line.words[0].box))
        for line in lines
        if len(line.words) > 1 and line.words[0].text == "•"
    ]
    result = dict(enumerate(lines))
    reaches = [line.box.grown(_REACH * line.size, 0) for line in lines] if markers else []
    for pair in near_pairs(reaches):
        short, item = sorted(pair, key=lambda n: lines[n].extent.width)
        marker, line = lines[short], lines[item]
        if short in markers and result.get(item) is line and (box := _opens(marker, line, bullets)):
            text, whole = "•" if marker.text in _ZEROS else marker.text, joined([line, marker])
            text = text if line.left_to_right else re.sub(r"^-(\d+)$", r"\1-", text)
            words = (replace(marker.words[0], text=text, box=box), *line.words)
            result[item] = replace(line, path=whole.path, shape=whole.shape, words=words)
            markers.remove(short)
            del result[short]
    return replace(found, lines=list(result.values()))
