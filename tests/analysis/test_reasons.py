"""Each reason is read, then the change that it points to is made and the problem solved again."""

import re
from dataclasses import replace

import pytest

import locoplan
from locoplan.planning import plan_problem
from locoplan.problem import LocoType, ManualMove
from tests.analysis.build import at, leg, link, plan, problem, row, units
from tests.oracle.truth import with_row, with_settings
from tests.steps import analyse


def reason(asked):
    """For the first Demand row, which is the one under test."""
    result = plan_problem(asked, workers=1)
    assert result.plan.unmet_demand[0].demand == 0
    return result.reasons[0]


def met(asked):
    return all(short.demand != 0 for short in plan_problem(asked, workers=1).plan.unmet_demand)


def test_none_can_be_in_time_and_when_the_first_could():
    legs = [leg("T", "A", 1, "B", 2), leg("Shut", "B", 3, "C", 4, capacity=0), leg("U", "B", 5, "C", 6)]
    asked = problem([units("A")], [row("W", "C", 3)], legs, turnaround_hours=1)
    found = reason(asked)
    assert found.text.say() == (
        "No unit can be ready at C by day 1 03:00. "
        "The first could be ready on day 1 07:00, coming from A by T and U."
    )
    assert met(with_row(asked, 0, when=found.first_at))
    assert not met(with_row(asked, 0, when=found.first_at - 1 / 1440))


def test_some_can_be_in_time_but_too_few():
    asked = problem([units("A"), units("B")], [row("W", "B", 1, hp=6000)], links=[link("A", "B", 2, 50)])
    found = reason(asked)
    assert found.text.say() == (
        "Only 1 unit (3,000 HP) can be ready at B by day 1 01:00. "
        "The next could be ready on day 1 02:00, coming from A by a light run."
    )
    assert met(with_row(asked, 0, when=found.first_at))


@pytest.mark.parametrize(
    ("whole", "causes"), [(False, ("small_fleet",)), (True, ("small_fleet", "whole_trains"))]
)
def test_the_fleet_is_too_small(whole, causes):
    asked = problem(
        [units("A"), units("A", loco="y")], [row("W", "A", 1, hp=6000, types=("x",))], whole_trains=whole
    )
    assert reason(asked).causes == causes
    assert met(replace(asked, supply=[units("A", 2)]))


def test_the_train_that_could_bring_one_is_full():
    legs = [
        leg("T", "A", 1, "B", 2, capacity=1),
        leg("U", "A", 2, "B", 3, capacity=0),
        leg("Late", "A", 8, "B", 9),
    ]
    asked = problem([units("A", 3)], [row("W", "B", 4, hp=6000)], legs)
    found = reason(asked)
    assert (found.causes, sorted(found.legs)) == (("full",), [1])
    assert "U (A, day 1 02:00)" in found.text.say()
    for index in found.legs:
        assert met(
            replace(asked, legs=[replace(g, capacity=2) if i == index else g for i, g in enumerate(legs)])
        )


def test_a_unit_that_another_can_stand_in_for_is_spare():
    # The unit that is at A early hauls V in the plan, but the one that comes later could do that.
    supply = [units("A"), units("A", hour=5)]
    asked = problem(supply, [row("W", "B", 4), row("V", "A", 9)], [leg("T", "A", 1, "B", 2, capacity=0)])
    assert reason(asked).causes == ("full",)
    assert met(replace(asked, legs=[leg("T", "A", 1, "B", 2)]))


def test_the_units_are_used_by_other_trains():
    rows = [row("W", "B", 4), row("U", "A", 3), row("V", "B", 6, priority=2), row("Far", "C", 1)]
    asked = problem([units("A"), units("B"), units("C")], rows, [leg("T", "A", 1, "B", 2)])
    found = reason(asked)
    assert (
        found.text.say()
        == "The units that could be there are needed elsewhere, such as on V (B, day 1 06:00)."
    )
    for index in found.rows:
        assert met(replace(asked, demand=rows[:index] + rows[index + 1 :]))


def test_whole_trains_needs_a_spare_unit_and_a_used_one():
    asked = problem(
        [units("A", 2)], [row("W", "A", 1, hp=6000), row("U", "A", 2, priority=5)], whole_trains=True
    )
    assert reason(asked).causes == ("used", "whole_trains")
    assert met(replace(asked, demand=asked.demand[:1]))


def test_fetching_costs_more_than_the_penalty_by_the_cheapest_way():
    legs = [
        leg("Dear", "A", 2, "B", 3, cost=900),
        leg("T", "A", 0, "C", 1, cost=300),
        leg("U", "C", 1, "B", 2, cost=300),
    ]
    asked = problem([units("A")], [row("W", "B", 4)], legs, unmet_penalty=500)
    assert reason(asked).text.say() == (
        "Fetching a unit from A by T and U costs 600.00, more than the penalty of 500.00 that it would save."
    )
    assert reason(with_settings(asked, unmet_penalty=600)).kind == "cost"
    assert met(with_settings(asked, unmet_penalty=601))


@pytest.mark.parametrize(
    ("supply", "hp", "words"),
    [
        ([units("A", 2, loco="y")], 5000, "at most 4,000 HP. The row needs 2"),
        ([units("A", 2)], 4000, "at most 3,000 HP from the units that can be there in time"),
        ([units("A", 2), units("A", loco="y")], 4000, "the consist would then be 2 units"),
    ],
)
def test_max_units_forbids_it(supply, hp, words):
    rows = [row("W", "A", 1, hp=hp, max_units=1), row("U", "A", 2, types=("y",), priority=9)]
    asked = problem(supply, rows if len(supply) > 1 else rows[:1])
    found = reason(asked)
    assert found.kind == "max_units"
    assert words in found.text.say()
    assert met(with_row(asked, 0, max_units=2))


def test_the_carrying_train_does_not_run():
    rows = [row("W", "B", 4), row("T", "A", 1, types=("y",))]
    asked = problem([units("A")], rows, [leg("T", "A", 1, "B", 2)], whole_trains=True)
    found = reason(asked)
    assert (found.causes, found.rows) == (("not_running",), (1,))
    assert met(replace(asked, supply=[*asked.supply, units("A", loco="y")]))


def test_a_consist_may_hold_no_spare():
    asked = problem([units("A", 2)], [row("W", "B", 4, hp=6000), row("T", "A", 1, "B", 2)])
    assert reason(asked).causes == ("no_spare",)
    assert met(replace(asked, legs=[leg("T", "A", 1, "B", 2)]))


def test_a_stronger_unit_would_strand_a_weaker_one():
    rows = [row("W", "A", 1, "B", 2, hp=4000), row("U", "B", 3, types=("x",), priority=2)]
    asked = problem([units("A"), units("A", loco="y")], rows)
    found = reason(asked)
    assert (found.kind, found.rows) == ("used", (1,))
    assert met(replace(asked, demand=rows[:1]))


@pytest.mark.parametrize(("rival", "kind"), [([], "unreachable"), ([units("B")], "used")])
def test_light_moves_are_banned(rival, kind):
    rows = [row("W", "B", 4), row("U", "B", 5, priority=2)]
    asked = problem([units("A", 2), *rival], rows, links=[link("A", "B", 1, 50)], light_moves=False)
    assert reason(asked).causes == (kind, "light_banned")
    assert met(with_settings(asked, light_moves=True))


def test_the_manual_moves_bring_none_or_take_it_away():
    legs = [leg("T", "A", 1, "B", 2)]
    absent = problem([units("A")], [row("W", "B", 4)], legs, manual=[])
    assert reason(absent).text.say().endswith("would bring a unit from A by T.")
    assert met(replace(absent, manual=[ManualMove(0, "x", 1)]))
    gone = problem([units("A")], [row("W", "A", 4)], legs, manual=[ManualMove(0, "x", 1)])
    assert reason(gone).text.say().endswith("for its move on T (A, day 1 01:00).")
    assert met(replace(gone, manual=[]))


def test_a_row_short_for_two_reasons_gives_both():
    asked = problem(
        [units("A", 2), units("C")],
        [row("W", "A", 1, hp=9000), row("U", "A", 2, priority=2)],
        types=[LocoType("x", 3000)],
    )
    assert reason(asked).causes == ("too_few", "used")


def test_a_search_cut_short_gives_facts_but_no_guess():
    asked = problem(
        [units("A"), units("A", hour=9)], [row("W", "A", 1), row("U", "B", 1), row("V", "A", 1, hp=8000)]
    )
    found = analyse(asked, plan(asked, status="feasible")).reasons
    assert [entry.causes for entry in found] == [("cut_short",), ("unreachable",), ("too_few", "small_fleet")]
    asked = with_row(asked, 2, hp=7000, when=at(2))
    assert analyse(asked, plan(asked, status="feasible")).reasons[2].causes[-1] == "cut_short"


def test_it_names_the_types_that_the_row_demands():
    types = [LocoType(name, 3000) for name in "xyz"]
    asked = replace(problem([units("A")], [replace(row("W", "A", 3), types=("y", "z"))]), types=types)
    assert reason(asked).text.say() == "Supply has no unit of type y or z."
    assert reason(asked).text.say("pt") == "A Oferta não tem locomotiva do tipo y ou z."


def test_it_says_why_a_row_gets_less_than_could_be_there(cases):
    result = plan_problem(locoplan.read(next(cases.rglob("week-fleet.xlsx"))).problem())
    for short, found in zip(result.plan.unmet_demand, result.reasons, strict=True):
        ready = re.search(r"\(([\d,]+) HP\) can be ready", text := found.text.say())
        given = result.situation.demand[short.demand].hp - short.hp
        if ready and found.causes == ("too_few",) and int(ready[1].replace(",", "")) > given:
            assert f"so it gets {given:,} HP" in text
    assert any("so it gets" in found.text.say() for found in result.reasons)


def test_a_train_whose_legs_overlap_is_not_told_to_get_some():
    rows = [row("W", "C", 6, hp=6000), replace(row("T", "A", 1), destination="C", arrives=at(4), max_units=1)]
    legs = [leg("T", "A", 1, "B", 3), leg("T", "B", 2, "C", 4)]
    assert "check their yards and times" in reason(problem([units("A", 2)], rows, legs)).text.say()
