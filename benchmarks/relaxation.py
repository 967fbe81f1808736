"""Set locoplan's LP method beside PDLP, GLOP and HiGHS' interior point, on the relaxation of the same cases.

    python -m benchmarks.relaxation [--only PATTERN] [--limit S] [--seed N]

A cell gives the seconds, and that method's bound as a share of the best in its row.
"""

import argparse
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from time import perf_counter

import numpy as np
from ortools.linear_solver.python import model_builder_helper as lp
from scipy.optimize import linprog
from scipy.sparse import vstack

import locoplan
from benchmarks.solving import cases
from locoplan.situation import Situation
from locoplan.solver.model.model import Model
from locoplan.solver.network.network import Network
from locoplan.solver.network.timetable import OPEN, Timetable
from locoplan.solver.search.relaxation.bound import lower_bound
from locoplan.solver.search.relaxation.prices import Relaxation
from locoplan.solver.search.relaxation.simplex import by_simplex, to_linear_model
from locoplan.solver.search.state import Search
from locoplan.solver.warm_up import warm_up


def _own(model: Model, search: Search) -> float | None:
    prices = Relaxation(model.network).solve(search)
    return prices and prices.bound.value


def _glop(model: Model, search: Search) -> float | None:
    relaxed = by_simplex(model, model.core, search)
    return relaxed and relaxed.bound.value


def _pdlp(tolerance: float, model: Model, search: Search) -> float | None:
    solver = lp.ModelSolverHelper("pdlp")
    criteria = f"eps_optimal_relative: {tolerance} eps_optimal_absolute: {tolerance}"
    solver.set_solver_specific_parameters(
        f"termination_criteria {{ simple_optimality_criteria {{ {criteria} }} }}"
    )
    solver.set_time_limit_in_seconds(search.seconds_left)
    solver.solve(to_linear_model(model.program))
    if solver.status() != lp.SolveStatus.OPTIMAL:
        return None
    return lower_bound(model, model.program, solver.variable_values(), solver.dual_values()).value


def _interior_point(model: Model, search: Search) -> float | None:
    program, matrix = model.program, model.program.matrix.tocsr()
    equal = program.low == program.high
    above, below = ~equal & (program.low > -OPEN), ~equal & (program.high < OPEN)
    found = linprog(
        program.cost,
        vstack([matrix[below], -matrix[above]]),
        np.append(program.high[below], -program.low[above]),
        matrix[equal],
        program.low[equal],
        np.column_stack([program.least, program.most]),
        method="highs-ipm",
        options={"time_limit": search.seconds_left},
    )
    return found.fun + program.offset if found.success else None


METHODS: dict[str, Callable[[Model, Search], float | None]] = {
    "locoplan": _own,
    "PDLP, 1e-4": partial(_pdlp, 1e-4),
    "GLOP": _glop,
    "HiGHS interior point": _interior_point,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--only", default=r"^(times|(450|2000)-trains)$", help="a regular expression")
    parser.add_argument("--limit", type=float, default=8, help="seconds")
    parser.add_argument("--seed", type=int, default=101, help="for the generated cases")
    options = parser.parse_args()
    warm_up()
    print(f"|Case|Columns|{'|'.join(METHODS)}|\n|---|{'--:|' * (len(METHODS) + 1)}")
    with tempfile.TemporaryDirectory() as folder:
        for name, book, _, _ in cases(Path(folder), options.only, options.seed):
            model, runs = Model(Network(Timetable(Situation(locoplan.read(book).problem())))), []
            for method in METHODS.values():
                search = Search(perf_counter(), options.limit)
                runs.append((method(model, search), perf_counter() - search.began))
            best = max((bound for bound, _ in runs if bound), default=0)
            cells = (
                f"{seconds:.2f} s, {bound / best:.2%}" if bound else "not in time" for bound, seconds in runs
            )
            print(f"|{name}|{len(model.program.cost):,}|{'|'.join(cells)}|", flush=True)


if __name__ == "__main__":
    main()
