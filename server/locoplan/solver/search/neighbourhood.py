"""Large neighbourhood search: CP-SAT re-plans the rows that differ most from the relaxation."""

from threading import Lock

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from locoplan.solver.model.model import Model
from locoplan.solver.network.arcs import SINK
from locoplan.solver.network.timetable import NONE, Floats, Ints, Mask
from locoplan.solver.search import cpsat
from locoplan.solver.search.polish import drop_spares
from locoplan.solver.search.relaxation.bound import Bound
from locoplan.solver.search.state import Search
from locoplan.solver.search.subproblem import subproblem

_DEAR = 0.02
"""As a share of the usual penalty. A move that adds more to the bound is left out."""
_MOVES_A_ROW = 8


class NeighbourhoodSearch:
    """Threads share one plan. A change is kept if it still fits when its thread comes back."""

    def __init__(self, model: Model, search: Search, flow: Ints, guide: Floats, prices: Bound) -> None:
        self._model, self._search = model.by_power, search
        network, timetable = model.network, model.network.timetable
        guide = guide[: len(flow)]
        dear = prices.reduced_cost[: len(flow)] / (_DEAR * network.objective.usual_penalty)
        x = self._model.complete(drop_spares(network, flow))
        keep = (x > 0) | (self._model.demand != NONE)
        keep[: len(flow)] |= (guide > 0.02) | (dear <= 1)
        self._core = core = self._model.core.narrow(keep)
        self._x = core.with_waits(x[core.columns])
        self.value = network.value(flow)
        on_arcs = core.columns[: len(core.arcs)]
        self._guide, self._dear = guide[on_arcs], dear[on_arcs].clip(0)
        missing = (timetable.need - network.counts(guide) @ network.pool_hp).clip(0)
        self._guide_unmet = np.ceil(missing / timetable.strongest - 0.02)
        self._tried = np.zeros(len(missing))
        self._size = 30.0
        """Demand rows in a neighbourhood, kept to what CP-SAT can settle in `_work`."""
        self._work = 0.1
        self._lock = Lock()

    def step(self, random: np.random.Generator) -> None:
        x, program = self._x, self._core.program
        piece = subproblem(self._core, x, self._choose(x, random))
        outcome = cpsat.run(piece.program, self._search, hint=piece.hint, work=self._work)
        with self._lock:
            self._size = max(self._size * (1.1 if outcome.work < self._work / 2 else 0.85), 3)
            self._size = min(self._size, len(self._tried))
            if outcome.x is None or piece.program.value(outcome.x) >= piece.program.value(piece.hint):
                # Once small neighbourhoods are as good as they get, it takes larger ones.
                self._work *= 1.1
            if outcome.x is None:
                return
            tried = self._x + piece.change(outcome.x, len(x))
            if program.value(tried) <= program.value(self._x) and program.holds(tried):
                flow = self._model.flow(self._core, tried)
                self._x, self.value = tried, self._model.network.value(flow)
                self._search.offer(flow, self.value)

    def _choose(self, x: Ints, random: np.random.Generator) -> Mask:
        """The Demand rows and moves nearest to one that is worse off than in the guide."""
        arcs, nodes, demands = self._core.arcs, len(self._core.supply), len(self._tried)
        flow = x[: len(arcs)]
        differs = abs(flow - self._guide) > 0.1
        untried = ((flow == 0) & ~differs) * (1 + self._dear)
        length = np.where(arcs.waits | arcs.keeps, 0.1, 1 + untried) * np.where(differs, 0.15, 1)

        hauls = arcs.hauls
        unmet = x[np.searchsorted(self._core.columns, self._model.unmet)]
        worse = (unmet - self._guide_unmet).clip(0) + 0.05 * np.bincount(
            arcs.ref[hauls], differs[hauls], demands
        )
        chance = (worse + 0.001) / (1 + self._tried) ** 2
        seed = random.choice(demands, p=chance / chance.sum())
        self._tried[seed] += 1

        graph = self._graph(flow, length * random.uniform(0.3, 1.7, len(arcs)))
        far = dijkstra(graph, directed=False, indices=[nodes + seed])[0]
        free = np.isin(
            self._model.demand[self._core.columns], _nearest(far[nodes : nodes + demands], self._size)
        )
        moves = np.flatnonzero(arcs.moves)
        reach = np.maximum(far[arcs.tail[moves]], far[arcs.head[moves]]) + untried[moves]
        free[moves[_nearest(reach, self._size * _MOVES_A_ROW)]] = True
        free[np.flatnonzero(arcs.keeps & np.isin(arcs.head, arcs.tail[free[: len(arcs)]]))] = True
        return free

    def _graph(self, flow: Ints, length: Floats) -> csr_array:
        """The network, with a node wherever pools meet: in a Demand row, or on a full leg."""
        arcs, capacity = self._core.arcs, self._model.network.capacity
        first_row = len(self._core.supply)
        first_leg = first_row + len(self._tried)
        legs = arcs.rides
        full = legs.copy()
        full[legs] = (np.bincount(arcs.ref[legs], flow[legs], len(capacity)) >= capacity)[arcs.ref[legs]]
        meeting = np.where(arcs.hauls, first_row + arcs.ref, np.where(full, first_leg + arcs.ref, arcs.head))
        into, onward = meeting != SINK, (meeting != arcs.head) & (arcs.head != SINK)
        length = np.where(full, length * 0.2, length)
        ends = np.append(arcs.tail[into], meeting[onward]), np.append(meeting[into], arcs.head[onward])
        return csr_array(
            (np.append(length[into], length[onward]), ends), shape=(first_leg + len(capacity),) * 2
        )


def _nearest(far: Floats, count: float) -> Ints:
    nearest = np.argsort(far)[: int(count)]
    return nearest[np.isfinite(far[nearest])]
