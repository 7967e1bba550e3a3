"""Making a whole PDF conform, and saying so."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import pikepdf
from pikepdf import Pdf

from persian_ocr.load.pdf_objects import page_alone
from persian_ocr.write.pdf.archival import Obstacle, xmp
from persian_ocr.write.pdf.archival.colour import set_output_intent
from persian_ocr.write.pdf.archival.objects import Walk

_MALFORMED = (pikepdf.PdfError, AttributeError, LookupError, TypeError, ValueError, RecursionError)


@contextmanager
def _sound() -> Iterator[None]:
    try:
        yield
    except _MALFORMED as error:
        raise Obstacle("objects that are malformed") from error


def page_conforms(source: Pdf, number: int) -> bool:
    """Whether that page can stand in a PDF/A file without being drawn anew."""
    try:
        with _sound(), page_alone(source, number) as single:
            Walk(single, False, bool(xmp.claimed(source))).page(single.pages[0].obj)
    except Obstacle:
        return False
    return True


def conform(pdf: Pdf, sources: Sequence[Pdf]) -> bool:
    """Makes it PDF/A-2b, or raises an Obstacle. Returns whether metadata had to be left out.

    `sources` are the PDFs that its pages come from; it may be one of them itself.
    """
    if pdf.is_encrypted:
        raise Obstacle("a lock")
    with _sound():
        trusted, own = all(map(xmp.claimed, sources)), xmp.claimed(pdf)
        walk = Walk(pdf, set_output_intent(pdf, sources), trusted)
    for index, page in enumerate(pdf.pages):
        try:
            with _sound():
                walk.page(page.obj)
        except Obstacle as obstacle:
            obstacle.index = index
            raise
    with _sound():
        # The schemas that part 1 allows are not all allowed in part 2.
        dropped = False if own[:1] in ("2", "3") else xmp.rewrite(pdf)
        metadata = pdf.Root.Metadata
        del pdf.Root.Metadata
        try:
            walk.catalogue()
        finally:
            pdf.Root.Metadata = metadata
        xmp.claim_2b(pdf)
    return dropped or walk.dropped_metadata
