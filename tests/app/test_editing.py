"""Proof-reading in a real browser, on made-up pages whose every block is known."""

import re
from dataclasses import replace
from zipfile import ZipFile

import pytest
from playwright.sync_api import expect

from persian_ocr import Role
from tests.app_page import downloaded, draw_round, fields_of, label_of, saved, type_in, word_file
from tests.running_app import App
from tests.stored_jobs import Typist, stored_job


def with_doubts(region, count):
    """In the first word of so many lines."""

    def doubted(line):
        return replace(line, words=(replace(line.words[0], confidence=0.5), *line.words[1:]))

    return replace(region, lines=(*map(doubted, region.lines[:count]), *region.lines[count:]))


def book():
    t = Typist()
    return [
        t.page(
            1,
            t.text(1, Role.HEADING, "؟"),
            t.text(3),
            t.text(2),
            t.text(1, Role.FOOTNOTE, opening="۱- ", top=1250),
        ),
        t.page(2, with_doubts(t.text(2), 1), t.table(2, 2, empty={(1, 1)}), t.text(2)),
        t.page(3),
        t.page(4, with_doubts(t.text(2), 2)),
    ]


PAGES = book()
TEXTS = [[line.text for line in page.lines] for page in PAGES]


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    work, typist = tmp_path_factory.mktemp("work"), Typist()
    jobs = [stored_job(work, PAGES) for _ in range(16)]
    page = typist.page(1, typist.text(2))
    long = stored_job(work, [replace(page, number=n) for n in range(1, 301)])
    with App(work) as app:
        yield app, jobs, long


@pytest.fixture
def app(shared):
    return shared[0]


@pytest.fixture
def job(shared):
    return f"jobs/{shared[1].pop().id}"


@pytest.fixture
def tab(app, job, visit):
    fields_of(tab := visit(f"{app.address}#{job[5:]}"))
    return tab


def press(tab, *keys):
    for key in keys:
        tab.keyboard.press(key)


def on_page(tab, number):
    expect(tab.locator("#jump")).to_have_value(str(number))


def paragraphs(document):
    return [paragraph.text for paragraph in document.paragraphs if paragraph.text]


def test_typing_is_undone_and_redone_but_not_from_the_search_box(tab, app, job):
    fields = fields_of(tab)
    type_in(tab, fields.nth(1), "<b>زرافه ")
    expect(fields.nth(1)).to_have_attribute("data-state", "edited")
    tab.locator("#search").press_sequentially("abc")
    press(tab, "Control+z")
    expect(tab.locator("#search")).not_to_have_value("abc")
    assert paragraphs(word_file(tab))[1].startswith("<b>زرافه ")
    fields.nth(1).click()
    press(tab, "Control+z")
    expect(fields.nth(1)).to_have_text(TEXTS[0][1])
    press(tab, "Control+Shift+z")
    expect(fields.nth(1)).to_contain_text("<b>زرافه")
    tab.locator("#copy").click()
    expect(tab.locator("#notice")).to_have_text("The text is copied.")
    assert tab.evaluate("navigator.clipboard.readText()") == app.text(job)
    fields.nth(1).click()
    press(tab, "Shift+Enter")
    expect(fields.nth(1)).to_have_text(TEXTS[0][1])


def test_every_quick_press_counts_and_a_reload_keeps_the_place(tab, app, job):
    held = []
    tab.route("**/pages/4/view", lambda route: held.append(route))
    count = len(TEXTS[0]) + len(TEXTS[1])
    press(tab, *["Enter"] * (1 + count + 1))  # into the first line, and on past the empty page
    tab.keyboard.type("ab ")
    for route in held:
        route.continue_()
    tab.unroute("**/pages/4/view")
    expect(fields_of(tab).last).to_have_text(f"ab {TEXTS[3][1]}")
    saved(tab)
    assert [page["checked"] for page in app.ask("GET", job)["pages"]] == [
        len(TEXTS[0]),
        len(TEXTS[1]),
        0,
        1,
    ]
    tab.reload()
    expect(fields_of(tab).last).to_be_focused()
    tab.keyboard.type("c ")
    expect(fields_of(tab).last).to_have_text(f"ab c {TEXTS[3][1]}")


def test_pages_by_doubt_come_once_each_in_that_order(tab):
    tab.get_by_label("Most doubtful first").check()
    on_page(tab, 4)
    press(tab, "d", "Enter", "Enter")  # page 4 now has no doubts, and is not sorted anew
    on_page(tab, 2)
    expect(tab.locator("#rank")).to_have_text("(2 of 4)")
    press(tab, "Tab")
    assert tab.evaluate("getSelection().toString()") == TEXTS[1][0].split()[0]
    press(tab, "Tab")
    expect(tab.locator("#notice")).to_contain_text("no doubtful word")
    tab.reload()
    expect(tab.locator("#rank")).to_have_text("(2 of 4)")
    press(tab, *["Enter"] * len(TEXTS[1]))
    on_page(tab, 1)
    press(tab, *["Enter"] * len(TEXTS[0]))
    expect(tab.locator("#notice")).to_have_text("That is the last line.")
    expect(tab.locator("#counts")).to_contain_text(f"checked: {sum(map(len, TEXTS))}")


def test_replacing_has_a_preview_keeps_lines_checked_and_keeps_search_fresh(tab, app, job):
    word = TEXTS[0][0].split()[0]
    press(tab, "Enter", "Enter")
    tab.locator("#search").fill(word)
    expect(tab.locator("#found")).to_have_text("1 of 1")
    press(tab, "Control+h")
    tab.locator("#new").fill("\\1زرافه")
    expect(tab.locator("#samples ins")).to_have_text("\\1زرافه")
    expect(tab.locator("#matches")).to_have_text("Found: 1.")
    assert word in app.text(job)
    tab.locator("#replace-all").click()
    expect(fields_of(tab).first).to_contain_text("\\1زرافه")
    expect(fields_of(tab).first).to_have_attribute("data-state", "checked")
    expect(tab.locator("#found")).to_have_text("0 of 0")
    tab.locator("#undo").click()
    expect(tab.locator("#found")).to_contain_text("of 1")


def test_a_role_is_in_the_label_the_view_and_word(tab):
    fields = fields_of(tab)
    for n, role, name in (
        (0, "heading 3", "Heading, level 3"),
        (1, "header", "Running head"),
        (4, "footnote", "Footnote"),
    ):
        fields.nth(n).click()
        tab.locator("#role").select_option(role)
        expect(label_of(fields.nth(n))).to_have_text(name)
    for field in fields.all():
        label, picture = label_of(field).bounding_box(), field.locator("..").bounding_box()
        assert label["y"] + label["height"] <= picture["y"]
    tab.locator("#show-document").click()
    expect(tab.locator("#document .header")).to_contain_text(TEXTS[0][1])
    expect(tab.locator("#document .notes")).to_contain_text(TEXTS[0][4])
    expect(tab.locator("#document").get_by_role("heading", level=3)).to_contain_text(TEXTS[0][0])
    document = word_file(tab)
    assert document.paragraphs[0].style.name == "Heading 3"
    assert TEXTS[0][1] in document.sections[0].header.paragraphs[0].text
    assert TEXTS[0][4] in ZipFile(downloaded(tab, "docx")).read("word/footnotes.xml").decode()


def test_a_join_runs_over_a_page_and_its_note_or_says_why_not(tab):
    fields_of(tab).first.click()
    press(tab, "Alt+j")
    expect(tab.locator("#notice")).to_have_text("Not joined: nothing comes before it.")
    press(tab, "PageDown")
    on_page(tab, 2)
    fields_of(tab).first.click()
    press(tab, "Home", "Alt+j")
    expect(label_of(fields_of(tab).first)).to_have_text("Paragraph, joined to the one before")
    tab.keyboard.type("ab ")
    expect(fields_of(tab).first).to_have_text(f"ab {TEXTS[1][0]}")
    assert f"{TEXTS[0][5]} ab {TEXTS[1][0]}" in paragraphs(word_file(tab))[2]
    assert TEXTS[0][6][3:] in ZipFile(downloaded(tab, "docx")).read("word/footnotes.xml").decode()
    fields_of(tab).last.click()
    press(tab, "Alt+j")  # over the table
    expect(label_of(fields_of(tab).last)).to_contain_text("joined")
    assert TEXTS[1][-1] in paragraphs(word_file(tab))[2]
    tab.locator("#jump").fill("۴")
    press(tab, "Enter")
    expect(fields_of(tab).first).to_have_text(TEXTS[3][0])
    fields_of(tab).first.click()
    press(tab, "Alt+j")
    expect(tab.locator("#notice")).to_contain_text("Not joined")


def test_structure_is_mended_by_quick_keys_alone(tab, app, job):
    before = app.text(job)
    press(tab, "Enter", "ArrowDown", "ArrowDown", "Alt+s", "Alt+ArrowUp", "Alt+ArrowUp")
    expect(fields_of(tab).first).to_have_text(TEXTS[0][2])
    expect(fields_of(tab).first).to_be_focused()
    assert paragraphs(word_file(tab))[0] == " ".join(TEXTS[0][2:4])
    fields_of(tab).first.click()
    press(tab, "Alt+ArrowDown", "Alt+ArrowDown", "Alt+j")
    expect(tab.locator("#lines section")).to_have_count(4)
    saved(tab)
    assert app.text(job) == before


def test_no_control_needs_a_mouse(tab):
    press(tab, "n")
    on_page(tab, 2)
    tab.locator("#lines td .field").first.click()  # in a cell, every tool is enabled
    press(tab, "Escape")
    expect(tab.locator("#lines")).to_be_focused()
    reached = set()
    for _ in range(45):
        press(tab, "Shift+Tab")
        reached.add(
            tab.evaluate("document.activeElement.id || document.activeElement.parentNode.id")
        )
    ids = "[...document.querySelectorAll('button, input, select, details')].filter((n) => n.id && n.checkVisibility())"
    assert set(tab.evaluate(f"{ids}.map((node) => node.id)")) | {"list"} <= reached


def test_a_table_is_typed_in_and_reshaped(tab):
    press(tab, "n")
    on_page(tab, 2)
    cells = tab.locator("#lines td")
    cells.last.locator(".field").click()
    tab.keyboard.type("12")
    for item in ("Add a row below", "Add a column on the right"):
        tab.locator("#grid summary").click()
        tab.get_by_role("button", name=item).click()
    expect(cells).to_have_count(9)
    cells.nth(6).locator(".field").click()
    tab.keyboard.insert_text("جمع")
    press(
        tab, "Alt+g", "ArrowUp", "ArrowUp", "ArrowUp", "Enter"
    )  # merges it with the cell on its left
    expect(cells).to_have_count(8)
    a, b, c = TEXTS[1][2:5]
    rows = [[cell.text for cell in row.cells] for row in word_file(tab).tables[0].rows]
    assert rows == [[a, "", b], [c, "", "12"], ["جمع", "جمع", ""]]


def test_a_drawn_table_and_a_drawn_picture_are_in_their_places_in_word(tab):
    lines = tab.locator("polygon.line")
    draw_round(tab, "table", tab.locator("polygon.block").nth(2).bounding_box())
    expect(tab.locator("#lines table")).to_have_count(1)
    draw_round(tab, "picture", lines.nth(2).bounding_box())
    expect(tab.locator("#lines figure")).to_have_count(1)
    body = word_file(tab).element.body
    kinds = [
        "picture" if node.xpath(".//w:drawing") else re.sub(".*}", "", node.tag) for node in body
    ]
    assert kinds[:5] == ["p", "p", "picture", "p", "tbl"]
    tab.locator("#show-document").click()
    expect(tab.locator("#document img")).to_have_js_property("complete", True)
    assert tab.locator("#document img").evaluate("(image) => image.naturalWidth") > 700


def test_a_long_book_fetches_only_the_page_in_view_and_its_neighbours(app, shared, visit):
    tab, fetched = visit(app.address), set()
    tab.on("request", lambda own: fetched.update(re.findall(r"pages/(\d+)", own.url)))
    tab.goto(f"{app.address}#{shared[2].id}/150")
    expect(label_of(fields_of(tab).first)).to_have_text("Paragraph")
    tab.locator("#show-document").click()
    expect(tab.locator("#document article")).to_be_visible()
    assert fetched == {"149", "150", "151"}


def test_it_fits_a_phone_follows_the_dark_theme_and_speaks_an_arabic_browsers_language(
    app, job, visit
):
    phone = {"viewport": {"width": 360, "height": 740}, "color_scheme": "dark", "locale": "ar-EG"}
    tab = visit(f"{app.address}#{job[5:]}/2", language=None, **phone)
    expect(tab.locator(".doubtful")).to_have_attribute("title", "الثقة ٥٠٪")
    expect(tab.locator("#undo")).to_have_attribute("title", "تراجع (Ctrl+Z)")
    for _ in range(2):
        assert tab.evaluate("document.documentElement.scrollWidth") == 360
        ground = tab.evaluate("getComputedStyle(document.body).backgroundColor")
        assert max(map(int, re.findall(r"\d+", ground))) < 60
        tab.locator("#home").click()
    for name, words, way in (("فارسی", "انتخاب فایل", "rtl"), ("English", "Choose files", "ltr")):
        tab.get_by_role("button", name=name).click()
        tab.reload()
        expect(tab.locator("#choose-files")).to_have_text(words)
        expect(tab.locator("html")).to_have_attribute("dir", way)
