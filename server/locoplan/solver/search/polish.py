"""Clears a plan of what does no good: spare units, loops and moves for nothing."""

import numpy as np

from locoplan.solver.network.flows import cheapest_flow, left_by
from locoplan.solver.network.network import Network
from locoplan.solver.network.timetable import NONE, Ints

# On a larger network, routing afresh would eat into the time limit, so moves are only dropped.
_MOST_ARCS = 40_000


def drop_spares(network: Network, flow: Ints) -> Ints:
    """Leave in its yard any unit that would leave the plan without lowering an unmet count."""
    counts = network.counts(flow)
    unmet, used_once = network.unmet(counts), network.timetable.used_once
    for one in np.eye(counts.shape[1], dtype=np.int64):
        while (
            spare := used_once
            & (counts @ one > network.timetable.spares @ one)
            & (network.unmet(counts - one) == unmet)
        ).any():
            counts[spare] -= one
    flow = flow.copy()
    flow[network.hauls[network.hauls != NONE]] = counts[network.hauls != NONE]
    return flow


def polish(network: Network, flow: Ints) -> Ints:
    """The same consists at least cost, then in fewest changes and moves, then on trains with their power.

    The answer has its waits filled in.
    """
    arcs = network.arcs
    flow = network.keeps.settle(drop_spares(network, flow))
    held = arcs.hauls | arcs.fixed
    moving = arcs.moves & ~held
    powered = network.unmet(network.counts(flow)) == 0
    sound = (
        np.bincount(network.lead, np.append(powered, True)[network.timetable.powered_by], len(network.lead))
        > 0
    )
    tie_break = 4 * moving
    tie_break[arcs.rides] += ~sound[arcs.ref[arcs.rides]] * (not network.objective.ordered)
    tie_break, enough = network.objective.tie_break(tie_break, flow)
    scale = min(enough, (1 << 35) // (int(abs(arcs.cost).max(initial=0)) + 1))
    # Costs too large to scale exactly must not be traded for one another, either.
    afresh = len(arcs) <= _MOST_ARCS and scale == enough
    if not afresh and network.objective.ordered:
        # Dropping an ordered move may cost more than it saves.
        tie_break = arcs.cost + (moving & (arcs.cost == 0))
    left = left_by(arcs, network.supply, flow, held)
    for pool in range(len(network.pool_hp)):
        room = network.room(flow, pool, powered) if afresh else np.where(moving, flow, arcs.most)
        free = np.flatnonzero((arcs.pool == pool) & ~held & (room > 0))
        supply = np.zeros_like(left)
        nodes = arcs.tail[arcs.pool == pool]
        supply[nodes] = left[nodes]
        cost = (arcs.cost * scale + tie_break if afresh else tie_break)[free]
        found = cheapest_flow(arcs.tail[free], arcs.head[free], room[free], cost, supply)
        # Of equal flows, the search has chosen the one that keeps most units on their orders.
        if not network.objective.ordered or cost @ found < cost @ flow[free] or len(network.objective.unsure):
            flow[free] = found
    return network.keeps.settle(flow)
