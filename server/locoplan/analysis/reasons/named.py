"""Named units that could be in time for a Demand row, but for the shop or a fixed order."""

from locoplan.analysis.reach import Reach
from locoplan.analysis.result import Reason
from locoplan.situation import Run, Situation, Start, Unit
from locoplan.situation.lines import Lines
from locoplan.texts import Text, departure

_NAMED = 2


class NamedUnits:
    def __init__(self, situation: Situation, lines: Lines, searching: bool) -> None:
        """Without `searching`, which is slow on a large railway, only units at the row's own yard count."""
        self._boards = Reach(situation).boards if searching else Start.can_take
        self._situation, self._lines = situation, lines
        self._freed = {unit.name: unit for unit in lines.afterwards().units if unit.name in lines.runs}

    def about(self, demand: int) -> list[Reason]:
        situation, run, found = self._situation, self._situation.hauls[demand], list[Reason]()
        types = situation.allowed_types(situation.demand[demand])
        units = [
            unit
            for name, unit in situation.named.items()
            if unit.start.type in types and not unit.absent and run not in self._lines.runs[name]
        ]
        for unit in sorted(units, key=lambda unit: unit.start.yard != run.origin):
            freed = self._freed[unit.name]
            if (
                len(found) < _NAMED
                and self._boards(unit.start, run)
                and (freed.absent or not self._boards(freed.start, run))
                and (reason := self._held(unit, run))
            ):
                found.append(reason)
        return found

    def _held(self, unit: Unit, run: Run) -> Reason | None:
        situation, asked, visit = self._situation, unit.appointment, self._lines.visits[unit.name]
        if visit and visit.departs <= run.departs < visit.ready:
            return _shop("in_shop", unit, yard=visit.origin, time=situation.time(visit.ready))
        if asked and run.departs > asked.works_until and (not visit or run.departs < visit.departs):
            return _shop("dead" if asked.dead else "overdue", unit)
        kept = [
            f.run for f in situation.fixed if unit.name in f.units and f.order.row not in self._lines.released
        ]
        # Whichever is nearest in time stands most in the way.
        other = min(
            [*kept, *filter(None, [visit])], key=lambda one: abs(one.departs - run.departs), default=None
        )
        if other is None:
            return None
        if other is visit:
            return _shop("for_shop", unit, yard=other.origin, time=situation.time(other.departs))
        leaves = departure(other.train, other.origin, situation.time(other.departs))
        return Reason("fixed", Text("shop_reason.fixed", unit=unit.name, run=leaves))


def _shop(key: str, unit: Unit, **fields: object) -> Reason:
    return Reason("shop", Text(f"shop_reason.{key}", unit=unit.name, **fields))
