"""The sample pages: the yearly report of an imaginary town library, and a letter from it."""

import numpy as np
from PIL import Image, ImageDraw

from persian_ocr.raster.geometry import Pixels, Transform, bounds
from scripts.pages.fonts import system_face

SIZE = 40
_LEFT, _RIGHT, _PITCH = 150, 1550, 72
_OPENING = (
    "کتابخانهٔ شهر در کنار رودخانه ساخته شده است و هر روز از ساعت هشت صبح تا هفت شب به روی",
    "مردم باز است. امسال کارکنان ما از روزنامه‌های قدیمی عکس گرفتند و متن آنها را به کمک رایانه",
    "خواندند.۱ اکنون هر پژوهشگری می‌تواند نام روستای خود را در چند ثانیه پیدا کند.",
)
_ITEMS = (
    "۱. تالار مطالعهٔ کودکان را بازسازی کردیم.",
    "۲. کتاب‌های آسیب‌دیده را به صحافی سپردیم.",
    "۳. برای سالمندان کلاس داستان‌خوانی گذاشتیم.",
)
_TABLE = (
    ("فصل", "عضو تازه", "کتاب امانتی", "هزینه به تومان"),
    ("بهار", "۲۴۰", "۳۱۵۰", "۸۵٬۰۰۰٬۰۰۰"),
    ("تابستان", "۴۱۵", "۵۲۰۸", "۱۲۰٬۵۰۰٬۰۰۰"),
    ("پاییز", "۳۰۷", "۴۶۹۰", "۹۷٬۳۰۰٬۰۰۰"),
)
_CLOSING = (
    "بیشترین مراجعه در تابستان بود که مدرسه‌ها تعطیل هستند. امیدواریم سال آینده یک کتابخانهٔ سیار",
    "هم برای روستاهای دور راه بیندازیم.",
)
_NOTE = "۱. تاکنون ۱۲۰۰ شماره از روزنامه‌های سال ۱۳۲۰ تا ۱۳۳۲ آماده شده است."
_REQUEST = (
    "با سلام و احترام، به آگاهی می‌رسانیم که شمار اعضای کتابخانه در سال گذشته از دو هزار نفر گذشت",
    "و قفسه‌های تالار اصلی دیگر جای کتاب تازه ندارد. خواهشمندیم دستور فرمایید هزینهٔ اقلام زیر تا",
    "پایان ماه مهر پرداخت شود.",
)
_ORDER = (
    ("ردیف", "کالا", "تعداد", "مبلغ به تومان"),
    ("۱", "قفسهٔ چوبی", "۱۸", "۱۶۲٬۰۰۰٬۰۰۰"),
    ("۲", "میز مطالعه", "۶", "۴۳٬۵۰۰٬۰۰۰"),
    ("۳", "چراغ رومیزی", "۲۴", "۱۹٬۲۰۰٬۰۰۰"),
)


class _Page:
    def __init__(self, height: int = 1950) -> None:
        self.image, self.y, self.blocks = Image.new("L", (1700, height), 255), 110, list[str]()
        self.draw = ImageDraw.Draw(self.image)

    def put(self, text: str, x: float, size: int, anchor: str, weight: str = "Regular") -> float:
        """Draws the text, and returns its width."""
        font = system_face(f"NotoNaskhArabic-{weight}").at(size)
        features = ["-locl"]  # or the digits would take the face's Urdu forms
        self.draw.text((x, self.y), text, 0, font, anchor, direction="rtl", features=features)
        return font.getlength(text, direction="rtl", language="fa")

    def line(self, text: str, size: int, weight: str = "Regular", centred: bool = False) -> None:
        self.y += round(_PITCH * size / SIZE)
        x, anchor = ((_LEFT + _RIGHT) / 2, "ms") if centred else (_RIGHT, "rs")
        self.put(text, x, size, anchor, weight)
        self.blocks.append(text)

    def paragraph(self, rows: tuple[str, ...]) -> None:
        """Draws justified rows. A digit after a full stop is raised, as a footnote mark."""
        font = system_face("NotoNaskhArabic-Regular").at(SIZE)
        for row in rows:
            self.y, x, words = self.y + _PITCH, float(_RIGHT), row.split()
            room = (
                _RIGHT
                - _LEFT
                - sum(font.getlength(word, direction="rtl", language="fa") for word in words)
            )
            for word in words:
                bare = word.rstrip("۱")
                x -= self.put(bare, x, SIZE, "rs")
                self.y -= 16
                x -= self.put(word[len(bare) :], x, 28, "rs")
                self.y += 16
                x -= SIZE / 4 if row is rows[-1] else room / (len(words) - 1)
        self.blocks.append("\n".join(rows))

    def table(self, rows: tuple[tuple[str, ...], ...]) -> None:
        self.y += 34
        for row in rows:
            top, self.y = self.y, self.y + 52
            for n, text in enumerate(row):
                right = _RIGHT - 100 - 300 * n
                self.put(text, right - 150, 38, "ms", "Bold" if row is rows[0] else "Regular")
                self.draw.rectangle((right - 301, top, right, top + 79), outline=0, width=2)
            self.y = top + 78
        self.y += 30
        self.blocks.append("\n".join(map("\t".join, rows)))

    def skewed(self, degrees: float) -> Pixels:
        turn, shape = Transform.turn(degrees).fitted(bounds(self.image.size[::-1]))
        return turn.warp(np.asarray(self.image), shape)


def sample_page() -> tuple[Pixels, str]:
    """Returns the page, slightly skewed like a scan, and its text."""
    page = _Page()
    page.line("گزارش سالانهٔ کتابخانهٔ شهر", 68, "Bold", centred=True)
    page.y += 40
    page.paragraph(_OPENING)
    page.y += 20
    page.line("کارهای امسال", 48, "Bold")
    for item in _ITEMS:
        page.line(item, SIZE)
    page.y += 30
    page.line("جدول ۱. آمار سه فصل نخست سال", 34, centred=True)
    page.table(_TABLE)
    page.paragraph(_CLOSING)
    page.y += 150
    page.draw.line((_RIGHT - 450, page.y, _RIGHT, page.y), 0, 2)
    page.line(_NOTE, 32)
    page.y += 70
    page.line("۱۲", 36, centred=True)
    return page.skewed(-1.2), "\n\n".join(page.blocks) + "\n"


def sample_letter() -> Pixels:
    """Returns a scanned letter with a letterhead, a table and a signature block."""
    page = _Page(2400)
    page.draw.ellipse((_RIGHT - 190, 130, _RIGHT, 320), 70)
    for side in (-1, 1):  # the emblem is an open book
        spine, edge = _RIGHT - 95 + 4 * side, _RIGHT - 95 + 62 * side
        page.draw.polygon([(spine, 200), (edge, 180), (edge, 255), (spine, 275)], 255)
    for page.y, field in ((190, "شماره: ۲۷۵۸"), (260, "تاریخ: ۱۴۰۳/۰۶/۱۷"), (330, "پیوست: ندارد")):
        font = system_face("Amiri-Regular").at(38)  # the other face has no slash
        page.draw.text((_LEFT + 300, page.y), field, 0, font, "rs", direction="rtl", language="fa")
    page.y = 150
    page.line("کتابخانهٔ شهر", 60, "Bold", centred=True)
    page.y = 480
    page.line("شورای محترم شهر", SIZE, "Bold")
    page.line("موضوع: درخواست خرید تجهیزات", SIZE, "Bold")
    page.y += 60
    page.paragraph(_REQUEST)
    page.y += 40
    page.table(_ORDER)
    page.y += 30
    page.line("پیشاپیش از همراهی شما سپاسگزاریم.", SIZE)
    page.y += 80
    for text in ("با احترام", "مدیر کتابخانه"):
        page.y += _PITCH
        page.put(text, _LEFT + 280, SIZE, "ms", "Bold")
    page.y = 2170
    page.line("نشانی: خیابان رودخانه، پلاک ۴۲", 32, centred=True)
    return page.skewed(0.9)
