"""The arcs by which units board an ordered run. See `Arcs.keeps`."""

from collections import Counter

import numpy as np

from locoplan.solver.network.arcs import Arcs, strong_components
from locoplan.solver.network.timetable import NONE, Ints, Mask


class Keeps:
    """`run`, `kept` and `extra` each hold one arc for each ordered run and pool."""

    def __init__(self, arcs: Arcs, source: Ints | None = None) -> None:
        """Arcs with the same `source` are copies of one, and share its order."""
        self._arcs, self._source = arcs, source
        self.run = np.flatnonzero(arcs.ordered > 0)
        self.kept, self.extra = (self._into(among) for among in (arcs.keeps, arcs.waits))

    def _into(self, among: Mask) -> Ints:
        arcs = self._arcs
        by_head = np.zeros(arcs.tail.max(initial=0) + 1, np.int64)
        by_head[arcs.head[among]] = np.flatnonzero(among)
        return by_head[arcs.tail[self.run]]

    def settle(self, flow: Ints) -> Ints:
        """The flow with as many units counted as kept as can be."""
        if not len(self.run):
            return flow
        flow = flow.copy()
        flow[self.kept] = np.minimum(flow[self.run], self._arcs.ordered[self.run])
        if self._source is not None:
            taken = Counter[int]()
            for run, kept in zip(self.run, self.kept, strict=True):
                flow[kept] = min(flow[kept], self._arcs.ordered[run] - taken[self._source[run]])
                taken[self._source[run]] += flow[kept]
        flow[self.extra] = flow[self.run] - flow[self.kept]
        return flow

    def on_cycles(self, cost: Ints) -> Mask:
        """Those on a cycle that takes no time and pays, round which units that do not exist would go."""
        arcs, found = self._arcs, np.zeros(len(self.run), np.bool_)
        if not len(self.run):
            return found
        nodes = int(arcs.tail.max()) + 1
        component = strong_components(arcs, nodes)
        home = np.where(component[arcs.tail] == component[arcs.head], component[arcs.tail], NONE)
        for one in set(home[self.kept].tolist()) - {NONE}:
            inside = np.flatnonzero(home == one)
            tail, head = arcs.tail[inside], arcs.head[inside]
            # Bellman and Ford's test. A cycle that breaks even counts, since it would seem to save changes.
            length, distance = cost[inside] * float(len(inside)) - arcs.keeps[inside], np.zeros(nodes)
            for _ in range(len(set(tail.tolist()))):
                np.minimum.at(distance, head, distance[tail] + length)
            if (distance[tail] + length < distance[head]).any():
                found |= home[self.kept] == one
        return found
