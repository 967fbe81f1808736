"""Chains of links that no other beats in both hours and cost, by bi-criteria label setting."""

import heapq
from bisect import bisect_right
from dataclasses import dataclass, replace
from math import inf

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
        cheapest = [inf] * len(self._index)
        # For each yard, the minutes and costs of the labels that none has beaten yet, the fastest first.
        fronts: list[tuple[list[int], list[int]]] = [([], []) for _ in cheapest]
        queue: list[tuple[int, int, int, tuple[int, ...]]] = [(0, 0, 0, (origin,))]
        while queue:
            minutes, cost, hops, yards = heapq.heappop(queue)
            if cost >= cheapest[yards[-1]]:
                continue
            cheapest[yards[-1]] = cost
            if hops:
                chains.append(Chain(yards, minutes, cost))
            for there, more_minutes, more_cost in self.neighbours.get(yards[-1], ()):
                if (total := cost + more_cost) < cheapest[there] and _joins(
                    *fronts[there], minutes + more_minutes, total
                ):
                    heapq.heappush(queue, (minutes + more_minutes, total, hops + 1, (*yards, there)))
        self._drop_beaten_links(origin, chains)
        return self._chains.setdefault(origin, chains)

    def _drop_beaten_links(self, origin: int, chains: list[Chain]) -> None:
        """They are in no best chain, and in a table of all distances they are most of the links."""
        sound = {(chain.yards[1], chain.minutes, chain.cost) for chain in chains if len(chain.yards) == 2}
        for there, minutes, cost in set(self.neighbours.get(origin, ())) - sound:
            for here, other in ((origin, there), (there, origin)):
                self.neighbours[here] = [
                    link for link in self.neighbours[here] if link != (other, minutes, cost)
                ]

    def cheapest(self, origin: str, destination: str, minutes: int | None) -> Chain | None:
        """Of those that are fast enough, slowed to take just these minutes."""
        chains = [c for c in self.chains_from(self._index[origin]) if c.yards[-1] == self._index[destination]]
        chains = [chain for chain in chains if minutes is None or chain.minutes <= minutes]
        if not chains:
            return None
        return chains[-1] if minutes is None else replace(chains[-1], minutes=minutes)


def _joins(minutes: list[int], costs: list[int], time: int, cost: int) -> bool:
    """Add a label to a Pareto front, unless one there beats it."""
    place = bisect_right(minutes, time)
    if place and costs[place - 1] <= cost:
        return (minutes[place - 1], costs[place - 1]) == (time, cost)
    end = place
    while end < len(costs) and costs[end] >= cost:
        end += 1
    minutes[place:end], costs[place:end] = [time], [cost]
    return True
