"""The app in Wine, from its launcher to a Word file. scripts/test-windows.sh sets it up."""

import io
from pathlib import Path

import docx

from tests.running_app import App

LAUNCHER = ("wine", "cmd", "/c", "call", "C:\\برنامه من\\persian-ocr\\persian-ocr.bat")

if __name__ == "__main__":
    app = App("C:\\کارهای من", command=LAUNCHER)
    assert "<title>persian-ocr" in app.request("GET", "").data.decode()
    job = app.read({"نمونه.png": Path("docs/sample.png").read_bytes()}, "نمونه")
    document = docx.Document(io.BytesIO(app.download(job, "docx")))
    assert any("کتابخانه" in paragraph.text for paragraph in document.paragraphs)
    for kind in ("pdf", "page", "epub", "xlsx"):
        assert app.download(job, kind)
    app.ask("DELETE", job)
    print("The app works.")
