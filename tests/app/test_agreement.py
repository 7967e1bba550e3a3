"""After any edits, the document view, the Word file and the corrections file say the same."""

import io
import re
from collections import Counter
from contextlib import closing, suppress
from random import Random
from zipfile import ZipFile

import pytest
from lxml import etree

from persian_ocr import Role
from persian_ocr.app import downloads, proofing, replacing
from persian_ocr.app.document_view import document_view
from persian_ocr.app.history import Replacement, Sender, Way
from persian_ocr.app.interactive import InteractiveWorker
from persian_ocr.app.page_view import page_view
from persian_ocr.app.refusal import Refusal
from persian_ocr.app.sheets import sheet_of
from persian_ocr.document.flow import Flow
from persian_ocr.load.corrections import Axis, Step, place_of, read_corrections
from persian_ocr.proof import corrected
from persian_ocr.write.figures import About
from persian_ocr.write.word.document import write_docx
from tests.stored_jobs import Typist, stored_job

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
STYLES = {
    "paragraph": "BodyText",
    "caption": "Caption",
    "list-item": "List",
    "marginalia": "footnotetext",
}


@pytest.fixture(scope="module")
def worker():
    with closing(own := InteractiveWorker()):
        yield own


def book(typist):
    return [
        typist.page(
            n,
            typist.text(1, Role.HEADING, stop="؟") if n != 2 else typist.text(2),
            typist.text(3),
            typist.table(empty={(1, 1)}),
            typist.text(2, Role.LIST_ITEM),
            typist.text(3, stop="" if n == 1 else "."),
            typist.text(1, Role.FOOTNOTE, opening="۱- ", top=1250),
        )
        for n in (1, 2, 3)
    ]


def words(text):
    return re.findall(r"ک\w{3}", text)


def in_word(data):
    """Each part's paragraphs, as their style and their words."""
    parts = {"document": [], "footnotes": [], "header": [], "footer": []}
    with ZipFile(io.BytesIO(data)) as file:
        for name in sorted(file.namelist()):
            if (kind := re.sub(r"word/|\d*\.xml", "", name)) in parts:
                for node in etree.fromstring(file.read(name)).iter(f"{W}p"):
                    text = " ".join("".join(r.itertext()) for r in node.iter(f"{W}t"))
                    if own := words(text):
                        parts[kind].append((node.find(f".//{W}pStyle").get(f"{W}val"), own))
    return parts


def in_view(job):
    parts = {"body": {}, "notes": {}, "header": {}, "footer": {}}
    for view in (document_view(job, number) for number in (1, 2, 3)):
        for name, found in parts.items():
            for passage in view[name]:
                for text in [cell["text"] for cell in passage["cells"]] or [passage]:
                    if own := words(" ".join(run["text"] for run in text["runs"])):
                        found.setdefault(tuple(own), passage)  # one that runs on is on both pages
    return parts


def random_edit(rng, typist, job, worker):
    """Returns the words that it brings, and those that it takes away."""
    number = rng.randint(1, 3)
    view, change = page_view(job, number), proofing.Proofing(job, number, Sender(), worker)
    block = rng.choice([own for own in view["blocks"] if own["lines"] or own["cells"]])
    cell = rng.choice(block["cells"] or [None])
    line = rng.choice((cell or block)["lines"] or [None])
    at = line["place"] if line and not cell else block["place"]
    old = " ".join(word["text"] for word in line["words"]) if line else cell["typed"]
    kind = rng.choice(
        (
            "type",
            "role",
            "role",
            "join-previous",
            "join-previous",
            "split",
            "earlier",
            "later",
            "other",
        )
    )
    where = cell and cell["place"] | {"cell": [cell["row"], cell["column"]]}
    if kind == "type":
        new = typist.words(rng.randint(1, 3))
        if line:
            change.set_line(place_of(line["place"]), new, rng.random() < 0.5)
        else:
            change.edit({"do": "cell", "text": new} | where)
        return words(new), words(old)
    if cell and kind != "other":
        step = rng.choice([own for own in Step if own is not Step.REMOVE])
        change.edit({"do": "grid", "step": step, "axis": rng.choice(list(Axis))} | where)
    elif kind == "role":
        role, level = rng.choice(list(Role)), rng.randint(1, 6)
        change.edit({"do": "role", "role": role, "level": level} | at)
        use = next(u for u in document_view(job, number)["uses"] if u["block"] == block["index"])
        assert use["continues"] or (use["role"], use["level"]) == (
            role,
            level * (role is Role.HEADING),
        )
    elif kind != "other":
        change.edit({"do": kind} | at)
    elif words(old) and rng.random() < 0.5:
        gone, new = words(old)[0], typist.words(1)
        assert replacing.replace_all(job, Replacement(gone, new, True), Sender()) == 1
        return [new], [gone]
    else:
        change.edit({"do": "table", "area": block["shape"]})
    return [], []


@pytest.mark.parametrize("seed", range(12))
def test_random_edits_lose_and_double_no_word_and_can_all_be_undone(seed, worker, tmp_path):
    rng, pages = Random(seed), book(typist := Typist())
    job = stored_job(tmp_path, pages)
    wanted = Counter(word for page in pages for word in words(page.text))
    for _ in range(14):
        with suppress(Refusal):
            brought, taken = random_edit(rng, typist, job, worker)
            wanted += Counter(brought)
            wanted -= Counter(taken)

    (scratch := tmp_path / "scratch").mkdir()
    word, view = in_word(downloads.build(job, "docx", scratch, worker).read_bytes()), in_view(job)
    assert Counter(own for part in view.values() for text in part for own in text) == wanted
    assert [tuple(text) for _, text in word["document"]] == list(view["body"])
    assert [tuple(text) for _, text in word["footnotes"]] == list(view["notes"])
    for (style, _), passage in zip(word["document"], view["body"].values(), strict=True):
        named = (
            f"Heading{passage['level']}"
            if passage["role"] == "heading"
            else STYLES.get(passage["role"], "")
        )
        assert style.startswith(named)
    for edge in ("header", "footer"):
        assert {own for _, text in word[edge] for own in text} == {
            own for text in view[edge] for own in text
        }

    changes = read_corrections(downloads.build(job, "corrections", scratch, worker))
    again = [corrected(page, [one for one in changes if one.page == page.number]) for page in pages]
    assert sum(len(fitted) for _, fitted in again) == len(changes)
    flow = Flow(lambda: [(page.number, page) for page, _ in again])
    write_docx(file := io.BytesIO(), flow, About("book", 0), lambda *_: None)
    assert in_word(file.getvalue()) == word

    for way, state in ((Way.UNDO, pages), (Way.REDO, [page for page, _ in again])):
        while proofing.step(job, way, Sender(), worker):
            pass
        assert [sheet_of(job, number).page for number in (1, 2, 3)] == state
