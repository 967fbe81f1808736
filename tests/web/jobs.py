"""Jobs that behave well and badly. Worker processes import this module, so it stays light."""

import os
import sys
import time
import weakref

from locoplan.plan import Progress
from locoplan.web.answer import TEXT, Answer


def no_warm_up():
    pass


def _answer(value):
    return Answer(200, TEXT, str(value).encode())


def name_process(channel):
    return _answer(os.getpid())


def name_cores(channel):
    return _answer(channel.cores)


def search_until_stopped(channel):
    channel.expect(600)
    channel.progress(Progress(0.1, 20, 10, "Peak"))
    while not channel.stopped():
        time.sleep(0.01)
    return _answer("stopped")


def search_past_the_stall_limit(channel):
    channel.expect(600)
    time.sleep(1.5)
    return _answer("done")


def crash(channel):
    os._exit(3)


def hang(channel):
    time.sleep(600)


def outgrow_memory(channel):
    hoard = b"x" * (200 * 1024 * 1024)
    time.sleep(600)
    return hoard


def quote_a_cell(channel):
    cell = "Colatina".upper()
    print(cell, flush=True)
    print(cell, file=sys.stderr, flush=True)
    raise KeyError(cell)


_held = weakref.WeakSet()


class Remembered:
    """Counts the earlier jobs of its kind that the worker still holds."""

    def __call__(self, channel):
        count = len(_held)
        _held.add(self)
        return _answer(count)
