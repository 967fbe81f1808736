"""The parts that only a large problem reaches, on problems small enough to know the answer."""

from dataclasses import replace

import numpy as np
import pytest

from locoplan.faults import BadInput
from locoplan.solver.model.model import Model
from locoplan.solver.search import strategy
from locoplan.solver.search.dive import Dive
from locoplan.solver.search.exchange import exchange
from locoplan.solver.search.heuristic import Heuristic
from locoplan.solver.search.neighbourhood import NeighbourhoodSearch
from locoplan.solver.search.polish import drop_spares
from locoplan.solver.search.pool_flows import optimise_pools
from locoplan.solver.search.relaxation.bound import lower_bound
from locoplan.solver.search.relaxation.prices import by_primal_dual, by_simplex
from locoplan.solver.search.whole_trains import cancel_unpowered
from tests.oracle.strategies import seeded
from tests.solver.railways import PROBLEMS, audited, begin, optimum
from tests.steps import audit, solve

each_problem = pytest.mark.parametrize("name", PROBLEMS)


@each_problem
@pytest.mark.parametrize("listed", [True, False])
def test_any_prices_give_a_true_bound(name, listed):
    network, search = begin(PROBLEMS[name])
    model = Model(network, lambda _: listed)
    exact, random = by_simplex(model, model.core, search), np.random.default_rng(1)
    assert 0.8 * optimum(name) < exact.bound.cents <= optimum(name)
    for noise in (1, 100, 10_000):
        y = exact.y + random.normal(0, noise, len(exact.y))
        x = exact.x + random.integers(0, 2, len(exact.x))
        assert lower_bound(model, model.program, x, y).cents <= optimum(name)


@each_problem
def test_steps_come_close_to_the_simplex_bound(name):
    network, search = begin(PROBLEMS[name])
    model = Model(network)
    exact = by_simplex(model, model.core, search).bound.value
    assert 0.99 * exact < by_primal_dual(model, search).bound.value <= exact + 1


@each_problem
def test_a_quick_plan_is_sound_and_far_better_than_none(name):
    network, search = begin(PROBLEMS[name])
    nothing, before = search.flow, search.value
    assert (
        optimum(name)
        <= audited(network, optimise_pools(network, Model(network).core, nothing, search))
        < 0.6 * before
    )


@each_problem
def test_the_dive_and_neighbourhood_search_keep_the_plan_sound_and_near_the_best(name):
    network, search = begin(PROBLEMS[name])
    model, random, nothing = Model(network), np.random.default_rng(0), search.value
    relaxed = by_simplex(model, model.core, search)
    x = Dive(model, relaxed, random).run(search, search.seconds_left)
    flow = Heuristic(model, search).round(x)
    neighbourhoods = NeighbourhoodSearch(model, search, flow, x, relaxed.bound)
    for _ in range(4):
        neighbourhoods.step(random)
    assert audited(network, search.flow) <= search.value <= network.value(flow)
    assert search.value - optimum(name) < 0.05 * nothing


def test_neighbourhood_search_alone_improves_on_moving_nothing():
    network, search = begin(PROBLEMS["short trains run"])
    model, before = Model(network), search.value
    relaxed = by_simplex(model, model.core, search)
    NeighbourhoodSearch(model, search, search.flow, relaxed.x, relaxed.bound).step(np.random.default_rng(0))
    assert audited(network, search.flow) < before


@pytest.mark.parametrize("seed", range(5))
def test_cancelling_unpowered_trains_makes_any_orders_sound(seed):
    network, search = begin(PROBLEMS["whole trains"])
    model, random = Model(network), np.random.default_rng(seed)
    flow = optimise_pools(network, model.core, search.flow, search)
    assert network.value(cancel_unpowered(network, flow)) == network.value(flow)
    broken = np.maximum(flow - (random.random(len(flow)) < 0.05), 0)
    repaired = cancel_unpowered(network, broken)
    assert repaired.any()
    assert model.program.holds(model.core.with_waits(model.complete(drop_spares(network, repaired))))
    audited(network, repaired)


@pytest.mark.parametrize("name", ["used once", "max units"])
def test_exchanges_keep_a_plan_sound_and_never_make_it_worse(name):
    network, search = begin(PROBLEMS[name])
    core, random, flow = Model(network).core, np.random.default_rng(0), search.flow
    values = [search.value]
    for _ in range(8):
        flow = exchange(network, core, drop_spares(network, flow), random)
        values.append(network.value(flow))
    assert values == sorted(values, reverse=True)
    assert optimum(name) <= audited(network, flow) <= values[-1] < values[0] / 2


@pytest.mark.parametrize("seed", range(40))
def test_the_large_search_is_sound_with_every_option(monkeypatch, seed):
    problem = seeded(seed, scale=3)
    try:
        best = solve(problem).objective
    except BadInput:
        problem = replace(problem, manual=None)
        best = solve(problem).objective

    # One neighbourhood stands in for the rest of the time limit.
    def step_once(self, random, step=NeighbourhoodSearch.step):
        step(self, random)
        self._search.end()

    monkeypatch.setattr(NeighbourhoodSearch, "step", step_once)
    monkeypatch.setattr(strategy, "size_of", lambda _: "large")
    plan = solve(problem, 3, workers=1)
    audit(problem, plan)
    assert plan.bound <= best <= plan.objective
