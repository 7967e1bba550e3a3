"""Finds mixed-script lines whose alignment shows that they run left to right, as in a glossary."""

import re

from persian_ocr.lines.text_line import TextLine
from persian_ocr.raster.grouping import connected, near_pairs
from persian_ocr.text.direction import opens_in_latin

# In type sizes.
_FLUSH = 0.3  # the most that two edges in line differ by
_RAGGED = 0.6  # the least that two edges out of line differ by
_REACH = 1.5  # the most white between two lines of one block
_FEWEST = 3  # lines: two may be flush by chance


def flush_left(lines: list[TextLine], drawn: list[str]) -> set[int]:
    """The indices of lines in blocks that are flush left and ragged right, and all start in Latin."""
    latin = [n for n, text in enumerate(drawn) if opens_in_latin(text)]
    boxes, sizes = [lines[n].box for n in latin], [lines[n].size for n in latin]
    reaches = [box.grown(0, _REACH * size / 2) for box, size in zip(boxes, sizes, strict=True)]
    links = [
        (i, j)
        for i, j in near_pairs(reaches)
        if abs(boxes[i].left - boxes[j].left) < _FLUSH * sizes[i]
    ]
    found = set()
    for block in connected(len(latin), links):
        rights, size = sorted(boxes[i].right for i in block), sizes[block[0]]
        # A justified paragraph has most of its lines end together, but for its indents.
        ragged = rights[-1] - rights[len(block) // 2 - 1] > _RAGGED * size
        # A lone Persian line among English ones, as between the cells of a notebook, is no entry.
        mixed = sum(bool(re.search("[ء-ی]", drawn[latin[i]])) for i in block)
        if len(block) >= _FEWEST and ragged and mixed > 1:
            found |= {latin[i] for i in block}
    return found
