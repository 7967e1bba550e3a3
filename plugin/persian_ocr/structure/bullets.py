"""A bullet that stands well apart from its item is traced by itself. Once it is read, it joins its line."""

import re
from dataclasses import replace

from persian_ocr.lines.pieces import joined
from persian_ocr.lines.text_line import ReadWord, TextLine
from persian_ocr.raster.geometry import Box
from persian_ocr.raster.grouping import near_pairs

_BULLET = re.compile("[•●○◦▪■◄]")
_REACH, _ITEM = 2.5, 2  # type sizes: from a bullet to its item, and the least length of that
_SMALLEST = 0.18  # type sizes: a smaller spot is a speck


def _opens(bullet: TextLine, line: TextLine) -> Box | None:
    """The bullet's box along the line, if it stands on that line's row, before its start."""
    box, size = Box.around(line.path.straighten(bullet.outline)), line.size
    gap = line.extent.left - box.right if line.left_to_right else box.left - line.extent.right
    on_row = -0.6 * size < box.centre[1] < 0 and box.height > _SMALLEST * size
    return box if on_row and 0 <= gap < _REACH * size and line.length > _ITEM else None


def with_bullets(lines: list[TextLine]) -> list[TextLine]:
    if not any(_BULLET.fullmatch(line.text) for line in lines):
        return lines
    result = dict(enumerate(lines))
    for pair in near_pairs([line.box.grown(_REACH * line.size / 2, 0) for line in lines]):
        spot, item = sorted(pair, key=lambda n: lines[n].extent.width)
        bullet, line = lines[spot], lines[item]
        free = spot in result and result.get(item) is line and line.words
        if free and _BULLET.fullmatch(bullet.text) and (box := _opens(bullet, line)):
            whole, word = joined([line, bullet]), ReadWord(bullet.text, box, bullet.confidence)
            words = (replace(word, trust=bullet.words[0].trust), *line.words)
            result[item] = replace(
                line, path=whole.path, ink=whole.ink, extent=whole.extent, words=words
            )
            del result[spot]
    return list(result.values())
