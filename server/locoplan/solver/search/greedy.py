"""A plan at once: each Demand row, in order of time, takes what stands in its yard."""

import numpy as np

from locoplan.solver.network.network import Network
from locoplan.solver.network.timetable import NONE, Ints
from locoplan.solver.search.whole_trains import Yards


def greedy_plan(network: Network) -> Ints:
    timetable, yards, hp = network.timetable, Yards(network), network.pool_hp.tolist()
    flow = np.zeros(len(network.arcs), np.int64)
    tails, heads, most = (
        column.tolist() for column in (network.arcs.tail, network.arcs.head, network.arcs.most)
    )
    for row in np.argsort(timetable.hauls.departs, kind="stable").tolist():
        hauls = network.hauls[row].tolist()
        at_hand = [0 if arc == NONE else yards.gather(tails[arc], most[arc]) for arc in hauls]
        missing, room = int(timetable.need[row]), int(timetable.max_units[row])
        taken: list[int] = []
        while missing > 0 and len(taken) < room and any(at_hand):
            # The weakest unit that is enough, or else the strongest, so that none is a spare.
            pools = [pool for pool, count in enumerate(at_hand) if count]
            pool = next((pool for pool in reversed(pools) if hp[pool] >= missing), pools[0])
            at_hand[pool] -= 1
            missing -= hp[pool]
            taken.append(hauls[pool])
        for arc in () if timetable.whole and missing > 0 else taken:
            flow[arc] += 1
            yards.shift(tails[arc], heads[arc], 1)
    return network.with_couplings(flow)
