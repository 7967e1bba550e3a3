"""The app's page, in a real browser."""

import base64
import json
import shutil
from importlib.util import find_spec

import docx
import pytest
from playwright.sync_api import expect

from tests.running_app import App

expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def app(tmp_path_factory):
    with App(tmp_path_factory.mktemp("work")) as app:
        yield app


@pytest.fixture
def tab(browser, app):
    context = browser.new_context(
        viewport={"width": 1366, "height": 768}, permissions=["clipboard-read", "clipboard-write"]
    )
    tab, faults = context.new_page(), []
    tab.on("pageerror", lambda error: faults.append(error))
    tab.on("request", lambda own: own.url.startswith(app.address) or faults.append(own.url))
    tab.goto(app.address)
    yield tab
    context.close()
    assert faults == []


def opened(tab, *paths):
    tab.locator("#files").set_input_files(paths)
    expect(tab.locator("section:visible canvas").first).to_be_visible()
    return tab.locator("section:visible span.line"), "jobs/" + tab.url.partition("#")[2]


def fetched(tab, kind):
    tab.locator("#downloads summary").click()
    with tab.expect_download() as download:
        tab.locator(f"#{kind}").click()
    return download.value.path()


def drag_round(tab, polygon):
    box = polygon.bounding_box()
    tab.mouse.move(box["x"] - 2, box["y"] - 1)
    tab.mouse.down()
    tab.mouse.move(box["x"] + box["width"] + 2, box["y"] + box["height"] + 1)
    tab.mouse.up()


def test_it_speaks_three_languages_and_remembers_which(tab):
    expect(tab.locator("html")).to_have_attribute("dir", "rtl")
    expect(tab.locator("#choose-files")).to_have_text("انتخاب فایل")
    assert tab.evaluate(
        "Object.values(WORDS).every((own) => own.length === 3 && own.every(Boolean))"
    )
    for name, words, way in (
        ("العربية", "اختيار ملفات", "rtl"),
        ("English", "Choose files", "ltr"),
    ):
        tab.get_by_role("button", name=name).click()
        tab.reload()
        expect(tab.locator("#choose-files")).to_have_text(words)
        expect(tab.locator("html")).to_have_attribute("dir", way)


def test_from_a_scan_to_a_corrected_word_file(tab, app, scan):
    lines, job = opened(tab, scan)
    lines.first.click()
    tab.keyboard.press("Home")
    tab.keyboard.type("<b>زرافه ")
    expect(lines.first).to_have_class("line marked edited")
    tab.keyboard.press("ArrowDown")
    tab.keyboard.press("Enter")
    assert docx.Document(fetched(tab, "docx").open("rb")).paragraphs[0].text.startswith("<b>زرافه ")
    saved = json.loads(fetched(tab, "corrections").read_bytes())["pages"][0]["lines"]
    assert [(own["checked"], "picture" in own) for own in saved] == [(False, False), (True, True)]
    tab.reload()
    expect(tab.locator("span.edited")).to_contain_text("<b>زرافه")
    expect(tab.locator("span.right")).to_have_count(1)
    tab.locator("#copy").click()
    expect(tab.locator("#notice")).to_be_visible()
    assert tab.evaluate("navigator.clipboard.readText()") == app.text(job)
    lines.first.click()
    tab.keyboard.press("Shift+Enter")
    expect(lines.first).not_to_contain_text("زرافه")
    tab.keyboard.press("Control+z")
    expect(lines.first).to_contain_text("زرافه")


def test_structure_is_mended_by_keyboard_and_undone(tab, app, scan):
    lines, job = opened(tab, scan)
    blocks, before = tab.locator("section:visible [data-region]"), app.text(job)
    first, third = lines.first.text_content(), lines.nth(2).text_content()
    count = blocks.count()
    lines.nth(2).click()
    tab.keyboard.press("Alt+s")
    expect(blocks).to_have_count(count + 1)
    expect(lines.nth(2)).to_be_focused()
    assert len(docx.Document(fetched(tab, "docx").open("rb")).paragraphs) == count + 1
    lines.nth(2).click()
    tab.keyboard.press("Alt+ArrowUp")
    expect(lines.first).to_have_text(third)
    expect(lines.first).to_be_focused()
    tab.keyboard.press("Alt+ArrowDown")
    expect(lines.first).to_have_text(first)
    expect(lines.nth(2)).to_be_focused()
    tab.keyboard.press("Alt+j")
    expect(blocks).to_have_count(count)
    assert app.text(job) == before
    tab.locator("#role").select_option("heading")
    expect(tab.locator("article h2")).to_contain_text(first)
    tab.locator("#undo").click()
    expect(tab.locator("article h2")).to_have_count(0)


def test_an_area_becomes_a_picture_and_a_drawn_line_is_read(tab, scan):
    lines, _ = opened(tab, scan)
    count, text = lines.count(), lines.nth(1).text_content()
    tab.locator("#draw-picture").click()
    drag_round(tab, tab.locator("polygon.line").nth(1))
    expect(lines).to_have_count(count - 1)
    assert len(docx.Document(fetched(tab, "docx").open("rb")).inline_shapes) == 1
    tab.locator("#draw-line").click()
    drag_round(tab, tab.locator("polygon.picture"))
    expect(lines).to_have_count(count)
    expect(lines.nth(1)).to_have_text(text)


def test_a_folder_is_a_book_with_a_jump_a_failed_page_and_replace_all(tab, app, scan, tmp_path):
    (folder := tmp_path / "<i>نامه").mkdir()
    for name in ("1.png", "2.png"):
        shutil.copy(scan, folder / name)
    (folder / "10.png").write_bytes(b"")
    (folder / "notes.txt").write_text("no scan")
    tab.locator("#folder").set_input_files(folder)
    expect(tab.locator("#list .read")).to_have_count(2)
    expect(tab.locator("#list .failed")).to_have_count(1)
    expect(tab.locator("#title")).to_have_text("<i>نامه")
    tab.locator("#doubtful").check()
    expect(tab.locator("#absent")).to_contain_text("این فایل خالی است")
    tab.locator("#jump").fill("۲")
    tab.keyboard.press("Enter")
    expect(tab.locator("section:visible")).to_have_attribute("data-page", "2")
    job = "jobs/" + tab.url.partition("#")[2]
    words = app.text(job).split()
    tab.keyboard.press("Control+h")
    tab.locator("#old").fill(word := max(words, key=len))
    tab.locator("#new").fill("\\1زرافه")
    tab.keyboard.press("Enter")
    expect(tab.locator("section:visible")).to_contain_text("\\1زرافه")
    assert app.text(job).split() == ["\\1زرافه" if own == word else own for own in words]
    tab.locator("#undo").click()
    expect(tab.locator("section:visible")).not_to_contain_text("زرافه")
    assert app.text(job).split() == words
    tab.locator("#home").click()
    card = tab.locator("#jobs li", has_text="<i>نامه")
    card.get_by_role("button", name="حذف").click()
    tab.locator("#delete").click()
    expect(card).to_have_count(0)


@pytest.mark.parametrize(
    "event",
    ["ClipboardEvent('paste', {clipboardData: own})", "DragEvent('drop', {dataTransfer: own})"],
)
def test_a_pasted_or_dropped_image_is_read(tab, scan, page, event):
    tab.evaluate(
        f"""(data) => {{
            const own = new DataTransfer();
            own.items.add(new File([Uint8Array.from(atob(data), (s) => s.charCodeAt())], "image.png"));
            document.dispatchEvent(new {event});
        }}""",
        base64.b64encode(scan.read_bytes()).decode(),
    )
    expect(tab.locator("span.line").first).to_have_text(next(page.lines).text)


def test_learning_says_what_it_lacks(tab, scan):
    opened(tab, scan)
    tab.locator("#learn").click()
    tab.locator("#learn-now").click()
    if find_spec("torch"):
        expect(tab.locator("#state")).to_contain_text("برای یادگیری کم است")
    else:
        expect(tab.locator("#command")).to_contain_text("install")
