"""How much of a page's writing went unread, so that no page is lost in silence."""

from persian_ocr.detect.upright import Detection
from persian_ocr.page import Kind
from persian_ocr.segment.segmentation import Segmentation

_RUBBISH = 0.45  # a line's confidence: under it, most of its words are wrong
_WORD = 2  # type sizes: a shorter scrap that reads as nothing is a speck or an ornament
MUCH_UNREAD = 0.25  # of the writing


def unread_share(read: Segmentation, kept: Segmentation, detection: Detection) -> float:
    """The share of the total line length that was dropped or read as rubbish.

    `read` has all lines that looked like writing, and `kept` those that were accepted as text.
    """
    formulas = [figure.box for figure in kept.figures if figure.kind is Kind.FORMULA]
    good = sum(line.length for line in kept.lines if line.confidence >= _RUBBISH)
    bad = sum(
        line.length
        for line in read.lines
        if line.length > _WORD
        and (line.confidence < _RUBBISH or line not in kept.lines)
        and not any(line.box.mostly_in(box) for box in formulas)
    )
    return round(bad / max(good + bad, 1), 2)


def warnings_for(unread: float) -> tuple[str, ...]:
    if unread < MUCH_UNREAD:
        return ()
    return (
        f"about {unread:.0%} of its writing could not be read. It may be handwriting, another "
        "script or worn type: check it, or teach it with persian-ocr-learn.",
    )
