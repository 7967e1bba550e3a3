"""Where lines start and end, in the frame that levels their region."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from persian_ocr.page import Line, Region, Role
from persian_ocr.raster.geometry import Box, Polygon, Transform
from persian_ocr.raster.quantiles import median, weighted_quantile

# Lengths are in type sizes, unless a comment says otherwise.
_JUSTIFIED = 0.5  # text is justified if its median line ends this near to the margin
_IN_COLUMN = 0.8  # a neighbour that overlaps this share of a region's width is in its column
_WIDER = 1.25  # a column is at most this many times as wide as a paragraph of several lines
_NEIGHBOURS = 3  # regions before and after a paragraph that may show its column


def level_box(outline: Polygon, orientation: float) -> Box:
    return Box.around(Transform.turn(orientation)(outline))


def type_size(lines: Iterable[Line]) -> float:
    """The median type size of the lines, weighted by their length; 0 if there are none."""
    listed = list(lines)
    sizes = [line.type_size or min(line.box.height, line.box.width) for line in listed]
    return weighted_quantile(sizes, [len(line.text) + 1 for line in listed]) if listed else 0


def runs_left_to_right(lines: Sequence[Line]) -> bool:
    letters = [len(line.text) for line in lines]
    return 2 * sum(n for n, line in zip(letters, lines, strict=True) if line.left_to_right) > sum(
        letters
    )


@dataclass(frozen=True)
class Setting:
    """How some lines stand in their column."""

    box: Box
    size: float
    indent: float  # of the first line
    shortfall: float  # of the last, from the margin
    first_word: float  # its width
    justified: bool
    inset: float  # of the first line, from the margin


def column_of(region: Region, regions: list[Region]) -> Box:
    """The box of a region's column: its own box, widened by the paragraphs before and after it."""
    home, at = level_box(region.outline, region.orientation), regions.index(region)
    near = regions[max(at - _NEIGHBOURS, 0) : at + _NEIGHBOURS + 1]
    near = regions if region.role is Role.LIST_ITEM else near  # a list has one margin throughout
    boxes = [level_box(other.outline, region.orientation) for other in near]
    fitting = [
        box
        for box in boxes
        if box.x_overlap(home) > _IN_COLUMN * home.width
        and (
            len(region.lines) == 1
            or region.role is Role.LIST_ITEM
            or box.width < _WIDER * home.width
        )
    ]
    return Box.union([home, *fitting])


def setting(lines: Sequence[Line], column: Box, orientation: float) -> Setting:
    boxes, size = [level_box(line.outline, orientation) for line in lines], max(type_size(lines), 1)
    starts = [(column.right - box.right) / size for box in boxes]
    ends = [(box.left - column.left) / size for box in boxes]
    if runs_left_to_right(lines):
        starts, ends = ends, starts
    word = level_box(lines[0].words[0].outline, orientation).width / size
    justified = len(ends) > 2 and median(ends[:-1]) < _JUSTIFIED
    indent = starts[0] - min(starts[1:], default=0)
    return Setting(Box.union(boxes), size, indent, ends[-1], word, justified, starts[0])
