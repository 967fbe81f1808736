"""The inner loop of `PrimalDual`: reflected primal-dual steps, drawn toward their start by Halpern's rule."""

import numpy as np

from locoplan.solver.network.timetable import Floats
from locoplan.solver.search.compiled import Records, inlined, kernel

_VALUE = [("x", "f4"), ("anchor", "f4"), ("projected", "f4"), ("step", "f4"), ("cost", "f4")]
_ENDS = [("tail", "u4"), ("head", "u4")]
_PRICE = [("y", "f8"), ("anchor", "f8"), ("projected", "f8"), ("excess", "f8")]

ARC = np.dtype([*_VALUE, *_ENDS, ("leg", "u4"), ("least", "f4"), ("most", "f4")])
MOST_POOLS = 4
"""In one consist. A fixed number lets the compiler unroll the loops over them."""
CONSIST = np.dtype([*_VALUE, ("powered", "f4"), ("count", "f4", MOST_POOLS), ("pool", "u2", MOST_POOLS)])
HAUL = np.dtype([*_ENDS, ("cost", "f8")])
DEMAND = np.dtype([("begin", "u4"), ("end", "u4"), ("powered", "f8"), ("price", "f8"), ("level", "f8")])
"""`begin` and `end` are the range of its consists. `price` is what the room on its legs is worth."""
NODE = np.dtype([*_PRICE, ("supply", "f4"), ("pivot", "f4"), ("link", "f8")])
"""`pivot` and `link` are the factors of a tridiagonal matrix, which has each yard's chain of waits."""
LEG = np.dtype([*_PRICE, ("step", "f8"), ("room", "f4"), ("demand", "u4")])


@kernel
def take_steps(
    arcs: Records,
    consists: Records,
    hauls: Records,
    demands: Records,
    nodes: Records,
    legs: Records,
    scratch: Floats,
    steps: int,
) -> None:
    """The last leg and the last Demand row stand for none, and the first node is the sink."""
    for step in range(1, steps + 1):
        share = step / (step + 1)
        _move_arcs(arcs, nodes, legs, share)
        for row in range(len(hauls)):
            demand = demands[row]
            _move_consists(consists[demand.begin : demand.end], demand, hauls[row], nodes, scratch, share)
        _price_nodes(nodes, share)
        _price_legs(legs, demands, share)


@inlined
def _move_arcs(arcs: Records, nodes: Records, legs: Records, share: float) -> None:
    for index in range(len(arcs)):
        arc = arcs[index]
        tail, head, leg, before = nodes[arc.tail], nodes[arc.head], legs[arc.leg], arc.x
        x = before - arc.step * (arc.cost + np.float32(leg.y + head.y - tail.y))
        projected = min(max(x, arc.least), arc.most)
        x = projected + projected - before
        arc.projected, arc.x = projected, arc.anchor + np.float32(share) * (x - arc.anchor)
        tail.excess -= x
        head.excess += x
        if arc.leg < len(legs) - 1:
            leg.excess += x


@inlined
def _move_consists(
    consists: Records, demand: Records, hauls: Records, nodes: Records, scratch: Floats, share: float
) -> None:
    """A step against the prices, projected on the simplex by Newton's method from the last step's level."""
    price, units, wanted = scratch[0], scratch[1], scratch[2]
    for pool in range(len(hauls)):
        haul = hauls[pool]
        price[pool], units[pool] = haul.cost + nodes[haul.head].y - nodes[haul.tail].y, 0.0
    level, total, slope = demand.level, 0.0, 0.0
    for index in range(len(consists)):
        consist = consists[index]
        cost = consist.cost - consist.powered * demand.price
        for part in range(MOST_POOLS):
            cost += consist.count[part] * price[consist.pool[part]]
        wanted[index] = consist.x - consist.step * cost
        x = wanted[index] - consist.step * level
        total, slope = total + max(x, 0.0), slope + consist.step * (x > 0)
    for _ in range(len(consists) + 1):
        level = level + (total - 1) / slope if slope > 0 else (wanted[0] - 1) / consists[0].step
        total, slope = 0.0, 0.0
        for index in range(len(consists)):
            x = wanted[index] - consists[index].step * level
            total, slope = total + max(x, 0.0), slope + consists[index].step * (x > 0)
        if abs(total - 1) < 1e-6:
            break
    powered = 0.0
    for index in range(len(consists)):
        consist = consists[index]
        projected = max(wanted[index] - consist.step * level, 0.0)
        x = projected + projected - consist.x
        consist.projected, consist.x = projected, consist.anchor + share * (x - consist.anchor)
        if x:
            powered += x * consist.powered
            for part in range(MOST_POOLS):
                units[consist.pool[part]] += x * consist.count[part]
    demand.level, demand.powered = level, powered
    for pool in range(len(hauls)):
        tail, head, count = nodes[hauls[pool].tail], nodes[hauls[pool].head], units[pool]
        tail.excess -= count
        head.excess += count


@inlined
def _price_nodes(nodes: Records, share: float) -> None:
    change = 0.0
    for index in range(1, len(nodes)):
        change = nodes[index].excess + nodes[index - 1].link * change
        nodes[index].excess = change
    change = 0.0
    for index in range(len(nodes) - 1, 0, -1):
        node = nodes[index]
        change = node.excess * node.pivot + node.link * change
        node.projected = node.y + change
        node.y = node.anchor + share * (node.projected + change - node.anchor)
        node.excess = node.supply


@inlined
def _price_legs(legs: Records, demands: Records, share: float) -> None:
    for index in range(len(demands)):
        demands[index].price = 0.0
    for index in range(len(legs) - 1):
        leg = legs[index]
        demand = demands[leg.demand]
        leg.projected = max(leg.y + leg.step * (leg.excess - leg.room * demand.powered), 0.0)
        leg.y = leg.anchor + share * (2 * leg.projected - leg.y - leg.anchor)
        leg.excess = 0.0
        demand.price += leg.room * leg.y
