"""Chains of links that no other beats in both hours and cost, by bi-criteria label setting."""

import heapq
from dataclasses import dataclass, replace

from locoplan.clock import cents, span_minutes
from locoplan.problem import Problem


@dataclass(frozen=True, slots=True)
class Chain:
    yards: tuple[int, ...]
    """Indexes into `Problem.yards`."""
    minutes: int
    cost: int


class Track:
    def __init__(self, problem: Problem) -> None:
        self._index = {name: index for index, name in enumerate(problem.yards)}
        self.neighbours: dict[int, list[tuple[int, int, int]]] = {}
        for link in problem.links:
            ends = self._index[link.origin], self._index[link.destination]
            for here, there in (ends, ends[::-1]):
                self.neighbours.setdefault(here, []).append(
                    (there, span_minutes(link.hours), cents(link.cost))
                )
        self._chains: dict[int, list[Chain]] = {}

    def chains_from(self, origin: int) -> list[Chain]:
        """The fastest first."""
        if origin in self._chains:
            return self._chains[origin]
        chains: list[Chain] = []
        cheapest: dict[int, int] = {}
        queue: list[tuple[int, int, int, tuple[int, ...]]] = [(0, 0, 0, (origin,))]
        while queue:
            minutes, cost, hops, yards = heapq.heappop(queue)
            if cost >= cheapest.get(yards[-1], cost + 1):
                continue
            cheapest[yards[-1]] = cost
            if hops:
                chains.append(Chain(yards, minutes, cost))
            for there, more_minutes, more_cost in self.neighbours.get(yards[-1], ()):
                if cost + more_cost < cheapest.get(there, cost + more_cost + 1):
                    heapq.heappush(
                        queue, (minutes + more_minutes, cost + more_cost, hops + 1, (*yards, there))
                    )
        return self._chains.setdefault(origin, chains)

    def cheapest(self, origin: str, destination: str, minutes: int | None) -> Chain | None:
        """Of those that are fast enough, slowed to take just these minutes."""
        chains = [c for c in self.chains_from(self._index[origin]) if c.yards[-1] == self._index[destination]]
        chains = [chain for chain in chains if minutes is None or chain.minutes <= minutes]
        if not chains:
            return None
        return chains[-1] if minutes is None else replace(chains[-1], minutes=minutes)
