"""Which run an event or an order means, where a train's name comes back each day."""

from dataclasses import replace

import pytest

import locoplan
from locoplan import BadInput, Demand, Event, Leg, LocoType, Order, Problem, Settings, Supply
from locoplan.situation import Situation

# A to B in the evening, and on to C by the next evening, so that one day's run overlaps the next.
DAILY = Problem(
    yards=["A", "B", "C", "D"],
    types=[LocoType("x", 3000)],
    supply=[Supply("A", "x", 1, 1, str(number)) for number in range(3)],
    demand=[Demand("A", day + 0.75, 3000, "T", "D", day + 2.25) for day in (1, 2, 3)],
    legs=[
        Leg("T", here, day + leaves, there, day + leaves + 0.25)
        for day in (1, 2, 3)
        for here, there, leaves in (("A", "B", 0.75), ("B", "C", 1.25), ("C", "D", 2))
    ],
)


def test_an_event_touches_only_the_run_that_leaves_its_first_yard_on_its_day():
    late = Situation(replace(DAILY, events=[Event("late", "T", day=2, hours=6, yard="C")]))
    moved = [
        (new.departs - old.departs, new.arrives - old.arrives)
        for old, new in zip(DAILY.legs, late.legs, strict=True)
    ]
    assert moved == [(0, 0)] * 4 + [(0, 0.25), (0.25, 0.25)] + [(0, 0)] * 3
    assert [row.arrives for row in late.demand] == [3.25, 4.5, 5.25]


@pytest.mark.parametrize("day", [None, 4])
def test_without_a_day_on_which_it_leaves_it_is_a_fault(day):
    with pytest.raises(BadInput, match="Day 1, Day 2 and Day 3"):
        locoplan.solve(replace(DAILY, events=[Event("cancelled", "T", day=day)]))


@pytest.mark.parametrize("first", [0, 1])
def test_a_train_that_is_late_and_cut_short_ends_late_whichever_is_typed_first(first):
    events = [Event("late", "T", day=1, hours=6, yard="B"), Event("cancelled", "T", day=1, yard="C")]
    row = Situation(replace(DAILY, events=[events[first], events[1 - first]])).demand[0]
    assert (row.destination, row.arrives) == ("C", 2.75)


@pytest.mark.parametrize(("minutes", "kept"), [(720, True), (721, False)])
def test_an_order_follows_a_train_retimed_by_up_to_twelve_hours(minutes, kept):
    problem = replace(DAILY, orders=[Order("haul", "A", 3.75 + minutes / 1440, ("0",), "T")])
    assert bool(Situation(problem).ordered) == kept


def test_orders_for_a_train_a_whole_day_late_read_back_as_its_own():
    problem = replace(DAILY, events=[Event("late", "T", day=1, hours=24)], settings=Settings(now=1))
    orders = locoplan.issue(problem).orders
    assert [order.day for order in orders] == [1, None, None]
    assert not locoplan.solve(replace(problem, orders=orders)).changes


def test_a_unit_out_for_good_is_left_out_of_next_supply_and_one_that_returns_is_free_from_then():
    events = [Event("out of service", unit="0"), Event("out of service", unit="1", until=9)]
    free = locoplan.solve(replace(DAILY, events=events)).as_json()["next_supply"]
    assert {line["unit"]: line["available"] for line in free if line["unit"] != "2"} == {"1": 9}
