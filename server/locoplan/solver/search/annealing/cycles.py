"""The inner loop of `Annealing`.

A *change* adds or takes away a unit, or trades some pools' units for others'. Sent round a cycle, forward
on some arcs and backward on the rest, it keeps every yard's stock. A move makes a random change on one arc,
and closes the cycle by the shortest path in reduced costs, by Dijkstra's method from both ends.

Threads search one plan without locking it. A cycle is checked again, under the lock, before it is applied.
"""

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from locoplan.solver.network.timetable import Ints
from locoplan.solver.search.compiled import Records, inlined, kernel

Compact = NDArray[np.int32]


def _record(**fields: str) -> np.dtype[np.void]:
    return np.dtype([(name, kind) for kind, names in fields.items() for name in names.split()], align=True)


ARC = _record(
    i4="units room need strongest riders owner tail head",
    i8="power",
    f8="saving penalty weight",
    b1="works_on whole waits",
)
"""`owner` is the haul that a leg runs with, and `riders` the units on a haul's legs. `saving` is that of
an order kept, and `weight` what this train pays for breaking rule 7 beyond what all do."""
LAYER = _record(i4="flow least most ordered", f4="reduced")
"""One pool on one arc."""
CHARGE = _record(f8="cost", i8="limit")
"""What only a whole cycle needs of a layer. `limit` is the fleet's that its units count toward, if any."""
HEAT = _record(f8="temperature short_temperature smoothing noise weight")
"""See `Annealing.heat`."""
WALKER = _record(u8="random", f8="best", i8="search parts units power copied")
"""One thread's own: its best plan's value, and the change that it is trying."""
TOTAL = _record(i8="lock breaches", f8="value")
PART = _record(u4="pool", i4="count")
LABEL = _record(f4="distance", i4="way", i8="seen done")
ENTRY = _record(f4="distance", u4="node")
MOST_PARTS = 4
_NEVER = 1e30
_FOCUSED, _IDLE, _MIXED = 0.02, 0.5, 0.05
"""The shares of moves that start at a short train, that are tried where no gain shows, and that trade more
than two units."""
_GROWTH = 0.08
"""Of a train's own price for breaking rule 7, each time that it is found doing so."""
_REACH = 50_000
"""The most arcs that the search for one cycle looks at."""


@kernel
def anneal(
    arcs: Records,
    layers: Records,
    hp: Ints,
    first: Ints,
    ways: Compact,
    hauls: Ints,
    charges: Records,
    spare: Ints,
    totals: Records,
    walker: Records,
    change: Records,
    labels: Records,
    heaps: Records,
    cycle: Ints,
    best: Compact,
    heat: Records,
    work: int,
) -> None:
    """Try moves until about `work` arcs have been looked at, and copy each best plan to `best`.

    A way is twice an arc's index, plus one for backward. Node n's ways, each with its far end,
    start at `first[n]`.
    """
    total = totals[0]
    while work > 0:
        work -= 1
        focused = _random(walker) < _FOCUSED
        index = _short_haul(arcs, hauls, walker) if focused else int(_random(walker) * len(arcs))
        _draw_change(change, hp, walker)
        way, arc = 2 * index + (_random(walker) < 0.5), arcs[index]
        cost = _cost(arcs, layers, hp, way, change, walker, heat)
        if cost >= _NEVER:
            continue
        limit = -np.log(_random(walker)) * (heat.short_temperature if focused else heat.temperature)
        if focused:
            if _in_breach(arc):
                arc.weight = min(arc.weight + _GROWTH * (arc.weight + heat.weight), 1e3 * heat.weight)
            if _shortage_change(arc, way, walker, heat) >= 0:
                continue
        elif cost > -heat.temperature and _random(walker) > _IDLE:
            continue
        if cost >= limit:
            continue
        meeting, spent = _close(
            arcs, layers, hp, first, ways, way, limit - cost, change, walker, labels, heaps, heat
        )
        work -= spent
        walker.copied += spent
        size = _trace(arcs, labels, way, meeting, walker, cycle) if meeting >= 0 else 0
        if size and _swap(totals, 1) == 0:
            _try_cycle(arcs, layers, charges, spare, hp, cycle[:size], limit, change, walker, heat, total)
            # Copying takes time, so a plan that is getting better fast is copied only now and then.
            if total.value < walker.best and not total.breaches and walker.copied * 8 > layers.size:
                walker.best, walker.copied = total.value, 0
                for index in range(len(arcs)):
                    for pool in range(len(hp)):
                        best[index, pool] = layers[index, pool].flow
            _swap(totals, 0)


@kernel
def lock(totals: Records) -> None:
    while _swap(totals, 1):
        pass


@intrinsic  # type: ignore[untyped-decorator]
def _swap(_context: Any, totals: Any, value: Any) -> Any:
    """Set the lock in one atomic step, and give what it held. A move that finds it taken is dropped."""

    def build(context: Any, builder: Any, _signature: Any, given: Any) -> Any:
        data = context.make_array(totals)(context, builder, given[0]).data
        return builder.atomic_rmw(
            "xchg", builder.bitcast(data, given[1].type.as_pointer()), given[1], "seq_cst"
        )

    return types.int64(totals, types.int64), build


@inlined
def _random(walker: Records) -> float:
    """Knuth's linear congruential generator, between 0 and 1."""
    walker.random = walker.random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float(np.int64(walker.random >> np.uint64(40)) + 0.5) / (1 << 24)


@inlined
def _in_breach(arc: Records) -> bool:
    """Of rule 7, which the search may break at the price of `weight`."""
    return bool(arc.whole and arc.power < arc.need and arc.units + arc.riders > 0)


@inlined
def _short_haul(arcs: Records, hauls: Ints, walker: Records) -> int:
    index = 0
    for _ in range(50):
        index = hauls[int(_random(walker) * len(hauls))]
        arc = arcs[index]
        if arc.power < arc.need and (not arc.whole or _in_breach(arc) or _random(walker) < 0.1):
            break
    return index


@inlined
def _draw_change(change: Records, hp: Ints, walker: Records) -> None:
    """One unit more; or one for another; or, seldom, one for two or two for two."""
    chance = _random(walker)
    draws = 1 if chance < 0.35 else 2 if chance < 1 - _MIXED else 3 if chance < 1 - _MIXED / 2 else 4
    walker.parts = walker.units = walker.power = 0
    for draw in range(draws):
        pool, count, part = int(_random(walker) * len(hp)), 1 if draw % 3 == 0 else -1, 0
        while part < walker.parts and change[part].pool != pool:
            part += 1
        if part == walker.parts:
            change[part].pool, change[part].count = pool, 0
            walker.parts += 1
        if change[part].count * count >= 0:
            change[part].count += count
            walker.units += count
            walker.power += count * hp[pool]


@inlined
def _shortage(arc: Records, power: int, units: int, heat: Records) -> float:
    """A haul's penalty. Smoothing gives credit for HP that does not yet lower the unmet count."""
    if power >= arc.need:
        return 0.0
    missing = (arc.need - power) / arc.strongest
    unmet = np.ceil(missing)
    cost = arc.penalty * (unmet - heat.smoothing * (unmet - missing) * (units > 0))
    if arc.whole:
        cost += heat.weight * (min(unmet, units) + arc.riders) + arc.weight * (units + arc.riders)
    return float(cost)


@inlined
def _shortage_change(arc: Records, way: int, walker: Records, heat: Records) -> float:
    sign = 1 - 2 * (way & 1)
    after = _shortage(arc, arc.power + sign * walker.power, arc.units + sign * walker.units, heat)
    return after - _shortage(arc, arc.power, arc.units, heat)


@inlined
def _cost(
    arcs: Records, layers: Records, hp: Ints, way: int, change: Records, walker: Records, heat: Records
) -> float:
    """The reduced cost of the change on one way, or `_NEVER` where a rule forbids it."""
    index, sign, cost = np.uint64(way >> 1), 1 - 2 * (way & 1), 0.0
    arc = arcs[index]
    for part in range(walker.parts):
        layer, count = layers[index, change[part].pool], sign * change[part].count
        if not layer.least <= layer.flow + count <= layer.most:
            return _NEVER
        cost += count * layer.reduced
        if layer.ordered:
            cost -= arc.saving * (min(layer.flow + count, layer.ordered) - min(layer.flow, layer.ordered))
    if arc.units + sign * walker.units > arc.room:
        return _NEVER
    if arc.need:
        over = arc.power + sign * walker.power - arc.need
        # Rule 5. Pools come strongest first.
        for pool in range(len(hp) - 1, -1 if arc.works_on else len(hp), -1):
            if hp[pool] > over:
                break
            flow = layers[index, pool].flow
            for part in range(walker.parts):
                flow += sign * change[part].count * (change[part].pool == pool)
            if flow:
                return _NEVER
        if over < 0 or arc.power < arc.need:
            cost += _shortage_change(arc, way, walker, heat)
    elif arc.owner >= 0 and arcs[arc.owner].power < arcs[arc.owner].need:
        cost += sign * walker.units * (arcs[arc.owner].weight + heat.weight)
    return cost


@inlined
def _close(
    arcs: Records,
    layers: Records,
    hp: Ints,
    first: Ints,
    ways: Compact,
    start: int,
    budget: float,
    change: Records,
    walker: Records,
    labels: Records,
    heaps: Records,
    heat: Records,
) -> tuple[int, int]:
    """The node where the two halves of a path back meet, or -1; and the work done.

    Some reduced costs are negative, but no node is settled twice, so the path may not be the shortest.
    """
    walker.search += 1
    search, meeting, spent, ahead, behind = walker.search, -1, 0, 1, 1
    for side in range(2):
        node = arcs[start >> 1].head if side == start & 1 else arcs[start >> 1].tail
        labels[node, side].distance, labels[node, side].seen, labels[node, side].way = 0, search, -1
        heaps[side, 0].distance, heaps[side, 0].node = 0, node
    while ahead and behind and spent < _REACH and heaps[0, 0].distance + heaps[1, 0].distance < budget:
        side = int(behind < ahead)
        heap, size, rest = heaps[side], (behind if side else ahead) - 1, heaps[1 - side, 0].distance
        node = heap[0].node
        _pop(heap, size)
        here = labels[node, side]
        for entry in range(first[node], first[node + 1] if here.done != search else 0):
            spent += 1
            way, onward = ways[entry, 0] ^ side, np.uint64(ways[entry, 1])
            there, other = labels[onward, side], labels[onward, 1 - side]
            if there.done == search or way >> 1 == start >> 1:
                continue
            distance = _cost(arcs, layers, hp, way, change, walker, heat)
            if distance >= _NEVER:
                continue
            distance += here.distance + heat.noise * _random(walker) * (0.3 if arcs[way >> 1].waits else 1)
            if there.seen == search and there.distance <= distance:
                continue
            if other.seen == search and distance + other.distance < budget:
                budget, meeting = distance + other.distance, int(ways[entry, 1])
            elif distance + rest >= budget:
                continue
            there.seen, there.distance, there.way = search, distance, way
            if other.done != search:
                _push(heap, size, distance, onward)
                size += 1
        here.done = search
        ahead, behind = (ahead, size) if side else (size, behind)
    return meeting, spent


@inlined
def _trace(arcs: Records, labels: Records, start: int, meeting: int, walker: Records, cycle: Ints) -> int:
    """Fill in the cycle and give its length, or 0 where its halves cross."""
    cycle[0], size = start, 1
    for side in range(2):
        node = meeting
        while labels[node, side].way >= 0:
            way = labels[node, side].way
            cycle[size], size = way, size + 1
            node = arcs[way >> 1].tail if way & 1 == side else arcs[way >> 1].head
            if labels[node, 0].done == -walker.search:
                return 0
            labels[node, 0].done = -walker.search
    return size


@inlined
def _try_cycle(
    arcs: Records,
    layers: Records,
    charges: Records,
    spare: Ints,
    hp: Ints,
    cycle: Ints,
    limit: float,
    change: Records,
    walker: Records,
    heat: Records,
    total: Records,
) -> None:
    """Apply the cycle at its exact cost, and take it back if that or the fleet is over its limit."""
    for step in range(len(cycle)):
        if _cost(arcs, layers, hp, cycle[step], change, walker, heat) >= _NEVER:
            return
    for undo in range(2):
        cost = 0.0
        for step in range(len(cycle)):
            index, sign = cycle[step] >> 1, 1 - 2 * (cycle[step] & 1 ^ undo)
            arc = arcs[index]
            haul, exact = arc if arc.owner < 0 else arcs[arc.owner], 0.0
            for part in range(walker.parts):
                layer, charge = layers[index, change[part].pool], charges[index, change[part].pool]
                exact += sign * change[part].count * charge.cost
                if charge.limit >= 0:
                    spare[charge.limit] -= sign * change[part].count
                exact += arc.saving * min(layer.flow, layer.ordered)
                layer.flow += sign * change[part].count
                exact -= arc.saving * min(layer.flow, layer.ordered)
            for after in range(-1, 2, 2):
                if after > 0:
                    arc.units += sign * walker.units
                    arc.power += sign * walker.power
                    haul.riders += sign * walker.units * (arc.owner >= 0)
                if haul.need:
                    cost += after * _shortage(haul, haul.power, haul.units, heat)
                    total.value += (
                        after * haul.penalty * np.ceil(max(haul.need - haul.power, 0) / haul.strongest)
                    )
                    total.breaches += after * _in_breach(haul)
            cost += exact
            total.value += exact
        for fleet in range(len(spare)):
            cost += _NEVER * (spare[fleet] < 0)
        if cost <= limit:
            return


@inlined
def _push(heap: Records, size: int, distance: float, node: Any) -> None:
    while size and heap[(size - 1) >> 1].distance > distance:
        heap[size] = heap[(size - 1) >> 1]
        size = (size - 1) >> 1
    heap[size].distance, heap[size].node = distance, node


@inlined
def _pop(heap: Records, size: int) -> None:
    """Take the first entry from a binary heap, which leaves `size`."""
    place, distance = 0, heap[size].distance
    while 2 * place + 1 < size:
        child = 2 * place + 1 + int(heap[2 * place + 2].distance < heap[2 * place + 1].distance)
        if heap[child].distance >= distance:
            break
        heap[place] = heap[child]
        place = child
    heap[place] = heap[size]
