"""What is said of visits and fixed orders, and what the audit refuses."""

from dataclasses import replace

import pytest

from benchmarks.generated import with_visits
from locoplan.analysis.audit.ahead import Ahead
from locoplan.analysis.audit.failure import AuditFailure
from locoplan.analysis.audit.itineraries import audit_itineraries
from locoplan.analysis.issuing import orders_of
from locoplan.analysis.shop import hopeless_visits
from locoplan.planning import analyse, plan_problem
from locoplan.problem import Event, Order, ShopVisit
from locoplan.situation import Situation
from locoplan.synthetic.railway import efvm
from locoplan.synthetic.timetable import with_fleet
from tests.analysis.build import at, leg, link, problem, row, units

ONE = [units("A", unit="1")]
TWO = [*ONE, units("A", unit="2")]
OUT_AND_BACK = [row("T1", "A", 1, "B", 3), row("T2", "B", 5, "A", 7)]
DEAD = [Event("out of service", unit="1")]


def visit(yard, hours, due, earliest=None, unit="1"):
    return ShopVisit(unit, (yard,), hours, at(due), at(earliest))


def fixed(train, yard, hour, *names):
    return Order("haul", yard, at(hour), names, train, fixed=True)


def shop(asked, supply=ONE, demand=OUT_AND_BACK, legs=(), links=(), events=(), orders=(), **settings):
    return replace(problem(supply, demand, legs, links, **settings), shop=asked, events=events, orders=orders)


@pytest.mark.parametrize(
    ("in_time", "too_late", "why"),
    [
        (shop([visit("B", 1, 3)]), shop([visit("B", 1, 2.9)]), "soonest"),
        (
            shop([visit("B", 1, 4)], turnaround_hours=1),
            shop([visit("B", 1, 3.9)], turnaround_hours=1),
            "soonest",
        ),
        (shop([visit("A", 1, 2, 2)]), shop([visit("A", 1, 2, 2.1)]), "earliest"),
        (shop([visit("A", 1, 2)], now=at(2)), shop([visit("A", 1, 2)], now=at(2.1)), "past_due"),
        (shop([visit("C", 1, 9)], links=[link("A", "C", 1, 5)]), shop([visit("C", 1, 9)]), "no_way"),
        (
            shop([visit("B", 1, 9)], legs=[leg("T9", "A", 1, "B", 2)], events=DEAD),
            shop([visit("B", 1, 9)], links=[link("A", "B", 1, 5)], events=DEAD),
            "no_tow",
        ),
    ],
)
def test_a_visit_that_no_plan_can_begin_in_time_is_known_before_any_search(in_time, too_late, why):
    assert not hopeless_visits(Situation(in_time))
    assert not plan_problem(in_time).plan.missed
    (warning,) = hopeless_visits(Situation(too_late))
    assert (warning.sheet, warning.row, warning.message.fields["why"].key) == (
        "Shop",
        2,
        f"shop_reason.{why}",
    )
    assert plan_problem(too_late).visits[0].reason.key == f"shop_reason.{why}"


def test_a_visit_that_an_outage_delays_names_it():
    (missed,) = plan_problem(shop([visit("B", 1, 9)], events=[replace(DEAD[0], until=at(2))])).visits
    assert missed.reason.say("en").startswith("It is out of service until")


def test_a_visit_that_costs_more_than_its_penalty_is_given_up_and_says_so():
    asked = [visit("C", 1, 9)]
    cheap, dear = (shop(asked, links=[link("A", "C", 1, cost)], unmet_penalty=100) for cost in (99, 101))
    assert not plan_problem(cheap).visits[0].late
    assert plan_problem(dear).visits[0].reason.key == "shop_reason.trade_off"


@pytest.mark.parametrize(
    ("case", "words"),
    [
        (
            shop([visit("B", 4, 4)], demand=[replace(OUT_AND_BACK[0], priority=5), OUT_AND_BACK[1]]),
            "is in the shop at B",
        ),
        (shop([visit("C", 1, 4)]), "is overdue"),
        (shop([visit("C", 1, 9)], events=DEAD), "is dead in tow"),
        (
            shop(
                [], demand=[OUT_AND_BACK[0], row("T3", "A", 2, priority=9)], orders=[fixed("T1", "A", 1, "1")]
            ),
            "has a fixed order",
        ),
    ],
)
def test_a_shortfall_names_the_unit_that_is_kept_from_it(case, words):
    assert f"1 could be there, but {words}" in plan_problem(case).reasons[-1].text.say("en")


@pytest.mark.parametrize(
    ("case", "why"),
    [
        (shop([], orders=[fixed("T1", "A", 1, "1")], events=DEAD), "unit_out"),
        (shop([], demand=OUT_AND_BACK[1:], orders=[fixed("T2", "B", 5, "1")]), "not_in_time"),
        (shop([], demand=[row("T1", "A", 1, types=("y",))], orders=[fixed("T1", "A", 1, "1")]), "wrong_type"),
        (shop([visit("A", 1, 0.5, 0.25)], orders=[fixed("T1", "A", 1, "1")]), "shop_first"),
        (shop([], TWO, orders=[fixed("T1", "A", 1, "1", "2")]), "spare"),
        (shop([], TWO, [row("T1", "A", 1, max_units=1)], orders=[fixed("T1", "A", 1, "1", "2")]), "no_room"),
        # Its visit at A ends in time, but only after T1 has left for B.
        (shop([visit("A", 2, 9)], events=DEAD, orders=[fixed("T2", "B", 5, "1")]), "dead_first"),
        (
            shop(
                [visit("C", 1, 9)],
                legs=[leg("T2", "B", 5, "C", 7)],
                events=DEAD,
                orders=[Order("deadhead", "B", at(5), ("1",), "T2", fixed=True)],
            ),
            "dead_first",
        ),
        (
            shop(
                [],
                demand=[row("T3", "A", 2), replace(OUT_AND_BACK[0], priority=5)],
                orders=[fixed("T3", "A", 2, "1"), fixed("T1", "A", 1, "1")],
            ),
            "other_order",
        ),
        (
            shop(
                [],
                demand=[replace(OUT_AND_BACK[0], hp=99000)],
                orders=[fixed("T1", "A", 1, "1")],
                whole_trains=True,
            ),
            "conflict",
        ),
    ],
)
def test_a_released_order_says_why_at_its_row(case, why):
    (warning,) = (one for one in plan_problem(case).warnings if one.sheet != "Shop")
    assert (warning.sheet, warning.row, warning.message.fields["why"].key) == (
        "Orders",
        2,
        f"shop_reason.{why}",
    )


@pytest.mark.parametrize("pinned", [(0, 2), (0, 3), (1, 3), (0, 1, 2, 3)])
def test_fixed_orders_on_runs_that_take_no_time_are_kept_in_the_order_of_the_units_day(pinned):
    """The unit goes round A, B, C and A within one minute, and leaves the plan there."""
    legs = [leg("T3", "C", 1, "A", 1), leg("T2", "B", 1, "C", 1), leg("T1", "A", 1, "B", 1)]
    day = [Order("deadhead", one.origin, at(1), ("1",), one.train) for one in legs[::-1]]
    day.append(Order("haul", "A", at(1), ("1",), "T4"))
    orders = [replace(order, fixed=place in pinned) for place, order in enumerate(day)]
    result = plan_problem(shop([], demand=[row("T4", "A", 1)], legs=legs, orders=orders))
    assert (result.plan.released, result.plan.unmet, result.changed) == ((), 0, ())


def test_fixed_orders_of_one_minute_begin_where_the_unit_stands():
    legs = [leg("T1", "A", 1, "B", 1), leg("T2", "B", 1, "C", 1), leg("T3", "C", 1, "A", 1)]
    orders = [Order("deadhead", one.origin, at(1), ("1",), one.train, fixed=True) for one in legs[::2]]
    result = plan_problem(shop([], demand=[row("T4", "C", 0)], legs=legs, orders=orders, change_cost=0))
    assert (result.plan.released, result.plan.deadhead) == ((), 3)


def test_an_order_that_the_search_gave_up_is_not_called_released_if_its_unit_is_on_it():
    result = plan_problem(shop([], orders=[fixed("T1", "A", 1, "1")]))
    given_up = replace(result.plan, lines={"1": ()}, released=(2,))
    again = analyse(result.situation, given_up)
    assert (again.plan.released, again.warnings) == ((), ())


def test_the_plan_without_its_fixed_orders_is_priced_beside_it():
    demand = [OUT_AND_BACK[0], row("T3", "A", 2, priority=3)]
    result = plan_problem(shop([], demand=demand, orders=[fixed("T1", "A", 1, "1")]))
    assert (result.plan.objective, result.unfixed.objective, result.unfixed.proven) == (
        3000.01,
        1050.01,
        True,
    )


def test_a_repaired_unit_works_again_until_it_fails_again():
    made = [Order("shop", "A", at(0), ("1",), arrives=at(0.5))]
    for since, unmet in ((None, 0), (at(0), 0), (at(0.6), 2)):
        events = [Event("out of service", unit="1", since=since)]
        result = plan_problem(
            shop([visit("A", 0.5, 9)], events=events, orders=made, now=at(0.75), change_cost=0)
        )
        assert (result.plan.unmet, result.plan.missed, len(result.warnings)) == (unmet, 0, bool(unmet))


@pytest.mark.parametrize(
    "stricter",
    [
        shop([visit("B", 3, 4)]),
        shop([visit("B", 2, 2)]),
        shop([visit("B", 2, 4, 3.5)]),
        shop([visit("A", 2, 4)]),
        shop([visit("B", 2, 4)], events=DEAD),
        shop([]),
    ],
)
def test_the_audit_refuses_a_visit_that_is_not_the_one_asked_for(stricter):
    result = plan_problem(shop([visit("B", 2, 4)]))
    with pytest.raises(AuditFailure) as failure:
        audit_itineraries(Ahead(stricter), result.plan, result.itineraries)
    assert failure.value.rules == {"shop"}


def test_the_audit_refuses_a_twin_on_a_fixed_order():
    twins = [*ONE, units("A", unit="2")]
    result = plan_problem(shop([], twins, orders=[fixed("T1", "A", 1, "1")]))
    with pytest.raises(AuditFailure) as failure:
        audit_itineraries(
            Ahead(shop([], twins, orders=[fixed("T1", "A", 1, "2")])), result.plan, result.itineraries
        )
    assert failure.value.rules == {"fixed"}


@pytest.mark.parametrize(("seed", "handling"), [(1, 0), (2, 0), (3, 20), (4, 20)])
def test_an_issued_plan_with_visits_comes_back_at_a_later_now(seed, handling):
    week = with_fleet(efvm(), seed, days=2, units=22)
    week = replace(week, links=(), settings=replace(week.settings, handling_cost=handling, time_limit=300))
    week = with_visits(week, seed, 4)
    start = min(row.when for row in week.demand)
    week = replace(week, shop=[replace(v, due=start + (v.due - start) / 3, earliest=None) for v in week.shop])
    result = plan_problem(week)
    issued, times = list(orders_of(result).values()), sorted(row.when for row in week.demand)
    for now in times[:: len(times) // 3]:
        later = plan_problem(replace(week, orders=issued, settings=replace(week.settings, now=now)))
        assert (later.plan.status, later.plan.changes, later.changed) == ("optimal", 0, ())
        assert not any(one.ordered for one in later.visits)


def test_fixed_legs_that_take_no_time_are_kept_in_the_one_order_that_joins_up():
    legs = [leg(name, a, 1, b, 1) for name, (a, b) in zip("TUVW", ("AB", "BC", "AD", "DA"), strict=True)]
    orders = [Order("deadhead", yard, at(1), ("1",), train, fixed=True) for train, yard in ("UB", "WD")]
    assert plan_problem(shop([], demand=[row("X", "C", 5)], legs=legs, orders=orders)).plan.released == ()


@pytest.mark.parametrize(("yard", "own", "other"), [("B", ("T", 1), ("U", 5)), ("A", ("U", 5), ("T", 1))])
def test_of_two_shops_that_cost_the_same_the_ordered_one_is_kept(yard, own, other):
    legs = [leg("T", "A", 1, "B", 1, capacity=1), leg("U", "A", 5, "B", 5, capacity=1)]
    orders = [
        *(
            Order("deadhead", "A", at(hour), (name,), train)
            for name, (train, hour) in (("1", own), ("2", other))
        ),
        Order("shop", yard, at(1), ("1",), arrives=at(5)),
        Order("haul", "B", at(5), ("1", "2"), "X"),
    ]
    twins, asked = [units("A", hour=1, unit=name) for name in "12"], [ShopVisit("1", ("A", "B"), 4, at(1))]
    result = plan_problem(shop(asked, twins, [row("X", "B", 5, hp=6000)], legs, orders=orders))
    assert (result.changed, result.visits[0].run.origin) == ((), yard)
