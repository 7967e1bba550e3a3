"""Reading order, by cutting the page into bands and columns in turn.

Neighbouring bands that share a gutter are one run of columns and are read down, so a chance gap
across the columns changes nothing. A rule across the gutter, or a row of headings, starts a new
band. Where blocks interlock and nothing can be cut, they are shrunk until something can.
"""

from dataclasses import dataclass, replace

from persian_ocr.raster.geometry import Box
from persian_ocr.raster.grouping import runs
from persian_ocr.segment.segmentation import DraftRegion

_LARGE_HEADING = 1.6  # times the body size: a larger heading opens a story, and not just a section
STORY_GAP = 3.2  # type sizes: more than the space over a section's heading
_HIGHER = 2  # type sizes: the largest vertical gap between the headings of two stories side by side
_TEXT_GIVES = 0.03  # the share of its sides by which text shrinks in each round
_FIGURE_GIVES = 0.12  # the same for a figure
_MOST_SHRINKS = 12  # rounds; units that still overlap after them are read from the top
_LEAST_SHRINK = 1 / 4  # type sizes: the least that a unit shrinks by, so that small ones shrink too


@dataclass(frozen=True, eq=False)
class Unit:
    """Regions that stay together, such as a picture and its caption. A rule has none."""

    box: Box
    regions: tuple[DraftRegion, ...] = ()
    heading: float = 0  # the size of the heading that it opens with, over the body size
    is_text: bool = False


def _columns(units: list[Unit]) -> list[list[Unit]]:
    return [[units[n] for n in group] for group in runs([(u.box.left, u.box.right) for u in units])]


def _headings(units: list[Unit]) -> list[float]:
    """The heading size that each column opens with; 0 if it opens with none."""
    return [min(column, key=lambda unit: unit.box.top).heading for column in _columns(units)]


def _continues(above: list[Unit], band: list[Unit], after: list[Unit], size: float) -> bool:
    """Whether a band carries on the columns above it."""
    if len(_columns(above + band)) < 2:
        return False
    gap = min(unit.box.top for unit in band) - max(unit.box.bottom for unit in above)
    if len(_columns(above)) < 2:  # only if one story's heading stands a little higher than the next
        return len(above) == 1 and all(_headings(above + band)) and gap < _HIGHER * size
    headings = _headings(band)
    if not all(headings):
        return True
    own_stories = len(headings) > 1 and all(_headings(above))
    return not (
        own_stories
        or gap > STORY_GAP * size
        or max(headings) > _LARGE_HEADING
        or len(_columns(above + band + after)) < 2
    )


def _bands(units: list[Unit], size: float) -> list[list[Unit]]:
    slices = [
        [units[n] for n in group] for group in runs([(u.box.top, u.box.bottom) for u in units])
    ]
    bands = slices[:1]
    for band, after in zip(slices[1:], [*slices[2:], []], strict=False):
        if _continues(bands[-1], band, after, size):
            bands[-1] = bands[-1] + band
        else:
            bands.append(band)
    return bands


def _shrunk(unit: Unit, size: float) -> Unit:
    """The unit with a smaller box. Figures shrink faster than text."""
    share = _TEXT_GIVES if unit.is_text else _FIGURE_GIVES
    return replace(
        unit,
        box=unit.box.grown(
            -max(size * _LEAST_SHRINK, share * unit.box.width),
            -max(size * _LEAST_SHRINK, share * unit.box.height),
        ),
    )


def in_order(units: list[Unit], size: float, left_to_right: bool = False) -> list[DraftRegion]:
    """The units' regions in reading order."""
    regions: list[DraftRegion] = []
    waiting = [(units, 0)]
    while waiting:
        group, tries = waiting.pop()
        parts = _bands(group, size)
        if len(parts) < 2:
            parts = _columns(group)[:: 1 if left_to_right else -1]
        if len(parts) > 1:
            waiting += [(part, tries) for part in reversed(parts)]
        elif len(group) > 1 and tries < _MOST_SHRINKS:
            waiting.append(([_shrunk(unit, size) for unit in group], tries + 1))
        else:
            regions += [
                region
                for unit in sorted(group, key=lambda u: (u.box.top, -u.box.right))
                for region in unit.regions
            ]
    return regions
