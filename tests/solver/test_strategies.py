"""The parts that only a large problem reaches, on problems small enough to know the answer."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.generated import MAKERS
from locoplan.faults import BadInput
from locoplan.planning import plan_problem
from locoplan.solver.model import consists
from locoplan.solver.model.model import Model
from locoplan.solver.network import chains
from locoplan.solver.search import heuristic, strategy
from locoplan.solver.search.annealing.annealing import Annealing, Walker
from locoplan.solver.search.dive import Dive
from locoplan.solver.search.greedy import greedy_plan
from locoplan.solver.search.polish import drop_spares
from locoplan.solver.search.pool_flows import optimise_pools
from locoplan.solver.search.relaxation import prices
from locoplan.solver.search.relaxation.bound import lower_bound
from locoplan.solver.search.relaxation.prices import Relaxation
from locoplan.solver.search.relaxation.simplex import by_simplex, relax
from locoplan.solver.search.whole_trains import cancel_unpowered
from tests.analysis import build
from tests.oracle.desk import seeded_desk, seeded_fleet, seeded_shop
from tests.oracle.desk_force import replan_optimum
from tests.oracle.periodic import periodic_optimum, seeded_periodic
from tests.oracle.strategies import seeded
from tests.solver.railways import PROBLEMS, audited, begin, optimum
from tests.steps import audit, solve

each_problem = pytest.mark.parametrize("name", PROBLEMS)


def cooled(annealing, seed=0, batches=20):
    walker = Walker(annealing, seed)
    for batch in range(batches):
        walker.walk(batch / batches)
    return walker


@each_problem
@pytest.mark.parametrize("listed", [True, False])
def test_any_duals_give_a_true_bound(name, listed):
    network, search = begin(PROBLEMS[name])
    model, random = Model(network, lambda _: listed), np.random.default_rng(1)
    x, y = relax(model.program, search)
    assert 0.8 * optimum(name) < lower_bound(model, model.program, x, y).cents <= optimum(name)
    for noise in (1, 100, 10_000):
        rough = x + random.integers(0, 2, len(x)), y + random.normal(0, noise, len(y))
        assert lower_bound(model, model.program, *rough).cents <= optimum(name)


@each_problem
@pytest.mark.parametrize("most_runs", [0, chains.MOST_RUNS])
def test_steps_come_close_to_the_simplex_bound_and_no_prices_pass_the_optimum(monkeypatch, name, most_runs):
    network, search = begin(PROBLEMS[name])
    model, random = Model(network), np.random.default_rng(1)
    exact = by_simplex(model, model.core, search).bound.value
    monkeypatch.setattr(chains, "MOST_RUNS", most_runs)
    network, search = begin(PROBLEMS[name])
    relaxation = Relaxation(network)
    assert 0.98 * exact < relaxation.solve(search).bound.value <= optimum(name)
    method = relaxation.method
    for noise in (1, 100, 10_000):
        method.potential[1:] += random.normal(0, noise, len(method.potential) - 1)
        method.toll += random.uniform(0, noise, len(method.toll))
        assert relaxation.prices().bound.value <= optimum(name)


def test_prices_that_lag_behind_the_flows_are_driven_on(monkeypatch):
    def bound():
        network, search = begin(MAKERS["900-trains"](101))
        return Relaxation(network).solve(search).bound.value

    driven = bound()
    monkeypatch.setattr(prices, "_MOST_RAISED", 0)
    assert driven > 1.01 * bound()


@each_problem
def test_rows_with_too_many_consists_to_list_keep_the_bound_true_and_the_plan_sound(monkeypatch, name):
    best = optimum(name)
    monkeypatch.setattr(consists, "_MOST_FOR_ONE", 3)
    network, search = begin(PROBLEMS[name])
    relaxation = Relaxation(network)
    prices = relaxation.solve(search)
    assert relaxation.method.consists.sampled.any()
    walker = cooled(Annealing(network, prices.bound, Dive(relaxation.method, 0).rounded()))
    assert prices.bound.cents <= best <= audited(network, walker.flow()) < search.value / 2


@each_problem
def test_the_quick_plans_are_sound_and_far_better_than_none(name):
    network, search = begin(PROBLEMS[name])
    nothing, before = search.best().flow, search.value
    assert optimum(name) <= audited(network, greedy_plan(network)) < 0.8 * before
    assert optimum(name) <= audited(network, optimise_pools(network, nothing, search)) < 0.6 * before


@each_problem
def test_a_dive_and_annealing_end_near_the_best(name):
    network, search = begin(PROBLEMS[name])
    relaxation = Relaxation(network)
    prices, dive = relaxation.solve(search), Dive(relaxation.method, 0)
    for turn in range(40):
        dive.deepen(turn / 40)
    walker = cooled(Annealing(network, prices.bound, dive.rounded()))
    assert audited(network, walker.flow()) <= walker.value == network.value(walker.flow())
    assert walker.value - optimum(name) < 0.02 * search.value


@each_problem
def test_threads_that_anneal_one_plan_keep_it_sound_and_its_value_exact(name):
    network, search = begin(PROBLEMS[name])
    annealing = Annealing(network, Relaxation(network).solve(search).bound, search.best().flow)
    with ThreadPoolExecutor(3) as threads:
        walkers = list(threads.map(lambda seed: cooled(annealing, seed), range(3)))
    best = min(walkers, key=lambda walker: walker.value)
    assert audited(network, best.flow()) <= best.value == network.value(best.flow()) < search.value / 2
    assert annealing.totals["value"] == network.value(annealing.overlay.gather(annealing.layers["flow"]))


@pytest.mark.parametrize("seed", range(5))
def test_cancelling_unpowered_trains_makes_any_orders_sound(seed):
    network, search = begin(PROBLEMS["whole trains"])
    model, random = Model(network), np.random.default_rng(seed)
    flow = optimise_pools(network, search.best().flow, search)
    assert network.value(cancel_unpowered(network, flow)) == network.value(flow)
    broken = np.maximum(flow - (random.random(len(flow)) < 0.05), 0)
    repaired = cancel_unpowered(network, broken)
    assert repaired.any()
    assert model.program.holds(model.core.with_waits(model.complete(drop_spares(network, repaired))))
    audited(network, repaired)


@pytest.fixture
def heuristic_alone(monkeypatch):
    """Call it to have `solve` try no proof, and end after a few batches of annealing."""

    def cool_briefly(self, seed):
        if self._cooling and (walker := cooled(self._cooling.annealing, batches=3)).value < np.inf:
            network = self._cooling.annealing.network
            assert walker.value == network.value(walker.flow())
            self._search.offer(network, walker.flow())
        self._search.end()

    def switch(most_runs):
        monkeypatch.setattr(heuristic.Heuristic, "_cool", cool_briefly)
        monkeypatch.setattr(heuristic, "_FIRST_ROUNDS", 10)
        monkeypatch.setattr(strategy, "proof_for", lambda *_: None)
        monkeypatch.setattr(chains, "MOST_RUNS", most_runs)

    return switch


@pytest.mark.parametrize("seed", range(60))
def test_the_heuristic_is_sound_with_every_option(heuristic_alone, seed):
    problem = seeded(seed, scale=3)
    try:
        best = solve(problem).objective
    except BadInput:
        problem = replace(problem, manual=None)
        best = solve(problem).objective
    heuristic_alone(most_runs=seed % 2 * 10**6)
    plan = solve(problem, 300, workers=1)
    audit(problem, plan)
    assert plan.bound <= best <= plan.objective


@pytest.mark.parametrize("seed", range(60))
def test_the_heuristic_is_sound_with_orders_in_force(heuristic_alone, seed):
    problem = seeded_desk(seed)
    heuristic_alone(most_runs=seed % 2 * 10**6)
    plan = plan_problem(problem, time_limit=300, workers=1).plan
    assert round(plan.bound * 100) <= replan_optimum(problem)[1] <= round(plan.objective * 100)


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.parametrize("draw", [seeded_shop, seeded_fleet])
def test_the_heuristic_is_sound_with_named_units_hire_and_handling(heuristic_alone, draw, seed):
    problem = replace(draw(seed), manual=None)
    heuristic_alone(most_runs=seed % 3 * 10**6)
    plan, (released, best, _) = plan_problem(problem, time_limit=300, workers=1).plan, replan_optimum(problem)
    assert (released, best) <= (len(plan.released), round(plan.objective * 100))
    assert round(plan.bound * 100) <= best


@pytest.mark.parametrize("seed", range(60))
def test_the_heuristic_is_sound_on_a_repeating_timetable(heuristic_alone, seed):
    problem = seeded_periodic(seed)
    heuristic_alone(most_runs=0)
    plan = plan_problem(problem, time_limit=300, workers=1).plan
    assert round(plan.bound * 100) <= periodic_optimum(problem) <= round(plan.objective * 100)


def test_the_bound_takes_no_half_of_a_consist_that_needs_more_units_than_are_in_reach():
    supply = [build.units("A"), build.units("B", 5)]
    demand = [build.row("T", "A", 1, "B", 2, hp=6000)]
    network, search = begin(build.problem(supply, demand, whole_trains=True, unmet_penalty=1000))
    assert Relaxation(network).solve(search).bound.cents == 200_000
