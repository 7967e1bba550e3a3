"""A page's result as JSON and back, for the resume state and the app's jobs."""

import json
from dataclasses import fields, replace
from functools import lru_cache
from typing import Any

from persian_ocr.archive.task import Result
from persian_ocr.page import Cell, Kind, Line, Page, Region, Role, Sheet, Word
from persian_ocr.raster.mesh import Mesh

Record = dict[str, Any]
_WORD_FIELDS = {field.name for field in fields(Word)}


def _revived(record: Record) -> Any:
    """A JSON object back into the part of a Page that it was."""
    if "confidence" in record and record.keys() <= _WORD_FIELDS:  # most objects are words
        record["outline"] = tuple(map(tuple, record["outline"]))
        return Word(**record)
    for name in ("outline", "baseline", "border"):
        if name in record:
            record[name] = map(tuple, record[name])
    for name in ("blanks", "nodes"):
        if name in record:
            record[name] = [tuple(map(tuple, points)) for points in record[name]]
    values: Record = {
        name: tuple(value) if isinstance(value, list | map) else value
        for name, value in record.items()
    }
    if "kind" in values:
        values |= {"kind": Kind(record["kind"]), "role": record["role"] and Role(record["role"])}
        return Region(**values)
    if (
        "status" in values and values.get("dpi") and values["page"]
    ):  # where earlier releases kept it
        values["page"] = replace(values["page"], dpi=values["dpi"])
    for name, kind in (
        ("confidence", Word),
        ("baseline", Line),
        ("row", Cell),
        ("nodes", Mesh),
        ("mesh", Sheet),
        ("regions", Page),
        ("status", Result),
    ):
        if name in values:
            return kind(
                **{field.name: values[field.name] for field in fields(kind) if field.name in values}
            )
    return values


@lru_cache(1)  # the report and each writer ask for the same page in turn
def result_of(record: str) -> Result:
    result: Result = json.loads(record, object_hook=_revived)
    return result


def _fields(part: Any) -> Record:
    if isinstance(part, Word):
        return vars(part)
    return {field.name: getattr(part, field.name) for field in fields(part)}


def stored(result: Result) -> str:
    """Without its files."""
    return json.dumps(replace(result, files={}), default=_fields)
