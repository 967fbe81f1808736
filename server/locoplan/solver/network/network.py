"""All pools' networks as one, and what each Demand row can draw from them."""

from copy import copy
from dataclasses import replace
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from locoplan.situation import Start
from locoplan.solver.network.arcs import LIGHT, SINK, Arcs, Shrunk, shrink
from locoplan.solver.network.chains import best_chains, too_many_runs
from locoplan.solver.network.keeps import Keeps
from locoplan.solver.network.objective import Objective
from locoplan.solver.network.pool_network import pool_network
from locoplan.solver.network.stops import Stops, node_key
from locoplan.solver.network.timetable import NONE, Ints, Mask, Pool, Timetable, ints

Units = TypeVar("Units", np.int64, np.float64)


class Network:
    """A flow gives the units on each of `arcs`. Pools share no node but the sink."""

    def __init__(self, timetable: Timetable) -> None:
        self.timetable = timetable
        situation = timetable.situation
        self.chains = best_chains(timetable)
        self.complete = not too_many_runs(self.chains, timetable)
        """False where light runs are not listed, but added as the prices call for them."""
        self.free_chains = len(self.chains)
        """Those after these belong to ordered runs."""
        self.stops = stops = Stops(timetable)
        self.lead = self._lead(stops)
        """Legs alike in all but their train share the arc of the first of them."""
        self.capacity = np.bincount(self.lead, timetable.leg_capacity, len(self.lead)).astype(np.int64)

        parts, supplies, ends, nodes = [], [ints([0])], [np.zeros((0, 2), np.int64)], 1
        self.sources: dict[Start, int] = {}
        """The node of each start that can reach any work."""
        usual = list(self.chains) if self.complete else None
        for pool in timetable.pools:
            own = pool_network(timetable, stops, usual, pool, *self._limits(pool), self._ordered_light(pool))
            number = np.append(SINK, np.arange(nodes, nodes + len(own.supply) - 1))
            parts.append(own.arcs.between(number))
            supplies.append(own.supply[1:])
            ends.append(own.ends)
            self.sources |= {start: int(number[node]) for start, node in own.sources.items() if node != SINK}
            nodes += len(own.supply) - 1
        arcs = Arcs.join(parts)
        self.ends = np.concatenate(ends)
        """The keys of each arc's tail and head, as `node_key` makes them."""
        self.keeps = Keeps(arcs)
        self.objective = Objective(timetable, arcs, self.chains, self.keeps)
        self.arcs = replace(arcs, cost=self.objective.arc_cost)
        self.supply = np.concatenate(supplies)
        self.pool_hp = ints(pool.hp for pool in timetable.pools)
        self.hauls = np.full((len(situation.demand), len(parts)), NONE)
        """The arc for each Demand row and pool."""
        hauling = np.flatnonzero(self.arcs.hauls)
        self.hauls[self.arcs.ref[hauling], self.arcs.pool[hauling]] = hauling

    def with_runs(self, runs: Arcs, ends: Ints) -> "Network":
        """The same nodes and arcs, and then these light runs."""
        wider, arcs = copy(self), Arcs.join([self.arcs, runs])
        wider.keeps = Keeps(arcs)
        wider.objective = Objective(self.timetable, arcs, self.chains, wider.keeps)
        wider.arcs, wider.ends = replace(arcs, cost=wider.objective.arc_cost), np.vstack([self.ends, ends])
        return wider

    def padded(self, flow: NDArray[Units]) -> NDArray[Units]:
        """A flow from before some runs were added."""
        return np.pad(flow, (0, len(self.arcs) - len(flow)))

    def narrow(self, keep: Mask) -> Shrunk:
        """Without the moves outside `keep`."""
        open_ = np.flatnonzero(keep | ~self.arcs.moves | self.arcs.goals)
        shrunk = shrink(self.arcs[open_], self.supply)
        return replace(shrunk, kept=open_[shrunk.kept])

    def counts(self, flow: NDArray[Units]) -> NDArray[Units]:
        """Units of each pool on each Demand row."""
        counts: NDArray[Units] = np.append(flow, 0)[self.hauls]
        return counts

    def unmet(self, counts: Ints) -> Ints:
        missing: Ints = np.maximum(self.timetable.need - counts @ self.pool_hp, 0)
        return -(-missing // self.timetable.strongest)

    def value(self, flow: Ints) -> int:
        return self.objective.value(self.keeps.settle(flow), self.unmet(self.counts(flow)))

    def changes(self, flow: Ints) -> int:
        return int(self.objective.changes @ self.keeps.settle(flow)) + self.objective.ordered

    def room(self, flow: Ints, pool: int, powered: Mask) -> Ints:
        """The most that each arc can take of one pool, beside the other pools' flow."""
        riding = np.flatnonzero(self.arcs.rides)
        leg = self.arcs.ref[riding]
        others = np.bincount(leg, flow[riding] * (self.arcs.pool[riding] != pool), len(self.lead))
        free = (self.capacity - others.astype(np.int64)) * np.append(powered, True)[self.timetable.runs_with]
        room = self.arcs.most.copy()
        room[riding] = np.minimum(room[riding], free[leg].clip(0))
        return room

    def _lead(self, stops: Stops) -> Ints:
        legs = np.arange(len(self.timetable.leg_cost))
        if self.timetable.situation.manual is not None or not len(legs):
            return legs
        timetable = self.timetable
        ordered = np.where(timetable.ordered[legs].any(axis=1), legs, NONE)
        alike = np.column_stack(
            [stops.tails[legs], stops.heads[legs], timetable.leg_cost, timetable.runs_with, ordered]
        )
        _, first, group = np.unique(alike, axis=0, return_index=True, return_inverse=True)
        return first[group]

    def _ordered_light(self, pool: Pool) -> Arcs:
        """Each gets a chain of its own, which takes just as long as the order says."""
        timetable, situation, parts = self.timetable, self.timetable.situation, []
        for run, index, count in (
            timetable.ordered_light if situation.settings.light_moves and situation.manual is None else ()
        ):
            if index == pool.index and (
                chain := situation.track.cheapest(
                    run.origin, run.destination or "", run.arrives - run.departs
                )
            ):
                ends = [node_key(chain.yards[0], run.departs)], node_key(chain.yards[-1], run.ready)
                parts.append(
                    Arcs.of(
                        *ends, LIGHT, len(self.chains), run.departs, 0, 0, pool.size, index, ordered=count
                    )
                )
                self.chains.append(chain)
        return Arcs.join(parts)

    def _limits(self, pool: Pool) -> tuple[Ints, Ints]:
        """The least and the most of a pool on each leg, and then on each haul. Manual fixes the legs."""
        timetable, manual = self.timetable, self.timetable.situation.manual
        asked = np.zeros(len(self.lead), np.int64)
        for move in manual or ():
            asked[move.leg] += move.count * (move.type in pool.types)
        on_leg = self.capacity if manual is None else np.minimum(asked, self.capacity)
        on_haul = np.maximum(-(-timetable.need // pool.hp), timetable.spares[:, pool.index])
        on_haul = np.minimum(on_haul, timetable.max_units) * pool.allowed
        return np.append(asked, 0 * on_haul), np.append(on_leg, on_haul)
