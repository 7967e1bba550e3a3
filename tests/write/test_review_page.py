"""In a real browser."""

import json
import shutil
from dataclasses import replace

import pytest
from PIL import Image
from playwright.sync_api import expect

from persian_ocr import convert
from persian_ocr.learn.sources import labelled
from persian_ocr.lines.framing import NASKH
from persian_ocr.recognise.model import open_model
from persian_ocr.recognise.our_data import read_pictures
from persian_ocr.text.spelling import coded
from persian_ocr.write.review.page import pictures, review_page, work_on
from tests.support import error, line, pdf_text, run


@pytest.fixture(scope="module")
def review(mixed, scan, tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    shutil.copy(mixed[0], folder / "1.png")
    shutil.copy(scan, folder / "2.png")
    convert(folder, path := tmp_path_factory.mktemp("review") / "out.html")
    return path


@pytest.fixture
def tab(browser, review):
    context = browser.new_context(viewport={"width": 1280, "height": 800})
    tab, faults = context.new_page(), []
    tab.on("pageerror", lambda error: faults.append(error))
    tab.on(
        "request",
        lambda request: request.url.startswith(("file:", "data:")) or faults.append(request.url),
    )
    tab.goto(review.as_uri())
    yield tab
    context.close()
    assert faults == []


def test_the_text_has_real_structure(tab):
    for selector in ("h2", "table td", ".verse p", "figure img", "polygon.picture"):
        expect(tab.locator(selector).first).to_be_visible()
    expect(tab.locator("article").first).to_have_css("direction", "rtl")


def test_pointing_marks_both_sides(tab):
    for kind in ("polygon", "span"):
        tab.locator(f"{kind}.line").nth(2).hover()
        assert [node.get_attribute("data-line") for node in tab.locator(".marked").all()] == [
            "2",
            "2",
        ]


def test_the_keyboard_turns_zooms_and_searches(tab, page):
    width = tab.locator("svg").first.bounding_box()["width"]
    tab.keyboard.press("+")
    assert tab.locator("svg").first.bounding_box()["width"] == pytest.approx(1.25 * width, rel=0.03)
    tab.keyboard.press("n")
    expect(tab.locator("#position")).to_have_text("2 / 2")
    tab.keyboard.press("p")
    tab.keyboard.press("/")
    first, second, *_ = page.lines
    tab.keyboard.type(
        f"{first.words[-1].text} {second.words[0].text}".replace("ی", "ي").replace("ک", "ك")
    )
    tab.keyboard.press("Shift+Enter")
    expect(tab.locator("section").nth(1).locator("span.current")).to_have_count(2)
    expect(tab.locator("#position")).to_have_text("2 / 2")


def test_it_fits_a_phone(tab):
    tab.set_viewport_size({"width": 375, "height": 700})
    scan, text = (tab.locator(selector).first.bounding_box() for selector in (".scan", "article"))
    assert (
        tab.evaluate("document.documentElement.scrollWidth"),
        scan["y"] + scan["height"] <= text["y"] + 1,
    ) == (375, True)


def test_text_and_names_stay_text(tab, scan, page, tmp_path):
    markup = "</title></span><script>document.title='ran'</script>"
    odd = line(0, 0, 500, 40, markup)
    odd = replace(odd, words=(replace(odd.words[0], confidence=0.2),))
    own = replace(page, regions=(replace(page.regions[0], lines=(odd,)),))
    (tmp_path / "odd.html").write_bytes(
        b"".join(
            review_page(
                markup,
                [(own, dict(pictures(own, Image.open(scan)), keys=b"a", work=work_on({}, [])))],
            )
        )
    )
    tab.goto((tmp_path / "odd.html").as_uri())
    assert tab.title() == tab.locator(".doubtful").text_content() == markup


def test_each_picture_stands_right_above_its_text(tab):
    expect(tab.locator("canvas").first).to_be_visible()
    row = tab.locator("p .row").first
    picture, text = (row.locator(kind).bounding_box() for kind in ("canvas", ".line"))
    assert picture["y"] + picture["height"] == pytest.approx(text["y"], abs=3)
    assert picture["x"] + picture["width"] == pytest.approx(text["x"] + text["width"], abs=12)


def test_keys_work_on_a_persian_layout(tab):
    keyboard = tab.context.new_cdp_session(tab)
    keyboard.send("Input.dispatchKeyEvent", {"type": "keyDown", "key": "د", "code": "KeyN"})
    expect(tab.locator("#position")).to_have_text("2 / 2")


def test_tab_selects_each_doubtful_word(tab):
    tab.evaluate("""import("review/sheet").then(({ pages, linesOn }) => {
        document.querySelectorAll(".doubtful").forEach((word) => word.className = "");
        for (const [page, word] of [[0, "یک"], [1, "دو"]])
            linesOn(pages[page])[1].innerHTML += ` <span class=doubtful>${word}</span>` })""")
    selected = []
    for key in ("d", "Tab", "Shift+Tab"):
        tab.keyboard.press(key)
        selected.append(tab.evaluate("getSelection().toString()"))
    assert selected == ["یک", "دو", "یک"]


def test_work_outlives_the_tab_and_goes_into_every_format(tab, review, scan, page, tmp_path):
    first, second, third, *_ = (own.text for own in page.lines)
    for key in ("n", "Enter", "Enter", "Control+a"):
        tab.keyboard.press(key)
    tab.keyboard.type(typed := second.replace(second.split()[1], "واژهٔ <تازه>", 1))
    for key in ("ArrowDown", "x", "Shift+Enter"):
        tab.keyboard.press(key)
    again = tab.context.new_page()
    tab.close()
    again.goto(review.as_uri())
    expect(again.locator("#done")).to_have_text("1 done, 1 edited")
    assert again.locator("section").nth(1).locator("span.line").all_text_contents()[:3] == [
        first,
        typed,
        third,
    ]
    with again.expect_download() as download:
        again.keyboard.press("Control+s")
    download.value.save_as(saved := tmp_path / "saved.json")
    assert json.loads(saved.read_text())["format"] == 2
    assert [own.text for own in labelled(saved, [NASKH])] == [first]

    formats = [word for kind in ("txt", "pdf", "html") for word in ("--format", kind)]
    result = run(scan, tmp_path / "out.txt", *formats, "--corrections", saved)
    assert (result.returncode, result.stderr) == (0, "")
    assert (tmp_path / "out.txt").read_text().splitlines()[:3] == [first, typed, third]
    assert "تازه" in pdf_text(tmp_path / "out.pdf")
    for state in ("right", "edited"):
        assert (tmp_path / "out.html").read_text().count(f'class="line {state}"') == 1


def test_work_that_release_0_2_left_in_the_browser_opens(tab):
    tab.evaluate("""import("review/sheet").then(({ pages, placeOf, linesOn }) =>
        localStorage.setItem(`persian-ocr:1:${pages[0].dataset.keys.split(" ")[0]}`,
        JSON.stringify([{ ...placeOf(linesOn(pages[0])[0]), text: "کهنه" }])))""")
    tab.reload()
    expect(tab.locator("span.right")).to_have_text("کهنه")


def test_a_saved_file_alone_gives_lines_to_learn_from(tab, page, tmp_path):
    for key in ("n", "Enter", "Enter", "Enter"):
        tab.keyboard.press(key)
    with tab.expect_download() as download:
        tab.click("#save")
    download.value.save_as(saved := tmp_path / "saved.json")
    lines = list(labelled(saved, [NASKH]))
    read = read_pictures(open_model(None), "packed", [own.pictures[0] for own in lines])
    assert {own.text for own in lines} == set(page.text.splitlines()[:2])
    for own, words in zip(lines, read, strict=True):
        assert error(own.text, coded(" ".join(word.text for word in words)[::-1], "fas")) < 0.1
