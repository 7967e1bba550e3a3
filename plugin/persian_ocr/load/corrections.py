"""The corrections file that the review page saves, in format 1."""

import base64
import hashlib
import json
import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from persian_ocr.errors import InputError
from persian_ocr.load.scan import Scan
from persian_ocr.raster.geometry import Polygon

FORMAT = 1
_NO_TEXT = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Place:
    outline: Polygon
    baseline: Polygon


@dataclass(frozen=True)
class Correction:
    """One line as a person has it."""

    index: int  # in the file
    text: str
    page: int  # its number when it was proof-read, for messages
    keys: tuple[str, ...]  # of its page: any one of them finds it
    size: tuple[int, int]  # of the page, in the pixels of `place`
    place: Place
    picture: bytes = b""  # an image file of the line and its surroundings
    pictured: Place | None = None  # the line's place in that
    cleaned: bool = False  # its text had codes that are no text


def page_keys(scan: Scan, file_digest: str, index: int) -> tuple[str, str]:
    """Its pixels find a page in any file. Its file and number find it when decoders change."""
    pixels = hashlib.sha256(f"{scan.gray.shape}".encode() + scan.gray.tobytes()).hexdigest()
    return f"pixels:{pixels}", f"file:{file_digest}:{index}"


def _place(record: dict[str, Any]) -> Place:
    outline, baseline = (
        tuple((round(x), round(y)) for x, y in record[name]) for name in ("outline", "baseline")
    )
    if (
        len(outline) < 3
        or len(baseline) < 2
        or not all(math.hypot(*p) < 2**24 for p in outline + baseline)
    ):
        raise ValueError("a line has no proper outline or baseline")
    return Place(outline, baseline)


def _correction(index: int, page: dict[str, Any], line: dict[str, Any]) -> Correction:
    picture = line.get("picture")
    return Correction(
        index,
        " ".join(_NO_TEXT.sub("", line["text"]).split()),
        int(page["number"]),
        tuple(map(str, page["keys"])),
        (max(int(page["width"]), 1), max(int(page["height"]), 1)),
        _place(line),
        base64.b64decode(picture["data"].partition(",")[2]) if picture else b"",
        picture and _place(picture),
        bool(_NO_TEXT.search(line["text"])),
    )


def read_corrections(path: Path) -> list[Correction]:
    try:
        whole = json.loads(path.read_bytes())
        if whole["format"] > FORMAT:
            raise InputError(f"{path}: these corrections are from a later persian-ocr. Upgrade.")
        lines = [(page, line) for page in whole["pages"] for line in page["lines"]]
        return [_correction(n, *pair) for n, pair in enumerate(lines)]
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read ({error.strerror}). Check the name and the folder."
        ) from error
    except (
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        OverflowError,
        RecursionError,
    ) as error:
        raise InputError(
            f"{path}: not a corrections file ({type(error).__name__}: {str(error)[:80]}). "
            "Give the file that Save on the review page downloads."
        ) from error
