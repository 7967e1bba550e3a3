import pytest

from persian_ocr.text.sections import section_numbers

TITLE = "عنوان"[::-1]


@pytest.mark.parametrize("drawn", [["2-4-1", "2-4-2", "2-5"], ["1-4-2", "2-4-2", "5-2"]])
def test_the_part_that_counts_up_is_stored_last(drawn):
    found = section_numbers([[number, TITLE] for number in drawn])
    assert [stored for _, stored in found.values()] == ["2-4-1", "2-4-2", "2-5"]


@pytest.mark.parametrize("drawn", [["3-1"], ["1.2", "2.2", "3.2"], ["12-04-1399", "13-04-1399"]])
def test_a_lone_number_fractions_and_dates_are_left_alone(drawn):
    assert section_numbers([[number, TITLE] for number in drawn]) == {}
