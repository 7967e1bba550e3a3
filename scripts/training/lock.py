"""Lists the shipped models in build order, and keeps models.lock, the record of how each was made.

This needs no data and no PyTorch. The lock is JSON, in format 1.
"""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from scripts.training.data.sources import LINES, PROSE, TEXTS, digest

ROOT = Path(__file__).resolve().parents[2]
FORMAT, STALE = 1, "stale"
_PACKAGE = "plugin/persian_ocr"
Entry = dict[str, Any]


@dataclass(frozen=True)
class Model:
    name: str
    module: str  # under scripts.training.models
    folder: str  # that its files ship in
    files: tuple[str, ...]
    data: tuple[str, ...] = ()  # the sources that it learns from
    after: tuple[str, ...] = ()  # the models whose output it learns from


_DRAWN, _PAGES = ("fonts", *TEXTS, *LINES), ("fonts", *PROSE, "pdf", "tagged")
_READING = ("letters", "words", "naskh", "nastaliq")
_PIPELINE = ("layout", "gaps", *_READING, "script", "trust")
MODELS = {
    model.name: model
    for model in (
        Model("sheet", "sheet.train", f"{_PACKAGE}/sheet", ("sheet.npz",), _PAGES),
        Model("layout", "layout.train", f"{_PACKAGE}/detect", ("segmenter.npz",), _PAGES),
        Model("letters", "letters", f"{_PACKAGE}/text", ("letters.npz",), PROSE),
        Model("words", "lexicon", f"{_PACKAGE}/text", ("words.npz",), PROSE),
        Model(
            "naskh",
            "recogniser.train",
            "tessconfig",
            ("packed.traineddata", "fas.traineddata", "ara.traineddata"),
            (*_DRAWN, "pdf", "tagged"),
        ),
        Model("nastaliq", "recogniser.train", "tessconfig", ("nastaliq.traineddata",), _DRAWN),
        Model("script", "script", f"{_PACKAGE}/recognise", ("script.onnx",), _DRAWN),
        Model(
            "trust",
            "trust",
            f"{_PACKAGE}/recognise",
            ("trust.json",),
            (*_DRAWN, "pdf", "tagged"),
            _READING,
        ),
        Model(
            "gaps",
            "structure.train",
            f"{_PACKAGE}/graph",
            ("gaps.npz",),
            (*_PAGES, "word"),
            ("layout",),
        ),
        Model(
            "writing", "writing.train", f"{_PACKAGE}/structure", ("writing.npz",), _PAGES, _PIPELINE
        ),
        Model(
            "structure",
            "structure.train",
            f"{_PACKAGE}/graph",
            ("structure-1.npz", "structure-2.npz"),
            (*_PAGES, "word"),
            (*_PIPELINE, "writing"),
        ),
        Model("medium", "medium.train", f"{_PACKAGE}/structure", ("medium.onnx",), _DRAWN),
        Model("svm", "svm", f"{_PACKAGE}/segment/papers", ("patterns.npz",)),
    )
}


class Lock:
    """The models.lock of the checkout at `root`."""

    def __init__(self, root: Path = ROOT) -> None:
        self.root, self._path = root, root / "models.lock"
        stored = json.loads(self._path.read_text(encoding="utf-8"))
        if stored["format"] > FORMAT:
            raise SystemExit(f"{self._path}: it is from a later persian-ocr.")
        self.entries: dict[str, Entry] = stored["models"]

    def shipped(self, name: str) -> dict[str, str]:
        """Returns the current hash of each of a model's files."""
        model = MODELS[name]
        paths = (self.root / model.folder / file for file in model.files)
        return {path.name: hashlib.sha256(path.read_bytes()).hexdigest()[:16] for path in paths}

    def before(self, name: str) -> dict[str, str]:
        """Returns the file hashes of all the models whose output this one is trained on."""
        return {f: h for earlier in MODELS[name].after for f, h in self.shipped(earlier).items()}

    def faults(self) -> Iterator[str]:
        """Yields each mismatch between the lock and the shipped files."""
        for name in MODELS:
            entry = self.entries.get(name, {})
            if entry.get("files") != self.shipped(name):
                yield f"{name}: its files are not those in models.lock. Ship them through the build."
            elif STALE not in entry and entry["after"] != self.before(name):
                yield f"{name}: a model that it learned from has changed. Rebuild it."

    def why_stale(self, name: str, data: Path | None) -> str | None:
        entry = self.entries.get(name, {STALE: "it was never built"})
        if STALE in entry:
            return str(entry[STALE])
        if entry["after"] != self.before(name):
            return "a model that it learned from has changed"
        changed = [s for s in MODELS[name].data if data and digest(data, s) != entry["data"].get(s)]
        return f"{', '.join(changed)} changed" if changed else None

    def record(
        self, name: str, data: Path, steps: int, fresh: bool, errors: dict[str, float]
    ) -> None:
        """Records a newly shipped model. Models trained on its old files become stale."""
        old = {} if fresh else self.entries.get(name, {})
        self.entries[name] = (
            {
                "files": self.shipped(name),
                "data": {source: digest(data, source) for source in MODELS[name].data},
                "after": self.before(name),
                "steps": steps,
                "held_out": errors,
            }
            | ({"from": old["files"]} if old else {})
            | ({"caveat": old["caveat"]} if "caveat" in old else {})
        )
        for later, entry in self.entries.items():
            if name in MODELS[later].after and entry["after"] != self.before(later):
                entry.setdefault(STALE, f"it learned from an earlier {name}")
        entries = {name: self.entries[name] for name in MODELS if name in self.entries}
        self._path.write_text(
            json.dumps({"format": FORMAT, "models": entries}, indent=1) + "\n", "utf-8"
        )
