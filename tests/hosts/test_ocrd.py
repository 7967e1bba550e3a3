import json
from importlib.resources import files

import pytest
from ocrd_validators import OcrdToolValidator
from PIL import Image

import persian_ocr
from persian_ocr.load.layout import read_layout
from tests.support import error, run, text_of


def test_the_tool_description_is_valid():
    tool = json.loads(files("persian_ocr").joinpath("hosts/ocrd-tool.json").read_text())
    assert OcrdToolValidator.validate(tool).errors == []
    assert tool["version"] == persian_ocr.__version__


@pytest.mark.parametrize("cropped", [False, True])
def test_a_workspace_passes_ocrds_validators(mixed, tmp_path, cropped):
    def ocrd(*arguments, program="ocrd"):
        result = run(*arguments, program=program, cwd=tmp_path)
        assert result.returncode == 0, result.stdout + result.stderr

    sheet = mixed[1].tilted(3)
    (tmp_path / "IN").mkdir()
    Image.fromarray(sheet.gray).save(tmp_path / "IN/a.png", dpi=(300, 300))
    ocrd("workspace", "init")
    ocrd("workspace", "set-id", "sample")
    ocrd("workspace", "add", "-G", "IN", "-i", "IN_1", "-g", "P1", "-m", "image/png", "IN/a.png")
    if cropped:  # as an earlier step leaves it: with a border, and the skew known
        height, width = sheet.gray.shape
        blank = persian_ocr.to_page_xml(
            persian_ocr.Page(width=width, height=height, orientation=3), "IN/a.png"
        )
        border = (
            f'><Border><Coords points="40,30 {width - 40},30 '
            f'{width - 40},{height - 30} 40,{height - 30}"/></Border></Page>'
        )
        head, _, tail = blank.rpartition("/>")
        (tmp_path / "CROP").mkdir()
        (tmp_path / "CROP/a.xml").write_text(
            head.replace("<PcGts ", '<PcGts pcGtsId="CROP_1" ') + border + tail
        )
        ocrd(
            "workspace",
            "add",
            "-G",
            "CROP",
            "-i",
            "CROP_1",
            "-g",
            "P1",
            "-m",
            "application/vnd.prima.page+xml",
            "CROP/a.xml",
        )
    ocrd(
        "-I",
        "CROP" if cropped else "IN",
        "-O",
        "OUT",
        "-P",
        "language",
        "fas",
        program="ocrd-persian-ocr",
    )
    ocrd(
        "workspace",
        "validate",
        "--skip=url",  # it objects to the input's own relative path
        "--page-textequiv-consistency",
        "strict",
        "--page-coordinate-consistency",
        "poly",
    )
    page = read_layout(next((tmp_path / "OUT").glob("*.xml")))[0]
    assert error(text_of(sheet), page.text) < 0.03
    assert next(page.lines).box.share_in(next(sheet.truth("fas").lines).box) > 0.9
    assert page.regions[1].orientation == pytest.approx(3, abs=0.3)
    assert list((tmp_path / "OUT").glob("*.png"))
