"""Reasons where Supply is not the whole story: units can be hired, or the plan must come round again."""

from collections import Counter, defaultdict
from functools import cache

from locoplan.analysis.reasons.facts import best_power, over_max_units
from locoplan.analysis.reasons.naming import of_types
from locoplan.analysis.result import Reason
from locoplan.plan import Plan, Shortfall
from locoplan.situation import Situation
from locoplan.texts import Text


class FleetReasons:
    def __init__(self, situation: Situation, plan: Plan) -> None:
        self._situation, self._plan = situation, plan
        self._owned = {unit.start.type for unit in situation.units}
        self._consists: dict[int, Counter[str]] = defaultdict(Counter)
        for line in plan.allocation:
            self._consists[line.demand][line.type] += line.count
        self._leads_to = cache(self._reach)

    def about(self, short: Shortfall) -> list[Reason] | None:
        """None for a row that the ordinary reasons fit."""
        situation, row = self._situation, self._situation.demand[short.demand]
        types = situation.allowed_types(row)
        costs = [situation.hirable[loco] for loco in types if loco in situation.hirable]
        if not costs and not situation.period:
            return None
        parts, most = over_max_units(situation, row)
        if not costs and self._owned.isdisjoint(types):
            return [*parts, Reason("small_fleet", Text("reason.no_fleet", of=of_types(situation, row)))]
        if situation.period and not any(row.yard in self._leads_to(row.destination, loco) for loco in types):
            return [
                *parts,
                Reason("no_way_back", Text("reason.no_way_back", yard=row.yard, to=row.destination)),
            ]
        if parts and (
            situation.settings.whole_trains or row.hp - most > (short.units - 1) * situation.strongest_hp(row)
        ):
            return parts
        if self._plan.status != "optimal":
            return [
                *parts,
                Reason("cut_short", Text("reason.rest_cut_short" if parts else "reason.cut_short")),
            ]
        if situation.period:
            parts.append(Reason("trade_off", Text("reason.every_period")))
        if costs:
            parts.append(Reason("hire", self._not_hired(short, min(costs) / 100)))
        return parts

    def _not_hired(self, short: Shortfall, cost: float) -> Text:
        """The price is blamed only where hiring could help at all."""
        situation, row = self._situation, self._situation.demand[short.demand]
        limit = situation.settings.hire_limit
        left = None if limit is None else limit - sum(one.count for one in self._plan.hired)
        if left == 0:
            return Text("reason.hire_limit", count=limit)
        if (needed := self._fewest_to_help(short)) is None:
            return Text("reason.hire_too_weak", count=row.max_units)
        if left is not None and left < needed:
            return Text("reason.hire_too_few", needed=needed, count=limit, left=left)
        if left is not None and situation.period:
            # A consist may take several periods to come round, and needs a relief for each.
            return Text("reason.hire_few_or_dear", count=limit, left=left, cost=cost)
        return Text("reason.hire_cost", cost=cost)

    def _fewest_to_help(self, short: Shortfall) -> int | None:
        """How many hired units would make the row less short. None where Max units bars it."""
        situation, row = self._situation, self._situation.demand[short.demand]
        on_offer = (loco for loco in situation.allowed_types(row) if loco in situation.hire_costs)
        loco, consist = max(on_offer, key=situation.hp.__getitem__), self._consists[short.demand]
        may_lack = 0 if situation.settings.whole_trains else (short.units - 1) * situation.strongest_hp(row)
        needed = -(-(short.hp - may_lack) // situation.hp[loco])
        if row.max_units is None or consist.total() + needed <= row.max_units:
            return needed
        # They would have to take the places of weaker units.
        helps = (
            n
            for n in range(needed, row.max_units + 1)
            if best_power(situation, row, consist + Counter({loco: n})) >= row.hp - may_lack
        )
        return next(helps, None)

    def _reach(self, yard: str | None, loco: str) -> set[str | None]:
        """Where all runs come again, their times cannot bar the way."""
        situation = self._situation
        ways = {
            (run.origin, run.destination) for run in situation.leg_runs if run.capacity and not run.banned
        }
        ways |= {
            (d.yard, d.destination) for d in situation.demand if d.hp and loco in situation.allowed_types(d)
        }
        for link in situation.links if situation.settings.light_moves else ():
            ways |= {(link.origin, link.destination), (link.destination, link.origin)}
        found = {yard}
        while more := {to for origin, to in ways if origin in found} - found:
            found |= more
        return found
