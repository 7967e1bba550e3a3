"""The special signs that our networks write for leaders, ornaments and superscripts.

Most never reach an output. The data for plain Tesseract lacks them, so its network gives its second
choice: a space for a leader, nothing for an ornament, and a plain digit.
"""

LEADER = "┈"  # a whole row of dots or dashes, however long
ORNAMENT = "❦"  # a floret or a star of the printer's, or a black bar over a word
UNKNOWN = "\ufffd"  # a sign that is not in the alphabet; it stays in the text, and is doubted
VERSE_END = "۝"  # this one is text: the number of the verse follows it

# Unicode has raised forms of the ASCII digits alone, so the others take private codes.
RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹" + "".join(chr(0xE660 + n) for n in range(10))
_ON_THE_LINE = "0123456789٠١٢٣٤٥٦٧٨٩"
UNSPELT = LEADER + ORNAMENT + UNKNOWN + RAISED

_RAISING = str.maketrans(_ON_THE_LINE + "۰۱۲۳۴۵۶۷۸۹", RAISED + RAISED[10:])
_LOWERING = str.maketrans(RAISED, _ON_THE_LINE)


def raised(text: str) -> str:
    return text.translate(_RAISING)


def lowered(text: str) -> str:
    return text.translate(_LOWERING)


def plain(text: str) -> str:
    """As a transcriber would type it."""
    return " ".join(lowered(text).replace(LEADER, " ").replace(ORNAMENT, " ").split())
