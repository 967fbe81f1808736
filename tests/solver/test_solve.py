from dataclasses import replace
from datetime import datetime

import pytest

from locoplan.faults import BadInput
from locoplan.problem import Demand, LocoType, ManualMove, Supply
from locoplan.situation import Situation
from locoplan.solver.network import chains
from locoplan.solver.search import strategy
from locoplan.synthetic.railway import branching, efvm
from locoplan.synthetic.timetable import in_exact_times, with_fleet
from tests.analysis.build import leg, problem, row, units
from tests.solver.railways import PROBLEMS, optimum, settled
from tests.steps import audit, solve


def test_there_is_a_plan_with_no_time_at_all():
    plan = solve(PROBLEMS["used once"], 0)
    audit(PROBLEMS["used once"], plan)
    assert plan.status == "feasible"
    assert plan.bound * 100 <= optimum("used once") < plan.objective * 100
    assert plan.allocation


def test_stopping_a_large_search_gives_its_best_plan_so_far():
    large = replace(settled(with_fleet(branching(34, 1), 1, days=20), whole_trains=False), links=())
    heard = []
    plan = solve(large, 600, progress=heard.append, stop=lambda: heard[-1].objective < heard[0].objective / 2)
    audit(large, plan)
    assert (plan.stopped, plan.status) == (True, "feasible")
    assert plan.bound <= plan.objective <= heard[-1].objective < heard[0].objective / 2


def test_a_fault_in_a_search_thread_reaches_the_caller():
    def broken(progress):
        if progress.objective < 100_000:
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        solve(PROBLEMS["used once"], 300, progress=broken)


@pytest.mark.parametrize("name", PROBLEMS)
def test_the_strategy_for_a_month_proves_the_same_plan_on_any_cores(monkeypatch, name):
    best = optimum(name)
    monkeypatch.setattr(strategy, "proof_for", lambda *_: "whole")
    one, four = (solve(PROBLEMS[name], 300, workers=workers) for workers in (1, 4))
    assert (one.status, round(one.objective * 100)) == ("optimal", best)
    assert one == four


@pytest.mark.parametrize("name", ["whole trains", "short trains run"])
def test_light_runs_that_are_priced_in_give_a_good_plan_and_a_true_bound(monkeypatch, name):
    best, heard = optimum(name) / 100, []
    monkeypatch.setattr(chains, "MOST_RUNS", 10)
    plan = solve(PROBLEMS[name], 30, progress=heard.append, stop=lambda: heard[-1].objective < 1.1 * best)
    audit(PROBLEMS[name], plan)
    assert 0.8 * best < plan.bound <= best <= plan.objective < 1.1 * best
    assert any(move.leg is None for move in plan.moves)


def test_a_plan_that_the_heuristic_proves_is_the_same_on_any_cores(monkeypatch):
    monkeypatch.setattr(strategy, "proof_for", lambda *_: None)
    one_type = replace(efvm(), types=(LocoType("x", 4000),))
    one, four = (solve(in_exact_times(one_type, 3, days=2), 300, workers=workers) for workers in (1, 4))
    assert one.status == "optimal"
    assert one == four


@pytest.mark.parametrize("name", ["used once", "whole trains"])
def test_large_sums_of_money_are_proven_too(name):
    small, times = PROBLEMS[name], 2_000
    large = replace(
        settled(small, unmet_penalty=times * Situation(small).penalty),
        legs=[replace(leg, cost=times * small.cost_of(leg)) for leg in small.legs],
        links=[replace(link, cost=times * link.cost) for link in small.links],
    )
    plan = solve(large, 300)
    assert (plan.status, plan.cost) == ("optimal", times * solve(small, 300).cost)


@pytest.mark.parametrize(("near", "far"), ["xy", "yx"])
def test_no_unit_rides_a_free_leg_where_another_type_is_at_hand(near, far):
    supply = [units("A", loco=far), units("B", loco=near)]
    plan = solve(problem(supply, [row("T", "B", 5)], [leg("F", "A", 1, "B", 2, cost=0)]))
    assert (plan.objective, plan.moves) == (0.01, ())


@pytest.mark.parametrize("arrives", [2, 3])
def test_of_two_equal_trains_units_ride_the_one_that_has_its_power(arrives):
    demand = [row("Short", "A", 1, hp=90_000, types=("y",)), row("T", "B", 5)]
    legs = [leg("Short", "A", 1, "B", 2), leg("Sound", "A", 1, "B", arrives)]
    assert [move.train for move in solve(problem([units("A")], demand, legs)).moves] == ["Sound"]


def test_legs_that_share_an_arc_each_keep_their_own_capacity():
    legs = [leg("One", "A", 1, "B", 2, capacity=1), leg("Two", "A", 1, "B", 2, capacity=2)]
    plan = solve(problem([units("A", 4)], [row("T", "B", 5, hp=12_000, types=("x",))], legs))
    assert ([(move.train, move.count) for move in plan.moves], plan.unmet) == ([("One", 1), ("Two", 2)], 1)


def test_a_consist_too_long_to_list_still_holds_no_spare():
    types = [LocoType(str(hp), hp) for hp in (1000, 1100, 1300, 1700)]
    supply = [units("A", 12, loco=loco.name) for loco in types]
    long = problem(supply, [row("T", "A", 1, "B", 2, hp=30_000), row("U", "B", 3, hp=40_000)], types=types)
    plan = solve(long, 300)
    audit(long, plan)
    assert (plan.status, plan.unmet) == ("optimal", 6)


def test_manual_moves_may_bring_a_unit_through_one_stop_twice():
    legs = [leg("T", origin, 1, to, 1) for origin, to in ("BA", "AB", "BA", "AB")]
    manual = [ManualMove(index, "x", count) for index, count in enumerate([2, 2, 1, 2])]
    looping = problem([units("A"), units("B")], [row("T", "A", 2)], legs, manual=manual, turnaround_hours=2)
    assert solve(looping).objective == 1070


def test_a_problem_built_in_code_has_all_its_faults_named():
    supply = [Supply("Nowhere", "x", 1), Supply("A", "x", 1, -1)]
    with pytest.raises(BadInput) as refusal:
        solve(problem(supply, [Demand("A", datetime(2027, 3, 1), 3000, priority=0.5)]))
    assert {(fault.sheet, fault.row, fault.column) for fault in refusal.value.faults} == {
        ("Supply", 2, "Yard"),
        ("Supply", 3, "Count"),
        ("Demand", 2, "Priority"),
        ("Supply", 2, "Available"),
        ("Supply", 3, "Available"),
    }


def test_sums_past_exact_cents_are_refused():
    with pytest.raises(BadInput, match="counted to the cent"):
        solve(problem([], [row("T", "A", 1, hp=10**8, priority=1000)], unmet_penalty=10**8))
