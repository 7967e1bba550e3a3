"""What one command costs, its child processes included."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

from persian_ocr.archive.runtime import ONE_THREAD

OURS = Path(sys.executable).with_name("persian-ocr")
# A child inherits its parent's peak memory, so a small process stands between us and the command.
_BETWEEN = """
import resource, subprocess, sys
code = subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL).returncode
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))
sys.exit(code)
"""


@dataclass(frozen=True)
class Cost:
    cpu: float  # seconds
    wall: float  # seconds
    memory: float  # MB, of the largest process


def cost(*command: str | Path, repeats: int = 1) -> Cost:
    """Runs the command `repeats` times, and returns the cost of the quickest run."""
    runs = []
    for _ in range(repeats):
        started = time.perf_counter()
        result = subprocess.run(
            [sys.executable, "-S", "-c", _BETWEEN, *command],
            env=os.environ | ONE_THREAD,
            capture_output=True,
            text=True,
            check=False,
        )
        if result.returncode:
            raise SystemExit(f"{command[0]} failed: {result.stderr.strip()}")
        cpu, memory = map(float, result.stdout.split())
        runs.append(Cost(cpu, time.perf_counter() - started, memory))
    return min(runs, key=lambda run: run.wall)
