"""An issued plan stays as it is until something happens, and then changes little."""

import json
from dataclasses import replace
from random import Random

import pytest

import locoplan
from locoplan import Event
from locoplan.clock import to_minutes
from tests.oracle.strategies import seeded
from tests.shift.desk import Desk, moments, railway


def assert_stable(problem, random, count):
    issued = locoplan.issue(problem)
    assert issued.status == "optimal"
    problem = replace(problem, orders=issued.orders)
    for now in moments(problem, random, count):
        plan = locoplan.solve(problem, now=now)
        assert (plan.as_json()["changed"], plan.changes) == ([], 0), now
        assert not [warning for warning in plan.warnings if warning.sheet == "Orders"], now


@pytest.mark.parametrize("seed", range(12))
def test_with_no_event_a_proven_plan_comes_back_at_any_later_now(seed):
    assert_stable(railway(seed), Random(seed), 4)


def test_so_it_does_with_twin_rows_shared_names_and_legs_that_take_no_time():
    for seed in range(120):
        assert_stable(seeded(seed, manual=False, scale=2), Random(seed), 2)


@pytest.mark.parametrize("name", ["week-fleet.xlsx", "dbcargo-week.xlsx"])
def test_so_it_does_for_a_whole_week(cases, name):
    assert_stable(locoplan.read(cases / name).problem(), Random(1), 3)


def test_every_worked_case_gives_its_objective_with_few_units_put_on_or_taken_off(cases):
    expected = json.loads((cases / "expected-desk.json").read_text(encoding="utf-8"))
    names = [name for name in expected if name.startswith("replan/")]
    assert len(names) > 20
    for name in names:
        plan = locoplan.solve(cases / name).as_json()
        assert (plan["status"], plan["objective"]) == ("optimal", expected[name]["objective"]), name
        assert sum(len(line["on"] + line["off"]) for line in plan["changed"]) <= 4 * plan["changes"] + 20, (
            name
        )


def test_with_no_time_to_search_only_the_failed_units_orders_are_lost():
    problem = railway(2)
    problem = replace(problem, settings=replace(problem.settings, whole_trains=False))
    orders = locoplan.issue(problem).orders
    unit = orders[0].units[0]
    failed = replace(problem, orders=orders, events=[Event("out of service", unit=unit)])
    assert 0 < locoplan.solve(failed, time_limit=1e-6).changes <= sum(unit in order.units for order in orders)


@pytest.mark.parametrize("seed", [1, 4])
def test_a_week_of_events_each_replanned_and_issued_never_changes_the_past(seed, tmp_path):
    random, problem = Random(seed), railway(seed, days=7, units=10)
    desk = Desk(tmp_path, problem)
    desk.append("Events", ["Event", "Train", "Hours", "Yard", "Unit", "Since", "Until"])
    units = [line["unit"] for line in desk.run("issue").as_json()["itineraries"]]
    changed = 0
    for now in moments(problem, random, 20):
        before = desk.problem.orders
        leg = random.choice([leg for leg in problem.legs if leg.departs >= now] or problem.legs)
        until = random.choice([None, leg.arrives, leg.arrives, leg.arrives]) if leg.arrives > now else None
        desk.append("Events", random.choice([
            ["late", leg.train, random.choice([0.5, 2, 5]), leg.destination],
            ["cancelled", leg.train, None, leg.destination],
            ["out of service", None, None, None, random.choice(units), now, until],
        ]))  # fmt: skip
        seen = desk.run("solve", now=now).as_json()
        issued = desk.run("issue").as_json()
        assert (issued["changed"], issued["itineraries"]) == (seen["changed"], seen["itineraries"])
        after = desk.problem
        assert to_minutes(after.settings.now) == to_minutes(now)
        assert [o for o in after.orders if o.departs < now] == [o for o in before if o.departs < now]
        changed += bool(seen["changed"])
    assert changed > 3
    assert "up to date" in repr(locoplan.check(desk.path))
    assert locoplan.solve(desk.path).as_json()["changed"] == []
