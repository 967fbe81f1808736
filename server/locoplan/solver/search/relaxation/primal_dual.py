"""The linear relaxation, by restarted Halpern primal-dual steps.

PDLP takes the same kind of step but cannot use the model's shape. Here each yard's chain of waits is
solved exactly in every step, each Demand row's shares of its consists always add up to one, step sizes
follow the flow, and columns of high reduced cost are left out.
"""

import numpy as np
from scipy.linalg.lapack import dpttrf

from locoplan.solver.model.consists import Consists
from locoplan.solver.network.arcs import SINK
from locoplan.solver.network.flows import left_by
from locoplan.solver.network.network import Network
from locoplan.solver.network.timetable import Floats, Ints
from locoplan.solver.search.compiled import Records
from locoplan.solver.search.relaxation import steps
from locoplan.solver.search.relaxation.reach import units_in_reach


class PrimalDual:
    """Flows and prices approach an optimum round by round. Neither is ever exactly feasible."""

    def __init__(self, network: Network, consists: Consists) -> None:
        self.consists = consists
        self.flow = np.zeros(len(network.arcs))
        """Hauls are left at 0, since they follow from `shares`."""
        self.shares = np.zeros(len(consists.row))
        self.shares[consists.first] = 1
        self.potential = np.zeros(len(network.supply))
        """What a unit at each node will yet cost."""
        self.toll = np.zeros(len(network.capacity))
        """The price of room on each leg, and within each of the fleet's limits."""
        self.consist_cost = consists.cost
        """What the steps take each consist to cost. A dive changes this."""
        scale = network.objective.usual_penalty
        self.weight = scale
        """The ratio of the dual step to the primal."""
        self.cutoff = 0.03 * scale
        """Columns of a higher reduced cost stay at 0."""
        self.rounds = 0
        # Where one side stands still the weight would run away.
        self._weights = scale * 1e-05, scale * 1e3
        self._recent_flow, self._recent_shares = self.flow, self.shares
        out_of_reach = (consists.counts > units_in_reach(network)[consists.row]).any(axis=1)
        self._out_of_reach = np.where(out_of_reach, np.inf, 0)
        self._too_mixed = np.where((consists.counts > 0).sum(axis=1) > steps.MOST_POOLS, np.inf, 0)
        self._adopt(network)

    def _adopt(self, network: Network) -> None:
        arcs, self.network = network.arcs, network
        self._leg = network.limit
        self._chained = arcs.waits & (arcs.head == arcs.tail + 1)
        floor = network.keeps.settle(network.floor)
        self._least = np.maximum(arcs.least, floor)
        # A named unit appears where each of its trips begins, and is gone where it ends.
        self._supply = left_by(arcs, network.supply, -floor, floor > 0)
        self._hauls = np.zeros(network.hauls.shape, steps.HAUL)
        for name in ("tail", "head", "cost"):
            self._hauls[name] = np.append(getattr(arcs, name), 0)[network.hauls]

    def widen(self, network: Network) -> None:
        """Go on in a network that has further arcs, or holds other lines."""
        self.flow, self._recent_flow = network.padded(self.flow), network.padded(self._recent_flow)
        self._adopt(network)

    def haul_prices(self) -> Floats:
        """What each Demand row pays for a unit of each pool."""
        hauls = self._hauls
        prices: Floats = hauls["cost"] + self.potential[hauls["head"]] - self.potential[hauls["tail"]]
        return prices

    def tolls(self) -> Floats:
        """For each arc."""
        tolls: Floats = np.append(self.toll, 0)[self._leg]
        return tolls

    def reduced_costs(self) -> Floats:
        arcs = self.network.arcs
        reduced: Floats = arcs.cost + self.tolls() + self.potential[arcs.head] - self.potential[arcs.tail]
        return reduced

    def room_prices(self) -> Floats:
        """Rule 7: what the room on each Demand row's legs is worth. The last is that of all other legs."""
        owner, rows = self.network.runs_with, len(self._hauls) + 1
        return np.bincount(owner % rows, self.toll * self.network.capacity, rows).astype(np.float64)

    def priced_consists(self, cost: Floats) -> Floats:
        consists = self.consists
        priced: Floats = cost + self._out_of_reach + consists.units @ self.haul_prices().ravel()
        priced -= consists.powered * self.room_prices()[consists.row]
        return priced

    def full_flow(self) -> Floats:
        flow = np.append(self.flow, 0)
        flow[self.network.hauls] = self.consists.mean(self.shares)
        return flow[:-1]

    def value(self) -> float:
        moves = (self.network.arcs.cost * self.full_flow()).sum()
        objective, shortage = self.network.objective, (self.consists.cost * self.shares).sum()
        return float(moves + shortage) + objective.offset + objective.visit_penalty * self.network.missed

    def advance(self, count: int, adapt: float = 0.5) -> None:
        """One round of `count` steps. `adapt` is how far `weight` follows the distances moved."""
        network, row = self.network, self.consists.row
        self._recent_flow = np.maximum(self._recent_flow * 0.5, self.flow)
        self._recent_shares = np.maximum(self._recent_shares * 0.5, self.shares)
        promising = (self._recent_flow > 1e-3) | (self.reduced_costs() < self.cutoff)
        on = np.flatnonzero((promising | self._chained | (self._least > 0)) & ~network.arcs.hauls)
        priced = self.priced_consists(self.consist_cost) + self._too_mixed
        least = self.consists.least(priced)
        taken = np.flatnonzero((self._recent_shares > 1e-3) | (priced - least[row] < self.cutoff))
        limited = self._limited_legs()

        inertia, leg_inertia = np.full(len(network.supply), 1e-2), np.full(len(limited) + 1, 1e-2)
        arcs = self._arc_records(on, limited, inertia, leg_inertia)
        consists, demands = self._consist_records(taken, limited, inertia, leg_inertia)
        demands["level"][:-1] = -least
        links = np.zeros(len(inertia))
        links[network.arcs.tail[on[self._chained[on]]]] = arcs["step"][self._chained[on]] * self.weight
        inertia += links + np.roll(links, 1)
        nodes, legs = self._node_records(inertia, links), self._leg_records(limited, leg_inertia)
        scratch = np.zeros((3, max(len(network.pool_hp), int(np.bincount(row[taken]).max()))))
        steps.take_steps(arcs, consists, self._hauls, demands, nodes, legs, scratch, count)

        moved, tolls = nodes["projected"] - nodes["anchor"], legs["projected"] - legs["anchor"]
        dual = ((inertia * moved - 2 * links * np.roll(moved, -1)) * moved).sum()
        dual += (leg_inertia * tolls**2).sum()
        primal = sum(
            float((np.square(part["projected"] - part["anchor"]) / part["step"]).sum()) / self.weight
            for part in (arcs, consists)
        )
        if primal > 0 and dual > 0:
            self.weight *= float(np.clip(np.sqrt(dual / primal), *self._weights) / self.weight) ** adapt
        self.flow, self.shares, self.toll = (np.zeros_like(a) for a in (self.flow, self.shares, self.toll))
        self.flow[on], self.shares[taken] = arcs["projected"], consists["projected"]
        self.potential, self.toll[limited] = nodes["projected"].copy(), legs["projected"][:-1]
        self.rounds += 1

    def _limited_legs(self) -> Ints:
        """Those that have a price or are nearly full. The others need no row in this round."""
        network, consists = self.network, self.consists
        load = np.bincount(self._leg + 1, self._recent_flow, len(self.toll) + 1)[1:]
        powered = np.append(np.bincount(consists.row, self.shares * consists.powered), 1)
        room = network.capacity * powered[network.runs_with]
        return np.flatnonzero((self.toll > 0) | ((load > 0.8 * room - 0.2) & (network.capacity > 0)))

    def _arc_records(self, on: Ints, limited: Ints, inertia: Floats, leg_inertia: Floats) -> Records:
        """With Pock and Chambolle's diagonal step sizes. Adds each arc's part to the rows' inertia."""
        arcs, chained, records = self.network.arcs, self._chained[on], np.zeros(len(on), steps.ARC)
        for name in ("tail", "head", "cost", "most"):
            records[name] = getattr(arcs, name)[on]
        records["least"] = self._least[on]
        number = np.full(len(self.toll) + 1, len(limited))
        number[limited] = np.arange(len(limited))
        records["leg"] = leg = number[self._leg[on]]
        size = 0.05 + np.minimum(self._recent_flow[on], 10)
        if not self.rounds:
            size = np.where(chained, 10, np.where(arcs.waits[on], 1, 0.2))
        records["x"] = records["anchor"] = self.flow[on]
        records["step"] = size / (2 + (leg < len(limited))) / self.weight
        for end in ("tail", "head"):
            inertia += np.bincount(records[end], size * ~chained, len(inertia))
        leg_inertia += np.bincount(leg, size, len(leg_inertia))
        return records

    def _consist_records(
        self, taken: Ints, limited: Ints, inertia: Floats, leg_inertia: Floats
    ) -> tuple[Records, Records]:
        """Shares move from one consist to another, so only their differences from the mean weigh."""
        table, hauls, records = self.consists, self._hauls, np.zeros(len(taken), steps.CONSIST)
        row, counts, shares = table.row[taken], table.counts[taken].astype(np.float64), self.shares[taken]
        first = np.searchsorted(row, np.arange(len(hauls)))
        size = 0.05 + self._recent_shares[taken]
        apart = abs(counts - np.add.reduceat(counts * shares[:, None], first)[row])
        pull = np.add.reduceat(apart * size[:, None], first)
        for end in ("tail", "head"):
            inertia += np.bincount(hauls[end].ravel(), pull.ravel(), len(inertia))
        ends = (1 + (hauls["head"] != SINK).any(axis=1))[row] * apart.sum(axis=1)

        owner, powered = self.network.runs_with[limited], table.powered[taken]
        apart = abs(powered - np.add.reduceat(powered * shares, first)[row])
        ends += apart * np.bincount(owner + 1, minlength=len(hauls) + 1)[1:][row]
        pull = np.append(np.add.reduceat(apart * size, first), 0)
        leg_inertia[:-1] += pull[owner] * self.network.capacity[limited] ** 2.0

        records["x"] = records["anchor"] = shares
        pools = np.argsort(counts == 0, axis=1, kind="stable")[:, : steps.MOST_POOLS]
        records["pool"][:, : pools.shape[1]] = pools
        records["count"][:, : pools.shape[1]] = np.take_along_axis(counts, pools, axis=1)
        records["cost"], records["powered"] = self.consist_cost[taken], powered
        records["step"] = size / np.maximum(ends, 0.1) / self.weight
        demands = np.zeros(len(hauls) + 1, steps.DEMAND)
        demands["begin"][:-1], demands["end"][:-1] = first, np.append(first[1:], len(taken))
        demands["price"], demands["powered"] = self.room_prices(), 1
        return records, demands

    def _node_records(self, inertia: Floats, links: Floats) -> Records:
        records = np.zeros(len(inertia), steps.NODE)
        records["y"] = records["anchor"] = self.potential
        records["excess"] = records["supply"] = self._supply
        pivots, multipliers, _ = dpttrf(inertia, -links[:-1])
        records["pivot"], records["link"][:-1] = 0.99 * self.weight / pivots, -multipliers
        return records

    def _leg_records(self, limited: Ints, inertia: Floats) -> Records:
        records = np.zeros(len(inertia), steps.LEG)
        legs = records[:-1]
        legs["y"] = legs["anchor"] = self.toll[limited]
        legs["room"], legs["step"] = self.network.capacity[limited], 0.99 * self.weight / inertia[:-1]
        legs["demand"] = self.network.runs_with[limited] % (len(self._hauls) + 1)
        return records
