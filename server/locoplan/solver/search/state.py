"""What the strategies of one solve share: the incumbent, the bound, and when to stop."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import ceil
from threading import Event, Lock
from time import perf_counter

from locoplan.plan import Progress
from locoplan.solver.network.network import Draft, Network
from locoplan.solver.network.timetable import Ints


class Search:
    def __init__(
        self,
        began: float,
        seconds: float,
        progress: Callable[[Progress], None] | None = None,
    ) -> None:
        self.began, self.deadline = began, began + seconds
        self._best: Draft | None = None
        self.released = self.value = 1 << 62
        """Of the best plan. One that releases fewer fixed orders is better, whatever its value."""
        self.fewest_released = 0
        self.bound = 0
        """For the plans that release no more than the best one."""
        self._bounds: dict[float, int] = {}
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

    @property
    def proven(self) -> bool:
        return self.value <= self.bound and self.released <= self.fewest_released

    def offer(self, network: Network, flow: Ints, final: bool = False) -> None:
        """A `final` plan also replaces its equal, so that no race decides which of them is shown."""
        score = network.released(flow), network.value(flow)
        with self._lock:
            if score < (self.released, self.value) or (final and score == (self.released, self.value)):
                self._best, (self.released, self.value) = Draft(network, flow), score
                self._settle_bound()
                self._report()

    def raise_bound(self, bound: int, release_price: float = 0) -> None:
        """The bound may be one that counts each released order at a price."""
        with self._lock:
            self._bounds[release_price] = max(self._bounds.get(release_price, 0), bound)
            if self._settle_bound():
                self._report()

    def _settle_bound(self) -> bool:
        before = self.bound
        self.bound = max([before, *(b - ceil(price * self.released) for price, b in self._bounds.items())])
        return self.bound > before

    def best(self) -> Draft:
        best = self._best
        assert best
        return best.network.plain(best.flow)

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
        if self._progress and self._best is not None and not self.ended.is_set():
            self._progress(
                Progress(perf_counter() - self.began, self.value / 100, min(self.bound, self.value) / 100)
            )
