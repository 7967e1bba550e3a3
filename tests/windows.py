"""What has gone wrong only on Windows. scripts/test-windows.sh sets it up, and runs it."""

import subprocess
import sys
from pathlib import Path

SCAN = "C:\\نمونه.png"


def command(*arguments):
    done = subprocess.run(
        [sys.executable, "-m", "persian_ocr", *arguments], capture_output=True, check=False
    )
    assert done.returncode == 0, done.stderr.decode(errors="replace")
    return done


def check():
    assert "کتابخانه" in command(SCAN, "-").stdout.decode()

    formats = [word for kind in ("page", "pdf", "docx", "html") for word in ("--format", kind)]
    Path(second := "C:\\دوم.png").write_bytes(Path(SCAN).read_bytes())
    for _ in range(2):  # on another drive, by two workers; and then nothing is left to do
        command(SCAN, second, "E:\\خروجی\\", "-j", "2", *formats)
    assert "کتابخانه" in Path("E:\\خروجی\\دوم.xml").read_text(encoding="utf-8")

    import persian_ocr

    sys.stderr = None  # as under pythonw
    try:
        for _ in range(2):
            persian_ocr.convert(SCAN, "E:\\a.txt")
        Path("E:\\a.txt").write_text("corrected")
        persian_ocr.convert(SCAN, "E:\\a.txt")
    finally:
        sys.stderr = sys.__stderr__
    assert [path.read_text() for path in Path("E:\\").rglob("*.bak")] == ["corrected"]
    print("All is well on Windows.")


if __name__ == "__main__":
    check()
