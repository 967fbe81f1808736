"""Re-plans against the brute force."""

from dataclasses import replace

from locoplan.planning import plan_problem
from tests.oracle.desk import replan_optimum, seeded_desk


def test_a_replan_has_the_least_objective_and_then_the_fewest_changes():
    changed = 0
    for seed in range(400):
        problem = seeded_desk(seed)
        plan = plan_problem(problem, workers=1).plan
        assert (plan.status, (round(plan.objective * 100), plan.changes)) == (
            "optimal",
            replan_optimum(problem),
        ), seed
        changed += plan.changes > 0
    assert changed > 100


def test_ordered_legs_that_take_no_time_make_no_unit_from_nothing():
    proven = 0
    for seed in range(200):
        problem = seeded_desk(seed, instant=True)
        problem = replace(problem, events=[e for e in problem.events if e.yard is None])
        plan = plan_problem(problem, workers=1).plan
        assert round(plan.bound * 100) <= replan_optimum(problem)[0] <= round(plan.objective * 100), seed
        proven += plan.status == "optimal"
    assert proven > 190
