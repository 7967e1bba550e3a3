"""The support vector machine of the rlsa-svm method, which tells text from non-text."""

from dataclasses import replace
from pathlib import Path
from random import Random

import numpy as np
from sklearn.metrics.pairwise import rbf_kernel
from sklearn.svm import SVC

from persian_ocr.clean.lighting import reduced
from persian_ocr.detect.upright import View
from persian_ocr.raster.geometry import Array, Transform, fill
from persian_ocr.segment.papers.rlsa_svm import block_histograms
from persian_ocr.segment.papers.shared_steps import clean_page
from scripts.pages.art import noise
from scripts.pages.compose import start
from scripts.pages.fonts import arabic_faces
from scripts.pages.layouts import LAYOUTS
from scripts.pages.sheet import Sheet
from scripts.training.run import Run
from scripts.training.wear import page as wear

CONTINUES, WEIGHTS = False, {"blocks": 1.0}
_FILE = "patterns.npz"
_GRAINY = 7  # one page in this many gets a patch of paper grain
_PAGES, _HELD_OUT, _SIZE, _KEPT = 160, 10, 36, 64


def _examples(seed: int) -> tuple[Array, Array]:
    """The blocks of one generated page, and which of them are text."""
    rng = Random(seed)
    job, area = start(seed, rng.choice(("fas", "ara")), _SIZE)
    faces = [
        face for face in arabic_faces(Path(__file__).parent) if face.persian and face.draws("،.۱١ٔ")
    ]
    pen = replace(job.pen, face=rng.choices(faces, [face.weight for face in faces])[0])
    LAYOUTS[rng.choice(("magazine", "report", "newspaper", "feature"))](
        replace(job, pen=pen, varied=True), area
    )
    sheet = job.sheet.tilted(rng.uniform(-1, 1))
    gray = rng.choice((wear.shaded, wear.bitonal, lambda _, gray: gray))(rng, sheet.gray)
    if seed % _GRAINY == _GRAINY - 1:  # a patch of bare grain, whose blobs are as large as letters
        patch = 128 + 70 * noise(rng, (600, 600), rng.choice((1, 1, 2, 5, 10)))
        sheet = Sheet(gray := reduced(patch.clip(0, 255).astype(np.uint8), rng.uniform(1, 3)))
    page = clean_page(View(gray, _SIZE, 0, Transform(), gray.shape), "auto")
    labels, shares = block_histograms(page)
    lines = np.zeros(labels.shape, np.uint8)
    for line in sheet.truth("fas").lines:
        fill(lines, np.array(line.outline) / 2)
    inside = np.bincount(labels.ravel(), lines.ravel())[1:] / np.bincount(labels.ravel())[1:]
    return shares, inside > 0.4


def _blocks(seeds: range) -> tuple[Array, Array]:
    pages = [_examples(seed) for seed in seeds]
    return np.vstack([shares for shares, _ in pages]), np.concatenate([text for _, text in pages])


def errors(run: Run, folder: Path) -> dict[str, float]:
    """The percentage of blocks that are wrong."""
    shares, text = _blocks(range(run.count(_HELD_OUT)))
    with np.load(folder / _FILE) as machine:
        standard = (shares[:, machine["chosen"]] - machine["mean"]) / machine["spread"]
        kernel = rbf_kernel(standard, machine["vectors"], float(machine["gamma"]))
        wrong = (kernel @ machine["weights"] + machine["bias"] > 0) != text
    return {"blocks": round(100 * float(wrong.mean()), 2)}


def build(run: Run) -> int:
    shares, text = _blocks(range(_HELD_OUT, _HELD_OUT + run.count(_PAGES, least=2)))
    # The paper's choice: the patterns whose spread differs most between the classes, either way.
    order = np.argsort(shares[text].std(0) - shares[~text].std(0))
    chosen = np.concatenate([order[: _KEPT // 2], order[-_KEPT // 2 :]])
    mean, spread = shares[:, chosen].mean(0), shares[:, chosen].std(0) + 1e-4
    gamma = 1 / _KEPT
    machine = SVC(C=5, gamma=gamma).fit((shares[:, chosen] - mean) / spread, text)
    vectors = machine.support_vectors_.astype(np.float32)
    np.savez_compressed(
        run.out / _FILE,
        chosen=chosen,
        mean=mean,
        spread=spread,
        gamma=gamma,
        vectors=vectors,
        weights=machine.dual_coef_[0],
        bias=machine.intercept_[0],
    )
    return 0
