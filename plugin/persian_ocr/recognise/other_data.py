"""Reading with language data that the user names: stock, or any folder of it."""

from dataclasses import replace
from pathlib import Path

from persian_ocr.lines.ink import Ink
from persian_ocr.lines.text_line import TextLine
from persian_ocr.recognise.engines import open_engine
from persian_ocr.recognise.raw_line import Found
from persian_ocr.recognise.reading import Reading
from persian_ocr.text import spelling
from persian_ocr.text.direction import drawing_order, is_left_to_right, mirrored


def _as_drawn(words: list[Found]) -> list[Found]:
    """Words come back reordered in part, with brackets named as they are read."""
    left_to_right = is_left_to_right(" ".join(word.text for word in words))

    def drawn(word: Found) -> str:
        if word.reordered:
            return "".join(sign for _, sign in drawing_order(word.text, left_to_right))
        return word.text if left_to_right else mirrored(word.text)

    return sorted((replace(word, text=drawn(word)) for word in words), key=lambda word: word.left)


class OtherData:
    """`languages` is written as for Tesseract; None takes whichever of fas and ara suits the page."""

    reads_through = False

    def __init__(
        self, folder: Path, languages: str | None, engine: str, allowed: str, words: frozenset[str]
    ) -> None:
        self._folder, self._engine, self._allowed, self._words = folder, engine, allowed, words
        present = [name for name in ("fas", "ara") if (folder / f"{name}.traineddata").exists()]
        self._choices = [languages] if languages else present or ["fas"]
        self._read([], self._choices[0])  # missing data is reported before any work is done

    def _read(self, framed: list[Reading], languages: str) -> list[Reading]:
        engine, readings = (
            open_engine(self._engine, self._folder, languages, 0, self._allowed, self._words),
            [],
        )
        for unread, raw in zip(
            framed, engine([reading.picture for reading in framed]), strict=True
        ):
            words = [
                replace(word, text=text)
                for word in raw.words
                if (text := "".join(spelling.visible(word.text).split()))
            ]
            readings.append(replace(unread, words=tuple(_as_drawn(words))))
        return readings

    def read(self, lines: list[TextLine], ink: Ink) -> list[Reading]:
        framed = [Reading.of(line, ink, None) for line in lines]
        readings = self._read(framed, self._choices[0])
        language = spelling.detect(" ".join(reading.text for reading in readings)[::-1])
        return self._read(framed, language) if language in self._choices[1:] else readings
