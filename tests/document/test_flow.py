import io
import re
from collections import Counter
from dataclasses import replace
from random import Random

import docx
import pytest
from markdown_it import MarkdownIt

from persian_ocr import Cell, Kind, Page, Region, Role, to_text
from persian_ocr.document.flow import Flow
from persian_ocr.document.model import Missing, PageStart, Paragraph, Style, Table, notes_of
from persian_ocr.write.epub import write_epub
from persian_ocr.write.figures import About
from persian_ocr.write.markdown import markdown
from persian_ocr.write.word.document import write_docx
from tests.document.pages import FULL, flow, text
from tests.support import line, outline


def texts(blocks):
    return [" ".join(block.text.split()) for block in blocks if isinstance(block, Paragraph)]


def test_a_paragraph_runs_on_past_the_head_and_the_page_number():
    head, number = text(20, "نام کتاب", role=Role.HEADER), text(1300, "۱۲", role=Role.PAGE_NUMBER)
    book = flow([text(200, FULL, FULL), number], [head, text(200, "پایان.", short=500)])
    _, paragraph = book.blocks(headers=True)
    assert texts(book) == [paragraph.text, "نام کتاب"]  # as it does not recur
    assert paragraph.text == f"{FULL} {FULL} پایان."
    assert PageStart(2, "") in paragraph.content


@pytest.mark.parametrize(("short", "indent"), [(400, 0), (0, 50)])
def test_a_short_line_or_an_indent_ends_it(short, indent):
    pages = [text(200, FULL, FULL, FULL, short=short)], [text(200, FULL, FULL, indent=indent)]
    assert len(texts(flow(*pages))) == 2


def test_nothing_runs_on_over_a_failed_page():
    blocks = list(flow([text(200, FULL, FULL)], None, [text(200, FULL, FULL)]))
    assert Missing(2) in blocks and len(texts(blocks)) == 2


def test_headings_get_levels_across_the_book():
    def page(size):
        return [text(300, "عنوان", role=Role.HEADING, size=size), text(400, *[FULL] * 6, short=300)]

    blocks = flow(page(40), page(60), page(41), page(58))
    assert [b.level for b in blocks if isinstance(b, Paragraph) and b.level] == [2, 1, 2, 1]


def test_a_title_page_uses_up_no_levels():
    def page(size):
        return [text(300, "عنوان", role=Role.HEADING, size=size), text(400, *[FULL] * 6, short=300)]

    title = [text(300 * n, "نام", role=Role.HEADING, size=60 + 30 * n) for n in (1, 2)]
    blocks = flow(title, page(60), page(40), page(40))
    assert [b.level for b in blocks if isinstance(b, Paragraph) and b.level] == [1, 1, 1, 2, 2]


def test_a_hanging_line_belongs_to_its_list_item():
    item, rest = text(200, "• " + FULL, short=200), text(250, "و هفت.", indent=40, short=500)
    assert texts(flow([text(50, FULL, FULL + "."), item, rest]))[-1].endswith("شش و هفت.")


def test_a_head_is_known_by_recurring_and_a_long_line_by_not():
    pages = [[text(30, "تاریخ بیهقی"), text(200, FULL, FULL + ".", short=300)] for _ in range(3)]
    pages[2].append(text(1300, f"{FULL} {FULL}", role=Role.FOOTER, size=20))
    found = texts(flow(*pages))
    assert "تاریخ بیهقی" not in " ".join(found) and found[-1] == f"{FULL} {FULL}"


def test_notes_are_tied_carried_on_or_kept():
    body = text(200, "سخن(۱) او در ۲ روز", "و گفتار۳، تمام.", short=300)
    notes = text(1100, "(۱) نخست.", "(۲) بی‌نشان.", "(۳) سوم که", role=Role.FOOTNOTE)
    blocks = list(flow([body, notes], [text(1100, "دنباله دارد.", role=Role.FOOTNOTE)]))
    assert [note.text for b in blocks for note in notes_of(b)] == [
        "نخست.",
        "سوم که دنباله دارد.",
        "بی‌نشان.",
    ]
    assert texts(blocks) == ["سخن او در ۲ روز و گفتار، تمام."]


@pytest.mark.parametrize(
    ("printed", "kept"),
    [("median۶", "median"), ("Expert System 6", "Expert System"), ("Windows 7", "Windows 7")],
)
def test_a_gloss_does_not_repeat_its_number_and_keeps_any_other(printed, kept):
    [row] = (body := text(200, "میانه۶ را بیابید.", short=300)).lines
    row = replace(row, words=(replace(row.words[0], raised="۶"), *row.words[1:]))
    _, block = flow([replace(body, lines=(row,)), text(1100, printed, role=Role.FOOTNOTE)])
    assert [note.text for note in notes_of(block)] == [kept]


def test_lists_are_cut_at_their_markers():
    blocks = flow([text(200, "چنین است:", "۱- یک دو", "سه چهار", "۲- پنج", "• شش")])
    items = [(b.marker, b.text) for b in blocks if getattr(b, "style", None) is Style.ITEM]
    assert items == [("۱-", "یک دو سه چهار"), ("۲-", "پنج"), ("•", "شش")]


def test_a_couplet_stays_side_by_side():
    verse = text(200, "الف", "ب", role=Role.VERSE)
    verse = replace(verse, lines=(verse.lines[0], replace(verse.lines[1], continues_row=True)))
    _, table = flow([verse])
    assert isinstance(table, Table) and [c.paragraph.text for c in table.rows[0]] == ["الف", "ب"]


@pytest.mark.parametrize(
    "words",
    [
        "# الف",
        "*الف* _ب_",
        "<b>الف</b> &amp;",
        "[الف](ب) ![x](y)",
        "+ a | b",
        "`a` \\ ~~b~~",
        "===",
    ],
)
def test_recognised_signs_stay_text_in_markdown(words):
    cell = Cell(outline=outline(0, 0, 9, 9), row=0, column=0, lines=text(500, words).lines)
    table = Region(outline=cell.outline, kind=Kind.TABLE, cells=(cell,))
    source = b"".join(markdown(flow([text(200, words), table]), str)).decode()
    tokens = MarkdownIt().enable(["table", "strikethrough"]).parse(source)
    inline = [[(c.type, c.content) for c in t.children] for t in tokens if t.type == "inline"]
    assert inline == [[("text", words)]] * 2


def random_page(rng):
    signs = ["کتاب", "سخن.", "word", "۱", "(۲)", "۱-", "•", "*", "خط۱", "=", "-", "<&>"]
    regions = []
    for n in range(rng.randrange(6)):
        rows = [" ".join(rng.choices(signs, k=rng.randrange(5))) for _ in range(rng.randint(1, 4))]
        role = rng.choice(
            [Role.PARAGRAPH] * 3 + [Role.VERSE, Role.HEADING, Role.CAPTION, Role.FOOTNOTE]
        )
        own = text(
            250 + 150 * n, *rows, role=role, short=rng.choice((0, 300)), size=rng.randint(25, 40)
        )
        lines = tuple(replace(one, continues_row=rng.random() < 0.2) for one in own.lines)
        picture = Region(outline=own.outline, kind=Kind.PICTURE)
        regions.append(picture if rng.random() < 0.15 else replace(own, lines=lines))
    return Page(width=1000, height=1400, regions=tuple(regions), language="fas")


@pytest.mark.parametrize("seed", range(25))
def test_no_word_is_lost_in_any_format(seed):
    def words(source):
        return Counter(re.findall("کتاب|سخن|word|خط", source))

    rng = Random(seed)
    pages = [replace(random_page(rng), number=n) for n in range(1, 9)]
    book, wanted = Flow([(page.number, page) for page in pages].copy), words(to_text(pages))
    assert words(to_text(pages, reflow=True)) == wanted
    assert words(MarkdownIt().render(b"".join(markdown(book, lambda _: None)).decode())) == wanted
    write_epub(io.BytesIO(), book, About("a", 0), lambda *_: None)
    write_docx(file := io.BytesIO(), book, About("a", 0), lambda *_: None)
    parts = docx.Document(file).part.package.iter_parts()
    own = [part.blob.decode() for part in parts if re.search("document|footnotes", part.partname)]
    assert words(re.sub("<[^>]*>", "", "".join(own))) == wanted


def test_a_nested_list_is_a_real_one_in_word():
    items = [("۱- یک", 0), ("الف) دو", 60), ("ب) سه", 60), ("۲- چهار", 0)]
    regions = [
        text(200 + 60 * n, words, role=Role.LIST_ITEM, indent=indent, short=400)
        for n, (words, indent) in enumerate(items)
    ]
    write_docx(
        file := io.BytesIO(),
        flow([text(50, FULL, FULL + "."), *regions]),
        About("a", 0),
        lambda *_: None,
    )
    found = [
        (p.text, p._p.xpath("w:pPr/w:numPr/w:ilvl/@w:val")) for p in docx.Document(file).paragraphs
    ]
    assert found[1:] == [("یک", ["0"]), ("دو", ["1"]), ("سه", ["1"]), ("چهار", ["0"])]


def test_on_a_lone_page_only_its_number_is_left_out():
    page = [
        text(20, "تاریخ: ۱۴۰۲/۵/۱", role=Role.HEADER),
        text(200, FULL, FULL + "."),
        text(1250, "نشانی: تهران", role=Role.FOOTER),
        text(1320, "۷", role=Role.PAGE_NUMBER),
    ]
    assert texts(flow(page)) == ["تاریخ: ۱۴۰۲/۵/۱", f"{FULL} {FULL}.", "نشانی: تهران"]


@pytest.mark.parametrize(
    ("first", "second", "whole"),
    [
        ("our agri-", "cultural land", "our agricultural land"),
        ("the environ-", "mental cost", "the environmental cost"),
        ("a long-", "term plan", "a long-term plan"),
        ("the Anglo-", "Persian war", "the Anglo-Persian war"),
        ("see a.org/infor-", "mation now", "see a.org/infor-mation now"),
        ("pages 12 -", "and more", "pages 12 - and more"),
    ],
)
def test_a_word_that_is_broken_at_a_lines_end_is_whole_again(first, second, whole):
    assert texts(flow([text(200, first, second)])) == [whole]


def ragged(*lefts):
    lines = tuple(
        replace(line(left, 200 + 50 * n, 900, 230 + 50 * n, FULL), type_size=30)
        for n, left in enumerate(lefts)
    )
    return replace(text(200, *[FULL] * len(lefts)), lines=lines)


@pytest.mark.parametrize(
    ("lefts", "breaks"),
    [
        ((600, 100, 450, 700), 3),  # an address
        ((100, 130, 110, 600), 0),  # ragged prose
        ((400, 400, 400, 100, 100), 0),  # beside a picture
    ],
)
def test_lines_that_were_ended_early_stay_lines(lefts, breaks):
    book = flow([ragged(*lefts)])
    assert [b.text.count("\n") for b in book if isinstance(b, Paragraph)] == [breaks]
    assert MarkdownIt().render(b"".join(markdown(book, str)).decode()).count("<br") == breaks


@pytest.mark.parametrize(
    ("lefts", "breaks"),
    [
        ((700, 680), 1),  # a signature block
        ((690, 660, 720), 2),  # a letter's number, date and enclosures
        ((650, 650, 650, 800), 0),  # justified prose in a narrow box
        ((690, 660, 720, 680, 650, 700, 750), 0),  # ragged prose in one
    ],
)
def test_a_few_short_lines_on_a_wide_page_stay_lines(lefts, breaks):
    blocks = [b for b in flow([ragged(*lefts), text(900, FULL, FULL)]) if isinstance(b, Paragraph)]
    assert blocks[0].text.count("\n") == breaks


def test_a_plain_line_that_is_numbered_like_the_headings_is_one():
    rows = [
        "۱-۱- هدف",
        "۱-۲- دامنه",
        "۱-۳- تعاریف پایه",
        "۱-۴- این بند جمله است.",
        "۱-۵- روش کار ۱۲",
        "۲.۵ درصد",
        "۳- مورد سوم",
    ]

    def headings(known):
        roles = [Role.HEADING] * known + [Role.PARAGRAPH] * len(rows)
        regions = [text(300 + 90 * n, row, role=roles[n], short=400) for n, row in enumerate(rows)]
        return [heading.text for _, heading in flow(regions).headings()]

    assert headings(2) == rows[:3] and headings(1) == rows[:1]
