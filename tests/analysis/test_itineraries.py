from dataclasses import replace

import pytest

from locoplan.analysis.result import FleetUse
from tests.analysis.build import at, leg, plan, problem, row, units
from tests.steps import analyse, audit


def work(asked, allocation, moves=()):
    """For each unit, the trains that it hauls, and in lower case those that tow it."""
    return {
        line.unit: "".join(
            s.train if s.activity == "haul" else s.train.lower() for s in line.steps if s.train
        )
        for line in audit(asked, plan(asked, allocation, moves))
    }


def each(*counts):
    return [(index, "x", count) for index, count in enumerate(counts)]


def test_a_line_of_work_has_no_gap_and_ends_after_the_turnaround():
    asked = problem(
        [units("A", unit="701")], [row("U", "B", 5, "C", 7)], [leg("T", "A", 1, "B", 2)], turnaround_hours=1
    )
    (line,) = audit(asked, plan(asked, each(1), each(1)))
    assert [(s.activity, s.origin, s.starts, s.destination, s.ends) for s in line.steps] == [
        ("wait", "A", at(0), "A", at(1)),
        ("deadhead", "A", at(1), "B", at(2)),
        ("wait", "B", at(2), "B", at(5)),
        ("haul", "B", at(5), "C", at(7)),
    ]
    assert (line.unit, line.free_yard, line.free_at) == ("701", "C", pytest.approx(at(8)))


def test_a_unit_used_once_is_free_nowhere_and_an_unused_one_where_it_began():
    asked = problem([units("A", 2, hour=6)], [row("T", "A", 7)], turnaround_hours=1)
    used, unused = audit(asked, plan(asked, each(1)))
    assert (used.free_yard, used.free_at) == (None, None)
    assert (unused.steps, unused.free_yard, unused.free_at) == ((), "A", at(6))


def test_labels_avoid_road_numbers_and_do_not_follow_the_order_of_rows():
    supply = [units("B", 2), units("A"), units("C", unit="X  #2"), units("A", loco="y")]

    def starts(rows):
        asked = problem(rows)
        return {line.unit: asked.supply[line.supply].yard for line in audit(asked, plan(asked))}

    assert (
        starts(supply)
        == starts(supply[::-1])
        == {"x #1": "A", "x #3": "B", "x #4": "B", "X  #2": "C", "y #1": "A"}
    )


def test_a_unit_stays_on_its_train_while_another_takes_the_departure_in_between():
    rows = [row("T", "A", 1, "B", 2), row("U", "B", 3), row("T", "B", 4)]
    asked = problem([units("A", unit="1"), units("B", unit="2")], rows)
    assert work(asked, each(1, 1, 1)) == {"1": "TT", "2": "U"}


def test_a_unit_leaves_its_train_only_where_the_plan_needs_that():
    rows = [row("T", "A", 1, "B", 2), row("U", "B", 3), row("T", "B", 5)]
    asked = problem([units("A", unit="1"), units("B", hour=4, unit="2")], rows)
    assert work(asked, each(1, 1, 1)) == {"1": "TU", "2": "T"}


def test_of_two_through_units_the_one_needed_last_is_borrowed():
    rows = [
        row("T", "A", 1, "B", 2),
        row("U", "A", 1, "B", 3),
        row("V", "B", 4),
        row("T", "B", 5),
        row("U", "B", 9),
    ]
    asked = problem([units("A", 2), units("B", hour=8)], rows)
    assert sorted(work(asked, each(1, 1, 1, 1, 1)).values()) == ["TT", "U", "UV"]


def test_working_units_keep_working_and_towed_ones_stay_towed():
    rows = [row("T", "A", 1, "B", 2), row("T", "B", 2, "C", 3)]
    asked = problem(
        [units("A", 2)], rows, [leg("T", "A", 1, "B", 2), leg("T", "B", 2, "C", 3)], turnaround_hours=1
    )
    assert sorted(work(asked, each(1, 1), each(1, 1)).values()) == ["TT", "tt"]


def test_a_daily_train_keeps_the_unit_of_its_own_day():
    rows = [row("T", "A", 1, "B", 2), row("T", "A", 25, "B", 26), row("T", "B", 27)]
    assert sorted(work(problem([units("A", 2)], rows), each(1, 1, 1)).items()) == [
        ("x #1", "T"),
        ("x #2", "TT"),
    ]


def test_a_consist_stays_together():
    rows = [
        row("P", "A", 1, "B", 2, hp=7000),
        row("S", "A", 1, "B", 3),
        row("Q", "B", 4),
        row("R", "B", 5, hp=7000),
    ]
    asked = problem([units("A", 2), units("A", loco="y")], rows)
    done = work(asked, [*each(1, 1, 1, 1), (0, "y", 1), (3, "y", 1)])
    assert sorted(done.values()) == ["PR", "PR", "SQ"]


def test_an_unused_unit_is_called_on_only_to_keep_a_consist_whole():
    rows = [row("P", "A", 1, "B", 2, hp=6000), row("Q", "B", 3), row("R", "B", 4, hp=6000)]
    asked = problem([units("A", 2), units("B")], rows)
    assert sorted(work(asked, each(2, 1, 2)).values()) == ["PR", "PR", "Q"]
    assert sorted(work(asked, each(2, 1)).values()) == ["", "P", "PQ"]


def test_legs_that_take_no_time_are_ridden_in_the_order_of_the_yards():
    asked = problem([units("A")], [row("V", "C", 1)], [leg("U", "B", 1, "C", 1), leg("T", "A", 1, "B", 1)])
    assert work(asked, each(1), each(1, 1)) == {"x #1": "tuV"}


def test_figures():
    asked = problem(
        [units("A", 2), units("D", hour=30)],
        [row("T", "A", 12, "B", 24, hp=6000), row("U", "C", 48, "A", 60)],
        [leg("T", "A", 12, "B", 18), leg("L", "B", 30, "C", 33, kind="light")],
    )
    result = analyse(asked, plan(asked, each(1, 1), each(1, 1), "feasible"))
    assert result.days == (1, 2, 3)
    # A unit that arrives on the stroke of midnight is counted on the new day.
    assert [(p.yard, p.day, p.count) for p in result.stock] == [
        ("A", 3, 1), ("B", 1, 1), ("B", 2, 1), ("B", 3, 1), ("C", 2, 1), ("D", 2, 1), ("D", 3, 1)
    ]  # fmt: skip
    assert result.fleet == (
        FleetUse("x", 2, 1, 24 / 150, 6 / 150, 3 / 150, 117 / 150),
        FleetUse("y", 0, 0, 0, 0, 0, 1),
    )
    assert result.on_short_trains == {0}


def test_a_problem_with_nothing_in_it():
    result = analyse(problem([]), plan(problem([])))
    assert (result.days, result.stock, result.itineraries) == ((), (), ())


def test_the_fingerprint_follows_the_meaning_and_not_the_form_of_a_cell():
    asked = problem([units("A")], [row("T", "A", 8.5)], [leg("T", "A", 1, "B", 2, cost=10)])

    def code(**changes):
        changed = replace(asked, **changes)
        return analyse(changed, plan(changed, status="feasible")).fingerprint

    assert code() == code(
        demand=[replace(asked.demand[0], when=1.354167)], legs=[replace(asked.legs[0], cost=10.0)]
    )
    others = [
        code(supply=[units("A", unit="701")]),
        code(demand=[row("T", "A", 8.5, priority=2)]),
        code(legs=[replace(asked.legs[0], cost=10.01)]),
        code(settings=replace(asked.settings, whole_trains=True)),
        code(manual=[]),
    ]
    assert len({code(), *others}) == 6
