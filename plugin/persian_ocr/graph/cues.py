"""Features from a line's strokes and its text. Those from the text are zero if nothing was read."""

import re

import numpy as np

from persian_ocr.graph.measures import squashed
from persian_ocr.graph.neighbours import Edges
from persian_ocr.graph.nodes import Nodes
from persian_ocr.raster.geometry import Array
from persian_ocr.raster.quantiles import weighted_quantile
from persian_ocr.text.lexicon import bare
from persian_ocr.text.openings import BULLET, CAPTION, ENUMERATOR, SECTION

_PATTERNS = [
    re.compile(pattern)
    for pattern in (
        r"\S",
        f"^{BULLET}",
        f"^{ENUMERATOR}",
        f"^{SECTION}",
        f"^{CAPTION}",
        r"^\W?\d",
        r"^(فصل|بخش|ماده|تبصره|گفتار|الفصل|المبحث|المطلب|الباب|المادة) ",
        r"^[A-Z]",
        r"[.!?؟][»\")]?$",
        r":$",
        r"[،,؛;]$",
        r"\d\W?$",
        r"(^| )(و|در|به|از|که|با|را|این|یا|تا|في|من|على|إلى|أن|عن|the|of|and|in|to)$",
        r"\w ?: ",
        r"^\W*\d{1,4}\W*$",
        r"^[\d\W]+$",
        r"^(صفحه|صفحة|ص|Page)\W*\d",
    )
]
TEXT_OF_NODES = len(_PATTERNS) + 4  # how many of a node's last features come from the text
TEXT_OF_EDGES = 3  # the same for an edge
_TONE_GAIN = 3  # brings differences of tone to about the range of the other features
_RHYME = (1, 2, 3)  # the lengths of the endings that are compared, in letters


def _weights(nodes: Nodes) -> Array:
    """How much thicker than the body's each line's strokes are, as a logarithm."""
    widths = np.array([line.shape.stroke_width for line in nodes.lines])
    return np.asarray(np.log(widths / weighted_quantile(widths, nodes.width)))


def _of_text(text: str) -> list[float]:
    letters = max(len(text), 1)
    return [
        *(bool(pattern.search(text)) for pattern in _PATTERNS),
        len(re.findall("[A-Za-z]", text)) / letters,
        len(re.findall(r"\d", text)) / letters,
        float(np.log1p(len(text.split()))),
    ]


def _rhyme(a: str, b: str) -> float:
    a, b = bare(a[-8:]), bare(b[-8:])
    return sum(len(a) >= n and a[-n:] == b[-n:] for n in _RHYME)


def cues(nodes: Nodes, edges: Edges, spare: Array, mirrored: bool) -> tuple[Array, Array]:
    """The features of the nodes and of the edges. `spare` is the room left at each line's end."""
    weights, texts = _weights(nodes), [line.text for line in nodes.lines]
    tones = np.array([line.path.tone for line in nodes.lines], float)
    tones -= weighted_quantile(tones, nodes.width)
    foreign = np.array([bool(n.words) and n.left_to_right != mirrored for n in nodes.lines])
    of_nodes = np.column_stack(
        [
            _TONE_GAIN * tones,
            weights,
            weights - np.log(nodes.size / nodes.body),
            [_of_text(text) for text in texts],
            foreign,
        ]
    )
    first_words = np.array([len(text.partition(" ")[0]) / max(len(text), 1) for text in texts])
    i, j, read = edges.first, edges.second, np.array(list(map(bool, texts)))
    of_edges = np.column_stack(
        [
            _TONE_GAIN * np.abs(tones[i] - tones[j]),
            weights[i] - weights[j],
            np.abs(weights[i] - weights[j]),
            [_rhyme(texts[a], texts[b]) for a, b in zip(i.tolist(), j.tolist(), strict=True)],
            # Had the next line's first word fitted, the typesetter would not have broken the line.
            squashed(spare[i] - (first_words * nodes.width / nodes.body)[j]) * read[j],
            foreign[i] != foreign[j],
        ]
    )
    return of_nodes.astype(np.float32), of_edges.astype(np.float32)
