"""Backtracking search for the yards whose units make each cycle, so that no other ride lacks one."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count

from locoplan.analysis.units.cycles import Circuit, components
from locoplan.analysis.units.rides import Trip

Stock = tuple[str | None, str]
"""A yard and a type."""
Way = tuple[dict[str, int], list[Trip]]
"""How many units each yard gives to a circuit, and the trips that they make."""

_STEPS_FOR_A_CIRCUIT = 20_000


class _OutOfSteps(Exception):
    pass


class CircuitSearch:
    """`missing` counts the units that a stock lacks when some trips are added to the rest of the plan."""

    def __init__(
        self, circuits: Sequence[Circuit], turnaround: int, missing: Callable[[Stock, Iterable[Trip]], int]
    ) -> None:
        self._turnaround = turnaround
        self._missing = missing
        self._chosen: dict[Circuit, Way] = {circuit: ({}, []) for circuit in circuits}
        self._passing: dict[Stock, list[Circuit]] = defaultdict(list)
        for circuit in circuits:
            for yard in circuit.ends.union(circuit.yards):
                self._passing[yard, circuit.loco].append(circuit)

    def run(self) -> tuple[list[Trip], list[Circuit]]:
        """The trips of every circuit, and the circuits for which there are too few units."""
        stuck: list[Circuit] = []
        for group in components(self._chosen, self._windows):
            strict = self._place_strictly(group)
            if strict:
                continue
            if self._place(group, self._loose_ways):
                # Where the strict search ran out of steps, the plan has the benefit of the doubt.
                stuck += group if strict is False else []
                continue
            for circuit in group:
                if not self._place([circuit], self._loose_ways):
                    drawn = {circuit.yards[0]: circuit.fewest_drawn}
                    self._chosen[circuit] = drawn, circuit.trips(drawn)
                    stuck.append(circuit)
        return [trip for _, trips in self._chosen.values() for trip in trips], stuck

    def _windows(self, circuit: Circuit) -> list[tuple[str, str, int]]:
        """A circuit keeps a unit for one turnaround at most, so those further apart never compete."""
        slot = circuit.moment // (self._turnaround or 1)
        slots = (slot, slot + 1) if self._turnaround else (slot,)
        return [(yard, circuit.loco, slot) for yard in circuit.yards for slot in slots]

    def _place_strictly(self, group: Sequence[Circuit]) -> bool | None:
        steps = count()

        def step() -> None:
            if next(steps) > _STEPS_FOR_A_CIRCUIT * len(group):
                raise _OutOfSteps

        def ways(circuit: Circuit) -> Iterator[Way]:
            limits = self._limits(circuit)
            for total in range(circuit.fewest_drawn, circuit.most_drawn + 1):
                for drawn in _shares(total, limits):
                    if trips := circuit.strict_trips(drawn, step):
                        yield drawn, trips

        try:
            return self._place(group, ways)
        except _OutOfSteps:
            self._chosen |= {circuit: ({}, []) for circuit in group}
            return None

    def _loose_ways(self, circuit: Circuit) -> Iterator[Way]:
        return (
            (drawn, circuit.trips(drawn)) for drawn in _shares(circuit.fewest_drawn, self._limits(circuit))
        )

    def _place(self, group: Sequence[Circuit], ways: Callable[[Circuit], Iterator[Way]]) -> bool:
        untried = [ways(group[0])]
        while untried:
            way = next(untried[-1], None)
            self._chosen[group[len(untried) - 1]] = way or ({}, [])
            if way is None:
                untried.pop()
            elif len(untried) == len(group):
                return True
            else:
                untried.append(ways(group[len(untried)]))
        return False

    def _limits(self, circuit: Circuit) -> list[tuple[str, int]]:
        """The most that each yard can give the circuit, beside what it gives to others."""

        def limit(yard: str) -> int:
            stock = yard, circuit.loco
            others = [other for other in self._passing[stock] if other is not circuit]
            settled = [trip for other in others for trip in other.outline(self._chosen[other][0])]

            def missing(units: int) -> int:
                return self._missing(stock, settled + circuit.outline({yard: units}))

            return bisect_right(range(1, circuit.most_drawn + 1), missing(0), key=missing)

        return [(yard, limit(yard)) for yard in circuit.yards]


def _shares(total: int, limits: Sequence[tuple[str, int]]) -> Iterator[dict[str, int]]:
    """Every way to draw a total from yards that can each give so many."""
    if not total:
        yield {}
        return
    for position, (yard, limit) in enumerate(limits):
        rest = limits[position + 1 :]
        least = max(total - sum(more for _, more in rest), 1)
        for units in range(min(limit, total), least - 1, -1):
            for others in _shares(total - units, rest):
                yield {yard: units, **others}
