"""An OCRmyPDF plugin: `ocrmypdf --plugin persian_ocr.hosts.ocrmypdf -l fas in.pdf out.pdf`.

Jobs in other languages are left to OCRmyPDF's own Tesseract engine.
"""

import logging
from pathlib import Path
from typing import Any

from ocrmypdf import OcrEngine, OrientationConfidence, hookimpl

from persian_ocr.hosts import modes
from persian_ocr.load import open_source
from persian_ocr.load.scan import Scan
from persian_ocr.options import CHOICES, Options, is_ours
from persian_ocr.page import Page
from persian_ocr.recognise.engines import library
from persian_ocr.version import __version__
from persian_ocr.write.entry import PRODUCER, Entry
from persian_ocr.write.hocr import hocr
from persian_ocr.write.pdf.document import text_only
from persian_ocr.write.pdf.pictures import empty_page
from persian_ocr.write.text import plain_text

log = logging.getLogger(__name__)
library()  # now, because OCRmyPDF calls the engine from other threads
_MODES = (*modes.WHOLE_PAGE, *modes.ONE_BLOCK, *modes.ONE_LINE)


def _wanted(options: Any) -> bool:
    return (
        options is not None
        and options.ocr_engine in ("auto", "tesseract")
        and is_ours("+".join(options.languages))
    )


def _read(path: Path, options: Any, layout_only: bool = False) -> tuple[Scan, Page]:
    scan, mode = open_source(Path(path)).scan(1), options.tesseract.pagesegmode
    return scan, modes.read_in_mode(
        scan,
        Options(
            language="+".join(options.languages),
            layout_only=layout_only,
            model=getattr(options, "persian_ocr_model", None) or "bundled",
            engine=getattr(options, "persian_ocr_engine", None) or "auto",
            words=options.tesseract.user_words or None,
        ),
        mode if mode in _MODES else 3,
    )


def _recognise(path: Path, sidecar: Path, options: Any) -> tuple[Scan, Page]:
    # A timeout of 0 is how OCRmyPDF's users ask for image processing alone.
    scan, page = _read(path, options, layout_only=options.tesseract.timeout == 0)
    Path(sidecar).write_bytes(b"".join(plain_text([page])))
    return scan, page


class _Engine(OcrEngine):
    @staticmethod
    def version() -> str:
        return __version__

    @staticmethod
    def creator_tag(options: Any) -> str:
        return PRODUCER

    def __str__(self) -> str:
        return PRODUCER

    @staticmethod
    def languages(options: Any) -> set[str]:
        return {"fas", "ara", "eng"}

    @staticmethod
    def get_orientation(input_file: Path, options: Any) -> OrientationConfidence:
        return OrientationConfidence(*modes.orientation(_read(input_file, options)[1]))

    @staticmethod
    def get_deskew(input_file: Path, options: Any) -> float:
        """The angle that levels the page, counter-clockwise."""
        return -((_read(input_file, options, layout_only=True)[1].orientation + 45) % 90 - 45)

    @staticmethod
    def generate_hocr(input_file: Path, output_hocr: Path, output_text: Path, options: Any) -> None:
        scan, page = _recognise(input_file, output_text, options)
        Path(output_hocr).write_bytes(b"".join(hocr([Entry(page, dpi=scan.dpi)])))

    @staticmethod
    def generate_pdf(input_file: Path, output_pdf: Path, output_text: Path, options: Any) -> None:
        scan, page = _recognise(input_file, output_text, options)
        Path(output_pdf).write_bytes(text_only(page, empty_page(scan)))


@hookimpl
def add_options(parser: Any) -> None:
    group = parser.add_argument_group("persian-ocr")
    group.add_argument("--persian-ocr-engine", choices=CHOICES["engine"], help="onnx is fastest.")
    group.add_argument(
        "--persian-ocr-model", metavar="DIR", help="Read with a model from persian-ocr-learn."
    )


@hookimpl
def check_options(options: Any) -> None:
    if not _wanted(options):
        log.warning("persian-ocr reads fas and ara, alone or with eng. This job goes to Tesseract.")
        return
    # OCRmyPDF's own renderer leaves out the spaces between right-to-left words.
    options.pdf_renderer = "sandwich"
    settings = options.tesseract
    if (
        settings.config
        or settings.user_patterns
        or settings.oem in (0, 2)
        or settings.pagesegmode not in (None, *_MODES)
    ):
        log.warning(
            "persian-ocr has no use for Tesseract's configs, patterns, old engine or sparse modes."
        )


@hookimpl
def get_ocr_engine(options: Any) -> OcrEngine | None:
    return _Engine() if _wanted(options) else None
