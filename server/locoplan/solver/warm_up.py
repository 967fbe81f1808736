"""Compiles the search's inner loops and keeps them on disk, so that the first large plan need not wait.

python -m locoplan.solver.warm_up
"""

from time import perf_counter

from locoplan.problem import Demand, LocoType, Problem, Supply
from locoplan.situation import Situation
from locoplan.solver.network.network import Network
from locoplan.solver.network.timetable import Timetable
from locoplan.solver.search.annealing.annealing import Annealing, Walker
from locoplan.solver.search.greedy import greedy_plan
from locoplan.solver.search.relaxation.prices import Relaxation
from locoplan.solver.search.state import Search


def warm_up() -> None:
    problem = Problem(["A"], [LocoType("x", 1000)], [Supply("A", "x", 1)], [Demand("A", 1, 1000)], [])
    network = Network(Timetable(Situation(problem)))
    prices = Relaxation(network).solve(Search(perf_counter(), 3600), lambda _: True)
    assert prices
    Walker(annealing := Annealing(network, prices.bound, greedy_plan(network)), 0).walk(1)
    annealing.close()


if __name__ == "__main__":
    warm_up()
