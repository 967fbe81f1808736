"""The orders in force, cut down to what can still be done. No re-plan is worse than this."""

import numpy as np

from locoplan.situation.runs import RunKey
from locoplan.solver.model.cover import needs_of
from locoplan.solver.network.network import Network
from locoplan.solver.network.timetable import NONE, Ints
from locoplan.solver.search.whole_trains import simulate


def mended_orders(network: Network) -> Ints:
    """The better of two: any unit of the type may stand in, or each keeps only to its own orders."""
    arcs, situation = network.arcs, network.timetable.situation
    own = np.zeros(len(arcs), np.int64)
    arc_of = {
        (_key(network, arc), network.timetable.pools[arcs.pool[arc]].types[0]): arc
        for arc in network.keeps.run.tolist()
    }
    at = {unit.name: unit.start for unit in situation.units if not unit.absent}
    for run, names in sorted(
        situation.ordered.values(), key=lambda entry: (entry[0].departs, entry[0].arrives)
    ):
        for name in names:
            if (
                name in at
                and at[name].can_take(run)
                and (arc := arc_of.get((run.key, at[name].type))) is not None
            ):
                own[arc] += 1
                at[name] = at[name].after(run)
    return min(
        (simulate(network, _within_rules(network, wanted)) for wanted in (own, arcs.ordered)),
        key=network.value,
    )


def _key(network: Network, arc: int) -> RunKey:
    arcs, yards = network.arcs, network.timetable.situation.yards
    ref, departs = int(arcs.ref[arc]), int(arcs.departs[arc])
    if arcs.hauls[arc] or arcs.rides[arc]:
        return (ref, None) if arcs.hauls[arc] else (None, ref)
    chain = network.chains[ref]
    return yards[chain.yards[0]], departs, yards[chain.yards[-1]], departs + chain.minutes


def _within_rules(network: Network, wanted: Ints) -> Ints:
    """The timetable may have been edited since the orders were given."""
    arcs, timetable = network.arcs, network.timetable
    flow, room = np.minimum(wanted, arcs.most), network.capacity.copy()
    for arc in np.flatnonzero(arcs.rides & (flow > 0)):
        flow[arc] = min(flow[arc], room[arcs.ref[arc]])
        room[arcs.ref[arc]] -= flow[arc]
    for need, demands in needs_of(network).items():
        hauls = network.hauls[demands]
        hauls = hauls[hauls != NONE].reshape(len(demands), len(need.pool_hp))
        cut = (flow[hauls].sum(axis=1) > timetable.max_units[demands]) | need.works_on
        flow[hauls[cut]] = need.without_spare(flow[hauls[cut]])
    return flow
