"""Pages made of regions, with no image behind them."""

from dataclasses import replace

from persian_ocr import Kind, Page, Region, Role
from persian_ocr.document.flow import Flow
from tests.support import line, outline

FULL = "یک دو سه چهار پنج شش"


def text(top, *rows, role=Role.PARAGRAPH, size=30, short=0, indent=0):
    """Lines from margin to margin, but for the first one's indent and the last one's shortfall."""
    lines = tuple(
        replace(
            line(
                100 + short * (n == len(rows) - 1),
                top + 50 * n,
                900 - indent * (n == 0),
                top + 50 * n + size,
                row,
            ),
            type_size=size,
        )
        for n, row in enumerate(rows)
    )
    box = outline(100, top, 900, top + 50 * len(rows) - 20)
    return Region(outline=box, kind=Kind.TEXT, role=role, lines=lines)


def flow(*pages):
    leaves = [
        (
            n,
            regions
            and Page(width=1000, height=1400, regions=tuple(regions), number=n, language="fas"),
        )
        for n, regions in enumerate(pages, 1)
    ]
    return Flow(leaves.copy)
