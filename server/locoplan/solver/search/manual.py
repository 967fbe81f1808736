"""Holds a plan to the dispatcher's own moves, or finds which of them cannot be made."""

from collections import Counter
from dataclasses import replace

import numpy as np

from locoplan.plan import UnmadeMoves
from locoplan.problem import ManualMove
from locoplan.situation import Situation
from locoplan.solver.model.model import Model
from locoplan.solver.model.named import model_of
from locoplan.solver.network.flows import cheapest_flow
from locoplan.solver.network.network import Network
from locoplan.solver.network.timetable import NONE, Ints, Timetable
from locoplan.solver.search import cpsat
from locoplan.solver.search.state import Search


def first_manual_plan(model: Model, search: Search) -> Ints:
    """A flow that makes every manual move. Raises UnmadeMoves where there is none."""
    timetable = model.network.timetable
    flow, settled = _most_moves(model, search)
    if not (made := _not_made(model.network, flow)):
        return flow
    unpowered = {move for move in made if not made[move] and timetable.runs_with[move.leg] != NONE}
    if unpowered and settled:
        problem = timetable.situation.problem
        running = replace(problem, settings=replace(problem.settings, whole_trains=False))
        relaxed = model_of(Network(Timetable(Situation(running))))
        unpowered -= _not_made(relaxed.network, _most_moves(relaxed, search)[0]).keys()
    raise UnmadeMoves(made, unpowered, settled)


def _most_moves(model: Model, search: Search) -> tuple[Ints, bool]:
    """Where two moves want one unit the earlier gets it, so that the later is the one reported."""
    arcs = model.network.arcs
    riding = np.flatnonzero(arcs.rides)
    reward = np.zeros_like(model.program.cost)
    reward[riding[np.argsort(arcs.departs[riding], kind="stable")]] = np.arange(len(riding)) - 2 * len(riding)
    low = model.program.low.copy()
    low[model.manual_rows] = 0
    program = replace(model.program, cost=reward, least=np.zeros_like(reward), low=low, offset=0)
    if not model.network.timetable.whole and not model.has_cycles:
        # Most manual plans need no haul to bring their units, and then one flow settles it.
        room = arcs.most * ~arcs.hauls
        flow = cheapest_flow(arcs.tail, arcs.head, room, reward[: len(arcs)], model.network.supply)
        if model.program.holds(model.complete(flow)):
            return flow, True
    outcome = cpsat.run(program, search)
    return (np.zeros(len(arcs), np.int64) if outcome.x is None else outcome.x[: len(arcs)]), outcome.settled


def _not_made(network: Network, flow: Ints) -> dict[ManualMove, int]:
    """Each move that falls short, with the units that it does get."""
    made: Counter[tuple[int, str]] = Counter()
    for arc in np.flatnonzero(network.arcs.rides):
        made[int(network.arcs.ref[arc]), network.timetable.pools[network.arcs.pool[arc]].types[0]] += int(
            flow[arc]
        )
    short = {}
    for move in network.timetable.situation.manual or ():
        if made[move.leg, move.type] < move.count:
            short[move] = max(made[move.leg, move.type], 0)
        made[move.leg, move.type] -= move.count
    return short
