"""A layout that someone else made or corrected: a PAGE or an ALTO file."""

from pathlib import Path

from lxml import etree

from persian_ocr.errors import InputError
from persian_ocr.load import alto, page_xml
from persian_ocr.page import Page

_READERS = {"PcGts": page_xml.page_of, "alto": alto.page_of}


def parse_layout(data: bytes, name: str) -> tuple[Page, str]:
    """The page, and the name of its image. No entity is resolved, and nothing is fetched."""
    try:
        parser = etree.XMLParser(resolve_entities=False, no_network=True, load_dtd=False)
        root = etree.fromstring(data, parser)
        if not (reader := _READERS.get(etree.QName(root).localname)):
            raise ValueError("its root is neither PcGts nor alto")
        return reader(root)
    except (etree.XMLSyntaxError, ValueError, OverflowError) as error:
        raise InputError(
            f"{name}: not a usable PAGE or ALTO file ({error}). Export it again as one of those."
        ) from error


def read_layout(path: Path) -> tuple[Page, str]:
    try:
        return parse_layout(path.read_bytes(), str(path))
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read ({error.strerror}). Check the name and the folder."
        ) from error
