"""An empty A4 document with our styles: for complex script, and in the book's language."""

from datetime import UTC, datetime
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.shared import Mm, Pt

from persian_ocr.write.entry import PRODUCER
from persian_ocr.write.figures import About
from persian_ocr.write.tree import printable
from persian_ocr.write.word.markup import child, named

BODY = 13  # points
MEASURE, DEPTH = Mm(160), Mm(220)  # of the text, and of the tallest picture
_FONT = "Times New Roman"  # on every system with Word, and it has all of Persian's letters
_LOCALES = {"fas": "fa-IR", "ara": "ar-SA", "pus": "ps-AF", "urd": "ur-PK", "ckb": "ku-Arab-IQ"}
# Each style's size in points, whether it is bold, and its alignment.
_STYLES = {
    "Normal": (BODY, False, None),
    "Body Text": (BODY, False, WD_ALIGN_PARAGRAPH.JUSTIFY),
    "Heading 1": (22, True, None),
    "Heading 2": (18, True, None),
    "Heading 3": (15, True, None),
    "Heading 4": (BODY, True, None),
    "Heading 5": (BODY, True, None),
    "Heading 6": (BODY, True, None),
    "Caption": (11, False, WD_ALIGN_PARAGRAPH.CENTER),
    "Figure": (BODY, False, WD_ALIGN_PARAGRAPH.CENTER),
    "Table Text": (12, False, WD_ALIGN_PARAGRAPH.CENTER),
    "Verse": (BODY, False, WD_ALIGN_PARAGRAPH.CENTER),
    "footnote text": (10, False, None),
}


def _restyle(document: Any, locale: str) -> None:
    styles = document.styles
    for name, (size, bold, alignment) in _STYLES.items():
        if name not in styles:
            styles.add_style(
                name, WD_STYLE_TYPE.PARAGRAPH, builtin=name.islower()
            ).base_style = styles["Normal"]
        style = styles[name]
        style.paragraph_format.alignment = alignment
        tight, form = name in ("Table Text", "footnote text"), style.paragraph_format
        form.space_before, form.space_after = (
            Pt(1 if tight else 14 if bold else 5),
            Pt(1 if tight else 5),
        )
        letters = style.element.get_or_add_rPr()
        letters.clear()
        child(letters, "rFonts", ascii=_FONT, hAnsi=_FONT, cs=_FONT)
        for tag in ("b", "bCs") * bold:
            child(letters, tag)
        child(letters, "sz", 2 * size - 2)  # Latin letters look larger at one size
        child(letters, "szCs", 2 * size)
        child(letters, "lang", "en-US", bidi=locale)
    mark = styles.add_style("footnote reference", WD_STYLE_TYPE.CHARACTER, builtin=True)
    mark.font.superscript = True
    for default in styles.element.iter(named("lang")):
        default.set(named("bidi"), locale)


def empty_document(language: str, about: About) -> Any:
    document: Any = docx.Document()
    _restyle(document, _LOCALES.get(language, "fa-IR"))
    section = document.sections[0]
    section.page_width, section.page_height = Mm(210), Mm(297)
    section.left_margin = section.right_margin = (Mm(210) - MEASURE) // 2
    if language != "eng":
        ruler = section._sectPr.find(named("docGrid"))
        ruler.addprevious(child(section._sectPr, "bidi"))
    properties, date = document.core_properties, datetime.fromtimestamp(int(about.date), UTC)
    properties.title, properties.author, properties.comments = printable(about.title)[:255], "", ""
    properties.last_modified_by, properties.created, properties.modified = PRODUCER, date, date
    relations = document.part.package.rels
    for name in [
        name for name, relation in relations.items() if relation.reltype.endswith("thumbnail")
    ]:
        del relations[name]
    return document
