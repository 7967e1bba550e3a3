"""The segmentation methods. Each takes the upright page and returns its lines and figures."""

from importlib import import_module

from persian_ocr.layout.parts import Segmentation
from persian_ocr.layout.survey import Survey


def segment(seen: Survey, method: str, threshold: str) -> Segmentation:
    module = import_module(f"{__name__}.{method.replace('-', '_')}")
    # The published methods get the upright pixels alone, and nothing of what the network saw.
    found: Segmentation = module.segment(seen if method == "auto" else seen.view, threshold)
    return found
