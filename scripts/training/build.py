"""Says which models are stale, and rebuilds those, each after the ones that it learns from.

Run again, it resumes. A model ships only if it passes the gate.
"""

import argparse
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

from scripts.training.gate import Comparison
from scripts.training.lock import MODELS, Lock
from scripts.training.run import Run


def maker(name: str) -> Any:
    return import_module(f"scripts.training.models.{MODELS[name].module}")


def ship(run: Run, folder: Path, steps: int) -> bool:
    """Runs the gate on the files in `folder`. If they pass, ships them and returns True."""
    module, model = maker(run.name), MODELS[run.name]
    comparison = Comparison(
        module.errors(run, run.shipped), module.errors(run, folder), module.WEIGHTS
    )
    print(f"{run.name}, held out:\n{comparison}", flush=True)
    if comparison.objections:
        print(
            f"{run.name} stays as it is: {'; '.join(comparison.objections)}. The new files are in {folder}."
        )
        return False
    for file in model.files:
        shutil.copyfile(folder / file, run.shipped / file)
    Lock(run.root).record(
        run.name, run.data, steps, run.fresh or not module.CONTINUES, comparison.new
    )
    return True


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("python -m scripts.training.build", description=__doc__)
    parser.add_argument(
        "data", type=Path, nargs="?", help="holds the sources; without WORK, nothing is built"
    )
    parser.add_argument(
        "work", type=Path, nargs="?", help="for caches and checkpoints; about 25 GB in all"
    )
    parser.add_argument("--only", choices=MODELS, help="build this model, stale or not")
    parser.add_argument(
        "--tests", type=Path, help="stop if the data overlaps the test sets in this folder"
    )
    parser.add_argument("--steps", type=int)
    parser.add_argument("--rate", type=float, help="the highest learning rate")
    parser.add_argument("--seed", type=int, default=0, help="another seed draws other samples")
    parser.add_argument(
        "--fresh", action="store_true", help="start from nothing, not from the shipped weights"
    )
    arguments = parser.parse_args()
    if (arguments.only and not arguments.work) or (arguments.tests and not arguments.data):
        parser.error("--only needs DATA and WORK, and --tests needs DATA")
    return arguments


def _build_one(arguments: argparse.Namespace) -> bool:
    import cv2
    import torch

    cv2.setNumThreads(1)
    torch.set_num_threads(1)
    given = {
        name: getattr(arguments, name)
        for name in ("data", "work", "steps", "rate", "seed", "fresh")
    }
    run = Run(arguments.only, **given)
    return ship(run, run.out, maker(run.name).build(run))


def main() -> int:
    arguments = _arguments()
    if arguments.tests:
        from scripts.training.data.overlap import overlaps

        if shared := list(overlaps(arguments.data, arguments.tests)):
            sys.exit("\n".join(["The training data overlaps the test sets:", *shared]))
    if arguments.only:
        return 0 if _build_one(arguments) else 1
    for name in MODELS:
        why = Lock().why_stale(name, arguments.data)
        print(f"{name:10} {f'is stale: {why}' if why else 'is up to date'}", flush=True)
        # In a process of its own, as the product keeps the weights that it has loaded.
        command = [sys.executable, "-m", "scripts.training.build", *sys.argv[1:], "--only", name]
        if why and arguments.work and (code := subprocess.run(command, check=False).returncode):
            return code
    return 0


if __name__ == "__main__":
    sys.exit(main())
