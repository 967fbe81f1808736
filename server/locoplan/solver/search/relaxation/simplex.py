"""The exact linear relaxation of a small or loosely coupled model, by GLOP."""

from math import inf
from time import perf_counter

import numpy as np
from ortools.linear_solver.python import model_builder_helper as lp
from scipy.sparse import csr_matrix

from locoplan.solver.model.core import Core
from locoplan.solver.model.model import Model
from locoplan.solver.model.program import Program
from locoplan.solver.network.timetable import OPEN, Floats
from locoplan.solver.search.relaxation.bound import Relaxed, lower_bound
from locoplan.solver.search.state import Search


def by_simplex(model: Model, whole: Core, search: Search, seconds: float = inf) -> Relaxed | None:
    """None where the relaxation has no solution, or time ran out."""
    found = relax(whole.program, search, seconds)
    return found and Relaxed(found[0], lower_bound(model, whole.program, *found))


def relax(program: Program, search: Search, seconds: float = inf) -> tuple[Floats, Floats] | None:
    """Column values and row prices, or None where there are none or time ran out."""
    # GLOP's tolerances are absolute, and it fails on large sums of money.
    scale = 1 << max(int(abs(program.cost).max(initial=0)).bit_length() - 20, 0)
    model = to_linear_model(program, scale)
    solver = lp.ModelSolverHelper("glop")
    solver.set_solver_specific_parameters("use_dual_simplex: true")
    with search.interrupting(solver.interrupt_solve):
        if search.over:
            return None
        solver.set_time_limit_in_seconds(min(search.seconds_left, seconds))
        began = perf_counter()
        solver.solve(model)
    if solver.status() == lp.SolveStatus.INFEASIBLE or search.over or perf_counter() - began > 0.9 * seconds:
        return None
    if solver.status() != lp.SolveStatus.OPTIMAL:
        # Numerical trouble. Any prices give a true bound, and these leave it all to CP-SAT.
        return np.ones(len(program.cost)), np.zeros(len(program.low))
    return solver.variable_values(), solver.dual_values() * scale


def to_linear_model(program: Program, scale: int = 1) -> lp.ModelBuilderHelper:
    model = lp.ModelBuilderHelper()
    model.fill_model_from_sparse_data(
        program.least.astype(float),
        program.most.astype(float),
        program.cost / scale,
        np.where(program.low == -OPEN, -np.inf, program.low),
        np.where(program.high == OPEN, np.inf, program.high),
        csr_matrix(program.matrix, dtype=float),
    )
    return model
