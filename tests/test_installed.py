import sys

import pytest

from persian_ocr.installed import command_to_add


@pytest.mark.parametrize(
    ("record", "start"),
    [
        ("pipx_metadata.json", "pipx inject persian-ocr torch"),
        # uv makes the tool anew, with only what the command names.
        ("uv-receipt.toml", "uv tool install --with torch --with onnxruntime "),
    ],
)
def test_the_command_suits_the_installer_and_keeps_the_other_extra(
    record, start, tmp_path, monkeypatch
):
    (tmp_path / record).touch()
    monkeypatch.setattr(sys, "prefix", str(tmp_path))
    assert command_to_add("torch").startswith(start)
