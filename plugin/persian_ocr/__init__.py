"""Scanned Persian and Arabic print to text. The names in `__all__` are the whole public interface."""

from importlib import import_module
from typing import TYPE_CHECKING

from persian_ocr.errors import (
    EngineError,
    InputError,
    OutputError,
    PagesFailedError,
    PersianOcrError,
    UsageError,
)
from persian_ocr.options import Options
from persian_ocr.version import __version__ as __version__

__all__ = [
    "Box", "Cell", "EngineError", "InputError", "Kind", "Line", "Options", "OutputError", "Page",
    "PagesFailedError", "PersianOcrError", "Region", "Role", "UsageError", "Word", "convert", "read",
    "read_all", "to_alto", "to_hocr", "to_page_xml", "to_text",
]  # fmt: skip

if TYPE_CHECKING:
    from persian_ocr.api import convert, read, read_all, to_alto, to_hocr, to_page_xml, to_text
    from persian_ocr.page import Cell, Kind, Line, Page, Region, Role, Word
    from persian_ocr.raster.geometry import Box
else:

    def __getattr__(name: str) -> object:
        """The rest loads on first use, so that `--help` need not wait for OpenCV."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{'api' if name.islower() else 'page'}"), name)
