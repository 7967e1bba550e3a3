import cv2
import numpy as np
from PIL import Image

from persian_ocr import read
from tests.support import printed

ROWS = ("با سپاس از همکاری شما", "مدیر روابط عمومی کارخانه", "دهم مرداد ۱۳۹۸")


def test_a_signature_whose_edges_have_lost_their_colour_leaves_no_vowel_marks():
    page = np.array(printed(*ROWS, face="NotoSansArabic-Regular", size=40).convert("RGB"))
    x, y = (int(np.mean(values)) for values in np.nonzero(page[..., 0] < 128)[::-1])
    for colour, width in (((140, 140, 150), 5), ((25, 45, 160), 3)):
        cv2.ellipse(page, ((x, y), (330, 150), -25), colour, width)
    assert read(Image.fromarray(page)).text.split() == " ".join(ROWS).split()
