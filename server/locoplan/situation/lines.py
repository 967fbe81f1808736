"""Rule 10: what follows from the runs that a plan gives each named unit."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import reduce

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
            self.runs[name], self.visits[name] = unit.with_visit([*map(situation.run, keys.get(name, ()))])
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
