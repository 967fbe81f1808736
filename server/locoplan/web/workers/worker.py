"""One warm worker process, watched from the web process and replaced when it fails."""

import contextlib
import multiprocessing
import os
import threading
import time
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Future, wait
from ctypes import c_bool

import psutil
from pebble import ProcessPool

from locoplan.texts import Text
from locoplan.web.answer import Answer, Refusal
from locoplan.web.log import log
from locoplan.web.options import MB, Options
from locoplan.web.workers import process
from locoplan.web.workers.process import Failure, Job, News, Reading, Searching

TICK = 0.05
_START_SECONDS = 120
_WIND_DOWN_SECONDS = 2
_BLOATED_MB = 600
"""A process seldom hands memory back, so one that is this large after a job is replaced."""

# Spawn is all that Windows has, and a fork would copy the locks of the web process's threads.
_SPAWN = multiprocessing.get_context("spawn")


class Worker:
    """A pool of one process.

    In a shared pool, a process that dies while idle or halfway through its reply breaks the pipe
    and the locks that all the others use. Here it takes nothing with it.
    """

    def __init__(self, options: Options, warm_up: Callable[[], None]) -> None:
        self._options = options
        self._pipe, self._far_end = _SPAWN.Pipe(duplex=False)
        self._stop = _SPAWN.RawValue(c_bool, False)
        self._pool = ProcessPool(
            max_workers=1,
            initializer=process.begin,
            initargs=(self._far_end, self._stop, options.stall_seconds),
            context=_SPAWN,
        )
        self._pid = self._pool.schedule(os.getpid)
        self._warm = self._pool.schedule(process.prepare, (warm_up,))
        self._process: psutil.Process | None = None
        self._job: Future[Answer | Failure] | None = None
        self._failed = False
        self._clearing: threading.Thread | None = None
        self.began = False
        """Whether the latest job reached the process."""

    @property
    def warm(self) -> bool:
        return self._warm.done()

    def run(self, job: Job, cores: int) -> Generator[News | None, None, Answer]:
        """Yields the job's news, and None at every tick so that the caller can look about."""
        self._stop.value = False
        self.began = False
        try:
            self._job = self._pool.schedule(process.perform, (job, cores))
        except RuntimeError:
            raise self._fail("crashed") from None
        deadline = time.monotonic() + _START_SECONDS
        while True:
            done = bool(wait([self._job], TICK).done)
            for news in self._news():
                if isinstance(news, Reading | Searching):
                    self.began = True
                    search = 1.1 * news.seconds if isinstance(news, Searching) else 0
                    deadline = time.monotonic() + search + self._options.stall_seconds
                yield news
            if done:
                return self._outcome(self._job)
            megabytes = self._megabytes()
            if megabytes is None:
                raise self._fail("crashed")
            if megabytes > self._options.memory_mb:
                raise self._fail("memory")
            if time.monotonic() > deadline:
                raise self._fail("hung")
            yield None

    def stop(self) -> None:
        """Ask the search to end with the best plan that it has."""
        self._stop.value = True

    def make_ready(self) -> bool:
        """End whatever is left of the latest job. False if this worker should take no other."""
        job, self._job = self._job, None
        if self._failed:
            return False
        if job is not None and not job.done():
            self.stop()
            if not wait([job], _WIND_DOWN_SECONDS).done:
                return False
        list(self._news())
        try:
            self._pool.schedule(process.tidy)
        except RuntimeError:
            return False
        megabytes = self._megabytes()
        return megabytes is not None and megabytes < min(_BLOATED_MB, self._options.memory_mb)

    def retire(self) -> threading.Thread:
        """End the process now. The thread that is returned clears up after it."""
        if self._clearing is not None:
            return self._clearing
        self._failed = True
        self._pool.stop()  # type: ignore[no-untyped-call]
        with contextlib.suppress(psutil.Error):
            if process := self._find_process():
                process.kill()
        self._clearing = threading.Thread(target=self._clear_up, daemon=True)
        self._clearing.start()
        return self._clearing

    def _clear_up(self) -> None:
        self._pool.join()
        self._pipe.close()
        self._far_end.close()

    def _news(self) -> Iterator[News]:
        while self._pipe.poll():
            yield self._pipe.recv()

    def _outcome(self, job: Future[Answer | Failure]) -> Answer:
        if job.exception() is not None:
            raise self._fail("crashed")
        outcome = job.result()
        if isinstance(outcome, Answer):
            return outcome
        if outcome.out_of_memory:
            raise self._fail("memory")
        log.error("A job failed with %s", outcome.where)
        raise Refusal(500, "failed", Text("server.failed"))

    def _fail(self, outcome: str) -> Refusal:
        self._failed = True
        why = Text(f"server.{outcome}", most=self._options.memory_mb, seconds=self._options.stall_seconds)
        return Refusal(500, outcome, why)

    def _find_process(self) -> psutil.Process | None:
        if self._process is None and self._pid.done() and self._pid.exception() is None:
            self._process = psutil.Process(self._pid.result())
        return self._process

    def _megabytes(self) -> float | None:
        """None once the process is gone, and 0 before it has started."""
        try:
            process = self._find_process()
            if process is None:
                return 0
            if process.status() == psutil.STATUS_ZOMBIE:
                return None
            return process.memory_info().rss / MB
        except psutil.Error:
            return None
