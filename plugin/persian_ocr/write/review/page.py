"""One HTML file that shows each scan beside its text, which can be corrected there."""

import base64
import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from importlib.resources import files

from lxml import etree
from PIL import Image

from persian_ocr.document.measure import type_size
from persian_ocr.load.corrections import Change, Edit, format_for, record_of
from persian_ocr.page import PICTURED, Kind, Line, Page, Region, Role
from persian_ocr.raster.geometry import Polygon, Transform, bounds
from persian_ocr.write.bitmaps import encoded
from persian_ocr.write.entry import LANGUAGE_TAGS, numbered
from persian_ocr.write.figures import upright
from persian_ocr.write.tree import Node, add, append, streamed

DOUBTFUL = 0.8  # word confidence
_LONGEST = 2400  # px: the side of the embedded scan
_TYPE = 28  # px: the least type size in the embedded scan, since lines are learned from it
_MODULES = ("sheet", "cutting", "viewer", "search", "work", "editor")
_KEYS = (
    "Enter: the whole line is right, and on to the next line · ↓ ↑: next, previous line · Tab: next doubtful word · "
    "Shift+Enter: back to as it was read · Esc: leave the line · Ctrl+S: save"
)
_POLICY = (
    "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline' data:"
)
_BUTTONS = (
    ("previous", "‹", "Previous page (P)"),
    ("next", "›", "Next page (N)"),
    ("smaller", "−", "Zoom out (-)"),
    ("larger", "+", "Zoom in (+)"),
)


def _file(name: str) -> str:
    return files(__package__).joinpath(name).read_text("utf-8")


def _import_map() -> str:
    """The page is one file, so each module is in it as a data URL."""
    coded = {name: base64.b64encode(_file(f"{name}.js").encode()).decode() for name in _MODULES}
    urls = {f"review/{name}": f"data:text/javascript;base64,{code}" for name, code in coded.items()}
    return json.dumps({"imports": urls})


def pictures(page: Page, image: Image.Image) -> Iterator[tuple[str, bytes]]:
    """The JPEGs that a page needs, by region id; the scan's id is "scan"."""
    image = image.convert("RGB" if image.mode == "RGB" else "L")
    for name, region in numbered(page):
        if region.kind in PICTURED and region.box.area:
            part = upright(image, region, region.orientation, _LONGEST // 2)
            yield name, encoded(part, "JPEG", quality=80)
    yield "scan", preview(page, image)


def preview(page: Page, image: Image.Image) -> bytes:
    """The scan as a JPEG, no larger than its type needs."""
    image, size = image.convert("RGB" if image.mode == "RGB" else "L"), type_size(page.lines)
    longest = min(max(round(max(image.size) * _TYPE / size) if size else 0, _LONGEST), 3 * _LONGEST)
    image.thumbnail((longest, longest))
    return encoded(image, "JPEG", quality=70)


def work_on(marks: Mapping[int, bool], changes: Iterable[Change]) -> bytes:
    """What was done to a page before, so that Save keeps it. `marks` says which lines are checked."""
    edits = [record_of(change) for change in changes if isinstance(change, Edit)]
    return json.dumps({"marks": marks, "edits": edits}).encode()


def _data(jpeg: bytes) -> str:
    return "data:image/jpeg;base64," + base64.b64encode(jpeg).decode()


def _points(outline: Polygon) -> str:
    return " ".join(f"{x},{y}" for x, y in outline)


def _line(parent: Node, drawn: Node, line: Line) -> None:
    """Only doubtful words get elements of their own, so that a book has few."""
    number, place = (
        len(drawn),
        {"points": _points(line.outline), "data_baseline": _points(line.baseline)},
    )
    add(drawn, "polygon", class_="line", data_line=number, data_size=line.type_size, **place)
    row = add(parent, "span", class_="row", dir="ltr" if line.left_to_right else "rtl")
    node = add(row, "span", class_="line", data_line=number)
    for n, word in enumerate(line.words):
        append(node, " " * (n > 0))
        if word.confidence < DOUBTFUL:
            add(
                node,
                "span",
                word.text,
                class_="doubtful",
                title=f"confidence {word.confidence:.0%}",
            )
        else:
            append(node, word.text)


def _region(text: Node, drawn: Node, region: Region, picture: str | None) -> None:
    if picture:
        add(add(text, "figure"), "img", src=picture, alt=region.kind, loading="lazy")
    if region.cells:
        table = add(add(text, "div", class_="table"), "table")
        rows = [
            add(table, "tr") for _ in range(max(cell.row + cell.row_span for cell in region.cells))
        ]
        for cell in region.cells:
            node = add(rows[cell.row], "td", rowspan=cell.row_span, colspan=cell.column_span)
            for line in cell.lines:
                _line(node, drawn, line)
    elif region.role is Role.VERSE:
        row = verse = add(text, "div", class_="verse")
        for line in region.lines:
            row = row if line.continues_row else add(verse, "p")
            _line(row, drawn, line)
    elif region.lines:
        english = all(line.left_to_right for line in region.lines)
        node = add(
            text,
            "h2" if region.role is Role.HEADING else "p",
            class_=region.role,
            dir="ltr" if english else None,
        )
        for line in region.lines:
            _line(node, drawn, line)


def section_of(
    page: Page, keys: str, marks: Mapping[int, bool], address: Callable[[str], str | None]
) -> Node:
    """`keys` find the page for corrections. `address` gives the URL of each of its `pictures`."""
    section = add(etree.Element("main"), "section", hidden="", aria_label=f"Page {page.number}")
    about = {
        "page": page.number,
        "width": page.width,
        "height": page.height,
        "keys": keys,
    }
    section.attrib.update({f"data-{name}": str(value) for name, value in about.items()})
    quarter = 90 * round(page.orientation / 90)
    turn, (height, width) = Transform.turn(quarter).fitted(bounds((page.height, page.width)))
    svg = add(
        add(section, "div", class_="scan", tabindex=0),
        "svg",
        viewBox=f"0 0 {width} {height}",
        role="img",
        aria_label="The scan",
    )
    turned = add(
        svg, "g", transform=f"matrix({turn.a} {turn.d} {turn.b} {turn.e} {turn.c} {turn.f})"
    )
    add(
        turned,
        "image",
        data_source=address("scan"),
        width=page.width,
        height=page.height,
        preserveAspectRatio="none",
    )
    regions, drawn, labels = (
        add(turned, "g"),
        add(turned, "g"),
        add(svg, "g", font_size=max(width, height) // 60),
    )
    text = add(
        section,
        "article",
        dir="ltr" if page.language == "eng" else "rtl",
        lang=LANGUAGE_TAGS.get(page.language or ""),
        tabindex=0,
    )
    for n, (name, region) in enumerate(numbered(page), 1):
        add(regions, "polygon", class_=f"region {region.kind}", points=_points(region.outline))
        if region.kind in (Kind.TEXT, Kind.PICTURE, Kind.TABLE, Kind.DRAWING):
            corners = turn(region.outline)
            add(
                labels,
                "text",
                str(n),
                class_=region.kind,
                x=round(min(corners[:, 0].max() + 6, 0.97 * width)),
                y=round(corners[:, 1].min()),
            )
        before = len(text)
        _region(text, drawn, region, address(name))
        for node in list(text)[before:]:
            node.attrib.update({"data-region": str(n - 1), "data-role": region.role or region.kind})
    for node in text.iterfind(".//span[@data-line]"):
        if (checked := marks.get(int(node.attrib["data-line"]))) is not None:
            node.set("class", "line right" if checked else "line edited")
    return section


def _page(page: Page, parts: Mapping[str, bytes]) -> Node:
    """`parts` has its `pictures`, its "keys" and the "work" on it."""
    work = json.loads(parts["work"])
    section = section_of(
        page,
        parts["keys"].decode(),
        {int(line): checked for line, checked in work["marks"].items()},
        lambda name: _data(parts[name]) if name in parts else None,
    )
    section.set("data-edits", json.dumps(work["edits"]))
    section.set("data-format", str(format_for(work["edits"])))
    return section


def review_page(title: str, pages: Iterable[tuple[Page, Mapping[str, bytes]]]) -> Iterator[bytes]:
    root = etree.Element("html", lang="en")
    head, body = add(root, "head"), add(root, "body")
    add(head, "meta", charset="utf-8")
    add(head, "meta", http_equiv="Content-Security-Policy", content=_POLICY)
    add(head, "meta", name="viewport", content="width=device-width, initial-scale=1")
    add(head, "title", title)
    add(head, "style", _file("sheet.css") + _file("page.css"))
    bar = add(body, "header")
    add(bar, "h1", title, dir="auto")
    add(
        bar,
        "input",
        id="search",
        type="search",
        dir="auto",
        placeholder="Search (/)",
        aria_label="Search",
    )
    add(bar, "output", id="found")
    for name, sign, label in _BUTTONS:
        add(bar, "button", sign, id=name, type="button", title=label, aria_label=label)
        if name == "previous":
            add(bar, "output", id="position")
    add(bar, "output", id="done")
    add(bar, "button", "Save", id="save", type="button", title="Download the corrections (Ctrl+S)")
    main = add(body, "main")
    add(body, "footer", _KEYS)
    add(head, "script", _import_map(), type="importmap")
    add(body, "script", 'import "review/editor";', type="module")
    yield b"<!DOCTYPE html>\n"
    yield from streamed(root, main, (_page(*page) for page in pages), "html")
