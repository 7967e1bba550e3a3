"""A page's furniture as the lines of a header and a footer."""

import re

from persian_ocr.document.house_style import HouseStyle
from persian_ocr.document.measure import level_box, runs_left_to_right, type_size
from persian_ocr.document.model import Align, Figure, Form, Paragraph, Running, Source, Style
from persian_ocr.document.page_blocks import is_shown
from persian_ocr.document.paper import Paper
from persian_ocr.page import Page, Region, Role

_COUNTABLE = re.compile(r"(?<![\d/.,٬٫:])(?![0۰٠])\d{1,4}(?![\d,٬٫:])")


def _folio(page: Page, furniture: list[Region], style: HouseStyle) -> tuple[Region, str] | None:
    """Where the page's own number is printed, and its digits."""
    numbers = [(region, n) for region in furniture for n in _COUNTABLE.findall(region.text)]
    in_step = [(r, n) for r, n in numbers if style.running.counts_pages(int(n), page)]
    alone = [(region, n) for region, n in numbers if region.role is Role.PAGE_NUMBER]
    return next(iter(in_step or alone), None)


def running(page: Page, furniture: list[Region], style: HouseStyle, paper: Paper) -> list[Running]:
    """The page's header and footer items. Line numbers are left out."""
    furniture = [region for region in furniture if region.role is not Role.MARGINAL_NOTE]
    body, folio = style.body_size(page), _folio(page, furniture, style)
    found = []
    for region in furniture:
        box = paper.box(region)
        lines = region.all_lines
        left_to_right = runs_left_to_right(lines) if lines else style.language == "eng"
        third = min(max(int(3 * box.centre[0] / paper.width), 0), 2)
        align = (Align.END, Align.CENTRE, Align.START)[2 - third if left_to_right else third]
        form = Form(align, (type_size(lines) or body) / paper.side)
        width = level_box(region.outline, region.orientation).width / body
        place = page.regions.index(region)
        text = Paragraph([region.text.replace("\t", " ")], Style.RUNNING, left_to_right, form=form)
        text.sources = [Source(page.name, place)]
        told = region.settled and region.role is not Role.PAGE_NUMBER
        if region.text or is_shown(region, body):
            found.append(
                Running(
                    text
                    if region.text
                    else Figure(page.name, place + 1, region.kind, width, form=form),
                    at_foot=region.role is Role.FOOTER
                    if told
                    else box.centre[1] > paper.height / 2,
                    folio=folio[1] if folio and folio[0] is region else "",
                    recurs=style.running.recurs(region, page),
                    is_number=region.role is Role.PAGE_NUMBER,
                    settled=region.settled,
                )
            )
    return found
