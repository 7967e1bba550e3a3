"""Where the language data is."""

import os
import re
import shutil
import subprocess
from functools import cache
from pathlib import Path

from persian_ocr.errors import EngineError

_USUAL_PLACES = (
    "/usr/share/tesseract-ocr/5/tessdata",
    "/usr/share/tessdata",
    "/opt/homebrew/share/tessdata",
)


def bundled() -> Path:
    """Inside the package in a wheel, and at the top of a checkout."""
    package = Path(__file__).resolve().parents[1]
    return (
        package / "tessconfig"
        if (package / "tessconfig").is_dir()
        else package.parents[1] / "tessconfig"
    )


@cache
def _folder_of(program: str) -> Path | None:
    listing = subprocess.run([program, "--list-langs"], capture_output=True, text=True, check=False)
    match = re.search(r'in "(.+)"', listing.stdout + listing.stderr)
    return Path(match[1]) if match else None


def stock() -> Path:
    """The folder that the system's Tesseract uses."""
    if prefix := os.environ.get("TESSDATA_PREFIX"):
        return Path(prefix)
    if (program := shutil.which("tesseract")) and (folder := _folder_of(program)):
        return folder
    return next(
        (Path(place) for place in _USUAL_PLACES if Path(place).is_dir()), Path(_USUAL_PLACES[0])
    )


def check(folder: Path, languages: str) -> None:
    for name in languages.split("+"):
        if not (folder / f"{name}.traineddata").is_file():
            raise EngineError(
                f"{folder}: there is no {name}.traineddata here. Install it (on Debian, tesseract-ocr-{name}), "
                "name its folder with --tessdata-dir, or leave out --model and --tessdata-dir to use the bundled data."
            )
