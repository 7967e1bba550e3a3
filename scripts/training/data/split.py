"""Which data is held out. Every model asks here, so none trains on what another is judged by.

Documents are split by their author, the Qur'an by sura, code by module, and faces by family (see
`scripts.pages.fonts`). The other texts and the real lines do not say what work each piece is from,
so they are split piece by piece, and their held-out errors flatter a little.
"""

import csv
import zlib
from functools import cache
from pathlib import Path

TESTED_SURAS = {
    3,
    4,
    8,
    9,
    20,
    24,
    55,
}  # test pages show parts of these, so they are not used at all
# One in so many is held out.
_EVERY = {"author": 6, "paragraph": 50, "sura": 25, "module": 20, "real": 25, "pen": 12}


def is_held_out(kind: str, key: str | int) -> bool:
    """Whether an item is held out for validation. `key` is its name or its number."""
    return (key if isinstance(key, int) else zlib.crc32(key.encode())) % _EVERY[kind] == 0


@cache
def listed(folder: Path) -> list[dict[str, str]]:
    """Returns the rows of the folder's SOURCE.tsv."""
    with (folder / "SOURCE.tsv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def documents(folder: Path, held_out: bool) -> list[dict[str, str]]:
    """Returns the SOURCE.tsv rows on one side of the split, which is by repository owner."""
    return [
        row
        for row in listed(folder)
        if is_held_out("author", row["repository"].partition("/")[0]) == held_out
    ]


def pdfs(data: Path, held_out: bool) -> list[Path]:
    """The born-digital documents."""
    folders = (data / "pdf", data / "tagged")
    return sorted(f / f"{row['name']}.pdf" for f in folders for row in documents(f, held_out))
