"""Good plans without a proof: the relaxation, dives, and simulated annealing on every thread that is free."""

from dataclasses import dataclass
from itertools import count
from math import inf
from time import perf_counter

from locoplan.solver.network.network import Draft, Network
from locoplan.solver.network.timetable import Ints
from locoplan.solver.search.annealing.annealing import Annealing, Walker
from locoplan.solver.search.dive import Dive
from locoplan.solver.search.lines import with_lines
from locoplan.solver.search.pool_flows import is_held, made_sound
from locoplan.solver.search.relaxation.prices import Prices, Relaxation
from locoplan.solver.search.state import Search
from locoplan.solver.search.whole_trains import cancel_unpowered

_RELAXING, _FIRST_DIVE, _LATER_DIVES = 0.4, 0.35, 0.75
"""Each at most this share of the time that is left when it begins."""
_FIRST_ROUNDS, _LATER_ROUNDS = 100, 600
_RELAXING_NAMED = 0.25
"""Pricing the named units' lines makes each round slow, and the last rounds gain little."""


@dataclass(frozen=True)
class _Cooling:
    annealing: Annealing
    began: float
    seconds: float

    @property
    def progress(self) -> float:
        return (perf_counter() - self.began) / max(self.seconds, 1e-3)


class Heuristic:
    """One thread leads, and the others help it to anneal whichever plan it has put out."""

    def __init__(self, network: Network, search: Search, may_prove: bool) -> None:
        """With `may_prove`, no other search is there to choose among the plans that meet the bound."""
        self._search, self._may_prove = search, may_prove
        self._relaxation = Relaxation(network)
        self._cooling: _Cooling | None = None

    @property
    def _done(self) -> bool:
        return self._search.over or self._search.proven

    def lead(self) -> None:
        search, share = self._search, _RELAXING_NAMED if self._relaxation.method.network.named else _RELAXING
        until = perf_counter() + share * search.seconds_left
        if not (prices := self._relaxation.solve(search, lambda _: perf_counter() > until)):
            return
        rounded = self._offered(Dive(self._relaxation.method, 0).rounded())
        self._put_out(prices, rounded, min(_FIRST_DIVE * search.seconds_left, len(rounded.flow) / 20_000))
        began = perf_counter()
        first = self._dive(0, _FIRST_ROUNDS, _FIRST_DIVE * search.seconds_left)
        best = self._dive_again(prices, first, perf_counter() - began)
        self._anneal(prices, best, 0.99 * search.seconds_left, 0)
        if self._may_prove and not search.over and search.proven:
            self._conclude(prices, first)

    def follow(self, seed: int) -> None:
        for turn in count():
            if self._done:
                return
            if self._cooling and self._cooling.progress < 1:
                self._cool(seed + (turn << 8))
            else:
                self._search.ended.wait(0.01)

    def _dive_again(self, prices: Prices, first: Draft, took: float) -> Draft:
        """Longer dives while there is time, each annealed briefly. Gives the plan to go on from."""
        until = perf_counter() + _LATER_DIVES * self._search.seconds_left
        # Under rule 7 a line may need a train that cannot run, and only a sound plan's lines are safe.
        if perf_counter() + 4 * took > until and not (first.network.lines and first.network.timetable.whole):
            return first
        self._anneal(prices, first, took / 2, 1)
        for seed in count(2):
            began = perf_counter()
            seconds = min(0.8 * (until - began), 1.2 * took * _LATER_ROUNDS / _FIRST_ROUNDS)
            if seconds < 2 * took or self._done:
                break
            self._put_out(prices, self._best(), seconds)
            draft = self._dive(seed, _LATER_ROUNDS, seconds)
            self._anneal(prices, draft, min(max(took, seconds / 4), until - perf_counter()), seed)
        return self._best()

    def _dive(self, seed: int, rounds: int, seconds: float) -> Draft:
        search, dive, began = self._search, Dive(self._relaxation.method, seed), perf_counter()
        for turn in range(rounds):
            # The clock has a say only where the rounds would not fit.
            progress = max(turn / rounds, 1.05 * (perf_counter() - began) / max(seconds, 1e-3) - 0.05)
            if progress > 1 or search.over or not dive.deepen(progress):
                break
        return self._best() if search.over else self._offered(dive.rounded())

    def _anneal(self, prices: Prices, draft: Draft, seconds: float, seed: int) -> None:
        self._put_out(prices, draft, seconds)
        self._cool(seed << 8)
        if (
            draft.network.lines
            and self._cooling
            and self._cooling.annealing.totals["breaches"]
            and not self._done
        ):
            flow = cancel_unpowered(draft.network.holding({}), self._cooling.annealing.close())
            self._search.offer(*with_lines(draft.network, flow))

    def _best(self) -> Draft:
        network, (other, flow) = self._relaxation.method.network, self._search.best()
        return Draft(network.holding(other.lines), network.padded(flow))

    def _offered(self, flow: Ints) -> Draft:
        """Offer what the rules allow of the flow, and give one from which annealing can start."""
        network = self._relaxation.method.network
        if sound := made_sound(network, flow):
            self._search.offer(*sound)
        return Draft(network, flow) if is_held(network, flow) else self._best()

    def _put_out(self, prices: Prices, draft: Draft, seconds: float) -> None:
        if not self._done:
            began, annealing = perf_counter(), Annealing(draft.network, prices.bound, draft.flow)
            self._cooling = _Cooling(annealing, began, seconds)

    def _cool(self, seed: int) -> None:
        if not (cooling := self._cooling):
            return
        search, network, walker = self._search, cooling.annealing.network, Walker(cooling.annealing, seed)
        released = network.released(network.floor)
        while cooling is self._cooling and (progress := cooling.progress) < 1 and not self._done:
            walker.walk(progress)
            if walker.value < inf and (released, walker.value) < (search.released, search.value):
                search.offer(network, walker.flow())

    def _conclude(self, prices: Prices, draft: Draft) -> None:
        """Racing threads found a best plan. Find one again alone, so that it is always the same."""
        search, (network, flow) = self._search, draft
        if (sound := made_sound(network, flow)) and sound.network.value(sound.flow) <= search.value:
            search.offer(*sound, final=True)
            return
        walker = Walker(Annealing(network, prices.bound, flow), 0)
        for doubling in count(3):
            for batch in range(1 << doubling):
                if search.over:
                    return
                walker.walk(batch / (1 << doubling))
                if walker.value <= search.value:
                    search.offer(network, walker.flow(), final=True)
                    return
