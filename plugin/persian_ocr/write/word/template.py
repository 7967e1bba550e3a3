"""An empty document with our styles: for complex script, and in the book's language."""

from datetime import UTC, datetime
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE

from persian_ocr.document.model import Align
from persian_ocr.write.entry import PRODUCER
from persian_ocr.write.figures import About
from persian_ocr.write.tree import printable
from persian_ocr.write.word.font import FACE, embed
from persian_ocr.write.word.look import Look, set_size, set_spacing
from persian_ocr.write.word.markup import child, named

TIGHTEST = 1.35  # type sizes from one line to the next: closer, and the letters are clipped
_FIXED_WIDTH, FIXED_ADVANCE = "Courier New", 0.6  # the face of code, and its signs' width in ems
_LOCALES = {"fas": "fa-IR", "ara": "ar-SA", "pus": "ps-AF", "urd": "ur-PK", "ckb": "ku-Arab-IQ"}
# Each style's size as a multiple of the body's, and its alignment.
_STYLES = {
    "Normal": (1, Align.START),
    "Body Text": (1, Align.JUSTIFY),
    "List Bullet": (1, Align.START),
    "List Number": (1, Align.START),
    **{f"Heading {n}": (size, Align.START) for n, size in enumerate((1.5, 1.3, 1.15, 1, 1, 1), 1)},
    "Caption": (0.85, Align.CENTRE),
    "Code": (0.8, Align.START),
    "Figure": (1, Align.CENTRE),
    "Table Text": (0.9, Align.CENTRE),
    "Verse": (1, Align.CENTRE),
    "Header": (0.8, Align.START),
    "Footer": (0.8, Align.START),
    "footnote text": (0.8, Align.START),
}
_CLOSE_SET = ("Code", "Table Text", "Header", "Footer", "footnote text")
# What must come after these two settings, of those that the empty document has.
_AFTER = {"embedTrueTypeFonts": "proofState", "evenAndOddHeaders": "characterSpacingControl"}


def half_points(size: float) -> float:
    return max(int(2 * size) / 2, 1)


def style_looks(body: float, leading: float) -> dict[str, Look]:
    """By name. `leading` is in type sizes."""
    looks = {}
    for name, (scale, align) in _STYLES.items():
        size = half_points(body * scale)
        pitch = size * (TIGHTEST if name in _CLOSE_SET else max(leading, TIGHTEST))
        looks[name] = Look(align, size, pitch * (name != "Figure"), bold=name.startswith("Heading"))
    return looks


def _restyle(document: Any, locale: str, looks: dict[str, Look]) -> None:
    styles = document.styles
    for name, look in looks.items():
        if name not in styles:
            styles.add_style(
                name, WD_STYLE_TYPE.PARAGRAPH, builtin=name.islower()
            ).base_style = styles["Normal"]
        properties = styles[name].element.get_or_add_pPr()
        outline = properties.find(named("outlineLvl"))
        properties.clear()
        if look.bold:
            child(properties, "keepNext")
        set_spacing(properties, look)
        properties.extend([] if outline is None else [outline])
        letters = styles[name].element.get_or_add_rPr()
        letters.clear()
        latin = _FIXED_WIDTH if name == "Code" else FACE
        child(letters, "rFonts", ascii=latin, hAnsi=latin, cs=FACE)
        for tag in ("b", "bCs") * look.bold:
            child(letters, tag)
        set_size(letters, look.size)
        child(letters, "lang", "en-US", bidi=locale)
    mark = styles.add_style("footnote reference", WD_STYLE_TYPE.CHARACTER, builtin=True)
    mark.font.superscript = True
    for default in styles.element.iter(named("lang")):
        default.set(named("bidi"), locale)


def turn_on(document: Any, setting: str) -> None:
    settings = document.settings.element
    settings.find(named(_AFTER[setting])).addprevious(child(settings, setting))


def empty_document(language: str, about: About, looks: dict[str, Look]) -> Any:
    """A document with our styles and font, and no section yet."""
    document: Any = docx.Document()
    _restyle(document, _LOCALES.get(language, "fa-IR"), looks)
    document.element.body.clear()
    embed(document)
    turn_on(document, "embedTrueTypeFonts")
    properties, date = document.core_properties, datetime.fromtimestamp(int(about.date), UTC)
    properties.title, properties.author, properties.comments = printable(about.title)[:255], "", ""
    properties.last_modified_by, properties.created, properties.modified = PRODUCER, date, date
    relations = document.part.package.rels
    for name in [
        name for name, relation in relations.items() if relation.reltype.endswith("thumbnail")
    ]:
        del relations[name]
    return document
