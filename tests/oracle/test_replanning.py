"""Re-plans against the brute force."""

from collections import Counter
from dataclasses import astuple, replace

import pytest

from locoplan.faults import BadInput
from locoplan.planning import plan_problem
from tests.oracle.desk import seeded_desk, seeded_fleet, seeded_shop
from tests.oracle.desk_force import replan_optimum


def test_a_replan_has_the_least_objective_and_then_the_fewest_changes():
    changed = 0
    for seed in range(400):
        problem = seeded_desk(seed)
        plan = plan_problem(problem, workers=1).plan
        assert (plan.status, (round(plan.objective * 100), plan.changes)) == (
            "optimal",
            replan_optimum(problem)[1:],
        ), seed
        changed += plan.changes > 0
    assert changed > 100


def test_ordered_legs_that_take_no_time_make_no_unit_from_nothing():
    proven = 0
    for seed in range(200):
        problem = seeded_desk(seed, instant=True)
        problem = replace(problem, events=[e for e in problem.events if e.yard is None])
        plan = plan_problem(problem, workers=1).plan
        assert round(plan.bound * 100) <= replan_optimum(problem)[1] <= round(plan.objective * 100), seed
        proven += plan.status == "optimal"
    assert proven > 190


def best_plans(draw, seeds):
    for seed in seeds:
        if (best := replan_optimum(problem := draw(seed))) is None:
            with pytest.raises(BadInput):
                plan_problem(problem, workers=1)
            continue
        result = plan_problem(problem, workers=1)
        plan = result.plan
        assert (plan.status, len(plan.released), round(plan.objective * 100)) == ("optimal", *best[:2]), seed
        assert sum(astuple(result.breakdown)) == pytest.approx(plan.objective), seed
        yield result


def test_visits_and_fixed_orders_release_the_fewest_and_then_cost_the_least():
    seen = Counter()
    for result in best_plans(seeded_shop, range(400)):
        released = result.plan.released
        assert {w.row for w in result.warnings if w.message.key == "desk.released"} == set(released)
        hopeless = {w.row for w in result.warnings if w.message.key == "desk.never_in_time"}
        assert hopeless <= {visit.asked.row for visit in result.visits if visit.late}
        seen.update(
            "made" if v.made else "late" if v.late else "dead" if v.dead else "kept" for v in result.visits
        )
        seen.update(released=len(released), fixed=len(result.situation.fixed) - len(released))
    assert min(seen[what] for what in ("made", "late", "dead", "kept", "released", "fixed")) >= 8, seen


def test_hire_and_handling_reach_the_optimum_beside_every_earlier_rule():
    seen = Counter()
    for result in best_plans(seeded_fleet, range(400)):
        stays = result.situation.handling and any(move.coupled < move.count for move in result.plan.moves)
        seen.update(hired=bool(result.plan.hired), coupled=bool(result.breakdown.handling), stays=bool(stays))
    assert min(seen.values()) >= 5, seen


def test_the_first_plan_is_sound_where_there_is_no_time_for_more():
    for seed in range(400, 500):
        problem = replace(seeded_fleet(seed), manual=None)
        plan = plan_problem(problem, time_limit=1e-6, workers=1).plan
        assert plan.bound <= plan.objective, seed
