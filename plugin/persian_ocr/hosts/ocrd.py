"""`ocrd-persian-ocr`: the command, which must say so plainly when OCR-D is not installed."""

from importlib.util import find_spec

from persian_ocr.commands.console import reporting_errors
from persian_ocr.errors import UsageError


def main() -> None:
    with reporting_errors("ocrd-persian-ocr"):
        if find_spec("ocrd") is None:
            raise UsageError("OCR-D is not installed. Install persian-ocr with its extra: [ocrd].")
    from persian_ocr.hosts.ocrd_processor import command

    command()
