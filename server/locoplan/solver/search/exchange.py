"""Lets every used-once consist trade one unit for any other type, all in a single min-cost flow."""

import numpy as np

from locoplan.solver.model.core import Core
from locoplan.solver.network.arcs import SINK
from locoplan.solver.network.flows import cheapest_flow, left_by
from locoplan.solver.network.network import Network
from locoplan.solver.network.timetable import Ints


def exchange(network: Network, core: Core, flow: Ints, random: np.random.Generator) -> Ints:
    """A plan that is no worse. Each consist frees one position, which the flow fills at its exact cost."""
    timetable, arcs = network.timetable, core.arcs
    columns = core.columns[: len(arcs)]
    counts = network.counts(flow)
    unmet = network.unmet(counts)
    open_ = timetable.used_once & counts.any(axis=1)
    kept = counts.copy()
    # A short consist sometimes keeps all its units, and gets a position for one more.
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
    positions = hauls[open_[arcs.ref[hauls]]]
    rows, one = arcs.ref[positions], np.eye(counts.shape[1], dtype=np.int64)
    after = np.column_stack([network.unmet(kept + unit) for unit in one])
    saved = network.unmet(kept)[rows] - after[rows, arcs.pool[positions]]
    positions, rows, saved = positions[saved > 0], rows[saved > 0], saved[saved > 0]

    ways = np.flatnonzero(~arcs.hauls)
    nodes, demands = len(core.supply), np.unique(rows)
    found = cheapest_flow(
        np.concatenate([arcs.tail[ways], arcs.tail[positions], nodes + demands]),
        np.concatenate([arcs.head[ways], nodes + rows, np.full(len(demands), SINK)]),
        np.append(
            _room(network, flow, random)[columns[ways]], np.ones(len(positions) + len(demands), np.int64)
        ),
        np.concatenate(
            [arcs.cost[ways], arcs.cost[positions] - saved * network.objective.penalty[rows], 0 * demands]
        ),
        np.append(left_by(arcs, core.supply, held, arcs.hauls), np.zeros(len(unmet), np.int64)),
    )
    held[ways] = found[: len(ways)]
    held[positions] += found[len(ways) : len(ways) + len(positions)]
    flow = np.zeros_like(flow)
    flow[columns] = held
    return flow


def _room(network: Network, flow: Ints, random: np.random.Generator) -> Ints:
    """Each pool keeps its places on a leg, and the empty ones are dealt out among the pools."""
    arcs, pools = network.arcs, len(network.pool_hp)
    riding = np.flatnonzero(arcs.rides)
    leg = arcs.ref[riding]
    empty = network.capacity - np.bincount(leg, flow[riding], len(network.capacity)).astype(np.int64)
    turn = (arcs.pool[riding] + random.integers(0, pools, len(empty))[leg]) % pools
    room = arcs.most.copy()
    room[riding] = np.minimum(room[riding], flow[riding] + (empty[leg] + turn) // pools)
    return room
