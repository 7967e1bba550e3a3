from dataclasses import replace

import numpy as np

from persian_ocr.lines.ink import Ink
from persian_ocr.lines.text_line import ReadWord
from persian_ocr.raster.geometry import Box
from persian_ocr.segment.segmentation import Segmentation
from persian_ocr.structure.doubts import settle_doubts
from tests.placed import text_line


def _ink(flat):
    return Ink(flat, None, None, Box(0, 0, *flat.shape[::-1]))


def test_a_doubted_number_needs_less_confidence_than_a_doubted_scrap():
    def doubted(y, text):
        own = text_line(y, (0, 40))
        words = (ReadWord(text, own.extent, 0.7),)
        return replace(own, path=replace(own.path, doubtful=True), words=words)

    found = Segmentation(None, [doubted(100, "۳۳"), doubted(500, "سس"), doubted(900, "۱")], [])
    assert [line.text for line in settle_doubts(found).lines] == ["۳۳"]


def test_a_doubted_word_that_ends_a_paragraph_is_text():
    def read_as(line, text, confidence, doubtful):
        words = (ReadWord(text, line.extent, confidence),)
        return replace(line, path=replace(line.path, doubtful=doubtful), words=words)

    lines = [
        read_as(text_line(100, (0, 600)), "کتابخانه", 0.9, False),
        read_as(text_line(160, (555, 600)), "بود.", 0.4, True),
        read_as(text_line(160, (200, 245)), "سسس", 0.4, True),
    ]
    assert (
        settle_doubts(Segmentation(_ink(np.zeros((200, 700), np.uint8)), lines, [])).lines
        == lines[:2]
    )


def test_a_pale_line_is_dropped_only_if_it_does_not_read():
    flat, lines = np.full((400, 700), 255, np.uint8), []
    for y, tone, confidence in (
        (80, 30, 0.9),
        (140, 30, 0.4),
        (200, 30, 0.9),
        (260, 210, 0.9),
        (320, 210, 0.4),
    ):
        line = text_line(y, (0, 600))
        flat[line.ink[:, 1], line.ink[:, 0]] = tone
        lines.append(replace(line, words=(ReadWord("کتابخانه", line.extent, confidence),)))
    assert settle_doubts(Segmentation(_ink(flat), lines, [])).lines == lines[:4]


def test_a_line_that_the_scans_edge_cuts_off_is_dropped_only_if_it_does_not_read():
    def read_as(y, left, right, confidence):
        line = text_line(y, (left, right))
        return replace(line, words=(ReadWord("کتابخانه", line.extent, confidence),))

    lines = [read_as(y, 0, 600, 0.35) for y in range(200, 500, 60)] + [read_as(32, 0, 200, 0.9)]
    found = Segmentation(_ink(np.zeros((600, 700), np.uint8)), lines, [])
    assert settle_doubts(replace(found, lines=[*lines, read_as(595, 0, 200, 0.35)])).lines == lines
