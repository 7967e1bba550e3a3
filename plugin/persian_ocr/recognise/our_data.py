"""Reading with our own networks: a clean line once, and an unsure one with more care.

Every line goes to the Naskh network. Where it is unsure, the letter model chooses among its
alternatives. Lines that it cannot read are tried as Nastaliq.
"""

import math
from dataclasses import replace
from itertools import compress, groupby
from pathlib import Path

from persian_ocr.lines.framing import NASTALIQ, STEP
from persian_ocr.lines.ink import Ink
from persian_ocr.lines.text_line import TextLine
from persian_ocr.raster.geometry import Pixels
from persian_ocr.raster.grouping import runs
from persian_ocr.recognise import packed
from persian_ocr.recognise.decode import decode
from persian_ocr.recognise.engines import Found, RawLine, open_engine
from persian_ocr.recognise.model import Model, open_model
from persian_ocr.recognise.reading import Reading
from persian_ocr.text import spelling

_DOUBT = 0.85  # a word's confidence: above it, about one word in a hundred is wrong
_OWN_LANGUAGE = 4  # words: a shorter line is taken to be in the language of its page
_UNREAD = 0.7  # a line's confidence: the Naskh network gives Nastaliq less
_PROBES = 2  # lines of each type size that are tried as Nastaliq
_GAIN, _READ = 0.15, 0.4  # of confidence, and up to this at least: such a probe shows Nastaliq
_TELLING = (2.5, 8)  # type sizes: a shorter probe speaks only for itself, and a longer says no more
_PROBE_LENGTH = 1.5  # type sizes: a shorter scrap reads as something in any script
_GLANCE = 256  # px of a framed line: two or three words
_OTHER_SIZE = 0.15  # log of a ratio: a gap that parts two type sizes


def _language(raws: list[RawLine]) -> str:
    return spelling.detect(" ".join(word.text for raw in raws for word in raw.words)[::-1])


def _decoded(raw: RawLine, usual: str) -> tuple[Found, ...]:
    """The words that the letter model prefers. Each is as sure as the least sure that it replaces."""
    if not raw.steps:
        return tuple(word for word in raw.words if word.text.strip())
    language = _language([raw]) if len(raw.words) >= _OWN_LANGUAGE else usual
    words = []
    for space, group in groupby(decode(raw.steps, language), lambda sign: sign.text == " "):
        if not space:
            signs = list(group)
            text = "".join(sign.text for sign in signs)
            left, right = STEP * signs[0].step - STEP, STEP * signs[-1].step + STEP
            near = sorted(raw.words, key=lambda old: abs(old.left - left))[:2]
            same = [old for old in near if old.text == text]
            unsure = min(near, key=lambda old: old.confidence)
            words.append(same[0] if same else replace(unsure, text=text, left=left, right=right))
    return tuple(words)


def read_pictures(
    model: Model, network: str, pictures: list[Pixels], engine: str = "auto", allowed: str = ""
) -> list[tuple[Found, ...]]:
    """Each framed line's words, from left to right."""
    # The letter model knows nothing of a field with only some signs.
    doubt = _DOUBT if model.letter_model and not allowed else 0
    opened = open_engine(engine, model.folder, network, doubt, allowed.translate(packed.ALIASES))
    raws = packed.read(opened, pictures)
    usual = _language(raws) if any(raw.steps for raw in raws) else ""
    return [_decoded(raw, usual) for raw in raws]


class OurData:
    """`folder` is a learned model's, or None."""

    def __init__(self, folder: Path | None, engine: str, allowed: str) -> None:
        self.model, self._engine, self._allowed = open_model(folder), engine, allowed
        self._read([], packed.NASKH)  # missing data is reported before any work is done

    def _read(self, framed: list[Reading], network: str) -> list[Reading]:
        model = self.model if network == packed.NASKH else open_model(None)
        lines = read_pictures(
            model, network, [own.picture for own in framed], self._engine, self._allowed
        )
        return [replace(own, words=words) for own, words in zip(framed, lines, strict=True)]

    def _may_be_nastaliq(self, framed: list[Reading]) -> list[bool]:
        """A glance at the first words of a long line tells its style."""
        long = [n for n, own in enumerate(framed) if own.picture.shape[1] > 2 * _GLANCE]
        starts = [framed[n].picture[:, -_GLANCE:] for n in long]
        engine = open_engine(self._engine, open_model(None).folder, packed.NASTALIQ, _DOUBT)
        other = {
            n
            for n, raw in zip(long, packed.read(engine, starts), strict=True)
            if any(packed.NOT_NASTALIQ in word.text for word in raw.words)
        }
        return [n not in other for n in range(len(framed))]

    def _as_nastaliq(
        self, lines: list[TextLine], ink: Ink, first: list[Reading]
    ) -> dict[int, Reading]:
        """The lines that read better as Nastaliq. A few unread ones speak for each type size."""

        def better(numbers: list[int], probing: bool) -> dict[int, Reading]:
            framed = [Reading.of(lines[n], ink, NASTALIQ) for n in numbers]
            if framed and probing:
                likely = self._may_be_nastaliq(framed)
                numbers, framed = list(compress(numbers, likely)), list(compress(framed, likely))
            read = self._read(framed, packed.NASTALIQ) if framed else []
            return {
                n: own
                for n, own in zip(numbers, read, strict=True)
                if packed.NOT_NASTALIQ not in own.text and own.confidence > first[n].confidence
            }

        sizes = runs([(math.log(line.size),) * 2 for line in lines], _OTHER_SIZE)
        unread = [
            [n for n in group if first[n].confidence < _UNREAD and lines[n].length > _PROBE_LENGTH]
            for group in sizes
        ]

        def promise(n: int) -> float:
            return (_UNREAD - first[n].confidence) * min(lines[n].length, _TELLING[1])

        probes = [sorted(own, key=promise)[-_PROBES:] for own in unread]
        found = better([n for own in probes for n in own], probing=True)
        telling = {
            n
            for n, own in found.items()
            if own.confidence > max(first[n].confidence + _GAIN, _READ)
            and lines[n].length > _TELLING[0]
        }
        rest = [
            n
            for group, own in zip(sizes, probes, strict=True)
            if telling.intersection(own)
            for n in group
            if n not in own and first[n].confidence < _DOUBT
        ]
        return found | better(rest, probing=False)

    def read(self, lines: list[TextLine], ink: Ink) -> list[Reading]:
        band = self.model.band
        first = self._read([Reading.of(line, ink, band) for line in lines], packed.NASKH)
        if not band.masked:  # it was learned from the Nastaliq network
            return [own.without(packed.NOT_NASTALIQ) for own in first]
        nastaliq = (
            {} if self._allowed or self.model.own_spelling else self._as_nastaliq(lines, ink, first)
        )
        return [nastaliq.get(n, own) for n, own in enumerate(first)]
