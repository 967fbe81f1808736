"""All pools' networks as one, and what each Demand row can draw from them."""

from collections import Counter
from collections.abc import Mapping
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from locoplan.plan import RunKey
from locoplan.situation import Start
from locoplan.solver.network.arcs import LIGHT, SINK, Arcs, Shrunk, shrink
from locoplan.solver.network.chains import best_chains, too_many_runs
from locoplan.solver.network.fleet import Fleet
from locoplan.solver.network.flows import with_waits
from locoplan.solver.network.keeps import Keeps
from locoplan.solver.network.objective import Objective
from locoplan.solver.network.pool_network import pool_network
from locoplan.solver.network.stops import Stops, minute_of, node_key
from locoplan.solver.network.timetable import NONE, OPEN, Ints, Mask, Pool, Timetable, ints
from locoplan.solver.network.unit_network import Line, UnitNetwork

Units = TypeVar("Units", np.int64, np.float64)


class Draft(NamedTuple):
    """A plan, as a flow whose waits need not be filled in."""

    network: "Network"
    flow: Ints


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
        self._fleet = fleet = Fleet(timetable, stops)
        self.lead = self._lead(stops)
        """Legs alike in all but their train share the arc of the first of them."""
        on_legs = np.bincount(self.lead, timetable.leg_capacity, len(self.lead)).astype(np.int64)
        self.capacity = np.append(on_legs, fleet.limits)
        """The room that pools share: on each leg, and then within each of the fleet's limits."""
        self.runs_with = np.append(timetable.runs_with, NONE + 0 * fleet.limits)
        """Rule 7, for each of those."""

        parts, supplies, ends, nodes = [], [ints([0])], [np.zeros((0, 2), np.int64)], 1
        self.sources: dict[Start, int] = {}
        """The node of each start that can reach any work."""
        usual = list(self.chains)
        for pool in timetable.pools:
            own = pool_network(
                timetable,
                stops,
                fleet,
                usual,
                self.complete,
                pool,
                *self._limits(pool),
                self._ordered_light(pool),
            )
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
        self.objective = Objective(timetable, stops, arcs, self.chains, self.keeps)
        self.arcs = replace(arcs, cost=self.objective.arc_cost)
        self.supply = self.fleet = np.concatenate(supplies)
        """The units that enter at each node. Only in `fleet` do those on `lines` enter at their starts."""
        self.pool_hp = ints(pool.hp for pool in timetable.pools)
        self.hauls = self._haul_arcs()
        """The arc for each Demand row and pool."""
        self.lines: Mapping[str, Line] = {}
        self.floor = np.zeros(len(arcs), np.int64)
        """The units that `lines` put on the chosen arcs. Every flow has them, beside those of `supply`."""
        self.named = {
            unit.name: UnitNetwork(self, unit, pool.index)
            for pool in timetable.pools
            for unit in timetable.named(pool)
        }
        self.keepable = [
            one
            for one in situation.fixed
            if all(name in self.named and len(self.named[name].passing(one.run.key)) for name in one.units)
        ]
        """The fixed orders whose units can each get to the run."""

    def _haul_arcs(self) -> Ints:
        hauls = np.full((len(self.timetable.need), len(self.pool_hp)), NONE)
        hauling = np.flatnonzero(self.arcs.hauls)[::-1]
        hauls[self.arcs.ref[hauling], self.arcs.pool[hauling]] = hauling
        return hauls

    def key(self, arc: int) -> RunKey:
        """Of a trip. Legs that share an arc give the first one's."""
        arcs, yards = self.arcs, self.timetable.situation.yards
        ref, departs = int(arcs.ref[arc]), int(arcs.departs[arc])
        if arcs.hauls[arc] or arcs.rides[arc]:
            return (ref, None) if arcs.hauls[arc] else (None, ref)
        chain = self.chains[ref]
        return yards[chain.yards[0]], departs, yards[chain.yards[-1]], departs + chain.minutes

    @cached_property
    def ordered_arcs(self) -> dict[tuple[RunKey, int], int]:
        """By run and pool."""
        return {(self.key(arc), int(self.arcs.pool[arc])): arc for arc in self.keeps.run.tolist()}

    @cached_property
    def node_keys(self) -> Ints:
        """Only in a pool with named units has each node a single time."""
        keys = np.zeros(len(self.supply), np.int64)
        keys[self.arcs.tail] = self.ends[:, 0]
        keys[self.arcs.tail[self.keeps.run]] = self.ends[self.keeps.kept, 0]
        return keys

    @cached_property
    def minutes(self) -> Ints:
        return np.append(OPEN, minute_of(self.node_keys[1:]))

    def holding(self, lines: Mapping[str, Line]) -> "Network":
        """With these named units kept to their lines, and any other taken for one of its pool."""
        held = copy(self)
        held.lines, held.floor, held.supply = dict(lines), np.zeros_like(self.floor), self.fleet.copy()
        for name, line in lines.items():
            np.add.at(held.floor, line.chosen, 1)
            held.supply[self.sources.get(self.named[name].unit.start, SINK)] -= 1
            held.supply[line.end] += 1
        held.supply[SINK] = 0
        return held

    def entering(self) -> Counter[tuple[str, int, int]]:
        """`supply` by type, node and the node's key."""
        held, found = Counter(self.named[n].unit.start for n in self.lines), Counter[tuple[str, int, int]]()
        for pool in self.timetable.pools:
            for start, (key, count) in self._fleet.supply(pool).items():
                found[start.type, self.sources.get(start, SINK), key] += count - held[start]
        for name, line in self.lines.items():
            if line.end != SINK:
                found[self.named[name].unit.start.type, line.end, int(self.node_keys[line.end])] += 1
        return +found

    def plain(self, flow: Ints) -> "Draft":
        return Draft(self, flow)

    def released(self, flow: Ints) -> int:
        """How many of the `keepable` orders are not kept."""
        lines = self.lines
        return sum(
            any(n not in lines or one.run.key not in lines[n].kept for n in one.units)
            for one in self.keepable
        )

    @property
    def missed(self) -> int:
        return sum(line.missed for line in self.lines.values())

    def loose(self, flow: Ints) -> Ints:
        """As `counts`, without the named units."""
        loose: Ints = np.append(flow - self.floor, 0)[self.hauls]
        return loose

    def with_runs(self, runs: Arcs, ends: Ints) -> "Network":
        """The same nodes and arcs, and then these light runs."""
        wider, arcs = copy(self), Arcs.join([self.arcs, runs])
        wider.keeps = Keeps(arcs)
        wider.objective = Objective(self.timetable, self.stops, arcs, self.chains, wider.keeps)
        wider.arcs, wider.ends = replace(arcs, cost=wider.objective.arc_cost), np.vstack([self.ends, ends])
        wider.floor = wider.padded(self.floor)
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
        return self.objective.value(self.keeps.settle(flow), self.unmet(self.counts(flow)), self.missed)

    def changes(self, flow: Ints) -> int:
        return int(self.objective.changes @ self.keeps.settle(flow)) + self.objective.ordered

    def room(self, flow: Ints, pool: int, powered: Mask) -> Ints:
        """The most that each arc can take of one pool, beside the other pools' flow."""
        free = self.capacity - self.loads(flow * (self.arcs.pool != pool))
        free *= np.append(powered, True)[self.runs_with]
        room: Ints = np.minimum(self.arcs.most, np.append(free.clip(0), OPEN)[self.limit])
        return room

    @property
    def limit(self) -> Ints:
        """For each arc, the place in `capacity` of the room that it takes up, if any."""
        arcs = self.arcs
        return np.where(arcs.rides, arcs.ref, np.where(arcs.counted, len(self.lead) + arcs.ref, NONE))

    def loads(self, flow: Ints) -> Ints:
        return np.bincount(self.limit + 1, flow, len(self.capacity) + 1)[1:].astype(np.int64)

    def with_couplings(self, flow: Ints) -> Ints:
        """Rule 13: with the fewest that its trips call for."""
        if not self.arcs.couples.any():
            return flow
        floor = self.keeps.settle(self.floor)
        return floor + with_waits(self.arcs, self.supply, self.keeps.settle(flow) - floor, self.arcs.couples)

    def _lead(self, stops: Stops) -> Ints:
        legs = np.arange(len(self.timetable.leg_cost))
        situation = self.timetable.situation
        if situation.manual is not None or situation.named or not len(legs):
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
        on_leg = (
            self.capacity[: len(asked)] if manual is None else np.minimum(asked, self.capacity[: len(asked)])
        )
        on_haul = np.maximum(-(-timetable.need // pool.hp), timetable.spares[:, pool.index])
        on_haul = np.minimum(on_haul, timetable.max_units) * pool.allowed
        return np.append(asked, 0 * on_haul), np.append(on_leg, on_haul)
