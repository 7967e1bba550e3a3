"""Merges the document-level parts of several PDFs into one book.

These are forms, tags, attachments, page labels and optional layers. qpdf copies each object of a
volume only once, so a reference to a page or an annotation finds the copy that is in the book.
"""

from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import Any

import pikepdf
from pikepdf import Array, Dictionary, Name, NameTree, NumberTree, Object, Pdf

_NOT_MERGED = {
    ("/AcroForm", "/XFA"): "its XFA form",
    ("/Names", "/JavaScript"): "its scripts",
}


@dataclass
class Volume:
    path: Path
    pdf: Pdf
    places: dict[int, int] = field(default_factory=dict)  # in the book, by page index; both from 0


def _copy(book: Pdf, volume: Volume, value: Any) -> Any:
    if not isinstance(value, Dictionary | Array | pikepdf.Stream):
        return value
    return book.copy_foreign(value if value.is_indirect else volume.pdf.make_indirect(value))


def _made(holder: Object, key: str, empty: Object) -> Any:
    if key not in holder:
        holder[key] = empty
    return holder[key]


def _free(name: str, taken: Any) -> str:
    names = (f"{name} ({n})" if n > 1 else name for n in count(1))
    return next(candidate for candidate in names if candidate not in taken)


def _form(book: Pdf, volume: Volume) -> None:
    """Merges a volume's form.

    Fields with one name would share a value, so later ones are renamed.
    """
    if not (old := volume.pdf.Root.get("/AcroForm", Dictionary())).get("/Fields"):
        return
    form = _made(book.Root, "/AcroForm", Dictionary(Fields=Array()))
    taken = {str(entry.get("/T")) for entry in form.Fields}
    for entry in (_copy(book, volume, f) for f in old.Fields if isinstance(f, Dictionary)):
        if "/T" in entry:
            entry.T = _free(str(entry.T), taken)
        for key in ("/DA", "/Q"):  # the volume's defaults
            if key in old and key not in entry:
                entry[key] = old[key]
        form.Fields.append(entry)
    if old.get("/NeedAppearances"):
        form.NeedAppearances = True
    fonts = _made(_made(form, "/DR", Dictionary()), "/Font", Dictionary())
    for name, font in old.get("/DR", Dictionary()).get("/Font", Dictionary()).items():
        _made(fonts, name, _copy(book, volume, font))


def _attachments(book: Pdf, volume: Volume) -> None:
    if (old := volume.pdf.Root.get("/Names", Dictionary()).get("/EmbeddedFiles")) is not None:
        names = _made(book.Root, "/Names", Dictionary())
        tree = NameTree(_made(names, "/EmbeddedFiles", NameTree.new(book).obj))
        for name, file in NameTree(old).items():
            tree[_free(str(name), tree)] = _copy(book, volume, file)


def _tags(book: Pdf, volume: Volume) -> None:
    """Merges a volume's structure tree, renumbering its marked content to be unique in the book."""
    if (old := volume.pdf.Root.get("/StructTreeRoot")) is None:
        return
    if "/StructTreeRoot" not in book.Root:
        empty = Dictionary(Type=Name.StructTreeRoot, K=Array(), ParentTree=NumberTree.new(book).obj)
        book.Root.StructTreeRoot, book.Root.MarkInfo = (
            book.make_indirect(empty),
            Dictionary(Marked=True),
        )
    root, copy = book.Root.StructTreeRoot, _copy(book, volume, old)
    offset, parents = int(root.get("/ParentTreeNextKey", 0)), NumberTree(root.ParentTree)
    kids = copy.get("/K", Array())
    for kid in kids if isinstance(kids, Array) else [kids]:
        kid.P = root
        if "/Lang" in volume.pdf.Root and "/Lang" not in kid:
            kid.Lang = volume.pdf.Root.Lang
        root.K.append(kid)
    entries = (
        NumberTree(book.make_indirect(copy.ParentTree)).items() if "/ParentTree" in copy else []
    )
    for number, value in list(entries):
        parents[offset + number], root.ParentTreeNextKey = value, offset + number + 1
    holders = {}
    for sheet in (book.pages[place].obj for place in volume.places.values()):
        forms = sheet.get("/Resources", Dictionary()).get("/XObject", Dictionary())
        for holder in (sheet, *sheet.get("/Annots", ()), *(form for _, form in forms.items())):
            if isinstance(holder, Dictionary | pikepdf.Stream):
                holders[holder.objgen if holder.is_indirect else id(holder)] = holder
    for holder in holders.values():
        for key in {"/StructParent", "/StructParents"} & set(holder.keys()):
            holder[key] = int(holder[key]) + offset
    for key in ("/RoleMap", "/ClassMap"):
        for name, value in copy.get(key, Dictionary()).items():
            _made(_made(root, key, Dictionary()), name, value)


def _layers(book: Pdf, volume: Volume) -> None:
    """Merges a volume's optional layers. Those that are switched off stay so."""
    if (old := volume.pdf.Root.get("/OCProperties")) is None:
        return
    new = _made(book.Root, "/OCProperties", Dictionary(OCGs=Array(), D=Dictionary(OFF=Array())))
    copy = _copy(book, volume, old)
    groups, usual = list(copy.get("/OCGs", ())), copy.get("/D", Dictionary())
    shown = {group.objgen for group in usual.get("/ON", ())}
    hidden = [
        group
        for group in groups
        if usual.get("/BaseState") == Name.OFF and group.objgen not in shown
    ]
    new.OCGs.extend(groups)
    new.D.OFF.extend([*usual.get("/OFF", ()), *hidden])
    _made(new.D, "/Order", Array()).extend(usual.get("/Order", ()))


def page_labels(book: Pdf, volumes: list[Volume]) -> None:
    """Sets the book's page labels. A page that had none is labelled by its number in the book."""
    labels: dict[int, Dictionary] = {}
    for volume in volumes:
        if (old := volume.pdf.Root.get("/PageLabels")) is not None:
            ranges = dict(NumberTree(volume.pdf.make_indirect(old)).items())
            for index, place in volume.places.items():
                if (start := max((n for n in ranges if n <= index), default=None)) is not None:
                    style = {
                        key: ranges[start][key] for key in ("/S", "/P") if key in ranges[start]
                    }
                    first = int(ranges[start].get("/St", 1)) + index - start
                    labels[place] = Dictionary(style | {"/St": first})
    if labels:
        plain = (Dictionary(S=Name.D, St=place + 1) for place in range(len(book.pages)))
        numbered = [item for n, label in enumerate(plain) for item in (n, labels.get(n, label))]
        book.Root.PageLabels = Dictionary(Nums=Array(numbered))


def merge_catalogues(book: Pdf, volumes: list[Volume]) -> list[str]:
    """Returns a message for each volume of which something is left out."""
    messages = []
    for volume in volumes:
        root, whole = volume.pdf.Root, len(volume.places) == len(volume.pdf.pages)
        lost = [what for (a, b), what in _NOT_MERGED.items() if b in root.get(a, Dictionary())]
        if not whole and "/StructTreeRoot" in root:  # they would point at pages that are not there
            lost.append("its tags")
        merges = {"its form": _form, "its attachments": _attachments, "its layers": _layers}
        for what, merge in (merges | ({"its tags": _tags} if whole else {})).items():
            try:
                merge(book, volume)
            except (pikepdf.PdfError, TypeError, ValueError, AttributeError, KeyError):
                lost.append(what)
        if lost:
            messages.append(
                f"{volume.path}: the book lacks {' and '.join(lost)}. To keep all, convert this file by itself."
            )
    try:
        page_labels(book, volumes)
    except (pikepdf.PdfError, TypeError, ValueError, AttributeError):
        messages.append("the page labels of the volumes are damaged, and the book has none.")
    return messages
