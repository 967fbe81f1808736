"""Reasons where Supply is not the whole story: units can be hired, or the plan must come round again."""

from functools import cache

from locoplan.analysis.reasons.facts import over_max_units
from locoplan.analysis.reasons.naming import of_types
from locoplan.analysis.result import Reason
from locoplan.plan import Plan, Shortfall
from locoplan.situation import Situation
from locoplan.texts import Text


class FleetReasons:
    def __init__(self, situation: Situation, plan: Plan) -> None:
        self._situation, self._plan = situation, plan
        self._owned = {unit.start.type for unit in situation.units}
        self._leads_to = cache(self._reach)

    def about(self, short: Shortfall) -> list[Reason] | None:
        """None for a row that the ordinary reasons fit."""
        situation, row = self._situation, self._situation.demand[short.demand]
        limit, types = situation.settings.hire_limit, situation.allowed_types(row)
        costs = [situation.hire_costs[loco] for loco in types if loco in situation.hire_costs and limit != 0]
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
        if costs and sum(one.count for one in self._plan.hired) == limit:
            parts.append(Reason("hire", Text("reason.hire_limit", count=limit)))
        elif costs:
            parts.append(Reason("hire", Text("reason.hire_cost", cost=min(costs) / 100)))
        return parts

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
