"""Shards of framed lines with their labels. A shard's number is its seed."""

import re
import subprocess
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from random import Random

import cv2
import numpy as np

from persian_ocr.lines.framing import NASKH, NASTALIQ
from persian_ocr.raster.geometry import Pixels
from scripts.pages.fonts import SYSTEM
from scripts.training.recogniser import born_digital, degrade, render
from scripts.training.recogniser.alphabet import MARKS, as_drawn, by_shape
from scripts.training.recogniser.scanned import coverage_of, is_inked, placed, scanned_lines

_CUT = ("real", "pdf", "pen")  # sources that are pictures of lines, and not drawn here
# Lines of each source in a shard. Cut lines are twice as long as drawn ones.
_SHARES = {
    "naskh": {
        "fas": 1200,
        "ara": 800,
        "vowelled": 200,
        "quran": 480,
        "eng": 1000,
        "technical": 900,
        "form": 420,
        "dense": 350,
        "metal": 500,
        "cell": 950,
        "word": 280,
        "signs": 380,
        "clean": 1400,
        "real": 560,
        "pdf": 340,
    },
    "nastaliq": {"nastaliq": 2800, "pen": 200, "naskh": 200},
}
_VALIDATION = {"naskh": 0.13, "nastaliq": 0.08}  # of a shard
_WEAR = {
    "clean": degrade.CLEAN,
    "dense": degrade.DENSE,
    "real": degrade.SCANNED,
    "pen": degrade.PEN_WRITTEN,
    "eng": degrade.LATIN,
    "technical": degrade.TECHNICAL,
    "form": degrade.TECHNICAL,
    "quran": degrade.QURANIC,
    "word": degrade.LONE,
    "cell": degrade.FIGURES,
    "nastaliq": degrade.CALLIGRAPHIC,
    "naskh": degrade.UNCALLIGRAPHIC,
}
_UNMARKED = str.maketrans("", "", MARKS)
_HELD_OUT_NASTALIQ = "AwamiNastaliq-Regular.ttf"


@dataclass(frozen=True)
class Sample:
    image: Pixels
    label: str  # left to right, in the Arabic spelling
    source: str


def _kept(path: Path, make: Callable[[], Iterator[Sample]]) -> list[Sample]:
    """Made on first use, and kept at `path`."""
    if not path.exists():
        samples = list(make())
        with path.with_suffix(".part").open("wb") as file:
            np.savez(
                file,
                pixels=np.hstack([s.image for s in samples]),
                widths=[s.image.shape[1] for s in samples],
                labels=[s.label for s in samples],
                sources=[s.source for s in samples],
            )
        path.with_suffix(".part").replace(path)
    with np.load(path) as shard:
        images = np.split(shard["pixels"], np.cumsum(shard["widths"])[:-1], axis=1)
        return list(map(Sample, images, shard["labels"].tolist(), shard["sources"].tolist()))


def _in_held_out_face(text: str) -> Pixels:
    """That face is shaped by Graphite, which HarfBuzz's own program has and Pillow lacks."""
    font, em = next(SYSTEM.rglob(_HELD_OUT_NASTALIQ)), 60
    command = ["hb-view", str(font), f"--font-size={em}", f"--font-extents={2 * em},{em},0"]
    command += ["--margin=0", "--output-format=png", f"--text={text}"]
    png = subprocess.run(command, capture_output=True, check=True).stdout
    gray = np.asarray(cv2.imdecode(np.frombuffer(png, np.uint8), cv2.IMREAD_GRAYSCALE))
    return placed(255 - gray, 2 * em, 1.55 * em)  # the size that the layout finds in it


@dataclass(frozen=True)
class Lines:
    """The lines that one network learns from."""

    script: str  # naskh or nastaliq
    data: Path
    work: Path
    seed: int = 0

    @property
    def pdf_lines(self) -> Path:
        return self.work / "pdf-lines.zip"

    def _cut(self, source: str, held_out: bool) -> list[tuple[bytes, str]]:
        if source == "pdf":
            return born_digital.collected(self.pdf_lines, held_out)
        return scanned_lines(self.data, source, held_out)

    def line(self, rng: Random, source: str, held_out: bool) -> tuple[Pixels, str]:
        while True:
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

    def _worn(self, seed: int, shares: dict[str, int], held_out: bool) -> Iterator[Sample]:
        rng, noise = Random(seed), np.random.default_rng(seed)
        for source, count in shares.items():
            neighbour = self.line(rng, source, held_out)[0]
            for _ in range(count):
                coverage, label = self.line(rng, source, held_out)
                vowelled = (
                    len(label) > 1.03 * len(label.translate(_UNMARKED)) and rng.random() < 0.7
                )
                wear = _WEAR.get(source, degrade.VOWELLED if vowelled else degrade.PRINTED)
                yield Sample(
                    degrade.degrade(
                        noise, coverage, neighbour, wear, bool(re.search(r"٠|\d\.|\.\d", label))
                    ),
                    label,
                    source,
                )
                neighbour = coverage

    def _held_out(self) -> Iterator[Sample]:
        share = _VALIDATION[self.script]
        scanned, band = ("real", NASKH) if self.script == "naskh" else ("pen", NASTALIQ)
        shares = {s: int(n * share) for s, n in _SHARES[self.script].items() if s != scanned}
        yield from self._worn(0, shares, held_out=True)
        for encoded, label in scanned_lines(self.data, scanned, held_out=True):
            yield Sample(degrade.framed(coverage_of(encoded), band), label, scanned)
        if self.script == "naskh":
            return
        rng = Random(0)
        for _ in range(120):
            text = " ".join(render.nastaliq_words(rng, self.data, held_out=True))
            image = degrade.framed(_in_held_out_face(text), NASTALIQ)
            yield Sample(image, as_drawn(by_shape(text)), "other face")

    def shard(self, number: int) -> list[Sample]:
        seed = 1 + 1000 * self.seed + number
        return list(self._worn(seed, _SHARES[self.script], held_out=False))

    def validation(self) -> list[Sample]:
        """Held-out faces setting held-out text, and held-out real lines as they were scanned."""
        return _kept(self.work / "validation.npz", self._held_out)
