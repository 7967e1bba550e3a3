"""How a process that reads pages is set up: a command's, or a worker's."""

import atexit
import gc
import logging
import os
import sys
import warnings
from pathlib import Path

from persian_ocr.chatter import MUTED

ONE_THREAD = dict.fromkeys(
    ("OMP_THREAD_LIMIT", "OPENBLAS_NUM_THREADS", "OPENCV_FOR_THREADS_NUM"), "1"
)


def own_the_process() -> None:
    """Settings that a command may make and a library may not. Call it before numpy and OpenCV load."""
    for name in ONE_THREAD:  # pages are the unit of parallel work; threads only cost time
        os.environ.setdefault(name, "1")
    # Pages leave few cycles, and searching the libraries' objects for them slows start and exit.
    gc.set_threshold(50_000)
    MUTED.set()
    # What libraries warn of is written for programmers. What matters to a user, we say ourselves.
    logging.getLogger().addHandler(logging.NullHandler())
    if not sys.warnoptions:
        warnings.simplefilter("ignore")
    atexit.register(gc.freeze)


def usable_cores() -> int:
    cores = (
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    )
    try:  # a container may be allowed fewer than it can see
        quota, period = Path("/sys/fs/cgroup/cpu.max").read_text().split()
        return max(min(cores, round(int(quota) / int(period))), 1)
    except (OSError, ValueError):
        return cores
