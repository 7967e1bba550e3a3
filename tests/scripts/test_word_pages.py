"""A Word file, typeset anew for training, must come back with the structure that it was given."""

import docx

from scripts.pages.fonts import SYSTEM
from scripts.training.models.structure.tags import tagged_blocks
from scripts.training.models.structure.word import typeset

SENTENCE = "کتابخانهٔ شهر در کنار رودخانه ساخته شده است و هر روز صبح درهای آن به روی مردم باز"


def test_the_tags_give_each_block_its_role_and_each_cell_its_row(tmp_path):
    document = docx.Document()
    document.add_heading("فصل نخست", 1)
    document.add_paragraph(SENTENCE)  # broken by hand, in the middle of its sentence
    document.add_paragraph("می‌شود.")
    for item in ("یکم", "دوم"):
        document.add_paragraph(item, "List Number")
    for cell, text in zip(document.add_table(2, 2)._cells, "ابجد", strict=True):
        cell.text = text
    document.save(tmp_path / "source.docx")

    typeset({"set": tmp_path / "source.docx"}, SYSTEM, tmp_path)
    [page] = tagged_blocks(tmp_path / "set.pdf")
    body = [block for block in page if block["role"] != "running"]
    assert [block["role"] for block in body] == ["heading", "paragraph", "item", "item"] + [
        "cell"
    ] * 4
    rows = [block["row"] for block in body[4:]]
    assert rows[0] == rows[1] != rows[2] == rows[3]
    tops = [block["boxes"][0][1] for block in body[:5]]
    assert tops == sorted(tops)
