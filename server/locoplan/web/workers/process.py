"""Inside a worker process: starting up, doing one job at a time, and never outliving the server."""

import faulthandler
import gc
import multiprocessing
import os
import threading
from collections.abc import Callable
from ctypes import c_bool
from dataclasses import dataclass, replace
from multiprocessing.connection import Connection

from locoplan.commands import Call
from locoplan.plan import Progress
from locoplan.web.answer import Answer
from locoplan.web.log import where


@dataclass(frozen=True, slots=True)
class Reading:
    """The worker has taken the job."""


@dataclass(frozen=True, slots=True)
class Searching:
    seconds: float
    """The longest that the search may take."""


@dataclass(frozen=True, slots=True)
class Writing:
    """The search is over."""


News = Reading | Searching | Progress | Writing


@dataclass(frozen=True, slots=True)
class Failure:
    where: str
    out_of_memory: bool


class Channel:
    """A job's link with the web process."""

    def __init__(self, pipe: Connection, stop: c_bool, stall_seconds: float) -> None:
        self._pipe = pipe
        self._stop = stop
        self._stall_seconds = stall_seconds
        self._sending = threading.Lock()
        self.cores = 1

    def tell(self, news: News) -> None:
        if isinstance(news, Reading | Searching):
            # Code that hangs while holding the GIL also stops the thread that watches the server.
            # This timer needs no GIL. It is set well past the moment when a live server would act.
            allowed = 2 * (news.seconds if isinstance(news, Searching) else 0) + self._stall_seconds
            faulthandler.dump_traceback_later(allowed + 30, exit=True, file=2)
        with self._sending:
            self._pipe.send(news)

    def held(self, call: Call) -> Call:
        """The call, with the server's hold on its search."""
        return replace(call, stop=self.stopped, workers=self.cores, expect=self.expect)

    def expect(self, seconds: float) -> None:
        self.tell(Searching(seconds))

    def progress(self, progress: Progress) -> None:
        # A short message is written in one piece, so a killed worker never leaves half of one.
        self.tell(replace(progress, scenario=progress.scenario and progress.scenario[:200]))

    def stopped(self) -> bool:
        return self._stop.value


Job = Callable[[Channel], Answer]

_channel: Channel


def begin(pipe: Connection, stop: c_bool, stall_seconds: float) -> None:
    global _channel
    _channel = Channel(pipe, stop, stall_seconds)
    threading.Thread(target=_end_with_server, daemon=True).start()
    # Libraries' warnings and panics can quote cells, and must not reach the server's log.
    nowhere = os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 1)
    os.dup2(nowhere, 2)


def prepare(warm_up: Callable[[], None]) -> None:
    warm_up()
    gc.collect()
    gc.freeze()


def perform(job: Job, cores: int) -> Answer | Failure:
    _channel.cores = cores
    _channel.tell(Reading())
    try:
        return job(_channel)
    except BaseException as error:  # A panic in a Rust library is not an Exception.
        return Failure(where(error), isinstance(error, MemoryError))
    finally:
        faulthandler.cancel_dump_traceback_later()


def tidy() -> None:
    """Run after each job. The pool holds its last task and result, and this takes their place."""
    gc.collect()


def _end_with_server() -> None:
    server = multiprocessing.parent_process()
    assert server is not None
    server.join()
    os._exit(1)
