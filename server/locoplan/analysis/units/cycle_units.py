"""Search for the yards that lend units to each loop, so that no other ride lacks one if that can be."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count

from locoplan.analysis.units.cycles import Knot, clusters
from locoplan.analysis.units.rides import Trip

Stock = tuple[str | None, str]
"""A yard and a type."""
Way = tuple[dict[str, int], list[Trip]]
"""How many units each yard lends to a knot, and the trips that they make."""

_STEPS_FOR_A_KNOT = 20_000


class _OutOfSteps(Exception):
    pass


class Lending:
    """`missing` counts the units that a stock lacks when some trips are added to the rest of the plan."""

    def __init__(
        self, knots: Sequence[Knot], turnaround: int, missing: Callable[[Stock, Iterable[Trip]], int]
    ) -> None:
        self._turnaround = turnaround
        self._missing = missing
        self._chosen: dict[Knot, Way] = {knot: ({}, []) for knot in knots}
        self._passing: dict[Stock, list[Knot]] = defaultdict(list)
        for knot in knots:
            for yard in knot.ends.union(knot.yards):
                self._passing[yard, knot.loco].append(knot)

    def settle(self) -> tuple[list[Trip], list[Knot]]:
        """The trips of every knot, and the knots for which there are too few units."""
        stuck: list[Knot] = []
        for group in clusters(self._chosen, self._windows):
            strict = self._place_strictly(group)
            if strict:
                continue
            if self._place(group, self._loose_ways):
                # Where the strict search ran out of steps, the plan has the benefit of the doubt.
                stuck += group if strict is False else []
                continue
            for knot in group:
                if not self._place([knot], self._loose_ways):
                    loans = {knot.yards[0]: knot.least_loan}
                    self._chosen[knot] = loans, knot.trips(loans)
                    stuck.append(knot)
        return [trip for _, trips in self._chosen.values() for trip in trips], stuck

    def _windows(self, knot: Knot) -> list[tuple[str, str, int]]:
        """A lent unit is missed for one turnaround at most, so knots further apart never compete."""
        slot = knot.moment // (self._turnaround or 1)
        slots = (slot, slot + 1) if self._turnaround else (slot,)
        return [(yard, knot.loco, slot) for yard in knot.yards for slot in slots]

    def _place_strictly(self, group: Sequence[Knot]) -> bool | None:
        steps = count()

        def step() -> None:
            if next(steps) > _STEPS_FOR_A_KNOT * len(group):
                raise _OutOfSteps

        def ways(knot: Knot) -> Iterator[Way]:
            limits = self._limits(knot)
            for total in range(knot.least_loan, knot.most_loan + 1):
                for loans in _shares(total, limits):
                    if trips := knot.strict_trips(loans, step):
                        yield loans, trips

        try:
            return self._place(group, ways)
        except _OutOfSteps:
            self._chosen |= {knot: ({}, []) for knot in group}
            return None

    def _loose_ways(self, knot: Knot) -> Iterator[Way]:
        return ((loans, knot.trips(loans)) for loans in _shares(knot.least_loan, self._limits(knot)))

    def _place(self, group: Sequence[Knot], ways: Callable[[Knot], Iterator[Way]]) -> bool:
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

    def _limits(self, knot: Knot) -> list[tuple[str, int]]:
        """The most that each yard can lend the knot, beside what it has lent to others."""

        def limit(yard: str) -> int:
            stock = yard, knot.loco
            others = [other for other in self._passing[stock] if other is not knot]
            settled = [trip for other in others for trip in other.outline(self._chosen[other][0])]

            def missing(loan: int) -> int:
                return self._missing(stock, settled + knot.outline({yard: loan}))

            return bisect_right(range(1, knot.most_loan + 1), missing(0), key=missing)

        return [(yard, limit(yard)) for yard in knot.yards]


def _shares(total: int, limits: Sequence[tuple[str, int]]) -> Iterator[dict[str, int]]:
    """Every way to draw a total from yards that can each give so many."""
    if not total:
        yield {}
        return
    for position, (yard, limit) in enumerate(limits):
        rest = limits[position + 1 :]
        least = max(total - sum(more for _, more in rest), 1)
        for loan in range(min(limit, total), least - 1, -1):
            for others in _shares(total - loan, rest):
                yield {yard: loan, **others}
