"""The command that adds a package to this installation, however it was made."""

import json
import shlex
import subprocess
import sys
from contextlib import suppress
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path

_NAME = "persian-ocr"
_EXTRAS = ("torch", "onnxruntime")  # what `learn` and `fast` add


def _record(name: str) -> str:
    with suppress(metadata.PackageNotFoundError):
        return (metadata.distribution(_NAME).read_text(name) or "").strip()
    return ""


def _source() -> str:
    """The requirement that makes uv install this same copy again."""
    origin = json.loads(_record("direct_url.json") or "{}")
    if "url" not in origin:
        return _NAME
    return f"git+{origin['url']}" if "vcs_info" in origin else str(origin["url"])


def command_to_add(package: str) -> str:
    home = Path(sys.prefix)
    if (home / "pipx_metadata.json").is_file():
        words = ["pipx", "inject", _NAME, package]
    elif (home / "uv-receipt.toml").is_file():
        kept = [name for name in _EXTRAS if name != package and find_spec(name)]
        wanted = [word for name in (package, *kept) for word in ("--with", name)]
        words = ["uv", "tool", "install", *wanted, _source()]
    elif (home / "pyvenv.cfg").is_file() and _record("INSTALLER") == "uv":
        words = ["uv", "pip", "install", "--python", sys.executable, package]
    else:
        words = [sys.executable, "-m", "pip", "install", package]
    return subprocess.list2cmdline(words) if sys.platform == "win32" else shlex.join(words)
