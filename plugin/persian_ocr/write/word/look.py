"""How a paragraph looks in Word, and the size of its sheet. Lengths are in points."""

from dataclasses import dataclass

from persian_ocr.document.measures import Measures
from persian_ocr.document.model import Align
from persian_ocr.raster.quantiles import quantile
from persian_ocr.write.tree import Node
from persian_ocr.write.word.font import width
from persian_ocr.write.word.markup import child, twips

# Left and right are named as for English, and change places in a right-to-left paragraph.
SIDES = {Align.START: "left", Align.CENTRE: "center", Align.END: "right", Align.JUSTIFY: "both"}
_A4, _LARGEST = 842, 1584  # a sheet's longer side; Word allows no more
_LIKELY_SIDE, _LIKELY_TYPE, _READABLE = (340, 1700), (6, 26), (8, 20)


@dataclass(frozen=True)
class Look:
    align: Align
    size: float
    pitch: float  # from one line to the next; 0 leaves that to what the line holds
    before: float = 0
    start: float = 0  # indents
    end: float = 0
    first: float = 0
    bold: bool = False
    white: bool = False
    stretch: tuple[int, ...] = ()  # percent of its usual width, for each line or field in turn
    tabs: tuple[tuple[Align, float, str | None], ...] = ()  # each with its leader
    frame: tuple[float, float, float] | None = None  # left, top and width on the sheet


def set_spacing(
    properties: Node, look: Look, base: Look | None = None, grows: bool = False
) -> None:
    """Writes only what differs from `base`, so that the rest follows when a user edits the style.

    With `grows`, the line height is a minimum, since an exact one would clip a picture.
    """
    if not base or grows or (look.before, look.pitch) != (base.before, base.pitch):
        rule = "auto" if not look.pitch else "atLeast" if grows else "exact"
        line = {"line": twips(look.pitch) or 240, "lineRule": rule}
        own = {} if base and look.pitch == base.pitch and not grows else line
        child(properties, "spacing", before=twips(look.before), after=0, **own)
    if look.start or look.end or look.first:
        first = {"firstLine" if look.first >= 0 else "hanging": twips(abs(look.first))}
        child(properties, "ind", left=twips(look.start), right=twips(look.end), **first)
    if not base or look.align is not base.align:
        child(properties, "jc", SIDES[look.align])


def set_size(letters: Node, size: float) -> None:
    for tag in ("sz", "szCs"):
        child(letters, tag, max(int(2 * size), 2))


def em(measures: Measures) -> float:
    """Our face's em, in the print's type sizes, at which its lines are as long as the printed ones."""
    # Justified lines are stretched, so the tighter ones count.
    ratios = [length / ems for text, length in measures.samples if (ems := width(text))]
    return min(max(quantile(ratios or [0.9], 0.3), 0.5), 1.3)


def sheet_side(pixels: int, dpi: float | None, type_share: float) -> float:
    """The longer side of a page's sheet.

    Cameras and screens state resolutions that mean nothing, so one is believed only if it gives a
    likely sheet and likely type. Any other page is as long as A4, unless its type would then be
    hard to read or huge.
    """
    side = 72 * pixels / dpi if dpi else 0
    if (
        _LIKELY_SIDE[0] < side < _LIKELY_SIDE[1]
        and _LIKELY_TYPE[0] < side * type_share < _LIKELY_TYPE[1]
    ):
        return min(side, _LARGEST)
    size = min(max(_A4 * type_share, _READABLE[0]), _READABLE[1])
    return min(size / type_share, _LARGEST)
