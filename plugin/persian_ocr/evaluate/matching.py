"""Which found lines answer to which true ones, by the area that they share.

The verdicts are those of Alshameri, Abdou and Mostafa (2012, section 6). The paper says only
"about 1" and "about 0"; the two shares below put numbers to that.
"""

from dataclasses import dataclass

import numpy as np

from persian_ocr.raster.geometry import Box, Mask, Polygon, fill
from persian_ocr.raster.grouping import near_pairs

LINKED = 0.6  # two lines are linked if they share this much of either one's area
WHOLE = 0.9  # a line covered by this share has no room for a second partner


@dataclass(frozen=True)
class Matching:
    verdicts: list[str]  # for each true line: correct, split, merged or missed
    partners: list[int | None]  # for each correct one, its found line
    covered: list[float]  # how much of each true line lies in the lines linked to it
    false_alarms: list[int]


def _painted(outlines: list[Polygon], box: Box) -> Mask:
    """The pixels whose centres are inside. Painting includes both edges, so it is done at twice the size."""
    canvas = np.zeros((2 * box.height, 2 * box.width), np.uint8)
    for outline in outlines:
        fill(canvas, 2 * (np.array(outline) - (box.left, box.top)))
    return canvas[1::2, 1::2]


def share_covered(outline: Polygon, others: list[Polygon]) -> float:
    """How much of an outline's area lies in any of the others."""
    box = Box.around(outline)
    near = [other for other in others if Box.around(other).share_in(box) > 0]
    painted = _painted([outline], box) if near and box.area else np.zeros(0)
    return float((painted & _painted(near, box)).sum() / painted.sum()) if painted.any() else 0.0


def match(truth: list[Polygon], found: list[Polygon]) -> Matching:
    shares: dict[
        tuple[int, int], tuple[float, float]
    ] = {}  # of the true line, and of the found one
    for pair in near_pairs([Box.around(outline) for outline in truth + found]):
        i, j = min(pair), max(pair) - len(truth)
        if i < len(truth) and j >= 0:
            both = share_covered(truth[i], [found[j]]), share_covered(found[j], [truth[i]])
            if max(both) >= LINKED:
                shares[i, j] = both
    of_truth: list[list[int]] = [[] for _ in truth]
    of_found: list[list[int]] = [[] for _ in found]
    for i, j in sorted(shares, key=lambda pair: -min(shares[pair])):
        of_truth[i].append(j)
        of_found[j].append(i)
    verdicts, partners, used = [], list[int | None](), set[int]()
    for i, links in enumerate(of_truth):
        if not links:
            verdict = "missed"
        elif of_found[links[0]] != [i] and not (
            of_found[links[0]][0] == i and min(shares[i, links[0]]) >= WHOLE
        ):
            others = [k for k in of_found[links[0]] if k != i and of_truth[k][0] == links[0]]
            verdict = "merged" if others else "correct"
        else:
            verdict = "split" if len(links) > 1 and shares[i, links[0]][0] < WHOLE else "correct"
        verdicts.append(verdict)
        partners.append(links[0] if verdict == "correct" else None)
        used.update(links[:1] if verdict == "correct" else links)
    covered = [
        share_covered(outline, [found[j] for j in links])
        for outline, links in zip(truth, of_truth, strict=True)
    ]
    return Matching(verdicts, partners, covered, [j for j in range(len(found)) if j not in used])
