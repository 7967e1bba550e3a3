"""A page's lines to words in logical order, each with its box and confidence."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from persian_ocr.lines.ink import Ink
from persian_ocr.lines.text_line import ReadWord, TextLine, reading_through
from persian_ocr.load.words import read_words
from persian_ocr.options import Options
from persian_ocr.raster.grouping import runs
from persian_ocr.recognise import data
from persian_ocr.recognise.flush_left import flush_left
from persian_ocr.recognise.model import is_model
from persian_ocr.recognise.other_data import OtherData
from persian_ocr.recognise.our_data import OurData
from persian_ocr.recognise.reading import Reading
from persian_ocr.recognise.trust import with_trust
from persian_ocr.text import signs, spelling
from persian_ocr.text.direction import is_left_to_right, reading_order, runs_left_to_right
from persian_ocr.text.lexicon import WordList
from persian_ocr.text.sections import LONE_DASHED, item_numbers, section_numbers

_UNKNOWN = 0.2  # the highest confidence for a word that contains an unknown sign


def _logical(words: list[ReadWord], left_to_right: bool) -> list[ReadWord]:
    """Reorders words from visual to logical order, and records their superscript digits."""
    owners = [word for word in words for _ in word.text + " "]
    drawn = " ".join(word.text for word in words)
    ordered = reading_order(signs.lowered(drawn), left_to_right)
    result, start = [], 0
    for text in "".join(sign for _, sign in ordered).split(" ") if words else []:
        raised = "".join(
            s for n, s in ordered[start : start + len(text)] if drawn[n] in signs.RAISED
        )
        owner = owners[ordered[start][0]]
        result.append(ReadWord(text, owner.box, owner.confidence, raised=raised))
        start += len(text) + 1
    return result


def _with_section(words: list[ReadWord], drawn: str, stored: str) -> list[ReadWord]:
    """Rewrites the line's section number, printed as `drawn`, in the order `stored`."""
    either = "|".join(map(re.escape, (drawn, "".join(re.split("([-.])", drawn)[::-1]))))
    return [replace(w, text=re.sub(either, stored, w.text, count=1)) for w in words[:2]] + words[2:]


def _numbering(lines: list[TextLine], drawn: list[str]) -> dict[int, tuple[str, str]]:
    """By line index: each section or item number as it is printed, and as it should be stored."""
    down = sorted(range(len(lines)), key=lambda n: lines[n].path.middle[1])
    found = {
        down[n]: pair for n, pair in section_numbers([drawn[n].split()[::-1] for n in down]).items()
    }
    lone = [n for n in down if LONE_DASHED.fullmatch(drawn[n])]
    for group in runs([(lines[n].box.left, lines[n].box.right) for n in lone]):
        column = [lone[n] for n in sorted(group)]
        found |= {column[n]: pair for n, pair in item_numbers([drawn[n] for n in column]).items()}
    return found


def _without_leaders(lines: list[TextLine], ink: Ink, engine: str) -> list[TextLine]:
    """Removes leaders from the lines' ink, for language data that cannot read through them.

    Our own network reads the dotted lines to find them.
    """
    dotted = [line for line in lines if line.path.dotted]
    if not dotted:
        return lines
    bare = {}
    for line, reading in zip(
        dotted, OurData(None, engine, "").read(dotted, reading_through(ink, lines)), strict=True
    ):
        along, kept = line.path.straighten(line.ink + 0.5)[:, 0], np.ones(len(line.ink), bool)
        for box in (leaders := reading.placed(line)[1]):
            kept &= (along < box.left) | (along > box.right)
        shape = replace(line.shape, ink=line.ink[kept] if kept.any() else line.ink[:1])
        bare[line] = replace(line, shape=shape, leaders=tuple(leaders))
    return [bare.get(line, line) for line in lines]


def _data(options: Options, allowed: str, words: WordList) -> OurData | OtherData:
    folder = options.folder or (data.stock() if options.model == "stock" else None)
    if not folder or is_model(folder) or (options.folder and not options.tessdata_dir):
        return OurData(folder, options.engine, allowed, words)
    return OtherData(folder, options.language, options.engine, allowed, words.added)


class Reader:
    def __init__(self, options: Options) -> None:
        named = [name for name in (options.language or "").split("+") if name in ("fas", "ara")]
        self._options, self._spelling = options, named[0] if len(named) == 1 else None
        variants = spelling.variants(options.characters or "")
        added = read_words(Path(options.words)) if options.words else frozenset[str]()
        self._words = WordList(added, not options.no_word_list)
        self._data, self._listed = (
            _data(options, "".join(variants), self._words),
            str.maketrans(variants),
        )

    def _spelt(self, word: str, language: str) -> str:
        word = spelling.spell(word, language).translate(self._listed)
        word = spelling.with_digits(word, self._options.digits) if self._options.digits else word
        return spelling.without_vowels(word) if self._options.no_vowels else word

    def _with_words(
        self,
        line: TextLine,
        reading: Reading,
        language: str,
        left_to_right: bool,
        section: tuple[str, str] | None,
    ) -> TextLine:
        drawn, leaders = reading.placed(line)
        logical = _logical(drawn, left_to_right)
        logical = _with_section(logical, *section) if section and not left_to_right else logical
        words = tuple(
            ReadWord(
                text,
                word.box.clipped(line.extent),
                min(word.confidence, _UNKNOWN) if signs.UNKNOWN in text else word.confidence,
                raised=word.raised and self._spelt(word.raised, language),
            )
            for word in logical
            if (text := self._spelt(word.text, language))
        )
        if isinstance(self._data, OurData):
            judged = self._data.model.letter_model and self._words.shipped
            words = with_trust(words, language if judged else "", self._words)
        return replace(
            line,
            words=words,
            left_to_right=left_to_right,
            leaders=(*line.leaders, *leaders),
            picture=reading.picture,
        )

    def read(self, lines: list[TextLine], ink: Ink) -> tuple[list[TextLine], str | None]:
        """One page's lines with their words, and its language."""
        if self._data.reads_through and not self._options.characters:
            ink = reading_through(ink, lines)
        else:
            lines = _without_leaders(lines, ink, self._options.engine)
        readings = self._data.read(lines, ink)
        text = "\n".join(reading.text for reading in readings)
        language, english = self._spelling or spelling.detect(text[::-1]), is_left_to_right(text)
        model = self._data.model if isinstance(self._data, OurData) else None
        codes = "" if model and model.own_spelling else language
        sections = _numbering(lines, [reading.text for reading in readings])
        drawn = [signs.plain(reading.text) for reading in readings]
        flush = flush_left(lines, drawn)
        ways = [n in flush or runs_left_to_right(text, english) for n, text in enumerate(drawn)]
        read = [
            self._with_words(line, readings[n], codes, ways[n], sections.get(n))
            for n, line in enumerate(lines)
        ]
        if model and model.own_spelling:
            return read, model.language or self._options.language
        return read, "eng" if english else language if text.strip() else self._spelling
