"""What the names of files say: their order, and which are scans. Importing this loads nothing heavy."""

import re
from pathlib import PurePath

# A file with one of these extensions is a scan, and is reported if it cannot be read. Any other
# file is a scan only if its content shows so.
SCAN_EXTENSIONS = {
    ".avif", ".bmp", ".cbz", ".djv", ".djvu", ".gif", ".heic", ".heif", ".j2c", ".j2k", ".jp2", ".jpeg", ".jfif",
    ".jpg", ".jpx", ".pbm", ".pdf", ".pgm", ".png", ".pnm", ".ppm", ".tif", ".tiff", ".webp",
}  # fmt: skip
_LITTER = {"thumbs.db", "desktop.ini", "__macosx", "@eadir"}


def is_litter(name: str) -> bool:
    """Whether it is hidden, or is what a system leaves in folders."""
    return (name.startswith(".") and name != "..") or name.casefold() in _LITTER


def natural(path: PurePath) -> list[list[tuple[str, int]]]:
    """A sorting key that puts 2 before 10, in any script's digits."""
    return [
        [(text, int(digits or -1)) for text, digits in re.findall(r"(\D*)(\d*)", part.casefold())]
        for part in (*path.parent.parts, path.stem)
    ]
