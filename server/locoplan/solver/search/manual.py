"""Holds a plan to the dispatcher's own moves, or says which of them cannot be made, and why."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from locoplan.faults import BadInput, Fault
from locoplan.problem import ManualMove
from locoplan.situation import Situation
from locoplan.solver.model.model import Model
from locoplan.solver.network.arcs import HAUL, LEG
from locoplan.solver.network.flows import cheapest_flow
from locoplan.solver.network.network import Fleet
from locoplan.solver.network.timetable import NONE, Ints, Timetable
from locoplan.solver.search import cpsat
from locoplan.solver.search.state import Search
from locoplan.texts import Text


def first_manual_plan(model: Model, search: Search) -> Ints:
    """A flow that makes every manual move. BadInput names those that no plan can make."""
    fleet = model.fleet
    situation = fleet.timetable.situation
    flow, settled = _most_moves(model, search)
    faults = dict(_not_allowed(situation))
    if short := _not_made(fleet, flow):
        if not settled:
            raise BadInput([Fault(Text("manual.undecided"), "Manual")])
        for_lack_of_units = short
        if situation.settings.whole_trains:
            running = replace(situation.problem, settings=replace(situation.settings, whole_trains=False))
            relaxed = Model(Fleet(Timetable(Situation(running))))
            for_lack_of_units = _not_made(relaxed.fleet, _most_moves(relaxed, search)[0])
        for move, made in short.items():
            faults.setdefault(move, _why_short(fleet, move, made, move in for_lack_of_units))
    if faults:
        raise BadInput(sorted(faults.values(), key=lambda fault: fault.row or 0))
    return flow


def _most_moves(model: Model, search: Search) -> tuple[Ints, bool]:
    """Where two moves want one unit the earlier gets it, so that the later is the one reported."""
    arcs = model.fleet.arcs
    riding = np.flatnonzero(arcs.kind == LEG)
    reward = np.zeros_like(model.program.cost)
    reward[riding[np.argsort(arcs.departs[riding], kind="stable")]] = np.arange(len(riding)) - 2 * len(riding)
    program = replace(model.program, cost=reward, least=np.zeros_like(reward))
    if not model.fleet.timetable.situation.settings.whole_trains and not model.has_loops:
        # Most manual plans need no haul to bring their units, and then one flow settles it.
        room = arcs.most * (arcs.kind != HAUL)
        flow = cheapest_flow(arcs.tail, arcs.head, room, reward[: len(arcs)], model.fleet.supply)
        if model.program.holds(model.complete(flow)):
            return flow, True
    outcome = cpsat.run(program, search)
    return (np.zeros(len(arcs), np.int64) if outcome.x is None else outcome.x[: len(arcs)]), outcome.settled


def _not_made(fleet: Fleet, flow: Ints) -> dict[ManualMove, int]:
    """Each move that falls short, with the units that it does get."""
    made: Counter[tuple[int, str]] = Counter()
    for arc in np.flatnonzero(fleet.arcs.kind == LEG):
        made[int(fleet.arcs.ref[arc]), fleet.timetable.pools[fleet.arcs.pool[arc]].types[0]] = int(flow[arc])
    short = {}
    for move in fleet.timetable.situation.manual or ():
        if made[move.leg, move.type] < move.count:
            short[move] = max(made[move.leg, move.type], 0)
        made[move.leg, move.type] -= move.count
    return short


def _not_allowed(situation: Situation) -> Iterator[tuple[ManualMove, Fault]]:
    aboard: Counter[int] = Counter()
    for move in situation.manual or ():
        aboard[move.leg] += move.count
    for move in situation.manual or ():
        leg = situation.legs[move.leg]
        if move.count and leg.kind == "light" and not situation.settings.light_moves:
            yield move, _fault(move, "Train", Text("manual.light_banned", train=leg.train))
        elif move.count and aboard[move.leg] > (room := situation.leg_runs[move.leg].capacity):
            text = Text(
                "manual.over_capacity", train=leg.train, yard=leg.origin, count=room, asked=aboard[move.leg]
            )
            yield move, _fault(move, "Count", text)


def _why_short(fleet: Fleet, move: ManualMove, made: int, lacks_units: bool) -> Fault:
    leg = fleet.timetable.situation.legs[move.leg]
    where = {"train": leg.train, "yard": leg.origin, "when": leg.departs, "type": move.type}
    if not lacks_units and not made and fleet.owner[move.leg] != NONE:
        return _fault(move, "Train", Text("manual.no_power", **where))
    if made:
        return _fault(move, "Count", Text("manual.too_few", count=made, asked=move.count, **where))
    return _fault(move, "Count", Text("manual.no_unit", **where))


def _fault(move: ManualMove, column: str, text: Text) -> Fault:
    return Fault(text, "Manual", row=move.row, column=column)
