"""Counts for one page, which add up over many, and the figures made from them."""

import unicodedata
from collections import defaultdict
from itertools import pairwise

from rapidfuzz.distance import Levenshtein

from persian_ocr.evaluate.matching import LINKED, Matching, share_covered
from persian_ocr.page import Kind, Page
from persian_ocr.text.spelling import visible

CLASSES = (Kind.TEXT, Kind.PICTURE, Kind.TABLE, Kind.DRAWING)
VERDICTS = ("correct", "split", "merged", "missed")
Counts = defaultdict[str, float]
Figures = dict[str, float | None]


def _words(page: Page) -> list[str]:
    return [
        word
        for line in page.lines
        for written in line.words
        if (word := unicodedata.normalize("NFC", visible(written.text)))
    ]


def count(truth: Page, found: Page, matching: Matching) -> Counts:
    counts: Counts = defaultdict(float)
    for verdict in matching.verdicts:
        counts[verdict] += 1
    counts["lines"], counts["false_alarms"] = len(matching.verdicts), len(matching.false_alarms)
    counts["covered"] = sum(matching.covered)
    # Lines that went wrong are left out, so that one fault is not counted twice.
    partners = [partner for partner in matching.partners if partner is not None]
    ranks = {partner: rank for rank, partner in enumerate(sorted(partners))}
    counts["successions"] = max(len(partners) - 1, 0)
    counts["in_order"] = sum(ranks[b] == ranks[a] + 1 for a, b in pairwise(partners))
    for kind in CLASSES:
        true, reported = (
            [region.outline for region in page.regions if region.kind is kind]
            for page in (truth, found)
        )
        counts[f"{kind}_true"], counts[f"{kind}_found"] = len(true), len(reported)
        counts[f"{kind}_hit"] = sum(share_covered(outline, reported) >= LINKED for outline in true)
        counts[f"{kind}_sound"] = sum(
            share_covered(outline, true) >= LINKED for outline in reported
        )
    if want := _words(truth):
        got = _words(found)
        counts["words"], counts["word_errors"] = len(want), Levenshtein.distance(want, got)
        counts["characters"] = len(" ".join(want))
        counts["character_errors"] = Levenshtein.distance(" ".join(want), " ".join(got))
    return counts


def figures(counts: Counts) -> Figures:
    """The figures; all but the first six are percentages.

    One that the truth cannot judge is None.
    """

    def percent(part: float, whole: float) -> float | None:
        return round(100 * part / whole, 2) if whole else None

    result: Figures = {name: int(counts[name]) for name in ("lines", *VERDICTS, "false_alarms")}
    result |= {f"{name}_percent": percent(counts[name], counts["lines"]) for name in VERDICTS}
    detections = counts["correct"] + counts["split"] + counts["merged"] + counts["false_alarms"]
    result |= {
        "recall": percent(counts["covered"], counts["lines"]),
        "precision": percent(counts["correct"], detections),
    }
    for kind in CLASSES:
        result[f"{kind}_accuracy"] = percent(counts[f"{kind}_hit"], counts[f"{kind}_true"])
        result[f"{kind}_precision"] = percent(counts[f"{kind}_sound"], counts[f"{kind}_found"])
    result["order"] = percent(counts["in_order"], counts["successions"])
    result["character_error"] = percent(counts["character_errors"], counts["characters"])
    result["word_error"] = percent(counts["word_errors"], counts["words"])
    return result
