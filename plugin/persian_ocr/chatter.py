"""libtiff writes its complaints straight to standard error. A command mutes it; a library may not.

Importing this loads nothing heavy.
"""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event

MUTED = Event()


@contextmanager
def muted() -> Iterator[None]:
    if not MUTED.is_set() or sys.stderr is None:
        yield
        return
    sys.stderr.flush()
    with open(os.devnull, "wb") as sink:
        stderr = os.dup(2)
        os.dup2(sink.fileno(), 2)
        try:
            yield
        finally:
            os.dup2(stderr, 2)
            os.close(stderr)
