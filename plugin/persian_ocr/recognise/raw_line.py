"""What every engine gives for the picture of a line."""

from collections.abc import Callable
from dataclasses import dataclass

from persian_ocr.raster.geometry import Pixels

Step = list[tuple[str, float]]  # the likely signs at one step along a line; the blank is ""


@dataclass(frozen=True)
class Found:
    text: str
    left: int
    right: int
    confidence: float  # 0 to 1
    reordered: bool  # whether its signs are in logical order, as the tesseract program gives them


@dataclass(frozen=True)
class RawLine:
    words: list[Found]
    steps: list[Step]  # from the left; only where a word is less sure than the engine's `doubt`


Engine = Callable[[list[Pixels]], list[RawLine]]
