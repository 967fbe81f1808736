"""The exact linear relaxation of a small or loosely coupled model, by GLOP."""

import numpy as np
from ortools.linear_solver.python import model_builder_helper as lp
from scipy.sparse import csr_matrix

from locoplan.solver.model.program import Program
from locoplan.solver.network.timetable import OPEN, Floats
from locoplan.solver.search.state import Search


def relax(program: Program, search: Search) -> tuple[Floats, Floats] | None:
    """Column values and row prices, or None where there are none or time ran out."""
    model = to_linear_model(program)
    solver = lp.ModelSolverHelper("glop")
    solver.set_solver_specific_parameters("use_dual_simplex: true")
    with search.interrupting(solver.interrupt_solve):
        if search.over:
            return None
        solver.set_time_limit_in_seconds(search.seconds_left)
        solver.solve(model)
    if solver.status() == lp.SolveStatus.INFEASIBLE or search.over:
        return None
    if solver.status() != lp.SolveStatus.OPTIMAL:
        # Numerical trouble. Any prices give a true bound, and these leave it all to CP-SAT.
        return np.ones(len(program.cost)), np.zeros(len(program.low))
    return solver.variable_values(), solver.dual_values()


def to_linear_model(program: Program) -> lp.ModelBuilderHelper:
    model = lp.ModelBuilderHelper()
    model.fill_model_from_sparse_data(
        program.least.astype(float),
        program.most.astype(float),
        program.cost.astype(float),
        np.where(program.low == -OPEN, -np.inf, program.low),
        np.where(program.high == OPEN, np.inf, program.high),
        csr_matrix(program.matrix, dtype=float),
    )
    return model
