import math
from random import Random

import pytest

from persian_ocr.text import letters


@pytest.mark.parametrize("language", letters.LANGUAGES)
@pytest.mark.parametrize("seed", range(5))
def test_the_next_signs_probabilities_sum_to_one(language, seed):
    model, context = letters.model(language), letters.START
    for code in letters.encoded("".join(Random(seed).choices("الم کتاب در", k=seed + 2))):
        context = model.step(context, code)[1]
    total = sum(math.exp(-model.step(context, code)[0]) for code in range(1, 2**letters.BITS))
    assert total == pytest.approx(1, abs=0.08)


def test_it_prefers_words_but_no_number():
    cost = letters.model("fas").cost
    assert cost("او گفت که") < cost("او کفت گه")
    assert cost("سال ۱۳۵۷ بود") == cost("سال ۹۰۰۲ بود")
