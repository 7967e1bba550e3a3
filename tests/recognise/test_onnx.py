import shutil
import sys
from random import Random

import numpy as np
import pytest

from persian_ocr import EngineError, Options, read
from persian_ocr.recognise import data, onnx_engine, onnx_graph
from persian_ocr.recognise.model import open_model
from scripts.training.wear import page as wear
from tests.support import error, paragraph_sheet, printed

ONNX = Options(engine="onnx")


def test_it_reads_as_tesseract_does_and_is_as_sure():
    gray = wear.bitonal(Random(1), paragraph_sheet(rows=14).gray)
    ours, theirs = read(gray, ONNX), read(gray)
    assert error(theirs.text, ours.text) <= 0.003
    pairs = zip(ours.lines, theirs.lines, strict=True)
    assert max(abs(a.confidence - b.confidence) for a, b in pairs) < 0.05


def test_it_keeps_to_the_listed_signs():
    text = read(printed("شمارهٔ ۴۸۲۹۱۷"), Options(engine="onnx", characters="۰۱۲۳۴۵۶۷۸۹")).text
    assert "۴۸۲۹۱۷" in text and "".join(text.split()).isdecimal()


def test_it_runs_a_model_folder_and_names_a_damaged_one(scan, page, tmp_path):
    shutil.copy(data.bundled() / "packed.traineddata", tmp_path)
    (tmp_path / "model.json").write_bytes(open_model(None).about())
    assert error(page.text, read(scan, Options(engine="onnx", model=tmp_path)).text) < 0.01
    (tmp_path / "packed.traineddata").write_bytes(b"cut")
    with pytest.raises(EngineError, match="learn it again"):
        read(scan, Options(engine="onnx", model=tmp_path))


def test_it_says_what_to_do_with_other_data_or_without_the_extra(scan, monkeypatch):
    with pytest.raises(EngineError, match="Leave it out"):
        read(scan, Options(engine="onnx", model="stock"))
    onnx_engine._loaded.cache_clear()
    monkeypatch.setitem(sys.modules, "onnxruntime", None)
    with pytest.raises(EngineError, match=r"install .*onnxruntime"):
        read(scan, ONNX)


@pytest.mark.parametrize("seed", range(5))
def test_no_two_neighbouring_weights_can_saturate_a_16_bit_sum(seed):
    matrix = np.random.default_rng(seed).standard_t(4, (64, 96)).astype(np.float32)
    tesseracts = np.abs(matrix).max(1) / 127
    matrix = np.rint(matrix / tesseracts[:, None]) * tesseracts[:, None]
    rounded, scales, _ = onnx_graph._quantised(matrix, tesseracts)
    assert 255 * np.abs(rounded.reshape(64, -1, 2).sum(2)).max() < 2**15
    assert np.abs(rounded * scales[:, None] - matrix).max() <= scales.max() / 2
    assert 0 < (scales == tesseracts).mean() < 1
