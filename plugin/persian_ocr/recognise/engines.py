"""Tesseract in this process, or as a program. Both read each picture as one raw line."""

import html
import io
import os
import re
import shutil
import subprocess
import tempfile
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, chdir, contextmanager, nullcontext
from functools import lru_cache, partial
from pathlib import Path
from types import ModuleType

import numpy as np
from PIL import Image

from persian_ocr.errors import EngineError, in_temporary_folder
from persian_ocr.raster.geometry import Pixels
from persian_ocr.recognise import data
from persian_ocr.recognise.raw_line import Engine, Found, RawLine, Step

# Mode 13 skips Tesseract's line finder, which discards dotted lines. Lines arrive dark on light, so
# it need not try them inverted.
_RAW_LINE = 13
_SETTINGS = {"tessedit_do_invert": "0", "user_defined_dpi": "300"}
# With these, the hOCR output lists the alternatives at each step.
_CHOICES = {"lstm_choice_mode": "1", "lstm_choice_iterations": "0"}
_WORD = re.compile(r"'ocrx_word'[^>]*bbox (\d+) \d+ (\d+) \d+; x_wconf (-?\d+)[^>]*>([^<\n]*)")
_CHOICE = re.compile(r"'(?:timestep|x_confs (\d+)'>([^<]*))")  # a step opens, or a sign in it
_MOST_THREADS = 4  # for the lines of one page
_LINES_A_THREAD = 6  # the fewest lines worth a thread, which must first load the data
_LOCAL, _LOADING = threading.local(), threading.Lock()


@lru_cache(4096)
def _choice(percent: str, sign: str) -> tuple[str, float]:
    return html.unescape(sign), (int(percent) + 0.5) / 100


def _raw_line(words: list[Found], doubt: float, hocr: Callable[[], str]) -> RawLine:
    if not doubt or all(word.confidence >= doubt for word in words):
        return RawLine(words, [])
    steps: list[Step] = []
    for choice in _CHOICE.findall(hocr()):
        if not choice[0]:
            steps.append([])
        elif steps:
            steps[-1].append(_choice(*choice))
    return RawLine(words, steps)


def library() -> ModuleType | None:
    """tesserocr, if it is installed. Its first import must be on the main thread."""
    os.environ.setdefault("OMP_THREAD_LIMIT", "1")  # its threads only slow lines this small
    try:
        import tesserocr
    except (ImportError, ValueError):
        return None
    module: ModuleType = tesserocr
    return module


@contextmanager
def _settings(doubt: float, allowed: str, words: frozenset[str]) -> Iterator[dict[str, str]]:
    """Tesseract's variables.

    The word list is a temporary file, which lasts as long as the context.
    """
    settings = _SETTINGS | (_CHOICES if doubt else {})
    settings |= {"tessedit_char_whitelist": allowed + " "} if allowed else {}
    with ExitStack() as closing:
        if words:
            with in_temporary_folder():
                path = Path(closing.enter_context(tempfile.TemporaryDirectory()), "words")
                path.write_text("\n".join([*sorted(words), ""]), "utf-8")
            settings["user_words_file"] = str(path)
        yield settings


def _in_process(
    tesserocr: ModuleType,
    folder: Path,
    languages: str,
    doubt: float,
    allowed: str,
    listed: frozenset[str],
    lines: list[Pixels],
) -> list[RawLine]:
    loaded = _LOCAL.__dict__.setdefault("engines", {})
    changed = (folder / f"{languages.split('+')[0]}.traineddata").stat().st_mtime_ns
    if (key := (folder, languages, changed, bool(doubt), allowed, listed)) not in loaded:
        try:
            # On Windows the library cannot open a path with letters outside its code page.
            foreign = os.name == "nt" and not str(folder).isascii()
            with (
                _settings(doubt, allowed, listed) as settings,
                _LOADING,
                chdir(folder) if foreign else nullcontext(),
            ):
                settings["debug_file"] = os.devnull
                loaded[key] = tesserocr.PyTessBaseAPI(
                    "." if foreign else str(folder), languages, _RAW_LINE, variables=settings
                )
        except RuntimeError as error:
            raise EngineError(
                f"{folder}: Tesseract cannot load the {languages} data. Install that file again."
            ) from error
    api, word, results = loaded[key], tesserocr.RIL.WORD, []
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
        results.append(_raw_line(words, doubt, partial(api.GetHOCRText, 0)))
    return results


def _as_program(
    folder: Path,
    languages: str,
    doubt: float,
    allowed: str,
    listed: frozenset[str],
    lines: list[Pixels],
) -> list[RawLine]:
    """All the lines go as one multi-page TIFF, so a page costs one process."""
    import pytesseract

    if not lines:
        return []
    first, *others = map(Image.fromarray, lines)
    first.save(tiff := io.BytesIO(), "TIFF", save_all=True, append_images=others)
    # No path is passed: on Windows the program cannot open one with letters outside its code page.
    arguments = ["stdin", "stdout", "--tessdata-dir", ".", "-l", languages, "--psm", str(_RAW_LINE)]
    if not (program := shutil.which(pytesseract.pytesseract.tesseract_cmd)):
        raise EngineError(
            "the tesseract program is not on the PATH. Install it, or pip install tesserocr."
        )
    with _settings(doubt, allowed, listed) as settings:
        for name, value in (settings | {"tessedit_create_hocr": "1"}).items():
            # The program applies -c only once its word lists are loaded.
            listing = name == "user_words_file"
            arguments += ["--user-words", value] if listing else ["-c", f"{name}={value}"]
        command = [os.path.abspath(program), *arguments]
        done = subprocess.run(
            command, input=tiff.getvalue(), capture_output=True, cwd=folder, check=False
        )
    if done.returncode:
        cause = " ".join(done.stderr.decode(errors="replace").split())
        raise EngineError(
            f"{folder}: tesseract failed with the {languages} data ({cause}). Install that file again."
        )
    results = [RawLine([], []) for _ in lines]
    for page in done.stdout.decode().split("class='ocr_page' id='page_")[1:]:
        words = [
            Found(html.unescape(text), int(left), int(right), max(int(percent), 0) / 100, True)
            for left, right, percent, text in _WORD.findall(page)
        ]
        results[int(page.partition("'")[0]) - 1] = _raw_line(words, doubt, partial(str, page))
    return results


@contextmanager
def on_cores(count: int) -> Iterator[None]:
    """Within this context, the calling thread reads each page's lines on `count` threads."""
    with ThreadPoolExecutor(max(count - 1, 1)) as pool:
        _LOCAL.helpers = pool, min(count, _MOST_THREADS)
        try:
            yield
        finally:
            del _LOCAL.helpers


def _shared(engine: Engine, lines: list[Pixels]) -> list[RawLine]:
    pool, count = getattr(_LOCAL, "helpers", (None, 1))
    if not pool or (count := min(count, len(lines) // _LINES_A_THREAD)) < 2:
        return engine(lines)
    others = [pool.submit(engine, lines[n::count]) for n in range(1, count)]
    shares = [engine(lines[::count]), *(other.result() for other in others)]
    return [shares[n % count][n // count] for n in range(len(lines))]


def open_engine(
    kind: str,
    folder: Path,
    languages: str,
    doubt: float = 0,
    allowed: str = "",
    words: frozenset[str] = frozenset(),
) -> Engine:
    """`kind` is onnx, tesserocr, pytesseract, or auto for the first of the last two that is there.

    If `allowed` holds any signs, no others are read. `words` are added to the data's own word list.
    """
    data.check(folder, languages)
    if kind == "onnx":
        from persian_ocr.recognise.onnx_engine import onnx_engine

        return partial(_shared, onnx_engine(folder, languages, doubt, allowed))
    tesserocr = library()
    if tesserocr and kind != "pytesseract":
        return partial(
            _shared, partial(_in_process, tesserocr, folder, languages, doubt, allowed, words)
        )
    if kind == "tesserocr":
        raise EngineError(
            "tesserocr cannot be imported. Install it with pip, or use --engine pytesseract."
        )
    return partial(_as_program, folder, languages, doubt, allowed, words)
