"""Plain text: a blank line between regions, and a form feed between pages."""

from collections.abc import Iterable, Iterator

from persian_ocr.page import Page
from persian_ocr.write.spaced import spaced_text


def plain_text(
    pages: Iterable[Page | None], separator: str = "\f", spaced: bool = False
) -> Iterator[bytes]:
    """A page that failed is None, and keeps its place. If `spaced`, columns are lined up by spaces."""
    for n, page in enumerate(pages):
        text = "" if not page else spaced_text(page) if spaced else page.text
        yield (separator * (n > 0) + text + "\n" * bool(text)).encode()
