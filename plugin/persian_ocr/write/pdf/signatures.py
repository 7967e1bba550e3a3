"""Digital signatures. One vouches for a file's bytes, so no change to the file leaves it valid."""

from collections.abc import Iterator
from typing import Any

from pikepdf import Array, Dictionary, Pdf


def _entries(holder: Any, key: str) -> list[Any]:
    found = holder.get(key) if isinstance(holder, Dictionary) else None
    return (
        [item for item in found if isinstance(item, Dictionary)] if isinstance(found, Array) else []
    )


def _signed_fields(pdf: Pdf) -> Iterator[Any]:
    waiting, seen = _entries(pdf.Root.get("/AcroForm"), "/Fields"), set()
    waiting += [note for page in pdf.pages for note in _entries(page.obj, "/Annots")]
    while waiting:
        if (field := waiting.pop()).is_indirect and field.objgen in seen:
            continue
        seen.add(field.objgen)
        waiting += _entries(field, "/Kids")
        if isinstance(value := field.get("/V"), Dictionary) and "/ByteRange" in value:
            yield field


def is_signed(pdf: Pdf) -> bool:
    return "/Perms" in pdf.Root or any(True for _ in _signed_fields(pdf))


def remove_signatures(pdf: Pdf) -> None:
    """Removes the digital signatures. Their appearance on the page stays."""
    for field in _signed_fields(pdf):
        del field.V
    if "/Perms" in pdf.Root:
        del pdf.Root.Perms
