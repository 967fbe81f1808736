"""Quick plans by min-cost flow: one pool at a time, with the others held still."""

import numpy as np

from locoplan.solver.network.arcs import Shrunk
from locoplan.solver.network.flows import cheapest_flow
from locoplan.solver.network.network import Draft, Network
from locoplan.solver.network.timetable import Floats, Ints
from locoplan.solver.search.lines import with_lines, with_named
from locoplan.solver.search.state import Search
from locoplan.solver.search.whole_trains import cancel_unpowered


def optimise_pools(network: Network, flow: Ints, search: Search) -> Ints:
    """Plan each pool anew, and keep what improves the plan."""
    value, every = network.value(flow), np.arange(len(network.arcs))
    whole = Shrunk(network.arcs, network.supply, every, np.arange(len(network.supply)))
    for pool in range(len(network.pool_hp)):
        if search.over:
            break
        tried = cancel_unpowered(network, _pool_flow(network, whole, flow, pool, None))
        if is_held(network, tried) and (worth := network.value(tried)) < value:
            flow, value = tried, worth
            search.offer(network, flow)
    return flow


def route_to_consists(network: Network, consists: Ints, guide: Floats) -> Ints:
    """Give each Demand row as much of its consist as the units allow, over the moves that the `guide` uses.

    Pools still to come keep the room on each leg that they have in the `guide`, or the first would take it.
    """
    core = network.narrow(guide > 1e-3)
    flow: Ints = guide.round().astype(np.int64) * (network.arcs.rides | network.arcs.enters)
    consists, flow = with_named(network, consists), flow.clip(network.floor)
    for pool in range(len(network.pool_hp)):
        flow = _pool_flow(network, core, flow, pool, consists, guide)
    return flow


def made_sound(network: Network, wanted: Ints) -> Draft | None:
    """Min-cost flow knows neither whole trains nor fixed arcs, so its answer may break them."""
    if is_held(network, flow := cancel_unpowered(network, wanted)):
        return Draft(network, flow)
    return (
        None
        if network.arcs.fixed.any()
        else with_lines(network, cancel_unpowered(network.holding({}), wanted))
    )


def is_held(network: Network, flow: Ints) -> bool:
    return bool((flow >= np.maximum(network.arcs.least, network.floor)).all())


def _pool_flow(
    network: Network, core: Shrunk, flow: Ints, pool: int, consists: Ints | None, guide: Floats | None = None
) -> Ints:
    mine = np.flatnonzero(core.arcs.pool == pool)
    arcs, columns = core.arcs[mine], core.kept[mine]
    hauls = np.flatnonzero(arcs.hauls)
    demands = arcs.ref[hauls]
    powered = network.unmet(network.counts(flow) if consists is None else consists) == 0
    if consists is None:
        useful, most, gain = _gains(network, network.counts(flow)[demands], demands, pool)
        powered |= not flow.any()
    else:
        useful = most = consists[demands, pool]
        gain = network.objective.penalty[demands]
    room, cost = network.room(flow, pool, powered)[columns], arcs.cost.copy()
    floor = network.keeps.settle(network.floor) * (network.arcs.pool == pool)
    useful, most = ((units - floor[columns[hauls]]).clip(0) for units in (useful, most))
    room -= floor[columns] * ~arcs.waits
    room[hauls] = useful
    cost[hauls] -= gain
    cost[arcs.fixed] = -4 * max(int(gain.max(initial=0)), 1)

    # A second arc takes the units that lower no unmet count, but ride a short train for next to nothing.
    both = np.append(np.arange(len(arcs)), hauls)
    room, cost = np.append(room, most - useful), np.append(cost, arcs.cost[hauls])
    both, room, cost = both[room > 0], room[room > 0], cost[room > 0]
    supply = np.zeros_like(core.supply)
    supply[arcs.tail] = core.supply[arcs.tail]
    flow, columns = np.where(network.arcs.pool == pool, floor, flow), columns[both]
    counted, limits = arcs.counted[both], network.limit[columns]
    if guide is not None:
        room[counted] = np.minimum(room, np.ceil(guide[columns] - 0.05))[counted]
        # A unit that costs nothing had better stand idle, for annealing to find, than be left out.
        cost[counted & (cost == 0)] = -1
    spare = (network.capacity - network.loads(flow)).clip(0)
    while True:
        found = cheapest_flow(arcs.tail[both], arcs.head[both], room, cost, supply)
        over = [k for k in np.unique(limits[counted]) if found[limits == k].sum() > spare[k]]
        for limit in over:
            within = limits == limit
            room[within] = _apportioned(
                spare[limit], found[within], None if guide is None else guide[columns[within]]
            )
        if not over:
            np.add.at(flow, columns, found)
            return flow


def _apportioned(total: int, wanted: Ints, guide: Floats | None) -> Ints:
    """Min-cost flow knows no limit on several arcs together. Keep the units that the guide has most of."""
    arc = np.repeat(np.arange(len(wanted)), wanted)
    rank = np.arange(len(arc)) - (np.cumsum(wanted) - wanted)[arc]
    doubt = (rank + 0.5) / wanted[arc] if guide is None else rank - guide[arc]
    return np.bincount(arc[np.argsort(doubt, kind="stable")[:total]], minlength=len(wanted))


def _gains(network: Network, others: Ints, demands: Ints, pool: int) -> tuple[Ints, Ints, Ints]:
    """How many of the pool's units would help each row, how many it may take, and the mean gain of one."""
    timetable, hp = network.timetable, int(network.pool_hp[pool])
    others[:, pool] = 0
    strongest = timetable.strongest[demands]
    missing = timetable.need[demands] - others @ network.pool_hp
    weakest = np.where(others > 0, network.pool_hp, hp).min(axis=1)
    most = np.minimum((missing + weakest - 1) // hp, timetable.max_units[demands] - others.sum(axis=1)).clip(
        0
    )
    before, after = (-(-np.maximum(missing - units * hp, 0) // strongest) for units in (0, most))
    useful = np.minimum(most, -(-(missing - after * strongest) // hp)).clip(0)
    if timetable.whole:
        useful = most = useful * (after == 0)
        before = timetable.all_unmet[demands]
    return useful, most, network.objective.penalty[demands] * (before - after) // np.maximum(useful, 1)
