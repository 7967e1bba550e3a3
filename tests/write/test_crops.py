import json
import subprocess

import pytest
from PIL import Image

from persian_ocr import Box
from tests.support import ROOT, error, run, text_of


@pytest.mark.parametrize(
    ("flags", "config", "count"),
    [([], "persian-blocks", 1), (["--crop-lines"], "persian-lines", 5)],
)
def test_plain_tesseract_reads_the_crops_of_a_tilted_page(sheet, tmp_path, flags, config, count):
    tilted = sheet.tilted(12)
    Image.fromarray(tilted.gray).save(tmp_path / "in.png")
    assert run("in.png", "--crops", "crops", "--layout-only", *flags, cwd=tmp_path).returncode == 0
    command = [
        "tesseract",
        tmp_path / "crops/list.txt",
        "-",
        "--tessdata-dir",
        ROOT / "tessconfig",
        "-l",
        "fas",
        config,
    ]
    assert (
        error(
            text_of(sheet),
            subprocess.run(command, capture_output=True, text=True, check=True).stdout,
        )
        < 0.06
    )
    crops = json.loads((tmp_path / "crops/map.json").read_text())["crops"]
    assert len(crops) == count
    assert next(tilted.truth("fas").lines).box.share_in(Box.around(crops[0]["corners"])) > 0.95
