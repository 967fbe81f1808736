"""Small synthetic railways on which the strategies for large ones can be checked against a proof."""

from dataclasses import replace
from functools import cache
from time import perf_counter

import numpy as np

from locoplan.problem import LocoType
from locoplan.situation import Situation
from locoplan.solver.extract import to_plan
from locoplan.solver.network.network import Draft, Network
from locoplan.solver.network.timetable import Timetable
from locoplan.solver.search.polish import polished
from locoplan.solver.search.state import Search
from locoplan.synthetic.railway import efvm
from locoplan.synthetic.timetable import in_exact_times, with_fleet
from tests.steps import audit, solve

_THREE_POWERS = replace(
    efvm(), types=(LocoType("B-36", 3600), LocoType("DDM-45", 3000), LocoType("DASH-8/9", 4000))
)
_FLEET = with_fleet(efvm(), 3, days=2, units=22)
_ONCE = in_exact_times(_THREE_POWERS, 3, days=2)


def settled(problem, **settings):
    return replace(problem, settings=replace(problem.settings, **settings))


PROBLEMS = {
    "used once": _ONCE,
    "whole trains": _FLEET,
    "short trains run": settled(_FLEET, whole_trains=False),
    "max units": replace(_ONCE, demand=[replace(row, max_units=2) for row in _ONCE.demand]),
}


@cache
def optimum(name):
    plan = solve(PROBLEMS[name], 300)
    assert plan.status == "optimal"
    return round(plan.objective * 100)


def begin(problem, seconds=300):
    network = Network(Timetable(Situation(problem)))
    search = Search(perf_counter(), seconds)
    nothing = np.zeros(len(network.arcs), np.int64)
    search.offer(network, nothing)
    return network, search


def audited(network, flow):
    plan = to_plan(polished(Draft(network, flow)), 0)
    audit(network.timetable.situation.problem, plan)
    return round(plan.objective * 100)
