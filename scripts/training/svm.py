"""Trains the text/non-text machine of the rlsa-svm method: python -m scripts.training.svm"""

from dataclasses import replace
from pathlib import Path
from random import Random

import numpy as np
from sklearn.svm import SVC

from persian_ocr.detect.upright import View
from persian_ocr.raster.geometry import Array, Transform, fill
from persian_ocr.segment.papers.rlsa_svm import block_histograms
from persian_ocr.segment.papers.shared_steps import clean_page
from scripts.pages import wear
from scripts.pages.compose import start
from scripts.pages.fonts import arabic_faces
from scripts.pages.layouts import LAYOUTS

TARGET = Path(__file__).parents[2] / "plugin/persian_ocr/segment/papers/patterns.npz"
_PAGES, _SIZE, _KEPT = 80, 36, 64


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
    page = clean_page(View(gray, _SIZE, 0, Transform(), gray.shape), "auto")
    labels, shares = block_histograms(page)
    lines = np.zeros(labels.shape, np.uint8)
    for line in sheet.truth("fas").lines:
        fill(lines, np.array(line.outline) / 2)
    inside = np.bincount(labels.ravel(), lines.ravel())[1:] / np.bincount(labels.ravel())[1:]
    return shares, inside > 0.4


def main() -> None:
    pages = [_examples(seed) for seed in range(_PAGES)]
    (shares, text), (unseen, answers) = (
        (np.vstack([x for x, _ in part]), np.concatenate([y for _, y in part]))
        for part in (pages[10:], pages[:10])
    )
    # The paper's choice: the patterns whose spread differs most between the classes, either way.
    order = np.argsort(shares[text].std(0) - shares[~text].std(0))
    chosen = np.concatenate([order[: _KEPT // 2], order[-_KEPT // 2 :]])
    mean, spread = shares[:, chosen].mean(0), shares[:, chosen].std(0) + 1e-4
    gamma = 1 / _KEPT
    machine = SVC(C=5, gamma=gamma).fit((shares[:, chosen] - mean) / spread, text)
    print(
        f"{len(text)} blocks, {text.mean():.0%} text; "
        f"{machine.score((unseen[:, chosen] - mean) / spread, answers):.1%} right on unseen pages"
    )
    vectors = machine.support_vectors_.astype(np.float32)
    np.savez_compressed(
        TARGET,
        chosen=chosen,
        mean=mean,
        spread=spread,
        gamma=gamma,
        vectors=vectors,
        weights=machine.dual_coef_[0],
        bias=machine.intercept_[0],
    )


if __name__ == "__main__":
    main()
