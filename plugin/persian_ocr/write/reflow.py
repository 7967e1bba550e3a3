"""Plain text with a paragraph on each line."""

from collections.abc import Iterator

from persian_ocr.document.flow import Flow
from persian_ocr.document.model import (
    Block,
    Figure,
    Missing,
    Note,
    Paragraph,
    Style,
    Table,
    notes_of,
    paragraphs_of,
)


def _line(paragraph: Paragraph) -> str:
    parts = (p.reference if isinstance(p, Note) else p for p in paragraph.content)
    text = "".join(part for part in parts if isinstance(part, str)).replace("\n", " ")
    return f"{paragraph.marker} {text}".strip(" ")


def _rows(block: Block) -> Iterator[str]:
    if isinstance(block, Table):
        rows = [[""] * block.shape[1] for _ in block.rows]
        for cell in block.cells:
            rows[cell.row][cell.column] = _line(cell.paragraph)
        yield from ("\t".join(row) for row in rows if any(row))
    elif isinstance(block, Missing) or (isinstance(block, Paragraph) and block.style is Style.CODE):
        yield block.text
    else:
        yield from [block.labels] if isinstance(block, Figure) and block.labels else []
        yield from map(_line, paragraphs_of(block))
    yield from (f"{note.opening} {note.text}".strip() for note in notes_of(block))


def reflowed(flow: Flow) -> Iterator[bytes]:
    """A paragraph, or a row of a table or of verse, on each line. Notes follow their paragraph."""
    return (f"{row}\n".encode() for block in flow for row in _rows(block))
