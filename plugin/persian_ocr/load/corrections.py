"""The corrections file that the review page and the app save. docs/formats.md describes it."""

import base64
import hashlib
import json
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from persian_ocr.errors import InputError
from persian_ocr.load.scan import Scan
from persian_ocr.page import Role, Word
from persian_ocr.raster.geometry import Polygon

FORMAT = 3
_LEVELS = 6  # the deepest heading level
_LARGEST_TABLE = 10_000  # the most rows or columns
_NO_TEXT = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
Record = dict[str, Any]
MALFORMED = (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError)


@dataclass(frozen=True)
class Place:
    outline: Polygon
    baseline: Polygon = ()  # a figure has none


class Action(StrEnum):
    ROLE = "role"
    JOIN = "join"
    SPLIT = "split"
    BEFORE = "before"
    AFTER = "after"
    PICTURE = "picture"
    LINE = "line"
    TABLE = "table"
    GRID = "grid"
    CELL = "cell"
    PAPER = "paper"


class Step(StrEnum):
    """What a grid edit does at its cell, along the rows or the columns."""

    INSERT_BEFORE = "insert-before"
    INSERT_AFTER = "insert-after"
    REMOVE = "remove"
    MERGE = "merge"  # the whole row or column, with the next
    SPLIT = "split"
    SPAN = "span"  # the cell alone, with the next
    UNSPAN = "unspan"


class Axis(StrEnum):
    ROW = "row"
    COLUMN = "column"


@dataclass(frozen=True, kw_only=True)
class Change:
    """Something that a person did to a page."""

    index: int  # in the file
    page: int  # its number when it was proof-read, for messages
    keys: tuple[str, ...]  # of its page: any one of them finds it
    size: tuple[int, int]  # of the page, in the pixels of `place`
    place: Place
    text: str = ""


@dataclass(frozen=True, kw_only=True)
class Correction(Change):
    """One line's text, as a person corrected it."""

    checked: bool = True  # the whole line was passed as right; else it was only edited
    picture: bytes = field(default=b"", repr=False)  # an image file of it and its surroundings
    pictured: Place | None = None  # the line's place in that
    cleaned: bool = False  # whether control codes were removed from its text


@dataclass(frozen=True, kw_only=True)
class Edit(Change):
    """A change to the structure, made to the block that holds `place`."""

    action: Action
    to: Place | None = None  # in the other block, for a join or a move
    role: Role | None = None
    words: tuple[Word, ...] = ()  # of a drawn line, as they were read
    type_size: float = 0
    level: int = 0  # of a heading
    cell: tuple[int, int] | None = None  # the row and the column that `place` had
    step: Step | None = None
    axis: Axis | None = None
    gutter: Polygon = ()  # its two ends, if the paper is an open book


def page_keys(scan: Scan, file_digest: str, index: int | str) -> tuple[str, str]:
    """Two keys for a page: a hash of its pixels, and its file's digest with its number.

    The first finds it in any file. The second still finds it if a decoder's output changes.
    """
    pixels = hashlib.sha256(f"{scan.gray.shape}".encode() + scan.gray.tobytes()).hexdigest()
    return f"pixels:{pixels}", f"file:{file_digest}:{index}"


def _points(points: Any, fewest: int) -> Polygon:
    found = tuple((round(x), round(y)) for x, y in points)
    if len(found) < fewest or not all(math.hypot(*point) < 2**24 for point in found):
        raise ValueError("a line has no proper outline or baseline")
    return found


def place_of(record: Record, of_line: bool = True) -> Place:
    baseline = _points(record["baseline"], 2) if of_line or record.get("baseline") else ()
    return Place(_points(record["outline"], 3), baseline)


def plain(text: str) -> str:
    return " ".join(_NO_TEXT.sub("", text).split())


def _correction(line: Record, **page: Any) -> Correction:
    picture = line.get("picture")
    return Correction(
        **page,
        place=place_of(line),
        text=plain(line["text"]),
        checked=bool(line.get("checked", True)),
        picture=base64.b64decode(picture["data"].partition(",")[2]) if picture else b"",
        pictured=picture and place_of(picture),
        cleaned=bool(_NO_TEXT.search(line["text"])),
    )


def _count(value: Any, most: int) -> int:
    if not 0 <= (count := int(value)) <= most:
        raise ValueError(f"{count} is not from 0 to {most}")
    return count


def _paper(edit: Record) -> Polygon:
    """Checks its corners, and returns its gutter."""
    corners = np.array(_points(edit["outline"], 4), np.float32)
    gutter = _points(edit["gutter"], 2) if edit.get("gutter") else ()
    if len(corners) != 4 or len(gutter) > 2 or not cv2.isContourConvex(corners):
        raise ValueError("paper has four corners in turn, and a gutter two ends")
    return gutter


def _edit(edit: Record, **page: Any) -> Edit:
    action = Action(edit["do"])
    words = (
        Word(
            outline=_points(word["outline"], 3),
            text=plain(word["text"]),
            confidence=min(max(0, float(word["confidence"])), 1),
        )
        for word in edit.get("words", ())
    )
    moves, of_grid = action in (Action.BEFORE, Action.AFTER), action is Action.GRID
    row, column = (_count(n, _LARGEST_TABLE) for n in edit.get("cell") or (0, 0))
    return Edit(
        **page,
        place=place_of(edit, action is Action.LINE),
        text=plain(edit["text"]) if action is Action.CELL else f"({action})",
        action=action,
        level=_count(edit.get("level", 0), _LEVELS),
        cell=(row, column) if edit.get("cell") else None,
        step=Step(edit["step"]) if of_grid else None,
        axis=Axis(edit["axis"]) if of_grid else None,
        gutter=_paper(edit) if action is Action.PAPER else (),
        to=place_of(edit["to"], False) if moves or edit.get("to") else None,
        role=Role(edit["role"]) if action is Action.ROLE else None,
        words=tuple(word for word in words if word.text),
        type_size=min(max(0, float(edit.get("type_size", 0))), 2**24),
    )


def changes_of(page: Record, first: int = 0) -> list[Change]:
    """The changes of one page of the file: its edits in order, then its lines.

    May raise MALFORMED.
    """
    about = {
        "page": int(page["number"]),
        "keys": tuple(map(str, page["keys"])),
        "size": (max(int(page["width"]), 1), max(int(page["height"]), 1)),
    }
    edits = [
        _edit(record, index=n, **about) for n, record in enumerate(page.get("edits", ()), first)
    ]
    lines = enumerate(page["lines"], first + len(edits))
    return [*edits, *(_correction(record, index=n, **about) for n, record in lines)]


def record_of(edit: Edit) -> Record:
    """The edit in the form of the corrections file."""
    words = [{"outline": w.outline, "text": w.text, "confidence": w.confidence} for w in edit.words]
    more = {"to": edit.to and vars(edit.to), "role": edit.role, "words": words}
    named = ("type_size", "level", "cell", "step", "axis", "gutter")
    given = vars(edit.place) | more | {name: getattr(edit, name) for name in named}
    typed = {"text": edit.text} if edit.action is Action.CELL else {}
    return {"do": edit.action} | {name: value for name, value in given.items() if value} | typed


def format_for(edits: Iterable[Record]) -> int:
    """The oldest format that can hold those edits, so that older releases can read the file too."""
    newer = (Action.TABLE, Action.GRID, Action.CELL, Action.PAPER)
    of_tables = (Action.JOIN, Action.SPLIT)  # format 2 has these only with a baseline
    return 2 + any(
        edit["do"] in newer
        or "level" in edit
        or (edit["do"] in of_tables and "baseline" not in edit)
        for edit in edits
    )


def paper_of(changes: Iterable[Change]) -> Edit | None:
    """The latest edit that sets where the paper lies in the picture."""
    papers = [one for one in changes if isinstance(one, Edit) and one.action is Action.PAPER]
    return papers[-1] if papers else None


def read_corrections(path: Path, with_pictures: bool = True) -> list[Change]:
    try:
        whole, changes = json.loads(path.read_bytes()), list[Change]()
        if whole["format"] > FORMAT:
            raise InputError(f"{path}: these corrections are from a later persian-ocr. Upgrade.")
        for page in whole["pages"]:
            for line in () if with_pictures else page["lines"]:
                line.pop("picture", None)
            changes += changes_of(page, len(changes))
        return changes
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read ({error.strerror}). Check the name and the folder."
        ) from error
    except MALFORMED as error:
        raise InputError(
            f"{path}: not a corrections file ({type(error).__name__}: {str(error)[:80]}). "
            "Give the file that Save on the review page downloads."
        ) from error
