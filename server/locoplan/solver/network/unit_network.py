"""Rule 10: the ways open to one named unit, until it can rejoin its pool.

The pool's network is copied for each stage of the unit's work: before and after its visit, and between
its fixed orders. A path through the copies is the unit's *line*.
"""

from collections.abc import Container, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from locoplan.plan import RunKey
from locoplan.situation import Unit
from locoplan.situation.runs import in_turn
from locoplan.solver.network.arcs import SINK, reachable
from locoplan.solver.network.stops import minute_of, place_of
from locoplan.solver.network.timetable import NONE, OPEN, Floats, Ints, Mask, ints

if TYPE_CHECKING:
    from locoplan.solver.network.network import Network

EXIT, ENTRY = 0, 1
_NUMBERS = "tail", "head", "arc", "origin", "to", "stage", "later", "passes", "since", "until"
_STEP = np.dtype([*((name, "i4") for name in _NUMBERS), ("visits", "?"), ("misses", "?")])
"""`arc` is the pool's own, from its node `origin` to `to`. It goes from one `stage` to a `later`, and
`passes` a fixed run. A visit has no arc: the unit stands on the waits `stands[since:until]`."""


@dataclass(frozen=True)
class Line:
    path: Ints
    """Indexes into `UnitNetwork.steps`."""
    chosen: Ints
    """The pool's arcs, in order. `arcs` has the waits too."""
    arcs: Ints
    end: int
    """The node at which the unit rejoins its pool."""
    visits: bool
    missed: bool
    kept: frozenset[RunKey]


class UnitNetwork:
    def __init__(self, network: "Network", unit: Unit, pool: int) -> None:
        self.unit, self.pool, self._network = unit, pool, network
        situation = network.timetable.situation
        runs = {one.run.key: one.run for one in situation.fixed if unit.name in one.units}
        self.fixed = in_turn([run for key, run in runs.items() if (key, pool) in network.ordered_arcs])
        self.stands = ints(())
        steps, nodes = self._steps(), len(network.supply)
        # Node n of state s is s * nodes + n. State 0 is the pool itself.
        size = 2 * (len(self.fixed) + 1) * nodes
        steps = steps[reachable(steps["tail"], steps["head"], ints([ENTRY]), size)[steps["tail"]]]
        steps = steps[reachable(steps["head"], steps["tail"], ints([EXIT]), size)[steps["head"]]]
        used = np.zeros(size, np.bool_)
        used[EXIT] = used[steps["tail"]] = True
        number = np.cumsum(used) - 1
        steps["tail"], steps["head"] = number[steps["tail"]], number[steps["head"]]
        self.steps = steps[np.argsort(steps["tail"], kind="stable")]
        self.nodes = int(used.sum())
        self._first = np.searchsorted(self.steps["tail"], np.arange(self.nodes + 1)).astype(np.int32)

    def passing(self, key: RunKey) -> Ints:
        """The steps by which it keeps a fixed order."""
        places = [place for place, run in enumerate(self.fixed) if run.key == key]
        return np.flatnonzero(np.isin(self.steps["passes"], places))

    def keeping(self, keys: Container[RunKey]) -> Mask:
        """The steps of the lines that make every one of these fixed runs."""
        tails, heads = self.steps["tail"], self.steps["head"]
        kept: Mask = self._skipped([run.key in keys for run in self.fixed]) == 0
        kept &= reachable(heads[kept], tails[kept], ints([EXIT]), self.nodes)[heads]
        kept &= reachable(tails[kept], heads[kept], ints([ENTRY]), self.nodes)[tails]
        return kept

    def _skipped(self, prices: Sequence[float]) -> Floats:
        """For each step, the prices of the fixed runs that it leaves behind unmade."""
        steps, behind = self.steps, np.cumsum([0.0, *prices])
        skipped: Floats = (
            behind[steps["later"]] - behind[steps["stage"]] - np.append(prices, 0)[steps["passes"]]
        )
        return skipped.clip(0)

    def shortest(
        self, length: Floats, missing: float, skipping: Sequence[float], moving: float = 0
    ) -> tuple[float, Line | None]:
        """The best line, by a `length` for each of the network's arcs, of which none may be negative.

        `missing` is the price of a missed visit, `skipping` that of each run in `fixed`, and `moving` that of
        a visit to another shop than Orders has.
        """
        steps = self.steps
        cost = length[steps["arc"]] if len(length) else np.zeros(len(steps))
        stood, others = np.cumsum(np.append(0, length[self.stands].clip(max=1e12))), self._without_arc
        cost[others] = stood[steps["until"][others]] - stood[steps["since"][others]]
        cost[others[cost[others] >= 1e12]] = np.inf
        cost += steps["misses"] * missing + 1e-9
        cost[self._unordered] += moving
        cost += self._skipped(skipping) if self.fixed else 0
        heads = np.ascontiguousarray(steps["head"])
        graph = csr_array((cost, heads, self._first), shape=(self.nodes, self.nodes))
        distance, before = dijkstra(graph, indices=ENTRY, return_predecessors=True)
        if distance[EXIT] == np.inf:
            return np.inf, None
        path, node = [], EXIT
        while node != ENTRY:
            ways = slice(*self._first[before[node] : before[node] + 2])
            path.append(ways.start + np.where(heads[ways] == node, cost[ways], np.inf).argmin())
            node = before[node]
        return float(distance[EXIT]), self.line(ints(reversed(path)))

    def walked(self, flow: Ints) -> Line:
        """The line of a flow of one unit on `steps`."""
        path, node, left = [], ENTRY, flow.copy()
        while node != EXIT:
            path.append(
                step := self._first[node] + int(left[self._first[node] : self._first[node + 1]].argmax())
            )
            left[step], node = 0, self.steps["head"][step]
        return self.line(ints(path))

    def line(self, path: Ints) -> Line:
        steps = self.steps[path]
        arcs = steps["arc"][steps["arc"] != NONE].astype(np.int64)
        stood = (self.stands[step["since"] : step["until"]] for step in steps[steps["visits"]])
        return Line(
            path,
            arcs[self._network.arcs.chosen[arcs]],
            np.concatenate([arcs, *stood]),
            int(steps["to"][-1]),
            bool(steps["visits"].any()),
            bool(steps["misses"].any()),
            frozenset(self.fixed[place].key for place in steps["passes"] if place != NONE),
        )

    @cached_property
    def _without_arc(self) -> Ints:
        return np.flatnonzero(self.steps["arc"] == NONE)

    @cached_property
    def _unordered(self) -> Ints:
        timetable, visits = self._network.timetable, np.flatnonzero(self.steps["visits"])
        booked = (b for b in timetable.situation.bookings if b.run.visitor == self.unit.name and not b.past)
        shops = ints(timetable.yards[booking.run.origin] for booking in booked)
        return (
            visits[~np.isin(place_of(self._network.node_keys[self.steps["origin"][visits]]), shops)]
            if len(shops)
            else visits[:0]
        )

    def _steps(self) -> np.ndarray:
        network, appointment, last = self._network, self.unit.appointment, len(self.fixed)
        arcs, nodes = network.arcs, len(network.supply)
        departs = ints([-OPEN, *(run.departs for run in self.fixed), OPEN])
        stage = np.searchsorted(departs[1:-1], network.minutes)
        passes = np.full(len(arcs), NONE)
        passes[[network.ordered_arcs[run.key, self.pool] for run in self.fixed]] = np.arange(last)

        def ways(chosen: Mask) -> np.ndarray:
            own = np.flatnonzero(chosen & (arcs.pool == self.pool))
            steps = np.zeros(len(own), _STEP)
            steps["arc"], steps["passes"] = own, passes[own]
            steps["origin"], steps["to"] = arcs.tail[own], arcs.head[own]
            return steps

        entry = np.zeros(1, _STEP)
        entry["arc"], entry["passes"], entry["to"] = NONE, NONE, network.sources.get(self.unit.start, SINK)
        before = np.concatenate([ways(self._allowed()), *self._visits()]) if appointment else entry[:0]
        after = ways(np.full(len(arcs), bool(last)))
        copies = [(entry, bool(appointment), 0), *((before, True, k) for k in range(last + 1))]
        found = []
        for steps, due, k in [*copies, *((after, False, k) for k in range(last))]:
            minutes = network.minutes[steps["origin"]]
            # A stop bears the time of its train's arrival, up to a turnaround before it is boarded.
            within = (departs[k] - network.timetable.situation.turnaround <= minutes) & (
                minutes <= departs[k + 1]
            )
            is_entry, steps = steps is entry, steps[within | (steps is entry)]
            steps["passes"][steps["passes"] < k] = NONE
            steps["stage"] = k
            steps["later"] = np.maximum(np.maximum(stage[steps["to"]], steps["passes"] + 1), k)
            still_due = due & ~steps["visits"]
            state = (last - steps["later"]) * 2 + still_due
            steps["tail"] = ENTRY if is_entry else ((last - k) * 2 + due) * nodes + steps["origin"]
            steps["head"] = np.where((state == 0) | (steps["to"] == SINK), EXIT, state * nodes + steps["to"])
            steps["misses"] |= still_due & (steps["to"] == SINK)
            found.append(steps)
        return np.concatenate(found)

    def _allowed(self) -> Mask:
        """Before the visit."""
        assert self.unit.appointment
        arcs, keeps = self._network.arcs, self._network.keeps
        towed = arcs.rides.copy()
        towed[towed] = self._network.timetable.towed[arcs.ref[towed]]
        allowed: Mask = ~arcs.trips | towed | (arcs.departs <= self.unit.appointment.works_until)
        allowed[keeps.kept] = allowed[keeps.extra] = allowed[keeps.run]
        return allowed

    def _visits(self) -> list[np.ndarray]:
        """For each shop, the last moment to begin for each departure that the unit is then ready for."""
        network, asked, found = self._network, self.unit.appointment, []
        assert asked
        own = np.flatnonzero(network.arcs.in_yard & (network.arcs.pool == self.pool))
        for yard in dict.fromkeys(asked.row.yards):
            waits = own[place_of(network.ends[own, 0]) == network.timetable.yards[yard]]
            minutes, nodes = minute_of(network.ends[waits, 0]), network.arcs.tail[waits]
            begins = np.maximum(minutes, asked.earliest)
            until, late = np.searchsorted(minutes, begins + asked.minutes), begins > asked.due
            since = np.flatnonzero(np.diff(2 * until + late, append=OPEN))
            steps = np.zeros(len(since), _STEP)
            steps["arc"], steps["passes"], steps["visits"], steps["misses"] = NONE, NONE, True, late[since]
            steps["origin"], steps["to"] = nodes[since], np.append(nodes, SINK)[until[since]]
            steps["since"], steps["until"] = len(self.stands) + since, len(self.stands) + until[since]
            self.stands = np.append(self.stands, waits)
            found.append(steps)
        return found
