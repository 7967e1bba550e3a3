"""What a person does on the app's page, and what they take home from it."""

import docx
from playwright.sync_api import expect


def fields_of(tab):
    expect((fields := tab.locator(".field")).first).to_be_visible()
    return fields


def label_of(field):
    return field.locator("xpath=ancestor::section/h3")


def type_in(tab, field, text):
    field.click()
    tab.keyboard.press("Home")
    tab.keyboard.insert_text(text)


def saved(tab):
    expect(tab.locator("#saving")).to_have_text("All saved")


def downloaded(tab, kind):
    tab.locator("#downloads summary").click()
    with tab.expect_download() as download:
        tab.locator(f'#downloads [value="{kind}"]').click()
    return download.value.path()


def word_file(tab):
    return docx.Document(downloaded(tab, "docx").open("rb"))


def draw_round(tab, tool, box):
    tab.locator(f"#draw-{tool}").click()
    tab.mouse.move(box["x"] - 2, box["y"] - 1)
    tab.mouse.down()
    tab.mouse.move(box["x"] + box["width"] + 2, box["y"] + box["height"] + 1)
    tab.mouse.up()
