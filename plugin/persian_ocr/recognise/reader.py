"""A page's lines to words in logical order, each with its box and confidence."""

from dataclasses import replace
from pathlib import Path

from persian_ocr.lines.ink import Ink
from persian_ocr.lines.text_line import ReadWord, TextLine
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


def _with_words(line: TextLine, reading: Reading, language: str, english: bool) -> TextLine:
    left_to_right = runs_left_to_right(reading.text, english)
    words = tuple(
        ReadWord(text, word.box.clipped(line.extent), word.confidence)
        for word in _logical(reading.placed(), left_to_right)
        if (text := spelling.spell(word.text, language))
    )
    return replace(line, words=words, left_to_right=left_to_right, picture=reading.picture)


class Reader:
    """`language` is written as for Tesseract, or None to detect it. No `folder` means our data."""

    def __init__(self, language: str | None, folder: Path | None, engine: str) -> None:
        named = [name for name in (language or "").split("+") if name in ("fas", "ara")]
        self._spelling = named[0] if len(named) == 1 else None
        self._data = OtherData(folder, language, engine) if folder else OurData(engine)

    def read(self, lines: list[TextLine], ink: Ink) -> tuple[list[TextLine], str | None]:
        """One page's lines with their words, and its language."""
        readings = self._data.read(lines, ink)
        text = "\n".join(reading.text for reading in readings)
        language, english = self._spelling or spelling.detect(text[::-1]), is_left_to_right(text)
        read = [
            _with_words(line, reading, language, english)
            for line, reading in zip(lines, readings, strict=True)
        ]
        return read, "eng" if english else language if text.strip() else self._spelling
