"""The benchmark runs, and reports what it says it does. No time is asserted."""

import re

import pytest
from PIL import Image

from scripts.benchmark import pages
from scripts.pages import blocks
from scripts.pages.compose import start


@pytest.fixture
def folder(tmp_path):
    job, area = start(1, "fas", 36, 900, 400)
    blocks.paragraph(job, area, 2)
    (tmp_path / "scans").mkdir()
    for name in ("fas-1.png", "ara-1.png"):
        Image.fromarray(job.sheet.gray).save(tmp_path / "scans" / name)
    (tmp_path / "scans/fas-notes.txt").write_text("no page")
    return tmp_path / "scans"


def test_pages_with_no_truth_are_gathered_by_name(folder, tmp_path):
    assert pages.gather([folder], ["fas-*"], tmp_path) == [tmp_path / "in/fas-1.png"]


def test_every_stage_that_is_timed_is_one_that_the_pipeline_runs(folder, capsys):
    pages.by_stage([folder / "fas-1.png"])
    timed = set(re.findall(r"(\w+) \d+", capsys.readouterr().out))
    assert timed == {"load", "write"}.union(*pages._STAGES.values())
