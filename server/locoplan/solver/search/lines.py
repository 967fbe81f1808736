"""Lines for the named units, by shortest paths: one unit after another, each in the room that is left."""

from collections.abc import Iterable

import numpy as np

from locoplan.situation import Run
from locoplan.solver.network.flows import with_waits
from locoplan.solver.network.network import Draft, Network
from locoplan.solver.network.timetable import NONE, Floats, Ints, Mask
from locoplan.solver.network.unit_network import Line, UnitNetwork
from locoplan.solver.search.whole_trains import simulate

_TRIES = 4
_FIXED = 100
"""How many missed visits a fixed order outweighs, in choosing a line."""


def by_urgency(network: Network) -> list[str]:
    """Units with fixed orders choose first, and then those that are due first."""

    def urgency(name: str) -> tuple[bool, int]:
        own = network.named[name]
        return not own.fixed, own.unit.appointment.due if own.unit.appointment else 0

    return sorted(network.named, key=urgency)


def skipping(network: Network, own: UnitNetwork, price: float) -> list[float]:
    """The unit's share of the price of releasing each of its fixed runs."""
    mine = [one for one in network.keepable if own.unit.name in one.units]
    return [sum(price / len(one.units) for one in mine if one.run.key == run.key) for run in own.fixed]


def best_line(network: Network, name: str, length: Floats, scale: float) -> Line:
    """`scale` is what a missed visit weighs against the lengths."""
    own = network.named[name]
    releasing = skipping(network, own, _FIXED * max(scale, network.objective.usual_penalty))
    line = own.shortest(length, scale, releasing, moving=0.5)[1]
    assert line
    return line


def room_for(network: Network, pool: int) -> Mask:
    """The arcs on which the lines that are held leave room for one more unit of a pool."""
    arcs, timetable, counts = network.arcs, network.timetable, network.counts(network.floor)
    counts[:, pool] += 1
    room: Mask = network.room(network.floor, pool, np.ones(len(counts), np.bool_)) > network.floor
    fitting = (counts.sum(axis=1) <= timetable.max_units) & ~_has_spare(network, counts)
    room &= np.append(network.loads(network.floor) < network.capacity, True)[network.limit]
    room[arcs.hauls] &= fitting[arcs.ref[arcs.hauls]]
    return room


def with_named(network: Network, consists: Ints) -> Ints:
    """With the named units that are held on them, in place of the weakest others where need be."""
    named, consists = network.counts(network.floor), consists.copy()
    rows = (consists < named).any(axis=1)
    consists = np.maximum(consists, named)
    for pool in reversed(range(consists.shape[1])):
        while (
            over := rows
            & (consists[:, pool] > named[:, pool])
            & (_has_spare(network, consists) | (consists.sum(axis=1) > network.timetable.max_units))
        ).any():
            consists[over, pool] -= 1
    return consists


def with_lines(network: Network, wanted: Ints) -> Draft:
    """A plan near to a flow that takes no account of which unit is which."""
    if not network.named:
        return Draft(network, wanted)
    arcs, timetable, shut = network.arcs, network.timetable, np.zeros(len(network.arcs), np.bool_)
    owner = np.full(len(arcs), NONE)
    owner[arcs.rides], owner[arcs.hauls] = timetable.runs_with[arcs.ref[arcs.rides]], arcs.ref[arcs.hauls]
    for tried in range(_TRIES + 1):
        powered = np.append(network.unmet(network.counts(wanted)) == 0, True)[owner] | (not timetable.whole)
        shut |= (owner != NONE) & (tried == _TRIES)
        held = _following(network.holding({}), wanted, shut | (arcs.rides & ~powered))
        flow = simulate(held, _around_lines(held, wanted))
        if not (unmade := flow < held.floor).any():
            return Draft(held, flow)
        shut |= unmade
    raise AssertionError("A line that needs no train to run is always made.")


def redrawn(draft: Draft) -> Draft:
    """The same flow, with the lines drawn through it afresh, as far as can be on their own orders."""
    network, flow = draft
    arcs, keeps, lines = network.arcs, network.keeps, dict(network.lines)
    free = with_waits(arcs, network.supply, keeps.settle(flow) - keeps.settle(network.floor))
    free[keeps.kept] = free[keeps.extra] = len(lines) + 1
    for name in by_urgency(network):
        free[lines[name].arcs] += 1
        length = _off_orders(network, name)
        line = best_line(network, name, np.where(free > 0, length, np.inf), 1e4)
        if line.kept >= lines[name].kept and line.missed <= lines[name].missed:
            lines[name] = line
        free[lines[name].arcs] -= 1
    return Draft(network.holding(lines), flow)


def _following(network: Network, wanted: Ints, shut: Mask) -> Network:
    arcs, penalty, lines = network.arcs, network.objective.usual_penalty, dict[str, Line]()
    free = with_waits(arcs, network.fleet, network.keeps.settle(wanted))
    # Standing where the flow has no unit takes one from a train, sooner or later.
    beyond = np.where(arcs.hauls, penalty / 2, arcs.cost.clip(0) + 10.0)
    beyond[network.stops.aboard(network.ends).any(axis=1) & ~arcs.chosen] = 0
    for name in by_urgency(network):
        length = np.where(free > 0, 0, beyond) + _off_orders(network, name)
        length[shut | ~room_for(network, network.named[name].pool)] = np.inf
        lines[name] = best_line(network, name, length, network.objective.visit_penalty)
        free[lines[name].arcs] -= 1
        network = network.holding(lines)
    return network


def _off_orders(network: Network, name: str) -> Floats:
    """For each arc, the unit's orders that it misses there, and a little for a run that is not its own."""
    arcs, own = network.arcs, network.named[name]
    runs = [run for run, names in network.timetable.situation.ordered.values() if name in names]
    behind = np.searchsorted(sorted(run.departs for run in runs), network.minutes)
    length: Floats = (behind[arcs.head] - behind[arcs.tail]).clip(0) + 0.1 * arcs.trips
    ordered = _arcs_of(network, runs, own.pool)
    length[ordered] = (length[ordered] - 1.1).clip(0)
    return length


def _arcs_of(network: Network, runs: Iterable[Run], pool: int) -> list[int]:
    return [arc for run in runs if (arc := network.ordered_arcs.get((run.key, pool))) is not None]


def _around_lines(network: Network, wanted: Ints) -> Ints:
    flow = np.maximum(wanted, network.floor)
    served = network.hauls != NONE
    flow[network.hauls[served]] = with_named(network, network.counts(wanted))[served]
    limit, over = network.limit, np.append(network.loads(flow) - network.capacity, 0)
    for arc in np.flatnonzero(over[limit] > 0):
        flow[arc] -= (fewer := min(over[limit[arc]], flow[arc] - network.floor[arc]))
        over[limit[arc]] -= fewer
    return flow


def _has_spare(network: Network, counts: Ints) -> Mask:
    """Rule 5."""
    hp, timetable = network.pool_hp, network.timetable
    weakest = np.where(counts > 0, hp, hp.max(initial=0)).min(axis=1, initial=hp.max(initial=0))
    spare: Mask = ~timetable.used_once & counts.any(axis=1) & (counts @ hp - weakest >= timetable.need)
    return spare
