from persian_ocr.recognise.decode import decode
from persian_ocr.text.lexicon import SHIPPED, WordList


def decoded(*choices, words=SHIPPED):
    """Each argument is one step's choices, in the order of reading."""
    steps = [step for own in choices[::-1] for step in (list(own.items()), [("", 1)])]
    return "".join(sign.text for sign in decode(steps, "fas", words))[::-1]


def sure(text):
    return [{sign: 0.99} for sign in text]


def test_the_language_settles_a_doubt():
    assert decoded(*sure("او "), {"ك": 0.6, "گ": 0.4}, *sure("فت")) == "او گفت"


def test_it_never_overrules_a_sure_sign_or_a_digit():
    assert decoded(*sure("او كفت")) == "او كفت"
    assert decoded(*sure("١٣"), {"٢": 0.55, "٣": 0.45}) == "١٣٢"


def test_a_sign_held_for_two_steps_is_one_and_a_blank_parts_two():
    steps = [[("م", 1)], [("م", 1)], [("", 1)], [("م", 1)]]
    assert [(sign.text, sign.step) for sign in decode(steps, "fas")] == [("م", 1), ("م", 3)]


def test_of_two_words_the_commoner_wins_a_near_tie_but_not_against_a_clear_print():
    assert decoded(*sure("س"), {"ي": 0.7, "ب": 0.3}, *sure("ك شعر")) == "سبك شعر"
    assert decoded(*sure("س"), {"ي": 0.97, "ب": 0.03}, *sure("ك شعر")) == "سيك شعر"


def test_a_users_word_wins_where_the_print_leaves_it_open():
    name = [*sure("آقاي "), {"ك": 0.3, "گ": 0.7}, *sure("رمابي آمد")]
    for shipped in (True, False):
        assert decoded(*name, words=WordList(shipped=shipped)) == "آقاي گرمابي آمد"
        assert decoded(*name, words=WordList(frozenset(["کرمابی"]), shipped)) == "آقاي كرمابي آمد"
    term = [*sure("x"), {"c": 0.7, "e": 0.3}, *sure("pA")]  # decoding runs from the right
    assert decoded(*term, words=WordList(frozenset(["apex"])))[::-1] == "Apex"


def test_with_no_word_list_the_print_alone_decides():
    choices = *sure("او "), {"ك": 0.6, "گ": 0.4}, *sure("فت")
    assert decoded(*choices, words=WordList(shipped=False)) == "او كفت"


def test_the_english_list_settles_a_doubt_and_leaves_a_clear_print():
    def english(*choices):
        return decoded(*choices[::-1])[::-1]

    assert english({"l": 0.6, "I": 0.4}, *sure("nvoice")) == "Invoice"
    assert english(*sure("SE"), {"l": 0.6, "I": 0.4}, *sure("FU")) == "SEIFU"
    assert english({"l": 0.97, "I": 0.03}, *sure("nvoice")) == "lnvoice"


def test_an_unknown_sign_stands_only_where_no_known_one_is_likely():
    for chance, sign in ((0.7, "3"), (0.3, "3"), (0.01, "\ufffd")):
        found = decoded(*sure("بنتيجة "), {"3": chance, "\ufffd": 1 - chance}, *sure(" مقابل"))
        assert found == f"بنتيجة {sign} مقابل"
