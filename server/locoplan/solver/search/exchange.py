"""Lets every used-once consist trade one unit for any other type, all in a single min-cost flow."""

import numpy as np

from locoplan.solver.model.core import Core
from locoplan.solver.network.arcs import SINK
from locoplan.solver.network.flows import cheapest_flow, left_by
from locoplan.solver.network.network import Fleet
from locoplan.solver.network.timetable import Ints


def exchange(fleet: Fleet, core: Core, flow: Ints, random: np.random.Generator) -> Ints:
    """A plan that is no worse. Each consist opens one seat, which the flow fills at its exact worth."""
    timetable, arcs = fleet.timetable, core.arcs
    columns = core.columns[: len(arcs)]
    counts = fleet.counts(flow)
    unmet = fleet.unmet(counts)
    open_ = timetable.used_once & counts.any(axis=1)
    kept = counts.copy()
    # A short consist sometimes keeps all its units, and opens a seat for one more.
    grows = (
        (unmet > 0)
        & (counts.sum(axis=1) < timetable.max_units)
        & (~open_ | (random.random(len(unmet)) < 0.5))
    )
    leaves = open_ & ~grows
    kept[leaves, (random.random(counts.shape) * (counts > 0)).argmax(axis=1)[leaves]] -= 1
    open_ |= grows & timetable.used_once

    hauls = np.flatnonzero(arcs.hauls)
    held = np.zeros(len(arcs), np.int64)
    held[hauls] = kept[arcs.ref[hauls], arcs.pool[hauls]]
    seats = hauls[open_[arcs.ref[hauls]]]
    rows, one = arcs.ref[seats], np.eye(counts.shape[1], dtype=np.int64)
    after = np.column_stack([fleet.unmet(kept + unit) for unit in one])
    saved = fleet.unmet(kept)[rows] - after[rows, arcs.pool[seats]]
    seats, rows, saved = seats[saved > 0], rows[saved > 0], saved[saved > 0]

    ways = np.flatnonzero(~arcs.hauls)
    nodes, demands = len(core.supply), np.unique(rows)
    found = cheapest_flow(
        np.concatenate([arcs.tail[ways], arcs.tail[seats], nodes + demands]),
        np.concatenate([arcs.head[ways], nodes + rows, np.full(len(demands), SINK)]),
        np.append(_room(fleet, flow, random)[columns[ways]], np.ones(len(seats) + len(demands), np.int64)),
        np.concatenate(
            [arcs.cost[ways], arcs.cost[seats] - saved * fleet.objective.penalty[rows], 0 * demands]
        ),
        np.append(left_by(arcs, core.supply, held, arcs.hauls), np.zeros(len(unmet), np.int64)),
    )
    held[ways] = found[: len(ways)]
    held[seats] += found[len(ways) : len(ways) + len(seats)]
    flow = np.zeros_like(flow)
    flow[columns] = held
    return flow


def _room(fleet: Fleet, flow: Ints, random: np.random.Generator) -> Ints:
    """Each pool keeps its places on a leg, and the empty ones are dealt out among the pools."""
    arcs, pools = fleet.arcs, len(fleet.pool_hp)
    riding = np.flatnonzero(arcs.rides)
    leg = arcs.ref[riding]
    empty = fleet.capacity - np.bincount(leg, flow[riding], len(fleet.capacity)).astype(np.int64)
    turn = (arcs.pool[riding] + random.integers(0, pools, len(empty))[leg]) % pools
    room = arcs.most.copy()
    room[riding] = np.minimum(room[riding], flow[riding] + (empty[leg] + turn) // pools)
    return room
