"""The pieces of an office page, as HTML. Each block of text names its role in `data-role`.

A letterhead, a greeting, a signature block and a button are large or bold, and are no headings.
"""

import html
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from random import Random

from persian_ocr.page import Role

_PHRASES = {
    "fas": {
        "blessing": ("بسمه تعالی", "به نام خدا", "بسم الله الرحمن الرحیم"),
        "reference": ("شماره", "تاریخ", "پیوست"),
        "greeting": ("با سلام و احترام،", "سلام علیکم", "جناب آقای", "سرکار خانم", "مدیر محترم"),
        "closing": ("با تشکر", "با احترام", "امضا", "مهر و امضا", "رئیس اداره"),
        "article": ("ماده", "بند", "تبصره", "فصل"),
        "question": ("سؤال", "تمرین", "پرسش"),
        "total": ("جمع کل", "مالیات", "تخفیف", "قابل پرداخت"),
        "caption": ("جدول", "شکل"),
        "letters": ("الف", "ب", "ج", "د", "ه", "و"),
    },
    "ara": {
        "blessing": ("بسم الله الرحمن الرحيم",),
        "reference": ("الرقم", "التاريخ", "المرفقات"),
        "greeting": ("تحية طيبة وبعد،", "السلام عليكم ورحمة الله", "السيد", "سعادة المدير"),
        "closing": ("مع الشكر", "وتفضلوا بقبول الاحترام", "التوقيع", "الختم", "المدير العام"),
        "article": ("المادة", "البند", "الفصل"),
        "question": ("السؤال", "التمرين"),
        "total": ("المجموع", "الضريبة", "الخصم", "الصافي"),
        "caption": ("جدول", "شكل"),
        "letters": ("أ", "ب", "ج", "د", "ه", "و"),
    },
}
_ALIGNS = ("start", "center", "end")


def _whatever_the_row(make: Callable[[], str], row: int) -> str:
    return make()


def side_by_side(*columns: str, style: str = "") -> str:
    """Lays the columns out in a row, with the first on the right."""
    inner = "".join(f"<div>{column}</div>" for column in columns)
    return f'<div style="display:flex;justify-content:space-between;gap:2em;{style}">{inner}</div>'


@dataclass(frozen=True)
class Parts:
    """Makes the pieces of one page, all in the same style."""

    rng: Random
    language: str
    digits: str
    source: Callable[[int], list[str]]  # returns a given number of words of running text
    accent: str  # a CSS colour
    seed: float  # fixes the choices that hold for the whole page

    def house(self, name: str) -> Random:
        """Returns a generator seeded by `name`, so that a style choice is the same all over the
        page.
        """
        return Random(f"{self.seed} {name}")

    def words(self, least: int, most: int) -> str:
        return " ".join(self.source(self.rng.randint(least, most))).strip(".،:؛؟! ") or self.phrase(
            "total"
        )

    def phrase(self, kind: str, n: int | None = None) -> str:
        choices = _PHRASES[self.language][kind]
        return self.rng.choice(choices) if n is None else choices[n % len(choices)]

    def number(self, value: int | str) -> str:
        return str(value).translate(str.maketrans("0123456789", self.digits))

    def amount(self) -> str:
        value = self.rng.randrange(1, 999) * 10 ** self.rng.randint(0, 4)
        return self.number(
            self.house("amount").choice((f"{value}", f"{value:,}", f"{value / 100:.2f}"))
        )

    def date(self) -> str:
        day, month = self.rng.randint(1, 28), self.rng.randint(1, 12)
        return self.number(f"{self.rng.randint(1380, 1446)}/{month:02}/{day:02}")

    def block(self, text: str, role: Role = Role.PARAGRAPH, style: str = "") -> str:
        """Returns a block of text. A newline in it becomes a line break."""
        return f'<div data-role="{role}" style="white-space:pre-line;{style}">{html.escape(text)}</div>'

    def loud(self, size: float = 1.3) -> str:
        """Returns the CSS for prominent text."""
        face = self.rng.choice(
            ("", "font-weight:bold;", "font-weight:bold;", "font-family:display;")
        )
        return f"{face}font-size:{self.rng.uniform(1, size):.2f}em;"

    def paragraph(self, most: int = 90) -> str:
        house = self.house("paragraph")
        align, indent = house.choice(("justify", "justify", "start")), house.choice((0, 0, 1.5))
        text = self.words(most // 4, most) + self.rng.choice(".....:")
        return self.block(text, style=f"text-align:{align};text-indent:{indent}em")

    def heading(self, level: int = 2, opening: str = "") -> str:
        house = self.house(f"heading {level}")
        looks = (
            "",
            "",
            "",
            "text-decoration:underline",
            f"color:{self.accent}",
            "border-bottom:1px solid",
        )
        look = house.choice((*looks, "background:#ddd;padding:0 .4em"))
        align = house.choice(
            ("center", "center", "start") if level == 1 else ("start",) * 5 + ("center",)
        )
        face = house.choice(("font-weight:bold", "font-weight:bold", "font-family:display"))
        size = house.uniform(1.15, 1.9) if level == 1 else house.uniform(1, 1.3)
        style = f"{face};font-size:{size:.2f}em;text-align:{align};margin-top:{house.uniform(0.2, 1):.1f}em;{look}"
        return self.block(
            f"{opening} {self.words(1, 6)}{house.choice(('', '', ':'))}".strip(),
            Role.HEADING,
            style,
        )

    def items(self, most: int = 25) -> str:
        kind, stop = self.rng.randrange(3), self.rng.choice("-.)")
        bullet, inset = self.rng.choice("•••-*"), self.rng.choice((0, 1.2, 2.5))
        style = f"padding-inline-start:{inset}em;text-indent:-{min(inset, 1.2)}em"
        markers = (
            (bullet, self.number(n + 1) + stop, self.phrase("letters", n) + stop)[kind]
            for n in range(self.rng.randint(2, 6))
        )
        return "".join(
            self.block(f"{m} {self.words(2, most)}", Role.LIST_ITEM, style) for m in markers
        )

    def lines(self, texts: Iterable[str], style: str = "") -> str:
        return self.block("\n".join(texts), style=style)

    def picture(self, width: float, height: float, shape: str = "") -> str:
        """Returns an empty box, sized in ems, into which a picture is painted later."""
        return f'<div data-picture="{shape}" style="width:{width:.1f}em;height:{height:.1f}em;margin:auto"></div>'

    def letterhead(self) -> str:
        rng = self.rng
        name = self.lines(
            (self.words(2, 4) for _ in range(rng.randint(1, 3))),
            self.loud(1.4) + "text-align:center",
        )
        values = self.number(rng.randrange(99999)), self.date(), self.words(1, 1)
        filled, side = rng.random() < 0.7, rng.uniform(2.5, 5)
        reference = self.lines(
            (
                f"{self.phrase('reference', n)}: {values[n] if filled else '.' * 12}"
                for n in range(rng.randint(2, 3))
            ),
            "font-size:.85em",
        )
        logo, blessing = (
            self.picture(side, side, "logo"),
            self.block(self.phrase("blessing"), style=self.loud(1.1)),
        )
        columns = rng.choice(
            (
                (logo + name, blessing, reference),
                (name, logo, reference),
                (logo, name, ""),
                (name, reference),
            )
        )
        return side_by_side(
            *columns, style=rng.choice(("", "", "border-bottom:2px solid")) + ";margin-bottom:1.5em"
        )

    def signatures(self) -> str:
        def one() -> str:
            rows = [
                self.phrase("closing"),
                *(self.words(2, 3) for _ in range(self.rng.randint(0, 2))),
            ]
            return self.lines(
                rows,
                self.house("signature").choice(("", "font-weight:bold;")) + "text-align:center",
            )

        columns = (
            [one() for _ in range(self.rng.randint(2, 3))]
            if self.rng.random() < 0.4
            else ["", one()]
        )
        return side_by_side(*columns, style="margin:1.5em 2em")

    def fields(self) -> str:
        """Rows of labels, each with a value or a blank."""
        rng, across, rows = self.rng, self.rng.choice((1, 1, 2, 3)), []
        blank = rng.choice((None, None, ".", ".", "_"))
        for _ in range(rng.randint(2, 5)):
            values = (
                blank * rng.randint(10, 40 // across + 10)
                if blank
                else rng.choice((self.words(1, 3), self.date(), self.amount()))
                for _ in range(across)
            )
            cells = [
                self.block(f"{self.words(1, 2)}: {value}", style="white-space:nowrap")
                for value in values
            ]
            rows.append(side_by_side(*cells))
        return f'<div style="{rng.choice(("", "", "border:1px solid;padding:.4em"))}">{"".join(rows)}</div>'

    def table(self, totals: bool = False) -> str:
        """Cells may wrap, be empty or span, and it may have any of its rules or none."""
        rng, rows = self.rng, self.rng.randint(2, 9)
        makers: list[Callable[[int], str]] = [self.number] * (rng.random() < 0.6)
        longest = rng.choice((3, 3, 9, 18))
        makers += [lambda _: self.words(1, longest)]
        kinds = (
            self.amount,
            self.amount,
            self.date,
            lambda: self.words(1, 2),
            lambda: self.number(rng.randrange(30)),
        )
        makers += [
            partial(_whatever_the_row, make) for make in rng.choices(kinds, k=rng.randint(1, 4))
        ]
        border = rng.choice(
            ("border:1px solid", "border:1px solid", "border-bottom:1px solid #777", "", "")
        )
        cell = f"{border};padding:{rng.uniform(0.05, 0.5):.2f}em {rng.uniform(0.5, 1.4):.2f}em;"
        cell += f"vertical-align:{rng.choice(('top', 'top', 'middle'))};text-align:{rng.choice(_ALIGNS[:2])};"
        head = rng.choice(
            (
                "",
                "font-weight:bold",
                "background:#ddd",
                f"background:{self.accent};color:#fff",
                "border-bottom:2px solid",
            )
        )
        empty, striped = (
            rng.choice((0, 0, 0.15, 0.7 * bool(border))),
            rng.choice(("", "", "background:#eee")),
        )

        def row(texts: list[str], style: str, span: int = 1) -> str:
            spans = [span, *[1] * len(texts)]
            cells = (
                f'<td colspan="{n}" style="{cell}{style}">{html.escape(t)}</td>'
                for t, n in zip(texts, spans, strict=False)
            )
            return f"<tr>{''.join(cells)}</tr>"

        body = row([self.words(1, 2) for _ in makers], head)
        for n in range(1, rows + 1):
            body += row(
                [make(n) * (not k or rng.random() > empty) for k, make in enumerate(makers)],
                striped * (n % 2),
            )
        for _ in range(rng.randint(1, 3) * totals):
            body += row([self.phrase("total"), self.amount()], "font-weight:bold", len(makers) - 1)
        style = f"width:{rng.choice((100, 100, 85, 65))}%;font-size:{rng.uniform(0.8, 1):.2f}em;"
        style += f"line-height:{rng.uniform(1.3, 1.7):.2f}"
        return f'<table style="border-collapse:collapse;margin:.8em auto;{style}">{body}</table>'

    def caption(self, of_figure: bool) -> str:
        name = f"{self.phrase('caption', of_figure)} {self.number(self.rng.randint(1, 9))}"
        text = f"{name}{self.rng.choice(':-')} {self.words(2, 9)}"
        return self.block(text, Role.CAPTION, "text-align:center;font-size:.88em")

    def button(self) -> str:
        look = self.rng.choice(
            (f"background:{self.accent};color:#fff", "border:1px solid", "font-weight:bold")
        )
        return self.block(
            self.words(1, 2), style=f"{look};border-radius:.4em;padding:.1em 1em;width:fit-content"
        )

    def foot(self) -> str:
        """An address or a page number, at the foot of the page."""
        rng = self.rng
        address = f"{self.words(4, 9)} - {self.number(rng.randrange(10**7, 10**8))}"
        rule = rng.choice(("", "border-top:1px solid"))
        footer = self.block(
            address, Role.FOOTER, f"font-size:.8em;text-align:{rng.choice(_ALIGNS[:2])};{rule}"
        )
        number = self.block(
            self.number(rng.randint(1, 99)), Role.PAGE_NUMBER, f"text-align:{rng.choice(_ALIGNS)}"
        )
        return rng.choice(("", footer, number, footer + number))
