"""EPUB 3. Each chapter is written as soon as it ends."""

import hashlib
import uuid
from datetime import UTC, datetime
from itertools import count
from typing import BinaryIO
from zipfile import ZipFile

from lxml import etree

from persian_ocr.document.flow import Flow
from persian_ocr.document.model import (
    Block,
    Emphasis,
    Figure,
    Missing,
    Note,
    PageStart,
    Paragraph,
    Style,
    Table,
    emphasis_of,
)
from persian_ocr.text.direction import stretches
from persian_ocr.write.entry import LANGUAGE_TAGS
from persian_ocr.write.figures import About, Files, file_name
from persian_ocr.write.tree import Node, add, append, printable
from persian_ocr.write.zipped import member

_OPS = "http://www.idpf.org/2007/ops"
_TYPE, _LANG = f"{{{_OPS}}}type", "{http://www.w3.org/XML/1998/namespace}lang"
_MOST_BLOCKS = 300  # in one file: readers are slow to open longer ones
_CONTAINER = """<container version="1.0" xmlns="urn:oasis:names:tc:opendocument:xmlns:container">
<rootfiles><rootfile full-path="book/package.opf" media-type="application/oebps-package+xml"/></rootfiles>
</container>"""
_STYLE = """body { line-height: 1.8; }
p { margin: .4em 0; text-align: justify; }
p.entry { text-align: start; }
p.caption, figure, td, td p { text-align: center; }
p.caption, p.note, p.running, figcaption, aside { font-size: .85em; }
p.missing { font-weight: bold; }
pre { line-height: 1.4; text-align: left; white-space: pre-wrap; }
img { max-width: 100%; vertical-align: middle; }
table { margin: .8em auto; border-collapse: collapse; }
td { padding: 0 .5em; border: 1px solid; }
table.verse { width: 100%; table-layout: fixed; }
table.verse td { border: none; }
ul.labelled { list-style-type: none; }
ol.persian { list-style-type: persian; }
ol.arabic { list-style-type: arabic-indic; }
"""
_MEDIA = {
    "xhtml": "application/xhtml+xml",
    "css": "text/css",
    "jpg": "image/jpeg",
    "png": "image/png",
}
_TAGS = {Emphasis.BOLD: "strong", Emphasis.ITALIC: "em", Emphasis.UNDERLINED: "u"}
_CONTENTS = {"fa": "فهرست", "ar": "المحتويات", "en": "Contents"}


class _Book:
    def __init__(self, archive: ZipFile, language: str, about: About, files: Files) -> None:
        self.archive, self.language, self.about, self.files = archive, language, about, files
        self.direction = "ltr" if language == "en" else "rtl"
        self.names, self.digest, self.ids = list[str](), hashlib.sha256(), count(1)
        self.headings, self.pages = list[tuple[int, str, str]](), list[tuple[str, str]]()
        self.chapters, self.notes = 0, list[Node]()
        self.open_chapter()

    def store(self, name: str, data: bytes | Node) -> None:
        if not isinstance(data, bytes):
            data = etree.tostring(data.getroottree(), xml_declaration=True, encoding="UTF-8")
        self.archive.writestr(member(f"book/{name}"), data)
        self.names.append(name)
        self.digest.update(data)

    def _body(self) -> Node:
        root = etree.fromstring(f'<html xmlns="http://www.w3.org/1999/xhtml" xmlns:epub="{_OPS}"/>')
        root.attrib.update({_LANG: self.language, "lang": self.language, "dir": self.direction})
        add(head := add(root, "head"), "title", self.about.title)
        add(head, "link", rel="stylesheet", href="style.css")
        return add(root, "body")

    def open_chapter(self) -> None:
        self.chapters += 1
        self.name, self.body, self.has_text = f"text{self.chapters:04}.xhtml", self._body(), False

    def close_chapter(self) -> None:
        self.body.extend(self.notes)
        self.notes = []
        self.store(self.name, self.body)

    def _page_start(self, parent: Node, start: PageStart, tag: str) -> None:
        label = start.label or str(start.number)
        node = add(
            parent, tag, "", id=f"page{start.number}", role="doc-pagebreak", aria_label=label
        )
        node.set(_TYPE, "pagebreak")
        self.pages.append((label, f"{self.name}#page{start.number}"))

    def _note(self, parent: Node, note: Note) -> None:
        name = f"note{next(self.ids)}"
        add(add(parent, "sup"), "a", note.mark or "*", href=f"#{name}", id=f"{name}-mark").set(
            _TYPE, "noteref"
        )
        aside = add(self._body(), "aside", id=name)
        aside.set(_TYPE, "footnote")
        add(node := add(aside, "p"), "a", note.opening or "*", href=f"#{name}-mark")
        self._fill(node, Paragraph([" " + note.text], left_to_right=note.left_to_right))
        self.notes.append(aside)

    def _fill(self, node: Node, paragraph: Paragraph) -> None:
        if (direction := "ltr" if paragraph.left_to_right else "rtl") != self.direction:
            node.set("dir", direction)
        for part in paragraph.content:
            if isinstance(part, PageStart):
                self._page_start(node, part, "span")
            elif isinstance(part, Note):
                self._note(node, part)
            elif isinstance(part, Figure):
                self._picture(node, part)
            else:
                holder = node
                for kind in emphasis_of(part):
                    holder = add(holder, _TAGS[kind], "")
                for n, row in enumerate(part.split("\n")):
                    if n:
                        add(holder, "br")
                    for text, left_to_right in stretches(row, paragraph.left_to_right):
                        if left_to_right == paragraph.left_to_right:
                            append(holder, text.replace("\t", "\u2003"))
                        else:
                            add(holder, "span", text, dir="ltr" if left_to_right else "rtl")

    def _item(self, item: Paragraph) -> Node:
        """In the last list at its depth, if that is of its kind."""
        digit, parent = next(filter(str.isdecimal, item.marker), "0"), self.body
        counted = None if digit.isascii() else "persian" if digit >= "۰" else "arabic"
        tag, kind = ("ol", counted) if item.number else ("ul", "labelled" if item.label else None)

        def last_list(holder: Node) -> Node | None:
            last = next(
                (child for child in reversed(holder) if child.get(_TYPE) != "pagebreak"), None
            )
            return (
                last if last is not None and etree.QName(last).localname in ("ul", "ol") else None
            )

        for _ in range(item.depth):
            if (outer := last_list(parent)) is not None:
                parent = outer[-1]
        listing = last_list(parent)
        if listing is None or (etree.QName(listing).localname, listing.get("class")) != (tag, kind):
            listing = add(parent, tag, class_=kind)
        node = add(listing, "li", f"{item.label} " if item.label else "", value=item.number)
        while self.body[-1].get(_TYPE) == "pagebreak":  # a page started between two items
            node.append(self.body[-1])
        return node

    def _paragraph(self, paragraph: Paragraph) -> None:
        if paragraph.style is Style.CODE:
            add(add(self.body, "pre", dir="ltr"), "code", paragraph.text)
            return
        if paragraph.style is Style.HEADING:
            node = add(self.body, f"h{paragraph.level}", id=(name := f"heading{next(self.ids)}"))
            self.headings.append((paragraph.level, paragraph.text or "…", f"{self.name}#{name}"))
        elif paragraph.style is Style.ITEM:
            node = self._item(paragraph)
        else:
            node = add(
                self.body, "p", class_=None if paragraph.style is Style.BODY else paragraph.style
            )
        self._fill(node, paragraph)

    def _table(self, table: Table) -> None:
        direction = "ltr" if table.left_to_right else "rtl"
        node = add(self.body, "table", class_="verse" if table.verse else None, dir=direction)
        for row in table.rows:
            row_node = add(node, "tr")
            for cell in row:
                spans = {"rowspan": cell.row_span, "colspan": cell.column_span}
                self._fill(
                    add(row_node, "td", "", **{k: n for k, n in spans.items() if n > 1}),
                    cell.paragraph,
                )

    def _picture(self, node: Node, figure: Figure) -> None:
        if data := self.files(figure.page, name := file_name(figure)):
            self.store(name, data)
            add(
                node,
                "img",
                src=name,
                alt=figure.labels or figure.kind,
                style=f"width: {figure.width:.1f}em",
            )

    def _figure(self, figure: Figure) -> None:
        self._picture(node := add(self.body, "figure", ""), figure)
        if figure.caption:
            self._fill(add(node, "figcaption"), figure.caption)

    def take(self, block: Block) -> None:
        chapter = isinstance(block, Paragraph) and block.level == 1
        if (chapter and self.has_text) or len(self.body) >= _MOST_BLOCKS:
            # The start of the page goes with the chapter that opens on it.
            turning = self.body[-1] if self.body[-1].get(_TYPE) == "pagebreak" else None
            if turning is not None:
                self.body.remove(turning)
            self.close_chapter()
            self.open_chapter()
            if turning is not None:
                self.body.append(turning)
                self.pages[-1] = self.pages[-1][0], f"{self.name}#{turning.get('id')}"
        match block:
            case Paragraph():
                self._paragraph(block)
            case Table():
                self._table(block)
            case Figure():
                self._figure(block)
            case Missing():
                add(self.body, "p", block.text, class_="missing", dir="ltr", lang="en")
            case PageStart():
                return self._page_start(self.body, block, "div")
        self.has_text = self.has_text or not chapter

    def navigation(self) -> Node:
        body = self._body()
        contents, pages = add(body, "nav"), add(body, "nav", hidden="hidden")
        contents.set(_TYPE, "toc")
        pages.set(_TYPE, "page-list")
        add(contents, "h1", _CONTENTS.get(self.language, _CONTENTS["fa"]))
        trail = [(0, contents)]
        for level, text, link in self.headings or [(1, self.about.title, "text0001.xhtml")]:
            trail = [entry for entry in trail if entry[0] < level]
            parent = trail[-1][1]
            entry = add(parent[1] if len(parent) > 1 else add(parent, "ol"), "li")
            add(entry, "a", text, href=link)
            trail.append((level, entry))
        listing = add(pages, "ol")
        for label, link in self.pages:
            add(add(listing, "li"), "a", label, href=link)
        return body

    def package(self) -> Node:
        core = "http://purl.org/dc/elements/1.1/"
        root = etree.fromstring(
            f'<package xmlns="http://www.idpf.org/2007/opf" xmlns:dc="{core}" version="3.0" unique-identifier="id"/>'
        )
        metadata, manifest = add(root, "metadata"), add(root, "manifest")
        spine = add(root, "spine", page_progression_direction=self.direction)
        identifier = uuid.uuid5(uuid.NAMESPACE_OID, self.digest.hexdigest()).urn
        etree.SubElement(metadata, f"{{{core}}}identifier", id="id").text = identifier
        for tag, text in (("title", self.about.title), ("language", self.language)):
            etree.SubElement(metadata, f"{{{core}}}{tag}").text = printable(text)
        date = datetime.fromtimestamp(int(self.about.date), UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
        add(metadata, "meta", date, property="dcterms:modified")
        for name in self.names:
            kind, properties = (
                _MEDIA[name.rpartition(".")[2]],
                "nav" if name == "nav.xhtml" else None,
            )
            add(manifest, "item", id=name, href=name, media_type=kind, properties=properties)
            if name.startswith("text"):
                add(spine, "itemref", idref=name)
        return root


def write_epub(file: BinaryIO, flow: Flow, about: About, files: Files) -> None:
    with ZipFile(file, "w") as archive:
        archive.writestr(member("mimetype"), "application/epub+zip")
        archive.writestr(member("META-INF/container.xml"), _CONTAINER)
        book = _Book(archive, LANGUAGE_TAGS.get(flow.language, "fa"), about, files)
        for block in flow:
            book.take(block)
        book.close_chapter()
        book.store("style.css", _STYLE.encode())
        book.store("nav.xhtml", book.navigation())
        book.store("package.opf", book.package())
