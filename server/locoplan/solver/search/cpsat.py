"""Hands an integer program to CP-SAT, set up for a flow model."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import inf

import numpy as np
from ortools.sat.python import cp_model_helper as sat

from locoplan.solver.model.program import Program
from locoplan.solver.network.timetable import OPEN, Ints
from locoplan.solver.search.state import Search

# CP-SAT's defaults starve the LP, which does nearly all the work here, and presolve finds little to do.
# One worker is also repeatable.
_TUNED = """
num_workers: 1 linearization_level: 2 add_lp_constraints_lazily: false root_lp_iterations: 1000000
cp_model_probing_level: 0 symmetry_level: 0 catch_sigint_signal: false
max_presolve_iterations: 1 find_big_linear_overlap: false infer_all_diffs: false
presolve_inclusion_work_limit: 0 merge_at_most_one_work_limit: 0
"""


@dataclass(frozen=True)
class Outcome:
    x: Ints | None
    bound: int
    """No solution is worth less."""
    settled: bool
    """Whether the search was complete: `x` is the best, or nothing is below the cut-off."""
    work: float


def run(
    program: Program,
    search: Search,
    *,
    below: int = OPEN,
    hint: Ints | None = None,
    work: float = inf,
    on_plan: Callable[[Ints], None] | None = None,
    on_bound: Callable[[int], None] | None = None,
) -> Outcome:
    """Look for solutions worth less than `below`. `work` is CP-SAT's own clock, the same on any machine."""
    if not program.cost.any() and program.offset >= below:
        return Outcome(None, below, True, 0)
    proto = to_proto(program, below, hint)
    settings = sat.SatParameters()
    settings.parse_text_format(_TUNED)
    settings.max_deterministic_time = work
    solver = sat.SolveWrapper()
    listener = _Listener(on_plan)
    if on_plan:
        solver.add_solution_callback(listener)
    if on_bound:
        solver.add_best_bound_callback(lambda bound: on_bound(min(int(bound) + program.offset, below)))
    with search.interrupting(solver.stop_search):
        if search.over:
            return Outcome(None, 0, False, 0)
        settings.max_time_in_seconds = search.seconds_left
        solver.set_parameters(settings)
        response = solver.solve(proto)
    spent = response.deterministic_time
    x = _ints(response.solution)
    match response.status:
        case sat.CpSolverStatus.OPTIMAL:
            return Outcome(x, program.value(x), True, spent)
        case sat.CpSolverStatus.INFEASIBLE:
            return Outcome(None, below, True, spent)
        case sat.CpSolverStatus.MODEL_INVALID:
            raise RuntimeError(f"CP-SAT refused the model: {response.solution_info}")
    found = response.status == sat.CpSolverStatus.FEASIBLE
    bound = min(int(response.best_objective_bound) + program.offset, below)
    return Outcome(x if found else None, bound, False, spent)


def to_proto(program: Program, below: int = OPEN, hint: Ints | None = None) -> sat.CpModelProto:
    proto = sat.CpModelProto()
    for domain in np.column_stack([program.least, program.most]).tolist():
        proto.variables.add().domain.extend(domain)
    matrix = program.matrix.tocsr()
    starts, columns, factors = matrix.indptr.tolist(), matrix.indices.tolist(), matrix.data.tolist()
    for row, domain in enumerate(np.column_stack([program.low, program.high]).tolist()):
        linear = proto.constraints.add().linear
        linear.vars.extend(columns[starts[row] : starts[row + 1]])
        linear.coeffs.extend(factors[starts[row] : starts[row + 1]])
        linear.domain.extend(domain)
    if len(costly := np.flatnonzero(program.cost)):
        proto.objective.vars.extend(costly.tolist())
        proto.objective.coeffs.extend(program.cost[costly].tolist())
        if below < OPEN:
            proto.objective.domain.extend([-OPEN, below - 1 - program.offset])
    if hint is not None:
        proto.solution_hint.vars.extend(list(range(len(hint))))
        proto.solution_hint.values.extend(hint.tolist())
    return proto


class _Listener(sat.SolutionCallback):  # type: ignore[misc]
    def __init__(self, on_plan: Callable[[Ints], None] | None) -> None:
        super().__init__()
        self._on_plan = on_plan

    def OnSolutionCallback(self) -> None:
        if self._on_plan:
            self._on_plan(_ints(self.Response().solution))


def _ints(values: Sequence[int]) -> Ints:
    # Indexing is many times faster than this container's iterator.
    return np.fromiter(map(values.__getitem__, range(len(values))), np.int64)
