"""WordprocessingML that python-docx has no call for. Children must be added in the schema's order."""

import re
from collections.abc import Callable

from docx.opc.packuri import PackURI
from docx.opc.part import Part
from lxml import etree

from persian_ocr.write.tree import Node, printable

NAMESPACE = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
LINK = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"


class Fetched(Part):
    """A part whose bytes are fetched only as it is saved, so that pictures are never all in memory."""

    def __init__(self, name: str, kind: str, fetch: Callable[[], bytes | None]) -> None:
        super().__init__(PackURI(f"/word/{name}"), kind)
        self._fetch = fetch

    @classmethod
    def of_tree(cls, name: str, kind: str, root: Node) -> "Fetched":
        def serialised() -> bytes:
            return etree.tostring(root, xml_declaration=True, encoding="UTF-8", standalone=True)

        return cls(name, kind, serialised)

    @property
    def blob(self) -> bytes:
        return self._fetch() or b""


def twips(points: float) -> int:
    return round(20 * points)


def named(name: str) -> str:
    return f"{{{NAMESPACE}}}{name}"


def child(parent: Node, tag: str, value: object = None, /, **attributes: object) -> Node:
    """`value` is its w:val."""
    node = etree.SubElement(parent, named(tag))
    for name, setting in ({"val": value} | attributes).items():
        if setting is not None:
            node.set(named(name), printable(str(setting)))
    return node


def text(run: Node, words: str) -> None:
    for part in re.split("([\t\n])", words):
        if part in ("\t", "\n"):
            child(run, "tab" if part == "\t" else "br")
        elif part:
            node = child(run, "t")
            node.text = printable(part)
            node.set("{http://www.w3.org/XML/1998/namespace}space", "preserve")
