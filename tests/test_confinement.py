"""Nothing leaves the machine, and nothing is written but the outputs and the temporary folder.

Each command runs under strace, which sees native libraries and child processes too.
"""

import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image

from persian_ocr.archive.settings import EXTENSIONS
from scripts.pages.sets import save
from tests.pdfs import scanned_pdf
from tests.running_app import App
from tests.support import BIN, run

CHANGES = (
    "creat|mkdir|mkdirat|mknodat|rename|renameat2?|(?:sym|un)?link(?:at)?|rmdir|truncate|setxattr"
)
ADDRESS = re.compile(r'(?:inet_addr\(|AF_INET6, )"([^"]+)"')
PATH = re.compile(r'(?:<([^>]*)>, )?"([^"]*)"')  # with the folder that it is relative to


def breaches(trace, allowed, folder):
    """The calls that name an outside address or a name server, or that change a file elsewhere."""
    for call in trace.splitlines():
        name = re.match(r"\d+ +(\w*)", call)[1]
        if name in ("connect", "bind", "sendto", "sendmsg", "sendmmsg"):
            if set(ADDRESS.findall(call)) - {"127.0.0.1", "::1"} or "htons(53)" in call:
                yield call
        elif re.fullmatch(CHANGES, name) or re.search("O_WRONLY|O_RDWR|O_CREAT", call):
            named = PATH.findall(call)[: 1 if name == "setxattr" else 2]
            named = named[1:] if "link" in name and "unlink" not in name else named
            paths = [Path(os.path.normpath(Path(folder, *parts))) for parts in named]
            inside = all(any(path.is_relative_to(place) for place in allowed) for path in paths)
            if not inside and not re.search("= -1 (EEXIST|ENOENT)", call):
                yield call


class Room:
    """A home that must stay empty, a temporary folder, and a folder for outputs to work in."""

    def __init__(self, root):
        self.home, self.scratch, self.out = (root / name for name in ("home", "tmp", "out"))
        self.trace = root / "trace"
        for folder in (self.home, self.scratch, self.out):
            folder.mkdir()

    @property
    def watcher(self):
        """The start of a command. No setting of this machine's switches a dependency's reports off."""
        settings = {"HOME": self.home, "TMPDIR": self.scratch, "PYTHONDONTWRITEBYTECODE": 1}
        settings["PATH"] = f"{BIN}{os.pathsep}{os.environ['PATH']}"
        tracing = [
            "strace",
            "-fqqy",
            "--seccomp-bpf",
            "-e",
            "trace=%network,%file",
            "-o",
            self.trace,
        ]
        return [*tracing, "env", "-i", *(f"{name}={value}" for name, value in settings.items())]

    def breaches(self):
        trace = self.trace.read_text()
        assert "execve" in trace and not list(self.home.iterdir())
        # Locks between threads and processes live in /dev/shm.
        return list(breaches(trace, (self.out, self.scratch, "/dev/null", "/dev/shm"), self.out))

    def watch(self, *command):
        done = subprocess.run(
            [*self.watcher, *command], cwd=self.out, capture_output=True, text=True, timeout=240
        )
        assert done.returncode == 0, done.stderr
        return self.breaches()


@pytest.fixture
def room(tmp_path):
    return Room(tmp_path)


def test_the_watch_sees_a_stray_file_and_an_outside_address(room, tmp_path):
    [call] = room.watch(sys.executable, "-c", "open('../stray', 'w'); open('fine', 'w')")
    assert "stray" in call
    call = '7 connect(3<socket:[9]>, {sa_family=AF_INET, sin_port=htons(443), sin_addr=inet_addr("192.0.2.1")}, 16) = 0'
    assert list(breaches(call, (), tmp_path)) == [call]


@pytest.mark.parametrize("engine", ["tesserocr", "pytesseract", "onnx"])
def test_each_engine_in_workers_and_in_the_library(room, book, scan, engine):
    assert room.watch("persian-ocr", book[0], "a.txt", "--pages", "1-2", "--engine", engine) == []
    code = (
        f"import persian_ocr as p; assert p.read({str(scan)!r}, p.Options(engine={engine!r})).text"
    )
    assert room.watch(sys.executable, "-c", code) == []


def test_every_format_and_the_evaluation(room, mixed):
    formats = [f"--format={kind}" for kind in EXTENSIONS]
    flags = "--pdfa", "--compact", "--debug", "debug", "--crops", "crops"
    assert room.watch("persian-ocr", mixed[0], "a", *formats, *flags) == []
    assert room.watch("persian-ocr-eval", "a.xml", "a.xml", "--pictures", "errors") == []


def test_the_tesseract_command(room, scan):
    flags = "-l", "fas", "-c", "persian_ocr_engine=onnx", "pdf", "txt"
    assert room.watch("persian-tesseract", scan, "a", *flags) == []


def test_learning(room, book, tmp_path):
    for n, sheet in enumerate(book[1]):
        save(sheet, tmp_path / f"{n}.png")
    assert room.watch("persian-ocr-learn", tmp_path, "model", "--minutes", "0.1") == []


def test_ocrmypdf(room, sheet, tmp_path):
    scanned_pdf(sheet.gray).save(source := tmp_path / "in.pdf")
    flags = "--plugin", "persian_ocr.hosts.ocrmypdf", "-l", "fas", "--persian-ocr-engine", "onnx"
    assert room.watch("ocrmypdf", *flags, source, "a.pdf") == []


def test_ocrd(room, sheet):
    Image.fromarray(sheet.gray).save(room.out / "a.png", dpi=(300, 300))
    for arguments in (
        ["init"],
        ["add", "-G", "IN", "-i", "IN_1", "-g", "P1", "-m", "image/png", "a.png"],
    ):
        assert run("workspace", *arguments, program="ocrd", cwd=room.out).returncode == 0
    assert room.watch("ocrd-persian-ocr", "-I", "IN", "-O", "OUT", "-P", "engine", "onnx") == []


def test_a_cluster_of_ones_own(room, scan):
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        assert (
            room.watch("persian-ocr", scan, "a.txt", "--scheduler", cluster.scheduler_address) == []
        )


def test_the_app(room, scan):
    with App(room.out, "--engine", "onnx", command=[*room.watcher, "persian-ocr-app"]) as app:
        job = app.read({"a.png": scan.read_bytes()})
        assert all(app.download(job, kind) for kind in ("docx", "pdf", "page", "files"))
        os.kill(int(room.trace.read_text().split()[0]), signal.SIGINT)
        app.process.wait(60)
    assert room.breaches() == []
