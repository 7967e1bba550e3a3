"""A page's lines to words in logical order, each with its box and confidence."""

from dataclasses import replace

from persian_ocr.lines.ink import Ink
from persian_ocr.lines.text_line import ReadWord, TextLine
from persian_ocr.options import Options
from persian_ocr.recognise import data
from persian_ocr.recognise.model import is_model
from persian_ocr.recognise.other_data import OtherData
from persian_ocr.recognise.our_data import OurData
from persian_ocr.recognise.reading import Reading
from persian_ocr.text import spelling
from persian_ocr.text.direction import is_left_to_right, reading_order, runs_left_to_right


def _logical(words: list[ReadWord], left_to_right: bool) -> list[ReadWord]:
    """From words as they are drawn to words as they are read."""
    owners = [word for word in words for _ in word.text + " "]
    signs = reading_order(" ".join(word.text for word in words), left_to_right)
    result, start = [], 0
    for text in "".join(sign for _, sign in signs).split(" ") if words else []:
        result.append(replace(owners[signs[start][0]], text=text))
        start += len(text) + 1
    return result


def _data(options: Options, allowed: str) -> OurData | OtherData:
    folder = options.folder or (data.stock() if options.model == "stock" else None)
    if not folder or is_model(folder) or (options.folder and not options.tessdata_dir):
        return OurData(folder, options.engine, allowed)
    return OtherData(folder, options.language, options.engine, allowed)


class Reader:
    def __init__(self, options: Options) -> None:
        named = [name for name in (options.language or "").split("+") if name in ("fas", "ara")]
        self._options, self._spelling = options, named[0] if len(named) == 1 else None
        variants = spelling.variants(options.characters or "")
        self._data, self._listed = _data(options, "".join(variants)), str.maketrans(variants)

    def _spelt(self, word: str, language: str) -> str:
        word = spelling.spell(word, language).translate(self._listed)
        word = spelling.with_digits(word, self._options.digits) if self._options.digits else word
        return spelling.without_vowels(word) if self._options.no_vowels else word

    def _with_words(
        self, line: TextLine, reading: Reading, language: str, english: bool
    ) -> TextLine:
        left_to_right = runs_left_to_right(reading.text, english)
        words = tuple(
            ReadWord(text, word.box.clipped(line.extent), word.confidence)
            for word in _logical(reading.placed(), left_to_right)
            if (text := self._spelt(word.text, language))
        )
        return replace(line, words=words, left_to_right=left_to_right, picture=reading.picture)

    def read(self, lines: list[TextLine], ink: Ink) -> tuple[list[TextLine], str | None]:
        """One page's lines with their words, and its language."""
        readings = self._data.read(lines, ink)
        text = "\n".join(reading.text for reading in readings)
        language, english = self._spelling or spelling.detect(text[::-1]), is_left_to_right(text)
        if isinstance(self._data, OurData) and self._data.model.own_spelling:
            read = [
                self._with_words(*pair, "", english) for pair in zip(lines, readings, strict=True)
            ]
            return read, self._data.model.language or self._options.language
        read = [
            self._with_words(line, reading, language, english)
            for line, reading in zip(lines, readings, strict=True)
        ]
        return read, "eng" if english else language if text.strip() else self._spelling
