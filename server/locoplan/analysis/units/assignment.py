"""One line of work for each locomotive."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import count

from locoplan.analysis.result import Itinerary, Step
from locoplan.analysis.units.replay import Event
from locoplan.analysis.units.rides import Ride, Trip
from locoplan.analysis.units.yard import Group, Yard
from locoplan.clock import Time, from_minutes, span_minutes, to_minutes
from locoplan.names import squeeze
from locoplan.plan import Plan
from locoplan.problem import Problem


def name_units(problem: Problem) -> list[tuple[str, int]]:
    """Each unit's name and its index in Supply, by type and then by when and where it is available.

    A unit with no road number gets a label such as `B-36 #4`, which depends on neither the plan nor
    the order of the rows.
    """
    rank = {loco.name: position for position, loco in enumerate(problem.types)}
    rows = sorted(
        (rank[row.type], to_minutes(row.available), row.yard, row.unit or "", index)
        for index, row in enumerate(problem.supply)
    )
    # Compared loosely, since labels go back into Supply next week, beside the road numbers.
    taken = {squeeze(row.unit) for row in problem.supply if row.unit}
    serials = {name: count(1) for name in rank}
    stems = {name: squeeze(name) for name in rank}
    units = []
    for *_, index in rows:
        row = problem.supply[index]
        for position in range(row.count):
            if row.unit and not position:
                units.append((row.unit, index))
                continue
            serial = next(n for n in serials[row.type] if f"{stems[row.type]}{n}" not in taken)
            units.append((f"{row.type} #{serial}", index))
    return units


def trace(problem: Problem, plan: Plan, events: Sequence[Event]) -> tuple[Itinerary, ...]:
    """Follow each unit through the events of a plan that has passed the audit."""
    turnaround = span_minutes(problem.settings.turnaround_hours)
    units = name_units(problem)
    yards: dict[str | None, Yard] = defaultdict(Yard)
    since: list[tuple[int, Time]] = []
    for unit, (_, index) in enumerate(units):
        row = problem.supply[index]
        since.append((to_minutes(row.available), row.available))
        yards[row.yard].unused[row.type].append((since[unit][0], unit))
    for turn, (_, _, leaves, trip) in enumerate(events):
        if leaves and sum(trip.units.values()) > 1:
            yards[trip.rides[0].origin].last_turn[tuple(sorted(trip.units.items()))] = turn

    due = _through_units(events)
    steps: list[list[Step]] = [[] for _ in units]
    travelling: dict[Trip, dict[str, list[int]]] = {}
    for turn, (minute, _, leaves, trip) in enumerate(events):
        first, last = trip.rides[0], trip.rides[-1]
        if not leaves:
            group = Group(last, minute + turnaround, travelling.pop(trip), due.get(trip, {}))
            yards[last.destination].receive(group)
            continue
        travelling[trip] = yards[first.origin].send(trip, turn)
        for loco, chosen in travelling[trip].items():
            made = [_step(problem, plan, ride, loco) for ride in trip.rides]
            starts, ends = made[0].starts, made[-1].ends
            for unit in chosen:
                if since[unit][0] < minute:
                    steps[unit].append(Step("wait", first.origin, since[unit][1], first.origin, starts))
                steps[unit] += made
                if ends is not None:
                    since[unit] = last.arrives, ends

    lines = []
    for unit, (name, index) in enumerate(units):
        row = problem.supply[index]
        yard = steps[unit][-1].destination if steps[unit] else row.yard
        free_at = from_minutes(since[unit][0] + turnaround * bool(steps[unit]), problem.dated)
        lines.append(
            Itinerary(name, row.type, index, tuple(steps[unit]), yard, None if yard is None else free_at)
        )
    return tuple(lines)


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


def _step(problem: Problem, plan: Plan, ride: Ride, loco: str) -> Step:
    if ride.demand is not None:
        row = problem.demand[ride.demand]
        return Step("haul", row.yard, row.when, row.destination, row.arrives, row.train, demand=ride.demand)
    index = ride.moves[loco]
    move = plan.moves[index]
    return Step(move.kind, move.origin, move.departs, move.destination, move.arrives, move.train, move=index)
