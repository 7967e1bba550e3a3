import pytest
from playwright.sync_api import expect

expect.set_options(timeout=30_000)


@pytest.fixture
def visit(browser):
    """Opens a tab at an address. No tab may meet a script's error, or ask anything of another host."""
    contexts, faults = [], []

    def visit(address, beside=None, language="en", **settings):
        if not beside:
            size = {"viewport": {"width": 1366, "height": 768}}
            allowed = ["clipboard-read", "clipboard-write"]
            contexts.append(browser.new_context(permissions=allowed, **size | settings))
            if language:
                key = "persian-ocr-app:1:language"
                contexts[-1].add_init_script(f"localStorage['{key}'] ??= '{language}'")
        tab, host = contexts[-1].new_page(), "/".join(address.split("/")[:3])
        tab.on("pageerror", lambda error: faults.append(error))
        tab.on("request", lambda own: host in own.url or faults.append(own.url))
        tab.on("dialog", lambda asking: asking.accept())
        tab.goto(address)
        return tab

    yield visit
    for context in contexts:
        context.close()
    assert faults == []
