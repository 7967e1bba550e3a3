"""Reading with our own networks: a clean line once, and an unsure one with more care.

Every line goes to the Naskh network. Where it is unsure, the letter model chooses among its
alternatives. Lines that a classifier takes for Nastaliq are read again, by that network. Short
unsure lines are read again in other frames, as a lone word shows little of its size and baseline.
Crowded unsure lines, such as fully vowelled ones, are read again enlarged.
"""

import re
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import groupby
from pathlib import Path

from persian_ocr.lines.framing import NASTALIQ, STEP, Band
from persian_ocr.lines.ink import Ink
from persian_ocr.lines.text_line import TextLine
from persian_ocr.raster.geometry import Pixels
from persian_ocr.recognise import packed, script
from persian_ocr.recognise.decode import decode
from persian_ocr.recognise.engines import open_engine
from persian_ocr.recognise.model import Model, open_model
from persian_ocr.recognise.raw_line import Found, RawLine
from persian_ocr.recognise.reading import Reading
from persian_ocr.text import spelling
from persian_ocr.text.lexicon import SHIPPED, WordList

_DOUBT = 0.85  # a word's confidence: above it, about one word in a hundred is wrong
_OWN_LANGUAGE = 4  # words: a shorter line is taken to be in the language of its page
_SHORT = 5  # type sizes: a shorter line may be framed wrongly
_FEWEST = 3  # the fewest signs for reframing, since only its frame tells a lone zero from a stop
# The other frames for a short line: each one's scale, and its upward shift in type sizes.
_FRAMES = ((0.85, 0.05), (1, 0.25), (1.15, 0))
# Signs for each step of the network. It needs two steps for most signs, so beyond this it drops some.
_CROWDED = 0.45
_ENLARGED, _WIDENED = (
    0.86,
    1.15,
)  # the height of such a line's second frame, and its further stretch
_DISPUTED = 0.5  # the highest confidence in a number that two readings disagree on
_NUMBER = re.compile(r"\d(?:\W?\d)*")
_SURER = 0.1  # confidence by which a reading in another frame must beat the first
_NOT_NASTALIQ = "¥"  # models taught with release 0.2 may prefix this sign; it is stripped


def _language(raws: list[RawLine]) -> str:
    return spelling.detect(" ".join(word.text for raw in raws for word in raw.words)[::-1])


def _redone(
    raw: RawLine, old: list[Found], start: int, end: int, language: str, listed: WordList
) -> list[Found]:
    """Decodes the steps from `start` to `end` with the language.

    A changed word takes the lowest confidence of the old words near it.
    """
    words, steps = [], packed.with_letters(raw.steps[start:end])
    for space, group in groupby(decode(steps, language, listed), lambda sign: sign.text == " "):
        if not space:
            signs = list(group)
            text = "".join(sign.text for sign in signs)
            left, right = STEP * (start + signs[0].step - 1), STEP * (start + signs[-1].step + 1)
            near = sorted(old, key=lambda word: abs(word.left - left))[:2]
            same = [word for word in near if word.text == text]
            least = min(word.confidence for word in near)
            words.append(same[0] if same else Found(text, left, right, least, False))
    return words


def _decoded(raw: RawLine, usual: str, listed: WordList) -> tuple[Found, ...]:
    """Only unsure words are decoded again, each with its neighbours for context."""
    words = [word for word in raw.words if word.text.strip()]
    if not raw.steps or not words:
        return tuple(words)
    language = _language([raw]) if len(words) >= _OWN_LANGUAGE else usual
    spaced = [n for n, step in enumerate(raw.steps) if any(s == " " and p > 0.5 for s, p in step)]
    cuts = [0, *(n for n in spaced if n - 1 not in spaced), len(raw.steps)]
    if len(cuts) != len(words) + 1:  # the spaces themselves are in doubt
        return tuple(_redone(raw, words, 0, len(raw.steps), language, listed))
    unsure, result = [word.confidence < _DOUBT for word in words], []
    for doubted, group in groupby(range(len(words)), lambda n: any(unsure[max(n - 1, 0) : n + 2])):
        numbers = list(group)
        old, start, end = (
            words[numbers[0] : numbers[-1] + 1],
            cuts[numbers[0]],
            cuts[numbers[-1] + 1],
        )
        new = _redone(raw, old, start, end, language, listed) if doubted else old
        if not new or any(old[n].confidence >= _DOUBT and old[n] != new[n] for n in (0, -1)):
            return tuple(
                _redone(raw, words, 0, len(raw.steps), language, listed)
            )  # the word boundaries were wrong, so the whole line is decoded
        result += new
    return tuple(result)


def read_pictures(
    model: Model,
    network: str,
    pictures: list[Pixels],
    engine: str = "auto",
    allowed: str = "",
    listed: WordList = SHIPPED,
) -> list[tuple[Found, ...]]:
    """Each framed line's words, from left to right."""
    # The letter model knows nothing of a field with only some signs.
    listed = replace(listed, shipped=listed.shipped and model.letter_model and not allowed)
    doubt = _DOUBT if listed.shipped or listed.added else 0
    opened = open_engine(engine, model.folder, network, doubt, allowed.translate(packed.ALIASES))
    raws = packed.read(opened, pictures)
    usual = _language(raws) if any(raw.steps for raw in raws) else ""
    return [_decoded(raw, usual, listed) for raw in raws]


def _reframed(band: Band, scale: float, up: float) -> Band:
    return replace(band, above=band.above * scale + up, below=band.below * scale - up)


def _may_be_misframed(line: TextLine, reading: Reading) -> bool:
    short = line.length < _SHORT and len(reading.text) >= _FEWEST
    return short and reading.confidence < _DOUBT and not line.path.doubtful


def _surest(first: Reading, others: list[Reading]) -> Reading:
    """The most confident reading that keeps the first one's numbers, words and nearly all its
    signs.

    A reading can gain confidence just by leaving signs out.
    """
    fair = [
        reading
        for reading in others
        if _NUMBER.findall(reading.text) == _NUMBER.findall(first.text)
        and len(reading.words) == len(first.words)
        and len(reading.text) >= len(first.text) - 1
        and reading.confidence > max(first.confidence + _SURER, _DOUBT)
    ]
    return max(fair, key=lambda reading: reading.confidence, default=first)


def _is_crowded(line: TextLine, reading: Reading) -> bool:
    density = len(reading.text) * STEP / reading.picture.shape[1]
    return line.length >= _SHORT and reading.confidence < _DOUBT and density > _CROWDED


def _preferring_enlarged(first: Reading, enlarged: Reading) -> Reading:
    """The enlarged reading, unless it is much less sure.

    Its frame may cut off high vowel marks, so a word with the same letters in both keeps its first
    text. A number on which the two readings differ is marked as doubtful.
    """
    if enlarged.confidence < first.confidence - _SURER:
        return first
    agreed = {number for word in first.words for number in _NUMBER.findall(word.text)}
    words = [
        word
        if set(_NUMBER.findall(word.text)) <= agreed
        else replace(word, confidence=min(word.confidence, _DISPUTED))
        for word in enlarged.words
    ]
    before, after = (
        [spelling.without_vowels(word.text) for word in own] for own in (first.words, words)
    )
    for old, new, count in SequenceMatcher(
        None, before, after, autojunk=False
    ).get_matching_blocks():
        for n, word in enumerate(first.words[old : old + count], new):
            words[n] = replace(words[n], text=word.text, confidence=word.confidence)
    return replace(enlarged, words=tuple(words))


class OurData:
    """Reads with the shipped networks, or with the learned model in `folder`."""

    def __init__(
        self, folder: Path | None, engine: str, allowed: str, listed: WordList = SHIPPED
    ) -> None:
        self._listed = listed
        self.model, self._engine, self._allowed = open_model(folder), engine, allowed
        self._read([], packed.NASKH)  # missing data is reported before any work is done

    def _read(self, framed: list[Reading], network: str) -> list[Reading]:
        model = self.model if network == packed.NASKH else open_model(None)
        lines = read_pictures(
            model,
            network,
            [reading.picture for reading in framed],
            self._engine,
            self._allowed,
            self._listed,
        )
        return [replace(reading, words=words) for reading, words in zip(framed, lines, strict=True)]

    @property
    def reads_through(self) -> bool:
        return self.model.reads_through

    def _in_nastaliq(self, lines: list[TextLine], first: list[Reading]) -> list[int]:
        """The indices of the Nastaliq lines.

        Only those that the Naskh network is unsure of are tested.
        """
        unsure = [n for n, reading in enumerate(first) if reading.confidence < _DOUBT]
        if not unsure or self._allowed or self.model.own_spelling:
            return []
        pictures, sizes = [first[n].picture for n in unsure], [lines[n].size for n in unsure]
        return [unsure[n] for n in script.in_nastaliq(pictures, sizes)]

    def read(self, lines: list[TextLine], ink: Ink) -> list[Reading]:
        band = self.model.band
        first = self._read([Reading.of(line, ink, band) for line in lines], packed.NASKH)
        if not band.masked:  # it was learned from the Nastaliq network
            return first if self.reads_through else [r.without(_NOT_NASTALIQ) for r in first]
        if chosen := self._in_nastaliq(lines, first):
            again = self._read(
                [Reading.of(lines[n], ink, NASTALIQ) for n in chosen], packed.NASTALIQ
            )
            for n, reading in zip(chosen, again, strict=True):
                first[n] = reading
        naskh = [n for n in range(len(lines)) if n not in chosen]
        crowded = [n for n in naskh if _is_crowded(lines[n], first[n])]
        larger = replace(_reframed(band, _ENLARGED, 0), stretch=band.stretch * _WIDENED)
        framed = [Reading.of(lines[n], ink, larger) for n in crowded]
        for n, reading in zip(crowded, self._read(framed, packed.NASKH), strict=True):
            first[n] = _preferring_enlarged(first[n], reading)
        short = [n for n in naskh if _may_be_misframed(lines[n], first[n])]
        bands = [_reframed(band, *frame) for frame in _FRAMES]
        framed = [Reading.of(lines[n], ink, other) for n in short for other in bands]
        others = iter(self._read(framed, packed.NASKH))
        for n in short:
            first[n] = _surest(first[n], [next(others) for _ in bands])
        return first
