"""Real Word files typeset anew by LibreOffice, in other faces, sizes, margins, columns and rulings."""

import os
import re
import subprocess
import tempfile
from itertools import pairwise
from pathlib import Path
from random import Random
from typing import Any
from xml.sax.saxutils import escape

import docx
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Cm

from scripts.pages.fonts import SYSTEM

_FACES = (
    *("IRNazanin", "IRNazanin", "IRLotus", "IRMitra", "IRZar", "IRBadr", "IRYekan", "IRRoya"),
    *("XB Niloofar", "XB Zar", "Vazirmatn", "Amiri", "Noto Naskh Arabic", "Sahel"),
)
_SIDES = ("top", "left", "bottom", "right", "insideH", "insideV")
_RULINGS = (_SIDES, _SIDES, ("top", "bottom", "insideH"), ("top", "bottom"), (), ())
_ONE_LINE = (65, 130)  # a paragraph of this many characters and no full stop is a hand-broken line
_TAGGED = 'pdf:writer_pdf_Export:{"UseTaggedPDF":{"type":"boolean","value":"true"}}'


def _element(name: str, attributes: str = "", content: str = "") -> Any:
    return parse_xml(f"<w:{name} {nsdecls('w')} {attributes}>{content}</w:{name}>")


def _remove(root: Any, path: str) -> None:
    for node in root.xpath(path):
        node.getparent().remove(node)


def _mend_breaks(document: Any) -> None:
    """Rejoins hand-broken lines, which would teach that a paragraph may end anywhere."""
    for node in document.element.xpath("//w:br[not(@w:type)]"):
        node.getparent().replace(node, _element("t", 'xml:space="preserve"', " "))
    paragraphs = document.paragraphs
    for first, second in reversed(list(pairwise(paragraphs))):
        a, b, text = first._p, second._p, first.text.strip()
        plain = not any(paragraph.xpath(".//w:numPr|.//w:sectPr") for paragraph in (a, b))
        running_on = _ONE_LINE[0] < len(text) < _ONE_LINE[1] and text[-1].isalpha()
        if plain and running_on and a.getnext() is b and second.text[:1].isalpha():
            first.add_run(" ")
            a.extend([node for node in b if node.tag != qn("w:pPr")])
            b.getparent().remove(b)


def _rule(rng: Random, table: Any) -> None:
    _remove(table, ".//w:tblBorders|.//w:tcBorders|.//w:tblStyle")
    sides = "".join(f'<w:{side} w:val="single" w:sz="4"/>' for side in rng.choice(_RULINGS))
    table.tblPr.append(_element("tblBorders", content=sides))


def _running(rng: Random, part: Any, title: str, numbered: bool) -> None:
    runs = [f'<w:r><w:rPr><w:rtl/></w:rPr><w:t xml:space="preserve">{escape(title)} </w:t></w:r>']
    runs = runs * (not numbered or rng.random() < 0.4)
    runs += ['<w:fldSimple w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple>'] * numbered
    align = rng.choice(("left", "center", "right"))
    tabs = '<w:tabs><w:tab w:val="right" w:pos="8600"/></w:tabs>'
    settings = f'<w:pPr>{tabs}<w:bidi/><w:jc w:val="{align}"/></w:pPr>'
    part.is_linked_to_previous = False
    part._element[:] = [_element("p", content=settings + "<w:r><w:tab/></w:r>".join(runs))]


def _restyled(rng: Random, path: Path) -> Any:
    document = docx.Document(str(path))
    _mend_breaks(document)
    face, scale = rng.choice(_FACES), rng.uniform(0.78, 1.15)
    for root in (document.element, document.styles.element):
        for node in root.iter(qn("w:rFonts")):
            node.attrib.pop(qn("w:cstheme"), None)
            node.set(qn("w:cs"), face)
        for node in root.iter(qn("w:sz"), qn("w:szCs")):
            node.set(qn("w:val"), str(round(float(node.get(qn("w:val"))) * scale)))
    tables = document.element.xpath("//w:tbl")
    for table in tables:
        if rng.random() < 0.6:
            _rule(rng, table)
    words = re.findall(
        r"[\u0621-\u06cc]+", " ".join(paragraph.text for paragraph in document.paragraphs)
    )
    columns = 2 if not tables and rng.random() < 0.25 else 1
    for section in document.sections:
        section.left_margin = section.right_margin = Cm(rng.uniform(1.5, 3 if tables else 4.5))
        section.top_margin = section.bottom_margin = Cm(rng.uniform(1.9, 3))
        if columns > 1:
            _remove(section._sectPr, "w:cols|w:bidi")
            space = f'w:num="2" w:space="{rng.randint(260, 700)}"'
            section._sectPr.extend([_element("cols", space), _element("bidi")])
        for part in (section.header, section.footer):
            if rng.random() < 0.5:
                title = " ".join(words[rng.randrange(len(words) + 1) :][: rng.randint(2, 7)])
                _running(rng, part, title, part is section.footer or rng.random() < 0.5)
    return document


def typeset(sources: dict[str, Path], fonts: Path, folder: Path) -> None:
    """Writes NAME.pdf, with tags, for each name that has none yet. The name is its seed."""
    with tempfile.TemporaryDirectory() as name:
        scratch, waiting = Path(name), []
        for stem, path in sources.items():
            if not (folder / f"{stem}.pdf").exists():
                waiting.append(scratch / f"{stem}.docx")
                _restyled(Random(stem), path).save(str(waiting[-1]))
        places = "".join(f"<dir>{escape(str(path.resolve()))}</dir>" for path in (fonts, SYSTEM))
        aliases = '<include ignore_missing="yes">/etc/fonts/conf.d</include>'
        (scratch / "fonts.conf").write_text(
            f"<fontconfig>{places}{aliases}<cachedir>{scratch}</cachedir></fontconfig>"
        )
        command = ["soffice", f"-env:UserInstallation={scratch.as_uri()}/profile", "--headless"]
        command += ["--convert-to", _TAGGED, "--outdir", str(folder)]
        settings = os.environ | {"FONTCONFIG_FILE": str(scratch / "fonts.conf")}
        # LibreOffice stops silently after a few hundred files.
        for start in range(0, len(waiting), 100):
            some = map(str, waiting[start : start + 100])
            subprocess.run([*command, *some], env=settings, check=True, capture_output=True)
