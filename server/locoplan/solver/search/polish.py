"""Clears a plan of what does no good: spare units, loops and moves for nothing."""

import numpy as np

from locoplan.solver.network.flows import cheapest_flow, left_by
from locoplan.solver.network.network import Fleet
from locoplan.solver.network.timetable import NONE, Ints

# On a larger network, routing afresh would eat into the time limit, so moves are only dropped.
_MOST_ARCS = 40_000


def trim(fleet: Fleet, flow: Ints) -> Ints:
    """Leave in its yard any unit that would leave the plan without lowering an unmet count."""
    counts = fleet.counts(flow)
    unmet, used_once = fleet.unmet(counts), fleet.timetable.used_once
    for one in np.eye(counts.shape[1], dtype=np.int64):
        while (spare := used_once & (counts @ one > 0) & (fleet.unmet(counts - one) == unmet)).any():
            counts[spare] -= one
    flow = flow.copy()
    flow[fleet.hauls[fleet.hauls != NONE]] = counts[fleet.hauls != NONE]
    return flow


def tidy(fleet: Fleet, flow: Ints) -> Ints:
    """The same consists at least cost, then in fewest moves, then on trains that have their power.

    The answer has its waits filled in.
    """
    arcs = fleet.arcs
    flow = trim(fleet, flow)
    held = arcs.hauls | arcs.fixed
    moving = arcs.moves & ~held
    powered = fleet.unmet(fleet.counts(flow)) == 0
    sound = np.bincount(fleet.lead, np.append(powered, True)[fleet.timetable.powered_by], len(fleet.lead)) > 0
    bother = 4 * moving
    bother[arcs.rides] += ~sound[arcs.ref[arcs.rides]]
    scale = min(int(bother @ flow) + 1, (1 << 35) // (int(arcs.cost.max(initial=0)) + 1))
    # Costs too large to scale exactly must not be traded for one another, either.
    afresh = len(arcs) <= _MOST_ARCS and scale > bother @ flow
    left = left_by(arcs, fleet.supply, flow, held)
    for pool in range(len(fleet.pool_hp)):
        room = fleet.room(flow, pool, powered) if afresh else np.where(moving, flow, arcs.most)
        free = np.flatnonzero((arcs.pool == pool) & ~held & (room > 0))
        supply = np.zeros_like(left)
        nodes = arcs.tail[arcs.pool == pool]
        supply[nodes] = left[nodes]
        cost = (arcs.cost * scale + bother if afresh else bother)[free]
        flow[free] = cheapest_flow(arcs.tail[free], arcs.head[free], room[free], cost, supply)
    return flow
