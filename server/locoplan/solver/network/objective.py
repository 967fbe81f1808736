"""The objective in cents: what each unit on an arc costs, and each virtual unit on a Demand row."""

from copy import copy

import numpy as np

from locoplan.clock import cents
from locoplan.plan import ALLOCATION_CENTS, TooLarge
from locoplan.situation.links import Chain
from locoplan.solver.network.arcs import COUPLE, HAUL, LEG, LIGHT, Arcs
from locoplan.solver.network.fleet import HIRED, USED
from locoplan.solver.network.keeps import Keeps
from locoplan.solver.network.stops import Stops
from locoplan.solver.network.timetable import Ints, Mask, Timetable, ints


class Objective:
    def __init__(
        self, timetable: Timetable, stops: Stops, arcs: Arcs, chains: list[Chain], keeps: Keeps
    ) -> None:
        situation = timetable.situation
        self.priority = ints(demand.priority for demand in situation.demand)
        self.penalty = self.priority * cents(situation.penalty)
        self.visit_penalty = cents(situation.penalty) * (not timetable.counting.only_units)
        self._allocation = ALLOCATION_CENTS * (not timetable.counting.only_units)
        self.usual_penalty = max(float(np.median(self.penalty)), 100) if situation.demand else 100.0
        """The scale by which the search calls a cost small or large."""
        self.arc_cost = np.zeros(len(arcs), np.int64)
        # Rule 13: where no unit can stay aboard, the leg itself bears the handling.
        from_yard = ~stops.aboard(stops.tails[: len(timetable.leg_cost)])
        for kind, costs in (
            (LEG, timetable.leg_cost + situation.handling * from_yard),
            (COUPLE, np.full(len(from_yard), situation.handling)),
            (LIGHT, ints(chain.cost for chain in chains) + situation.handling),
            (HAUL, np.full(len(situation.demand), self._allocation)),
        ):
            self.arc_cost[arcs.kind == kind] = costs[arcs.ref[arcs.kind == kind]]
        hire = ints(situation.hire_costs.get(pool.hire or "", 0) for pool in timetable.pools)[arcs.pool]
        self.arc_cost += arcs.counted * (
            hire * (arcs.ref == HIRED) + timetable.counting.use_cost * (arcs.ref == USED)
        )
        # Rule 9: every order is taken to be dropped and every unit to be added, and keeping one undoes both.
        self.changes = np.where(arcs.keeps, -2, arcs.trips) * bool(situation.problem.orders)
        """What each unit on an arc adds to the count of changes, which starts at `ordered`."""
        self.ordered = situation.ordered_counts.total()
        self.light_extra = situation.change_cost + situation.handling
        """What a light run that was not ordered costs, beyond its chain."""
        self.arc_cost += situation.change_cost * self.changes
        # A cycle that takes no time must not pay. Dropping its orders is then too cheap, so the bound holds.
        cycling = keeps.on_cycles(self.arc_cost)
        self._kept, self._count = keeps.kept[cycling], arcs.ordered[keeps.run[cycling]]
        self._discount = np.maximum(-self.arc_cost[self._kept] - self.arc_cost[keeps.run[cycling]], 0)
        self.arc_cost[self._kept] += self._discount
        self.unsure = np.append(self._kept, keeps.run[cycling])
        """The arcs of such cycles, on which fewer changes are no reason to move."""
        self.offset = situation.change_cost * self.ordered - int(self._discount @ self._count)
        self.lost = sum(bool(unit.appointment and unit.absent) for unit in situation.named.values())
        """The visits of units that have left the plan."""
        self.offset += self.visit_penalty * self.lost
        self._all_unmet = self.penalty * timetable.all_unmet.astype(float)
        # Cents must stay exact as floats, and fit CP-SAT's integers.
        if self._all_unmet.sum() > 2**50 or abs(self.arc_cost) @ arcs.most.astype(float) > 2**60:
            raise TooLarge

    def value(self, flow: Ints, unmet: Ints, missed: int) -> int:
        return int(self.arc_cost @ flow + self.penalty @ unmet) + self.visit_penalty * missed + self.offset

    def over_copies(self, source: Ints, on_time: Mask, visits: int) -> "Objective":
        """For arcs that each copy one of these, or none. A visit `on_time` saves its penalty."""
        other = copy(self)
        other.arc_cost = np.append(self.arc_cost, 0)[source] - self.visit_penalty * on_time
        other.changes, other.unsure = (
            np.append(self.changes, 0)[source],
            np.flatnonzero(np.isin(source, self.unsure)),
        )
        other.offset, other.visit_penalty = self.offset + self.visit_penalty * visits, 0
        return other

    def understated(self, flow: Ints) -> int:
        """What `value` leaves out, for orders on a cycle that the flow drops."""
        return int(self._discount @ (self._count - flow[self._kept]))

    def tie_break(self, small: Ints, flow: Ints) -> tuple[Ints, int]:
        """Weights for the fewest changes, then the least of `small`; and a score above this flow's."""
        changes = self.changes.copy()
        changes[self.unsure] = 0
        count = max(int(changes @ flow) + self.ordered, 0)
        # Each change that is saved may put one more unit on an arc.
        weight = int(small @ flow) + count * int(small.max(initial=0)) + 1
        return weight * changes + small, weight * (1 + count)

    def trivial_bound(self, reached: Mask) -> int:
        """What no plan can avoid: the rows that no unit has `reached`, and one unit for each other row."""
        rows = np.where(reached, np.minimum(self._all_unmet, self._allocation), self._all_unmet)
        return int(rows.sum()) + self.visit_penalty * self.lost
