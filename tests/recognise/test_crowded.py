from unittest.mock import patch

import numpy as np
import pytest

from persian_ocr import read
from persian_ocr.raster.geometry import Transform
from persian_ocr.recognise import our_data
from persian_ocr.recognise.raw_line import Found
from persian_ocr.recognise.reading import Reading
from tests.support import error, printed

ROWS = (
    "ذَهَبَتِ الْبِنْتُ إِلَى الْمَكْتَبَةِ لِتَسْتَعِيرَ كِتَابَيْنِ جَدِيدَيْنِ",
    "ثُمَّ جَلَسَتْ بِجَانِبِ النَّافِذَةِ تَتَصَفَّحُهُمَا بِعِنَايَةٍ بَالِغَةٍ",
    "وَلَمَّا انْتَهَتْ مِنْهُمَا كَتَبَتْ لِمُعَلِّمَتِهَا تَلْخِيصَ مَا فَهِمَتْهُ",
)


@pytest.mark.parametrize(
    ("face", "squeeze"), [("Amiri-Regular", 0.75), ("Scheherazade-Regular", 0.6)]
)
def test_a_crowded_line_is_read_better_enlarged(face, squeeze):
    image = printed(*ROWS, face=face)
    image = image.resize((int(image.width * squeeze), image.height))
    with patch.object(our_data, "_CROWDED", 1):
        once = error(" ".join(ROWS), read(image).text)
    assert error(" ".join(ROWS), read(image).text) < once


def test_a_disputed_number_is_doubted_and_agreed_letters_keep_their_first_vowels():
    def reading(*texts):
        words = tuple(Found(text, 0, 1, 0.8, False) for text in texts)
        return Reading(np.zeros((48, 9), np.uint8), Transform(), words)

    kept = our_data._preferring_enlarged(
        reading("ب", "مِ", "١٢", "٣٤"), reading("ت", "مَ", "١٢", "٣٥")
    )
    assert [(word.text, word.confidence) for word in kept.words] == [
        ("ت", 0.8),
        ("مِ", 0.8),
        ("١٢", 0.8),
        ("٣٥", 0.5),
    ]
