"""All pools' networks as one, and what each Demand row can draw from them."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from locoplan.situation import Start
from locoplan.solver.model.cover import OPEN, Need
from locoplan.solver.network.arcs import HAUL, LEG, SINK, Arcs
from locoplan.solver.network.chains import best_chains, shortest_within
from locoplan.solver.network.pool_network import Stops, build_network
from locoplan.solver.network.timetable import NONE, Ints, Mask, Pool, Timetable, ints

Units = TypeVar("Units", np.int64, np.float64)


class Fleet:
    """A flow gives the units on each of `arcs`. Pools share no node but the sink."""

    def __init__(self, timetable: Timetable) -> None:
        self.timetable = timetable
        situation = timetable.situation
        chains = best_chains(timetable)
        self.chains = shortest_within(chains, timetable)
        self.complete = len(self.chains) == len(chains)
        """False where long light runs were left out. No bound on this network then holds for the problem."""
        self.max_units = ints(OPEN if d.max_units is None else d.max_units for d in situation.demand)
        self.train_row = ints(
            NONE if d is None or not situation.demand[d].hp else d
            for d in (run.powered_by for run in situation.leg_runs)
        )
        """For each leg, the Demand row that powers it."""
        self.owner = self.train_row if situation.settings.whole_trains else np.full(len(situation.legs), NONE)
        """For each leg, the Demand row that must be powered for it to run."""

        stops = Stops(timetable)
        self.lead = self._lead(stops)
        """Legs alike in all but their train share the arc of the first of them."""
        self.capacity = np.bincount(self.lead, timetable.leg_capacity, len(self.lead)).astype(np.int64)

        parts, supplies, nodes = [], [ints([0])], 1
        self.sources: dict[Start, int] = {}
        """The node of each start that can reach any work."""
        for pool in timetable.pools:
            on_haul = np.minimum(-(-timetable.need // pool.hp), self.max_units) * pool.allowed
            network = build_network(timetable, stops, self.chains, pool, self._on_leg(pool), on_haul)
            number = np.append(SINK, np.arange(nodes, nodes + len(network.supply) - 1))
            parts.append(network.arcs.between(number))
            supplies.append(network.supply[1:])
            self.sources |= {
                start: int(number[node]) for start, node in network.sources.items() if node != SINK
            }
            nodes += len(network.supply) - 1
        self.arcs = Arcs.join(parts)
        self.supply = np.concatenate(supplies)
        self.pool_hp = ints(pool.hp for pool in timetable.pools)
        self.hauls = np.full((len(situation.demand), len(parts)), NONE)
        """The arc for each Demand row and pool."""
        hauling = np.flatnonzero(self.arcs.kind == HAUL)
        self.hauls[self.arcs.ref[hauling], self.arcs.pool[hauling]] = hauling
        self.needs = self._needs()

    def counts(self, flow: NDArray[Units]) -> NDArray[Units]:
        """Units of each pool on each Demand row."""
        counts: NDArray[Units] = np.append(flow, 0)[self.hauls]
        return counts

    def unmet(self, counts: Ints) -> Ints:
        missing: Ints = np.maximum(self.timetable.need - counts @ self.pool_hp, 0)
        return -(-missing // self.timetable.strongest)

    def value(self, flow: Ints) -> int:
        return int(self.arcs.cost @ flow + self.timetable.penalty @ self.unmet(self.counts(flow)))

    def plain_bound(self) -> int:
        """What no plan can avoid: the rows that no unit reaches, and one unit for each other row."""
        penalty = self.timetable.penalty * self.unmet(np.zeros_like(self.hauls))
        return int(np.where((self.hauls != NONE).any(axis=1), np.minimum(penalty, 1), penalty).sum())

    def room(self, flow: Ints, pool: int, powered: Mask) -> Ints:
        """The most that each arc can take of one pool, beside the other pools' flow."""
        riding = np.flatnonzero(self.arcs.kind == LEG)
        leg = self.arcs.ref[riding]
        others = np.bincount(leg, flow[riding] * (self.arcs.pool[riding] != pool), len(self.owner))
        free = (self.capacity - others.astype(np.int64)) * np.append(powered, True)[self.owner]
        room = self.arcs.most.copy()
        room[riding] = np.minimum(room[riding], free[leg])
        return room

    def _lead(self, stops: Stops) -> Ints:
        legs = np.arange(len(self.owner))
        if self.timetable.situation.manual is not None or not len(legs):
            return legs
        alike = np.column_stack([stops.tails[legs], stops.heads[legs], self.timetable.leg_cost, self.owner])
        _, first, group = np.unique(alike, axis=0, return_index=True, return_inverse=True)
        return first[group]

    def _on_leg(self, pool: Pool) -> Ints:
        manual = self.timetable.situation.manual
        if manual is None:
            return self.capacity
        asked = np.zeros(len(self.owner), np.int64)
        for move in manual:
            asked[move.leg] += move.count * (move.type in pool.types)
        return np.minimum(asked, self.capacity)

    def _needs(self) -> dict[Need, Ints]:
        situation, pool_hp = self.timetable.situation, self.pool_hp.tolist()
        served, strongest = (self.hauls != NONE).tolist(), self.timetable.strongest.tolist()
        alike: dict[Need, list[int]] = {}
        for index, demand in enumerate(situation.demand):
            need = Need(
                demand.hp,
                strongest[index],
                tuple(hp for hp, serves in zip(pool_hp, served[index], strict=True) if serves),
                demand.max_units,
                demand.destination is not None,
                situation.settings.whole_trains,
            )
            alike.setdefault(need, []).append(index)
        return {need: ints(indexes) for need, indexes in alike.items()}
