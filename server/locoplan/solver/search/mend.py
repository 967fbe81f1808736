"""The orders in force, cut down to what can still be done. No re-plan is worse than this."""

import numpy as np
from scipy.sparse import block_array, csc_array, eye_array

from locoplan.solver.model.core import Core
from locoplan.solver.model.cover import needs_of
from locoplan.solver.model.program import Program
from locoplan.solver.network.arcs import SINK
from locoplan.solver.network.flows import cheapest_flow, left_by
from locoplan.solver.network.network import Network
from locoplan.solver.network.timetable import NONE, OPEN, Ints, ints
from locoplan.solver.search.whole_trains import simulate


def mended_orders(network: Network) -> Ints:
    """The better of two: any unit of the type may stand in, or each keeps only to its own orders."""
    wanted = _own_orders(network)[0], network.arcs.ordered
    return min((simulate(network, _within_rules(network, one)) for one in wanted), key=network.value)


def fewest_borrowed(network: Network, core: Core, program: Program, hint: Ints) -> tuple[Program, Ints]:
    """A tie-break's program and hint, which also spare the units that stand waiting for their own orders.

    Counts cannot tell an idle unit from one of these, but borrowing one changes all its later runs.
    """
    arcs, (own, ends) = network.arcs, _own_orders(network)
    left = left_by(arcs, network.supply, own, own > 0) - np.bincount(ends, minlength=len(network.supply))
    waits = np.flatnonzero(arcs.waits | arcs.couples)
    standing = np.zeros(len(arcs), np.int64)
    standing[waits] = cheapest_flow(
        arcs.tail[waits], arcs.head[waits], arcs.most[waits], arcs.cost[waits], left
    )
    # The waits into an ordered run's own node stand for boarding it.
    standing[network.keeps.extra] = standing[arcs.couples] = 0
    standing = standing[core.columns[: len(core.arcs)]]
    held = np.flatnonzero(standing)
    picks = csc_array((1 + 0 * held, (np.arange(len(held)), held)), shape=(len(held), len(hint)))
    matrix = block_array(
        [[program.matrix, None], [picks, eye_array(len(held), dtype=np.int64)]], format="csc"
    )
    borrowed = np.maximum(standing[held] - hint[held], 0)
    wider = Program(
        np.append(program.cost * (int(borrowed.sum()) + 1), 1 + 0 * held),
        np.append(program.least, 0 * held),
        np.append(program.most, standing[held]),
        matrix,
        np.append(program.low, standing[held]),
        np.append(program.high, np.full(len(held), OPEN)),
    )
    return wider, np.append(hint, borrowed)


def _own_orders(network: Network) -> tuple[Ints, Ints]:
    """The flow in which each unit makes those of its orders that it can, and the node where each ends."""
    arcs, situation, pools = network.arcs, network.timetable.situation, network.timetable.pools
    own = np.zeros(len(arcs), np.int64)
    arc_of = {(key, pools[pool].types[0]): arc for (key, pool), arc in network.ordered_arcs.items()}
    at = {unit.name: unit.start for unit in situation.units if not unit.absent}
    ends = {name: network.sources.get(start, SINK) for name, start in at.items()}
    for run, names in sorted(
        situation.ordered.values(), key=lambda entry: (entry[0].departs, entry[0].arrives)
    ):
        for name in (name for name in names if name in at and at[name].can_take(run)):
            if (arc := arc_of.get((run.key, at[name].type))) is not None:
                own[arc] += 1
                at[name], ends[name] = at[name].after(run), int(arcs.head[arc])
    return own, ints(ends.values())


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
