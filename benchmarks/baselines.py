"""The rules written down directly, for HiGHS and for CP-SAT as it comes.

They get the product's network, already pruned and with one stock variable for each run of events.
What they lack is its tightening and its search: types are not pooled, and the cover is one plain row.
"""

import re
import tempfile
from dataclasses import dataclass
from pathlib import Path
from time import perf_counter

import numpy as np
from ortools.linear_solver.python import model_builder_helper as mip
from ortools.sat.python import cp_model_helper as sat

from locoplan.problem import Problem
from locoplan.situation import Situation
from locoplan.solver.model.cover import Cover, by_power
from locoplan.solver.model.model import Block, Model
from locoplan.solver.model.program import Program
from locoplan.solver.network.network import Network
from locoplan.solver.network.timetable import Ints, Timetable
from locoplan.solver.search.cpsat import to_proto
from locoplan.solver.search.relaxation.simplex import to_linear_model


@dataclass(frozen=True)
class Run:
    """Seconds count from the start of building."""

    objective: float | None
    bound: float
    built: float
    best_at: float | None
    seconds: float


class _PlainModel(Model):
    def _cover_demand(self, cover: Cover, demands: Ints) -> Block:
        return super()._cover_demand(by_power(cover.need, rounded=False), demands)


def _plain(problem: Problem) -> Program:
    timetable = Timetable(Situation(problem), pooling=False)
    return _PlainModel(Network(timetable), lambda _: False).program


def highs(problem: Problem, seconds: float) -> Run:
    began = perf_counter()
    program = _plain(problem)
    model = to_linear_model(program)
    for column in range(len(program.cost)):
        model.set_var_integrality(column, True)
    built = perf_counter() - began
    solver = mip.ModelSolverHelper("highs")
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "highs.log")
        solver.set_solver_specific_parameters(f"mip_rel_gap=0\nmip_abs_gap=0.99\nlog_file={log}")
        solver.enable_output(True)
        solver.set_time_limit_in_seconds(seconds - built)
        solver.solve(model)
        ended = perf_counter() - began
        # This interface has no callback, and gives no plan at a time limit. The log has both.
        lines = re.findall(
            r"% +(\S+) +(\S+) +\S+ +\d+ +\d+ +\d+ +\S+ +([\d.]+)s$", log.read_text("utf-8"), re.M
        )
    steps = [(float(bound), float(value), min(built + float(at), ended)) for bound, value, at in lines]
    if solver.status() == mip.SolveStatus.OPTIMAL:
        steps.append((solver.objective_value(), solver.objective_value(), ended))
    bound, value, _ = steps[-1] if steps else (0, np.inf, 0)
    if value == np.inf:
        return Run(None, max(bound, 0) / 100, built, None, ended)
    best_at = next(at for _, found, at in steps if found < value + 0.5)
    return Run(round(value) / 100, round(max(bound, 0)) / 100, built, best_at, ended)


def cp_sat(problem: Problem, seconds: float) -> Run:
    began = perf_counter()
    proto = to_proto(_plain(problem))
    built = perf_counter() - began
    found_at = []

    class Listener(sat.SolutionCallback):
        def OnSolutionCallback(self) -> None:
            found_at.append(perf_counter() - began)

    parameters = sat.SatParameters()
    parameters.max_time_in_seconds = seconds - built
    solver, listener = sat.SolveWrapper(), Listener()
    solver.set_parameters(parameters)
    solver.add_solution_callback(listener)
    response = solver.solve(proto)
    objective, best_at = (response.objective_value / 100, found_at[-1]) if found_at else (None, None)
    return Run(objective, response.best_objective_bound / 100, built, best_at, perf_counter() - began)
