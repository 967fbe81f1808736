"""The workers, and the bounded queue in which requests wait their turn for one."""

import math
import threading
import time
from collections import deque
from collections.abc import Callable, Generator
from dataclasses import dataclass

from locoplan.texts import Text
from locoplan.web.answer import Answer, Refusal
from locoplan.web.log import log, where
from locoplan.web.options import Options
from locoplan.web.workers.process import Job, News
from locoplan.web.workers.worker import Worker


@dataclass(frozen=True, slots=True)
class Waiting:
    place: int
    """1 is next."""


Event = Waiting | News | Answer | None
"""None only marks that time has passed."""


class Turn:
    """One request's passage through the queue and a worker."""

    def __init__(self) -> None:
        self.stop = threading.Event()
        """Set to end the search early and keep the best plan."""
        self.waited = 0.0
        self.worker: Worker | None = None
        self.called = threading.Event()


class Pool:
    def __init__(self, options: Options, warm_up: Callable[[], None]) -> None:
        self._options = options
        self._warm_up = warm_up
        self._lock = threading.Lock()
        self._idle = [Worker(options, warm_up) for _ in range(options.workers)]
        self._busy: set[Worker] = set()
        self._waiting: deque[Turn] = deque()
        self._usual_seconds = 2.0
        self._closing = False

    def load(self) -> dict[str, int]:
        return {"workers": self._options.workers, "busy": len(self._busy), "waiting": len(self._waiting)}

    def run(self, job: Job, turn: Turn) -> Generator[Event, None, None]:
        """Yields events, several a second, and the Answer last. Closing it gives the job up.

        A full queue raises its Refusal at the very first step.
        """
        self._join(turn)
        try:
            yield None
            yield from self._wait(turn)
            began = time.monotonic()
            answer = yield from self._work(job, turn)
            self._usual_seconds += (time.monotonic() - began - self._usual_seconds) / 5
        finally:
            self._leave(turn)
        yield answer

    def wind_down(self) -> None:
        """Turn away those who wait, and have each search end with its best plan so far."""
        self._closing = True

    def close(self) -> None:
        with self._lock:
            self._closing = True
            workers = [*self._idle, *self._busy]
            self._idle.clear()
            self._busy.clear()
        for clearing in [worker.retire() for worker in workers]:
            clearing.join()

    def _join(self, turn: Turn) -> None:
        with self._lock:
            if self._closing:
                raise _stopping()
            if not self._idle and len(self._waiting) >= self._options.queue:
                raise self._too_busy("full")
            self._waiting.append(turn)
            self._call_next()

    def _call_next(self) -> None:
        while self._idle and self._waiting:
            turn = self._waiting.popleft()
            turn.worker = max(self._idle, key=lambda worker: worker.warm)
            self._idle.remove(turn.worker)
            self._busy.add(turn.worker)
            turn.called.set()

    def _wait(self, turn: Turn) -> Generator[Waiting, None, None]:
        joined = time.monotonic()
        while not turn.called.wait(0.2):
            turn.waited = time.monotonic() - joined
            if self._closing:
                raise _stopping()
            if turn.waited > self._options.queue_seconds:
                raise self._too_busy("waited")
            with self._lock:
                place = self._waiting.index(turn) + 1 if turn.worker is None else 1
            yield Waiting(place)
        turn.waited = time.monotonic() - joined

    def _work(self, job: Job, turn: Turn) -> Generator[News | None, None, Answer]:
        assert turn.worker is not None
        try:
            return (yield from self._follow(job, turn, turn.worker))
        except Refusal as refusal:
            if turn.worker.began or refusal.outcome != "crashed":
                raise
        # The process died while idle, which is no fault of this request.
        turn.worker = self._replace(turn.worker)
        if turn.worker is None:
            raise _stopping()
        return (yield from self._follow(job, turn, turn.worker))

    def _follow(self, job: Job, turn: Turn, worker: Worker) -> Generator[News | None, None, Answer]:
        # A request that is alone gets every core. Under load each gets its share.
        in_hand = min(len(self._busy) + len(self._waiting), self._options.workers)
        running = worker.run(job, max(1, self._options.cores // max(1, in_hand)))
        while True:
            try:
                yield next(running)
            except StopIteration as end:
                answer: Answer = end.value
                return answer
            if turn.stop.is_set() or self._closing:
                worker.stop()

    def _leave(self, turn: Turn) -> None:
        with self._lock:
            worker, turn.worker = turn.worker, None
            if turn in self._waiting:
                self._waiting.remove(turn)
        if worker is not None and not self._closing and not worker.make_ready():
            try:
                worker = self._replace(worker)
            except (OSError, RuntimeError) as error:
                # The dead one keeps its place, so the next request tries again.
                log.error("A worker could not be started: %s", where(error))
        with self._lock:
            if worker in self._busy and not self._closing:
                self._busy.remove(worker)
                self._idle.append(worker)
                self._call_next()

    def _replace(self, worker: Worker) -> Worker | None:
        """None if the server is stopping."""
        with self._lock:
            if self._closing:
                return None
            log.info("Replacing a worker")
            worker.retire()
            fresh = Worker(self._options, self._warm_up)
            self._busy.remove(worker)
            self._busy.add(fresh)
        return fresh

    def _too_busy(self, outcome: str) -> Refusal:
        half_the_queue = self._usual_seconds * len(self._waiting) / self._options.workers / 2
        seconds = min(max(math.ceil(half_the_queue), 5), 120)
        why = Text(f"server.{outcome}", seconds=seconds, most=self._options.queue_seconds)
        return Refusal(503, outcome, why, retry_after=seconds)


def _stopping() -> Refusal:
    return Refusal(503, "stopping", Text("server.stopping"), retry_after=10)
