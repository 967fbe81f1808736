"""What the machine offers this process."""

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager


def cores() -> int:
    """Those that it may run on, which a container or a service can make fewer than the machine has."""
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1


@contextmanager
def collector_paused() -> Iterator[None]:
    """For work that makes many objects and frees few, where the search for cycles is a third of the time."""
    # Of several threads, only the one that found the collector on turns it on again.
    was_on = gc.isenabled()
    if was_on:
        gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
