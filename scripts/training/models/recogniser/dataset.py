"""Shards of framed lines with their labels. A shard's number is its seed."""

import re
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from random import Random
from typing import NamedTuple

import cv2
import numpy as np

from persian_ocr.lines.framing import NASKH, NASTALIQ
from persian_ocr.raster.geometry import Pixels
from scripts.pages.fonts import SYSTEM
from scripts.training.data.alphabet import MARKS, as_drawn, by_shape
from scripts.training.lock import MODELS
from scripts.training.models.recogniser import born_digital, render
from scripts.training.models.recogniser.scanned import coverage_of, is_inked, placed, scanned_lines
from scripts.training.run import Run, kept
from scripts.training.wear import line as wear

_CUT = ("real", "pdf", "pen")  # sources that are pictures of lines, and not drawn here


class Kind(NamedTuple):
    lines: int  # in a shard; cut lines are twice as long as drawn ones
    weight: float  # of its held-out error, at the gate
    worn: wear.Wear | None = None  # None is that of ordinary print, vowelled or not


# What each network learns from, and why.
MIX = {
    "naskh": {
        "fas": Kind(1200, 1),  # Persian prose and verse in every face, worn hard
        "ara": Kind(800, 1),  # the same in Arabic
        "clean": Kind(1400, 1, wear.CLEAN),  # ordinary books suffer when hard styles crowd the mix
        "vowelled": Kind(200, 0.3),  # marks are small, and rare elsewhere
        "quran": Kind(480, 0.2, wear.QURANIC),  # its own faces, spelling and pause marks
        "eng": Kind(1000, 0.6, wear.LATIN),  # prose, references, addresses and code
        "technical": Kind(900, 0.3, wear.TECHNICAL),  # units, formulas, rare and unknown signs
        "form": Kind(420, 0.2, wear.TECHNICAL),  # filled blanks, comb boxes and black bars
        "dense": Kind(350, 0.2, wear.DENSE),  # early print, whose letters run under each other
        "metal": Kind(500, 0.4),  # stacked ligatures, each of them rare
        "cell": Kind(950, 0.5, wear.FIGURES),  # a number alone shows little of its size
        "word": Kind(280, 0.2, wear.LONE),  # nor does a word
        "signs": Kind(380, 0.3),  # bullets, ticks, leaders and ornaments
        "real": Kind(560, 2, wear.SCANNED),  # real presses and scanners
        "pdf": Kind(340, 1),  # the faces and the spacing that people really use
    },
    "nastaliq": {
        "nastaliq": Kind(2800, 1, wear.CALLIGRAPHIC),  # typeset, and redrawn as a pen would
        "pen": Kind(200, 0.5, wear.PEN_WRITTEN),  # real manuscripts and lithographs
        "naskh": Kind(200, 0.1, wear.UNCALLIGRAPHIC),  # the classifier sends it some of these
        "other face": Kind(0, 0.5),  # held out only: a face that is never trained on
    },
}
_VALIDATION = {"naskh": 0.13, "nastaliq": 0.08}  # of a shard
_TRIES = 500  # at drawing one line
_UNMARKED = str.maketrans("", "", MARKS)
_HELD_OUT_NASTALIQ = "AwamiNastaliq-Regular.ttf"


@dataclass(frozen=True)
class Sample:
    image: Pixels
    label: str  # left to right, in the Arabic spelling
    source: str


def _in_held_out_face(text: str) -> Pixels:
    """Draws text in the held-out face. It needs Graphite, so hb-view draws it."""
    font, em = next(SYSTEM.rglob(_HELD_OUT_NASTALIQ)), 60
    command = ["hb-view", str(font), f"--font-size={em}", f"--font-extents={2 * em},{em},0"]
    command += ["--margin=0", "--output-format=png", f"--text={text}"]
    png = subprocess.run(command, capture_output=True, check=True).stdout
    gray = np.asarray(cv2.imdecode(np.frombuffer(png, np.uint8), cv2.IMREAD_GRAYSCALE))
    return placed(255 - gray, 2 * em, 1.55 * em)  # the size that the layout finds in it


@dataclass(frozen=True)
class Lines:
    """The lines that one network learns from."""

    run: Run
    script: str  # naskh or nastaliq

    @property
    def data(self) -> Path:
        return self.run.data

    def _cut(self, source: str, held_out: bool) -> list[tuple[bytes, str]]:
        found = (
            born_digital.pdf_lines(self.run, held_out)
            if source == "pdf"
            else scanned_lines(self.data, source, held_out)
        )
        if not found:
            raise SystemExit(
                f"{self.data}: it gives no {'held-out ' * held_out}lines of the kind {source}."
            )
        return found

    def line(self, rng: Random, source: str, held_out: bool) -> tuple[Pixels, str]:
        for _ in range(_TRIES):
            try:
                if source in _CUT:
                    encoded, label = rng.choice(self._cut(source, held_out))
                    coverage = coverage_of(encoded)
                elif source == "nastaliq":
                    coverage, label = render.nastaliq_line(rng, self.data, held_out)
                elif source == "clean":
                    kind = rng.choice(
                        (
                            "fas",
                            "fas",
                            "fas",
                            "ara",
                            "ara",
                            "ara",
                            "vowelled",
                            "cell",
                            "eng",
                            "technical",
                        )
                    )
                    coverage, label = render.naskh_line(rng, self.data, kind, held_out, True)
                elif source == "naskh":
                    kind = rng.choice(("fas", "fas", "ara", "dense", "eng", "cell", "real"))
                    coverage, label = self.line(rng, kind, held_out)
                else:
                    coverage, label = render.naskh_line(rng, self.data, source, held_out)
            except LookupError:  # no face at hand has one of the signs
                continue
            if is_inked(coverage):
                return coverage, label
        raise SystemExit(f"{self.data}: its fonts and texts give no line of the kind {source}.")

    def _worn(self, seed: int, counts: dict[str, int], held_out: bool) -> Iterator[Sample]:
        rng, noise = Random(seed), np.random.default_rng(seed)
        for source, count in counts.items():
            neighbour = self.line(rng, source, held_out)[0]
            for _ in range(count):
                coverage, label = self.line(rng, source, held_out)
                vowelled = (
                    len(label) > 1.03 * len(label.translate(_UNMARKED)) and rng.random() < 0.7
                )
                how = MIX[self.script][source].worn or (wear.VOWELLED if vowelled else wear.PRINTED)
                figures = bool(re.search(r"٠|\d\.|\.\d", label))
                yield Sample(wear.degrade(noise, coverage, neighbour, how, figures), label, source)
                neighbour = coverage

    def _counts(self, share: float) -> dict[str, int]:
        kinds = MIX[self.script].items()
        return {name: self.run.count(int(kind.lines * share)) for name, kind in kinds if kind.lines}

    def _held_out(self) -> Iterator[Sample]:
        scanned, band = ("real", NASKH) if self.script == "naskh" else ("pen", NASTALIQ)
        counts = self._counts(_VALIDATION[self.script])
        del counts[scanned]
        yield from self._worn(0, counts, held_out=True)
        for encoded, label in self._cut(scanned, held_out=True):
            yield Sample(wear.framed(coverage_of(encoded), band), label, scanned)
        if self.script == "naskh":
            return
        rng = Random(0)
        for _ in range(self.run.count(120)):
            text = " ".join(render.nastaliq_words(rng, self.data, held_out=True))
            image = wear.framed(_in_held_out_face(text), NASTALIQ)
            yield Sample(image, as_drawn(by_shape(text)), "other face")

    def shard(self, number: int) -> list[Sample]:
        return list(self._worn(1 + 1000 * self.run.seed + number, self._counts(1), held_out=False))

    def calibration(self) -> list[Sample]:
        """More lines in the held-out faces, drawn with another seed than those of `validation`."""
        counts = self._counts(2 * _VALIDATION[self.script])
        drawn = {source: count for source, count in counts.items() if source not in _CUT}
        return list(self._worn(10**6 + self.run.seed, drawn, held_out=True))

    def validation(self) -> list[Sample]:
        """Held-out faces setting held-out text, and held-out real lines as they were scanned."""
        labelling = ("naskh",) if self.script == "naskh" else ()
        folder = self.run.cache(__name__, MODELS[self.script].data, labelling)
        return kept(folder / self.script, lambda: list(self._held_out()))
