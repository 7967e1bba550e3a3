"""Writes the app's records as JSDoc types, so that the page is checked against what the server sends.

Run `python -m scripts.page_records` after a change to app/records.py. A test fails until then.
"""

from collections.abc import Sequence
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, get_args, get_origin, get_type_hints, is_typeddict

from persian_ocr.app import records

TARGET = Path(records.__file__).with_name("page") / "records.js"
_PLAIN = {str: "string", int: "number", float: "number", bool: "boolean", NoneType: "null"}
_HEAD = """\
// What the server tells the page. scripts/page_records.py writes this from app/records.py, which explains it.

/** @typedef {number[][]} Points */
"""


def _spelt(kind: Any) -> str:
    if kind == records.Points:
        return "Points"
    if get_origin(kind) in (list, Sequence):
        return f"{_spelt(get_args(kind)[0])}[]"
    if get_origin(kind) is UnionType:
        return " | ".join(map(_spelt, get_args(kind)))
    return str(_PLAIN.get(kind) or kind.__name__)


def _typedef(record: Any) -> str:
    rows = (
        f" * @property {{{_spelt(kind)}}} {f'[{name}]' if name in record.__optional_keys__ else name}\n"
        for name, kind in get_type_hints(record).items()
    )
    return f"\n/**\n * @typedef {{object}} {record.__name__}\n{''.join(rows)} */\n"


def source() -> str:
    return (
        _HEAD
        + "".join(map(_typedef, filter(is_typeddict, vars(records).values())))
        + "\nexport {};\n"
    )


if __name__ == "__main__":
    TARGET.write_text(source(), encoding="utf-8")
