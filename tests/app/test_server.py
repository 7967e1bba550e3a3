import io
import json
import os
import sqlite3
import subprocess
import sys
import zipfile
from contextlib import closing

import docx
import lxml.html
import openpyxl
import pikepdf
import pytest
from PIL import Image

from persian_ocr import convert
from persian_ocr.app.refusal import Reason
from persian_ocr.app.server import UPLOAD_LIMIT
from persian_ocr.errors import Cause
from scripts import page_records
from tests.running_app import App
from tests.support import paragraph_sheet, pdf_text


@pytest.fixture(scope="module")
def app(tmp_path_factory):
    with App(tmp_path_factory.mktemp("work")) as app:
        yield app


@pytest.fixture(scope="module")
def job(app, mixed, scan):
    return app.read({"10.png": scan.read_bytes(), "2.png": mixed[0].read_bytes()}, "کتاب <b>/..")


def book_page(seed):
    Image.fromarray(paragraph_sheet(seed).gray).save(file := io.BytesIO(), "PNG")
    return file.getvalue()


def places(app, job, number=1):
    section = lxml.html.fromstring(app.ask("GET", f"{job}/pages/{number}")["html"])
    return [
        {
            name: [list(map(int, pair.split(","))) for pair in node.get(attribute).split()]
            for name, attribute in (("outline", "points"), ("baseline", "data-baseline"))
        }
        for node in section.xpath("//polygon[@data-line]")
    ]


def cause(app, *request):
    return json.loads(app.request(*request).data)["cause"]


def test_every_download_opens_and_has_the_text(app, job, page, tmp_path):
    word, text = page.text.split()[3], app.text(job)
    assert text.split("\f")[1].strip() == page.text  # 10 comes after 2
    document = docx.Document(io.BytesIO(app.download(job, "docx")))
    assert document.tables and document.inline_shapes
    assert document.core_properties.title == "کتاب <b>/.."
    (tmp_path / "a.pdf").write_bytes(app.download(job, "pdf"))
    assert word in pdf_text(tmp_path / "a.pdf")
    assert openpyxl.load_workbook(io.BytesIO(app.download(job, "xlsx"))).active.max_row > 1
    for kind, ending in (("md", ".md"), ("epub", ".xhtml"), ("page", "0002.xml")):
        packed = zipfile.ZipFile(io.BytesIO(app.download(job, kind)))
        names = packed.namelist()
        assert any(word.encode() in packed.read(name) for name in names if name.endswith(ending))
        assert any(name.endswith((".jpg", ".png")) for name in names)
    header = app.request("GET", f"{job}/download/txt").getheader("content-disposition")
    assert header.endswith("%20_b__.txt")


def test_only_our_own_page_is_served(app, job):
    port = app.url.port
    for path in ("/", "/jobs", "/wrong/jobs", app.url.path[:-2] + "/jobs", "/%D9%86/jobs"):
        assert app.request("GET", path).status == 403
    for headers in (
        {"Host": f"example.org:{port}"},
        {"Origin": "http://example.org"},
        {"Origin": f"http://127.0.0.1:{port + 1}"},
        {"Origin": "null"},
    ):
        assert app.request("DELETE", job, headers=headers).status == 403
    assert app.request("GET", job, headers={"Host": f"localhost:{port}"}).status == 200


def test_no_name_reaches_the_disk(app, job, scan):
    own = app.read({"../../../escaped.png": scan.read_bytes()}, "../escaped")
    assert app.text(own)
    # Unlike rglob, os.walk passes over a scratch folder that goes while it looks.
    names = [name for _, folders, files in os.walk(app.folder.parent) for name in folders + files]
    assert "job.sqlite" in names and not [name for name in names if "escaped" in name]
    for path in ("jobs/..", f"{job}/download/..%2Fjob.sqlite", f"{job}/pages/1/pictures/%25"):
        assert app.request("GET", path).status == 404


def test_an_upload_past_the_limit_is_refused_before_it_is_sent(app):
    own = app.ask("POST", "jobs", {"title": "large"})["id"]
    headers = {"Content-Length": str(UPLOAD_LIMIT + 1)}
    assert app.request("PUT", f"jobs/{own}/files", b"", headers).status == 413


@pytest.mark.parametrize(
    "body", [b"{", b"[]", {"do": "explode"}, {"do": "picture", "outline": [[0, 0]]}]
)
def test_a_malformed_edit_changes_nothing(app, job, body):
    before = app.ask("GET", job)
    assert app.request("POST", f"{job}/pages/1/edit", body).status == 400
    assert app.ask("GET", job) == before


def test_failed_pages_have_causes_and_cost_no_others(app, scan, page):
    with pikepdf.new() as pdf:
        pdf.add_blank_page()
        pdf.save(locked := io.BytesIO(), encryption=pikepdf.Encryption(user="x"))
    Image.new("1", (20000, 20000)).save(huge := io.BytesIO(), "PNG")
    docx.Document().save(word := io.BytesIO())
    bad = {
        "empty": b"",
        "format": b"words",
        "damaged": b"%PDF-1.4 cut",
        "locked": locked.getvalue(),
        "huge": huge.getvalue(),
        "archive": b"PK\x03\x04 cut",
        "office": word.getvalue(),
    }
    own = app.read(bad | {"good": scan.read_bytes()})
    failed = [one for one in app.ask("GET", own)["pages"] if one["status"] == "failed"]
    assert [one["cause"] for one in failed] == [one["file"] for one in failed] == sorted(bad)
    assert page.text in app.text(own)
    assert app.download(own, "docx") and app.download(own, "pdf")
    assert json.loads(app.request("GET", f"{own}/download/xlsx").data)["cause"] == "tableless"


def test_the_corrections_file_gives_the_same_result_on_the_command_line(app, mixed, tmp_path):
    own = app.read({"a.png": mixed[0].read_bytes()})
    lines, before = places(app, own), app.text(own)
    area = [[0, 2700], [1399, 2700], [1399, 3099], [0, 3099]]
    for edit in (
        {"do": "split", **lines[2]},
        {"do": "role", "role": "heading", **lines[2]},
        {"do": "after", **lines[0], "to": lines[2]},
        {"do": "picture", "outline": area},
        {"do": "line", "outline": lines[1]["outline"]},
    ):
        app.ask("POST", f"{own}/pages/1/edit", edit)
    app.ask("POST", f"{own}/pages/1/line", lines[3] | {"text": "متن درست", "checked": True})
    (tmp_path / "c.json").write_bytes(app.download(own, "corrections"))
    convert(mixed[0], tmp_path / "out", formats=["txt", "docx"], corrections=tmp_path / "c.json")
    assert (tmp_path / "out.txt").read_text() == app.text(own) != before
    ours, theirs = (
        docx.Document(file)
        for file in (io.BytesIO(app.download(own, "docx")), tmp_path / "out.docx")
    )
    assert [(p.style.name, p.text) for p in ours.paragraphs] == [
        (p.style.name, p.text) for p in theirs.paragraphs
    ]
    assert ours.paragraphs[1].style.name.startswith("Heading")
    assert len(ours.inline_shapes) == len(theirs.inline_shapes) == 3
    while app.ask("POST", f"{own}/undo")["pages"]:
        pass
    assert app.text(own) == before


def test_a_correction_changes_only_its_line_of_a_pdf(app, scan, page, tmp_path):
    convert(scan, tmp_path / "in.pdf")
    own = app.read({"in.pdf": (tmp_path / "in.pdf").read_bytes()})
    app.ask("POST", f"{own}/pages/1/line", places(app, own)[0] | {"text": "زرافه"})
    (tmp_path / "out.pdf").write_bytes(app.download(own, "pdf"))
    before, after = (pdf_text(tmp_path / name).split() for name in ("in.pdf", "out.pdf"))
    assert after == ["زرافه", *before[len(next(page.lines).words) :]]


def test_a_job_outlives_a_stop_and_a_kill_and_can_be_deleted(book, tmp_path):
    with App(tmp_path) as app:
        job = app.start({f"{n}.tif": book[0].read_bytes() for n in range(3)})
        app.wait(job, lambda about: about["pages"][0]["status"] == "read")
        app.ask("POST", f"{job}/stop")
        assert (about := app.ask("GET", job))["state"] == "stopped" and about["left"]
        assert not about["failed"]
        app.ask("POST", f"{job}/pages/1/line", places(app, job)[0] | {"text": "زرافه"})
        assert app.text(job).startswith("زرافه")
        app.ask("POST", f"{job}/start")
    with App(tmp_path) as app:
        assert not app.wait(job)["failed"]
        assert app.text(job).startswith("زرافه") and app.text(job).count("\f") >= 8
        app.ask("POST", f"{job}/undo")
        assert "زرافه" not in app.text(job)
        app.ask("DELETE", job)
        assert app.ask("GET", "jobs")["jobs"] == [] == list((tmp_path / "jobs").iterdir())


def test_what_stops_a_start_is_said_plainly(app, tmp_path):
    (tmp_path / "later").mkdir()
    (tmp_path / "later/persian-ocr-app.json").write_text('{"format": 3}')
    for flags, cure in (
        (["--folder", app.folder], "another app"),
        (["--folder", tmp_path / "later"], "Upgrade"),
        (["--folder", tmp_path / "new", "--port", str(app.url.port)], "--port"),
    ):
        command = [sys.executable, "-m", "persian_ocr.commands.app", "--no-browser", *flags]
        ended = subprocess.run(command, capture_output=True, text=True, timeout=60)
        assert ended.returncode and cure in ended.stderr and len(ended.stderr.splitlines()) == 1


def test_a_book_is_learned_from_its_checked_lines_and_read_again(app, book):
    own = app.read(
        {"book.tif": book[0].read_bytes(), "z.png": book_page(5), "zz.png": book_page(6)}
    )
    texts = [page.split("\n") for page in app.text(own).replace("\n\n", "\n").split("\f")]
    for number in range(1, 5):  # as if this type's reh were the Kurdish one
        rows = [row.replace("ر", "ڕ") for row in texts[number - 1] if row]
        for place, row in zip(places(app, own, number), rows, strict=True):
            app.ask("POST", f"{own}/pages/{number}/line", place | {"text": row, "checked": True})
    app.ask("POST", f"{own}/pages/5/line", places(app, own, 5)[0] | {"text": "زرافه"})
    before = app.text(own).split("\f")
    app.ask("POST", f"{own}/learn", {"minutes": 0.2})  # which stands for 60 steps
    about = app.wait(own, lambda about: (about["learning"] or 0) > 0.1 or about["learned"])
    assert about["learning_seconds"] > 0
    about = app.wait(own, lambda about: about["learning"] is None and about["state"] == "done")
    after = app.text(own).split("\f")
    assert (
        about["learned"]["after"] < about["learned"]["before"] / 2
        and about["learned"]["before"] > 3
    )
    assert [page["model"] for page in about["pages"]] == [0, 0, 0, 0, 1]
    assert after[:4] == before[:4] and after[4].strip().startswith("زرافه") and "ڕ" in after[4]


def test_a_locked_pdf_is_read_with_its_password_which_is_never_stored(book, tmp_path):
    convert(book[0], tmp_path / "in.pdf")
    with pikepdf.open(tmp_path / "in.pdf") as pdf:
        pdf.save(locked := io.BytesIO(), encryption=pikepdf.Encryption(user="کلید-در"))
    with App(work := tmp_path / "work") as app:
        job = app.read({"a.pdf": locked.getvalue()})
        assert app.ask("GET", job)["locked"]
        assert cause(app, "POST", f"{job}/password", {"password": "other"}) == "locked"
        app.ask("POST", f"{job}/password", {"password": "کلید-در"})
        assert (about := app.wait(job))["total"] == 3 and not (about["failed"] or about["locked"])
        text = app.text(job)
    assert not any("کلید-در".encode() in p.read_bytes() for p in work.rglob("*") if p.is_file())
    with App(work) as app:
        assert (
            app.ask("GET", job)["locked"] and cause(app, "GET", f"{job}/download/txt") == "locked"
        )
        app.ask("POST", f"{job}/password", {"password": "کلید-در"})
        assert app.text(job) == text and text.count("\f") >= 2


def test_the_archival_pdf_and_the_word_file_in_place_hold_the_corrections(app, scan, tmp_path):
    own = app.read({"a.png": scan.read_bytes()})
    app.ask("POST", f"{own}/pages/1/line", places(app, own)[0] | {"text": "زرافه"})
    for kind in ("pdfa", "pdf-clean"):
        (tmp_path / "a.pdf").write_bytes(app.download(own, kind))
        assert "زرافه" in pdf_text(tmp_path / "a.pdf")
        with pikepdf.open(tmp_path / "a.pdf") as pdf:
            assert pdf.open_metadata().pdfa_status == "2B" * (kind == "pdfa")
    placed = docx.Document(io.BytesIO(app.download(own, "docx-page"))).element.xml
    assert "framePr" in placed and "زرافه" in placed


def test_a_folder_of_the_first_format_opens_with_its_work_and_its_undo(scan, tmp_path):
    with App(tmp_path) as app:
        job = app.read({"a.png": scan.read_bytes()})
        line, before = places(app, job)[0], app.text(job)
    work = {"edits": [], "lines": [line | {"text": "زرافه", "checked": True}]}
    with (
        closing(sqlite3.connect(tmp_path / job / "job.sqlite")) as db,
        db,
    ):  # as that release left it
        db.executescript("DROP TABLE redo; DROP TABLE received; DROP TABLE replacements;")
        db.execute("DELETE FROM facts WHERE name IN ('expected', 'skipped', 'skipped_count')")
        db.execute("UPDATE pages SET work = ?", (json.dumps(work),))
        db.execute("INSERT INTO undo VALUES (1, '', 1, NULL)")
    (tmp_path / "persian-ocr-app.json").write_text('{"format": 1}')
    (tmp_path / "persian-ocr-app.key").unlink()
    with App(tmp_path) as app:
        assert (
            app.text(job).startswith("زرافه") and app.ask("GET", f"{job}/pages/1/document")["body"]
        )
        assert json.loads(app.download(job, "corrections"))["format"] == 2
        assert app.ask("POST", f"{job}/undo")["pages"] == [1] and app.text(job) == before
        assert app.ask("POST", f"{job}/redo")["pages"] == [1] and app.text(job).startswith("زرافه")
    assert json.loads((tmp_path / "persian-ocr-app.json").read_text()) == {"format": 2}


def test_the_pages_types_are_those_of_the_servers_records():
    assert page_records.TARGET.read_text() == page_records.source()


def test_the_page_can_say_every_cause():
    english = (page_records.TARGET.parent / "words/en.js").read_text()
    unsaid = {own for own in (*Cause, *Reason) if f'"why {own}"' not in english}
    assert unsaid == {Reason.REQUEST, Reason.CONFLICT}  # a fault of ours; and it has its own bar
