"""From files to text in a real browser: uploading, reading, and what needs the scan read again."""

import base64
import io
import re
import shutil

import docx
import numpy as np
import pikepdf
import pytest
from PIL import Image
from playwright.sync_api import expect

from persian_ocr import convert
from tests.app_page import downloaded, draw_round, fields_of, label_of, saved, word_file
from tests.running_app import App
from tests.support import error, pdf_text, text_of


@pytest.fixture(scope="module")
def app(tmp_path_factory):
    with App(tmp_path_factory.mktemp("work")) as app:
        yield app


@pytest.fixture
def tab(visit, app):
    return visit(app.address)


def opened(tab, *paths):
    tab.locator("#files").set_input_files(paths)
    return fields_of(tab), "jobs/" + tab.url.partition("#")[2].partition("/")[0]


def card(tab, title):
    return tab.locator("#jobs > li", has=tab.get_by_text(title, exact=True))


def test_the_caret_stays_while_pages_are_read_and_a_replacement_reaches_them(tab, app, scan, page):
    job = app.start({f"{n}.png": scan.read_bytes() for n in range(5)})
    app.wait(job, lambda about: about["pages"][0]["status"] == "read")
    app.ask("POST", f"{job}/stop")
    tab.goto(f"{app.address}#{job[5:]}")
    first, word = next(page.lines).text, max(page.text.splitlines()[1].split(), key=len)
    fields_of(tab).first.click()
    tab.keyboard.press("Control+h")
    tab.locator("#old").fill(word)
    tab.locator("#new").fill("زرافه")
    expect(tab.locator("#matches")).to_contain_text("where it will be replaced too")
    tab.keyboard.press("Enter")
    expect(tab.locator("#lines")).to_contain_text("زرافه")
    fields_of(tab).first.click()
    tab.keyboard.press("Home")
    app.ask("POST", f"{job}/start")
    for count, letter in enumerate("abcd", 2):
        tab.keyboard.type(letter)
        expect(tab.locator("#list .read").nth(count - 1)).to_be_visible()
    expect(fields_of(tab).first).to_have_text(f"abcd{first}")
    saved(tab)
    assert word not in app.text(job).split() and app.text(job).count("زرافه") >= 5
    for _ in range(2):
        app.ask("POST", f"{job}/undo")
    assert [own.strip() for own in app.text(job).split("\f")[:5]] == [page.text] * 5


def test_a_drawn_line_doubles_nothing_and_keeps_its_role_or_its_picture(tab, app, scan):
    fields, job = opened(tab, scan)
    before, texts = app.text(job), fields.all_text_contents()
    box = tab.locator("polygon.line").nth(1).bounding_box()
    draw_round(tab, "line", box | {"width": box["width"] / 3})
    expect(tab.locator("#notice")).to_contain_text("is read already")
    assert app.text(job) == before
    fields.nth(1).click()
    tab.keyboard.press("Alt+s")
    fields.first.click()
    tab.locator("#role").select_option("heading 2")
    expect(label_of(fields.first)).to_have_text("Heading, level 2")
    draw_round(tab, "line", tab.locator("polygon.line").first.bounding_box())
    draw_round(tab, "picture", last := tab.locator("polygon.line").last.bounding_box())
    expect(fields).to_have_count(len(texts) - 1)
    draw_round(tab, "line", last)
    expect(fields).to_have_count(len(texts))
    document = word_file(tab)
    assert (document.paragraphs[0].style.name, document.paragraphs[0].text) == (
        "Heading 2",
        texts[0],
    )
    assert len(document.inline_shapes) == 1
    assert " ".join(paragraph.text for paragraph in document.paragraphs).split() == before.split()


def test_dragged_corners_and_a_gutter_read_the_photo_again(tab, app, book, tmp_path):
    sheets = book[1][:2]
    Image.fromarray(np.hstack([sheet.gray for sheet in sheets[::-1]])).save(
        photo := tmp_path / "a.png"
    )
    _, job = opened(tab, photo)
    before = app.text(job)
    tab.locator("#corners").click()
    tab.locator("#spread").check()
    tab.locator("#read-again").click()
    expect(tab.locator("#scan image")).to_have_count(2)
    assert error(" ".join(map(text_of, sheets)), app.text(job)) < 0.03
    assert len(pikepdf.open(cleaned := downloaded(tab, "pdf-clean")).pages) == 2
    assert max(text_of(sheets[1]).split(), key=len) in pdf_text(cleaned, 2)
    tab.locator("#corners").click()
    tab.locator("#spread").uncheck()
    handles, whole = tab.locator("#photo circle"), tab.locator("#photo image").bounding_box()
    for n, y in ((0, whole["y"]), (3, whole["y"] + whole["height"])):  # only the right page is left
        handles.nth(n).hover()
        tab.mouse.down()
        tab.mouse.move(whole["x"] + whole["width"] / 2, y)
        tab.mouse.up()
    tab.locator("#read-again").click()
    expect(tab.locator("#scan image")).to_have_count(1)
    assert error(text_of(sheets[0]), app.text(job)) < 0.03
    convert(photo, tmp_path / "out.txt", corrections=downloaded(tab, "corrections"))
    assert (tmp_path / "out.txt").read_text() == app.text(job)
    for _ in range(2):
        app.ask("POST", f"{job}/undo")
    assert app.text(job) == before


def test_the_list_gives_each_files_cause_in_the_pages_language(tab, scan, tmp_path):
    (folder := tmp_path / "<i>نامه").mkdir()
    shutil.copy(scan, folder / "1.png")
    (folder / "10.png").write_bytes(b"")
    (folder / "notes.txt").write_text("no scan")
    (tmp_path / "cut.pdf").write_bytes(b"%PDF-1.4 cut")
    docx.Document().save(tmp_path / "letter.docx")
    tab.locator("#folder").set_input_files(folder)
    tab.locator("#files").set_input_files([tmp_path / "cut.pdf", tmp_path / "letter.docx"])
    expect(card(tab, "cut")).to_contain_text("No page could be read.")
    expect(card(tab, "cut")).to_contain_text("damaged or cut short")
    expect(card(tab, "letter")).to_contain_text("This is a Word, Office or EPUB document")
    tab.get_by_role("button", name="فارسی").click()
    causes = card(tab, "<i>نامه").locator(".problems li")
    expect(causes).to_contain_text(["این فایل خالی است", "کنار گذاشته شد"])
    expect(causes).to_contain_text(["10.png", "notes.txt"])
    card(tab, "<i>نامه").get_by_role("button", name="حذف").click()
    tab.locator("#delete").click()
    expect(card(tab, "<i>نامه")).to_have_count(0)


def test_deleting_or_reloading_during_uploads_drops_nothing_in_silence(tab, scan):
    files = [
        {"name": f"{name}.pdf", "mimeType": "image/png", "buffer": scan.read_bytes()}
        for name in ("a1", "a2", "a3")
    ]
    held = []
    tab.route(re.compile(r"name=a[13]"), lambda route: held.append(route))
    tab.locator("#files").set_input_files(files)
    card(tab, "a1").get_by_role("button", name="Delete").click()
    tab.locator("#delete").click()
    expect(card(tab, "a1")).to_have_count(0)
    held[0].continue_()
    expect(card(tab, "a2")).to_contain_text("Pages read: 1")
    tab.reload()
    expect(card(tab, "a3")).to_contain_text("Only 0 of 1 files arrived")
    tab.route("**/jobs", lambda route: route.request.method == "POST" or route.continue_())
    tab.locator("#files").set_input_files(files[0])
    tab.reload()
    expect(tab.locator("#refused")).to_contain_text("reloaded before it was sent")


def test_a_locked_pdf_asks_for_its_password(tab, scan, page):
    Image.open(scan).save(plain := io.BytesIO(), "PDF", resolution=300, quality=95)
    pikepdf.open(plain).save(locked := io.BytesIO(), encryption=pikepdf.Encryption(user="x"))
    tab.locator("#files").set_input_files(
        {"name": "a.pdf", "mimeType": "application/pdf", "buffer": locked.getvalue()}
    )
    for password, said in (("y", "That is not its password."), ("x", None)):
        tab.get_by_label("Password", exact=True).fill(password)
        tab.keyboard.press("Enter")
        if said:
            expect(tab.locator("#wrong")).to_have_text(said)
    expect(fields_of(tab).first).to_have_text(next(page.lines).text)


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
    expect(fields_of(tab).first).to_have_text(next(page.lines).text)


def test_learning_says_what_it_lacks(tab, scan):
    opened(tab, scan)
    tab.locator("#learn").click()
    tab.locator("#learn-now").click()
    expect(tab.locator("#learned")).to_contain_text("Too few lines are checked")
