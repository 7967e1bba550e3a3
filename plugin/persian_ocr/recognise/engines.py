"""Tesseract in this process, or as a program. Both read each picture as one raw line."""

import os
import shlex
import tempfile
import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from types import ModuleType

import numpy as np
from PIL import Image

from persian_ocr.errors import EngineError
from persian_ocr.raster.geometry import Pixels
from persian_ocr.recognise import data

# Mode 13 skips Tesseract's line finder, which throws dotted lines away. Polarity is ours.
_RAW_LINE = 13
_SETTINGS = {"tessedit_do_invert": "0", "user_defined_dpi": "300"}
_LOCAL = threading.local()


@dataclass(frozen=True)
class Found:
    text: str
    left: int
    right: int
    confidence: float  # 0 to 1
    reordered: bool  # the program puts a word's signs in logical order; the library leaves them


Engine = Callable[[list[Pixels]], list[list[Found]]]


def library() -> ModuleType | None:
    """tesserocr, if it is installed. Its first import must be on the main thread."""
    os.environ.setdefault("OMP_THREAD_LIMIT", "1")  # its threads only slow lines this small
    try:
        import tesserocr
    except (ImportError, ValueError):
        return None
    module: ModuleType = tesserocr
    return module


def _in_process(
    tesserocr: ModuleType, folder: Path, languages: str, lines: list[Pixels]
) -> list[list[Found]]:
    loaded = _LOCAL.__dict__.setdefault("engines", {})
    if (folder, languages) not in loaded:
        try:
            loaded[folder, languages] = tesserocr.PyTessBaseAPI(
                str(folder), languages, _RAW_LINE, variables=_SETTINGS | {"debug_file": os.devnull}
            )
        except RuntimeError as error:
            raise EngineError(
                f"{folder}: Tesseract cannot load the {languages} data. Install that file again."
            ) from error
    api, word, results = loaded[folder, languages], tesserocr.RIL.WORD, []
    for line in lines:
        height, width, depth = np.atleast_3d(line).shape
        api.SetImageBytes(line.tobytes(), width, height, depth, width * depth)
        api.Recognize()
        words, cursor = [], api.GetIterator()
        while cursor is not None:
            if not cursor.Empty(word):
                left, _, right, _ = cursor.BoundingBox(word)
                words.append(
                    Found(
                        cursor.GetUTF8Text(word), left, right, cursor.Confidence(word) / 100, False
                    )
                )
            cursor = cursor if cursor.Next(word) else None
        results.append(words)
    return results


def _as_program(folder: Path, languages: str, lines: list[Pixels]) -> list[list[Found]]:
    """All the lines go as one multi-page TIFF, so a page costs one process."""
    import pytesseract

    results: list[list[Found]] = [[] for _ in lines]
    if not lines:
        return results
    settings = [word for name, value in _SETTINGS.items() for word in ("-c", f"{name}={value}")]
    config = shlex.join(["--psm", str(_RAW_LINE), *settings])
    config += (
        f' --tessdata-dir "{folder}"'
        if os.name == "nt"
        else f" --tessdata-dir {shlex.quote(str(folder))}"
    )
    with tempfile.TemporaryDirectory() as scratch:
        first, *others = map(Image.fromarray, lines)
        first.save(path := Path(scratch, "lines.tif"), save_all=True, append_images=others)
        try:
            table = pytesseract.image_to_data(str(path), languages, config)
        except pytesseract.TesseractNotFoundError as error:
            raise EngineError(
                "the tesseract program is not on the PATH. Install it, or pip install tesserocr."
            ) from error
        except pytesseract.TesseractError as error:
            raise EngineError(
                f"{folder}: tesseract failed with the {languages} data ({error.message}). Install that file again."
            ) from error
    for row in table.split("\n")[1:]:
        if len(cells := row.rstrip("\r").split("\t")) == 12 and cells[0] == "5":
            left, width = int(cells[6]), int(cells[8])
            results[int(cells[1]) - 1].append(
                Found(cells[11], left, left + width, float(cells[10]) / 100, True)
            )
    return results


def open_engine(kind: str, folder: Path, languages: str) -> Engine:
    """`kind` is tesserocr, pytesseract, or auto for the first of them that is there."""
    data.check(folder, languages)
    tesserocr = library()
    if tesserocr and kind != "pytesseract":
        return partial(_in_process, tesserocr, folder, languages)
    if kind == "tesserocr":
        raise EngineError(
            "tesserocr cannot be imported. Install it with pip, or use --engine pytesseract."
        )
    return partial(_as_program, folder, languages)
