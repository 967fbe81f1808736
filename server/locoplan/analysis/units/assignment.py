"""Splits a plan's counts into one line of work for each locomotive: a flow decomposition."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from locoplan.analysis.audit.failure import AuditFailure, require_none
from locoplan.analysis.result import Itinerary, Step
from locoplan.analysis.units.aboard import on_own_tracks
from locoplan.analysis.units.keeping import Wanted, keep_to_orders
from locoplan.analysis.units.pricing import priced
from locoplan.analysis.units.replay import Event, Replay
from locoplan.analysis.units.rides import Ride, Trip, as_ride, haul_rides, move_rides
from locoplan.analysis.units.rosters import rosters
from locoplan.analysis.units.yard import Group, Yard
from locoplan.clock import from_minutes, to_minutes
from locoplan.plan import Plan
from locoplan.situation import Situation, Start, Unit
from locoplan.situation.lines import Lines


class Assignment(NamedTuple):
    situation: Situation
    """With the hired units, and under Repeat days with each unit where its line begins."""
    plan: Plan
    """With the handling and the hire that the itineraries come to."""
    itineraries: tuple[Itinerary, ...]


def assign_units(situation: Situation, plan: Plan, wanted: Wanted | None = None) -> Assignment:
    """An itinerary for each unit. Raises AuditFailure where a run finds too few."""
    rides = haul_rides(situation, plan.allocation) + move_rides(situation, plan.moves)
    if situation.period:
        return _in_rosters(situation.with_hired(()), plan, rides)
    situation = situation.with_hired(plan.hired)
    own, rest, rides = _without_lines(situation, plan, rides, situation.hp)
    if wanted is None and situation.problem.orders:
        wanted = {key: names for key, (_, names) in situation.ordered.items()}

    def assigned(among: Situation, parts: Mapping[Ride, Ride]) -> Assignment:
        lines = tuple(
            _itinerary(situation, plan, unit, [*own.get(unit.name, ()), *map(parts.__getitem__, work)])
            for unit, work in zip(situation.units, _work(among, list(parts), wanted), strict=True)
        )
        return Assignment(situation, priced(situation, plan, lines), lines)

    best = assigned(rest, {ride: ride for ride in rides})
    if best.plan.objective > plan.objective:
        # That took no heed of handling. Only a cycle that takes no time can defeat the stricter way.
        with suppress(AuditFailure):
            return assigned(*on_own_tracks(rest, rides, plan.stays))
    return best


def _work(situation: Situation, rides: list[Ride], wanted: Wanted | None = None) -> list[list[Ride]]:
    replay = Replay(situation, rides)
    if shortages := replay.shortages():
        raise AuditFailure(
            ("stock", f"{s.ride.origin} lacks {s.missing} {s.type} for {s.ride}") for s in shortages
        )
    return (
        _dispatch(situation, replay.events)
        if wanted is None
        else keep_to_orders(situation, replay.events, wanted)
    )


def _in_rosters(situation: Situation, plan: Plan, rides: list[Ride]) -> Assignment:
    balance = Counter[tuple[str | None, str]]()
    for ride in rides:
        balance.update({(ride.destination, loco): count for loco, count in ride.units.items()})
        balance.subtract({(ride.origin, loco): count for loco, count in ride.units.items()})
    require_none(
        ("stock", f"each period leaves {n:+} {loco} at {yard}") for (yard, loco), n in balance.items() if n
    )
    situation, lines = rosters(situation, on_own_tracks(situation, rides, plan.stays)[1], _work)
    itineraries = []
    for unit in situation.units:
        line = lines.get(unit.name)
        itinerary = _itinerary(situation, plan, unit, line.rides if line else ())
        itineraries.append(replace(itinerary, line=line.number, next_line=line.next) if line else itinerary)
    return Assignment(situation, priced(situation, plan, itineraries), tuple(itineraries))


def _without_lines(
    situation: Situation, plan: Plan, rides: list[Ride], types: Collection[str]
) -> tuple[dict[str, list[Ride]], Situation, list[Ride]]:
    """The named units' own rides; and the situation and the rides that they leave to all."""
    if not situation.named:
        return {}, situation, rides
    lines, own, by_key = Lines(situation, plan.lines), defaultdict(list), defaultdict(list)
    for ride in rides:
        by_key[ride.key].append(ride)
    for name, unit in situation.named.items():
        for run in lines.runs[name] if (loco := unit.start.type) in types else ():
            if run.kind == "shop":
                own[name].append(as_ride(run))
            elif taken := next((ride for ride in by_key[run.key] if loco in ride.units), None):
                own[name].append(taken)
                taken.units = dict(Counter(taken.units) - Counter([loco]))
            else:
                raise AuditFailure([("lines", f"the plan has no {loco} for {name} on {run}")])
    return own, lines.afterwards(), [ride for ride in rides if ride.units]


def reassign_units(
    situation: Situation, plan: Plan, types: Collection[str], earlier: Plan, kept: Sequence[Itinerary]
) -> list[Itinerary]:
    """For a plan that differs from an `earlier` one only in these types. Other units keep their work."""
    rides = haul_rides(situation, (line for line in plan.allocation if line.type in types))
    rides += (ride for ride in move_rides(situation, plan.moves) if not ride.units.keys().isdisjoint(types))
    own, rest, rides = _without_lines(situation, plan, rides, types)
    work = keep_to_orders(rest, Replay(rest, rides).events, {}, types)
    found = [
        _itinerary(situation, plan, unit, [*own.get(unit.name, ()), *rides])
        for unit, rides in zip(situation.units, work, strict=True)
        if unit.start.type in types
    ]
    place = {move.handled(0, situation.handling): index for index, move in enumerate(plan.moves)}
    moved = [place.get(move.handled(0, situation.handling)) for move in earlier.moves]
    for line in (line for line in kept if line.type not in types):
        if any(step.move is not None for step in line.steps):
            steps = (s if s.move is None else replace(s, move=moved[s.move]) for s in line.steps)
            line = replace(line, steps=tuple(steps))
        found.append(line)
    return found


def _dispatch(situation: Situation, events: Sequence[Event]) -> list[list[Ride]]:
    """Each unit's rides, chosen departure by departure."""
    yards: dict[str | None, Yard] = defaultdict(Yard)
    aboard: dict[Start, list[int]] = defaultdict(list)
    for number, unit in sorted(enumerate(situation.units), key=lambda entry: entry[1].start.ready):
        if unit.start.train and not unit.absent:
            aboard[unit.start].append(number)
        elif not unit.absent:
            yards[unit.start.yard].unused[unit.start.type].append((unit.start.ready, number))
    for turn, (_, _, leaves, trip) in enumerate(events):
        if leaves and sum(trip.units.values()) > 1:
            yards[trip.rides[0].origin].last_turn[tuple(sorted(trip.units.items()))] = turn

    due = _through_units(events)
    work: list[list[Ride]] = [[] for _ in situation.units]
    travelling: dict[Trip, dict[str, list[int]]] = {}
    for turn, (_, _, leaves, trip) in enumerate(events):
        first, last = trip.rides[0], trip.rides[-1]
        if leaves:
            travelling[trip] = yards[first.origin].send(trip, turn)
            for chosen in travelling[trip].values():
                for number in chosen:
                    work[number] += trip.rides
        else:
            come = travelling.pop(trip, None) or {
                loco: aboard[Start(loco, "", 0).after(last)] for loco in trip.units
            }
            yards[last.destination].receive(Group(last, come, due.get(trip, {})))
    return work


def _itinerary(situation: Situation, plan: Plan, unit: Unit, rides: Sequence[Ride]) -> Itinerary:
    loco, yard, ready, *_ = unit.start
    steps: list[Step] = []
    there, since = to_minutes(unit.since), unit.since
    for ride in rides:
        step = _step(situation, plan, ride, loco)
        if situation.period:
            step = replace(step, starts=situation.time(ride.departs), ends=situation.time(ride.arrives))
        if there < ride.departs:
            steps.append(Step("wait", ride.origin, since, ride.origin, step.starts))
        steps.append(step)
        there, since, ready = ride.arrives, since if step.ends is None else step.ends, ride.ready
    free_yard = rides[-1].destination if rides else None if unit.absent else yard
    free_at = None if free_yard is None else from_minutes(ready, situation.dated)
    return Itinerary(unit.name, loco, unit.supply, yard, unit.since, tuple(steps), free_yard, free_at)


def _through_units(events: Sequence[Event]) -> dict[Trip, dict[str, list[int]]]:
    """For each arrival and type, the turns at which its train takes units on from that yard."""
    due: dict[Trip, dict[str, list[int]]] = {}
    aboard: dict[tuple[str | None, str, str], list[Trip]] = defaultdict(list)
    for turn, (_, _, leaves, trip) in enumerate(events):
        ride = trip.rides[0 if leaves else -1]
        if ride.train is None:
            continue
        for loco, units in trip.units.items():
            if not leaves:
                aboard[ride.destination, ride.train, loco] += [trip] * units
            elif arrivals := aboard.get((ride.origin, ride.train, loco)):
                for arrival in arrivals[-units:]:
                    due.setdefault(arrival, {}).setdefault(loco, []).append(turn)
                del arrivals[-units:]
    return due


def _step(situation: Situation, plan: Plan, ride: Ride, loco: str) -> Step:
    if ride.kind == "shop":
        return Step(
            "shop", ride.origin, situation.time(ride.departs), ride.origin, situation.time(ride.arrives)
        )
    if ride.demand is not None:
        row = situation.demand[ride.demand]
        return Step("haul", row.yard, row.when, row.destination, row.arrives, row.train, demand=ride.demand)
    index = ride.moves[loco]
    move = plan.moves[index]
    return Step(move.kind, move.origin, move.departs, move.destination, move.arrives, move.train, move=index)
