"""The objective in cents: what each unit on an arc costs, and each virtual unit on a Demand row."""

import numpy as np

from locoplan.clock import cents
from locoplan.plan import ALLOCATION_CENTS, TooLarge
from locoplan.solver.network.arcs import HAUL, LEG, LIGHT, Arcs
from locoplan.solver.network.chains import Chain
from locoplan.solver.network.timetable import Ints, Mask, Timetable, ints


class Objective:
    def __init__(self, timetable: Timetable, arcs: Arcs, chains: list[Chain]) -> None:
        situation = timetable.situation
        self.priority = ints(demand.priority for demand in situation.demand)
        self.penalty = self.priority * cents(situation.penalty)
        self.usual_penalty = max(float(np.median(self.penalty)), 100) if situation.demand else 100.0
        """The scale by which the search calls a cost small or large."""
        self.arc_cost = np.zeros(len(arcs), np.int64)
        for kind, costs in (
            (LEG, timetable.leg_cost),
            (LIGHT, ints(chain.cost for chain in chains)),
            (HAUL, np.full(len(situation.demand), ALLOCATION_CENTS)),
        ):
            self.arc_cost[arcs.kind == kind] = costs[arcs.ref[arcs.kind == kind]]
        self._all_unmet = self.penalty * timetable.all_unmet.astype(float)
        # Cents must stay exact as floats, and fit CP-SAT's integers.
        if self._all_unmet.sum() > 2**50 or self.arc_cost @ arcs.most.astype(float) > 2**60:
            raise TooLarge

    def value(self, flow: Ints, unmet: Ints) -> int:
        return int(self.arc_cost @ flow + self.penalty @ unmet)

    def trivial_bound(self, reached: Mask) -> int:
        """What no plan can avoid: the rows that no unit has `reached`, and one unit for each other row."""
        return int(np.where(reached, np.minimum(self._all_unmet, ALLOCATION_CENTS), self._all_unmet).sum())
