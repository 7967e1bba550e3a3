"""The letter n-grams of Persian and Arabic.

The model is interpolated Kneser-Ney with one discount, stored in back-off form.
"""

import math
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np

from persian_ocr.text import letters
from scripts.training.data import corpus
from scripts.training.data.word_lists import word_list
from scripts.training.run import Run

CONTINUES, WEIGHTS = False, dict.fromkeys(letters.LANGUAGES, 1.0)
_FILE = "letters.npz"
_DISCOUNT = 0.8
_RARE = 3  # the longest n-grams are left out if seen fewer times: half the size, and no worse


def _counts(text: str) -> list[Counter[int]]:
    """Counts n-grams of each length. Shorter ones get Kneser-Ney continuation counts."""
    codes = np.array(letters.encoded(text), np.int64)
    keys = np.zeros(len(codes) - letters.ORDER + 1, np.int64)
    for n in range(letters.ORDER):
        keys = keys << letters.BITS | codes[n : n + len(keys)]
    unique, counts = np.unique(keys, return_counts=True)
    levels = [Counter(dict(zip(unique.tolist(), counts.tolist(), strict=True)))]
    for length in reversed(range(1, letters.ORDER)):
        levels.insert(0, Counter(letters.last(key, length) for key in levels[0]))
    return levels


def _table(text: str) -> dict[int, tuple[float, float]]:
    """Each n-gram's probability, and the weight that it gives to shorter contexts."""
    probability, backoff = {0: 2.0**-letters.BITS}, dict[int, float]()
    for length, counts in enumerate(_counts(text), 1):
        totals, spare = Counter[int](), defaultdict[int, float](float)
        kept = {k: n for k, n in counts.items() if length < letters.ORDER or n >= _RARE}
        for key, count in counts.items():
            totals[key >> letters.BITS] += count
            spare[key >> letters.BITS] += _DISCOUNT if key in kept else count
        backoff |= {context: spare[context] / total for context, total in totals.items()}
        for key, count in kept.items():
            context, shorter = key >> letters.BITS, probability[letters.last(key, length - 1)]
            probability[key] = (count - _DISCOUNT) / totals[context] + backoff[context] * shorter
    return {key: (chance, backoff.get(key, 1)) for key, chance in probability.items()}


def build(run: Run) -> int:
    arrays = {}
    for language in corpus.TEXTS:
        files = corpus.text_files(run.data / "text", language)
        listed = word_list(language[:2])
        running = [line for path in files for line in corpus.paragraphs(path)]
        table = sorted(_table(" ".join([*running, *listed[: run.count(len(listed))]])).items())
        costs = [[-math.log(value) * letters.SCALE for value in pair] for _, pair in table]
        arrays[f"{language}_keys"] = np.array([key for key, _ in table], np.uint32)
        arrays[f"{language}_costs"] = np.rint(costs).clip(0, 255).astype(np.uint8)
    np.savez(run.out / _FILE, allow_pickle=False, **arrays)
    return 0


def errors(run: Run, folder: Path) -> dict[str, float]:
    """Returns the cross-entropy on held-out text, in nats per character."""
    costs = {}
    for language in corpus.TEXTS:
        files = corpus.text_files(run.data / "text", language)
        text = " ".join(line for path in files for line in corpus.paragraphs(path, True))
        cost = letters.LetterModel(language, folder / _FILE).cost(text)
        costs[language] = round(cost / len(letters.encoded(text)), 3)
    return costs
