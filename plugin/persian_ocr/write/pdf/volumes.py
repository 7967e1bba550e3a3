"""Several PDFs as one book, with their shared resources, links, bookmarks and lock."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, suppress
from pathlib import Path

import pikepdf
from pikepdf import Array, Dictionary, Name, NameTree, Object, OutlineItem, Pdf

from persian_ocr.load.pdf_objects import open_pdf, pages_copied_quietly
from persian_ocr.write.pdf.catalogues import Volume, merge_catalogues


def explicit_destination(pdf: Pdf, holder: Object) -> Array | None:
    """Where a link or a bookmark leads, as a page and a view. Names would clash between volumes."""
    action = holder.get("/A", Dictionary())
    place = holder.get("/Dest", action.get("/D") if action.get("/S") == Name.GoTo else None)
    if isinstance(place, Name):
        place = pdf.Root.get("/Dests", Dictionary()).get(place)
    elif isinstance(place, pikepdf.String):
        names = pdf.Root.get("/Names", Dictionary()).get("/Dests")
        place = None if names is None else NameTree(names).get(str(place))
    if isinstance(place, Dictionary):
        place = place.get("/D")
    return (
        place
        if isinstance(place, Array) and len(place) and isinstance(place[0], Dictionary)
        else None
    )


class Volumes:
    """The inputs stay open until `closing` ends, since qpdf copies their streams only as it saves."""

    def __init__(self, paths: Iterable[Path], password: str | None, closing: ExitStack) -> None:
        self._password, self._closing = password, closing
        self._sources, self._copies = (
            dict[Path, Pdf](),
            dict[tuple[Path, tuple[int, int]], Object](),
        )
        self._used: dict[Path, Volume] = {}
        for path in dict.fromkeys(paths):
            with suppress(pikepdf.PdfError, pikepdf.PasswordError, OSError):
                self._sources[path] = closing.enter_context(open_pdf(path, password))

    def __contains__(self, path: Path) -> bool:
        return path in self._sources

    @property
    def opened(self) -> dict[Path, Pdf]:
        return self._sources

    def _opens_freely(self, path: Path) -> bool:
        with suppress(pikepdf.PasswordError), open_pdf(path, None):
            return True
        return False

    def empty_book(self) -> Pdf:
        """A PDF with no pages, encrypted like a locked volume: by preference, one that needs a
        password.
        """
        locked = [path for path, pdf in self._sources.items() if pdf.is_encrypted]
        if not locked:
            return self._closing.enter_context(Pdf.new())
        strictest = min(locked, key=self._opens_freely)
        # Only the file itself can pass on a lock whose other password we do not know.
        book = self._closing.enter_context(open_pdf(strictest, self._password))
        del book.pages[:]
        for holder, spared in ((book.Root, ("/Type", "/Pages")), (book.docinfo, ())):
            for key in set(holder.keys()) - set(spared):
                del holder[key]
        return book

    def append(self, book: Pdf, path: Path, index: int) -> pikepdf.Page:
        source = self._sources[path]
        sheet = source.pages[index - 1]
        for note in sheet.obj.get("/Annots", ()):
            if (
                isinstance(note, Dictionary)
                and (place := explicit_destination(source, note)) is not None
            ):
                note.Dest = Array(list(place))
                if "/A" in note:
                    del note.A
        with pages_copied_quietly():
            book.pages.append(sheet)
        self._used.setdefault(path, Volume(path, source)).places[index - 1] = len(book.pages) - 1
        self._copies[path, sheet.obj.objgen] = (copy := book.pages[-1]).obj
        return copy

    def _bookmarks(self, path: Path, items: list[OutlineItem]) -> Iterator[OutlineItem]:
        """The volume's bookmarks. One whose page is not in the book is replaced by its children."""
        for item in items:
            children = list(self._bookmarks(path, item.children))
            place = (
                None if item.obj is None else explicit_destination(self._sources[path], item.obj)
            )
            page = None if place is None else self._copies.get((path, place[0].objgen))
            if place is not None and page is None:
                yield from children
                continue
            view = (
                []
                if place is None
                else [item for item in list(place)[1:] if not getattr(item, "is_indirect", False)]
            )
            copy = OutlineItem(item.title, None if page is None else Array([page, *view]))
            copy.children, copy.is_closed = children, item.is_closed
            yield copy

    def finish(self, book: Pdf) -> list[str]:
        """Adds what belongs to no one page. Returns messages about what is left out."""
        items = [
            item
            for path, pdf in self._sources.items()
            if "/Outlines" in pdf.Root
            for item in self._bookmarks(path, pdf.open_outline().root)
        ]
        if items:
            with book.open_outline() as outline:
                outline.root.extend(items)
        return merge_catalogues(book, list(self._used.values()))
