"""Rule 10 in the relaxation: each named unit takes its own shortest path at the prices."""

from typing import TYPE_CHECKING

import numpy as np

from locoplan.solver.network.network import Network
from locoplan.solver.network.timetable import Floats
from locoplan.solver.search.lines import best_line, by_urgency, room_for, skipping

if TYPE_CHECKING:
    from locoplan.solver.search.relaxation.primal_dual import PrimalDual

_BATCHES, _PASSES = 4, 2
ROUNDS = _BATCHES * _PASSES
"""Prices answer a few lines at a time, or every unit would choose the same idle hours."""
_UNUSED = 0.01
"""Of the usual penalty: what it weighs to take a trip on which the relaxation has no unit."""


def release_price(network: Network) -> float:
    return 2 * network.objective.usual_penalty * bool(network.keepable)


def beyond_bound(network: Network, reduced_cost: Floats) -> float:
    """What the named units add to a bound that takes them for any others."""
    penalty, length = network.objective.visit_penalty, reduced_cost.clip(0)
    # A line may be shorter over light runs that are not listed.
    named = network.named.values() if network.complete else ()
    lines = sum(
        own.shortest(length, penalty, skipping(network, own, release_price(network)))[0] for own in named
    )
    return lines * (1 - 1e-9) - 1e-3 * len(named)


def rerouted(method: "PrimalDual", reduced_cost: Floats, batch: int | None) -> Network:
    """With new lines for one batch of the units, or with None for all that have no line yet."""
    network, consists, arcs = method.network, method.consists, method.network.arcs
    names, lines = by_urgency(network), dict(network.lines)
    share = -(-len(names) // _BATCHES)
    names = (
        [n for n in names if n not in lines] if batch is None else names[batch % _BATCHES * share :][:share]
    )
    priced, flow = method.priced_consists(consists.cost), method.full_flow()
    priced -= consists.least(priced)[consists.row]
    for name in names:
        lines.pop(name, None)
        network, pool = network.holding(lines), network.named[name].pool
        aboard = network.counts(network.floor) + (np.arange(len(network.pool_hp)) == pool)
        fitting = consists.least(
            np.where((consists.counts >= aboard[consists.row]).all(axis=1), priced, np.inf)
        )
        length, scale = reduced_cost.clip(0), network.objective.usual_penalty
        length[arcs.hauls] += fitting.clip(max=3 * scale)[arcs.ref[arcs.hauls]]
        length += _UNUSED * scale * arcs.trips * (1 + network.floor - flow).clip(0, 1)
        if network.timetable.whole:
            running = np.append(np.bincount(consists.row, method.shares * consists.powered), 1)
            length[arcs.rides] += scale * (
                1 - running[network.timetable.runs_with[arcs.ref[arcs.rides]]]
            ).clip(0)
            length[arcs.hauls] += scale * (1 - running[arcs.ref[arcs.hauls]]).clip(0)
        length[~room_for(network, pool)] = np.inf
        lines[name] = best_line(network, name, length, network.objective.visit_penalty)
    return network.holding(lines)
