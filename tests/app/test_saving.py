"""No edit is lost, or shown as saved before it is: with the server away, or with two tabs."""

import shutil

import pytest
from playwright.sync_api import expect

from tests.app_page import fields_of, saved, type_in
from tests.running_app import App
from tests.stored_jobs import Typist, stored_job


def new_job(work, title="book"):
    typist = Typist()
    return stored_job(work, [typist.page(1, typist.text(3), typist.text(2))], title)


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    work = tmp_path_factory.mktemp("work")
    jobs = [new_job(work, f"book {n}") for n in range(8)]
    with App(work) as app:
        yield app, jobs


@pytest.fixture
def two_tabs(shared, visit):
    app, job = shared[0], shared[1].pop()
    first = visit(address := f"{app.address}#{job.id}")
    return app, f"jobs/{job.id}", first, visit(address, beside=first)


def test_edits_made_while_the_server_is_away_are_saved_when_it_is_back(visit, tmp_path):
    job = new_job(tmp_path)
    with App(tmp_path) as app:
        fields = fields_of(tab := visit(f"{app.address}#{job.id}"))
        closing = visit(tab.url, beside=tab)
        fields_of(closing)
    type_in(tab, fields.first, "زرافه ")
    tab.keyboard.press("Enter")
    expect(tab.locator("#trouble")).to_contain_text("does not answer")
    expect(tab.locator("#saving")).to_have_text("Not saved")
    expect(fields.first).to_have_class("field unsaved")
    expect(fields.first).to_have_attribute("data-state", "read")
    tab.locator("#downloads summary").click()
    tab.locator('#downloads [value="docx"]').click()
    expect(tab.locator("#notice")).to_contain_text("not saved yet")
    type_in(closing, fields_of(closing).last, "پلنگ ")
    closing.locator("#undo").focus()
    closing.close()  # the other tab takes over its edit

    with App(tmp_path, port=app.url.port) as again:
        expect(fields.first).to_have_attribute("data-state", "checked")
        expect(fields.last).to_contain_text("پلنگ")
        saved(tab)
        text = again.text(f"jobs/{job.id}")
        assert text.startswith("زرافه ") and "پلنگ" in text and tab.url.startswith(again.address)
        old = visit(app.address, beside=tab)
        expect(old.locator("body")).to_contain_text("This address no longer works")
    tab.locator("#downloads summary").click()
    tab.locator('#downloads [value="docx"]').click()
    expect(tab.locator("#notice")).to_contain_text("does not answer")


@pytest.mark.parametrize(
    ("choice", "winner"), [("Keep mine", "پلنگ"), ("Keep the saved one", "زرافه")]
)
def test_one_line_edited_in_two_tabs_is_a_conflict(two_tabs, choice, winner):
    app, job, first, second = two_tabs
    fields_of(second).first.click()
    type_in(first, fields_of(first).first, "زرافه ")
    expect(first.locator("#counts")).to_contain_text("edited: 1")
    expect(second.locator("#counts")).to_contain_text("edited: 1")
    type_in(second, fields_of(second).first, "پلنگ ")
    expect(second.locator("#theirs")).to_contain_text("زرافه")
    expect(second.locator("#mine")).to_contain_text("پلنگ")
    assert app.text(job).startswith("زرافه")
    second.get_by_role("button", name=choice).click()
    saved(second)
    expect(fields_of(second).first).to_contain_text(winner)
    assert app.text(job).split()[0] == winner


def test_other_lines_are_no_conflict_but_a_stale_move_is(two_tabs):
    app, job, first, second = two_tabs
    fields_of(second)
    second.route(f"**/{job}", lambda route: route.abort())  # so that it hears nothing of the other
    type_in(first, fields_of(first).first, "زرافه ")
    expect(first.locator("#counts")).to_contain_text("edited: 1")
    type_in(second, fields_of(second).last, "پلنگ ")
    expect(fields_of(second).last).to_have_attribute("data-state", "edited")
    second.keyboard.press("Alt+ArrowUp")
    second.get_by_role("button", name="Make my edit anyway").click()
    expect(fields_of(second).nth(2)).to_contain_text("زرافه")
    assert "پلنگ" in app.text(job).splitlines()[1]


def test_an_edit_whose_answer_is_lost_is_made_once(two_tabs):
    app, job, tab, _ = two_tabs
    before = app.text(job)
    tab.route("**/edit", lambda route: (route.fetch(), route.abort()), times=1)
    fields_of(tab).last.click()
    tab.keyboard.press("Alt+ArrowUp")
    expect(tab.locator("#trouble")).to_contain_text("Changes not saved: 1")
    saved(tab)
    assert app.text(job) != before
    app.ask("POST", f"{job}/undo")
    assert app.text(job) == before and not app.ask("GET", job)["undo"]


def test_an_edit_that_waits_for_a_damaged_job_holds_up_no_other(shared, visit):
    app, damaged, sound = shared[0], shared[1].pop(), shared[1].pop()
    fields = fields_of(tab := visit(f"{app.address}#{damaged.id}"))
    aside = (store := damaged.folder / "job.sqlite").rename(damaged.folder / "aside")
    type_in(tab, fields.first, "زرافه ")
    expect(tab.locator("#trouble")).to_contain_text("This job is damaged")
    tab.goto(f"{app.address}#{sound.id}")
    expect(tab.locator("#title")).to_have_text(sound.facts["title"])
    type_in(tab, fields_of(tab).first, "پلنگ ")
    expect(fields.first).to_have_attribute("data-state", "edited")
    aside.rename(store)
    saved(tab)
    assert [app.text(f"jobs/{job.id}").split()[0] for job in (damaged, sound)] == ["زرافه", "پلنگ"]


def test_a_job_whose_folder_is_removed_costs_no_other(shared, visit):
    app, job = shared[0], shared[1].pop()
    fields_of(tab := visit(f"{app.address}#{job.id}"))
    shutil.rmtree(job.folder)
    expect(tab.locator("#notice")).to_have_text("This job no longer exists.")
    expect(tab.locator("#jobs > li")).to_have_count(7)
