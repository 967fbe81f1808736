"""Clears a plan of what does no good: spare units, loops and moves for nothing."""

import numpy as np

from locoplan.solver.network.flows import cheapest_flow, left_by
from locoplan.solver.network.network import Draft, Network
from locoplan.solver.network.timetable import NONE, Ints
from locoplan.solver.search.lines import redrawn

# On a larger network, routing afresh would eat into the time limit, so moves are only dropped.
_MOST_ARCS = 40_000


def drop_spares(network: Network, flow: Ints) -> Ints:
    """Leave in its yard any unit that would leave the plan without lowering an unmet count."""
    counts, loose = network.counts(flow), network.loose(flow)
    dropped = np.zeros_like(counts)
    unmet, used_once = network.unmet(counts), network.timetable.used_once
    for one in np.eye(counts.shape[1], dtype=np.int64):
        while (
            spare := used_once
            & (counts @ one > network.timetable.spares @ one)
            & ((loose - dropped) @ one > 0)
            & (network.unmet(counts - one) == unmet)
        ).any():
            counts[spare] -= one
            dropped[spare] += one
    flow = flow.copy()
    flow[network.hauls[network.hauls != NONE]] -= dropped[network.hauls != NONE]
    return flow


def polished(draft: Draft) -> Draft:
    if draft.network.lines and draft.network.objective.ordered:
        # Among equal plans the search has no reason to keep a named unit on its own orders.
        draft = redrawn(draft)
    return draft._replace(flow=polish(*draft))


def polish(network: Network, flow: Ints) -> Ints:
    """The same consists at least cost, then in fewest changes and moves, then on trains with their power.

    The answer has its waits filled in, but for those on the named units' lines.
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
    tie_break = 4 * moving + arcs.counted
    tie_break[arcs.rides] += ~sound[arcs.ref[arcs.rides]] * (not network.objective.ordered)
    tie_break, enough = network.objective.tie_break(tie_break, flow)
    scale = min(enough, (1 << 35) // (int(abs(arcs.cost).max(initial=0)) + 1))
    # Costs too large to scale exactly must not be traded for one another, either.
    afresh = len(arcs) <= _MOST_ARCS and scale == enough
    if not afresh:
        # Dropping a move may cost more than it saves, in changes or in handling.
        tie_break = arcs.cost + ((moving | arcs.counted) & (arcs.cost == 0))
    floor = network.keeps.settle(network.floor)
    left = left_by(arcs, network.supply, flow - floor, held)
    for pool in range(len(network.pool_hp)):
        room = network.room(flow, pool, powered) if afresh else np.where(moving, flow, arcs.most)
        room[arcs.counted] = flow[arcs.counted]
        room -= floor * ~arcs.waits
        free = np.flatnonzero((arcs.pool == pool) & ~held & (room > 0))
        supply = np.zeros_like(left)
        nodes = arcs.tail[arcs.pool == pool]
        supply[nodes] = left[nodes]
        cost = (arcs.cost * scale + tie_break if afresh else tie_break)[free]
        found = cheapest_flow(arcs.tail[free], arcs.head[free], room[free], cost, supply)
        # Of equal flows, the search has chosen the one that keeps most units on their orders.
        found += floor[free]
        if not network.objective.ordered or cost @ found < cost @ flow[free] or len(network.objective.unsure):
            flow[free] = found
    return network.keeps.settle(flow)
