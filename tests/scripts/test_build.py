"""The models as one build: the lock, the gate, the caches, the trainer, and every model from nothing."""

import json
import math
import shutil
from dataclasses import replace
from itertools import count
from zipfile import ZipFile

import docx
import numpy as np
import pytest
import torch
from PIL import Image

from persian_ocr import Box
from persian_ocr.write.bitmaps import encoded
from scripts.pages.fonts import SYSTEM, system_face
from scripts.training import loop
from scripts.training.build import maker, ship
from scripts.training.data import sources, split
from scripts.training.data.overlap import overlaps
from scripts.training.gate import Comparison
from scripts.training.lock import MODELS, Lock
from scripts.training.models.layout import generated, train
from scripts.training.models.medium import hand
from scripts.training.models.structure import dataset
from scripts.training.models.structure.tags import tagged_blocks
from scripts.training.models.structure.word import typeset
from scripts.training.run import Run
from tests.support import ROOT, printed

WORDS = {name: (ROOT / f"scripts/pages/{name}.txt").read_text().split() for name in ("fas", "ara")}
WORDS["eng"] = [
    "The",
    "library",
    "of",
    "the",
    "town",
    "stands",
    "by",
    "the",
    "river,",
    "and",
    "opens",
    "(at",
    "9)",
    "each",
    "morning.",
]
VERSE = "بِسْمِ ٱللَّهِ ٱلرَّحْمَٰنِ ٱلرَّحِيمِ ٱلْحَمْدُ لِلَّهِ رَبِّ ٱلْعَٰلَمِينَ ۝"


def one_of_each(kind, pattern):
    """A name that is trained on, and one that is held out."""
    names = [pattern.format(n) for n in range(200)]
    return [next(n for n in names if split.is_held_out(kind, n) == held) for held in (False, True)]


def write_texts(data):
    for name in sources.TEXTS:
        words = WORDS[name[5:8]] * 60 + ["شيئًا"] * ("vowelled" in name)
        rows = (" ".join([*words[n : n + 30], words[-1]]) for n in range(60))
        suras = (f"سُورَةُ {n}\n{VERSE}{n}" for n in range(1, 30))
        (data / name).write_text("\n".join(suras if "quran" in name else rows))


def write_lines(data):
    gray = np.asarray(printed(text := " ".join(WORDS["ara"][:5])))
    picture = encoded(Image.fromarray(gray[Box.of(gray < 128).grown(6).slices]))
    for archive in sources.LINES:
        with ZipFile(data / archive, "w") as file:
            for name in {*one_of_each("real", "{}.png"), *one_of_each("pen", "{}.png")}:
                file.writestr(name, picture)
                file.writestr(name.replace(".png", ".gt.txt"), text)


def write_documents(data, to_pdf):
    authors = one_of_each("author", "author{}")
    document = docx.Document()
    document.add_heading(" ".join(WORDS["fas"][:3]), 1)
    for n in range(4):
        document.add_paragraph(" ".join(WORDS["fas"][20 * n : 20 * n + 20]) + ".")
    document.save(source := data / "a.docx")
    typeset({"set": source}, SYSTEM, data)
    for author in authors:
        shutil.copy(source, data / f"word/{author}.docx")
        shutil.copy(data / "set.pdf", data / f"tagged/{author}.pdf")
        (data / f"tagged/{author}.json").write_text(json.dumps(tagged_blocks(data / "set.pdf")))
        to_pdf(
            data / f"pdf/{author}.pdf",
            f'<p dir="rtl">{" ".join(WORDS["fas"][:40])}',
            "Noto Naskh Arabic",
        )
    for folder in ("word", "tagged", "pdf"):
        rows = (f"{author}\t{author}/papers\t0\n" for author in authors)
        (data / folder / "SOURCE.tsv").write_text("name\trepository\ttables\n" + "".join(rows))


@pytest.fixture(scope="module")
def data(tmp_path_factory, typeset):
    """A little of every source."""
    data = tmp_path_factory.mktemp("data")
    for folder in ("fonts", "text", "pdf", "tagged", "word"):
        (data / folder).mkdir()
    shutil.copy(
        system_face("Amiri-Bold").path, data / "fonts/Samim.ttf"
    )  # a family that is held out
    write_texts(data)
    write_lines(data)
    write_documents(data, typeset)
    return data


@pytest.fixture
def checkout(tmp_path):
    """A copy of the lock and the shipped files."""
    for model in MODELS.values():
        (folder := tmp_path / "checkout" / model.folder).mkdir(parents=True, exist_ok=True)
        for file in model.files:
            shutil.copy(ROOT / model.folder / file, folder)
    shutil.copy(ROOT / "models.lock", tmp_path / "checkout")
    return tmp_path / "checkout"


def test_the_lock_is_true_of_every_shipped_model():
    assert list(Lock().faults()) == []
    found = [
        *ROOT.glob("tessconfig/*.traineddata"),
        *ROOT.glob("plugin/**/*.npz"),
        *ROOT.glob("plugin/**/*.onnx"),
    ]
    assert set(found) <= {ROOT / m.folder / file for m in MODELS.values() for file in m.files}
    assert all(
        list(MODELS).index(name) < n for n, m in enumerate(MODELS.values()) for name in m.after
    )


def test_a_changed_model_makes_those_after_it_stale(checkout, data):
    for name in MODELS:
        Lock(checkout).record(name, data, 1, True, {})
    assert not any(Lock(checkout).why_stale(name, data) for name in MODELS)
    (checkout / MODELS["gaps"].folder / "gaps.npz").write_bytes(b"other")
    assert [fault.split(":")[0] for fault in Lock(checkout).faults()] == [
        "gaps",
        "writing",
        "structure",
    ]
    Lock(checkout).record("gaps", data, 1, True, {})
    lock = Lock(checkout)
    assert list(lock.faults()) == []
    assert [name for name in MODELS if lock.why_stale(name, None)] == ["writing", "structure"]


def test_other_data_makes_a_model_stale_and_gives_it_another_cache(checkout, data, tmp_path):
    run, module = (
        Run("words", data, tmp_path / "work", root=checkout),
        "scripts.training.models.lexicon",
    )
    shutil.copytree(data, other := tmp_path / "other")
    (other / "text/fas-news.txt").write_text("تازه")
    Lock(checkout).record("words", data, 0, True, {})
    assert Lock(checkout).why_stale("words", other) == "text/fas-news.txt changed"
    runs = run, replace(run, seed=1), replace(run, data=other)
    folders = [one.cache(module, sources.PROSE, ("layout",)) for one in runs]
    (checkout / MODELS["layout"].folder / "segmenter.npz").write_bytes(b"other")
    assert (
        folders[0]
        == folders[1]
        != folders[2]
        != run.cache(module, sources.PROSE, ("layout",))
        != folders[0]
    )


def test_only_a_model_that_is_no_worse_ships(checkout, data, tmp_path):
    run, before = (
        Run("words", data, tmp_path / "work", share=0.001, root=checkout),
        Lock(checkout).shipped("words"),
    )
    np.savez(run.out / "words.npz", keys=np.zeros(1, np.uint32))
    assert not ship(run, run.out, 0) and Lock(checkout).shipped("words") == before
    assert ship(run, run.out, maker("words").build(run))  # it has all of these few words
    lock = Lock(checkout)
    assert (
        lock.shipped("words") != before
        and not lock.why_stale("words", data)
        and not list(lock.faults())
    )


@pytest.mark.parametrize(
    ("new", "passes"),
    [((1.9, 2.1), True), ((2.1, 2), False), ((1, 2.6), False), ((math.nan, 1), False)],
)
def test_the_gate_weighs_the_whole_and_each_kind(new, passes):
    comparison = Comparison({"a": 2, "b": 2}, dict(zip("ab", new, strict=True)), {"a": 2, "b": 1})
    assert (not comparison.objections) == passes


def test_a_stopped_training_resumes_to_the_same_weights(data, tmp_path):
    def trained(work, stop=None):
        torch.manual_seed(0)
        network = torch.nn.Sequential(torch.nn.Linear(3, 4), torch.nn.Linear(4, 1))

        def losses(number):
            for _ in count():
                if number == stop:
                    raise KeyboardInterrupt
                yield (network(inputs := torch.rand(5, 3)) - inputs[:, :1]).square().mean()

        loop.train(Run("words", data, tmp_path / work), network, loop.Schedule(300, 0.01), losses)
        return network(torch.tensor([0.7, 0, 0])).item()

    with pytest.raises(KeyboardInterrupt):
        trained("a", stop=1)
    assert trained("a", stop=0) == trained("b")
    log = (Run("words", data, tmp_path / "a").out / "network.jsonl").read_text()
    first, last = map(json.loads, log.splitlines())
    assert (first["step"], last["step"]) == (200, 300) and last["loss"] < first["loss"] / 2


def test_overlap_with_a_test_set_is_found(data, tmp_path):
    (tests := tmp_path / "set").mkdir()
    assert list(overlaps(data, tmp_path)) == []
    shutil.copy(data / "set.pdf", tests / "copy.pdf")
    shutil.copy(data / "pdf/SOURCE.tsv", tests)
    (tests / "a.xml").write_text(f"<a><TextLine><b><Unicode>{VERSE}1</Unicode></b></TextLine></a>")
    said = "\n".join(overlaps(data, tmp_path))
    assert all(part in said for part in ("copy.pdf", "both draw on author", "a.xml is from a sura"))


def test_every_model_can_start_from_nothing(data, browser, tmp_path, monkeypatch):
    """One test, as the models share their caches."""
    Image.effect_mandelbrot((300, 200), (-2, -1, 1, 1), 20).convert("RGBA").save(
        picture := tmp_path / "a.png"
    )
    torch.set_num_threads(1)  # as the build does
    monkeypatch.setattr(generated, "pictures", lambda: ((picture,), (picture,)))
    monkeypatch.setattr(
        hand, "_latin_digits", lambda: np.tile(np.eye(20, dtype=np.uint8) * 255, (50, 100))
    )
    for module in (dataset, train):  # one thread cannot start two browsers
        monkeypatch.setattr(module, "open_tab", browser.new_page)
    for name, model in MODELS.items():
        run = Run(name, data, tmp_path, steps=2, fresh=True, share=0.0005)
        assert maker(name).build(run) in (0, 2)
        assert all(
            (run.out / f).read_bytes() != (run.shipped / f).read_bytes() for f in model.files
        )
        errors = maker(name).errors(run, run.out)
        assert (
            errors
            and errors.keys() <= maker(name).WEIGHTS.keys()
            and np.isfinite(sum(errors.values()))
        )
