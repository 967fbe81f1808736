"""What the strategies of one solve share: the incumbent, the bound, and when to stop."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Event, Lock
from time import perf_counter

from locoplan.plan import Progress
from locoplan.solver.network.network import Network
from locoplan.solver.network.timetable import Ints


class Search:
    def __init__(
        self,
        network: Network,
        began: float,
        seconds: float,
        progress: Callable[[Progress], None] | None = None,
    ) -> None:
        self.began, self.deadline = began, began + seconds
        self.network = network
        """Where light runs are added on the way, the widest so far."""
        self.flow: Ints | None = None
        """Of the best plan. Only its legs, hauls and runs count: the waits follow from them."""
        self.value = 1 << 62
        self.bound = 0
        self.ended = Event()
        self._progress = progress
        self._lock = Lock()
        self._interrupts: list[Callable[[], object]] = []

    @property
    def seconds_left(self) -> float:
        return 0 if self.ended.is_set() else max(self.deadline - perf_counter(), 0)

    @property
    def over(self) -> bool:
        return not self.seconds_left

    def offer(self, flow: Ints, value: int, final: bool = False) -> None:
        """A `final` plan also replaces its equal, so that no race decides which of them is shown."""
        with self._lock:
            if value < self.value or (final and value == self.value):
                self.flow, self.value = flow, value
                self._report()

    def raise_bound(self, bound: int) -> None:
        with self._lock:
            if bound > self.bound:
                self.bound = bound
                self._report()

    def result(self) -> tuple[Ints, int]:
        with self._lock:
            assert self.flow is not None
            return self.network.padded(self.flow), self.bound

    def end(self) -> None:
        self.ended.set()
        with self._lock:
            for interrupt in self._interrupts:
                interrupt()

    @contextmanager
    def interrupting(self, interrupt: Callable[[], object]) -> Iterator[None]:
        """Has `end` break into a solver's long call."""
        with self._lock:
            self._interrupts.append(interrupt)
        try:
            yield
        finally:
            with self._lock:
                self._interrupts.remove(interrupt)

    def _report(self) -> None:
        if self._progress and self.flow is not None and not self.ended.is_set():
            self._progress(
                Progress(perf_counter() - self.began, self.value / 100, min(self.bound, self.value) / 100)
            )
