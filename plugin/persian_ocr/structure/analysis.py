"""A Page together with the evidence for it, which crops and debug pictures are drawn from."""

from dataclasses import dataclass

from persian_ocr.detect.upright import Detection
from persian_ocr.page import Page
from persian_ocr.segment.segmentation import DraftRegion, Segmentation


@dataclass(frozen=True)
class Analysis:
    page: Page
    detection: Detection
    found: Segmentation
    regions: list[DraftRegion]  # the draft of each of the page's regions
    warnings: tuple[str, ...] = ()  # what the user should know of this page
    unread: float = 0  # the share of its writing that could not be read
