"""How dark a line's ink is."""

from dataclasses import replace

from persian_ocr.lines.text_line import TextLine
from persian_ocr.raster.geometry import Pixels
from persian_ocr.raster.quantiles import quantile

_DARKEST = 0.1  # the quantile of a line's ink that is taken for its tone


def with_tone(line: TextLine, gray: Pixels) -> TextLine:
    """Records the grey of the line's ink: a heading may differ from its text in nothing else."""
    xs, ys = line.ink[::3].T
    ink, around = gray[ys, xs], gray[line.box.within(gray.shape).slices][::3, ::3]
    if line.path.light or not around.size:
        return line
    tone = quantile(ink, _DARKEST) / max(quantile(around, 1 - _DARKEST), 1)
    return replace(line, path=replace(line.path, tone=min(tone, 1)))
