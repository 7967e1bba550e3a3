"""Runs our networks in ONNX Runtime, with the same kind of output as Tesseract but faster."""

import math
import os
from functools import lru_cache, partial
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from persian_ocr.errors import EngineError
from persian_ocr.installed import command_to_add
from persian_ocr.lines.framing import STEP
from persian_ocr.raster.geometry import Array, Pixels
from persian_ocr.recognise import packed
from persian_ocr.recognise.onnx_graph import onnx_model, tiled
from persian_ocr.recognise.raw_line import Engine, Found, RawLine, Step
from persian_ocr.recognise.weights import BLANK, read_weights, reading_weights

_LEAST = 0.01  # alternatives that are less probable are not listed
# Tesseract's confidence in a word is 1 + _SLOPE x (_OFFSET + the log of its least likely step).
_SLOPE, _OFFSET = 0.7875, -0.085


@lru_cache(4)
def _loaded(path: Path, changed: int) -> tuple[Any, list[str]]:
    """The session, and each class's sign."""
    # As it loads, it reports to its maker and stores a device id, unless this is set.
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"
    try:
        import onnxruntime
    except ImportError as error:
        raise EngineError(
            "--engine onnx needs ONNX Runtime, which is the extra `fast`. "
            f"Install it with: {command_to_add('onnxruntime')}"
        ) from error
    onnxruntime.disable_telemetry_events()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.enable_mem_pattern = options.enable_cpu_mem_arena = False  # no two lines are as long
    options.log_severity_level = 3
    with reading_weights(path.parent, path.stem):
        model = onnx_model(weights := read_weights(path))
    session = onnxruntime.InferenceSession(model, options, ["CPUExecutionProvider"])
    return session, [" ", *[""] * BLANK, *weights.signs]


def _likelihoods(chances: Array, best: Array) -> Array:
    """Each step's probability, plus that of the alternatives which would give the same text."""
    steps, padded = np.arange(len(best)), np.concatenate([[BLANK], best, [BLANK]])
    chosen, before, after = chances[steps, best], padded[:-2], padded[2:]
    spread = chances[steps, before] * (before != best) * (before != BLANK)
    spread += chances[steps, after] * (after != best) * (after != BLANK) * (best == BLANK)
    # A sign that lasts several steps needs only its surest one.
    sure = np.concatenate([[0], chosen, [0]])
    spare = ((before == best) & (sure[:-2] >= chosen)) | ((after == best) & (sure[2:] > chosen))
    spread += chances[:, BLANK] * (spare & (best != BLANK))
    return np.asarray(chosen + spread)


def _words(chances: Array, signs: list[str]) -> list[Found]:
    best = chances.argmax(1)
    likelihoods = _likelihoods(chances, best).tolist()
    starts = np.flatnonzero((best != np.concatenate([[BLANK], best[:-1]])) & (best != BLANK))
    codes, at, words = best[starts].tolist(), starts.tolist(), []
    for a, b in pairwise([-1, *(n for n, code in enumerate(codes) if not code), len(codes)]):
        if text := "".join(signs[code] for code in codes[a + 1 : b]):
            # The spaces on both sides count too.
            least = min(likelihoods[at[a] if a >= 0 else 0 : at[b] + 1 if b < len(at) else None])
            confidence = max(1 + _SLOPE * (_OFFSET + math.log(min(max(least, 1e-9), 1))), 0)
            left, right = STEP * (at[a + 1] - 1), STEP * (at[b - 1] + 1)
            words.append(Found(text, left, right, confidence, False))
    return words


def _steps(chances: Array, signs: list[str]) -> list[Step]:
    steps: list[Step] = [[] for _ in range(len(chances))]
    places = np.flatnonzero(chances >= _LEAST)
    found = *np.divmod(places, len(signs)), chances.ravel()[places].round(2)
    for step, code, chance in zip(*(column.tolist() for column in found), strict=True):
        steps[step].append((signs[code], chance))
    return steps


def _read(path: Path, doubt: float, allowed: str, lines: list[Pixels]) -> list[RawLine]:
    (session, signs), results = _loaded(path, path.stat().st_mtime_ns), []
    listed = f"{allowed.translate(packed.LETTERS)} "
    wanted = np.array([sign in listed for sign in signs])
    for line in lines:
        (chances,) = session.run(None, {"line": tiled(line)})
        words = _words(chances := chances * wanted if allowed else chances, signs)
        unsure = any(word.confidence < doubt for word in words)
        results.append(RawLine(words, _steps(chances, signs) if unsure else []))
    return results


def onnx_engine(folder: Path, name: str, doubt: float, allowed: str) -> Engine:
    if name not in packed.NAMES:
        raise EngineError(
            f"{folder}: --engine onnx runs only our own networks, and learned ones named by --model. "
            "Leave it out to read with this data."
        )
    return partial(_read, folder / f"{name}.traineddata", doubt, allowed)
