"""Numbers as documents print them: sums, dates, times, references and the numbers of sections."""

from random import Random

from scripts.training.data.alphabet import DIGITS, PERSIAN_DIGITS

UNITS = (*"€€£$$¥°°°±÷×©®§|~", "°C")
_TO_ASCII = str.maketrans("٫٬٪،", ".,%,")


def _small(rng: Random) -> int:
    return rng.randrange(10 ** rng.choice((1, 1, 2, 2, 3, 3, 4)))


def _run(rng: Random, length: int) -> str:
    """Returns digits, often many zeros and ones: the gaps beside them can look like spaces."""
    return "".join(rng.choices(rng.choice(("0001117234567890", "0123456789")), k=length))


def _sum(rng: Random) -> str:
    """Returns an amount of money. Many are round, so that the network learns to count zeros."""
    digits = rng.choice("123456789") + _run(rng, rng.choice((0, 1, 1, 2, 3, 4, 5, 6, 8)))
    digits += "0" * rng.choice((0, 0, 0, 0, rng.randint(1, 4), rng.randint(3, 12)))
    separator = rng.choice(("", "", "", "٬", "٬", ",", ",", ",", "،", "،", ".", "/", " "))
    text = f"{int(digits[:16]):,}".replace(",", separator)
    if rng.random() < 0.28:
        text += rng.choice([p for p in "..٫٫/," if p != separator]) + _run(rng, rng.randint(1, 3))
    return rng.choice((text,) * 14 + (f"({text})", f"{text}-", f"-{text}"))


def _date(rng: Random, language: str) -> str:
    year, month, day = rng.randint(1200, 2030), rng.randint(1, 12), rng.randint(1, 31)
    width = rng.choice((1, 2))
    parts = [f"{rng.choice((year, year, year % 100))}", f"{month:0{width}}", f"{day:0{width}}"]
    date = rng.choice(("/",) * 5 + (" / ", " / ", "-", ".")).join(parts[:: rng.choice((1, -1))])
    if language == "eng" or rng.random() < (0.7 if language == "fas" else 0.35):
        return date
    lunar, space = rng.randint(1, 1450), rng.choice(("", "", " "))
    era = space + rng.choice(("هـ", "هـ", "هـ", "ه", "هـ."))
    return rng.choice(
        (f"{lunar}{era}", f"{lunar}{era}", f"{date}{era}", f"{date}{space}م", f"{year}{space}م")
        + (f"{lunar}{space}هـ/{year}{space}م", f"({lunar}{space}هـ / {year}{space}م)")
        + (f"{lunar}{space}هـ/{lunar + 580}{space}م", f"{lunar} هـ.{rng.choice('قش')}")
    )


def _time(rng: Random) -> str:
    seconds = f":{rng.randrange(60):02}" * (rng.random() < 0.3)
    minutes = rng.choice((0, 30, rng.randrange(60), rng.randrange(60)))
    return f"{rng.randrange(24):0{rng.choice((1, 2))}}:{minutes:02}{seconds}"


def _section(rng: Random) -> str:
    parts = [str(rng.randint(1, rng.choice((9, 9, 25)))) for _ in range(rng.randint(1, 4))]
    return rng.choice("--.").join(parts) + rng.choice(("", "-", ".", ".", ")", ":"))


def _other(rng: Random) -> str:
    a, b = _small(rng), _small(rng)
    return rng.choice(
        (f"{a}/{b}", f"{a}-{b}", f"{a}–{b}", f"{a}:{b}", f"{a}٪", f"{a}%", f"{a % 100}٫{b % 10}٪")
        + (f"({a})", f"[{a}]", f"[{b % 30}/{a}]", f"{a}،", f"{a}:", f"0{_run(rng, 2)}-{_run(rng, 8)}")
        + (f"{a}{rng.choice(UNITS)}", f"{rng.choice('$€£+±')}{a}", f"{a % 100}°", f"°{a % 100}")
        + (f"{a}±{b % 10}", f"0{rng.choice('.٫/')}{_run(rng, rng.randint(1, 3))}", _run(rng, 2))
        + (f"{a % 100}.{b % 100:02}", f"{a}٫{b % 100}")
    )  # fmt: skip


def signed(rng: Random, language: str) -> str:
    """A number with a percent sign, a currency or a minus on either side; or one partly masked."""
    amount = rng.choice((str(rng.randrange(101)),) * 3 + (str(_small(rng)), f"{_small(rng):,}"))
    if rng.random() < 0.3:
        amount = f"{rng.choice((0, rng.randrange(100)))}{rng.choice('./٫')}{_run(rng, rng.randint(1, 4))}"
    if rng.random() < 0.08:
        hidden = "*" * rng.randint(2, 8)
        masked = rng.choice((hidden, f"{hidden[:2]}-****-", f"-{hidden[:4]}-"))
        return in_script(rng, _run(rng, rng.randint(3, 6)) + masked + _run(rng, 4), language)
    sign = rng.choice("٪" * 14 + "%%%$$$$$€€£¥₹₺₽¢‰--−−−+±≤≥<>≈")
    return in_script(rng, rng.choice((sign + amount, amount + sign)), language)


def in_script(rng: Random, text: str, language: str) -> str:
    """Rewrites the digits in the language's own script, or sometimes in ASCII."""
    if language == "eng" or rng.random() < 0.27:
        return text.translate(_TO_ASCII)
    digits = PERSIAN_DIGITS if language == "fas" else DIGITS
    return text.translate(str.maketrans("0123456789", digits))


def number(rng: Random, language: str) -> str:
    """Returns a number of any kind. It may contain spaces."""
    kinds = (
        (14, lambda: str(_small(rng))),
        (9, lambda: f"{rng.choice((_small(rng), rng.randint(300, 2030)))}."),
        (32, lambda: _sum(rng)),
        (13, lambda: _date(rng, language)),
        (5, lambda: _time(rng)),
        (5, lambda: _section(rng)),
        (9, lambda: _run(rng, rng.randint(5, 18))),
        (15, lambda: _other(rng)),
    )
    [(_, make)] = rng.choices(kinds, [weight for weight, _ in kinds])
    return in_script(rng, make(), language)


def item_number(rng: Random, language: str) -> str:
    """Returns the number of a list item or a section."""
    return in_script(
        rng, rng.choice((_section(rng), f"{rng.randint(1, rng.choice((9, 30)))}.")), language
    )
