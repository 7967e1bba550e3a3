"""Plain text: a blank line between regions, and a form feed between pages."""

from collections.abc import Iterable, Iterator

from persian_ocr.page import Page


def plain_text(pages: Iterable[Page | None], separator: str = "\f") -> Iterator[bytes]:
    """A page that failed is None, and keeps its place."""
    for n, page in enumerate(pages):
        text = page.text if page else ""
        yield (separator * (n > 0) + text + "\n" * bool(text)).encode()
