"""One `persian-tesseract` job: its inputs read, and its outputs written under Tesseract's names."""

import os
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from persian_ocr.archive import atomic
from persian_ocr.commands.console import say
from persian_ocr.errors import InputError, UsageError
from persian_ocr.hosts.modes import orientation, read_in_mode
from persian_ocr.hosts.tesseract_arguments import OUTPUTS, Request
from persian_ocr.load import is_pdf, open_source, page_count
from persian_ocr.load.scan import Scan
from persian_ocr.options import Options
from persian_ocr.write.alto import alto
from persian_ocr.write.entry import Entry
from persian_ocr.write.hocr import hocr
from persian_ocr.write.page_xml import page_xml
from persian_ocr.write.text import plain_text
from persian_ocr.write.tsv import tsv

_UNSURE = 12  # orientation confidence: below this, the page may be in another script
Place = tuple[Path, int]  # a file, and a page in it


def _listed(path: Path) -> list[Path]:
    """The image itself, or those that a text file names, one a line."""
    try:
        open_source(path)
        return [path]
    except InputError:
        is_pdf(path)  # raises the right error if it is missing or empty
        names = [
            Path(os.fsdecode(line))
            for line in path.read_bytes().removeprefix(b"\xef\xbb\xbf").splitlines()
            if line.strip() and b"\0" not in line
        ]
        if not any(map(os.path.isfile, names)):
            raise
        return names


class Job:
    def __init__(self, request: Request, image: Path) -> None:
        self.request, self.inputs = request, _listed(image)
        words = Path(request.variables.get("user_words_file") or image)
        self.protected = {path.resolve() for path in (image, words, *self.inputs)}
        self.read: list[tuple[Place, Entry]] = []
        self.failures = 0
        self._open = lru_cache(1)(open_source)  # counting the pages of a long TIFF takes a while

    def _scan(self, place: Place) -> Scan:
        scan = self._open(place[0]).scan(place[1])
        return replace(scan, dpi=self.request.number("user_defined_dpi", 0) or scan.dpi)

    def recognise(self) -> None:
        request, only = self.request, self.request.number("tessedit_page_number", -1)
        options = (
            Options(
                language=request.language,
                tessdata_dir=request.tessdata_dir,
                engine=request.variables.get("persian_ocr_engine", "auto"),
                characters=request.variables.get("tessedit_char_whitelist", "").strip() or None,
                words=request.variables.get("user_words_file") or None,
                no_word_list=not request.flag("load_system_dawg", "1"),
            )
            if request.mode
            else Options()
        )
        places = ((path, n + 1) for path in self.inputs for n in range(page_count(path)))
        for number, place in enumerate(places, 1):
            if only in (-1, number - 1):
                try:
                    scan = replace(self._scan(place), number=number)
                except InputError as error:
                    say(f"persian-tesseract: {error}")
                    self.failures += 1
                    continue
                page = read_in_mode(scan, options, request.mode or 3)
                self.read.append(
                    (place, Entry(page, str(place[0]), dpi=scan.dpi, date=place[0].stat().st_mtime))
                )
        if not self.read and not self.failures:
            raise UsageError(
                f"tessedit_page_number is {only}, and there is no such page. They count from 0."
            )

    @property
    def unsure(self) -> bool:
        """Whether orientation was asked for, of a page that did not read as any script of ours."""
        return self.request.mode == 0 and any(
            orientation(entry.page)[1] < _UNSURE for _, entry in self.read
        )

    def _orientations(self) -> Iterator[bytes]:
        for _, entry in self.read:
            turned, confidence = orientation(entry.page)
            yield (
                f"Page number: {entry.page.number - 1}\nOrientation in degrees: {turned}\nRotate: {-turned % 360}\n"
                f"Orientation confidence: {confidence:.2f}\nScript: "
                f"{'Latin' if entry.page.language == 'eng' else 'Arabic'}\n"
                f"Script confidence: {confidence / 3:.2f}\n"
            ).encode()

    def _pdf(self, path: Path) -> None:
        from persian_ocr.write.pdf.document import Leaf, write_pdf
        from persian_ocr.write.pdf.pictures import empty_page, picture_page

        def picture(place: Place) -> bytes:
            scan = self._scan(place)
            return (
                empty_page(scan)
                if self.request.flag("textonly_pdf")
                else picture_page(scan, self._open(place[0]).stored(place[1]))
            )

        with atomic.replacing(path) as file:
            write_pdf(
                file,
                (Leaf(e.page.number, e.page, has_picture=True) for _, e in self.read),
                (picture(place) for place, _ in self.read),
            )

    def _target(self, extension: str) -> Path:
        base = self.request.positional[1]
        path = atomic.STDOUT if base in ("-", "stdout") else Path(base + extension)
        if path.resolve() in self.protected:
            raise UsageError(
                f"{path}: this is an input, and would be overwritten. Choose another output base."
            )
        return path

    def write(self) -> None:
        entries = [entry for _, entry in self.read]
        if not entries:
            return
        if self.request.mode == 0:
            return atomic.write(self._target(".osd"), self._orientations())
        pages, separator = (
            [entry.page for entry in entries],
            self.request.variables.get("page_separator", "\f"),
        )
        for name in self.request.outputs:
            extension = OUTPUTS[name][1]
            if name == "pdf":
                self._pdf(self._target(extension))
            elif name == "page":  # a valid PAGE file holds one page
                for entry in entries:
                    atomic.write(
                        self._target(f"-{entry.page.number:04}" * (len(entries) > 1) + extension),
                        [page_xml(entry)],
                    )
            else:
                parts = {
                    "txt": plain_text(
                        pages, separator, self.request.flag("preserve_interword_spaces")
                    ),
                    "hocr": hocr(entries),
                    "tsv": tsv(pages),
                    "alto": alto(entries),
                }
                atomic.write(self._target(extension), parts[name])
