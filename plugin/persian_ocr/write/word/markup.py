"""WordprocessingML that python-docx has no call for. Children must be added in the schema's order."""

from lxml import etree

from persian_ocr.write.tree import Node, printable

NAMESPACE = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"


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
    for n, part in enumerate(words.split("\t")):
        if n:
            child(run, "tab")
        if part:
            node = child(run, "t")
            node.text = printable(part)
            node.set("{http://www.w3.org/XML/1998/namespace}space", "preserve")
