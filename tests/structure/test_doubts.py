from dataclasses import replace

from persian_ocr.lines.text_line import ReadWord
from persian_ocr.segment.segmentation import Segmentation
from persian_ocr.structure.doubts import settle_doubts
from tests.placed import text_line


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
    assert settle_doubts(Segmentation(None, lines, [])).lines == lines[:2]
