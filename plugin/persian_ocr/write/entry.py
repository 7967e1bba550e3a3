"""A page together with the names of its files, and what every writer names alike."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from persian_ocr.page import Page, Region
from persian_ocr.version import __version__

PRODUCER = f"persian-ocr {__version__}"
LANGUAGE_TAGS = {"fas": "fa", "ara": "ar", "eng": "en", "pus": "ps", "urd": "ur", "ckb": "ckb"}


@dataclass(frozen=True)
class Entry:
    """Paths are relative to the output, with forward slashes."""

    page: Page
    image: str = ""
    bitmaps: Mapping[str, str] = field(default_factory=dict)  # by region id
    tracings: Mapping[str, str] = field(default_factory=dict)  # SVG files, by region id
    dpi: float | None = None
    date: float = 0  # the input's, in seconds since 1970, so that equal input gives equal output


def region_id(page: str, place: int) -> str:
    """Ids come from the page's name and position, so equal input gives equal output."""
    return f"p{page}_r{place:03}"


def numbered(page: Page) -> Iterator[tuple[str, Region]]:
    """Each region with its id."""
    return ((region_id(page.name, n), region) for n, region in enumerate(page.regions, 1))
