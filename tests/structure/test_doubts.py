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
