"""Repairs a flow that may break rule 7, by simulating it and cancelling what cannot leave."""

from itertools import groupby

import numpy as np

from locoplan.solver.network.arcs import Arcs
from locoplan.solver.network.flows import cheapest_flow
from locoplan.solver.network.network import Network
from locoplan.solver.network.timetable import NONE, Ints


class Yards:
    """Units stay at the node where they arrive until a later one calls for them."""

    def __init__(self, network: Network) -> None:
        self.stock: list[int] = network.supply.tolist()
        self._earlier: dict[int, list[int]] = {}
        self._platforms: dict[int, list[int]] = {}
        waits = Arcs.join([network.arcs[network.arcs.waits], network.arcs[network.arcs.couples]])
        for tail, head, boards in np.column_stack([waits.tail, waits.head, ~waits.in_yard]).tolist():
            (self._platforms if boards else self._earlier).setdefault(head, []).append(tail)

    def gather(self, node: int, count: int) -> int:
        """Bring up to `count` units to the node, and say how many are there."""
        behind = self._earlier.pop(node, [])
        while behind:
            other = behind.pop()
            self.shift(other, node, self.stock[other])
            behind += self._earlier.pop(other, [])
        for other in self._platforms.get(node, ()):
            if (lacking := count - self.stock[node]) > 0:
                self.shift(other, node, self.gather(other, lacking))
        return min(count, self.stock[node])

    def shift(self, origin: int, destination: int, count: int) -> None:
        self.stock[origin] -= count
        self.stock[destination] += count


def cancel_unpowered(network: Network, wanted: Ints) -> Ints:
    if not network.timetable.whole:
        return wanted
    return _cancel_for_good(network, wanted) if network.stops.period else simulate(network, wanted)


def _cancel_for_good(network: Network, flow: Ints) -> Ints:
    """A period has no beginning to simulate from. Keep as much as still goes round, until all trains run."""
    arcs, cost = network.arcs, network.arcs.cost.copy()
    owner = np.append(network.runs_with, NONE)[network.limit]
    owner[arcs.hauls] = arcs.ref[arcs.hauls]
    cost[arcs.hauls] -= network.objective.penalty[arcs.ref[arcs.hauls]]
    while True:
        runs = np.append(network.unmet(network.counts(flow)) == 0, True)[owner]
        if not flow[~runs].any():
            return flow
        room = runs * np.where(arcs.trips | arcs.counted, flow, arcs.most)
        used = np.flatnonzero(room)
        flow = np.zeros_like(flow)
        flow[used] = cheapest_flow(arcs.tail[used], arcs.head[used], room[used], cost[used], network.supply)


def simulate(network: Network, wanted: Ints) -> Ints:
    """As much of the wanted flow as finds its units, in order of time. Named units are always there."""
    arcs, timetable, floor = network.arcs, network.timetable, network.floor
    need = ((timetable.need - network.counts(floor) @ network.pool_hp) * timetable.whole).tolist()
    trips = np.flatnonzero((wanted > 0) & arcs.trips)
    # A unit brought to an ordered run's own node could not go back, should the run not leave.
    tails = arcs.tail.copy()
    tails[network.keeps.run] = arcs.tail[network.keeps.kept]
    table = np.column_stack([arcs.departs, arcs.hauls, ~arcs.rides, arcs.ref, tails, arcs.head])[trips]
    rows = sorted(
        np.column_stack([table, network.pool_hp[arcs.pool[trips]], (wanted - floor)[trips], trips]).tolist()
    )
    yards, powered, flow = Yards(network), {NONE}, floor * ~arcs.trips
    for arc in np.flatnonzero(arcs.enters & (wanted > floor)):
        flow[arc] += (count := min(wanted[arc] - floor[arc], yards.stock[arcs.tail[arc]]))
        yards.shift(arcs.tail[arc], arcs.head[arc], count)

    def leave(hauls: int, unshared: int, ref: int, units: list[list[int]], in_part: bool) -> bool:
        if not unshared and int(network.timetable.runs_with[ref]) not in powered:
            return False
        ready = [yards.gather(tail, count) for tail, _, _, count, _ in units]
        if hauls and sum(count * unit[2] for count, unit in zip(ready, units, strict=True)) < need[ref]:
            return False
        if not in_part and ready != [unit[3] for unit in units]:
            return False
        for count, (tail, head, _, _, arc) in zip(ready, units, strict=True):
            count = min(count, yards.stock[tail])
            flow[arc] = count + floor[arc]
            yards.stock[tail] -= count
            yards.stock[head] += count
        if hauls:
            powered.add(ref)
        return True

    for _, moment in groupby(rows, lambda row: row[0]):
        waiting = [
            (hauls, unshared, ref, [row[4:] for row in same])
            for (hauls, unshared, ref), same in groupby(moment, lambda row: row[1:4])
        ]
        # A trip may wait for another that takes no time, or for its own train's consist.
        for in_part in (False, True):
            while len(waiting) > len(waiting := [trip for trip in waiting if not leave(*trip, in_part)]):
                pass
    return flow if (flow < floor).any() else network.with_couplings(flow)
