"""The segmentation methods. Each takes the upright page and returns its lines and figures."""

from importlib import import_module

from persian_ocr.detect.upright import Detection
from persian_ocr.segment import auto
from persian_ocr.segment.segmentation import Segmentation


def segment(detection: Detection, method: str, threshold: str) -> Segmentation:
    if method == "auto":
        return auto.segment(detection, threshold)
    # The published methods get the upright pixels alone, and nothing of what the network saw.
    paper = import_module(f"persian_ocr.segment.papers.{method.replace('-', '_')}")
    found: Segmentation = paper.segment(detection.view, threshold)
    return found
