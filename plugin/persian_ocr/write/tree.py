"""Building XML and HTML as trees, so that recognised text and file names can only ever be text."""

import os
import re
from collections.abc import Iterable, Iterator
from urllib.parse import quote

from lxml import etree

Node = etree._Element


def printable(text: str) -> str:
    """With the codes that XML forbids replaced; a file name can hold any."""
    if text.isprintable():
        return text
    return re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", "\ufffd", text)


def url(path: str) -> str:
    return quote(os.fsencode(path))


def add(parent: Node, tag: str, text: str | None = None, /, **attributes: object) -> Node:
    """A child in its parent's namespace. `class_` stands for class, and `data_x` for data-x."""
    namespace, brace, _ = str(parent.tag).rpartition("}")
    node = etree.SubElement(parent, namespace + brace + tag)
    for name, value in attributes.items():
        if value is not None:
            spelt = name if name.isupper() else name.rstrip("_").replace("_", "-")
            node.set(spelt, printable(str(value)))
    if text is not None:
        node.text = printable(text)
    return node


def append(node: Node, text: str) -> None:
    """Text after all that the node holds."""
    if len(node):
        node[-1].tail = (node[-1].tail or "") + printable(text)
    else:
        node.text = (node.text or "") + printable(text)


def streamed(
    root: Node, holder: Node, children: Iterable[Node], method: str = "xml"
) -> Iterator[bytes]:
    """The document, with `children` put into `holder` one at a time, so that a book fits in memory."""
    holder.append(etree.Comment("here"))
    before, after = etree.tostring(root, encoding="utf-8", method=method).split(b"<!--here-->")
    yield before
    for child in children:
        yield etree.tostring(child, encoding="utf-8", method=method) + b"\n"
    yield after + b"\n"
