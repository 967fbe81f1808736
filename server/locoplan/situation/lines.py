"""Rule 10: what follows from the runs that a plan gives each named unit."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import reduce
from itertools import accumulate

from locoplan.clock import cents
from locoplan.plan import RunKey
from locoplan.situation import Run, Situation, Start, Unit


class Lines:
    def __init__(self, situation: Situation, keys: Mapping[str, Sequence[RunKey]]) -> None:
        self._situation = situation
        self.runs: dict[str, list[Run]] = {}
        """For each named unit, with its visit among them."""
        self.visits: dict[str, Run | None] = {}
        self.missed = 0
        for name, unit in situation.named.items():
            self.runs[name], self.visits[name] = with_visit(situation, unit, keys.get(name, ()))
            self.missed += bool(unit.appointment and unit.appointment.is_missed(self.visits[name]))
        self.released = tuple(
            fixed.order.row
            for fixed in situation.fixed
            if any(fixed.run.key not in keys.get(name, ()) for name in fixed.units)
        )

    def afterwards(self) -> Situation:
        """With each named unit starting where its line ends, as one like any other of its type."""
        situation = self._situation
        return situation.with_units(map(self._freed, situation.units)) if self.runs else situation

    def _freed(self, unit: Unit) -> Unit:
        if unit.name not in self.runs:
            return unit
        start = reduce(Start.after, self.runs[unit.name], unit.start)
        waiting = unit.appointment and not self.visits[unit.name]
        return replace(
            unit, start=start, absent=unit.absent or ("out" if waiting or not start.yard else None)
        )


def with_visit(situation: Situation, unit: Unit, keys: Sequence[RunKey]) -> tuple[list[Run], Run | None]:
    """Its runs, with the visit in the first of the cheapest stands at a shop that are long enough.

    The visit's own key among `keys` says only that it must be made.
    """
    runs, asked = [situation.run(key) for key in keys if key[0] != "shop" or len(key) > 2], unit.appointment
    if not asked or unit.absent:
        return runs, None
    penalty, ways = cents(situation.penalty), list[tuple[int, int, Run | None]]()
    starts = accumulate(runs, Start.after, initial=unit.start)
    for place, (start, run) in enumerate(zip(starts, [*runs, None], strict=True)):
        if (visit := asked.visit(start.yard, start.ready)) and (run is None or visit.ready <= run.departs):
            uncoupled = bool(run and run.leg is not None and start.stays_on(run))
            ways.append((penalty * asked.is_missed(visit) + situation.handling * uncoupled, place, visit))
        if run and run.kind != "deadhead" and run.departs > asked.works_until:
            break
        if run is None and len(runs) == len(keys):
            ways.append((penalty, place + 1, None))
    _, place, visit = min(ways, key=lambda way: way[:2], default=(0, 0, None))
    return ([*runs[:place], visit, *runs[place:]] if visit else runs), visit
