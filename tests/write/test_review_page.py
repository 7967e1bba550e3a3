"""In a real browser."""

import shutil
from dataclasses import replace

import pytest
from PIL import Image
from playwright.sync_api import expect, sync_playwright

from persian_ocr import convert
from persian_ocr.write.review_page import pictures, review_page
from tests.support import line


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        program = shutil.which("chromium") or shutil.which("chromium-browser")
        assert program, "install chromium"
        yield playwright.chromium.launch(
            executable_path=program,
            args=["--disable-background-networking", "--disable-component-update"],
        )


@pytest.fixture(scope="module")
def review(mixed, scan, tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    shutil.copy(mixed[0], folder / "1.png")
    shutil.copy(scan, folder / "2.png")
    convert(folder, path := tmp_path_factory.mktemp("review") / "out.html")
    return path


@pytest.fixture
def tab(browser, review):
    tab, faults = browser.new_page(viewport={"width": 1280, "height": 800}), []
    tab.on("pageerror", lambda error: faults.append(error))
    tab.on("request", lambda request: request.url.endswith(".html") or faults.append(request.url))
    tab.goto(review.as_uri())
    yield tab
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
        b"".join(review_page(markup, [(own, dict(pictures(own, Image.open(scan))))]))
    )
    tab.goto((tmp_path / "odd.html").as_uri())
    assert tab.title() == tab.locator(".doubtful").text_content() == markup
