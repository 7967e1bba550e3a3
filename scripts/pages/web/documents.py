"""Whole pages of each kind. What does not fit on the page is left out by the browser."""

from collections.abc import Callable
from dataclasses import dataclass

from persian_ocr.page import Role
from scripts.pages.web.parts import Parts, side_by_side


@dataclass(frozen=True)
class Document:
    body: str
    foot: str = ""
    shape: float = 1.41  # height over width
    measure: tuple[int, int] = (38, 58)  # the least and the most type sizes across the page


def _some(parts: Parts, least: int, most: int, *makers: Callable[[], str]) -> str:
    return "".join(parts.rng.choice(makers)() for _ in range(parts.rng.randint(least, most)))


def _maybe(parts: Parts, share: float, make: Callable[[], str]) -> str:
    return make() if parts.rng.random() < share else ""


def letter(p: Parts) -> Document:
    to = p.lines((f"{p.phrase('greeting')} {p.words(1, 3)}", p.words(2, 5)), p.loud(1.2))
    subject = _maybe(
        p, 0.5, lambda: p.block(f"{p.words(1, 1)}: {p.words(2, 7)}", style=p.loud(1.1))
    )
    body = _some(p, 1, 4, p.paragraph, p.paragraph, p.paragraph, p.items, p.table)
    copies = _maybe(p, 0.3, lambda: p.block(p.words(1, 1) + ":") + p.items(6))
    return Document(
        p.letterhead()
        + to
        + subject
        + p.block(p.phrase("greeting"))
        + body
        + p.signatures()
        + copies,
        p.foot(),
    )


def contract(p: Parts) -> Document:
    body, word = (
        _maybe(p, 0.4, p.letterhead) + _maybe(p, 0.7, lambda: p.heading(1)),
        p.phrase("article"),
    )
    run_in = p.rng.random() < 0.35
    for n in range(1, p.rng.randint(3, 8)):
        opening = f"{word} {p.number(n)}{p.house('article').choice(':-')}"
        body += (
            p.block(f"{opening} {p.words(10, 50)}.")
            if run_in
            else p.heading(2, opening) + p.paragraph(45)
        )
        body += _maybe(p, 0.25, p.items) + _maybe(p, 0.1, p.fields)
    return Document(body + p.signatures(), p.foot())


def invoice(p: Parts) -> Document:
    body = (
        _maybe(p, 0.7, p.letterhead)
        + _maybe(p, 0.8, lambda: p.heading(1))
        + _some(p, 1, 2, p.fields)
    )
    body += (
        p.table(totals=True)
        + _maybe(p, 0.5, lambda: p.paragraph(25))
        + _maybe(p, 0.6, p.signatures)
    )
    return Document(body, p.foot(), p.rng.choice((1.41, 1.41, 1)), (44, 66))


def form(p: Parts) -> Document:
    body = _maybe(p, 0.6, p.letterhead) + p.heading(1)
    for _ in range(p.rng.randint(2, 5)):
        body += _maybe(p, 0.7, p.heading) + _some(
            p, 1, 2, p.fields, p.fields, p.table, lambda: p.paragraph(30)
        )
    return Document(body + p.signatures(), p.foot(), measure=(46, 66))


def exam(p: Parts) -> Document:
    body, titled = (
        p.rng.choice((p.fields, p.letterhead))() + _maybe(p, 0.6, lambda: p.heading(1)),
        p.rng.random() < 0.4,
    )
    for n in range(1, p.rng.randint(4, 9)):
        if titled:
            body += p.heading(2, f"{p.phrase('question', 0)} {p.number(n)}") + p.paragraph(35)
        else:
            body += p.block(
                f"{p.number(n)}- {p.words(5, 30)}؟",
                Role.LIST_ITEM,
                p.house("question").choice(("", "font-weight:bold")),
            )
        answers = [
            p.block(f"{p.phrase('letters', k)}) {p.words(1, 3)}", Role.LIST_ITEM) for k in range(4)
        ]
        body += p.rng.choice(
            ("", "".join(answers), side_by_side(*answers), '<div style="height:3em"></div>')
        )
    return Document(body, p.foot())


def report(p: Parts) -> Document:
    def figure() -> str:
        return p.picture(p.rng.uniform(12, 28), p.rng.uniform(6, 13)) + p.caption(True)

    head = side_by_side(
        *(
            p.block(p.words(1, 5), Role.HEADER, "font-size:.85em")
            for _ in range(p.rng.randint(1, 2))
        ),
        style=p.rng.choice(("", "border-bottom:1px solid")) + ";margin-bottom:2em",
    )
    body = _maybe(p, 0.6, lambda: head)
    for n in range(1, p.rng.randint(3, 6)):
        body += p.heading(2, p.house("numbered").choice(("", f"{p.number(n)}-"))) + p.paragraph()
        body += _some(p, 0, 2, p.paragraph, p.items, figure, lambda: p.caption(False) + p.table())
    return Document(body, p.foot())


def slide(p: Parts) -> Document:
    text = _some(
        p, 1, 2, lambda: p.items(12), lambda: p.items(12), lambda: p.paragraph(25), p.table
    )
    body = side_by_side(text, p.picture(9, 8)) if p.rng.random() < 0.35 else text
    return Document(p.heading(1) + body, p.foot(), p.rng.choice((0.56, 0.75)), (28, 44))


def screen(p: Parts) -> Document:
    def card() -> str:
        text = p.heading() + p.paragraph(20) + _maybe(p, 0.6, p.button)
        look = p.house("card").choice(("", "border:1px solid #999", "background:#eee"))
        return f'<div style="{look};padding:.6em">{text}</div>'

    phone = p.rng.random() < 0.4
    menu = side_by_side(
        *(
            p.block(p.words(1, 1), style=p.house("menu").choice(("", "font-weight:bold")))
            for _ in range(p.rng.randint(2, 4 if phone else 7))
        ),
        style="border-bottom:1px solid #999",
    )
    cards = card if phone else lambda: side_by_side(*(card() for _ in range(p.rng.randint(2, 3))))
    body = _maybe(p, 0.6, lambda: p.heading(1)) + _some(
        p, 2, 5, cards, cards, p.paragraph, p.button, *[p.table, p.fields] * (not phone)
    )
    return Document(menu + body, "", 2 if phone else 0.6, (20, 28) if phone else (55, 80))


# How often each kind is drawn.
KINDS = {letter: 5, contract: 3, invoice: 4, form: 4, exam: 3, report: 3, slide: 2, screen: 3}
