"""One run of `persian-ocr-learn`: gather lines, choose where to start, learn, check and write."""

import logging
import os
import tempfile
import time
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from random import Random

import cv2
import torch
from rapidfuzz.distance import Levenshtein

from persian_ocr.archive import atomic
from persian_ocr.archive.paths import backup_name
from persian_ocr.archive.runtime import usable_cores
from persian_ocr.errors import Cause, InputError, UsageError
from persian_ocr.learn import alphabet, courses, sources
from persian_ocr.learn.batches import Piece
from persian_ocr.learn.export import traineddata
from persian_ocr.learn.fit import Budget, Progress, fit
from persian_ocr.learn.network import Recogniser
from persian_ocr.learn.restore import restore
from persian_ocr.lines.framing import NASTALIQ, STEP
from persian_ocr.options import Options
from persian_ocr.raster.geometry import Pixels
from persian_ocr.recognise import packed, script
from persian_ocr.recognise.model import ABOUT, Model, is_model, open_model
from persian_ocr.recognise.our_data import read_pictures
from persian_ocr.text import spelling
from persian_ocr.text.direction import drawing_order, is_left_to_right
from persian_ocr.text.signs import plain

_FEWEST = 12  # lines: four to hold out, and eight to learn from
# The held-out lines: their least number, their share, and their greatest number.
_HELD_OUT = (4, 0.1, 60)
_GATHERING = 0.3  # the share of the time that cutting out lines may take
_WRITING = 4  # seconds that are kept for writing the model
_LINES_A_STEP = 3  # a step holds about ten, and each should be seen several times
_PROBES = 12  # lines that choose between the Naskh and the Nastaliq network
# A text that differs from the reading in more than this share belongs to another line.
_UNRELATED = 0.72
# If more than this share of the letters is unknown to us, the text is in another language.
_FOREIGN = 0.005
_STEPS_A_SIGN = 3  # the network's steps that each sign needs
_WIDEST = 1.6  # the most that lines are stretched to give them
_LEGIBLE = 0.35  # the mean confidence under which readings are too poor to learn from
_MOST_THREADS = 4  # the network is too small to gain from more
log = logging.getLogger(__name__)
Say = Callable[[str], None]


@dataclass(frozen=True)
class Outcome:
    before: float  # on the held-out lines
    after: float
    stopped: bool  # by Ctrl-C


def use_the_cores() -> None:
    """Sets PyTorch's threads within OpenMP's limit; it would hang waiting for any more."""
    limit = os.environ.get("OMP_THREAD_LIMIT", "").strip()
    allowed = (limit.isdecimal() and int(limit)) or _MOST_THREADS
    cv2.setNumThreads(1)
    torch.set_num_threads(min(usable_cores(), _MOST_THREADS, allowed))


@dataclass(frozen=True)
class _Start:
    model: Model
    name: str  # of its network's file
    pictures: list[Pixels]

    def read(self, pictures: list[Pixels]) -> list[str]:
        lines = read_pictures(self.model, self.name, pictures)
        return [plain(" ".join(w.text for w in line)) for line in lines]

    def confidence(self) -> float:
        lines = read_pictures(self.model, self.name, self.pictures[:_PROBES])
        return sum(w.confidence for line in lines for w in line) / max(sum(map(len, lines)), 1)


def _drawn(text: str) -> str:
    return "".join(sign for _, sign in drawing_order(text, is_left_to_right(text)))


def _letters(text: str, known: list[str]) -> str:
    """The text's letters and digits, each replaced by the most similar of the `known` signs."""
    nearest = (s if s in known else alphabet.look_alike(s, known) or s for s in text)
    return spelling.coded("".join(sign for sign in nearest if sign.isalnum()), "fas")


def _fitting(
    lines: list[sources.CutLine], readings: list[str], known: list[str], source: Path
) -> list[int]:
    """The indices of the lines whose text matches their picture."""
    pairs = [
        (_letters(_drawn(line.text), known), _letters(reading, known))
        for line, reading in zip(lines, readings, strict=True)
    ]
    odd = {
        n
        for n, (a, b) in enumerate(pairs)
        if Levenshtein.distance(a, b) > _UNRELATED * max(len(a), len(b)) + 1
    }
    if 2 * len(odd) > len(lines):
        raise InputError(
            f"{source}: the text of {len(odd)} of {len(lines)} lines does not fit its picture, first at "
            f"{lines[min(odd)].name}. Check that each text is beside its own image, and in logical order.",
            cause=Cause.WRONG_TEXT,
        )
    for n in sorted(odd):
        log.warning("%s: the text does not fit its picture, so it is left out.", lines[n].name)
    return [n for n in range(len(lines)) if n not in odd]


def _enough(count: int, source: Path) -> None:
    if count < _FEWEST:
        raise InputError(
            f"{source}: {count} usable lines are too few to learn from. Give at least {_FEWEST}, and "
            "better three pages: as corrections, PAGE or ALTO with text, or pictures with .gt.txt.",
            cause=Cause.TOO_FEW_LINES,
        )


def _is_foreign(texts: list[str], known: list[str]) -> bool:
    ours = {*known, *"کیۀ"}
    letters = [
        s for text in texts for s in text if unicodedata.name(s, "").startswith("ARABIC LETTER")
    ]
    return sum(sign not in ours for sign in letters) > _FOREIGN * len(letters)


def _with_alphabet(network: Recogniser, labels: list[str], language: str | None) -> Recogniser:
    """The network with the text's signs added.

    For another language, signs that it spells otherwise are removed.
    """
    used = dict.fromkeys("".join(labels))
    if language:
        signs = alphabet.spelt(network.signs, language)
    else:
        others = [
            s
            for s in spelling.variants("".join(s for s in used if not s.isascii()))
            if not s.isascii()
        ]
        signs = [
            sign
            for sign in network.signs
            if sign in used or sign not in others or not sign.isalnum()
        ]
    return network.with_signs(list(dict.fromkeys([*signs, *used])))


def _files(network: Recogniser, model: Model) -> dict[str, bytes]:
    others = {
        name: network
        if model.own_spelling
        else network.with_signs(alphabet.spelt(network.signs, name))
        for name in ("fas", "ara")
    }
    data = {
        f"{n}.traineddata": traineddata(variant, n)
        for n, variant in (others | {packed.NASKH: network}).items()
    }
    return data | {ABOUT: model.about()}


def _read_as_written(network: Recogniser, model: Model, pictures: list[Pixels]) -> list[str]:
    """Reads the pictures through Tesseract, with the weights rounded as they will be stored."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, f"{packed.NASKH}.traineddata").write_bytes(traineddata(network, packed.NASKH))
        return _Start(replace(model, folder=Path(folder)), packed.NASKH, []).read(pictures)


def _check_target(target: Path) -> None:
    if (
        target.exists()
        and not is_model(target)
        and (not target.is_dir() or any(target.glob("*.traineddata")))
    ):
        raise UsageError(f"{target}: it exists, and is not a model of ours. Choose another folder.")
    atomic.make_folder(target.parent)


def _write(target: Path, files: dict[str, bytes]) -> None:
    """An earlier model is set aside, and never replaced."""
    if is_model(target):
        atomic.make_folder(backup := backup_name(target.resolve()))
        try:
            for name in reversed([name for name in files if (target / name).exists()]):
                (target / name).rename(backup / name)
        except OSError as error:
            raise atomic.unwritable(target, error) from error
        log.warning("%s: the model that was there is kept as %s.", target, backup.name)
    for name, data in files.items():  # model.json is last, so a folder without it is no model yet
        atomic.write(target / name, [data])


def _gather(
    source: Path, base: Path | None, unlabelled: bool, budget: Budget
) -> tuple[list[sources.CutLine], _Start]:
    """The lines, and the network for their style."""
    choices = [(open_model(base), packed.NASKH)]
    if not base:
        choices.append((replace(choices[0][0], band=NASTALIQ), packed.NASTALIQ))
    bands = [model.band for model, _ in choices]
    found = (
        sources.unlabelled(source, bands, Options(model=base or "bundled"))
        if unlabelled
        else sources.labelled(source, bands)
    )
    until = (now := time.monotonic()) + _GATHERING * (budget.until - now)
    lines = sources.gathered(found, until, 10 * _FEWEST, _LINES_A_STEP * budget.steps)
    _enough(len(lines), source)
    Random(0).shuffle(lines)
    starts = [
        _Start(*choice, [line.pictures[n] for line in lines]) for n, choice in enumerate(choices)
    ]
    probes = starts[0].pictures[: 3 * _PROBES]
    return lines, starts[
        -1 if 2 * len(script.in_nastaliq(probes, [1] * len(probes))) > len(probes) else 0
    ]


def teach(
    source: Path,
    target: Path,
    base: Path | None,
    language: str | None,
    unlabelled: bool,
    budget: Budget,
    say: Say,
    on_step: Callable[[Progress], None] = lambda _: None,
) -> Outcome:
    _check_target(target)
    lines, start = _gather(source, base, unlabelled, budget)
    network, readings = restore(start.model.folder, start.name), start.read(start.pictures)
    if unlabelled and (start.model.own_spelling or language not in (None, "fas", "ara")):
        raise UsageError(
            "--unlabelled knows only Persian and Arabic. Proof-read a few pages, and learn from those."
        )
    if unlabelled and start.confidence() < _LEGIBLE:
        raise InputError(
            f"{source}: it reads too poorly to learn from unaided. Proof-read a few pages first."
        )
    kept = (
        list(range(len(lines))) if unlabelled else _fitting(lines, readings, network.signs, source)
    )
    _enough(len(kept), source)

    texts = [readings[n][::-1] if unlabelled else lines[n].text for n in kept]
    foreign = language not in ("fas", "ara") and (
        bool(language) or start.model.own_spelling or _is_foreign(texts, network.signs)
    )
    codes = None if foreign else language or spelling.detect(" ".join(texts))
    labels = [
        _drawn(spelling.coded(text.replace("ۀ", "ه\u0654"), codes) if codes else text)
        for text in texts
    ]
    known, network = network.signs, _with_alphabet(network, labels, codes)
    if new := [
        sign
        for sign in network.signs
        if spelling.coded(sign, "ara") not in known and sign not in known
    ]:
        say(f"New signs: {' '.join(new)}")

    steps = sum(start.pictures[n].shape[1] for n in kept) / STEP / max(sum(map(len, labels)), 1)
    wider = max(min(_STEPS_A_SIGN / steps, _WIDEST, 4 / start.model.band.stretch), 1)
    band = replace(start.model.band, stretch=round(start.model.band.stretch * wider, 2))
    model = Model(
        target, band, not foreign, foreign, (language or start.model.language) if foreign else None
    )
    pieces = [
        Piece(sources.stretched(start.pictures[n], wider), label)
        for n, label in zip(kept, labels, strict=True)
    ]
    held = min(max(round(_HELD_OUT[1] * len(kept)), _HELD_OUT[0]), _HELD_OUT[2])
    tests, squeeze = [piece.picture for piece in pieces[:held]], 1 / band.stretch
    say(f"Learning from {len(kept) - held} lines, and judging by {held} others.")

    def measure(found: list[str]) -> float:
        found = [spelling.coded(text, codes) if codes else text for text in found]
        return (
            courses.oddness(found, codes)
            if unlabelled and codes
            else courses.error(labels[:held], found)
        )

    if unlabelled and codes:
        course = courses.from_scans(
            [piece.picture for piece in pieces[held:]], tests, codes, squeeze
        )
    else:
        course = courses.from_text(pieces[held:], pieces[:held], squeeze)
    name, unit = (
        ("oddness to the language", " bits a letter") if unlabelled else ("character error", "%")
    )

    def report(progress: Progress) -> None:
        on_step(progress)
        if progress.figure is not None:
            left = f"{progress.seconds_left:.0f} s left"
            say(f"[{progress.done:4.0%}, {left}] {name} {progress.figure:.1f}{unit}")

    learned, stopped = fit(network, course, replace(budget, until=budget.until - _WRITING), report)
    # The letter model helps where the book is spelt as it expects.
    trials = [model] if foreign or unlabelled else [model, replace(model, letter_model=False)]
    after, model = min(
        ((measure(_read_as_written(learned, m, tests)), m) for m in trials),
        key=lambda pair: pair[0],
    )
    if after > (before := measure([readings[n] for n in kept[:held]])):
        say("Learning made the held-out lines worse, so the model is written as it started.")
        learned, after = restore(start.model.folder, start.name), before
        model = replace(start.model, folder=target)
    _write(target, _files(learned, model))
    say(
        f"Held-out lines, {name}: {before:.1f}{unit} before, {after:.1f}{unit} after. Use it with --model {target}"
    )
    return Outcome(before, after, stopped)
