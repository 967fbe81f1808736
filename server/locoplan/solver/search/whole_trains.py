"""Makes a sound plan of one that may break rule 7, by running it and cancelling what cannot leave."""

from itertools import groupby

import numpy as np

from locoplan.solver.network.arcs import BOARDING, HAUL, LEG, WAIT
from locoplan.solver.network.network import Fleet
from locoplan.solver.network.timetable import NONE, Ints


class _Yards:
    """Units stay at the node where they arrive until a later one calls for them."""

    def __init__(self, fleet: Fleet) -> None:
        self.stock: list[int] = fleet.supply.tolist()
        self._earlier: dict[int, list[int]] = {}
        self._platforms: dict[int, list[int]] = {}
        waits = fleet.arcs[fleet.arcs.kind == WAIT]
        for tail, head, ref in np.column_stack([waits.tail, waits.head, waits.ref]).tolist():
            (self._platforms if ref == BOARDING else self._earlier).setdefault(head, []).append(tail)

    def gather(self, node: int, count: int) -> int:
        """Bring up to `count` units to the node, and say how many are there."""
        behind = self._earlier.pop(node, [])
        while behind:
            other = behind.pop()
            self._shift(other, node, self.stock[other])
            behind += self._earlier.pop(other, [])
        for other in self._platforms.get(node, ()):
            if (lacking := count - self.stock[node]) > 0:
                self._shift(other, node, self.gather(other, lacking))
        return min(count, self.stock[node])

    def _shift(self, origin: int, destination: int, count: int) -> None:
        self.stock[origin] -= count
        self.stock[destination] += count


def replay(fleet: Fleet, wanted: Ints) -> Ints:
    arcs, need = fleet.arcs, fleet.timetable.need.tolist()
    trips = np.flatnonzero((wanted > 0) & (arcs.kind != WAIT))
    table = np.column_stack([arcs.departs, arcs.kind == HAUL, arcs.kind, arcs.ref, arcs.tail, arcs.head])[
        trips
    ]
    rows = sorted(np.column_stack([table, fleet.pool_hp[arcs.pool[trips]], wanted[trips], trips]).tolist())
    yards, powered, flow = _Yards(fleet), {NONE}, np.zeros_like(wanted)

    def leave(kind: int, ref: int, units: list[list[int]], in_part: bool) -> bool:
        if kind == LEG and int(fleet.owner[ref]) not in powered:
            return False
        ready = [yards.gather(tail, count) for tail, _, _, count, _ in units]
        if (
            kind == HAUL
            and sum(count * unit[2] for count, unit in zip(ready, units, strict=True)) < need[ref]
        ):
            return False
        if not in_part and ready != [unit[3] for unit in units]:
            return False
        for count, (tail, head, _, _, arc) in zip(ready, units, strict=True):
            count = flow[arc] = min(count, yards.stock[tail])
            yards.stock[tail] -= count
            yards.stock[head] += count
        if kind == HAUL:
            powered.add(ref)
        return True

    for _, moment in groupby(rows, lambda row: row[0]):
        waiting = [
            (kind, ref, [row[4:] for row in same])
            for (kind, ref), same in groupby(moment, lambda row: row[2:4])
        ]
        # A trip may wait for another that takes no time, or for its own train's consist.
        for in_part in (False, True):
            while len(waiting) > len(waiting := [trip for trip in waiting if not leave(*trip, in_part)]):
                pass
    return flow
