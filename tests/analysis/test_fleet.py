"""What is said of hire and of a repeating plan, and what the audit refuses."""

from dataclasses import replace

import pytest

from locoplan.analysis.audit.ahead import Ahead
from locoplan.analysis.audit.counts import audit_counts
from locoplan.analysis.audit.failure import AuditFailure
from locoplan.analysis.audit.itineraries import audit_itineraries
from locoplan.analysis.manual import impossible_moves
from locoplan.planning import plan_problem
from locoplan.problem import LocoType, ManualMove, Order
from locoplan.situation import Situation
from locoplan.sizing import size_problem, sizes_between
from tests.analysis.build import at, leg, problem, row, units

FOR_HIRE = [LocoType("x", 3000, 300)]
TWO_DAYS_ROUND = [row("T1", "A", 1, "B", 10), row("T2", "B", 5, "A", 7)]
TOWED = {"demand": [row("T", "C", 9)], "legs": [leg("T8", "A", 1, "B", 2), leg("T8", "B", 4, "C", 5)]}


def broken(stricter, result):
    with pytest.raises(AuditFailure) as failure:
        audit_counts(Ahead(stricter), result.plan)
        audit_itineraries(Ahead(stricter), result.plan, result.itineraries)
    return failure.value.rules


@pytest.mark.parametrize(
    ("case", "kinds"),
    [
        (problem([], TWO_DAYS_ROUND, types=FOR_HIRE, hire_limit=1), ("hire",)),
        (problem([], TWO_DAYS_ROUND[:1], types=FOR_HIRE, hire_limit=0), ("small_fleet",)),
        (problem([units("A", 5)], TWO_DAYS_ROUND[:1], repeat_days=1), ("no_way_back",)),
        (problem([units("A")], TWO_DAYS_ROUND, repeat_days=1), ("trade_off",)),
        (
            problem([], TWO_DAYS_ROUND, types=FOR_HIRE, repeat_days=1, unmet_penalty=100),
            ("trade_off", "hire"),
        ),
    ],
)
def test_a_shortfall_has_the_reason_that_fits_the_fleet(case, kinds):
    assert {reason.causes for reason in plan_problem(case).reasons} == {kinds}


def test_like_types_keep_to_cycles_of_their_own():
    alike = [LocoType("x", 3000), LocoType("z", 3000)]
    for second, unmet in (("x", 0), ("z", 2)):
        plan = plan_problem(
            problem(
                [units("A"), units("A", loco=second), units("A", 0, loco="z")],
                TWO_DAYS_ROUND,
                types=alike,
                repeat_days=1,
            )
        ).plan
        assert (plan.status, plan.unmet) == ("optimal", unmet)


def test_the_audit_refuses_hire_that_is_not_on_offer():
    case = problem([], TWO_DAYS_ROUND, types=FOR_HIRE, unmet_penalty=1000)
    result = plan_problem(case)
    assert broken(replace(case, settings=replace(case.settings, hire_limit=1)), result) == {"hire"}
    assert "hire" in broken(replace(case, types=[LocoType("x", 3000)]), result)


def test_the_audit_refuses_rosters_that_do_not_come_round():
    case = problem([units("A", 2)], TWO_DAYS_ROUND, repeat_days=1)
    result = plan_problem(case)
    assert [(line.line, line.next_line) for line in result.itineraries] == [(1, 2), (2, 1)]
    each_its_own = [replace(line, next_line=line.line) for line in result.itineraries]
    assert broken(case, replace(result, itineraries=each_its_own)) == {"itineraries"}
    assert broken(replace(case, settings=replace(case.settings, turnaround_hours=20)), result) == {
        "itineraries"
    }


def test_the_audit_counts_the_couplings_itself():
    case = problem([units("A")], **TOWED, handling_cost=30)
    result = plan_problem(case)
    assert [move.coupled for move in result.plan.moves] == [1, 0]
    moves = tuple(move.handled(1 - move.coupled, 3000) for move in result.plan.moves)
    assert broken(case, replace(result, plan=replace(result.plan, moves=moves))) == {"itineraries"}


def test_a_hired_unit_may_make_a_manual_move():
    for limit, faults in ((1, 0), (0, 1)):
        case = problem([], **TOWED, manual=[ManualMove(0, "x", 1)], types=FOR_HIRE, hire_limit=limit)
        assert len(impossible_moves(Situation(case))) == faults


@pytest.mark.parametrize(("fleet", "needed"), [(5, 5), (5, 6), (5, 16), (5, 17), (52, 99), (40, 3), (1, 0)])
def test_the_curve_has_both_ends_and_one_unit_more_among_a_dozen_sizes(fleet, needed):
    sizes = sizes_between(fleet, needed, 12)
    assert len(set(sizes)) == len(sizes) == min(abs(needed - fleet) + 1, 12)
    assert {min(sizes), max(sizes)} == {fleet, needed}
    assert (fleet + 1 in sizes) == (needed > fleet)


def test_a_stop_keeps_the_points_that_are_done():
    case, heard = problem([], [row(None, "A", 1, hp=18_000)], types=FOR_HIRE), []
    sizing = size_problem(
        case, workers=1, progress=heard.append, stop=lambda: bool(heard) and heard[-1].step[0] >= 3
    )
    assert (sizing.needed, sizing.proven, sizing.stopped) == (6, True, True)
    assert [(point.fleet, point.unmet) for point in sizing.curve] == [(0, 6), (6, 0)]


def test_a_unit_stays_aboard_for_its_trains_next_departure_wherever_the_period_begins():
    demand = [
        row("T", "A", 0, "B", 1),
        row("U", "B", 6, "A", 11),
        row("T", "B", 8, "A", 9, hp=6000),
        row("T", "A", 9, "B", 10),
    ]
    settings = {"repeat_days": 0.25, "turnaround_hours": 7, "hire_limit": 2}
    case = problem([units("A", 3)], demand, [leg("T", "A", 0, "B", 1)], types=FOR_HIRE, **settings)
    result = plan_problem(case)
    assert (result.plan.status, result.plan.unmet, len(result.itineraries)) == ("optimal", 0, 5)


def test_a_run_that_outlasts_the_period_counts_for_the_units_that_are_on_it():
    demand = [row("T1", "A", 0, "B", 36), row("T2", "B", 12, "A", 18)]
    result = plan_problem(problem([units("A")], demand, types=FOR_HIRE, repeat_days=1))
    assert sorted((use.hauling, use.parked) for use in result.fleet) == [(0.75, 0.25), (1, 0)]


HEAVY = [row("T", "A", 1, hp=6000)]


@pytest.mark.parametrize(
    ("case", "words"),
    [
        (
            problem([], HEAVY, types=FOR_HIRE, hire_limit=1, whole_trains=True),
            "take 2 hired units to help, and the Hire limit of 1 leaves 1",
        ),
        (
            problem([], [row("T", "A", 1, hp=4000, max_units=1)], types=[*FOR_HIRE, LocoType("y", 4000)]),
            "the types for hire are too weak",
        ),
        (problem([], TWO_DAYS_ROUND, types=FOR_HIRE, hire_limit=1, repeat_days=1), "too few to help"),
        (problem([units("A")], TWO_DAYS_ROUND, repeat_days=1), "would take more locomotives"),
        (problem([], HEAVY, types=FOR_HIRE, hire_limit=1, unmet_penalty=100), "Hiring for it, at 300.00"),
    ],
)
def test_a_price_is_blamed_only_where_paying_it_would_help(case, words):
    reason = plan_problem(case).reasons[0].text
    assert words in reason.say("en") and reason.say("pt")


def test_a_fleet_with_orders_in_force_is_sized():
    orders = [Order("haul", "A", at(1), ("1",), "T1"), Order("haul", "B", at(5), ("2",), "T2")]
    supply = [units(yard, unit=name) for yard, name in ("A1", "B2")]
    case = replace(problem(supply, [row("T1", "A", 1, "B", 3), row("T2", "B", 5, "A", 7)]), orders=orders)
    sizing = size_problem(case)
    assert (sizing.fleet, sizing.needed, sizing.proven) == (2, 1, True)
