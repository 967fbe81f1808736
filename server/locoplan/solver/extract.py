"""From units on arcs to a Plan, with each pool split into its types."""

from collections import Counter
from collections.abc import Iterator
from typing import Literal

import numpy as np

from locoplan.clock import from_minutes, to_minutes
from locoplan.plan import Allocation, Hire, Move, Plan, Shortfall
from locoplan.situation.lines import Lines
from locoplan.solver.by_type import Counts, by_type
from locoplan.solver.network.fleet import HIRED
from locoplan.solver.network.network import Draft, Network
from locoplan.solver.network.stops import place_of
from locoplan.solver.network.timetable import Ints, Mask


def to_plan(draft: Draft, bound: int) -> Plan:
    network, flow = draft
    situation, arcs = network.timetable.situation, network.arcs
    rank = {name: index for index, name in enumerate(situation.hp)}
    counts = network.counts(flow)
    unmet, missing = network.unmet(counts), network.timetable.need - counts @ network.pool_hp
    boarding = _Boarding(network, np.append(unmet > 0, False)[network.timetable.powered_by])
    allocation: list[Allocation] = []
    moves: list[Move] = []
    pooled = by_type(network, flow)
    on_lines = Counts(
        (arc, network.named[n].unit.start.type)
        for n, line in network.lines.items()
        for arc in line.chosen.tolist()
    )
    for (arc, name), count in sorted((on_lines + pooled).items(), key=lambda each: arcs.departs[each[0][0]]):
        if arcs.hauls[arc]:
            allocation.append(Allocation(int(arcs.ref[arc]), name, count))
        elif arcs.rides[arc]:
            moves += boarding.board(int(arcs.ref[arc]), name, count)
        elif arcs.moves[arc]:
            moves.append(_run(network, arc, name, count))
    moves, stays = _with_handling(network, pooled, on_lines, moves)
    allocation.sort(key=lambda line: (line.demand, rank[line.type]))
    moves.sort(key=lambda m: (m.leg is None, m.leg, m.origin, m.destination, rank[m.type]))
    moves.sort(key=lambda m: (to_minutes(m.departs), to_minutes(m.arrives)))
    short = tuple(Shortfall(int(d), int(unmet[d]), int(missing[d])) for d in np.flatnonzero(unmet))
    keys = {
        name: (*map(network.key, line.chosen[arcs.trips[line.chosen]]), *[("shop", name)] * line.visits)
        for name, line in network.lines.items()
    }
    # A unit may happen to stand at its shop, though its line takes no notice.
    lines = Lines(situation, keys)
    value = network.value(flow) + network.objective.understated(flow)
    value += network.objective.visit_penalty * (lines.missed - network.missed - network.objective.lost)
    status: Literal["optimal", "feasible"] = "optimal" if bound >= value else "feasible"
    figures = status, value / 100, min(bound, value) / 100, tuple(allocation), tuple(moves), short
    return Plan(
        *figures,
        changes=network.changes(flow),
        lines=keys,
        missed=lines.missed,
        released=lines.released,
        hired=_hired(network, flow),
        stays=stays,
    )


class _Boarding:
    """Shares an arc's units among its legs: first trains that have their power, then the one they came on."""

    def __init__(self, network: Network, short: Mask) -> None:
        self._timetable, self._short = network.timetable, short
        self._room: list[int] = network.timetable.leg_capacity.tolist()
        self._alike: dict[int, list[int]] = {}
        for index, lead in enumerate(network.lead.tolist()):
            self._alike.setdefault(lead, []).append(index)
        self._came: set[tuple[str, str, str]] = set()

    def board(self, lead: int, name: str, count: int) -> Iterator[Move]:
        legs = self._timetable.situation.legs

        def preference(index: int) -> tuple[bool, bool]:
            return self._short[index], (legs[index].train, legs[index].origin, name) not in self._came

        for index in sorted(self._alike[lead], key=preference):
            if taken := min(count, self._room[index]):
                count -= taken
                self._room[index] -= taken
                leg, cost = legs[index], int(self._timetable.leg_cost[index]) * taken / 100
                self._came.add((leg.train, leg.destination, name))
                yield Move.on_leg(index, leg, name, taken, cost)


def _hired(network: Network, flow: Ints) -> tuple[Hire, ...]:
    """Under Repeat days the yards are for the rosters to say."""
    arcs, timetable, found = network.arcs, network.timetable, Counter[tuple[str, str]]()
    for arc in np.flatnonzero(arcs.counted & (arcs.ref == HIRED) & (flow > 0)):
        yard = 0 if arcs.wraps[arc] else place_of(network.ends[arc])[1]
        found[timetable.pools[arcs.pool[arc]].hire or "", timetable.situation.yards[yard]] += int(flow[arc])
    return tuple(Hire(*place, count) for place, count in found.items())


def _with_handling(
    network: Network, pooled: Counts, on_lines: Counts, moves: list[Move]
) -> tuple[list[Move], dict[tuple[int, str], int]]:
    """Rule 13. Also gives `Plan.stays`."""
    arcs, stops, situation = network.arcs, network.stops, network.timetable.situation
    if not situation.handling:
        return moves, {}
    # Legs of one train that leave together share a stop, and so its couplings.
    coupled, staying = Counter[tuple[int, str]](), Counter[tuple[int, str]]()
    for (arc, loco), count in (pooled + on_lines).items():
        if arcs.couples[arc] or arcs.rides[arc]:
            stop = int(stops.tails[arcs.ref[arc]]), loco
            coupled[stop] += count * bool(arcs.couples[arc])
            staying[stop] += pooled[arc, loco] * (1 if arcs.rides[arc] else -1)
    handled, stays = [], {}
    for move in moves:
        count = move.count
        if move.leg is not None and stops.aboard(stops.tails[[move.leg]]).all():
            stop = int(stops.tails[move.leg]), move.type
            count, stays[move.leg, move.type] = min(count, coupled[stop]), min(count, staying[stop])
            coupled[stop] -= count
            staying[stop] -= stays[move.leg, move.type]
        handled.append(move.handled(count, situation.handling))
    return handled, stays


def _run(network: Network, arc: int, name: str, count: int) -> Move:
    situation, chain = network.timetable.situation, network.chains[network.arcs.ref[arc]]
    origin, *via, destination = (situation.yards[yard] for yard in chain.yards)
    departs, cost = int(network.arcs.departs[arc]), chain.cost * count / 100
    leaves, comes = (from_minutes(minute, situation.dated) for minute in (departs, departs + chain.minutes))
    return Move(None, None, "light", origin, leaves, destination, comes, name, count, cost, tuple(via))
