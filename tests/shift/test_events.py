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


def at(hours):
    return 1 + hours / 24


def hauls(*rows, units=("701", "702", "703"), **more):
    """Each row is a train, and its yards and hours."""
    return Problem(
        yards=["A", "B", "C"],
        types=[LocoType("x", 3000)],
        supply=[Supply("A", "x", 1, 1, unit) for unit in units],
        demand=[
            Demand(here, at(leaves), 3000, name, to, at(comes)) for name, here, leaves, to, comes in rows
        ],
        **more,
    )


def rows_ordered(problem):
    return [(b.section.position, b.order.units) for b in Situation(problem).bookings]


@pytest.mark.parametrize("times", [(6, 10, 14), (6, 16), (6, 16, 16), (6, 6, 10)])
@pytest.mark.parametrize("first", [0, 3, 4, 10, 14])
def test_orders_stay_with_their_runs_of_a_shuttle_whatever_becomes_of_its_delay(times, first):
    def late(hours):
        return [Event("late", "S", hours=hours)] if hours else []

    problem = hauls(*(("S", "A", hour, "B", hour + 1) for hour in times), events=late(first))
    orders = locoplan.issue(problem).orders
    for hours in (first, 0, 1, 4, 5, 10, 24):
        later = replace(problem, orders=orders, events=late(hours))
        assert rows_ordered(later) == [(row, order.units) for row, order in enumerate(orders)]
        assert locoplan.solve(later).as_json()["changed"] == []


def test_an_order_outlasts_the_correction_of_a_long_delay():
    problem = hauls(("T", "A", 2, "B", 6), events=[Event("late", "T", hours=14)])
    orders = locoplan.issue(problem).orders
    assert [order.day for order in orders] == [1]
    corrected = replace(problem, orders=orders, events=[Event("late", "T", hours=1.4)])
    assert rows_ordered(corrected) == [(0, ("701",))]


@pytest.mark.parametrize("days", [1, 2])
@pytest.mark.parametrize("yard", [None, "A", "B"])
def test_a_run_keeps_its_day_when_its_first_row_is_deleted(days, yard):
    night = [("A", 20, "B", 23), ("B", 26, "C", 29)]
    problem = hauls(*(("N", a, x + 24 * d, b, y + 24 * d) for d in range(days) for a, x, b, y in night))
    # With one day's run left, only Orders can tell when it set out.
    orders = locoplan.issue(problem).orders if days == 1 else ()
    events = [Event("late", "N", day=1, hours=6, yard=yard)]
    left = replace(problem, demand=problem.demand[1:], orders=orders, events=events, settings=Settings(now=2))
    assert [run.departs // 60 - 24 for run in Situation(left).hauls] == [32, 44, 50][: 2 * days - 1]
    assert locoplan.solve(left).status == "optimal"


def test_the_rest_of_last_nights_run_is_no_part_of_tonights():
    problem = hauls(("N", "B", 26, "C", 29), ("N", "A", 44, "B", 47), ("N", "B", 50, "C", 53))
    assert Situation(replace(problem, events=[Event("cancelled", "N", day=2)])).demand_places == (0,)


@pytest.mark.parametrize(("train", "day", "column"), [("N", 1, "Day"), ("M", None, "Train")])
def test_an_event_for_a_run_that_is_over_and_deleted_is_only_a_warning(train, day, column):
    problem = hauls(("N", "A", 8, "B", 9), ("M", "A", 10, "B", 11), ("N", "A", 32, "B", 33))
    events, orders = [Event("late", train, day=day, hours=1)], locoplan.issue(problem).orders
    left = replace(problem, demand=problem.demand[2:], events=events, settings=Settings(now=2))
    plan = locoplan.solve(replace(left, orders=orders))
    assert [(w.sheet, w.column) for w in plan.warnings] == [("Events", column)] and not plan.changes
    with pytest.raises(BadInput):
        locoplan.solve(left)


@pytest.mark.parametrize(("leaves", "day", "left"), [(80, 4, (0,)), (80, 1, (1,)), (38, 1, ())])
def test_a_train_that_stands_through_a_whole_day_begins_another_run(leaves, day, left):
    problem = hauls(("S", "A", 8, "B", 10), ("S", "B", leaves, "C", leaves + 2))
    assert Situation(replace(problem, events=[Event("cancelled", "S", day=day)])).demand_places == left


def causes(problem, *events):
    after = replace(problem, orders=locoplan.issue(problem).orders, events=events)
    return {line["train"]: line["cause"] for line in locoplan.solve(after).as_json()["changed"]}


def test_only_a_cancelled_train_is_called_cancelled():
    rows = ("T1", "A", 8, "B", 10), ("T2", "B", 11, "C", 13), ("T3", "C", 14, "A", 16)
    problem = hauls(*rows, units=["701"])
    assert causes(problem, Event("late", "T1", hours=4)) == {
        "T2": "T1 is late, and brings 701 only at day 1 14:00.",
        "T3": "701 will be at B.",
    }
    assert causes(problem, Event("cancelled", "T1"))["T2"] == "T1, which was to bring 701, is cancelled."


def test_a_unit_is_told_that_its_train_cannot_run_without_the_other():
    problem = hauls(("T", "A", 8, "B", 10), units=["701", "702"], settings=Settings(whole_trains=True))
    heavy = replace(problem, demand=[replace(problem.demand[0], hp=6000)])
    assert causes(heavy, Event("out of service", unit="702")) == {
        "T": "701: the train lacks its full power, so it does not run. 702 is out of service."
    }


@pytest.mark.parametrize(
    ("slip", "column"),
    [
        ({"departs": at(2)}, "Departs"),
        ({"departs": at(2), "arrives": None}, "Departs"),
        ({"departs": at(30), "day": 3}, "Day"),
        ({"departs": at(30), "kind": "deadhead"}, "Kind"),
        ({"kind": "deadhead"}, "Kind"),
        # Yesterday's order, whose row has been deleted.
        ({"departs": at(14), "arrives": at(18)}, None),
    ],
)
def test_a_slip_that_takes_an_order_from_its_run_is_found_even_in_the_past(slip, column):
    problem = hauls(("T", "A", 38, "B", 42), settings=Settings(now=at(31)))
    slipped = replace(locoplan.issue(problem).orders[0], **slip)
    found = Situation(replace(problem, orders=[slipped])).findings.warnings
    assert [warning.column for warning in found] == [column] * bool(column)


def test_a_unit_with_nothing_wrong_gives_up_one_order_where_that_keeps_two_others():
    rows = ("T1", "A", 4, "B", 6), ("T2", "C", 10, "A", 12), ("T3", "A", 14, "B", 16)
    rows += ("T4", "B", 18, "C", 20), ("T5", "C", 22, "A", 24)
    planned = zip(rows, ["704", None, "703", "704", "704"], strict=True)
    orders = [Order("haul", row[1], at(row[2]), (unit,), row[0]) for row, unit in planned if unit]
    problem = hauls(*rows, units=["701", "703"], orders=orders)
    plan = locoplan.solve(replace(problem, supply=[*problem.supply, Supply("C", "x", 1, 1, "704")]))
    assert [line["train"] for line in plan.as_json()["changed"] if line["off"]] == ["T1", "T3"]
