"""One training run of one model: its settings, and the folders for its caches and output."""

import ast
import hashlib
import pickle
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TypeVar

from scripts.training.data.sources import digest
from scripts.training.lock import MODELS, ROOT, Lock

_Kept = TypeVar("_Kept")


def _file_of(module: str) -> Path | None:
    stems = (folder.joinpath(*module.split(".")) for folder in (ROOT, ROOT / "plugin"))
    places = (path for stem in stems for path in (stem / "__init__.py", stem.with_suffix(".py")))
    return next(filter(Path.is_file, places), None)


@cache
def _code(module: str) -> str:
    """Hashes a module and the project's modules that it imports, ignoring comments and layout."""
    trees, waiting = dict[str, str](), [module]
    while waiting:
        if (name := waiting.pop()) not in trees and (path := _file_of(name)):
            trees[name] = ast.dump(tree := ast.parse(path.read_bytes()))
            for node in ast.walk(tree):
                if isinstance(node, ast.ImportFrom) and node.module:
                    waiting += [node.module, *(f"{node.module}.{n.name}" for n in node.names)]
    return hashlib.sha256(repr(sorted(trees.items())).encode()).hexdigest()


def kept(path: Path, make: Callable[[], _Kept]) -> _Kept:
    """Returns the value cached at `path`, calling `make` on first use."""
    if not path.exists():
        path.with_suffix(".part").write_bytes(pickle.dumps(make()))
        path.with_suffix(".part").replace(path)
    made: _Kept = pickle.loads(path.read_bytes())
    return made


@dataclass(frozen=True)
class Run:
    name: str  # of the model
    data: Path
    work: Path
    steps: int | None = None  # None for the model's usual number
    rate: float | None = None  # the highest learning rate; None for the model's usual one
    seed: int = 0  # a different seed draws different samples
    fresh: bool = False  # train from scratch, not from the shipped weights
    share: float = 1  # of the usual number of samples, for a trial
    root: Path = ROOT  # of the checkout that it ships to

    @property
    def shipped(self) -> Path:
        return self.root / MODELS[self.name].folder

    def count(self, usual: int, least: int = 1) -> int:
        return max(round(usual * self.share), least)

    def _folder(self, name: str, *made_by: object) -> Path:
        folder = self.work / f"{name}-{hashlib.sha256(repr(made_by).encode()).hexdigest()[:12]}"
        folder.mkdir(parents=True, exist_ok=True)
        return folder

    def cache(
        self, module: str, sources: tuple[str, ...] = (), models: tuple[str, ...] = ()
    ) -> Path:
        """Returns a cache folder for what `module` makes from these sources and shipped models.

        Its name is a hash of all three, so a stale cache is never used.
        """
        lock, name = Lock(self.root), "-".join(module.split(".")[-2:])
        made_from = [digest(self.data, s) for s in sources], [lock.shipped(m) for m in models]
        return self._folder(name, _code(module), made_from, self.share)

    @property
    def out(self) -> Path:
        """The folder for checkpoints, the log and the new files. The same command resumes in it."""
        lock, model = Lock(self.root), MODELS[self.name]
        start = None if self.fresh else lock.shipped(self.name)
        sources = [digest(self.data, source) for source in model.data]
        return self._folder(
            self.name, start, lock.before(self.name), sources, self.seed, self.share
        )
