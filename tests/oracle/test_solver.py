"""What must hold of the solver on any problem."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from locoplan.analysis.audit.failure import AuditFailure
from locoplan.analysis.manual import impossible_moves
from locoplan.faults import BadInput
from locoplan.problem import Supply
from locoplan.situation import Situation
from tests.analysis import build
from tests.oracle.brute_force import optimum
from tests.oracle.strategies import problems, seeded, tangled
from tests.steps import audit, solve


def best(problem):
    """The audited, proven objective in cents, or None where the manual moves are refused."""
    try:
        plan = solve(problem, workers=1)
    except BadInput as error:
        assert {fault.sheet for fault in error.faults} == {"Manual"}
        return None
    audit(problem, plan)
    assert plan.status == "optimal"
    return round(plan.objective * 100)


def test_brute_force_gives_a_case_worked_by_hand():
    # One unit hauls T to B and stays on it for the next section. The other is towed there for 10,
    # turns round, and runs light to C for 60. U finds no unit. That is 70 + 0.03 + 1,000.
    problem = build.problem(
        [build.units("A", 2)],
        [
            build.row("T", "A", 0, "B", 2),
            build.row("T", "B", 2),
            build.row("V", "C", 5),
            build.row("U", "D", 9),
        ],
        [build.leg("T", "A", 0, "B", 2)],
        [build.link("C", "B", 1, 60)],
        turnaround_hours=1,
        unmet_penalty=1000,
    )
    assert optimum(problem) == 107_003


@settings(max_examples=120)
@given(problems())
def test_solver_equals_brute_force(problem):
    assert best(problem) == optimum(problem)


@pytest.mark.parametrize("manual", [False, True])
def test_solver_equals_brute_force_on_evenly_drawn_problems(manual):
    for seed in range(150):
        problem = seeded(seed, manual)
        expected = optimum(problem)
        assert best(problem) == expected, seed
        assert expected is None or not impossible_moves(Situation(problem)), seed


def test_no_loop_of_legs_that_take_no_time_makes_a_unit_from_nothing():
    for seed in range(60):
        assert best(tangled(seed)) == optimum(tangled(seed)), seed


@settings(max_examples=30)
@given(problems(manual=False, scale=2), st.data())
def test_more_supply_or_capacity_never_raises_the_optimum(problem, data):
    extra = Supply(
        data.draw(st.sampled_from(problem.yards)),
        data.draw(st.sampled_from(problem.types)).name,
        data.draw(st.sampled_from(problem.supply)).available,
    )
    roomier = [replace(leg, capacity=problem.capacity_of(leg) + 1) for leg in problem.legs]
    before = best(problem)
    assert best(replace(problem, supply=[*problem.supply, extra])) <= before
    assert best(replace(problem, legs=roomier)) <= before


@settings(max_examples=40)
@given(problems(scale=2), st.randoms(use_true_random=False))
def test_shuffling_rows_never_changes_the_optimum(problem, random):
    def shuffled(rows):
        return random.sample(list(rows), len(rows))

    # Of two rows of one train at one time the first powers its legs, so those two keep their order.
    ties = {}
    for row in problem.demand:
        ties.setdefault((row.train, row.when), []).append(row)
    demand = [ties[row.train, row.when].pop(0) for row in shuffled(problem.demand)]
    order = shuffled(range(len(problem.legs)))
    manual = problem.manual and [
        replace(move, leg=order.index(move.leg)) for move in shuffled(problem.manual)
    ]
    other = replace(
        problem,
        yards=shuffled(problem.yards),
        types=shuffled(problem.types),
        supply=shuffled(problem.supply),
        demand=[replace(row, row=0) for row in demand],
        legs=[replace(problem.legs[index], row=0) for index in order],
        links=shuffled(problem.links),
        manual=manual,
    )
    assert best(other) == best(problem)


def test_the_same_plan_comes_each_time_on_any_number_of_cores():
    for seed in range(25):
        problem = seeded(seed, manual=False, scale=3)
        assert solve(problem, workers=1) == solve(replace(problem), workers=2), seed


def free_of_charge(problem):
    return replace(
        problem,
        legs=[replace(leg, cost=0) for leg in problem.legs],
        links=[replace(link, cost=0) for link in problem.links],
    )


def needless_moves(problem, plan):
    """Runs of moves in an itinerary without which the plan would still pass the audit."""
    allocation = [(line.demand, line.type, line.count) for line in plan.allocation]
    for line in audit(problem, plan):
        ridden = [step.move for step in line.steps if step.move is not None]
        for run in (ridden[a:b] for a in range(len(ridden)) for b in range(a + 1, len(ridden) + 1)):
            left = [replace(move, count=move.count - run.count(i)) for i, move in enumerate(plan.moves)]
            try:
                audit(problem, build.plan(problem, allocation, [move for move in left if move.count]))
            except AuditFailure:
                continue
            yield [plan.moves[index] for index in run]


def test_no_unit_moves_for_nothing_even_where_moving_is_free():
    moved = 0
    for seed in range(100):
        problem = free_of_charge(seeded(seed, manual=False, scale=2))
        plan = solve(problem, workers=1)
        moved += bool(plan.moves)
        assert not list(needless_moves(problem, plan)), seed
    assert moved > 30
